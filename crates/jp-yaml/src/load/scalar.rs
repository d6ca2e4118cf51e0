//! The entry of a scalar: where it ends, and what it is.

use std::ops::Range;

use granit_parser::{BlockScalarSyntax, Chomping, ScalarStyle, Span, Tag};
use jp_layout::Lines;
use jp_value::{Kind, Number};

use super::Loader;
use crate::index::{Entry, Form, Small, Style};
use crate::schema::Plain;

/// What `!!` stands for.
pub(super) const CORE_TAGS: &str = "tag:yaml.org,2002:";

impl Loader<'_> {
    #[inline]
    pub(super) fn scalar(
        &mut self,
        entry: &mut Entry,
        value: &str,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: &Span,
    ) {
        let (text, schema) = (self.document.text, self.document.schema);
        let value = if style.is_omitted() { "" } else { value };
        let (written, indent) = match style.block_syntax() {
            Some(syntax) => {
                let header = self.in_text(syntax.header_byte_range(span).unwrap_or_default());
                block_extent(&text[..self.part.end], syntax, header, self.bytes(span).end, value)
            }
            None if style.is_omitted() => (self.cursor..self.cursor, 0),
            None => (self.bytes(span), 0),
        };
        (entry.content, entry.end) = (Small::new(written.start), Small::new(written.end));
        let style = style_of(style);

        let index = &mut self.document.index;
        let mut start = written.start + usize::from(style != Style::Plain);
        let is_decoded = text.as_bytes().get(start..start + value.len()) != Some(value.as_bytes());
        if is_decoded {
            start = index.decoded.len();
            index.decoded.push_str(value);
        }
        let [start, end, indent] = [start, start + value.len(), indent].map(Small::new);
        entry.form = Form::Scalar { style, start, end, is_decoded, indent };
        entry.kind = match if is_string(style, tag) { Plain::String } else { schema.resolve(value) }
        {
            Plain::Null => Kind::Null,
            Plain::Bool(_) => Kind::Bool,
            Plain::Number(digits) => {
                let respelled = (digits != value).then(|| Number::parse(&digits)).flatten();
                index.numbers.extend(respelled.map(|number| (index.entries.len(), number.into())));
                Kind::Number
            }
            Plain::NotFinite(name) => {
                index.names.insert(index.entries.len(), name.to_owned());
                Kind::String
            }
            Plain::String => Kind::String,
        };
    }
}

fn style_of(style: ScalarStyle) -> Style {
    match style {
        ScalarStyle::Plain { .. } => Style::Plain,
        ScalarStyle::SingleQuoted { .. } => Style::SingleQuoted,
        ScalarStyle::Literal { .. } => Style::Literal,
        ScalarStyle::Folded { .. } => Style::Folded,
        _ => Style::DoubleQuoted,
    }
}

/// Whether a scalar is a string whatever it says. A tag of the application's own decides nothing.
fn is_string(style: Style, tag: Option<&Tag>) -> bool {
    match tag.map(|tag| (tag.suffix_in_namespace(CORE_TAGS), tag.parts())) {
        Some((Some(name), _)) => !matches!(&*name, "null" | "bool" | "int" | "float"),
        Some((None, ("", "!"))) => true,
        _ => style != Style::Plain,
    }
}

/// From a block scalar's header to the end of the last line that is part of its value, and the
/// column of its lines. The parser has read as far as `limit`.
fn block_extent(
    text: &str,
    syntax: &BlockScalarSyntax,
    header: Range<usize>,
    limit: usize,
    value: &str,
) -> (Range<usize>, usize) {
    let (lines, indent) = (Lines(text), syntax.content_indent as usize);
    let has_text = value.bytes().any(|byte| byte != b'\n');
    let (mut end, body) = (header.end, lines.next(header.end));
    for line in lines.within(body..limit.max(body)) {
        let content = text[line.clone()].trim_end_matches(['\n', '\r']);
        let is_kept = syntax.chomping == Chomping::Keep
            && (content.len() < line.len() || line.end == text.len());
        if has_text && content.len() > indent || is_kept {
            end = line.start + content.len();
        }
    }
    (header.start..end, if has_text { indent } else { 0 })
}
