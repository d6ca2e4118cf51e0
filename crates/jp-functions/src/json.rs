//! Values as a function sees them, whatever document they come from.

use std::borrow::Cow;
use std::fmt;

use jp_value::{JsonLike, Kind, Number, View};

/// A value from any type of document, or one that a function built. Scalars are held inline, and
/// containers are views: nothing is copied.
///
/// It is a [`JsonLike`] itself, and `==` is the equality of filters.
#[derive(Clone, Copy, Debug)]
pub enum Json<'a> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(Number<'a>),
    /// A string.
    String(&'a str),
    /// An array.
    Array(Array<'a>),
    /// An object.
    Object(Object<'a>),
}

/// A view of an array.
#[derive(Clone, Copy)]
pub struct Array<'a>(pub(crate) &'a dyn ArrayView<'a>);

/// A view of an object.
#[derive(Clone, Copy)]
pub struct Object<'a>(pub(crate) &'a dyn ObjectView<'a>);

/// The values of a nodelist.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nodes<'a>(pub(crate) &'a [Json<'a>]);

/// The elements of an [`Array`] or the members of an [`Object`].
pub struct Children<'a, T>(Box<dyn Iterator<Item = T> + 'a>);

pub(crate) trait ArrayView<'a> {
    fn size(&self) -> usize;
    fn at(&self, index: usize) -> Option<Json<'a>>;
    fn all(&self) -> Children<'a, Json<'a>>;
}

pub(crate) trait ObjectView<'a> {
    fn size(&self) -> usize;
    fn at(&self, name: &str) -> Option<(&'a str, Json<'a>)>;
    fn all(&self) -> Children<'a, (&'a str, Json<'a>)>;
}

impl<'a> Json<'a> {
    /// The text, if this is a string.
    pub fn as_str(self) -> Option<&'a str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The value, if this is a whole number that fits.
    pub fn as_i64(self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// The nearest float, if this is a number.
    pub fn as_f64(self) -> Option<f64> {
        self.as_number().map(Number::to_f64)
    }

    /// The view, if this is an array.
    pub fn as_array(self) -> Option<Array<'a>> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// The view, if this is an object.
    pub fn as_object(self) -> Option<Object<'a>> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The float as a value, unless it is infinite or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        Number::from_f64(value).map(Self::Number)
    }
}

impl<'a> JsonLike<'a> for Json<'a> {
    type Name = &'a str;
    type Elements = Children<'a, Self>;
    type Members = Children<'a, (&'a str, Self)>;

    const MAY_REPEAT_NAMES: bool = true;

    #[inline]
    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self {
            Self::Null => View::Null,
            Self::Bool(value) => View::Bool(value),
            Self::Number(value) => View::Number(value),
            Self::String(text) => View::String(text.into()),
            Self::Array(array) => View::Array(array.into_iter()),
            Self::Object(object) => View::Object(object.into_iter()),
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Number(_) => Kind::Number,
            Self::String(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) => Kind::Object,
        }
    }

    #[inline]
    fn as_number(self) -> Option<Number<'a>> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    #[inline]
    fn as_string(self) -> Option<Cow<'a, str>> {
        self.as_str().map(Cow::Borrowed)
    }

    fn child_count(self) -> usize {
        match self {
            Self::Array(array) => array.len(),
            Self::Object(object) => object.len(),
            _ => 0,
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        self.as_array()?.get(index)
    }

    fn member(self, name: &str) -> Option<(&'a str, Self)> {
        self.as_object()?.0.at(name)
    }
}

impl<'b> PartialEq<Json<'b>> for Json<'_> {
    fn eq(&self, other: &Json<'b>) -> bool {
        jp_value::equal(*self, *other)
    }
}

impl From<bool> for Json<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl<'a> From<&'a str> for Json<'a> {
    fn from(text: &'a str) -> Self {
        Self::String(text)
    }
}

macro_rules! from_number {
    ($($number:ty),*) => {$(
        impl<'a> From<$number> for Json<'a> {
            fn from(number: $number) -> Self {
                Self::Number(number.into())
            }
        }
    )*};
}

from_number!(Number<'a>, i32, i64, u64, usize);

impl<'a> Array<'a> {
    /// The number of elements.
    pub fn len(self) -> usize {
        self.0.size()
    }

    /// Whether there are no elements.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The element at `index`.
    pub fn get(self, index: usize) -> Option<Json<'a>> {
        self.0.at(index)
    }
}

impl<'a> Object<'a> {
    /// The number of members.
    pub fn len(self) -> usize {
        self.0.size()
    }

    /// Whether there are no members.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The value of the member `name`.
    pub fn get(self, name: &str) -> Option<Json<'a>> {
        self.0.at(name).map(|(_, value)| value)
    }
}

impl<'a> Nodes<'a> {
    /// The values, in order.
    pub fn as_slice(self) -> &'a [Json<'a>] {
        self.0
    }

    /// The number of nodes.
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> IntoIterator for Array<'a> {
    type Item = Json<'a>;
    type IntoIter = Children<'a, Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.all()
    }
}

impl<'a> IntoIterator for Object<'a> {
    type Item = (&'a str, Json<'a>);
    type IntoIter = Children<'a, Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.all()
    }
}

impl<'a> IntoIterator for Nodes<'a> {
    type Item = Json<'a>;
    type IntoIter = std::iter::Copied<std::slice::Iter<'a, Json<'a>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().copied()
    }
}

impl<'a, T> Children<'a, T> {
    pub(crate) fn new(children: impl Iterator<Item = T> + 'a) -> Self {
        Self(Box::new(children))
    }
}

impl<T> Iterator for Children<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> fmt::Debug for Children<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Children").finish_non_exhaustive()
    }
}

impl fmt::Debug for Array<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Array").field("len", &self.len()).finish()
    }
}

impl fmt::Debug for Object<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Object").field("len", &self.len()).finish()
    }
}
