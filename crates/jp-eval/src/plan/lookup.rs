//! Names and indices (RFC 9535 sections 2.3.1 and 2.3.3).

use jp_syntax::ast::{Selector, SelectorKind, SingularStep};

/// Selects at most one child.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Lookup {
    Name(Box<str>),
    Index(usize),
    /// 1 is the last element.
    FromEnd(usize),
}

impl Lookup {
    pub(crate) fn index(index: i64) -> Self {
        let distance = usize::try_from(index.unsigned_abs()).unwrap_or(usize::MAX);
        if index < 0 { Self::FromEnd(distance) } else { Self::Index(distance) }
    }

    pub(crate) fn of(selector: &Selector) -> Option<Self> {
        match &selector.kind {
            SelectorKind::Name(name) => Some(Self::Name(name.as_str().into())),
            SelectorKind::Index(index) => Some(Self::index(*index)),
            _ => None,
        }
    }
}

impl From<&SingularStep> for Lookup {
    fn from(step: &SingularStep) -> Self {
        match step {
            SingularStep::Name(name) => Self::Name(name.as_str().into()),
            SingularStep::Index(index) => Self::index(*index),
        }
    }
}
