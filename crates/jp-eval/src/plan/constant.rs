//! Values that a plan or a run owns. Unlike a `serde_json::Value`, they keep every digit.

use std::ops::Range;

use jp_functions::Json;
use jp_syntax::ast::Literal;
use jp_value::{JsonLike, Number, NumberBuf, View};

const SHORT_STRING: usize = 1024;

pub(crate) enum Scalar {
    Null,
    Bool(bool),
    Number(NumberBuf),
    String(Box<str>),
}

impl Scalar {
    pub(crate) fn of<'doc>(value: impl JsonLike<'doc>) -> Option<Self> {
        Some(match value.view() {
            View::Null => Self::Null,
            View::Bool(value) => Self::Bool(value),
            View::Number(number) => Self::Number(number.into()),
            View::String(text) => Self::String(text.into()),
            View::Array(_) | View::Object(_) => return None,
        })
    }

    /// Whether comparing with this can count as part of a visit.
    #[inline]
    pub(crate) fn is_short(&self) -> bool {
        !matches!(self, Self::String(text) if text.len() > SHORT_STRING)
    }

    #[inline]
    pub(crate) fn as_json(&self) -> Json<'_> {
        match self {
            Self::Null => Json::Null,
            Self::Bool(value) => Json::Bool(*value),
            Self::Number(number) => Json::Number(number.as_number()),
            Self::String(text) => Json::String(text),
        }
    }
}

impl From<&Literal> for Scalar {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Null => Self::Null,
            Literal::Bool(value) => Self::Bool(*value),
            Literal::Number(number) => {
                let number = Number::parse(number.as_str());
                Self::Number(number.expect("a number literal is a JSON number").into())
            }
            Literal::String(text) => Self::String(text.as_str().into()),
        }
    }
}

/// A whole value, laid out breadth first so that making and dropping it need no recursion.
pub(crate) struct Constant(Vec<Entry>);

struct Entry {
    /// Empty unless this is a member.
    name: Box<str>,
    content: Content,
}

enum Content {
    Scalar(Scalar),
    Array(Range<usize>),
    Object(Range<usize>),
}

impl Constant {
    pub(crate) fn list(items: &[Literal]) -> Self {
        let elements = items.iter().map(|item| Content::Scalar(item.into()));
        let contents = [Content::Array(1..items.len() + 1)].into_iter().chain(elements);
        Self(contents.map(|content| Entry { name: Box::default(), content }).collect())
    }

    pub(crate) fn copy_of(value: Json<'_>) -> Self {
        let mut queue = vec![(None, value)];
        let mut entries = Vec::new();
        while let Some((name, value)) = queue.get(entries.len()).copied() {
            let start = queue.len();
            let content = if let Some(scalar) = Scalar::of(value) {
                Content::Scalar(scalar)
            } else if let Some(elements) = value.elements() {
                queue.extend(elements.map(|element| (None, element)));
                Content::Array(start..queue.len())
            } else {
                queue.extend(
                    value.members().into_iter().flatten().map(|(name, value)| (Some(name), value)),
                );
                Content::Object(start..queue.len())
            };
            entries.push(Entry { name: name.unwrap_or_default().into(), content });
        }
        Self(entries)
    }

    /// The elements of a [`list`](Self::list).
    pub(crate) fn scalars(&self) -> impl Iterator<Item = Json<'_>> {
        self.0.iter().filter_map(|entry| match &entry.content {
            Content::Scalar(scalar) => Some(scalar.as_json()),
            _ => None,
        })
    }

    pub(crate) fn root(&self) -> ConstantNode<'_> {
        ConstantNode { entries: &self.0, entry: &self.0[0] }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ConstantNode<'a> {
    entries: &'a [Entry],
    entry: &'a Entry,
}

impl<'a> ConstantNode<'a> {
    fn children(self, range: &Range<usize>) -> impl Iterator<Item = Self> + use<'a> {
        self.entries[range.clone()].iter().map(move |entry| Self { entry, ..self })
    }
}

impl<'a> JsonLike<'a> for ConstantNode<'a> {
    type Name = &'a str;
    type Elements = Box<dyn Iterator<Item = Self> + 'a>;
    type Members = Box<dyn Iterator<Item = (&'a str, Self)> + 'a>;

    const MAY_REPEAT_NAMES: bool = true;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match &self.entry.content {
            Content::Scalar(Scalar::Null) => View::Null,
            Content::Scalar(Scalar::Bool(value)) => View::Bool(*value),
            Content::Scalar(Scalar::Number(number)) => View::Number(number.as_number()),
            Content::Scalar(Scalar::String(text)) => View::String((**text).into()),
            Content::Array(range) => View::Array(Box::new(self.children(range))),
            Content::Object(range) => View::Object(Box::new(
                self.children(range).map(|child| (&*child.entry.name, child)),
            )),
        }
    }

    fn child_count(self) -> usize {
        match &self.entry.content {
            Content::Scalar(_) => 0,
            Content::Array(range) | Content::Object(range) => range.len(),
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        let Content::Array(range) = &self.entry.content else { return None };
        Some(Self { entry: self.entries[range.clone()].get(index)?, ..self })
    }
}
