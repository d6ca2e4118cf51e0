//! YAML text to trees, with aliases and merge keys resolved and each scalar as it was written.
//!
//! This takes the parser's events because `saphyr`'s own loader recurses, knows no merge keys, and
//! limits aliases by nodes but not by bytes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use jp_value::{DEFAULT_MAX_DEPTH, JsonLike};
use saphyr::{Marker, ScalarStyle, Tag, YamlOwned};
use saphyr_parser::{Event, Parser, StrInput};

use super::write::Habits;
use crate::failure::{Failure, Result};
use crate::formats::invalid;

/// Aliases may add this many bytes to a file, or `GROWTH_FACTOR` times its size if that is more.
const GROWTH: usize = 64 << 20;
const GROWTH_FACTOR: usize = 100;

pub(crate) struct Document {
    pub(crate) value: YamlOwned,
    /// Its lines, from its `---` if it has one.
    pub(crate) span: Range<usize>,
    pub(crate) habits: Habits,
    pub(crate) has_comments: bool,
    pub(crate) has_anchors: bool,
}

pub(crate) struct Loader<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    parser: Parser<'a, StrInput<'a>>,
    /// Where the last document ended.
    offset: usize,
    /// How many more bytes aliases may add.
    allowance: usize,
}

/// A finished node, and what a copy of it costs.
#[derive(Clone)]
struct Node {
    value: YamlOwned,
    bytes: usize,
    height: usize,
}

/// A sequence or mapping whose end is still to come.
struct Open<'a> {
    children: Children,
    start: Marker,
    anchor: usize,
    tag: Option<Cow<'a, Tag>>,
    bytes: usize,
    height: usize,
}

enum Children {
    Elements(Vec<YamlOwned>),
    Members(Members),
}

#[derive(Default)]
struct Members {
    entries: Vec<(YamlOwned, YamlOwned)>,
    positions: HashMap<String, usize>,
    /// The key whose value comes next.
    key: Option<YamlOwned>,
}

