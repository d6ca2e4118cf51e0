//! Carrying changes out in the lines of the text.

use std::collections::BTreeSet;

use jp_layout::{LeanSort, Lines, Span};

use super::amendment::{Amendment, Spot};
use super::comments::Brought;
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

    fn removal(old: Span) -> Self {
        Self { old, role: Role::Removal, text: String::new() }
    }

    fn lines(at: usize, role: Role, text: String) -> Self {
        Self { old: at..at, role, text }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn document(&mut self, root: Value<'a>) -> String {
        let (old, mut changes) = (self.document.text, Vec::new());
        let departed = root.departed();
        self.departed = departed.iter().map(|node| node.position).collect();
        self.departed_statements = departed.into_iter().flat_map(Node::statements).collect();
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
    pub(super) fn spliced(&mut self, span: Span, changes: Vec<Amendment<'a>>) -> String {
        let mut keys = Keys::of(&changes);
        let mut splices = self.splices(&span, changes, &mut keys);
        splices.extend(keys.take(&span));
        apply(Lines(self.document.text), span, splices)
    }

    /// Makes `changes` into splices, but for those of `keys`, which are left to the caller.
    fn splices(
        &mut self,
        span: &Span,
        changes: Vec<Amendment<'a>>,
        keys: &mut Keys,
    ) -> Vec<Splice> {
        let (lines, statements) = (Lines(self.document.text), &self.document.statements);
        let (mut removed, mut prepended) = (BTreeSet::new(), BTreeSet::new());
        for change in &changes {
            match change {
                Amendment::Remove(number) => _ = removed.insert(*number),
                Amendment::Prepend(number, _) => _ = prepended.insert(*number),
                _ => {}
            }
        }
        // What takes the place of a header comes under the comments above that.
        let root = self.document.root();
        let before = |number: usize| {
            if removed.contains(&number) {
                lines.start(statements[number].span.start)
            } else {
                root.lines_start(number).max(span.start)
            }
        };
        let mut splices = Vec::new();
        for change in changes {
            match change {
                Amendment::Value(number, value, from) => {
                    self.replace(root.at(statements[number].item), value, from, &mut splices);
                }
                Amendment::Remove(number) | Amendment::Depart(number) => {
                    let start = match change {
                        Amendment::Depart(_) => root.lines_start(number),
                        _ => lines.start(statements[number].span.start),
                    };
                    let node = root.at(statements[number].item);
                    splices.push(Splice::removal(own_lines(
                        node,
                        start,
                        prepended.contains(&number),
                    )));
                }
                Amendment::Trade { slot, child, changes } => {
                    let own = self.splices(span, changes, keys);
                    splices.extend(traded(slot, child, own, keys));
                }
                Amendment::Key(..) | Amendment::Order(_) => {}
                Amendment::Pair(spot, pair) => {
                    let indent_of =
                        |number: usize| lines.indentation(statements[number].span.start);
                    let (at, indent) = match spot {
                        Spot::After(it) => (lines.next(statements[it].span.end), indent_of(it)),
                        Spot::Before(it) => (before(it), indent_of(it)),
                        Spot::Top if statements.is_empty() => (span.end, ""),
                        Spot::Top => (before(0), ""),
                    };
                    let text =
                        self.pair_lines(&pair, indent, &keys.written(lines, pair.prefix.clone()));
                    splices.push(Splice::lines(at, Role::Pairs, text));
                }
                Amendment::Append(end, text) => {
                    splices.push(Splice::lines(lines.next(end), Role::Appended, text));
                }
                Amendment::Prepend(number, text) => {
                    let blank = if removed.contains(&number) { "" } else { "\n" };
                    splices.push(Splice::lines(before(number), Role::Prepended, text + blank));
                }
            }
        }
        splices
    }

    /// Gives the pair of `old` another value, and the comments that come with it.
    fn replace(
        &mut self,
        old: Node<'a>,
        new: Value<'a>,
        from: Option<Node<'a>>,
        splices: &mut Vec<Splice>,
    ) {
        let (lines, mut text) = (old.lines(), self.inline(new, Some(old)));
        let name = jp_value::JsonLike::spelling(old).and_then(|spelling| spelling.name);
        let Brought { mut above, beside } = if new.origin().is_none() || from.is_some() {
            Brought::by(new, name.as_deref(), from)
        } else {
            Brought::default()
        };
        above.retain(|_| from.is_some() || old.comments_above().is_empty());
        let mut replaced = old.span();
        match lines.comment_after(replaced.end) {
            _ if beside.is_empty() => {}
            Some(_) if from.is_some() => above.push(beside.trim().to_owned()),
            Some(own) => {
                text.extend([&own[..own.len() - own.trim_start().len()], beside.trim_start()]);
                replaced.end += own.len();
            }
            None => text += &beside,
        }
        above.append(&mut self.orphans);
        let (start, indent) = (lines.start(old.span().start), lines.indentation(old.span().start));
        splices.extend(
            above
                .into_iter()
                .map(|line| Splice::lines(start, Role::Comments, format!("{indent}{line}\n"))),
        );
        splices.push(Splice::exact(replaced, text));
    }
}

/// Puts the lines of `child`, with its `own` splices and its keys, in the place of those of `slot`.
fn traded(slot: Node<'_>, child: Node<'_>, mut own: Vec<Splice>, keys: &mut Keys) -> Vec<Splice> {
    let (lines, runs, mut text) = (child.lines(), child.runs(), String::new());
    own.lean_sort_by_key(|splice| splice.old.start);
    let mut own = own.into_iter().peekable();
    for (count, run) in runs.iter().enumerate() {
        let is_here = |it: &Splice| it.old.start <= run.end || count + 1 == runs.len();
        let here = std::iter::from_fn(|| own.next_if(is_here)).chain(keys.take(run));
        let (new, line_end) =
            (apply(lines, run.clone(), here.collect()), lines.line_end_near(run.start));
        let is_apart = child.has_headers() && !text.is_empty() && !new.is_empty();
        let is_open = !new.is_empty() && !new.ends_with('\n');
        text.extend([
            if is_apart { line_end } else { "" },
            &new,
            if is_open { line_end } else { "" },
        ]);
    }
    let mut places = slot.runs().into_iter();
    let first = places.next().map(|first| Splice::exact(first, text));
    let with_blanks =
        |run: Span| if slot.has_headers() { lines.blanks_above(run.start)..run.end } else { run };
    first.into_iter().chain(places.map(with_blanks).map(Splice::removal)).collect()
}

/// From `start` on, the lines of a pair, or of a header and the pairs under it.
fn own_lines(node: Node<'_>, start: usize, is_replaced: bool) -> Span {
    let (lines, statements) = (node.lines(), &node.document.statements);
    let Some(own) = node.statement() else { return 0..0 };
    let last =
        node.last_pair().filter(|_| !node.is_inline()).map_or(own, |number| &statements[number]);
    let end = lines.next(last.span.end);
    let is_blank = |line: Span| lines.0[line].trim().is_empty();
    let before = lines.0[..start].trim_end();
    // The blank lines that set a section apart go with it, unless the next one needs them.
    if node.is_inline() || is_replaced || before.is_empty() || !is_blank(end..lines.next(end)) {
        return start..end;
    }
    lines.next(before.len()).min(start)..end
}

/// The changes of keys, in the order of the text. Each goes with whichever lines take it first.
pub(super) struct Keys(Vec<Key>);

struct Key {
    old: Span,
    text: String,
    is_taken: bool,
}

impl Keys {
    pub(super) fn of(changes: &[Amendment<'_>]) -> Self {
        let mut keys = Vec::new();
        for change in changes {
            match change {
                Amendment::Key(old, text) => {
                    keys.push(Key { old: old.clone(), text: text.clone(), is_taken: false });
                }
                Amendment::Trade { changes, .. } => keys.extend(Self::of(changes).0),
                _ => {}
            }
        }
        keys.lean_sort_by_key(|key| key.old.start);
        Self(keys)
    }

    /// Some of the text, with the keys changed that lie in it.
    pub(super) fn written(&self, lines: Lines<'_>, span: Span) -> String {
        let within = self.0[self.within(&span)].iter();
        apply(
            lines,
            span,
            within.map(|it| Splice::exact(it.old.clone(), it.text.clone())).collect(),
        )
    }

    fn take(&mut self, span: &Span) -> Vec<Splice> {
        let within = self.within(span);
        let left = self.0[within].iter_mut().filter_map(|key| {
            let was_taken = std::mem::replace(&mut key.is_taken, true);
            (!was_taken).then(|| Splice::exact(key.old.clone(), key.text.clone()))
        });
        left.collect()
    }

    fn within(&self, span: &Span) -> Span {
        let first = self.0.partition_point(|key| key.old.start < span.start);
        first..first + self.0[first..].iter().take_while(|key| key.old.end <= span.end).count()
    }
}

fn apply(lines: Lines<'_>, span: Span, mut splices: Vec<Splice>) -> String {
    splices.lean_sort_by_key(|splice| (splice.old.start, splice.role));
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
