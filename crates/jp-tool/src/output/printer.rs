//! Results as JSON text, in the style that suits where they go.

use clap::ColorChoice;
use jp_edit::Tree;
use jp_eval::PartWriter;
use jp_patch::Patch;
use jp_text::Node;
use jp_value::{JsonLike, JsonStyle, JsonWriter};

use super::Stdout;
use crate::args::StyleArgs;
use crate::failure::{Failure, Result};
use crate::places::Place;
use crate::terminal::Terminal;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) indented: bool,
    pub(crate) coloured: bool,
    max_depth: usize,
}

impl Style {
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

    /// For text that becomes part of another format.
    pub(crate) fn plain(max_depth: usize) -> Self {
        Self { indented: false, coloured: false, max_depth }
    }

    fn json(self) -> JsonStyle {
        JsonStyle::default()
            .indented(self.indented)
            .coloured(self.coloured)
            .max_depth(self.max_depth)
    }
}

pub(crate) struct Printer<'a> {
    writer: JsonWriter<'a>,
    style: Style,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(text: &'a mut Vec<u8>, style: Style) -> Self {
        Self { writer: JsonWriter::new(text, style.json()), style }
    }

    /// A printer for an element of an array whose brackets someone else writes. Begins it with a
    /// comma.
    pub(crate) fn in_array(text: &'a mut Vec<u8>, style: Style) -> Self {
        Self { writer: JsonWriter::continuing_array(text, style.json()), style }
    }

    pub(crate) fn value<'doc>(&mut self, value: impl JsonLike<'doc>) -> Result {
        self.writer.value(value).map_err(Failure::too_deep)
    }

    pub(crate) fn node<'doc>(&mut self, node: impl Printable<'doc>) -> Result {
        node.print(self)
    }

    /// Prints a value of JSON text, by copying that where the result is the same.
    fn json_node(&mut self, node: Node<'_>) -> Result {
        let Style { indented, coloured, max_depth } = self.style;
        let source = node.source().as_bytes();
        let is_copy = !coloured && !node.kind().is_container();
        if is_copy && (source[0] != b'"' || has_plain_escapes(source)) {
            self.writer.verbatim(|text| text.extend_from_slice(source));
            return Ok(());
        }
        let is_shallow = || {
            source.len() <= max_depth
                || memchr::memchr2_iter(b'[', b'{', source).nth(max_depth).is_none()
        };
        if !indented && !coloured && is_shallow() && has_plain_escapes(source) {
            self.writer.verbatim(|text| node.write_compact(text));
            return Ok(());
        }
        self.value(node)
    }

    /// Prints a string as it is, and any other value as JSON.
    pub(crate) fn bare_node<'doc>(&mut self, node: impl Printable<'doc>) -> Result {
        let Some(text) = node.as_string() else { return self.node(node) };
        self.bare(&text);
        Ok(())
    }

    pub(crate) fn patch(&mut self, patch: &Patch) -> Result {
        // The operations are not part of any document, and their values have been checked.
        let style = Style { max_depth: usize::MAX, ..self.style };
        let json = patch.to_string();
        let operations = jp_text::Document::parse(&json).map_err(|it| Failure::new(it.kind()))?;
        self.writer.verbatim(|text| Printer::new(text, style).node(operations.root()))
    }

    /// Prints an object, whose `members` each begin with [`Self::member`].
    pub(crate) fn object(&mut self, members: impl FnOnce(&mut Self) -> Result) -> Result {
        self.writer.open_object();
        members(self)?;
        self.writer.close_object();
        Ok(())
    }

    /// Prints a name, for the value that is printed next.
    pub(crate) fn member(&mut self, name: &str) -> &mut Self {
        self.writer.name(name);
        self
    }

    /// Prints `{"path": ..., "value": ...}`, with the fields of `place` between the two.
    pub(crate) fn located(
        &mut self,
        path: &str,
        place: Option<Place>,
        value: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        self.object(|printer| {
            printer.member("path").string(path);
            for (name, number) in place.into_iter().flat_map(Place::fields) {
                printer.member(name).value(&serde_json::Value::from(number))?;
            }
            value(printer.member("value"))
        })
    }

    pub(crate) fn string(&mut self, text: &str) {
        self.writer.string(text);
    }

    /// Prints text as it is, not as JSON.
    pub(crate) fn bare(&mut self, text: &str) {
        self.writer.verbatim(|out| out.extend_from_slice(text.as_bytes()));
    }
}

impl<'doc, 'text, J: Printable<'doc>> PartWriter<'doc, 'text, J> for Printer<'text> {
    type Error = Failure;

    fn json(&mut self) -> &mut JsonWriter<'text> {
        &mut self.writer
    }

    fn part(&mut self, value: J) -> Result {
        self.node(value)
    }

    #[inline]
    fn is_name(name: &J::Name, wanted: &str) -> bool {
        J::is_name(name, wanted)
    }
}

/// A node of a document that the command reads.
pub(crate) trait Printable<'doc>: JsonLike<'doc> {
    fn print(self, printer: &mut Printer<'_>) -> Result;

    fn tree(self) -> Tree<'doc>;

    fn is_name(name: &Self::Name, wanted: &str) -> bool {
        name.clone().into() == wanted
    }
}

impl<'doc> Printable<'doc> for Node<'doc> {
    #[inline]
    fn print(self, printer: &mut Printer<'_>) -> Result {
        printer.json_node(self)
    }

    fn tree(self) -> Tree<'doc> {
        Tree::Json(self)
    }

    #[inline]
    fn is_name(name: &Self::Name, wanted: &str) -> bool {
        name == wanted
    }
}

impl<'doc> Printable<'doc> for Tree<'doc> {
    fn print(self, printer: &mut Printer<'_>) -> Result {
        printer.value(self)
    }

    fn tree(self) -> Self {
        self
    }
}

/// Whether `source` has no escape that the writer would not have written.
fn has_plain_escapes(source: &[u8]) -> bool {
    memchr::memchr_iter(b'\\', source).all(|at| !matches!(source.get(at + 1), Some(b'u' | b'/')))
}
