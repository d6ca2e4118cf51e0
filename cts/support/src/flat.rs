//! A second [`JsonLike`], as unlike `&Value` as can be: its handle is an index into a flat vector,
//! its names and strings are made on demand, and it overrides no method.

use std::cell::Cell;
use std::ops::Range;

use jp_value::{JsonLike, View};
use serde_json::Value;

/// A document laid out breadth first, so that each container's children are adjacent.
#[derive(Debug)]
pub struct FlatTree {
    entries: Vec<Entry>,
    views: Cell<usize>,
}

#[derive(Debug)]
struct Entry {
    name: String,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Scalar(Value),
    Array(Range<usize>),
    Object(Range<usize>),
}

impl FlatTree {
    /// Flattens a document.
    pub fn new(document: &Value) -> Self {
        let mut queue = vec![("", document)];
        let mut entries = Vec::new();
        while let Some(&(name, value)) = queue.get(entries.len()) {
            let start = queue.len();
            let content = match value {
                Value::Array(elements) => {
                    queue.extend(elements.iter().map(|element| ("", element)));
                    Content::Array(start..queue.len())
                }
                Value::Object(members) => {
                    queue.extend(members.iter().map(|(name, value)| (name.as_str(), value)));
                    Content::Object(start..queue.len())
                }
                scalar => Content::Scalar(scalar.clone()),
            };
            entries.push(Entry { name: name.to_owned(), content });
        }
        Self { entries, views: Cell::new(0) }
    }

    /// The handle to the whole document.
    pub fn root(&self) -> FlatNode<'_> {
        FlatNode { tree: self, index: 0 }
    }

    /// How often a node was looked at since the last call.
    pub fn take_views(&self) -> usize {
        self.views.take()
    }
}

/// A node of a [`FlatTree`].
#[derive(Clone, Copy, Debug)]
pub struct FlatNode<'doc> {
    tree: &'doc FlatTree,
    index: usize,
}

impl<'doc> JsonLike<'doc> for FlatNode<'doc> {
    type Name = String;
    type Elements = Box<dyn Iterator<Item = Self> + 'doc>;
    type Members = Box<dyn Iterator<Item = (String, Self)> + 'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        let Self { tree, index } = self;
        tree.views.update(|views| views + 1);
        let node = move |index| Self { tree, index };
        let member = move |index: usize| (tree.entries[index].name.clone(), node(index));
        match &tree.entries[index].content {
            Content::Array(children) => View::Array(Box::new(children.clone().map(node))),
            Content::Object(children) => View::Object(Box::new(children.clone().map(member))),
            Content::Scalar(Value::Bool(value)) => View::Bool(*value),
            Content::Scalar(Value::Number(number)) => View::Number(number.into()),
            Content::Scalar(Value::String(text)) => View::String(text.clone().into()),
            Content::Scalar(_) => View::Null,
        }
    }
}
