//! What to say of text that is not JSON.

use std::ops::Range;

use jp_layout::Position;
use jp_text::ErrorKind;

use super::Feeder;
use crate::failure::Failure;
use crate::formats::{Format, misread};

/// Shows an error at `at` in `text`, with its likely cause.
pub(crate) fn explain(kind: &ErrorKind, text: &[u8], at: usize) -> Failure {
    let shown = || Failure::new(kind).unparsed().showing(text, at..at);
    match kind {
        // Nothing is wrong with the text at this place.
        ErrorKind::SizeLimit(_) => Failure::new(kind),
        ErrorKind::Comment | ErrorKind::TrailingComma => {
            shown().hint("only --from json and jsonl refuse that")
        }
        _ if is_not_a_number(&text[at..]) => shown().hint("JSON has no NaN and no Infinity"),
        // A no-break space before this place is in a string, and harmless.
        ErrorKind::Unexpected { found: '`' | '\u{a0}', .. } => {
            misread(Failure::new(kind), text, at)
        }
        _ => shown(),
    }
}

pub(super) fn cut_off(text: &[u8], number: Range<usize>) -> Failure {
    let failure =
        Failure::new("this number may be cut off, since no line end follows it in its record");
    failure.unparsed().showing(text, number).hint("--skip-errors passes over such records")
}

fn is_not_a_number(text: &[u8]) -> bool {
    text.starts_with(b"NaN") || text.starts_with(b"Infinity")
}

impl Feeder {
    /// Describes an error at `at` in `text`. `reach` goes from the start of the document to there.
    pub(super) fn fault(
        &self,
        kind: &ErrorKind,
        (text, at): (&[u8], usize),
        reach: Range<Position>,
    ) -> Failure {
        let failure = match kind {
            ErrorKind::NotUtf8 => self.options.encoding.mismatch().showing(text, at..at),
            _ => explain(kind, text, at),
        };
        let failure = failure.at(reach.end);
        let is_first = self.tally.documents == 0;
        // A line that was cut short shows only when a later one does not fit.
        let is_stream = !is_first || text[at.saturating_sub(1)..].starts_with(b"\n{");
        let is_word = |byte: &&u8| byte.is_ascii_alphabetic() || b"[-".contains(byte);
        let begun = text[..at].iter().rev().take_while(is_word).count();
        let is_barely_begun = reach.start + Position::after(&text[at - begun..at]) == reach.end;
        let may_repair = !self.options.lenient;
        match kind {
            ErrorKind::NotUtf8 if may_repair => {
                failure.hint("--lenient reads a stray byte as U+FFFD")
            }
            ErrorKind::NotUtf8 | ErrorKind::SizeLimit(_) => failure,
            ErrorKind::LoneSurrogate if may_repair => failure.hint("--lenient reads it as U+FFFD"),
            _ if is_not_a_number(&text[at..]) && may_repair => {
                failure.hint("--lenient reads them as strings")
            }
            _ if is_stream && reach.start.line() < reach.end.line() => failure
                .note(format_args!("in the document that starts on line {}", reach.start.line())),
            ErrorKind::Unexpected { .. } | ErrorKind::InvalidNumber
                if is_first
                    && is_barely_begun
                    && !text[at..].starts_with(b"<")
                    && !failure.has_notes()
                    && self.options.format == Format::AnyJson =>
            {
                failure.hint("if this is YAML or TOML, say so with --from")
            }
            // Only a text that is here from its start tells which bracket is open.
            _ if !failure.has_notes() && Position::after(&text[..at]) == reach.end => {
                let cause = jp_edit::ErrorKind::Json(kind.clone()).hint_at(text, at);
                cause.into_iter().fold(failure, Failure::hint)
            }
            _ => failure,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::args::InputArgs;
    use crate::formats::json::Options;
    use crate::input::Handling;
    use crate::input::limit::Limit;
    use crate::job::Idle;

    #[test]
    fn a_document_past_the_size_limit_gets_no_hint_about_its_syntax() {
        let options = Options::new(Format::AnyJson, InputArgs::default(), Handling::Whole).unwrap();
        let feeder = Feeder::new(options, Arc::new(Idle), Limit::default());
        let start = Position::default();
        let failure = feeder.fault(&ErrorKind::SizeLimit(4), (b"[1, 2, 3]", 0), start..start);
        assert_eq!(
            failure.to_string(),
            "jp: the document is larger than the size limit of 4 bytes\n"
        );
    }
}
