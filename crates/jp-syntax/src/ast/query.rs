//! Queries, segments and selectors.

use std::ops::{Deref, DerefMut};

use smallvec::SmallVec;

use super::Expr;
use crate::{Key, NormalizedPath, Span};

/// A whole query: one path, to which the extended syntax can join more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// The first path; in a standard query, the only one.
    pub path: Path,
    /// Further paths, grouped to the left. Extended.
    pub joined: Vec<(SetOperator, Path)>,
}

/// How a path is joined to those before it. Extended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SetOperator {
    /// `|`: the nodes of the left side, then those of the right.
    Union,
    /// `&`: the nodes of the left side whose value equals one on the right.
    Intersection,
}

/// A starting point and the segments that follow it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// Where it starts.
    pub root: Root,
    /// Each is applied to the nodes that the one before selected.
    pub segments: Vec<Segment>,
    /// Where it is in the text.
    pub span: Span,
}

/// Where a path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Root {
    /// `$`: the document.
    Document,
    /// `@`: the node that a filter is testing.
    Current,
    /// `^`: an imagined array that holds the document. Extended.
    Above,
    /// `_`: the context value. Extended.
    Context,
}

/// One or more selectors (RFC 9535 section 2.5).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Which nodes the selectors are applied to.
    pub kind: SegmentKind,
    /// Their results follow each other in this order.
    pub selectors: Selectors,
    /// Where it is in the text.
    pub span: Span,
}

/// The selectors of a segment: a slice that can be collected, and holds a single one inline.
#[derive(Clone, Debug, PartialEq)]
pub struct Selectors(pub(crate) SmallVec<[Selector; 1]>);

/// Which nodes a segment's selectors are applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SegmentKind {
    /// `[...]`: the node itself.
    Child,
    /// `..[...]`: the node and all its descendants.
    Descendant,
}

/// A selector (RFC 9535 section 2.3). Made from a name, an index, a [`Slice`] or a filter's [`Expr`]
/// with `into`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selector {
    /// What it selects.
    pub kind: SelectorKind,
    /// Where it is in the text.
    pub span: Span,
}

/// What a selector selects.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SelectorKind {
    /// `'name'`
    Name(String),
    /// `*`
    Wildcard,
    /// `3`, or `-1` for the last element.
    Index(i64),
    /// `start:end:step`
    Slice(Slice),
    /// `?expression`
    Filter(Box<Expr>),
    /// `~`: every member's name. Extended.
    AllNames,
    /// `~'name'`: that name, if there is such a member. Extended.
    NameOf(String),
    /// `~?expression`: the names of the members that pass. Extended.
    NamesWhere(Box<Expr>),
    /// `$.a`: the child whose name or index is found by these steps from the root. Extended.
    Indirect(Vec<SingularStep>),
    /// `_.a`: the child whose name or index is found by these steps in the context. Extended.
    Variable(Vec<SingularStep>),
}

/// One segment of a singular query.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SingularStep {
    /// The member with this name.
    Name(String),
    /// The element at this index, from the end if it is negative.
    Index(i64),
}

/// The bounds of a slice (RFC 9535 section 2.3.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slice {
    /// The first index.
    pub start: Option<i64>,
    /// The index before which it stops.
    pub end: Option<i64>,
    /// The distance between indices; backwards if negative.
    pub step: Option<i64>,
}

impl Query {
    /// Joins another path to the query. Extended.
    #[must_use]
    pub fn join(mut self, operator: SetOperator, path: Path) -> Self {
        self.joined.push((operator, path));
        self
    }

    /// Whether this selects at most one node of any document (RFC 9535 section 2.3.5.1).
    pub fn is_singular(&self) -> bool {
        self.joined.is_empty() && self.path.is_singular()
    }
}

impl From<Path> for Query {
    fn from(path: Path) -> Self {
        Self { path, joined: Vec::new() }
    }
}

impl Path {
    /// `$`
    pub fn root() -> Self {
        Root::Document.into()
    }

    /// `@`
    pub fn current() -> Self {
        Root::Current.into()
    }

    /// Appends a child segment with one selector.
    #[must_use]
    pub fn child(self, selector: impl Into<Selector>) -> Self {
        self.segment(SegmentKind::Child, [selector])
    }

    /// Appends a descendant segment with one selector.
    #[must_use]
    pub fn descendant(self, selector: impl Into<Selector>) -> Self {
        self.segment(SegmentKind::Descendant, [selector])
    }

    /// Appends a segment with several selectors.
    #[must_use]
    pub fn segment(
        mut self,
        kind: SegmentKind,
        selectors: impl IntoIterator<Item = impl Into<Selector>>,
    ) -> Self {
        let selectors = selectors.into_iter().map(Into::into).collect();
        self.segments.push(Segment { kind, selectors, span: Span::default() });
        self
    }

    /// Whether this has names and indices only, and so selects at most one node.
    pub fn is_singular(&self) -> bool {
        self.root != Root::Above && self.segments.iter().all(Segment::is_singular)
    }

    /// The names and indices, if the path is singular and none is in a variable.
    pub fn singular_steps(&self) -> Option<Vec<SingularStep>> {
        let step = |segment: &Segment| match &segment.selectors.first()?.kind {
            SelectorKind::Name(name) => Some(SingularStep::Name(name.clone())),
            SelectorKind::Index(index) => Some(SingularStep::Index(*index)),
            _ => None,
        };
        self.is_singular().then(|| self.segments.iter().map(step).collect())?
    }
}

impl From<Root> for Path {
    fn from(root: Root) -> Self {
        Self { root, segments: Vec::new(), span: Span::default() }
    }
}

impl From<NormalizedPath<'_>> for Path {
    fn from(path: NormalizedPath<'_>) -> Self {
        path.into_iter().fold(Self::root(), |path, key| match key {
            Key::Index(index) => path.child(i64::try_from(index).unwrap_or(i64::MAX)),
            Key::Name(name) => path.child(name.into_owned()),
        })
    }
}

impl Segment {
    /// Whether this is a child segment with one name or one index, which may be in a variable.
    pub fn is_singular(&self) -> bool {
        use SelectorKind::{Index, Name, Variable};
        self.kind == SegmentKind::Child
            && matches!(
                self.selectors[..],
                [Selector { kind: Name(_) | Index(_) | Variable(_), .. }]
            )
    }
}

impl Deref for Selectors {
    type Target = [Selector];

    #[inline]
    fn deref(&self) -> &[Selector] {
        &self.0
    }
}

impl DerefMut for Selectors {
    fn deref_mut(&mut self) -> &mut [Selector] {
        &mut self.0
    }
}

impl FromIterator<Selector> for Selectors {
    fn from_iter<I: IntoIterator<Item = Selector>>(selectors: I) -> Self {
        Self(selectors.into_iter().collect())
    }
}

impl From<Selector> for Selectors {
    #[inline]
    fn from(only: Selector) -> Self {
        Self(SmallVec::from_buf([only]))
    }
}

impl From<SelectorKind> for Selector {
    fn from(kind: SelectorKind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl From<&str> for Selector {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl From<String> for Selector {
    fn from(name: String) -> Self {
        SelectorKind::Name(name).into()
    }
}

impl From<i64> for Selector {
    fn from(index: i64) -> Self {
        SelectorKind::Index(index).into()
    }
}

impl From<Slice> for Selector {
    fn from(slice: Slice) -> Self {
        SelectorKind::Slice(slice).into()
    }
}

impl From<Expr> for Selector {
    fn from(test: Expr) -> Self {
        SelectorKind::Filter(Box::new(test)).into()
    }
}
