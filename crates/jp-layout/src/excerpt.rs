//! Showing a fault in a text to someone at a terminal.

use std::borrow::Cow;
use std::fmt::{self, Write as _};

use unicode_width::UnicodeWidthStr;

use crate::Span;

/// How many bytes of a long line are shown on each side of the fault.
const REACH: usize = 50;

/// The line of `text` on which `span` starts, unless it is blank, and a line of carets under the
/// span. Each begins with a line end and `margin`. `visible` gives what to show of a stretch.
pub fn excerpt(text: &[u8], span: Span, margin: &str, visible: fn(&str) -> Cow<'_, str>) -> String {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let starts_character = |at: &usize| text.get(*at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let at = span.start.min(text.len());
    let first = (at.saturating_sub(REACH)..at).find(starts_character).unwrap_or(at);
    let last = (at..=text.len().min(at + REACH)).rfind(starts_character).unwrap_or(at);
    let before = text[first..at].rsplit(is_line_end).next().unwrap_or_default();
    let after = text[at..last].split(is_line_end).next().unwrap_or_default();
    let (marked, rest) = after.split_at(span.len().min(after.len()));

    let show =
        |bytes| Harmless(&visible(&String::from_utf8_lossy(bytes)).replace('\t', " ")).to_string();
    let cut = |is_cut: bool| if is_cut { "..." } else { "" };
    let opening = cut(first > 0 && before.len() == at - first);
    let closing = cut(at + after.len() == last && text.get(last).is_some_and(|b| !is_line_end(b)));
    let before = format!("{opening}{}", show(before).trim_start());
    let marked = show(marked);
    let line = format!("{before}{marked}{}{closing}", show(rest));
    let (indent, carets) = (before.width(), marked.width().max(1));
    match line.trim() {
        "" => String::new(),
        _ => format!("\n{margin}{line}\n{margin}{:indent$}{:^<carets$}", "", ""),
    }
}

/// Text from anywhere, with the characters that a terminal would obey spelled out.
#[derive(Debug)]
pub struct Harmless<'a>(pub &'a str);

impl fmt::Display for Harmless<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders {
                write!(f, "\\u{:04x}", u32::from(character))
            } else {
                f.write_char(character)
            }
        })
    }
}
