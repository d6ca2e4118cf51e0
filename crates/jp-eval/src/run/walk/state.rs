//! What a walk passes around, and what it saves when it is interrupted.

use std::iter::Enumerate;

use jp_value::JsonLike;

use crate::EvalError;
use crate::plan::{Filter, Step};
use crate::run::children::SliceElements;

pub(crate) type Flow = std::result::Result<(), Stop>;

/// Why a walk is unwinding.
pub(crate) enum Stop {
    /// The receiver will ask for more later.
    Pause,
    /// The receiver has seen enough.
    Enough,
    /// The walk goes on from an empty native stack.
    Restack,
    Failed(EvalError),
}

impl From<EvalError> for Stop {
    #[inline]
    fn from(error: EvalError) -> Self {
        Self::Failed(error)
    }
}

/// A result: a node, or with `name` set, the name of that member.
pub(crate) struct Found<'doc, C: JsonLike<'doc>, Place> {
    pub(crate) node: C,
    pub(crate) place: Place,
    pub(crate) name: Option<C::Name>,
}

/// A node that the walk has reached.
#[derive(Clone, Copy)]
pub(super) struct At<C, Place> {
    pub(super) node: C,
    pub(super) place: Place,
    pub(super) depth: usize,
}

/// What is done with each child of a container.
#[derive(Clone, Copy)]
pub(super) enum Task<'q> {
    Select,
    Filter(&'q Filter),
    Descend(&'q Step),
    SelectName(Option<&'q Filter>),
}

/// Work that was interrupted at a node. The steps in `rest` follow it.
pub(crate) struct Frame<'q, 'doc, C: JsonLike<'doc>, Place> {
    pub(super) work: Work<'q, 'doc, C>,
    pub(super) rest: &'q [Step],
    pub(super) at: At<C, Place>,
}

pub(super) enum Work<'q, 'doc, C: JsonLike<'doc>> {
    /// Selectors that are still to be applied to the node.
    Selectors(&'q [Step]),
    /// The node is selected.
    Proceed,
    /// All the node's children.
    Children(Task<'q>),
    Elements(Task<'q>, Enumerate<C::Elements>),
    Members(Task<'q>, C::Members),
    Shuffled(Task<'q>, std::vec::IntoIter<(C::Name, C)>),
    Slice(Task<'q>, SliceElements<C>),
}
