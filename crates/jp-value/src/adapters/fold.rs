//! Making one tree from another, children first and without recursion.

use crate::{BuildError, JsonLike, View};

/// A node whose children are made already.
pub(super) type Level<'doc, J, T> = View<'doc, Vec<T>, Vec<(<J as JsonLike<'doc>>::Name, T)>>;

/// Calls `make` for every node of `root`, with the node, its depth and what was made of its
/// children.
pub(super) fn fold<'doc, J: JsonLike<'doc>, T>(
    root: J,
    mut make: impl FnMut(J, usize, Level<'doc, J, T>) -> Result<T, BuildError>,
) -> Result<T, BuildError> {
    let mut open = vec![Open::new(root)];
    loop {
        while let Some(child) = open.last_mut().and_then(Open::next) {
            open.push(Open::new(child));
        }
        let Open { node, rest, names, made } = open.pop().expect("the root is the last to close");
        let level = match rest {
            View::Null => View::Null,
            View::Bool(value) => View::Bool(value),
            View::Number(number) => View::Number(number),
            View::String(text) => View::String(text),
            View::Array(_) => View::Array(made),
            View::Object(_) => View::Object(names.into_iter().zip(made).collect()),
        };
        let value = make(node, open.len(), level)?;
        match open.last_mut() {
            Some(parent) => parent.made.push(value),
            None => return Ok(value),
        }
    }
}

struct Open<'doc, J: JsonLike<'doc>, T> {
    node: J,
    rest: View<'doc, J::Elements, J::Members>,
    names: Vec<J::Name>,
    made: Vec<T>,
}

impl<'doc, J: JsonLike<'doc>, T> Open<'doc, J, T> {
    fn new(node: J) -> Self {
        Self { node, rest: node.view(), names: Vec::new(), made: Vec::new() }
    }

    fn next(&mut self) -> Option<J> {
        match &mut self.rest {
            View::Array(elements) => elements.next(),
            View::Object(members) => members.next().map(|(name, value)| {
                self.names.push(name);
                value
            }),
            _ => None,
        }
    }
}
