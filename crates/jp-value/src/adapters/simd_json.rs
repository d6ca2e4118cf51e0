//! The owned and the borrowed value of `simd-json`.
//!
//! An object of up to 32 members is a list, which keeps their order and any repeated names. A
//! larger one is a hash table.

use std::iter::Map;
use std::mem;

use simd_json::prelude::{ValueAsMutArray, ValueAsMutObject, ValueAsObject, ValueAsScalar};
use simd_json::{BorrowedValue, OwnedValue, StaticNode, borrowed, cow, owned};

use super::fold;
use crate::json_like_mut::own_root;
use crate::{BuildError, JsonLike, JsonLikeMut, NodeMut, Number, View};

/// The two types have the same shape, and differ in the type of their strings.
macro_rules! adapt {
    ($value:ident $(<$input:lifetime>)?, $object:ty, $string:ty) => {
        impl<'doc, $($input: 'doc)?> JsonLike<'doc> for &'doc $value$(<$input>)? {
            type Name = &'doc str;
            type Elements = std::slice::Iter<'doc, $value$(<$input>)?>;
            type Members = Map<
                <&'doc $object as IntoIterator>::IntoIter,
                fn((&'doc $string, Self)) -> (&'doc str, Self),
            >;

            const MAY_REPEAT_NAMES: bool = true;
            const MATCHES_NAMES_EXACTLY: bool = true;

            #[inline]
            fn view(self) -> View<'doc, Self::Elements, Self::Members> {
                match self {
                    $value::Static(scalar) => view_static(*scalar),
                    $value::String(text) => View::String((&**text).into()),
                    $value::Array(elements) => View::Array(elements.iter()),
                    $value::Object(members) => {
                        View::Object(members.iter().map(|(name, value)| (&**name, value)))
                    }
                }
            }

            #[inline]
            fn child_count(self) -> usize {
                match self {
                    $value::Array(elements) => elements.len(),
                    $value::Object(members) => members.len(),
                    _ => 0,
                }
            }

            #[inline]
            fn identity(self) -> usize {
                std::ptr::from_ref(self).addr()
            }

            #[inline]
            fn member(self, name: &str) -> Option<(&'doc str, Self)> {
                let members = self.as_object()?;
                let (name, value) = if members.is_vec() {
                    members.iter().filter(|(key, _)| *key == name).last()?
                } else {
                    members.raw_entry().from_key(name)?
                };
                Some((name, value))
            }
        }

        impl$(<$input>)? JsonLikeMut for $value$(<$input>)? {
            type Slot = (usize, $string);

            own_root!();

            fn build<'v>(value: impl JsonLike<'v>) -> Result<Self, BuildError> {
                fold(value, |_| Ok(()), |_, level| {
                    Ok(match level {
                        View::Null => Self::Static(StaticNode::Null),
                        View::Bool(value) => Self::Static(value.into()),
                        View::Number(number) => Self::Static(build_number(number)?),
                        View::String(text) => Self::String(text.into_owned().into()),
                        View::Array(elements) => Self::Array(Box::new(elements)),
                        View::Object(members) => members
                            .into_iter()
                            .map(|(name, value)| (name.into().into_owned(), value))
                            .collect(),
                    })
                })
            }

            fn rename((position, _): &Self::Slot, name: &str) -> Self::Slot {
                (*position, name.to_owned().into())
            }
        }

        impl$(<$input>)? NodeMut<$value$(<$input>)?> for &mut $value$(<$input>)? {
            collection_methods!(
                $value$(<$input>)?,
                $value::as_array_mut,
                $value::as_object_mut,
                |name| (&**name).into()
            );

            fn into_member(self, name: &str) -> Option<Self> {
                let members = self.as_object_mut()?;
                if members.is_vec() {
                    Some(members.iter_mut().filter(|(key, _)| *key == name).last()?.1)
                } else {
                    members.get_mut(name)
                }
            }

            fn set_member(
                &mut self,
                name: &str,
                value: $value$(<$input>)?,
            ) -> Option<$value$(<$input>)?> {
                match (&mut **self).into_member(name) {
                    Some(old) => Some(mem::replace(old, value)),
                    None => self.as_object_mut()?.insert(name.to_owned().into(), value),
                }
            }
        }
    };
}

adapt!(OwnedValue, owned::Object, String);
adapt!(BorrowedValue<'input>, borrowed::Object<'input>, cow::Cow<'input, str>);

/// Asks rather than matches, because features of `simd-json` add variants and change their types.
#[inline]
fn view_static<'doc, E, M>(scalar: StaticNode) -> View<'doc, E, M> {
    if let Some(value) = scalar.as_bool() {
        return View::Bool(value);
    }
    let number = scalar.as_i64().map(Number::from);
    let number = number.or_else(|| scalar.as_u64().map(Number::from));
    number.or_else(|| Number::from_f64(scalar.cast_f64()?)).map_or(View::Null, View::Number)
}

fn build_number(number: Number<'_>) -> Result<StaticNode, BuildError> {
    let built = if number.is_integer() {
        number.as_i64().map(StaticNode::from).or_else(|| number.as_u64().map(StaticNode::from))
    } else {
        Some(number.to_f64()).filter(|float| float.is_finite()).map(StaticNode::from)
    };
    built.ok_or_else(|| BuildError::new(format!("{number} does not fit a 64-bit number")))
}
