//! How a text lays out its containers, so that new ones can look the same.

use crate::{Node, token};

/// Each part is the first example that was seen of it, if any.
#[derive(Clone, Copy, Default)]
pub(super) struct Style<'doc> {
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
        Self {
            colon: seen.colon.or(self.colon),
            after_comma: seen.after_comma.or(self.after_comma),
            padding: seen.padding.or(self.padding),
            level: seen.level.or(self.level),
            line_end: seen.line_end.or(self.line_end),
        }
    }

    fn observe(&mut self, first: Node<'doc>, second: Node<'doc>) {
        let closes = matches!(second.first_byte(), b']' | b'}');
        let gap = &first.document.text[token::end(first.bytes(), first.start())..second.start()];
        if gap.contains('\n') {
            self.line_end.get_or_insert(if gap.contains("\r\n") { "\r\n" } else { "\n" });
            if matches!(first.first_byte(), b'[' | b'{') && !closes {
                let level = || indentation(second)?.strip_prefix(indentation(first.last())?);
                self.level = self.level.or_else(level);
            }
        } else if closes || gap.contains(['/', '\r']) {
            // A comment or a trailing comma is no example to follow.
        } else if gap.contains(':') {
            self.colon.get_or_insert(gap);
        } else if let Some((_, after)) = gap.split_once(',') {
            self.after_comma.get_or_insert(after);
        } else if first.first_byte() == b'{' {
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
