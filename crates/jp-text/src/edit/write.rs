//! Writing a draft out, in one pass and without recursion.

use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;
use std::vec;

use jp_patch::ErrorKind;
use jp_value::{JsonLike, serde_json, to_json_string};

use super::layout::{self, Fragment, Shape, Site, Value};
use super::style::{CONTAINER_SAMPLE, DOCUMENT_SAMPLE, Style, UNKNOWN, indentation};
use super::surroundings::{Surroundings, marked};
use crate::Node;

/// The `extent` of the text around `root`, with `value` in its place.
///
/// The patch has counted the strings that it copied, but not the whitespace and comments that come
/// with them, so here the text may be repeated by no more than `copy_limit` bytes.
pub(super) fn write<'a>(
    (root, extent): (Node<'a>, Range<usize>),
    value: Value<'a>,
    copy_limit: usize,
    short_array: Option<usize>,
) -> Result<String, ErrorKind> {
    let (text, span) = (root.document.text, root.span());
    let site = Site { old: Some(root), shape: Shape::of(root).unwrap_or(Shape::OneLine) };
    let fragments = vec![Fragment::Value(value, site), Fragment::Source(span.end..extent.end)];
    let surroundings = root.document.surroundings;
    let style = surroundings
        .map_or_else(|| Style::default().refined(root, DOCUMENT_SAMPLE), Surroundings::style);
    let mut frames = vec![Frame { fragments: fragments.into_iter(), style, shift: None }];
    let mut output = Output { text: String::with_capacity(extent.len()), ..Output::default() };
    if root.document.has_comments {
        output.departed = value.departed().iter().map(|node| node.position).collect();
    }
    output.short_array = short_array;
    output.cut = surroundings.map(|surroundings| surroundings.container(root).position);
    output.text.push_str(root.document.written(&text[extent.start..span.start]));
    while let Some(frame) = frames.last_mut() {
        match frame.fragments.next() {
            Some(Fragment::Source(span)) => {
                output.copy(root.document.written(&text[span]), frame.shift.as_deref());
            }
            Some(Fragment::Text(fragment)) => output.push(fragment, frame.shift.as_deref()),
            Some(Fragment::Name(name)) => output.push_string(&name),
            Some(Fragment::Value(value, site)) => {
                let inner = frame.begin(value, site, &mut output);
                frames.extend(inner);
            }
            None => drop(frames.pop()),
        }
        if output.copied.saturating_sub(text.len()) > copy_limit {
            return Err(ErrorKind::CopiedBytesLimit(copy_limit));
        }
    }
    Ok(output.text)
}

/// A container that is partly written.
struct Frame<'a> {
    fragments: vec::IntoIter<Fragment<'a>>,
    style: Style<'a>,
    shift: Option<Rc<Shift<'a>>>,
}

/// The change of indentation for the lines of a value that is new or has moved.
struct Shift<'a> {
    from: &'a str,
    to: String,
}

impl<'a> Frame<'a> {
    /// Writes a child at once, or gives the frame that will.
    fn begin(&self, value: Value<'a>, site: Site<'a>, output: &mut Output) -> Option<Self> {
        if let Some(old) =
            site.old.filter(|old| value.origin().is_none() && value.restates(*old, |_, _| true))
        {
            output.copy(old.document.written(old.source()), self.shift.as_deref());
            return None;
        }
        let cut = output.cut;
        let mut shift_of = |origin: Node<'a>| match site.old {
            Some(old) if old.position == origin.position => self.shift.clone(),
            _ if origin.last().position == origin.position => None,
            _ => indentation(origin.last()).map(|from| output.shift(from)),
        };
        if let Some(node) = value.unchanged() {
            let shift = shift_of(node);
            output.copy(node.document.written(node.source()), shift.as_deref());
            return None;
        }
        if !value.kind().is_container() {
            output.text.push_str(&to_json_string(value));
            return None;
        }
        let cut = value.origin().filter(|origin| cut.is_some_and(|cut| origin.position <= cut));
        let (fragments, style, shift) = if let Some(origin) = cut {
            (marked(origin, value), self.style, None)
        } else if let Some(origin) = model(value) {
            let style = self.style.refined(origin, CONTAINER_SAMPLE);
            let shift = shift_of(origin);
            (layout::revised(origin, value, &style, &output.departed), style, shift)
        } else {
            let needs_lines = !output.departed.is_empty() && layout::gains_comments(value);
            let is_short = site.old.and_then(Shape::of).is_none()
                && output.short_array.is_some_and(|room| layout::is_flat_array_within(value, room));
            let shape = if is_short { Shape::OneLine } else { site.shape };
            let shape = if needs_lines { Shape::LinePerChild } else { shape };
            let shift = (shape == Shape::LinePerChild).then(|| output.shift(""));
            (layout::fresh(value, shape, &self.style), self.style, shift)
        };
        Some(Self { fragments: fragments.into_iter(), style, shift })
    }
}

/// The text that a container follows. A bare `[]` or `{ }` shows nothing about its children.
fn model(container: Value<'_>) -> Option<Node<'_>> {
    let is_bare =
        |origin: Node<'_>| origin.source().trim_matches(['[', ']', '{', '}', ' ']).is_empty();
    container.origin().filter(|origin| {
        !container.has_children() || Shape::of(*origin).is_some() || !is_bare(*origin)
    })
}

#[derive(Default)]
struct Output {
    text: String,
    /// How many bytes came from the document.
    copied: usize,
    /// The start of the last line, as of when the text was `searched` bytes long.
    line_start: usize,
    searched: usize,
    /// A new array of scalars stands on one line if it is no longer than this.
    short_array: Option<usize>,
    /// In an excerpt, the position of the container that is cut.
    cut: Option<usize>,
    /// The positions of the children that have moved, if the text has comments.
    departed: HashSet<usize>,
}

impl Output {
    fn copy(&mut self, source: &str, shift: Option<&Shift<'_>>) {
        self.copied += source.len();
        self.push(source, shift);
    }

    fn push(&mut self, fragment: &str, shift: Option<&Shift<'_>>) {
        let Some(Shift { from, to }) = shift else { return self.text.push_str(fragment) };
        let mut lines = fragment.split('\n');
        self.text.extend(lines.next());
        let mut lines = lines.peekable();
        while let Some(line) = lines.next() {
            let is_empty = matches!(line, "" | "\r") && lines.peek().is_some();
            match line.strip_prefix(from) {
                Some(rest) if !is_empty => self.text.extend(["\n", to, rest]),
                _ => self.text.extend(["\n", line]),
            }
        }
    }

    fn push_string(&mut self, value: &str) {
        self.text.push_str(&serde_json::to_string(value).expect("any string can be written"));
    }

    /// The shift from an indentation to that of the line being written.
    fn shift<'a>(&mut self, from: &'a str) -> Rc<Shift<'a>> {
        if let Some(line_end) = self.text[self.searched..].rfind('\n') {
            self.line_start = self.searched + line_end + 1;
        }
        self.searched = self.text.len();
        let line = &self.text[self.line_start..];
        let to = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let to = if self.line_start == 0 && self.cut.is_some() { UNKNOWN } else { to };
        Rc::new(Shift { from, to: to.to_owned() })
    }
}
