//! Query text to syntax tree, by recursive descent over the grammar of RFC 9535 appendix A.

mod cursor;
mod dialects;
mod filter;
mod literal;
mod normalized;
mod options;
mod query;

use std::str::FromStr;

use cursor::Cursor;
pub use options::{NamesToken, Syntax, SyntaxLimits};

use crate::ast::{NumberLiteral, Query};
use crate::{CompileError, CompileErrorKind};

type Result<T> = std::result::Result<T, CompileError>;

/// Parses queries. The default takes the standard syntax under the default limits.
///
/// It checks all that the grammar says. Whether function calls are well-typed depends on the
/// functions, and is for `jp-functions` to say.
///
/// ```
/// use jp_syntax::{Parser, Syntax};
///
/// let query = Parser::new().syntax(Syntax::Extended).parse("users[?@.role in ['dev']].~")?;
/// assert_eq!(query.to_string(), "$['users'][?@['role'] in ['dev']][~]");
/// # Ok::<(), jp_syntax::CompileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Parser {
    syntax: Syntax,
    limits: SyntaxLimits,
    names_token: Option<NamesToken>,
}

impl Parser {
    /// A parser of the standard syntax.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the syntax.
    #[must_use]
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets the limits.
    #[must_use]
    pub fn limits(self, limits: SyntaxLimits) -> Self {
        Self { limits, ..self }
    }

    /// Lets `token` stand for the `~` of the extended syntax. Printing writes `~`, so that is
    /// still understood.
    #[must_use]
    pub fn names_token(self, token: NamesToken) -> Self {
        Self { names_token: Some(token), ..self }
    }

    /// Parses a whole query.
    ///
    /// # Errors
    ///
    /// If the text breaks the grammar or a limit.
    pub fn parse(&self, text: &str) -> Result<Query> {
        let max = self.limits.max_length;
        if text.len() > max {
            let message = format!("the query is longer than the length limit of {max} bytes");
            return Err(CompileError::new(CompileErrorKind::Limit, max..text.len(), message));
        }
        Cursor::new(self, text).query().map_err(|error| self.explain(error, text))
    }

    #[cold]
    fn explain(&self, error: CompileError, text: &str) -> CompileError {
        let extended = self.clone().syntax(Syntax::Extended);
        let is_extended =
            self.syntax == Syntax::Standard && Cursor::new(&extended, text).query().is_ok();
        if is_extended {
            return error.with_needs_extended().with_query(text);
        }
        let is_slip = error.kind() == CompileErrorKind::Syntax;
        match is_slip.then(|| dialects::hint(self, text, error.span().start)).flatten() {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
        .with_query(text)
    }
}

impl FromStr for Query {
    type Err = CompileError;

    /// Parses the standard syntax under the default limits.
    fn from_str(text: &str) -> Result<Self> {
        Parser::new().parse(text)
    }
}

impl FromStr for NumberLiteral {
    type Err = CompileError;

    fn from_str(text: &str) -> Result<Self> {
        Cursor::whole(&Parser::new(), text, Cursor::number)
    }
}
