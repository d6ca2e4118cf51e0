//! Random edits of a text, and whether one came out clean.
//!
//! An edit is clean if the new text reads as the patched value, and has all the old lines in their
//! order but those that the edit is about. Those are the lines of the node and its key. In brackets,
//! and where a dash passes on or a parent is emptied, they include the lines next to it; and where an
//! anchor is involved, those of aliases. What moves takes its comments along, and an alias that moves
//! above its anchor takes that with its value.

use std::ops::Range;

use fastrand::Rng;
use jp_eval::Query;
use jp_patch::{Operation, Patch, Payload, Pointer};
use jp_value::{JsonLike, Kind, equal};
use serde_json::{Value, json};
use test_support::random::pick;

use crate::Format;
use crate::formats::{self, Site};

/// What came of an edit, with the new text or the error.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    /// As described above.
    Clean(String),
    /// The value is right, but other lines have changed.
    Noisy(String),
    /// It ended in an error.
    Refused(String),
    /// The new text has another value.
    Wrong(String),
}

/// Strings that need care in one format or the other.
pub const STRINGS: [&str; 24] = [
    "new",
    "two words",
    "1.2.3",
    "",
    "no",
    "12",
    "1e3",
    "null",
    "- a",
    "a: b",
    "a #b",
    "[x], {y}",
    "it's",
    "\"q\"\\",
    "*a",
    " padded ",
    "é😀",
    "one\ntwo\n",
    "one\n\n  two",
    " one\ntwo\n\n",
    "\t\r\u{85}",
    "2001-02-30x",
    "---",
    "${{ x }}",
];

/// A value that both formats can hold.
pub fn value(rng: &mut Rng, depth: usize) -> Value {
    let children = 0..rng.usize(..3);
    match rng.u8(..10) {
        0 if depth > 0 => children.map(|_| value(rng, depth - 1)).collect(),
        1 | 2 if depth > 0 => {
            children.map(|_| (pick(rng, &STRINGS), value(rng, depth - 1))).collect()
        }
        3 => pick(rng, &[json!(true), json!(-7), json!(2.5), json!(1e-7), json!(1e300)]),
        _ => pick(rng, &STRINGS).into(),
    }
}

/// Of every node, the root first.
pub fn pointers(document: &Value) -> Vec<Pointer<'static>> {
    let nodes = Query::parse("$..*").unwrap().nodes(document).unwrap();
    [Pointer::root()].into_iter().chain(nodes.paths().map(Pointer::from)).collect()
}

/// One operation that applies to `document`, unless that is a scalar. It leaves the root in place.
pub fn operation(rng: &mut Rng, document: &Value) -> Option<Operation> {
    let all = pointers(document);
    let containers: Vec<_> = all
        .iter()
        .filter(|it| it.resolve(document).is_ok_and(|it| it.is_array() || it.is_object()))
        .collect();
    (0..if containers.is_empty() { 0 } else { 20 }).find_map(|_| {
        let (path, parent, value) =
            (pick(rng, &all), pick(rng, &containers), Payload::from(value(rng, 2)));
        let new = match parent.resolve(document).ok()? {
            Value::Array(_) if rng.bool() => parent.child("-"),
            Value::Array(elements) => parent.child(rng.usize(..=elements.len())),
            _ if rng.bool() => parent.child("added"),
            _ => parent.child(pick(rng, &STRINGS)),
        };
        let operation = match rng.u8(..9) {
            0..3 => Operation::Add { path: new, value },
            _ if path.is_root() => return None,
            3 | 4 => Operation::Replace { path, value },
            5 => Operation::Remove { path },
            6 => Operation::Move { path: path.parent()?.child("renamed"), from: path },
            7 => Operation::Move { from: path, path: new },
            _ => Operation::Copy { from: path, path: new },
        };
        Patch::from(vec![operation.clone()]).apply_to_copy(document).ok().map(|_| operation)
    })
}

