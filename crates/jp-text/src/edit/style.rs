//! How a text lays out its containers, so that new ones can look the same.

use crate::{JsonLike, Node};

/// How many tokens are examined for the style of the document, and for that of one container.
pub(crate) const DOCUMENT_SAMPLE: usize = 256;
pub(crate) const CONTAINER_SAMPLE: usize = 12;

/// Stands for layout that cannot be known from an excerpt.
pub(crate) const UNKNOWN: &str = "\0";

/// Each part is the first example that was seen of it, if any.
#[derive(Clone, Copy, Default)]
pub(crate) struct Style<'doc> {
    colon: Option<&'doc str>,
    after_comma: Option<&'doc str>,
    /// Inside the braces of an object on one line.
    padding: Option<&'doc str>,
    /// One level of indentation.
    level: Option<&'doc str>,
    line_end: Option<&'doc str>,
}

impl<'doc> Style<'doc> {
    /// The style of the first few `tokens` of a value, and this one where they show none.
    pub(super) fn refined(self, value: Node<'doc>, tokens: usize) -> Self {
        let mut seen = Self::default();
        for position in (value.position..value.last().position).take(tokens) {
            seen.observe(value.at(position), value.at(position + 1));
        }
        seen.or(self)
    }

    /// The parts that one line needs, from the first few tokens of as few of these values as show them.
    pub(super) fn on_one_line(samples: impl Iterator<Item = (Node<'doc>, usize)>) -> Self {
        let mut seen = Self::default();
        for (value, tokens) in samples {
            for position in (value.position..value.last().position).take(tokens) {
                seen.observe(value.at(position), value.at(position + 1));
                if seen.colon.and(seen.after_comma).and(seen.padding).is_some() {
                    return seen;
                }
            }
        }
        seen
    }

    /// The style of a container that is cut. Its indentation is not among the parts, since that is
    /// measured from a closing bracket that is yet to come.
    pub(crate) fn from_parts(
        [colon, after_comma, padding, line_end]: [Option<&'doc str>; 4],
    ) -> Self {
        Self { colon, after_comma, padding, level: Some(UNKNOWN), line_end }
    }

    #[cfg(feature = "query")]
    pub(crate) fn into_parts(self) -> [Option<&'doc str>; 4] {
        [self.colon, self.after_comma, self.padding, self.line_end]
    }

    pub(crate) fn or(self, outer: Self) -> Self {
        Self {
            colon: self.colon.or(outer.colon),
            after_comma: self.after_comma.or(outer.after_comma),
            padding: self.padding.or(outer.padding),
            level: self.level.or(outer.level),
            line_end: self.line_end.or(outer.line_end),
        }
    }

    fn observe(&mut self, first: Node<'doc>, second: Node<'doc>) {
        let gap = &first.document.text[first.span_of_token().end..second.start()];
        self.observe_gap(first.first_byte(), gap, second.first_byte());
        if self.level.is_none() && first.has_children() && gap.contains('\n') {
            let lines = indentation(second).zip(indentation(first.last()));
            self.level = lines.and_then(|(inner, outer)| inner.strip_prefix(outer));
        }
    }

    /// Takes note of the `gap` between two tokens, of which it is given the first bytes.
    pub(crate) fn observe_gap(&mut self, first: u8, gap: &'doc str, second: u8) {
        // Most gaps have a byte or two, and are not worth a search.
        let has = |byte| gap.bytes().any(|it| it == byte);
        if has(b'\n') {
            self.line_end.get_or_insert(if gap.contains("\r\n") { "\r\n" } else { "\n" });
        } else if matches!(second, b']' | b'}') || has(b'/') || has(b'\r') {
            // A comment or a trailing comma is no example to follow.
        } else if has(b':') {
            self.colon.get_or_insert(gap);
        } else if let Some(comma) = gap.bytes().position(|byte| byte == b',') {
            self.after_comma.get_or_insert(&gap[comma + 1..]);
        } else if first == b'{' {
            self.padding.get_or_insert(gap);
        }
    }

    pub(super) fn colon(&self) -> &'doc str {
        self.colon.unwrap_or(if self.is_spaced() { ": " } else { ":" })
    }

    pub(super) fn after_comma(&self) -> &'doc str {
        self.after_comma.unwrap_or(if self.is_spaced() { " " } else { "" })
    }

    pub(super) fn padding(&self) -> &'doc str {
        self.padding.unwrap_or_default()
    }

    pub(super) fn level(&self) -> &'doc str {
        self.level.unwrap_or("  ")
    }

    pub(super) fn line_end(&self) -> &'doc str {
        self.line_end.unwrap_or("\n")
    }

    fn is_spaced(&self) -> bool {
        self.colon.or(self.after_comma).map_or(self.line_end.is_some(), |gap| gap.ends_with(' '))
    }
}

/// The indentation of a token, if it begins its line.
pub(super) fn indentation(token: Node<'_>) -> Option<&str> {
    let before = &token.document.text[..token.start()];
    let line = before.trim_end_matches([' ', '\t']);
    line.ends_with('\n').then(|| &before[line.len()..])
}