/// One document while it is read.
#[derive(Default)]
struct Tree<'a> {
    open: Vec<Open<'a>>,
    anchors: HashMap<usize, Node>,
    habits: Habits,
    /// How often `#` occurs in scalars. Any more in the text are comments.
    hashes: usize,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let ends =
            text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        Self {
            text,
            line_starts: [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect(),
            parser: Parser::new_from_str(text),
            offset: 0,
            allowance: GROWTH.max(text.len().saturating_mul(GROWTH_FACTOR)),
        }
    }

    /// The next document that has any content.
    pub(crate) fn next_document(&mut self) -> Result<Option<Document>> {
        loop {
            let (explicit, marker) = match self.next_event()? {
                (Event::DocumentStart(explicit), marker) => (explicit, marker),
                (Event::StreamEnd, _) => return Ok(None),
                _ => continue,
            };
            let start = if explicit { self.offset_of(marker) } else { self.offset };
            let mut tree = Tree::default();
            let value = self.root(&mut tree)?;
            let (_, end) = self.next_event()?;
            let span = start..self.offset_of(end);
            self.offset = span.end;
            if self.text[span.end..].starts_with("...") {
                self.offset = self.line_start(end.line() + 1);
            }
            if matches!(&value, YamlOwned::Representation(text, ScalarStyle::Plain, None) if text.is_empty())
            {
                continue;
            }
            let text = &self.text[span.clone()];
            let spellings = ["#", r"\x23", r"\u0023", r"\U00000023"];
            let hashes: usize = spellings.iter().map(|hash| text.matches(hash).count()).sum();
            return Ok(Some(Document {
                value,
                span,
                habits: tree.habits,
                has_comments: hashes > tree.hashes,
                has_anchors: !tree.anchors.is_empty(),
            }));
        }
    }

    fn root(&mut self, tree: &mut Tree<'a>) -> Result<YamlOwned> {
        loop {
            let (event, marker) = self.next_event()?;
            let (node, anchor, marker) = match event {
                Event::SequenceStart(anchor, tag) => {
                    self.open(tree, Children::Elements(Vec::new()), marker, anchor, tag)?;
                    continue;
                }
                Event::MappingStart(anchor, tag) => {
                    self.open(tree, Children::Members(Members::default()), marker, anchor, tag)?;
                    continue;
                }
                Event::Scalar(text, style, anchor, tag) => {
                    tree.hashes += text.matches('#').count();
                    let tag = tag.map(Cow::into_owned);
                    let bytes = size_of::<YamlOwned>() + text.len();
                    let value = YamlOwned::Representation(text.into_owned(), style, tag);
                    (Node { value, bytes, height: 0 }, anchor, marker)
                }
                Event::Alias(anchor) => {
                    let Some(node) = tree.anchors.get(&anchor) else {
                        return Err(
                            self.fault(marker, "JSON cannot hold a value that contains itself")
                        );
                    };
                    (self.copy(node, marker)?, 0, marker)
                }
                _ => {
                    let open =
                        tree.open.pop().ok_or_else(|| self.fault(marker, "expected a value"))?;
                    let (anchor, start) = (open.anchor, open.start);
                    (open.close(), anchor, start)
                }
            };
            self.check_depth(tree.open.len() + node.height, marker)?;
            if anchor != 0 {
                tree.anchors.insert(anchor, self.copy(&node, marker)?);
            }
            match tree.open.last_mut() {
                Some(parent) => parent.push(node),
                None => match finite(node.value) {
                    Ok(root) => return Ok(root),
                    Err(failure) => Err(failure),
                },
            }
            .map_err(|failure| self.locate(failure, marker))?;
        }
    }

    fn open(
        &self,
        tree: &mut Tree<'a>,
        children: Children,
        start: Marker,
        anchor: usize,
        tag: Option<Cow<'a, Tag>>,
    ) -> Result {
        self.check_depth(tree.open.len(), start)?;
        if let Some(Open { children: Children::Members(_), start: parent, .. }) = tree.open.last() {
            let line = &self.text[self.line_start(start.line())..];
            let indent = line.bytes().take_while(|&byte| byte == b' ').count();
            let step = indent.checked_sub(parent.col()).filter(|_| start.line() > parent.line());
            match children {
                Children::Elements(_) if line[indent..].starts_with('-') => {
                    tree.habits.sequence_indent = tree.habits.sequence_indent.or(step);
                }
                Children::Members(_) if start.col() == indent => {
                    tree.habits.indent = tree.habits.indent.or(step.filter(|&step| step > 0));
                }
                _ => {}
            }
        }
        let bytes = size_of::<YamlOwned>();
        tree.open.push(Open { children, start, anchor, tag, bytes, height: 0 });
        Ok(())
    }

    fn copy(&mut self, node: &Node, marker: Marker) -> Result<Node> {
        self.allowance = self.allowance.checked_sub(node.bytes).ok_or_else(|| {
            let limit = format!("{} MiB, or {GROWTH_FACTOR} times the file", GROWTH >> 20);
            self.fault(marker, format_args!("aliases expand past the limit of {limit}"))
        })?;
        Ok(node.clone())
    }

    /// `saphyr`'s trees are copied and dropped by recursion, so this limit cannot be raised.
    fn check_depth(&self, depth: usize, marker: Marker) -> Result {
        if depth <= DEFAULT_MAX_DEPTH {
            return Ok(());
        }
        Err(self.fault(marker, format_args!("YAML has a depth limit of {DEFAULT_MAX_DEPTH}")))
    }

    fn next_event(&mut self) -> Result<(Event<'a>, Marker)> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, span.start)),
            Some(Err(error)) => {
                let failure = Failure::new(format_args!("invalid YAML: {}", error.info()));
                Err(invalid(failure, self.text.as_bytes(), self.offset_of(*error.marker())))
            }
            None => Ok((Event::StreamEnd, Marker::default())),
        }
    }

    fn line_start(&self, line: usize) -> usize {
        self.line_starts.get(line.saturating_sub(1)).copied().unwrap_or(self.text.len())
    }

    fn offset_of(&self, marker: Marker) -> usize {
        let start = self.line_start(marker.line());
        self.text[start..]
            .char_indices()
            .nth(marker.col())
            .map_or(self.text.len(), |(at, _)| start + at)
    }

    fn fault(&self, marker: Marker, message: impl Display) -> Failure {
        self.locate(Failure::new(message), marker)
    }

    fn locate(&self, failure: Failure, marker: Marker) -> Failure {
        failure.pointing_at(self.text.as_bytes(), self.offset_of(marker))
    }
}

