//! Carrying changes out in the lines of the text.

use std::collections::BTreeSet;

use jp_layout::{Lines, Span};

use super::change::Change;
use super::spelling::comments;
use super::{Value, Writer};
use crate::Node;

/// Text in the place of old text.
struct Splice {
    old: Span,
    role: Role,
    text: String,
}

/// Of several at one offset, the lesser comes first: a pair has to stay under its own header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Pairs,
    /// Sections, with a blank line before them.
    Appended,
    Prepended,
    Comments,
    Removal,
    Exact,
}

impl Splice {
    fn exact(old: Span, text: String) -> Self {
        Self { old, role: Role::Exact, text }
    }

    fn lines(at: usize, role: Role, text: String) -> Self {
        Self { old: at..at, role, text }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn document(&mut self, root: Value<'a>) -> String {
        let (old, mut changes) = (self.document.text, Vec::new());
        if !super::plan::is_as_written(root, self.document.root()) {
            self.plan_table(root, self.document.root(), Some(""), &mut changes);
        }
        let mut text = self.spliced(0..old.len(), changes);
        if !old.trim_start_matches('\u{feff}').is_empty() && !old.ends_with('\n') {
            text.truncate(Lines(&text).without_last_end().len());
        }
        text
    }

    /// Whole lines of the text, with `changes` made in them.
    pub(super) fn spliced(&mut self, span: Span, changes: Vec<Change<'a>>) -> String {
        let (lines, statements) = (Lines(self.document.text), &self.document.statements);
        let (mut removed, mut prepended) = (BTreeSet::new(), BTreeSet::new());
        for change in &changes {
            match change {
                Change::Remove(number) => _ = removed.insert(*number),
                Change::Prepend(number, _) => _ = prepended.insert(*number),
                _ => {}
            }
        }
        // What takes the place of a header comes under the comments above that.
        let root = self.document.root();
        let before = |number: usize| {
            if removed.contains(&number) {
                lines.start(statements[number].span.start)
            } else {
                let above = root.at(statements[number].item).comments_above();
                // A directive such as `#:schema` is about the whole file.
                let is_comment = |line: &Span| !lines.0[line.clone()].starts_with("#:");
                lines
                    .within(above.clone())
                    .find(is_comment)
                    .map_or(above.end, |it| it.start)
                    .max(span.start)
            }
        };
        let keys = renamed_keys(&changes);
        let mut splices = Vec::new();
        for change in changes {
            match change {
                Change::Key(key, text) => splices.push(Splice::exact(key, text)),
                Change::Value(number, value) => {
                    self.replace(root.at(statements[number].item), value, &mut splices);
                }
                Change::Remove(number) => {
                    let old =
                        own_lines(root.at(statements[number].item), prepended.contains(&number));
                    splices.push(Splice { old, role: Role::Removal, text: String::new() });
                }
                Change::Pair(after, pair) => {
                    let after = after.map(|number| statements[number].span.clone());
                    let first = || if statements.is_empty() { span.end } else { before(0) };
                    let at = after.as_ref().map_or_else(first, |after| lines.next(after.end));
                    let indent = after.map_or("", |after| lines.indentation(after.start));
                    let text = self.pair_lines(
                        &pair,
                        indent,
                        &with_keys(lines, pair.prefix.clone(), &keys),
                    );
                    splices.push(Splice::lines(at, Role::Pairs, text));
                }
                Change::Append(end, text) => {
                    splices.push(Splice::lines(lines.next(end), Role::Appended, text));
                }
                Change::Prepend(number, text) => {
                    let blank = if removed.contains(&number) { "" } else { "\n" };
                    splices.push(Splice::lines(before(number), Role::Prepended, text + blank));
                }
            }
        }
        apply(lines, span, splices)
    }

    /// Gives the pair of `old` another value, and the comments that come with it unless it has any.
    fn replace(&mut self, old: Node<'a>, new: Value<'a>, splices: &mut Vec<Splice>) {
        let (lines, mut text) = (old.lines(), self.inline(new, Some(old)));
        let name = jp_value::JsonLike::spelling(old).and_then(|spelling| spelling.name);
        let (mut above, beside) = if new.origin().is_none() {
            comments(new, name.as_deref())
        } else {
            Default::default()
        };
        if lines.comment_after(old.span().end).is_none() {
            text += &beside;
        }
        above.retain(|_| old.comments_above().is_empty());
        above.append(&mut self.orphans);
        let (start, indent) = (lines.start(old.span().start), lines.indentation(old.span().start));
        splices.extend(
            above
                .into_iter()
                .map(|line| Splice::lines(start, Role::Comments, format!("{indent}{line}\n"))),
        );
        splices.push(Splice::exact(old.span(), text));
    }
}

/// The lines of a pair, or of a header and the pairs under it.
fn own_lines(node: Node<'_>, is_replaced: bool) -> Span {
    let (lines, statements) = (node.lines(), &node.document.statements);
    let Some(own) = node.statement() else { return 0..0 };
    let last = node
        .item()
        .last_pair
        .filter(|_| !node.is_inline())
        .map_or(own, |number| &statements[number]);
    let (start, end) = (lines.start(own.span.start), lines.next(last.span.end));
    let is_blank = |line: Span| lines.0[line].trim().is_empty();
    let before = lines.0[..start].trim_end();
    // The blank lines that set a section apart go with it, unless the next one needs them.
    if node.is_inline() || is_replaced || before.is_empty() || !is_blank(end..lines.next(end)) {
        return start..end;
    }
    lines.next(before.len()).min(start)..end
}

/// The changes of keys, in the order of the text.
pub(super) fn renamed_keys(changes: &[Change<'_>]) -> Vec<(Span, String)> {
    let key = |change: &Change<'_>| {
        if let Change::Key(key, text) = change { Some((key.clone(), text.clone())) } else { None }
    };
    let mut keys: Vec<_> = changes.iter().filter_map(key).collect();
    keys.sort_by_key(|(key, _)| key.start);
    keys
}

/// Some of the text, with those of `keys` changed that lie in it.
pub(super) fn with_keys(lines: Lines<'_>, span: Span, keys: &[(Span, String)]) -> String {
    let within = keys[keys.partition_point(|(key, _)| key.start < span.start)..].iter();
    let within = within.take_while(|(key, _)| key.end <= span.end);
    apply(
        lines,
        span.clone(),
        within.map(|(key, text)| Splice::exact(key.clone(), text.clone())).collect(),
    )
}

fn apply(lines: Lines<'_>, span: Span, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| (splice.old.start, splice.role));
    let (mut new, mut done, mut last) = (String::new(), span.start, None);
    for Splice { old, role, text } in splices {
        new += &lines.0[done..old.start.max(done)];
        if role == Role::Exact {
            // It may lie in lines that are removed.
            new += if old.start >= done { &text } else { "" };
        } else if role != Role::Removal {
            let (line_end, so_far) =
                (lines.line_end_near(old.start), new.trim_start_matches('\u{feff}'));
            let is_mid_line = !so_far.is_empty() && !so_far.ends_with('\n');
            let follows_text = !so_far
                [Lines(so_far).start(so_far.strip_suffix(line_end).unwrap_or(so_far).len())..]
                .trim()
                .is_empty();
            let wants_blank = role == Role::Appended
                || role == Role::Prepended && last == Some((old.start, role));
            new.extend(
                [is_mid_line, wants_blank && follows_text].map(|it| if it { line_end } else { "" }),
            );
            new += &text.replace("\r\n", "\n").replace('\n', line_end);
        }
        (done, last) = (done.max(old.end), Some((old.start, role)));
    }
    new + &lines.0[done.min(span.end)..span.end]
}
