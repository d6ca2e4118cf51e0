//! Which quotes, braces and headers a text prefers, for a patch that is to follow its habits.

use std::borrow::Cow;
use std::collections::HashSet;

use jp_value::{JsonLike, Kind, to_json_string};

use super::Value;
use crate::Node;

/// How many values of a document are looked at.
const SAMPLE: usize = 10_000;
/// A value of up to this many bytes is short in any text.
const SHORT: usize = 80;

pub(super) struct Habits<'a> {
    /// The names of the members of inline tables.
    inline_names: HashSet<Cow<'a, str>>,
    /// A string in single quotes, if most are.
    pub(super) literal: Option<Node<'a>>,
    /// How long an array on one line gets.
    longest_line: usize,
    /// The indentation of the elements of an array that has a line for each.
    element_indent: Option<&'a str>,
}

impl<'a> Habits<'a> {
    pub(super) fn of(root: Node<'a>) -> Self {
        let (inline_names, literal, element_indent) = Default::default();
        let mut habits = Self { inline_names, literal, longest_line: SHORT, element_indent };
        let (mut pending, mut lead) = (vec![root], 0);
        for _ in 0..SAMPLE {
            let Some(node) = pending.pop() else { break };
            match node.kind() {
                Kind::String if node.source().starts_with("'''") => {}
                Kind::String if node.source().starts_with('\'') => {
                    (habits.literal, lead) = (Some(node), lead + 1);
                }
                Kind::String => lead -= 1,
                Kind::Object if node.is_inline() => {
                    habits
                        .inline_names
                        .extend(node.members().into_iter().flatten().map(|it| it.0.into()));
                }
                Kind::Array if node.is_inline() => habits.observe_array(node),
                _ => {}
            }
            pending.extend(node.children());
        }
        Self { literal: habits.literal.filter(|_| lead > 0), ..habits }
    }

    fn observe_array(&mut self, array: Node<'a>) {
        let (lines, first) = (array.lines(), array.children().next().map(|it| it.span().start));
        if !array.source().contains('\n') {
            self.longest_line = self.longest_line.max(array.span().len());
        } else if let Some(first) = first.filter(|&first| lines.is_first_on_line(first)) {
            self.element_indent = Some(lines.indentation(first));
        }
    }

    /// Whether a new table, or array of tables, gets headers. It stays inline if it looks like the
    /// inline tables of the text, or is small and `is_among_pairs`.
    pub(super) fn wants_header(&self, value: Value<'a>, is_among_pairs: bool) -> bool {
        let table = value.element(0).unwrap_or(value);
        let members = || table.members().into_iter().flatten();
        let is_large = || {
            members().any(|(_, it)| it.kind() == Kind::Object)
                || to_json_string(value).len() > SHORT
        };
        table.has_children()
            && !members().any(|(name, _)| self.inline_names.contains(&*name))
            && (!is_among_pairs || is_large())
    }

    /// What stands before each element of a new array this long, if each gets a line.
    pub(super) fn indent_for(&self, length: usize) -> Option<&'a str> {
        self.element_indent.filter(|_| length > self.longest_line)
    }
}
