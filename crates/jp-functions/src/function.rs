//! What a function is: a signature and a body, with hooks at compile time.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use jp_syntax::ast::Expr;
use smallvec::SmallVec;

use crate::pattern::PatternCompiler;
use crate::{CallContext, Json, Nodes};

/// A function's own error. Any error converts to it with `?`, and a message with `into`.
pub type FunctionError = Box<dyn std::error::Error + Send + Sync>;

/// A function that filters can call. It is assumed pure: a call may be skipped, and its result used
/// again.
///
/// [`Registry::register`](crate::Registry::register) makes one from a closure. Implement the trait
/// for any number of arguments, or to look at them at compile time.
pub trait Function: Any + Send + Sync {
    /// The declared types.
    fn signature(&self) -> Signature;

    /// Computes the result, which must be of the declared type. The arguments are of theirs.
    ///
    /// # Errors
    ///
    /// An error ends the evaluation.
    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError>;

    /// Checks the argument expressions of one call, after their number and types have passed.
    ///
    /// # Errors
    ///
    /// An error becomes a type error at the call.
    fn validate(&self, arguments: &[Expr]) -> Result<(), FunctionError> {
        let _ = arguments;
        Ok(())
    }

    /// Does the work on literal arguments once, by returning a function with the same signature to
    /// run in this one's place at this call.
    ///
    /// # Errors
    ///
    /// An error becomes a compile error at the call.
    fn prepare(
        &self,
        arguments: &[Expr],
        patterns: &mut PatternCompiler,
    ) -> Result<Option<SharedFunction>, FunctionError> {
        let _ = (arguments, patterns);
        Ok(None)
    }
}

/// A [`Function`] that is cheap to clone. Made with `into`.
#[derive(Clone)]
pub struct SharedFunction(Arc<dyn Function>);

impl<F: Function> From<F> for SharedFunction {
    fn from(function: F) -> Self {
        Self(Arc::new(function))
    }
}

impl std::ops::Deref for SharedFunction {
    type Target = dyn Function;

    fn deref(&self) -> &dyn Function {
        &*self.0
    }
}

impl fmt::Debug for SharedFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedFunction").field(&self.signature()).finish()
    }
}

/// The types of RFC 9535 section 2.4.1. Displays as `ValueType` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A JSON value, or Nothing.
    Value,
    /// True or false, as distinct from JSON's `true` and `false`.
    Logical,
    /// A nodelist.
    Nodes,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}Type")
    }
}

/// An argument or a result: an instance of one of the three [`Type`]s.
#[derive(Clone, Copy, Debug)]
pub enum Instance<'a> {
    /// A value; `None` is Nothing.
    Value(Option<Json<'a>>),
    /// True or false.
    Logical(bool),
    /// A nodelist.
    Nodes(Nodes<'a>),
}

impl<'a> Instance<'a> {
    /// The type that this is an instance of.
    pub fn type_of(self) -> Type {
        match self {
            Self::Value(_) => Type::Value,
            Self::Logical(_) => Type::Logical,
            Self::Nodes(_) => Type::Nodes,
        }
    }

    /// The value; Nothing for the other types.
    pub fn value(self) -> Option<Json<'a>> {
        if let Self::Value(value) = self { value } else { None }
    }

    /// Whether this is true or a nodelist that is not empty (RFC 9535 section 2.4.2).
    pub fn logical(self) -> bool {
        matches!(self, Self::Logical(true)) || !self.nodes().is_empty()
    }

    /// The nodelist; empty for the other types.
    pub fn nodes(self) -> Nodes<'a> {
        if let Self::Nodes(nodes) = self { nodes } else { Nodes::default() }
    }
}

/// The declared types of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    parameters: SmallVec<[Type; 8]>,
    rest: Option<Type>,
    result: Type,
}

impl Signature {
    /// A signature with exactly these parameters.
    pub fn new(parameters: &[Type], result: Type) -> Self {
        Self { parameters: parameters.into(), rest: None, result }
    }

    /// Allows any number of further arguments, of this type.
    #[must_use]
    pub fn with_rest(self, rest: Type) -> Self {
        Self { rest: Some(rest), ..self }
    }

    /// The parameters that every call must supply.
    pub fn parameters(&self) -> &[Type] {
        &self.parameters
    }

    /// The type of further arguments, if they are allowed.
    pub fn rest(&self) -> Option<Type> {
        self.rest
    }

    /// The type of the result.
    pub fn result(&self) -> Type {
        self.result
    }

    /// The type of each argument in turn, without end if further ones are allowed.
    pub fn argument_types(&self) -> impl Iterator<Item = Type> {
        self.parameters.iter().copied().chain(std::iter::from_fn(|| self.rest))
    }
}
