//! The parser's events, for a few statements at a time, since they take far more room than the text.

use toml_parser::lexer::{Lexer, Token, TokenKind};
use toml_parser::parser::{Event, EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{Expected, ParseError, Source};

use super::{Fault, MAX_DEPTH};

/// A batch ends with the first statement that takes it past this many tokens.
const BATCH: usize = 1024;

pub(super) struct Batches<'t> {
    source: Source<'t>,
    lexer: Lexer<'t>,
}

impl<'t> Batches<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        let source = Source::new(text);
        Self { source, lexer: source.lex() }
    }

    fn tokens(&mut self) -> Vec<Token> {
        let (mut tokens, mut open) = (Vec::new(), 0_usize);
        for token in self.lexer.by_ref() {
            tokens.push(token);
            match token.kind() {
                TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => open += 1,
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                    open = open.saturating_sub(1);
                }
                TokenKind::Newline if open == 0 && tokens.len() > BATCH => break,
                _ => {}
            }
        }
        tokens
    }
}

impl Iterator for Batches<'_> {
    /// Keys, values and brackets, and the `=` between them, in a valid order.
    type Item = Result<Vec<Event>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let tokens = Some(self.tokens()).filter(|tokens| !tokens.is_empty())?;
        let (mut events, mut error) = (Vec::new(), None);
        let mut keep = |event: Event| {
            use EventKind::{Comment, KeySep, Newline, ValueSep, Whitespace};
            if !matches!(event.kind(), Whitespace | Comment | Newline | KeySep | ValueSep) {
                events.push(event);
            }
        };
        let mut validated = ValidateWhitespace::new(&mut keep, self.source);
        parse_document(
            &tokens,
            &mut RecursionGuard::new(&mut validated, MAX_DEPTH.into()),
            &mut error,
        );
        Some(checked(error).map(|()| events))
    }
}

/// Puts what the parser has reported, if anything, into words.
pub(super) fn checked(error: Option<ParseError>) -> Result<(), Fault> {
    let Some(error) = error else { return Ok(()) };
    let name = |expected: &Expected| match expected {
        Expected::Literal("\n") => "newline".to_owned(),
        Expected::Literal(text) if text.contains(char::is_control) => {
            format!("`{}`", text.escape_debug())
        }
        Expected::Literal(text) => format!("`{text}`"),
        Expected::Description(words) => (*words).to_owned(),
        _ => "something else".to_owned(),
    };
    let expected = match error.expected() {
        None => String::new(),
        Some([]) => ", expected nothing".to_owned(),
        Some(all) => format!(", expected {}", all.iter().map(name).collect::<Vec<_>>().join(", ")),
    };
    let at = error.unexpected().map_or(0, |span| span.start());
    Err(Fault::new(format!("{}{expected}", error.description()), at))
}
