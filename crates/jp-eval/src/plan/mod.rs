//! What runs: a query after lowering. A plan cannot be ill-typed.

mod constant;
mod lower;
mod lower_filter;
mod value_index;

pub(crate) use constant::{Constant, Scalar};
use jp_functions::SharedFunction;
use jp_functions::pattern::Pattern;
use jp_syntax::ast::{FunctionName, SingularStep, Slice};
pub(crate) use lower::lower;
pub(crate) use value_index::ValueIndex;

pub(crate) struct Plan {
    /// The first path, and those joined with `|`.
    pub(crate) branches: smallvec::SmallVec<[Branch; 1]>,
    /// The paths joined with `&`.
    pub(crate) intersections: Vec<(Slot, Path)>,
    pub(crate) slots: usize,
    pub(crate) selects_names: bool,
}

pub(crate) struct Branch {
    pub(crate) path: Path,
    /// The intersections from this one on come after the branch, and so apply to it.
    pub(crate) first_intersection: usize,
}

/// Where a run remembers something that it works out at most once.
#[derive(Clone, Copy)]
pub(crate) struct Slot(pub(crate) usize);

pub(crate) struct Path {
    pub(crate) start: Start,
    pub(crate) steps: Box<[Step]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Current,
    Document,
    /// The imagined array that holds the document.
    Above,
    Context,
}

/// A segment, or one of its selectors.
pub(crate) enum Step {
    Child(SingularStep),
    Wildcard,
    Slice(Slice),
    Filter(Box<Test>),
    Union(Box<[Step]>),
    /// Applies the step to a node and to all its descendants.
    Descend(Box<Step>),
    /// The names of the members that pass the test, or of all.
    Names(Option<Box<Test>>),
    NameOf(String),
    /// The child named by the value at the end of these steps from the root.
    Indirect(Box<[SingularStep]>),
}

/// An expression of `LogicalType`.
pub(crate) enum Test {
    Any(Box<[Test]>),
    All(Box<[Test]>),
    Not(Box<Test>),
    /// `@.a`
    Has(Box<[SingularStep]>),
    Exists(Path),
    /// `@.a < 1`, the commonest test by far.
    CompareScalar(Box<[SingularStep]>, Relation, Scalar),
    Compare(Box<[Operand; 2]>, Relation),
    Within(Box<Within>),
    Matches(Box<Operand>, Pattern),
    Call(Box<Call>),
    /// A test that does not depend on `@`.
    Once(Slot, Box<Test>),
}

#[derive(Clone, Copy)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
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
    Once(Slot),
}

/// An expression of `ValueType`.
pub(crate) enum Operand {
    Nothing,
    Scalar(Scalar),
    List(Constant),
    CurrentKey,
    /// Names and indices only, so at most one node.
    Singular(Start, Box<[SingularStep]>),
    Length(Box<Operand>),
    Count(Path),
    Value(Path),
    Call(Box<Call>),
    /// An operand that does not depend on `@`.
    Once(Slot, Box<Operand>),
}

/// An expression of `NodesType`.
pub(crate) enum Nodes {
    Path(Path),
    Call(Box<Call>),
    /// A nodelist that does not depend on `@`.
    Once(Slot, Box<Nodes>),
}

pub(crate) struct Call {
    pub(crate) name: FunctionName,
    pub(crate) function: SharedFunction,
    pub(crate) result: jp_functions::Type,
    pub(crate) arguments: Box<[Argument]>,
}

pub(crate) enum Argument {
    Value(Operand),
    Logical(Test),
    Nodes(Nodes),
}

impl Step {
    fn selects_names(&self) -> bool {
        match self {
            Self::Names(_) | Self::NameOf(_) => true,
            Self::Union(steps) => steps.iter().any(Self::selects_names),
            Self::Descend(step) => step.selects_names(),
            _ => false,
        }
    }
}

impl Relation {
    /// The relation that holds with the sides exchanged.
    fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}
