//! The comments that come with an entry: from where it has moved, or from the text of a patch.

use std::borrow::Cow;

use super::Writer;
use super::entries::Item;
use crate::Node;
use crate::edit::output::Shift;
use crate::edit::{Value, yaml_spelling};

/// What has left its place. A member that an alias or a merge key showed had none.
pub(super) fn departed(root: Value<'_>) -> Vec<Node<'_>> {
    root.departed().into_iter().filter(|node| !node.is_shared && node.position > 0).collect()
}

impl<'a> Writer<'a> {
    /// Keeps the comments of a member or element from being written where it was.
    pub(super) fn take_comments_away(&mut self, node: Node<'a>) {
        self.out.take_away(node.own_comments_above());
        self.out.take_away(node.own_comments_below());
    }

    /// Writes the comments that were under `node`, for an entry in `column`.
    pub(super) fn bring_comments_below(&mut self, node: Node<'a>, column: usize) {
        self.out.bring(node.own_comments_below(), Shift::between(node.indent(), column));
    }
}

/// The comments above and beside an entry. Those above a value are not about the entry if that had
/// another name, or is a copy.
pub(super) fn comments<'a>(item: &Item<'a>) -> (Cow<'a, str>, Cow<'a, str>) {
    let spelling = yaml_spelling(item.value);
    if let Some(from) = item.from {
        let above = from.lines().unindented(from.own_comments_above());
        let above: Vec<_> = above.lines().chain(from.comments_in_gap()).collect();
        let given = spelling.map(|it| it.beside).filter(|it| !it.is_empty());
        return (
            above.join("\n").into(),
            given.unwrap_or(from.beside().unwrap_or_default().into()),
        );
    }
    match spelling {
        Some(spelling) if item.value.origin().is_none() && spelling.name == item.name => {
            (spelling.above, spelling.beside)
        }
        spelling => ("".into(), spelling.map(|it| it.beside).unwrap_or_default()),
    }
}

/// The same in brackets, where those that were under the entry have to come before it too.
pub(super) fn comments_in_flow<'a>(item: &Item<'a>) -> (Cow<'a, str>, Cow<'a, str>) {
    let (above, beside) = comments(item);
    if item.from.is_none() && item.heading.is_none() {
        return (above, beside);
    }
    let below = item.from.map(|it| it.lines().unindented(it.own_comments_below()));
    let below = below.unwrap_or_default();
    let all = item.heading.into_iter().chain(above.lines()).chain(below.lines());
    let all: Vec<_> = all.filter(|it| !it.is_empty()).collect();
    (all.join("\n").into(), beside)
}
