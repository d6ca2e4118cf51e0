//! Why a pointer leads nowhere.

use std::fmt;

use jp_value::{BuildError, Kind};

use crate::{Pointer, Token};

/// A pointer that cannot be followed in a document. Its message escapes control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResolveError(Box<(ResolveErrorKind, Pointer<'static>)>);

/// Why a pointer cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResolveErrorKind {
    /// The object has no member of that name.
    MissingMember,
    /// The token is applied to an array, and is not an index.
    BadIndex,
    /// The array has no such element. `-` is always out of range, except to append.
    OutOfRange {
        /// The array's length.
        len: usize,
    },
    /// The token is applied to a scalar of this type.
    NotAContainer(Kind),
    /// What was asked needs a parent, and the root has none.
    NoParent,
    /// A relative pointer's index offset is applied to something other than an array's element.
    NotAnElement,
    /// A relative pointer's index offset leads outside any array.
    OffsetOutOfRange,
    /// The value, or the parents to be created, would nest deeper than this limit.
    DepthLimit(usize),
    /// The document's format cannot hold the value here.
    Unrepresentable(BuildError),
}

impl ResolveError {
    #[cold]
    pub(crate) fn new(kind: ResolveErrorKind, pointer: &Pointer<'_>) -> Self {
        Self(Box::new((kind, pointer.clone().into_owned())))
    }

    /// Why the pointer cannot be followed.
    pub fn kind(&self) -> &ResolveErrorKind {
        &self.0.0
    }

    /// The pointer up to and including the token that failed.
    pub fn pointer(&self) -> &Pointer<'static> {
        &self.0.1
    }

    /// The token that failed, unless the fault is at the root.
    pub fn token(&self) -> Option<Token<'_>> {
        self.pointer().tokens().next_back()
    }
}

impl fmt::Display for ResolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ResolveErrorKind as K;
        let whole = place(self.pointer());
        let at = place(&self.pointer().parent().unwrap_or_default());
        let token = self.token().map(Token::name).unwrap_or_default();
        match self.kind() {
            K::MissingMember => write!(f, "the object at {at} has no member {token:?}"),
            K::BadIndex => write!(f, "{token:?} is not an index into the array at {at}"),
            K::OutOfRange { len } => {
                write!(f, "index {token} is out of range for the array of length {len} at {at}")
            }
            K::NotAContainer(kind) => {
                write!(f, "the {kind} at {at} is not an array or object, so it has no {token:?}")
            }
            K::NoParent => f.write_str("the root has no parent"),
            K::NotAnElement => write!(f, "the value at {whole} has no index to add an offset to"),
            K::OffsetOutOfRange => write!(f, "the index offset from {whole} leaves the array"),
            K::DepthLimit(limit) => {
                write!(f, "the pointer is longer than the depth limit of {limit}")
            }
            K::Unrepresentable(error) => write!(f, "cannot assign to {whole}: {error}"),
        }
    }
}

impl std::error::Error for ResolveError {}

fn place(pointer: &Pointer<'_>) -> String {
    if pointer.is_root() { "the root".into() } else { format!("{pointer:?}") }
}
