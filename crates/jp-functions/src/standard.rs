//! The functions of RFC 9535 sections 2.4.4 to 2.4.8.

use std::any::Any;

use jp_value::JsonLike;

use crate::pattern::Extent;
use crate::{
    CallContext, Function, FunctionError, Instance, Json, SharedFunction, Signature, Type,
};

/// The five standard functions. An evaluator can recognise them and run them directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StandardFunction {
    /// `length(value)`: the number of characters, elements or members.
    Length,
    /// `count(nodes)`: the number of nodes.
    Count,
    /// `match(text, pattern)`: whether the whole text matches.
    Match,
    /// `search(text, pattern)`: whether some part of the text matches.
    Search,
    /// `value(nodes)`: the value of the only node.
    Value,
}

pub(crate) const STANDARD: [(&str, StandardFunction); 5] = [
    ("length", StandardFunction::Length),
    ("count", StandardFunction::Count),
    ("match", StandardFunction::Match),
    ("search", StandardFunction::Search),
    ("value", StandardFunction::Value),
];

impl SharedFunction {
    /// Which standard function this is, if it is one, under whatever name it is registered.
    pub fn as_standard(&self) -> Option<StandardFunction> {
        (&**self as &dyn Any).downcast_ref().copied()
    }
}

fn length(value: Json<'_>) -> Option<usize> {
    match value {
        Json::String(text) => Some(text.chars().count()),
        Json::Array(_) | Json::Object(_) => Some(value.child_count()),
        _ => None,
    }
}

impl Function for StandardFunction {
    fn signature(&self) -> Signature {
        match self {
            Self::Length => Signature::new(&[Type::Value], Type::Value),
            Self::Count | Self::Value => Signature::new(&[Type::Nodes], Type::Value),
            Self::Match | Self::Search => Signature::new(&[Type::Value; 2], Type::Logical),
        }
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>, FunctionError> {
        use Instance::{Logical, Nodes, Value};
        Ok(match (self, arguments) {
            (Self::Length, &[Value(value)]) => Value(value.and_then(length).map(Json::from)),
            (Self::Count, &[Nodes(nodes)]) => Value(Some(nodes.len().into())),
            (Self::Value, &[Nodes(nodes)]) => {
                Value(nodes.into_iter().next().filter(|_| nodes.len() == 1))
            }
            (Self::Match | Self::Search, &[Value(text), Value(pattern)]) => {
                let (Some(Json::String(text)), Some(Json::String(pattern))) = (text, pattern)
                else {
                    return Ok(Logical(false));
                };
                let extent = if *self == Self::Match { Extent::Whole } else { Extent::Part };
                Logical(call.is_match(&call.pattern(pattern, extent)?, text)?)
            }
            _ => return Err(ILL_TYPED.into()),
        })
    }
}

pub(crate) const ILL_TYPED: &str = "the arguments are not of the declared types";
