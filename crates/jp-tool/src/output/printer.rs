//! Values as JSON text: compact or indented, plain or coloured.

use std::io::Write;

use clap::ColorChoice;
use jp_patch::Patch;
use jp_text::Node;
use jp_value::{JsonLike, View};

use super::Stdout;
use super::terminal::Terminal;
use crate::args::StyleArgs;
use crate::failure::{Failure, Result};
use crate::formats::json;

const NAME: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const WORD: &[u8] = b"\x1b[35m";
const RESET: &[u8] = b"\x1b[0m";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) indented: bool,
    pub(crate) coloured: bool,
    max_depth: usize,
}

impl Style {
    /// For text that is to be parsed again.
    pub(crate) const PLAIN: Self = Self { indented: false, coloured: false, max_depth: usize::MAX };

    /// What the user asked for, or else what suits standard output.
    pub(crate) fn new(args: StyleArgs, max_depth: usize) -> Self {
        let is_terminal = Stdout::is_terminal();
        let has_escapes = Terminal::Output.enable_escapes();
        let coloured = match args.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                has_escapes && !anstyle_query::no_color() && anstyle_query::term_supports_color()
            }
        };
        Self { indented: args.pretty || is_terminal && !args.compact, coloured, max_depth }
    }
}

pub(crate) struct Printer<'a> {
    text: &'a mut Vec<u8>,
    style: Style,
    /// How many brackets are open.
    level: usize,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(text: &'a mut Vec<u8>, style: Style) -> Self {
        Self { text, style, level: 0 }
    }

    /// A printer for an element of an array whose brackets someone else writes. Begins it with a
    /// comma.
    pub(crate) fn in_array(text: &'a mut Vec<u8>, style: Style) -> Self {
        let mut printer = Self { text, style, level: 1 };
        printer.next_child(false);
        printer
    }

    /// Prints a value without recursion.
    pub(crate) fn value<'doc, J: JsonLike<'doc>>(&mut self, value: J) -> Result {
        let mut open = Vec::from_iter(self.begin(value));
        let mut is_first = true;
        while let Some(children) = open.last_mut() {
            let (child, bracket) = match children {
                Children::<J>::Elements(rest) => (rest.next().map(|child| (None, child)), b']'),
                Children::Members(rest) => (rest.next().map(|(name, it)| (Some(name), it)), b'}'),
            };
            let Some((name, child)) = child else {
                open.pop();
                self.close(bracket, is_first);
                is_first = false;
                continue;
            };
            if open.len() > self.style.max_depth {
                return Err(too_deep(self.style.max_depth));
            }
            self.next_child(is_first);
            if let Some(name) = name {
                self.name(&name.into());
            }
            let children = self.begin(child);
            is_first = children.is_some();
            open.extend(children);
        }
        Ok(())
    }

    /// Prints a value of JSON text, by copying that where the result is the same.
    pub(crate) fn node(&mut self, node: Node<'_>) -> Result {
        let Style { indented, coloured, max_depth } = self.style;
        let source = node.source().as_bytes();
        let is_shallow = || {
            source.len() <= max_depth
                || memchr::memchr2_iter(b'[', b'{', source).nth(max_depth).is_none()
        };
        if !indented && !coloured && is_shallow() && has_plain_escapes(source) {
            node.write_compact(self.text);
            return Ok(());
        }
        self.value(node)
    }

    /// Prints a string as it is, and any other value as JSON.
    pub(crate) fn bare_node(&mut self, node: Node<'_>) -> Result {
        let Some(text) = node.as_string() else { return self.node(node) };
        self.bare(&text);
        Ok(())
    }

    pub(crate) fn patch(&mut self, patch: &Patch) -> Result {
        // The operations are not part of any document, and their values have been checked.
        self.style.max_depth = usize::MAX;
        json::with_text(&patch.to_string(), |operations| self.node(operations.root()))
    }

    /// Prints `{"path": ..., "value": ...}`.
    pub(crate) fn located(
        &mut self,
        path: &str,
        value: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        self.open(b'{');
        self.next_child(true);
        self.name("path");
        self.string(path);
        self.next_child(false);
        self.name("value");
        value(self)?;
        self.close(b'}', false);
        Ok(())
    }

    pub(crate) fn string(&mut self, text: &str) {
        self.painted(STRING, |out| quote(out, text));
    }

    /// Prints text as it is, not as JSON.
    pub(crate) fn bare(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    /// Prints a scalar, or opens a container.
    fn begin<'doc, J: JsonLike<'doc>>(&mut self, value: J) -> Option<Children<'doc, J>> {
        let display = |value: &dyn std::fmt::Display, out: &mut Vec<u8>| {
            write!(out, "{value}").expect("a Vec takes every write");
        };
        match value.view() {
            View::Null => self.painted(WORD, |out| out.extend_from_slice(b"null")),
            View::Bool(value) => self.painted(WORD, |out| display(&value, out)),
            View::Number(number) => self.painted(NUMBER, |out| display(&number, out)),
            View::String(text) => self.string(&text),
            View::Array(elements) => {
                self.open(b'[');
                return Some(Children::Elements(elements));
            }
            View::Object(members) => {
                self.open(b'{');
                return Some(Children::Members(members));
            }
        }
        None
    }

    fn open(&mut self, bracket: u8) {
        self.text.push(bracket);
        self.level += 1;
    }

    fn close(&mut self, bracket: u8, is_empty: bool) {
        self.level -= 1;
        if !is_empty {
            self.new_line();
        }
        self.text.push(bracket);
    }

    fn next_child(&mut self, is_first: bool) {
        if !is_first {
            self.text.push(b',');
        }
        self.new_line();
    }

    fn new_line(&mut self) {
        if self.style.indented {
            self.text.push(b'\n');
            self.text.resize(self.text.len() + 2 * self.level, b' ');
        }
    }

    fn name(&mut self, name: &str) {
        self.painted(NAME, |out| quote(out, name));
        self.text.push(b':');
        if self.style.indented {
            self.text.push(b' ');
        }
    }

    fn painted(&mut self, colour: &[u8], write: impl FnOnce(&mut Vec<u8>)) {
        if self.style.coloured {
            self.text.extend_from_slice(colour);
            write(self.text);
            self.text.extend_from_slice(RESET);
        } else {
            write(self.text);
        }
    }
}

enum Children<'doc, J: JsonLike<'doc>> {
    Elements(J::Elements),
    Members(J::Members),
}

fn quote(out: &mut Vec<u8>, text: &str) {
    serde_json::to_writer(out, text).expect("a Vec takes every write");
}

fn too_deep(limit: usize) -> Failure {
    Failure::too_deep(format_args!("the value is nested deeper than the depth limit of {limit}"))
}

/// Whether `source` has no escape that [`quote`] would not have written.
fn has_plain_escapes(source: &[u8]) -> bool {
    memchr::memchr_iter(b'\\', source).all(|at| !matches!(source.get(at + 1), Some(b'u' | b'/')))
}

/// A value as compact JSON text.
pub(crate) fn to_json<'doc>(value: impl JsonLike<'doc>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    Printer::new(&mut text, Style::PLAIN).value(value)?;
    Ok(text)
}
