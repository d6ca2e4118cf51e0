//! What queries are compiled against.

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use jp_functions::Registry;
use jp_functions::pattern::PatternOptions;
use jp_syntax::{CompileError, NamesToken, Parser, Syntax, ast};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error};

use crate::settings::Settings;
use crate::{Limits, Query};

/// The syntax, functions, limits and options that queries are compiled with. Cheap to clone. The
/// default is exactly RFC 9535.
///
/// `&Environment` is a `DeserializeSeed`, for stored queries that need more than the default.
#[derive(Clone, Debug)]
pub struct Environment(Arc<Settings>);

/// Builds an [`Environment`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EnvironmentBuilder {
    parser: Parser,
    functions: Registry,
    has_extras: bool,
    limits: Limits,
    patterns: PatternOptions,
    shuffle_seed: Option<u64>,
}

impl Environment {
    /// Starts from the default.
    pub fn builder() -> EnvironmentBuilder {
        EnvironmentBuilder::default()
    }

    /// Parses a query, checks its types and plans how to run it.
    ///
    /// # Errors
    ///
    /// If it is malformed, ill-typed or past a limit.
    pub fn compile(&self, query: &str) -> Result<Query, CompileError> {
        let tree = self.0.parser.parse(query)?;
        let checked = self.0.functions.check(&tree);
        checked
            .and_then(|()| Query::new(query, tree, &self.0))
            .map_err(|error| error.with_query(query))
    }

    /// Compiles a query that was built in code. It is held to the same grammar and limits as its
    /// short form would be, and errors point into that text.
    ///
    /// # Errors
    ///
    /// As for [`compile`](Self::compile).
    pub fn compile_ast(&self, query: &ast::Query) -> Result<Query, CompileError> {
        self.compile(&query.short().to_string())
    }

    fn standard() -> &'static Self {
        static STANDARD: LazyLock<Environment> = LazyLock::new(|| Environment::builder().build());
        &STANDARD
    }
}

impl Default for Environment {
    fn default() -> Self {
        Self::standard().clone()
    }
}

impl<'de> DeserializeSeed<'de> for &Environment {
    type Value = Query;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Query, D::Error> {
        self.compile(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

impl Query {
    /// Compiles a standard query with the default [`Environment`].
    ///
    /// # Errors
    ///
    /// If it is malformed, ill-typed or past a limit.
    pub fn parse(query: &str) -> Result<Self, CompileError> {
        Environment::standard().compile(query)
    }
}

impl FromStr for Query {
    type Err = CompileError;

    fn from_str(query: &str) -> Result<Self, CompileError> {
        Self::parse(query)
    }
}

impl TryFrom<&str> for Query {
    type Error = CompileError;

    fn try_from(query: &str) -> Result<Self, CompileError> {
        Self::parse(query)
    }
}

impl<'de> Deserialize<'de> for Query {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Environment::standard().deserialize(deserializer)
    }
}

impl EnvironmentBuilder {
    /// Switches on the extended syntax, and adds each extra function whose name is still free.
    pub fn extended(self) -> Self {
        Self { has_extras: true, ..self }.syntax(Syntax::Extended)
    }

    /// Sets the syntax, and leaves the functions as they are.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { parser: self.parser.syntax(syntax), ..self }
    }

    /// Lets `token` stand for `~` in the extended syntax.
    pub fn names_token(self, token: NamesToken) -> Self {
        Self { parser: self.parser.names_token(token), ..self }
    }

    /// Sets the functions that queries may call.
    pub fn functions(self, functions: Registry) -> Self {
        Self { functions, ..self }
    }

    /// Sets the limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets how the patterns of `match` and `search` are treated.
    pub fn patterns(self, patterns: PatternOptions) -> Self {
        Self { patterns, ..self }
    }

    /// Visits the members of objects in an order drawn from `seed`. RFC 9535 leaves that order
    /// open, and this tests that a program does not rely on it.
    pub fn shuffle_members(self, seed: u64) -> Self {
        Self { shuffle_seed: Some(seed), ..self }
    }

    /// Finishes the environment.
    pub fn build(self) -> Environment {
        let Self { parser, mut functions, has_extras, limits, patterns, shuffle_seed } = self;
        if has_extras {
            functions.add_extras();
        }
        let parser = parser.limits(limits.syntax);
        Environment(Arc::new(Settings { parser, functions, limits, patterns, shuffle_seed }))
    }
}