/// Applies `operation` to one document of `text`.
pub fn judge(format: Format, text: &str, document: usize, operation: &Operation) -> Verdict {
    let patch = Patch::from(vec![operation.clone()]);
    let new = match formats::patched(format, text, document, &patch) {
        Ok(new) => new,
        Err(error) => return Verdict::Refused(error.to_string()),
    };
    let ours = formats::read(format, text).unwrap();
    let is_right = |old: &[Value], new: Option<Vec<Value>>| {
        let mut wanted = old.to_vec();
        patch.apply(&mut wanted[document]).is_ok()
            && new.is_some_and(|new| equal(&Value::from(new), &Value::from(wanted)))
    };
    // To libyaml, a block scalar at the very end lacks its line end until something follows it.
    let second = |text: &str| {
        formats::second_opinion(
            format,
            &format!("{text}{}", if text.ends_with('\n') { "" } else { "\n" }),
        )
    };
    // It also refuses a line with only a tab, except after a plain scalar.
    let is_comparable = |theirs: &Vec<Value>| {
        !text.contains("\t\n")
            && theirs.len() == ours.len()
            && pointers(&theirs[document]).len() == pointers(&ours[document]).len()
            && operation.path().resolve(&theirs[document]).ok().map(Value::as_str)
                == operation.path().resolve(&ours[document]).ok().map(Value::as_str)
            && patch.apply_to_copy(&theirs[document]).is_ok()
    };
    if !is_right(&ours, formats::read(format, &new).ok())
        || second(text).filter(is_comparable).is_some_and(|theirs| !is_right(&theirs, second(&new)))
    {
        return Verdict::Wrong(new);
    }
    let touched = Touched::by(format, text, document, operation);
    let mut new_lines = lines(&new).map(|line| new[line].trim_end_matches(['\r', '\n']));
    let mut kept = lines(text).filter(|line| !touched.includes(line));
    let keeps_lines = kept
        .all(|line| new_lines.any(|new| new == text[line.clone()].trim_end_matches(['\r', '\n'])));
    let keeps_bytes = touched.only.is_none_or(|span| {
        new.starts_with(&text[..span.start]) && new.ends_with(&text[span.end..])
    });
    drop(new_lines);
    // Shadowed copies of a key go with the last. The second reader refuses texts that have any.
    let is_shadowed = || {
        formats::second_opinion(format, text).is_none()
            && operation
                .source()
                .unwrap_or(operation.path())
                .tokens()
                .next_back()
                .is_some_and(|name| text.matches(&*name.name()).count() > 1)
    };
    if keeps_lines && keeps_bytes || is_shadowed() {
        Verdict::Clean(new)
    } else {
        Verdict::Noisy(new)
    }
}

/// For the fuzz targets: any text that is read can be edited, and then has the patched value.
pub fn survives_edits(format: Format, text: &str) {
    let Ok(documents) = formats::read(format, text) else { return };
    let mut rng = Rng::with_seed(text.len() as u64);
    // A move could take a deep value past the limit, and a large one would only slow the search.
    let is_small = |document: &Value| pointers(document).len() < 60;
    for (number, document) in documents.iter().enumerate().filter(|(_, it)| is_small(it)).take(3) {
        let (patch, wanted) = patch(&mut rng, document);
        patched(format, text, number, &patch, &wanted);
    }
}

/// Several operations, and what they make of `document`.
pub fn patch(rng: &mut Rng, document: &Value) -> (Patch, Value) {
    let (mut operations, mut value) = (Vec::new(), document.clone());
    for _ in 0..rng.usize(1..6) {
        let next = Patch::from_iter(operation(rng, &value));
        next.apply(&mut value).unwrap();
        operations.extend(next);
    }
    (operations.into(), value)
}

/// The text after `patch`, whose document `number` must then read as `wanted`.
#[track_caller]
pub fn patched(format: Format, text: &str, number: usize, patch: &Patch, wanted: &Value) -> String {
    let new = formats::patched(format, text, number, patch)
        .unwrap_or_else(|error| panic!("{error}\n{patch}\n{text}"));
    assert!(
        equal(&formats::read(format, &new).unwrap()[number], wanted),
        "{patch}\n{text}\nbecame\n{new}"
    );
    new
}

fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive('\n')
        .scan(0, |end, line| Some(std::mem::replace(end, *end + line.len())..*end))
}

/// `span`, and the comments and blank lines around it.
fn with_comments(text: &str, span: Range<usize>) -> Range<usize> {
    let is_trivia =
        |line: &Range<usize>| matches!(text[line.clone()].trim().as_bytes(), [] | [b'#', ..]);
    let above: Vec<_> = lines(text).take_while(|line| line.end <= span.start).collect();
    let first = above.into_iter().rev().take_while(is_trivia).last();
    let last = lines(text).skip_while(|line| line.start < span.end).take_while(is_trivia).last();
    first.map_or(span.start, |line| line.start)..last.map_or(span.end, |line| line.start)
}

