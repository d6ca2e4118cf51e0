//! Values of any type as JSON text.

use std::io::Write;

use crate::{CopyError, JsonLike, View};

/// A value of any type and depth as compact JSON text. Numbers keep their spelling, if the document
/// does.
///
/// ```
/// assert_eq!(jp_value::to_json_string(&serde_json::json!({"a": [1, "b"]})), r#"{"a":[1,"b"]}"#);
/// ```
pub fn to_json_string<'doc>(value: impl JsonLike<'doc>) -> String {
    JsonStyle::default().to_string(value)
}

/// How a [`JsonWriter`] lays out its text. The default is compact, plain and of any depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct JsonStyle {
    is_indented: bool,
    is_coloured: bool,
    max_depth: Option<usize>,
}

impl JsonStyle {
    /// Whether each child gets a line, two spaces further in than its parent's.
    pub fn indented(self, is_indented: bool) -> Self {
        Self { is_indented, ..self }
    }

    /// Whether names and scalars are coloured for a terminal.
    pub fn coloured(self, is_coloured: bool) -> Self {
        Self { is_coloured, ..self }
    }

    /// How many levels below a value its nodes may lie.
    pub fn max_depth(self, levels: usize) -> Self {
        Self { max_depth: Some(levels), ..self }
    }

    /// A value as text in this style, whatever its depth.
    pub fn to_string<'doc>(self, value: impl JsonLike<'doc>) -> String {
        let mut text = Vec::new();
        // Only a depth limit could fail it, and the writer writes UTF-8.
        let _ = JsonWriter::new(&mut text, Self { max_depth: None, ..self }).value(value);
        String::from_utf8(text).unwrap_or_default()
    }
}

/// Appends JSON text to a buffer, without recursion.
///
/// Besides whole [values](Self::value), it writes containers piece by piece, and puts in the commas
/// and the indentation. The caller sees to it that brackets match and that members have names.
///
/// ```
/// use jp_value::{JsonStyle, JsonWriter};
///
/// let mut text = Vec::new();
/// let mut writer = JsonWriter::new(&mut text, JsonStyle::default());
/// writer.open_object();
/// writer.name("found");
/// writer.value(&serde_json::json!([1, 2]))?;
/// writer.close_object();
/// assert_eq!(text, br#"{"found":[1,2]}"#);
/// # Ok::<(), jp_value::CopyError>(())
/// ```
#[derive(Debug)]
pub struct JsonWriter<'a> {
    text: &'a mut Vec<u8>,
    style: JsonStyle,
    /// How many brackets are open.
    level: usize,
    last: Last,
}

/// What was written last, which decides what comes before the next value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Last {
    NothingOrName,
    Opener,
    Child,
}

const NAME: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const WORD: &[u8] = b"\x1b[35m";
const RESET: &[u8] = b"\x1b[0m";

impl<'a> JsonWriter<'a> {
    /// A writer that appends to `text`.
    #[inline]
    pub fn new(text: &'a mut Vec<u8>, style: JsonStyle) -> Self {
        Self { text, style, level: 0, last: Last::NothingOrName }
    }

    /// A writer for further elements of an array that another has begun, so that several threads
    /// can each write a part. Every element gets a comma first.
    #[inline]
    pub fn continuing_array(text: &'a mut Vec<u8>, style: JsonStyle) -> Self {
        Self { text, style, level: 1, last: Last::Child }
    }

    /// Writes a value, with every copy of a repeated name.
    ///
    /// # Errors
    ///
    /// If it passes the style's depth limit. A part of it has been written then.
    pub fn value<'doc, J: JsonLike<'doc>>(&mut self, value: J) -> Result<(), CopyError> {
        let mut open = smallvec::SmallVec::<[_; 4]>::from_iter(self.begin(value));
        while let Some(children) = open.last_mut() {
            let (child, closer) = match children {
                Children::<J>::Elements(rest) => (rest.next().map(|child| (None, child)), b']'),
                Children::Members(rest) => (rest.next().map(|(name, it)| (Some(name), it)), b'}'),
            };
            let Some((name, child)) = child else {
                open.pop();
                self.close(closer);
                continue;
            };
            if let Some(limit) = self.style.max_depth.filter(|&limit| open.len() > limit) {
                return Err(CopyError::DepthLimit(limit));
            }
            if let Some(name) = name {
                self.name(&name.into());
            }
            if let Some(children) = self.begin(child) {
                open.push(children);
            }
        }
        Ok(())
    }

    /// Writes a string.
    pub fn string(&mut self, text: &str) {
        self.token(STRING, |out| quote(out, text));
    }

    /// Lets `write` append a value that it has as text already.
    #[inline]
    pub fn verbatim<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        self.separate();
        write(self.text)
    }

    /// Writes the name of the member whose value comes next.
    pub fn name(&mut self, name: &str) {
        self.token(NAME, |out| quote(out, name));
        self.text.push(b':');
        self.text.extend(self.style.is_indented.then_some(b' '));
        self.last = Last::NothingOrName;
    }

    /// Writes `[`.
    #[inline]
    pub fn open_array(&mut self) {
        self.open(b'[');
    }

    /// Writes `]`.
    #[inline]
    pub fn close_array(&mut self) {
        self.close(b']');
    }

    /// Writes `{`.
    #[inline]
    pub fn open_object(&mut self) {
        self.open(b'{');
    }

    /// Writes `}`.
    #[inline]
    pub fn close_object(&mut self) {
        self.close(b'}');
    }

    /// Writes a scalar, or opens a container.
    fn begin<'doc, J: JsonLike<'doc>>(&mut self, value: J) -> Option<Children<'doc, J>> {
        match value.view() {
            View::Null => self.token(WORD, |out| out.extend_from_slice(b"null")),
            View::Bool(value) => self.token(WORD, |out| _ = write!(out, "{value}")),
            View::Number(number) => self.token(NUMBER, |out| _ = write!(out, "{number}")),
            View::String(text) => self.string(&text),
            View::Array(elements) => {
                self.open_array();
                return Some(Children::Elements(elements));
            }
            View::Object(members) => {
                self.open_object();
                return Some(Children::Members(members));
            }
        }
        None
    }

    #[inline]
    fn open(&mut self, opener: u8) {
        self.verbatim(|out| out.push(opener));
        (self.level, self.last) = (self.level + 1, Last::Opener);
    }

    #[inline]
    fn close(&mut self, closer: u8) {
        self.level = self.level.saturating_sub(1);
        if self.last != Last::Opener {
            self.new_line();
        }
        self.text.push(closer);
        self.last = Last::Child;
    }

    #[inline]
    fn separate(&mut self) {
        if self.level > 0 && self.last != Last::NothingOrName {
            if self.last == Last::Child {
                self.text.push(b',');
            }
            self.new_line();
        }
        self.last = Last::Child;
    }

    #[inline]
    fn new_line(&mut self) {
        if self.style.is_indented {
            self.indent();
        }
    }

    fn indent(&mut self) {
        self.text.push(b'\n');
        self.text.resize(self.text.len() + 2 * self.level, b' ');
    }

    #[inline]
    fn token(&mut self, colour: &[u8], write: impl FnOnce(&mut Vec<u8>)) {
        self.separate();
        if self.style.is_coloured {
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

#[inline]
fn quote(out: &mut Vec<u8>, text: &str) {
    // A name is mostly too short to be worth the calls.
    if text.len() <= 16 && text.bytes().all(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')) {
        out.extend([b'"'].into_iter().chain(text.bytes()).chain([b'"']));
    } else {
        serde_json::to_writer(out, text).expect("a Vec takes every write");
    }
}
