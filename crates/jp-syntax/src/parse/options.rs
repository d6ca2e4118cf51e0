//! What a parser can be told.

use std::str::FromStr;

use crate::{CompileError, CompileErrorKind};

/// Which queries are well-formed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Exactly RFC 9535.
    #[default]
    Standard,
    /// A strict superset of it: `~`, `#`, `in`, `=~`, `|` and more.
    Extended,
}

/// Limits on the text of a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SyntaxLimits {
    pub(super) max_length: usize,
    pub(super) max_nesting: usize,
    pub(super) min_index: i64,
    pub(super) max_index: i64,
}

/// The largest integer that is exact in I-JSON (RFC 9535 section 2.1).
const MAX_INDEX: i64 = (1 << 53) - 1;

impl Default for SyntaxLimits {
    fn default() -> Self {
        Self { max_length: 1 << 20, max_nesting: 64, min_index: -MAX_INDEX, max_index: MAX_INDEX }
    }
}

impl SyntaxLimits {
    /// Sets the length of a query in bytes. Default: 1 MiB.
    #[must_use]
    pub fn max_length(self, max_length: usize) -> Self {
        Self { max_length, ..self }
    }

    /// Sets how deeply filters, parentheses and calls nest. Default: 64.
    ///
    /// This is what bounds recursion: allow some 16 KiB of stack a level in a debug build.
    #[must_use]
    pub fn max_nesting(self, max_nesting: usize) -> Self {
        Self { max_nesting, ..self }
    }

    /// Narrows the range of indices and slice bounds, which is at most ±(2^53 - 1).
    #[must_use]
    pub fn index_range(self, range: std::ops::RangeInclusive<i64>) -> Self {
        let (min, max) = range.into_inner();
        Self { min_index: min.max(-MAX_INDEX), max_index: max.min(MAX_INDEX), ..self }
    }
}

/// Another spelling of `~`, such as `*~`, made with `parse`.
///
/// So that no standard query changes its meaning, it is not `*` and has only these characters:
/// `~ * # % + ^ ; !`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamesToken(pub(super) String);

impl FromStr for NamesToken {
    type Err = CompileError;

    fn from_str(token: &str) -> Result<Self, CompileError> {
        const ALLOWED: &str = "~*#%+^;!";
        if matches!(token, "" | "*") || token.contains(|character| !ALLOWED.contains(character)) {
            let message = format!("a token for `~` is made of `{ALLOWED}`, and is not `*`");
            let error = CompileError::new(CompileErrorKind::Syntax, 0..token.len(), message);
            return Err(error.with_query(token));
        }
        Ok(Self(token.to_owned()))
    }
}
