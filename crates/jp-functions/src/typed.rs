//! Functions from closures, whose Rust types follow from the declared ones.

use std::marker::PhantomData;

use crate::{CallContext, Function, FunctionError, Instance, Json, Nodes, Signature, Type};

/// Declares a JSON value or Nothing, which a closure sees as `Option<Json>`.
#[derive(Clone, Copy, Debug)]
pub struct ValueType;

/// Declares true or false, which a closure sees as `bool`.
#[derive(Clone, Copy, Debug)]
pub struct LogicalType;

/// Declares a nodelist, which a closure sees as [`Nodes`].
#[derive(Clone, Copy, Debug)]
pub struct NodesType;

mod sealed {
    pub trait Sealed: 'static {}
}

/// [`ValueType`], [`LogicalType`] or [`NodesType`].
pub trait DeclaredType: sealed::Sealed {
    /// The type in a signature.
    const TYPE: Type;
    /// The type in a closure.
    type Rust<'a>;
    /// Converts an argument.
    fn from_instance(instance: Instance<'_>) -> Self::Rust<'_>;
    /// Converts a result.
    fn into_instance(result: Self::Rust<'_>) -> Instance<'_>;
}

macro_rules! declared_type {
    ($declared:ident, $variant:ident, $rust:ty, $accessor:ident) => {
        impl sealed::Sealed for $declared {}

        impl DeclaredType for $declared {
            const TYPE: Type = Type::$variant;
            type Rust<'a> = $rust;

            fn from_instance(instance: Instance<'_>) -> Self::Rust<'_> {
                instance.$accessor()
            }

            fn into_instance(result: Self::Rust<'_>) -> Instance<'_> {
                Instance::$variant(result)
            }
        }
    };
}

declared_type!(ValueType, Value, Option<Json<'a>>, value);
declared_type!(LogicalType, Logical, bool, logical);
declared_type!(NodesType, Nodes, Nodes<'a>, nodes);

/// A tuple of up to six [`DeclaredType`]s.
#[diagnostic::on_unimplemented(
    note = "parameters are a tuple, even if there is one: `(ValueType,)`"
)]
pub trait Parameters: sealed::Sealed {
    /// The types in a signature.
    const TYPES: &[Type];
    /// The tuple that a closure is given.
    type Rust<'a>;
    /// Converts the arguments, if there is the right number of them.
    fn from_instances<'a>(arguments: &[Instance<'a>]) -> Option<Self::Rust<'a>>;
}

macro_rules! parameters {
    ($($declared:ident $argument:ident),*) => {
        impl<$($declared: DeclaredType),*> sealed::Sealed for ($($declared,)*) {}

        impl<$($declared: DeclaredType),*> Parameters for ($($declared,)*) {
            const TYPES: &[Type] = &[$($declared::TYPE),*];
            type Rust<'a> = ($($declared::Rust<'a>,)*);

            fn from_instances<'a>(arguments: &[Instance<'a>]) -> Option<Self::Rust<'a>> {
                let &[$($argument),*] = arguments else { return None };
                Some(($($declared::from_instance($argument),)*))
            }
        }
    };
}

parameters!();
parameters!(A first);
parameters!(A first, B second);
parameters!(A first, B second, C third);
parameters!(A first, B second, C third, D fourth);
parameters!(A first, B second, C third, D fourth, E fifth);
parameters!(A first, B second, C third, D fourth, E fifth, F sixth);

/// Makes a function from a closure, to [`replace`](crate::Registry::replace) another with.
pub fn typed<P, R, F>(parameters: P, result: R, body: F) -> impl Function
where
    P: Parameters,
    R: DeclaredType,
    F: for<'a> Fn(P::Rust<'a>, &'a CallContext<'a>) -> R::Rust<'a> + Send + Sync + 'static,
{
    fallible(parameters, result, move |arguments, call| Ok(body(arguments, call)))
}

/// Makes a function from a closure that can fail, which ends the evaluation.
///
/// ```
/// use jp_functions::{Json, Registry, ValueType, fallible};
///
/// let to_int = fallible((ValueType,), ValueType, |(value,), _call| {
///     let Some(Json::String(digits)) = value else { return Ok(None) };
///     Ok(Some(digits.parse::<i64>()?.into()))
/// });
/// Registry::standard().insert("to_int", to_int)?;
/// # Ok::<(), jp_functions::RegistryError>(())
/// ```
pub fn fallible<P, R, F>(_parameters: P, _result: R, body: F) -> impl Function
where
    P: Parameters,
    R: DeclaredType,
    F: for<'a> Fn(P::Rust<'a>, &'a CallContext<'a>) -> Result<R::Rust<'a>, FunctionError>,
    F: Send + Sync + 'static,
{
    Closure::<P, R, F> { body, declared: PhantomData }
}

struct Closure<P, R, F> {
    body: F,
    declared: PhantomData<fn(P) -> R>,
}

impl<P, R, F> Function for Closure<P, R, F>
where
    P: Parameters,
    R: DeclaredType,
    F: for<'a> Fn(P::Rust<'a>, &'a CallContext<'a>) -> Result<R::Rust<'a>, FunctionError>,
    F: Send + Sync + 'static,
{
    fn signature(&self) -> Signature {
        Signature::new(P::TYPES, R::TYPE)
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError> {
        let arguments = P::from_instances(arguments).ok_or("the wrong number of arguments")?;
        (self.body)(arguments, call).map(R::into_instance)
    }
}
