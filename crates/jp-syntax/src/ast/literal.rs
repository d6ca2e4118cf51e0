//! Literals.

/// A scalar written in a query. Made from a `bool`, an `i64` or a string with `into`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// `null`
    Null,
    /// `true` or `false`
    Bool(bool),
    /// A number.
    Number(NumberLiteral),
    /// A string, without its quotes and escapes.
    String(String),
}

/// A number as it was spelled, which is always a JSON number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NumberLiteral(pub(crate) String);

/// The letters after `/pattern/`. Extended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RegexFlags {
    /// `i`: letters match in either case.
    pub ignore_case: bool,
    /// `m`: `^` and `$` match at each line.
    pub multi_line: bool,
    /// `s`: `.` matches a line feed too.
    pub dot_all: bool,
}

impl NumberLiteral {
    /// The shortest spelling of a float, unless it is infinite or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self(format!("{value:?}")))
    }

    /// The spelling.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<bool> for Literal {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Literal {
    fn from(value: i64) -> Self {
        Self::Number(NumberLiteral(value.to_string()))
    }
}

impl From<NumberLiteral> for Literal {
    fn from(number: NumberLiteral) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Literal {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<String> for Literal {
    fn from(text: String) -> Self {
        Self::String(text)
    }
}
