//! Functions beyond RFC 9535.

use std::cmp::Ordering;

use jp_syntax::ast::{Expr, ExprKind, Literal};
use jp_value::{JsonLike, Kind, Number};

use crate::pattern::{Extent, Pattern, PatternCompiler, PatternError};
use crate::standard::ILL_TYPED;
use crate::{
    CallContext, Function, FunctionError, Instance, Json, LogicalType, Nodes, SharedFunction,
    Signature, Type, ValueType, fallible,
};

/// The extra functions. [`Registry::add_extras`](crate::Registry::add_extras) adds them all, and
/// [`insert`](crate::Registry::insert) one. None needs the extended syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExtraFunction {
    /// `typeof(nodes)` or `type`: `undefined`, `null`, `boolean`, `number`, `string`, `array` or
    /// `object`. Several nodes count as an array.
    TypeOf,
    /// A replacement for `typeof` that says `int` or `float` instead of `number`.
    TypeOfWithIntAndFloat,
    /// `isinstance(nodes, name)` or `is`: whether the name is one of that type's.
    IsInstance,
    /// `startswith(text, prefix)`
    StartsWith,
    /// `endswith(text, suffix)`
    EndsWith,
    /// `keys(object)`: an array of the member names.
    Keys,
    /// `has(object, pattern)`: whether some member name contains a match.
    Has,
    /// `first(nodes)`: the value of the first node.
    First,
    /// `min(nodes)`: the least of the numbers among them.
    Min,
    /// `max(nodes)`: the greatest of the numbers among them.
    Max,
    /// `sum(nodes)`: the sum of the numbers among them, exact for integers.
    Sum,
}

pub(crate) const EXTRA: [(&str, ExtraFunction); 12] = [
    ("typeof", ExtraFunction::TypeOf),
    ("type", ExtraFunction::TypeOf),
    ("isinstance", ExtraFunction::IsInstance),
    ("is", ExtraFunction::IsInstance),
    ("startswith", ExtraFunction::StartsWith),
    ("endswith", ExtraFunction::EndsWith),
    ("keys", ExtraFunction::Keys),
    ("has", ExtraFunction::Has),
    ("first", ExtraFunction::First),
    ("min", ExtraFunction::Min),
    ("max", ExtraFunction::Max),
    ("sum", ExtraFunction::Sum),
];

