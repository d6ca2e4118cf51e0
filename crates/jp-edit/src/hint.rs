//! What is likely wrong with a text that does not parse: which bracket or quote is open.
//!
//! A parser notices such a fault only later, where it can go on no further. The text before that
//! place is valid as far as it goes, so a rough scan of it is enough.

#[cfg(feature = "yaml")]
mod indentation;

use jp_layout::Position;

use crate::ErrorKind;

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Json,
    #[cfg(feature = "toml")]
    Toml,
    #[cfg(feature = "yaml")]
    Yaml,
}

/// The likely cause of a fault of this kind at `at`.
pub(crate) fn for_fault(kind: &ErrorKind, text: &[u8], at: usize) -> Option<String> {
    let syntax = match kind {
        ErrorKind::Json(_) => Syntax::Json,
        #[cfg(feature = "toml")]
        ErrorKind::Toml(_) => Syntax::Toml,
        #[cfg(feature = "yaml")]
        ErrorKind::Yaml(jp_yaml::ErrorKind::Syntax(_)) => Syntax::Yaml,
        _ => return None,
    };
    let at = at.min(text.len());
    let mut scan = Scan { text, syntax, at: 0, brackets: Vec::new(), skipped: None, quoted: None };
    while scan.at < at {
        scan.step();
    }
    let place = |opener: usize| {
        let position = Position::after(&text[..opener]);
        format!("line {}, column {}", position.line(), position.column())
    };
    if let Some(quote) = scan.open_quote(at) {
        return Some(format!("the quote at {} is not closed on its line", place(quote)));
    }
    if let Some(bracket) = scan.open_bracket(at) {
        return Some(format!(
            "the `{}` at {} is not closed",
            char::from(text[bracket]),
            place(bracket)
        ));
    }
    #[cfg(feature = "yaml")]
    if syntax == Syntax::Yaml && scan.brackets.is_empty() {
        return indentation::hint(text, at);
    }
    None
}

struct Scan<'t> {
    text: &'t [u8],
    syntax: Syntax,
    at: usize,
    /// Where those are that are open.
    brackets: Vec<usize>,
    /// The first whose closer stands further out than its line, and so was meant for another.
    skipped: Option<usize>,
    /// The last string in quotes, and whether it was closed.
    quoted: Option<(std::ops::Range<usize>, bool)>,
}

impl Scan<'_> {
    fn step(&mut self) {
        let (at, is_json) = (self.at, self.syntax == Syntax::Json);
        self.at = match self.text[at..] {
            [b'/', b'/', ..] if is_json => line_end(self.text, at),
            [b'/', b'*', ..] if is_json => {
                self.find(at + 2, b"*/").map_or(self.text.len(), |it| it + 2)
            }
            [b'#', ..] if !is_json => line_end(self.text, at),
            [b'"', ..] => self.string(),
            [b'\'', ..] if !is_json => self.string(),
            [b'[' | b'{', ..] => {
                self.brackets.push(at);
                at + 1
            }
            [b']' | b'}', ..] => {
                let is_too_far_out = |opener: &usize| {
                    starts_line(self.text, at) && indent(self.text, at) < indent(self.text, *opener)
                };
                let closed = self.brackets.pop();
                self.skipped = self.skipped.or_else(|| closed.filter(is_too_far_out));
                at + 1
            }
            #[cfg(feature = "yaml")]
            _ if self.syntax == Syntax::Yaml => {
                indentation::token_end(self.text, at, !self.brackets.is_empty())
            }
            _ => at + 1,
        };
    }

    /// Passes a string. Only in YAML, or in three quotes, can it go on past its line.
    fn string(&mut self) -> usize {
        let (start, quote) = (self.at, self.text[self.at]);
        let (quotes, has_lines) = match self.syntax {
            #[cfg(feature = "toml")]
            Syntax::Toml if self.text[start..].starts_with(&[quote; 3]) => (3, true),
            #[cfg(feature = "yaml")]
            Syntax::Yaml => (1, true),
            _ => (1, false),
        };
        let (mut at, closer) = (start + quotes, &self.text[start..start + quotes]);
        while self.text.get(at).is_some_and(|&byte| has_lines || !b"\r\n".contains(&byte)) {
            if self.text[at..].starts_with(closer) {
                self.quoted = Some((start..at + quotes, true));
                return at + quotes;
            }
            at += if quote == b'"' && self.text[at] == b'\\' { 2 } else { 1 };
        }
        self.quoted = Some((start..at, false));
        at
    }

    fn open_quote(&self, fault: usize) -> Option<usize> {
        let (span, is_closed) = self.quoted.clone()?;
        // A quote on a later line, which was meant to open a string, has closed this one.
        let has_run_on = line_end(self.text, span.start) < span.end.min(fault) && span.end >= fault;
        (!is_closed && fault >= line_end(self.text, span.start) || has_run_on).then_some(span.start)
    }

    fn open_bracket(&self, fault: usize) -> Option<usize> {
        let opener = *self.brackets.last()?;
        let is_meant_outside = match (self.text[opener], self.text[fault..].trim_ascii_start()) {
            (_, []) => return self.skipped.or(Some(opener)),
            (b'[', [b'}', ..]) | (b'{', [b']', ..]) => true,
            (b'[', [b':', ..]) if self.syntax == Syntax::Json => true,
            _ if self.syntax == Syntax::Json => false,
            // The line of the fault is no further in than that of the bracket.
            _ => {
                line_end(self.text, opener) <= fault
                    && indent(self.text, fault) <= indent(self.text, opener)
            }
        };
        is_meant_outside.then_some(opener)
    }

    fn find(&self, from: usize, what: &[u8]) -> Option<usize> {
        Some(from + self.text[from..].windows(what.len()).position(|it| it == what)?)
    }
}

fn line_start(text: &[u8], at: usize) -> usize {
    text[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)
}

fn line_end(text: &[u8], at: usize) -> usize {
    text[at..].iter().position(|byte| b"\r\n".contains(byte)).map_or(text.len(), |end| at + end)
}

fn starts_line(text: &[u8], at: usize) -> bool {
    text[..at].iter().rfind(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n')
}

/// That of the line which `at` is on.
fn indent(text: &[u8], at: usize) -> usize {
    text[line_start(text, at)..].iter().take_while(|byte| b" \t".contains(byte)).count()
}
