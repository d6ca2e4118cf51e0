//! Functions by name.

use indexmap::IndexMap;
use jp_syntax::ast::FunctionName;

use crate::extra::EXTRA;
use crate::standard::STANDARD;
use crate::{CallContext, DeclaredType, Parameters, SharedFunction, typed};

/// The functions that queries may call. The default is [`standard`](Self::standard).
#[derive(Clone, Debug)]
pub struct Registry {
    functions: IndexMap<Box<str>, SharedFunction>,
}

/// Why a registry refused a change. Each variant holds the name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegistryError {
    /// No query could call this name.
    #[error("{0:?} cannot name a function: use `a-z`, then `a-z`, `0-9` and `_`, and no operator")]
    MalformedName(String),
    /// Another function has this name.
    #[error("a function `{0}` is already registered; `replace` replaces it")]
    Taken(String),
    /// There is nothing to replace.
    #[error("no function `{0}` is registered")]
    Unknown(String),
}

impl Registry {
    /// No functions at all.
    pub fn empty() -> Self {
        Self { functions: IndexMap::new() }
    }

    /// The five functions of RFC 9535.
    pub fn standard() -> Self {
        Self { functions: STANDARD.map(|(name, function)| (name.into(), function.into())).into() }
    }

    /// Adds each [`ExtraFunction`](crate::ExtraFunction) under its usual names, where they are free.
    pub fn add_extras(&mut self) {
        for (name, function) in EXTRA {
            self.functions.entry(name.into()).or_insert_with(|| function.into());
        }
    }

    /// Adds a closure as a function. It takes the arguments as a tuple, then a [`CallContext`].
    ///
    /// ```
    /// use jp_functions::{Registry, ValueType};
    ///
    /// Registry::standard().register("upper", (ValueType,), ValueType, |(value,), call| {
    ///     Some(call.string(value?.as_str()?.to_uppercase()))
    /// })?;
    /// # Ok::<(), jp_functions::RegistryError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the name is malformed or taken.
    pub fn register<P, R, F>(
        &mut self,
        name: &str,
        parameters: P,
        result: R,
        body: F,
    ) -> Result<(), RegistryError>
    where
        P: Parameters,
        R: DeclaredType,
        F: for<'a> Fn(P::Rust<'a>, &'a CallContext<'a>) -> R::Rust<'a> + Send + Sync + 'static,
    {
        self.insert(name, typed(parameters, result, body))
    }

    /// Adds any [`Function`](crate::Function).
    ///
    /// # Errors
    ///
    /// If the name is malformed or taken.
    pub fn insert(
        &mut self,
        name: &str,
        function: impl Into<SharedFunction>,
    ) -> Result<(), RegistryError> {
        if FunctionName::new(name).is_none() {
            return Err(RegistryError::MalformedName(name.to_owned()));
        }
        if self.functions.contains_key(name) {
            return Err(RegistryError::Taken(name.to_owned()));
        }
        self.functions.insert(name.into(), function.into());
        Ok(())
    }

    /// Puts a function in another's place, a built-in's too, and returns the old one.
    ///
    /// # Errors
    ///
    /// If no function has this name.
    pub fn replace(
        &mut self,
        name: &str,
        function: impl Into<SharedFunction>,
    ) -> Result<SharedFunction, RegistryError> {
        let old =
            self.functions.get_mut(name).ok_or_else(|| RegistryError::Unknown(name.to_owned()))?;
        Ok(std::mem::replace(old, function.into()))
    }

    /// Takes a function out.
    pub fn remove(&mut self, name: &str) -> Option<SharedFunction> {
        self.functions.shift_remove(name)
    }

    /// Looks a function up.
    pub fn get(&self, name: &str) -> Option<&SharedFunction> {
        self.functions.get(name)
    }

    /// The names, in the order of registration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.functions.keys().map(|name| &**name)
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::standard()
    }
}
