//! What a diff can be written in.

use jp_pointer::Key;
use jp_value::Kind;

use crate::limits::PathBudget;
use crate::{ErrorKind, Operation, Payload};

/// One difference, in some notation. Where that lacks a means, the walk removes and adds instead.
pub(crate) trait Difference<'doc>: Sized {
    /// Whether an element can be moved, or added anywhere but at the end.
    const CAN_INSERT: bool;

    /// Whether a member or element can change between these types.
    fn can_replace(old: Kind, new: Kind) -> bool;

    fn new(keys: &[Key<'doc>], effect: Effect, paths: &mut PathBudget) -> Result<Self, ErrorKind>;
}

pub(crate) enum Effect {
    Add(Payload),
    Remove,
    Replace(Payload),
    /// Of an element, from this index of the same array.
    Move(usize),
}

impl<'doc> Difference<'doc> for Operation {
    const CAN_INSERT: bool = true;

    #[inline]
    fn can_replace(_: Kind, _: Kind) -> bool {
        true
    }

    #[inline]
    fn new(keys: &[Key<'doc>], effect: Effect, paths: &mut PathBudget) -> Result<Self, ErrorKind> {
        let path = paths.spend(keys.into())?;
        Ok(match effect {
            Effect::Add(value) => Self::Add { path, value },
            Effect::Remove => Self::Remove { path },
            Effect::Replace(value) => Self::Replace { path, value },
            Effect::Move(index) => {
                Self::Move { from: paths.child(&path.parent().unwrap_or_default(), index)?, path }
            }
        })
    }
}
