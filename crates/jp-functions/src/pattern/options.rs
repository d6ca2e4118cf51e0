//! How patterns are treated.

/// Options for the patterns of `match`, `search` and other functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatternOptions {
    pub(super) syntax: PatternSyntax,
    pub(super) invalid: InvalidPattern,
    pub(super) max_size: usize,
    pub(super) cache_size: usize,
}

/// Which patterns are valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PatternSyntax {
    /// I-Regexp (RFC 9485), with `^` and `$` as anchors.
    #[default]
    IRegexp,
    /// Also the syntax of `=~`: `\d`, `\b`, `(?i)` and so on. A valid I-Regexp keeps its meaning.
    Wide,
}

/// What an invalid pattern does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InvalidPattern {
    /// It matches nothing, as RFC 9535 says.
    #[default]
    False,
    /// It is an error: at compile time for a literal, and otherwise when it is met.
    Error,
}

impl Default for PatternOptions {
    fn default() -> Self {
        Self {
            syntax: PatternSyntax::default(),
            invalid: InvalidPattern::default(),
            max_size: 250_000,
            cache_size: 64,
        }
    }
}

impl PatternOptions {
    /// Sets which patterns are valid.
    #[must_use]
    pub fn syntax(self, syntax: PatternSyntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets what an invalid pattern does.
    #[must_use]
    pub fn invalid(self, invalid: InvalidPattern) -> Self {
        Self { invalid, ..self }
    }

    /// Sets the size of one pattern: its characters and class ranges, with counted repeats written
    /// out. The literals of one query may come to four times this. Default: 250,000.
    #[must_use]
    pub fn max_size(self, max_size: usize) -> Self {
        Self { max_size, ..self }
    }

    /// Sets how many patterns from documents each query keeps compiled. Default: 64.
    #[must_use]
    pub fn cache_size(self, cache_size: usize) -> Self {
        Self { cache_size, ..self }
    }
}