impl Open<'_> {
    fn push(&mut self, child: Node) -> Result {
        self.bytes += child.bytes;
        self.height = self.height.max(child.height + 1);
        match &mut self.children {
            Children::Elements(elements) => elements.push(finite(child.value)?),
            Children::Members(members) => match members.key.take() {
                Some(key) if is_merge_key(&key) => members.merge(child.value)?,
                Some(key) => {
                    members.check_distinct(&key)?;
                    members.insert(key, finite(child.value)?, true);
                }
                None if child.value.kind().is_container() => {
                    return Err(Failure::new("JSON cannot hold a key that is a list or a mapping"));
                }
                None => members.key = Some(child.value),
            },
        }
        Ok(())
    }

    fn close(self) -> Node {
        let mut value = match self.children {
            Children::Elements(elements) => YamlOwned::Sequence(elements),
            Children::Members(members) => YamlOwned::Mapping(members.entries.into_iter().collect()),
        };
        if let Some(tag) = self.tag {
            value = YamlOwned::Tagged(tag.into_owned(), Box::new(value));
        }
        Node { value, bytes: self.bytes, height: self.height }
    }
}

impl Members {
    /// `1` and `"1"` are two keys in YAML, but one name.
    fn check_distinct(&self, key: &YamlOwned) -> Result {
        let YamlOwned::Representation(name, ..) = key else { return Ok(()) };
        match self.positions.get(name) {
            Some(&position) if self.entries[position].0.kind() != key.kind() => Err(Failure::new(
                format_args!("JSON cannot hold both the keys {name} and {name:?}"),
            )),
            _ => Ok(()),
        }
    }

    fn insert(&mut self, key: YamlOwned, value: YamlOwned, overrides: bool) {
        let YamlOwned::Representation(name, ..) = &key else { return };
        let position = *self.positions.entry(name.clone()).or_insert(self.entries.len());
        match self.entries.get_mut(position) {
            None => self.entries.push((key, value)),
            Some(entry) if overrides => entry.1 = value,
            Some(_) => {}
        }
    }

    /// Adds the members that are not here yet, from a mapping or a list of them.
    fn merge(&mut self, source: YamlOwned) -> Result {
        match source {
            YamlOwned::Tagged(_, source) => self.merge(*source),
            YamlOwned::Sequence(sources) => sources.into_iter().try_for_each(|it| self.merge(it)),
            YamlOwned::Mapping(members) => {
                members.into_iter().for_each(|(key, value)| self.insert(key, value, false));
                Ok(())
            }
            _ => Err(Failure::new("the merge key `<<` takes a mapping, or a list of mappings")),
        }
    }
}

fn is_merge_key(key: &YamlOwned) -> bool {
    matches!(key, YamlOwned::Representation(text, ScalarStyle::Plain, tag)
        if text == "<<" && tag.as_ref().is_none_or(|tag| tag.suffix == "merge"))
}

fn finite(value: YamlOwned) -> Result<YamlOwned> {
    if let YamlOwned::Representation(text, ScalarStyle::Plain, tag) = &value
        && tag.as_ref().is_none_or(|tag| tag.suffix == "float")
        && saphyr::parse_core_schema_fp(text).is_some_and(|float| !float.is_finite())
        && (&value).as_number().is_none()
    {
        let failure = Failure::new(format_args!("JSON cannot hold the number `{text}`"));
        return Err(failure.hint("in quotes, it is a string"));
    }
    Ok(value)
}
