//! How a node is written: its style and its properties.

use std::borrow::Cow;

use jp_layout::{Comments, Lines, Span, Trivia};
use jp_value::{JsonLike, Kind, Notation, Spelling};

use crate::Node;
use crate::index::{Enclosure, Form, Style};

impl<'doc> Node<'doc> {
    pub(crate) fn lines(self) -> Lines<'doc> {
        Lines(self.document.text)
    }

    pub(crate) fn trivia(self) -> Trivia<'doc> {
        Trivia::new(self.document.text.as_bytes(), Comments::Hash)
    }

    pub(crate) fn is_alias(self) -> bool {
        matches!(self.entry().form, Form::Alias(_))
    }

    pub(crate) fn style(self) -> Option<Style> {
        if let Form::Scalar { style, .. } = self.entry().form { Some(style) } else { None }
    }

    pub(crate) fn enclosure(self) -> Option<Enclosure> {
        if let Form::Collection { enclosure, .. } = self.entry().form {
            Some(enclosure)
        } else {
            None
        }
    }

    pub(crate) fn is_block_collection(self) -> bool {
        self.enclosure() == Some(Enclosure::Indentation)
    }

    pub(crate) fn is_block_scalar(self) -> bool {
        self.style().is_some_and(Style::is_block)
    }

    /// Where the node starts, with the indicator that leads to it.
    pub(crate) fn lead(self) -> usize {
        self.entry().lead.get()
    }

    pub(crate) fn has_indicator(self) -> bool {
        self.lead() < self.span().start
    }

    /// Just past its `-`, `?`, `:` or `---`.
    pub(crate) fn after_indicator(self) -> usize {
        let length = if self.position == 0 { "---".len() } else { 1 };
        self.lead() + if self.has_indicator() { length } else { 0 }
    }

    /// The node without its anchor and tag.
    pub(crate) fn content(self) -> Span {
        self.entry().content.get()..self.entry().end.get()
    }

    /// The column of its content.
    pub(crate) fn column(self) -> usize {
        self.content().start - self.lines().start(self.content().start)
    }

    /// Its anchor and its tag, with their `&` and `!`.
    pub(crate) fn properties(self) -> impl Iterator<Item = &'doc str> {
        let (mut at, end) = (self.span().start, self.content().start);
        std::iter::from_fn(move || {
            let property = self.document.text.get(at..end)?.split_ascii_whitespace().next()?;
            at = self.trivia().end(at + property.len());
            Some(property)
        })
    }

    /// The name of its own anchor.
    pub(crate) fn anchor(self) -> Option<&'doc str> {
        self.properties().find_map(|property| property.strip_prefix('&'))
    }

    /// The column of a block scalar's lines, if it has any and they are indented.
    pub(crate) fn block_indent(self) -> Option<usize> {
        let Form::Scalar { indent, .. } = self.entry().form else { return None };
        Some(indent.get()).filter(|&indent| indent > 0)
    }

    /// The column of the last line of a plain or quoted scalar, if it has several.
    pub(crate) fn wrap_column(self) -> Option<usize> {
        let is_flow_scalar = self.style().is_some_and(|style| !style.is_block());
        let text = is_flow_scalar.then(|| &self.document.text[self.content()])?;
        let (_, last) = text.rsplit_once(['\n', '\r'])?;
        Some(last.len() - last.trim_start_matches(' ').len())
    }

    /// The `|` or `>` of a block scalar, with its indicators.
    pub(crate) fn header(self) -> &'doc str {
        let content = &self.document.text[self.content()];
        content.split_ascii_whitespace().next().unwrap_or(content)
    }

    pub(crate) fn spelled(self) -> Spelling<'doc> {
        let mut spelling = Spelling::new(Notation::Yaml, self.resolved().unindented());
        spelling.tag = self.tag().unwrap_or_default().into();
        spelling.beside = self.beside().unwrap_or_default().into();
        let key = self.key();
        if self.position > 0 {
            spelling.above = self.lines().unindented(key.unwrap_or(self).comments_above()).into();
        }
        spelling.name = key.map(|key| key.as_name().into());
        let is_simple = |key: &Self| {
            key.style().is_some_and(|style| !style.is_block())
                && key.span() == key.content()
                && !key.source().contains(['\n', '\r'])
        };
        spelling.key = key.filter(is_simple).map_or("", Self::source).into();
        spelling
    }

    /// Its key, if that is a scalar or an alias.
    pub(crate) fn key(self) -> Option<Self> {
        let before = self.at(self.position.checked_sub(1)?);
        let is_value = self.has_indicator() && self.document.text[self.lead()..].starts_with(':');
        (is_value && before.trivia().end(before.span().end) == self.lead()).then_some(before)
    }

    /// The [`Spelling::text`]. A block scalar loses the digit that says how far it is indented.
    fn unindented(self) -> Cow<'doc, str> {
        let (lines, content) = (self.lines(), self.content());
        let indent = match self.entry().form {
            Form::Scalar { indent, .. } => indent.get(),
            _ if self.is_block_collection() => return "".into(),
            _ => return if self.kind() == Kind::Array { "[" } else { "{" }.into(),
        };
        let is_block = self.is_block_scalar();
        let first = content.start..Lines(&lines.0[..content.end]).end(content.start);
        if !is_block && first == content {
            return lines.0[content].into();
        }
        let mut text = if is_block {
            self.header().replace(|character: char| character.is_ascii_digit(), "")
        } else {
            lines.0[first.clone()].to_owned()
        };
        let mut at = first.end;
        while at < content.end {
            let start = lines.next(at);
            at = lines.end(start).min(content.end);
            let line = &lines.0[start..at];
            let is_blank = indent == 0 && self.as_name().bytes().all(|byte| byte == b'\n');
            text.push('\n');
            text.push_str(if is_block && !is_blank {
                line.get(indent..).unwrap_or_default()
            } else {
                line.trim_start_matches([' ', '\t'])
            });
        }
        text.into()
    }
}
