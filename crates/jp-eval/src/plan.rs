//! What runs: a query after lowering. A plan cannot be ill-typed.

mod check;
mod constant;
mod descent;
mod lookup;
mod lower;
mod relation;
mod scalar_table;
mod value_index;

use jp_functions::SharedFunction;
use jp_functions::pattern::Pattern;
use jp_syntax::ast::{FunctionName, Slice};

pub(crate) use check::{Bound, Check, Demand};
pub(crate) use constant::{Constant, Scalar};
pub(crate) use descent::{Descent, Reach};
pub(crate) use lookup::Lookup;
pub(crate) use lower::{SHORT_CHAIN, lower};
pub(crate) use relation::Relation;
pub(crate) use scalar_table::ScalarTable;
pub(crate) use value_index::ValueIndex;

pub(crate) struct Plan {
    pub(crate) first: Branch,
    /// The paths joined with `|`.
    pub(crate) joined: Vec<Branch>,
    /// The paths joined with `&`.
    pub(crate) intersections: Vec<(MemoSlot, Path)>,
    pub(crate) slots: usize,
    pub(crate) selects_names: bool,
    /// Whether a name or an index is still to come from a variable.
    pub(crate) awaits_variables: bool,
    /// Whether it only looks up a few children, so that no limit can stop it.
    pub(crate) is_direct: bool,
}

pub(crate) struct Branch {
    pub(crate) path: Path,
    /// The intersections from this one on come after the branch, and so apply to it.
    pub(crate) first_intersection: usize,
}

/// Where a run remembers something that it works out at most once.
#[derive(Clone, Copy)]
pub(crate) struct MemoSlot(pub(crate) usize);

pub(crate) struct Path {
    pub(crate) start: Start,
    pub(crate) hops: Box<[Hop]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Current,
    Document,
    /// The imagined array that holds the document.
    Above,
    Context,
}

/// A segment, or one of its selectors. Here and below, an explicit tag is quicker to match on than
/// one folded into a field.
#[repr(u8)]
pub(crate) enum Hop {
    Child(Lookup),
    Wildcard,
    Slice(Slice),
    Filter(Filter),
    Union(Box<[Hop]>),
    Descend(Box<Descent>),
    /// The names of the members that pass the test, or of all.
    Names(Option<Filter>),
    NameOf(Box<str>),
    /// The child named by the value at the end of these look-ups from the root.
    Indirect(Box<[Lookup]>),
}

/// An expression of `LogicalType`, with its `&&`, `||` and `!` turned into jumps between tests. It
/// starts at the last jump, and ends at an exit that is not among them.
///
/// ```text
/// @.a && !(@.b || @.c)    jump  test  if true  if false
///                         2     @.a   1        reject
///                         1     @.b   reject   0
///                         0     @.c   reject   accept
/// ```
pub(crate) struct Filter(pub(crate) Box<[Jump]>);

pub(crate) struct Jump {
    pub(crate) test: Test,
    pub(crate) exits: Exits,
}

#[derive(Clone, Copy)]
pub(crate) struct Exits {
    pub(crate) if_true: usize,
    pub(crate) if_false: usize,
}

impl Filter {
    pub(crate) const ACCEPT: usize = usize::MAX;
    pub(crate) const REJECT: usize = usize::MAX - 1;

    #[inline]
    pub(crate) fn start(&self) -> usize {
        self.0.len() - 1
    }
}

#[repr(u8)]
pub(crate) enum Test {
    Check(Check),
    Exists(Path),
    Compare(Box<[Operand; 2]>, Relation),
    Within(Box<Within>),
    Matches(Box<Operand>, Pattern),
    Call(Box<Call>),
    /// An expression that does not depend on `@`.
    Once(MemoSlot, Filter),
}

/// `needle in haystack`
pub(crate) struct Within {
    pub(crate) needle: Operand,
    pub(crate) haystack: Operand,
    pub(crate) search: Search,
}

/// How the elements of a haystack are searched.
pub(crate) enum Search {
    /// It differs from node to node, or is short.
    Linear,
    Literal(ValueIndex),
    /// It is the same throughout a run.
    Once(MemoSlot),
}

/// An expression of `ValueType`.
#[repr(u8)]
pub(crate) enum Operand {
    Nothing,
    Scalar(Scalar),
    List(Constant),
    CurrentKey,
    /// A few names and indices after `@`.
    Chain(Box<[Lookup]>),
    /// The same after `$`.
    RootChain(Box<[Lookup]>),
    Length(Box<Operand>),
    Count(Path),
    /// The count of a path that ends in a wildcard, which is left off.
    CountChildren(Path),
    /// The value of the only node: `value()`, or any other singular query.
    Value(Path),
    Call(Box<Call>),
    /// An operand that does not depend on `@`.
    Once(MemoSlot, Box<Operand>),
}

/// An expression of `NodesType`.
pub(crate) enum Nodes {
    Path(Path),
    Call(Box<Call>),
    /// A nodelist that does not depend on `@`.
    Once(MemoSlot, Box<Nodes>),
}

pub(crate) struct Call {
    pub(crate) name: FunctionName,
    pub(crate) function: SharedFunction,
    pub(crate) result: jp_functions::Type,
    pub(crate) arguments: Box<[Argument]>,
}

pub(crate) enum Argument {
    Value(Operand),
    Logical(Filter),
    Nodes(Nodes),
}

impl Plan {
    #[inline]
    pub(crate) fn branch(&self, number: usize) -> Option<&Branch> {
        number.checked_sub(1).map_or(Some(&self.first), |later| self.joined.get(later))
    }
}

impl Hop {
    pub(crate) fn selects_names(&self) -> bool {
        match self {
            Self::Names(_) | Self::NameOf(_) => true,
            Self::Union(hops) => hops.iter().any(Self::selects_names),
            Self::Descend(descent) => descent.selector.selects_names(),
            _ => false,
        }
    }
}