/// What an operation may change.
struct Touched<'t> {
    format: Format,
    text: &'t str,
    /// All lines that these reach.
    values: Vec<Range<usize>>,
    /// The lines that these reach, other than comments and blank ones.
    keys: Vec<Range<usize>>,
    aliases: bool,
    /// Whether what it puts in TOML is no table.
    inlines: bool,
    /// Where one plain scalar replaces another, only its own bytes.
    only: Option<Range<usize>>,
}

impl<'t> Touched<'t> {
    fn by(format: Format, text: &'t str, document: usize, operation: &Operation) -> Self {
        let kind = |from: &Pointer<'_>| {
            from.resolve(&formats::read(format, text).unwrap()[document]).map(JsonLike::kind).ok()
        };
        let put =
            operation.value().map(|it| it.root().kind()).or_else(|| kind(operation.source()?));
        let inlines = format == Format::Toml && put.is_some_and(|kind| kind != Kind::Object);
        let mut touched = Self {
            format,
            text,
            values: Vec::new(),
            keys: Vec::new(),
            aliases: false,
            inlines,
            only: None,
        };
        let mut paths = vec![(
            operation.path().clone(),
            matches!(operation, Operation::Remove { .. } | Operation::Replace { .. }),
        )];
        if let Operation::Move { from, .. } = operation {
            paths.push((from.clone(), true));
            let sites = formats::sites(format, text, document, from);
            let start = touched.entry_start(&sites, sites.len() - 1);
            touched.values.push(with_comments(text, start..sites[sites.len() - 1].span.end));
            touched.add_overtaken(document, &sites[sites.len() - 1], operation.path());
            // Its target is in the document without it.
            let shifts = from.parent().is_some_and(|parent| {
                parent.is_ancestor_of(&operation.path().parent().unwrap_or_default())
            });
            let is_element = from.tokens().next_back().is_some_and(|it| it.index().is_some());
            if let Some(parent) = from.parent().filter(|_| shifts && is_element) {
                let depth = parent.tokens().count();
                let index = operation
                    .path()
                    .tokens()
                    .nth(depth)
                    .and_then(|it| it.name().parse::<usize>().ok());
                let rest: Pointer<'_> = operation.path().tokens().skip(depth + 1).collect();
                paths.extend(index.map(|index| (parent.child(index + 1).join(&rest), false)));
            }
        }
        for (path, must_exist) in paths {
            let sites = formats::sites(format, text, document, &path);
            let exists = sites.len() > path.tokens().count();
            let is_member = path.tokens().next_back().is_some_and(|it| it.index().is_none());
            touched.add(&sites, path.tokens().count(), exists && (must_exist || is_member));
            let (span, is_word) = (&sites[sites.len() - 1].span, |text: &str| {
                !text.is_empty() && text.bytes().all(|it| it.is_ascii_alphanumeric())
            });
            let is_simple =
                operation.value().is_some_and(|new| !new.to_string().contains(['[', '{', '\\']));
            if matches!(operation, Operation::Replace { .. })
                && is_simple
                && is_word(&text[span.clone()])
                && !touched.aliases
            {
                touched.only = Some(span.clone());
            }
        }
        touched
    }

    /// Adds the anchored values that the aliases in `moved` may come before, once that is at `path`.
    fn add_overtaken(&mut self, document: usize, moved: &Site, path: &Pointer<'_>) {
        let (format, text) = (self.format, self.text);
        let span_at = |path: &Pointer<'_>| {
            formats::sites(format, text, document, path).pop().expect("there is a root").span
        };
        let name = |rest: &'t str| rest.split([' ', '\t', '\r', '\n', ',', ']', '}']).next();
        let aliases: Vec<_> = text[moved.span.clone()].split('*').skip(1).map(name).collect();
        if aliases.is_empty() {
            return;
        }
        let target = span_at(&path.parent().unwrap_or_default());
        let all = pointers(&formats::read(format, text).unwrap()[document]);
        self.values.extend(all.iter().map(span_at).filter(|span| {
            let anchor = text[span.clone()].strip_prefix('&');
            target.start <= span.start && anchor.is_some_and(|it| aliases.contains(&name(it)))
        }));
    }

    /// Adds what a change of the child at `depth` on the way `sites` touches.
    fn add(&mut self, sites: &[Site], depth: usize, is_overwritten: bool) {
        let text = self.text;
        let source = |site: &Site| &text[site.span.clone()];
        let is_shared = |pair: &[Site]| {
            pair[1].span.start < pair[0].span.start || source(&pair[0]).contains("<<")
        };
        self.aliases |= sites
            .iter()
            .any(|it| source(it).starts_with(['&', '*', '!']) && source(it).contains(['&', '*']))
            || sites.windows(2).any(is_shared)
            || is_overwritten && source(&sites[depth]).contains('&');
        let Some(parent) = depth.checked_sub(1).and_then(|level| sites.get(level)) else {
            return self.values.push(sites[0].span.clone());
        };
        if is_overwritten {
            let (span, start) = (&sites[depth].span, self.entry_start(sites, depth));
            self.values.push(start..span.end);
            // The dash passes to the next.
            self.keys.extend(
                parent
                    .children
                    .get(1)
                    .filter(|_| parent.children[0] == *span)
                    .map(|next| span.end..next.start),
            );
        }
        // The parent's own line, if it is emptied or filled, or starts with a dash.
        if parent.children.len() <= usize::from(is_overwritten)
            || !self.starts_line(parent.span.start)
        {
            self.keys.push(self.entry_start(sites, depth - 1)..parent.span.start);
        }
        // An array of tables can hold nothing else, and is written inline then.
        if self.inlines && self.is_header(parent) && source(parent).starts_with("[[") {
            self.values.push(self.entry_start(sites, depth - 1)..parent.span.end);
        }
        let is_bracketed = |it: &Site| {
            source(it).starts_with(['[', '{', '&', '!'])
                && source(it).ends_with([']', '}'])
                && !self.is_header(it)
        };
        if sites[..depth].iter().any(is_bracketed) {
            self.keys.push(parent.span.clone());
        }
    }

    /// Where the key or the dash of a node is; for a header, the blank lines before it.
    fn entry_start(&self, sites: &[Site], level: usize) -> usize {
        let (start, parent) = (sites[level].span.start, &sites[level.saturating_sub(1)]);
        let next_line = |at: usize| self.text[at..start].find('\n').map_or(start, |it| at + it + 1);
        if self.is_header(&sites[level]) {
            return next_line(self.text[..start].trim_end().len());
        }
        if self.format == Format::Toml {
            return start;
        }
        let before = parent.children.iter().map(|it| it.end).filter(|&end| end < start).max();
        let mut at = before.map_or(parent.span.start.min(start), next_line);
        while at < start
            && self.text[at..].trim_start_matches([' ', '\t']).starts_with(['#', '\r', '\n'])
        {
            at = next_line(at);
        }
        at
    }

    fn starts_line(&self, at: usize) -> bool {
        self.text[..at].rsplit('\n').next().is_some_and(|line| line.trim().is_empty())
    }

    fn is_header(&self, site: &Site) -> bool {
        let line = self.text[site.span.start..].lines().next().unwrap_or_default();
        self.format == Format::Toml
            && line.starts_with('[')
            && self.starts_line(site.span.start)
            && line.parse::<toml::Table>().is_ok()
    }

    fn includes(&self, line: &Range<usize>) -> bool {
        let reaches = |span: &Range<usize>| {
            span.start
                < line.end.max(self.text.len() * usize::from(line.end == self.text.len()) + 1)
                && line.start <= span.end
        };
        let text = self.text[line.clone()].trim();
        // A block scalar that keeps its blank lines would gain those that a removal brings up to it.
        let would_be_kept = |span: &Range<usize>| {
            self.text[..span.start].contains("|+")
                && self
                    .text
                    .get(span.end..line.start)
                    .is_some_and(|it| it.lines().skip(1).all(|line| line.trim().is_empty()))
        };
        self.values.iter().any(|span| reaches(span) || text.is_empty() && would_be_kept(span))
            || !text.is_empty() && !text.starts_with('#') && self.keys.iter().any(reaches)
            || self.aliases && (text.contains(['&', '*']) || text.contains("<<"))
    }
}