impl Function for ExtraFunction {
    fn signature(&self) -> Signature {
        match self {
            Self::TypeOf
            | Self::TypeOfWithIntAndFloat
            | Self::First
            | Self::Min
            | Self::Max
            | Self::Sum => Signature::new(&[Type::Nodes], Type::Value),
            Self::IsInstance => Signature::new(&[Type::Nodes, Type::Value], Type::Logical),
            Self::StartsWith | Self::EndsWith | Self::Has => {
                Signature::new(&[Type::Value; 2], Type::Logical)
            }
            Self::Keys => Signature::new(&[Type::Value], Type::Value),
        }
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError> {
        use Instance::{Logical, Nodes, Value};
        let string = |value: Option<Json<'a>>| value.and_then(Json::as_str);
        Ok(match (self, arguments) {
            (Self::TypeOf, &[Nodes(nodes)]) => Value(Some(type_name(nodes).into())),
            (Self::TypeOfWithIntAndFloat, &[Nodes(nodes)]) => {
                Value(Some(fine_type_name(nodes).into()))
            }
            (Self::IsInstance, &[Nodes(nodes), Value(name)]) => {
                Logical(string(name).is_some_and(|name| is_instance(nodes, name)))
            }
            (Self::StartsWith, &[Value(text), Value(part)]) => Logical(
                string(text).zip(string(part)).is_some_and(|(text, part)| text.starts_with(part)),
            ),
            (Self::EndsWith, &[Value(text), Value(part)]) => Logical(
                string(text).zip(string(part)).is_some_and(|(text, part)| text.ends_with(part)),
            ),
            (Self::Keys, &[Value(value)]) => Value(
                value
                    .and_then(Json::members)
                    .map(|members| call.array(members.map(|(name, _)| name))),
            ),
            (Self::Has, &[Value(value), Value(pattern)]) => Logical(match string(pattern) {
                Some(pattern) => has(value, &call.pattern(pattern, Extent::Part)?, call)?,
                None => false,
            }),
            (Self::First, &[Nodes(nodes)]) => Value(nodes.into_iter().next()),
            (Self::Min, &[Nodes(nodes)]) => Value(extreme(nodes, Ordering::Less)),
            (Self::Max, &[Nodes(nodes)]) => Value(extreme(nodes, Ordering::Greater)),
            (Self::Sum, &[Nodes(nodes)]) => Value(sum(nodes, call)),
            _ => return Err(ILL_TYPED.into()),
        })
    }

    fn prepare(
        &self,
        arguments: &[Expr],
        patterns: &mut PatternCompiler,
    ) -> Result<Option<SharedFunction>, FunctionError> {
        let (Self::Has, [_, Expr { kind: ExprKind::Literal(Literal::String(text)), .. }]) =
            (self, arguments)
        else {
            return Ok(None);
        };
        let pattern = patterns.compile(text, Extent::Part)?;
        let prepared = fallible((ValueType, ValueType), LogicalType, move |(value, _), call| {
            Ok(has(value, &pattern, call)?)
        });
        Ok(Some(prepared.into()))
    }
}

fn type_name(nodes: Nodes<'_>) -> &'static str {
    match nodes.as_slice() {
        [] => "undefined",
        [only] => only.kind().name(),
        _ => Kind::Array.name(),
    }
}

fn fine_type_name(nodes: Nodes<'_>) -> &'static str {
    match nodes.as_slice() {
        [Json::Number(number)] if number.is_integer() => "int",
        [Json::Number(_)] => "float",
        _ => type_name(nodes),
    }
}

fn is_instance(nodes: Nodes<'_>, name: &str) -> bool {
    let name = match name {
        "missing" => "undefined",
        "nil" | "None" | "none" => "null",
        "str" => "string",
        "list" | "sequence" | "tuple" => "array",
        "dict" | "mapping" => "object",
        "bool" => "boolean",
        name => name,
    };
    name == type_name(nodes) || name == fine_type_name(nodes)
}

fn has(
    value: Option<Json<'_>>,
    pattern: &Pattern,
    call: &CallContext<'_>,
) -> Result<bool, PatternError> {
    for (name, _) in value.and_then(Json::members).into_iter().flatten() {
        if call.is_match(pattern, name)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn numbers(nodes: Nodes<'_>) -> impl Iterator<Item = Number<'_>> {
    nodes.into_iter().filter_map(Json::as_number)
}

fn extreme(nodes: Nodes<'_>, wanted: Ordering) -> Option<Json<'_>> {
    let beats = |next: &Number<'_>, best: &Number<'_>| next.partial_cmp(best) == Some(wanted);
    numbers(nodes)
        .reduce(|best, next| if beats(&next, &best) { next } else { best })
        .map(Json::from)
}

/// Exact while every term is an integer and the sum fits 128 bits. Nothing if floats overflow.
fn sum<'a>(nodes: Nodes<'a>, call: &'a CallContext<'a>) -> Option<Json<'a>> {
    let add_exactly = |sum: i128, number: Number<'_>| {
        let number = Some(number).filter(|number| number.is_integer())?;
        sum.checked_add(
            number.as_i64().map(i128::from).or_else(|| number.to_string().parse().ok())?,
        )
    };
    match numbers(nodes).try_fold(0, add_exactly) {
        Some(sum) => Number::parse(call.keep(sum.to_string().into())).map(Json::from),
        None => Json::from_f64(numbers(nodes).map(Number::to_f64).sum()),
    }
}
