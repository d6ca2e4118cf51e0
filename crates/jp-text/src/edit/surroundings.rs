//! Editing an excerpt, whose text is only a stretch of a document's.
//!
//! What the rest of the document decides is left open, as a control character that no JSON has.

use super::layout::{Fragment, Shape, Site, Value};
use super::style::{Style, UNKNOWN};
use crate::token::{trivia, trivia_end};
use crate::{Elements, JsonLike, Kind, Name, Node};

/// Stands for a child of the cut container that is removed. Which commas go depends on other excerpts.
pub(crate) const REMOVED: &str = "\x01";

/// What the document has around the children in an excerpt.
#[derive(Debug)]
pub(crate) struct Surroundings {
    /// How many ancestors the cut container has.
    pub(crate) depth: usize,
    /// The parts of that container's [`Style`].
    pub(crate) style: [Option<String>; 4],
}

impl Surroundings {
    /// The cut container. Only its ancestors come before it in the index.
    pub(crate) fn container<'doc>(&self, root: Node<'doc>) -> Node<'doc> {
        (0..self.depth).fold(root, |outer, _| {
            outer.at(outer.position + 1 + usize::from(outer.kind() == Kind::Object))
        })
    }

    pub(crate) fn style(&self) -> Style<'_> {
        Style::from_parts(self.style.each_ref().map(Option::as_deref))
    }
}

/// The cut container `origin`, with the children of `value` and all its gaps as they are.
pub(super) fn marked<'a>(origin: Node<'a>, value: Value<'a>) -> Vec<Fragment<'a>> {
    let places: Vec<_> = match origin.members() {
        Some(members) => members.map(|(name, value)| (Some(name), value)).collect(),
        None => Elements::of(origin).map(|value| (None, value)).collect(),
    };
    let (text, mut children) = (origin.bytes(), value.children().into_iter().peekable());
    let (mut fragments, mut copied, mut separator) = (Vec::new(), origin.start(), origin.start());
    for (place, (name, old)) in places.into_iter().enumerate() {
        let (start, end) = (name.map_or(old, Name::as_node).start(), old.span().end);
        let lead = std::mem::replace(&mut separator, trivia_end(text, end)) + 1..start;
        let (start, fragment) = match children.next_if(|child| child.place == Some(place)) {
            None => (start, Fragment::Text(REMOVED)),
            // Another excerpt may have the new name.
            Some(child) if child.name != name.map(Name::text) => {
                return vec![Fragment::Text(UNKNOWN)];
            }
            Some(child)
                if child.value.unchanged().is_some_and(|it| it.position == old.position) =>
            {
                continue;
            }
            Some(child) => {
                let starts_line = || Shape::new(trivia(text).first_line_end(lead).is_some());
                let shape = Shape::of(old).unwrap_or_else(starts_line);
                (old.start(), Fragment::Value(child.value, Site { old: Some(old), shape }))
            }
        };
        fragments.extend([Fragment::Source(copied..start), fragment]);
        copied = end;
    }
    fragments.extend(children.next().map(|_| Fragment::Text(UNKNOWN)));
    fragments.push(Fragment::Source(copied..origin.span().end));
    fragments
}
