//! The syntax tree: what was typed, with its spans.
//!
//! `Display` prints the canonical form (brackets, single quotes) and [`Query::short`] the short one.
//! Both parse back to the same meaning. Printing and dropping do not recurse; cloning and comparing
//! do, as deeply as the query nests. Trees are equal only if their spans are too; to compare meanings,
//! compare canonical forms.

mod expr;
mod literal;
mod query;
mod visit;

pub(crate) use expr::WORD_OPERATORS;
pub use expr::{Call, Comparator, Comparison, Expr, ExprKind, FunctionName, RegexMatch};
pub use literal::{Literal, NumberLiteral, RegexFlags};
pub use query::{
    Path, Query, Root, Segment, SegmentKind, Selector, SelectorKind, Selectors, SetOperator,
    SingularStep, Slice,
};
pub use visit::Visitor;
