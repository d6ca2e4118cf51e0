//! The parser's events, a few at a time, since they and its tokens take far more room than the text.
//!
//! The parser takes only whole statements. So a batch that ends at a comma gets the brackets that
//! close it, and the next starts with some that are as deep. `a = [{b = 1, c = 2}]` may be read as
//! `a = [{b = 1,}]` and `k=[{k=0, c = 2}]`, less the events of what was made up.

use std::vec;

use toml_parser::lexer::{Lexer, Token, TokenKind};
use toml_parser::parser::{Event, EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{Expected, ParseError, Source};

use super::{Fault, MAX_DEPTH};

/// A batch ends at the first comma or end of a statement after this many tokens.
const BATCH: usize = 1024;

/// Keys, values and brackets, and the `=` between them, in a valid order.
pub(super) struct Events<'t> {
    source: Source<'t>,
    lexer: Lexer<'t>,
    batch: vec::IntoIter<Event>,
    /// The brackets that are open after the batch, and the comma that it ends in.
    open: Vec<TokenKind>,
    comma: Option<Token>,
}

impl<'t> Events<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        let (source, batch) = (Source::new(text), vec::IntoIter::default());
        Self { source, lexer: source.lex(), batch, open: Vec::new(), comma: None }
    }

    #[inline]
    pub(super) fn read(&mut self) -> Result<Option<Event>, Fault> {
        while self.batch.len() == 0 && self.refill()? {}
        Ok(self.batch.next())
    }

    /// Reads another batch, if the text has one.
    fn refill(&mut self) -> Result<bool, Fault> {
        let mut tokens = self.made_up(["[", "{k="], |openers| format!("k={}0", openers.concat()));
        let before = tokens.len();
        tokens.extend(self.comma.take());
        self.lex(&mut tokens);
        let closers = self.made_up(["]", "}"], |closers| closers.iter().rev().copied().collect());
        tokens.extend(&closers);

        let (mut events, mut error) = (Vec::new(), None);
        let mut keep = |event: Event| {
            use EventKind::{Comment, KeySep, Newline, ValueSep, Whitespace};
            if !matches!(event.kind(), Whitespace | Comment | Newline | KeySep | ValueSep) {
                events.push(event);
            }
        };
        let mut validated = ValidateWhitespace::new(&mut keep, self.source);
        let mut guarded = RecursionGuard::new(&mut validated, MAX_DEPTH.into());
        parse_document(&tokens, &mut guarded, &mut error);
        checked(error)?;
        events.truncate(events.len() - closers.len());
        events.drain(..before);
        self.batch = events.into_iter();
        Ok(!tokens.is_empty())
    }

    fn lex(&mut self, tokens: &mut Vec<Token>) {
        for token in self.lexer.by_ref() {
            tokens.push(token);
            match token.kind() {
                kind @ (TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket) => {
                    self.open.push(kind);
                }
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => _ = self.open.pop(),
                TokenKind::Newline if self.open.is_empty() && tokens.len() > BATCH => break,
                TokenKind::Comma if tokens.len() > BATCH => {
                    self.comma = Some(token);
                    break;
                }
                _ => {}
            }
        }
    }

    /// At a comma, the tokens of what `join` makes of a piece for each open array and table. Each
    /// gives one event.
    fn made_up(&self, [array, table]: [&str; 2], join: fn(&[&str]) -> String) -> Vec<Token> {
        if self.comma.is_none() {
            return Vec::new();
        }
        let piece = |&kind: &_| if kind == TokenKind::LeftSquareBracket { array } else { table };
        let text = join(&self.open.iter().map(piece).collect::<Vec<_>>());
        Source::new(&text).lex().filter(|token| token.kind() != TokenKind::Eof).collect()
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
