//! From a well-typed syntax tree to a plan: queries and segments.

mod filter;

use jp_functions::Registry;
use jp_functions::pattern::PatternCompiler;
use jp_syntax::ast::{self, Root, SegmentKind, SelectorKind, SetOperator};
use jp_syntax::{CompileError, CompileErrorKind, Span};

use self::filter::Frequency;
pub(crate) use self::filter::SHORT_CHAIN;
use super::{Branch, Descent, Hop, Lookup, MemoSlot, Path, Plan, Start};
use crate::settings::Settings;

type Result<T> = std::result::Result<T, CompileError>;

/// A walk does not count this many look-ups as work either.
const DIRECT_HOPS: usize = crate::limits::STACK_LEVELS;

struct Lowering<'a> {
    functions: &'a Registry,
    patterns: PatternCompiler,
    slots: usize,
    awaits_variables: bool,
}

/// Plans a query that the settings' registry has checked.
#[inline]
pub(crate) fn lower(query: &ast::Query, settings: &Settings) -> Result<Plan> {
    let patterns = PatternCompiler::new(settings.patterns);
    let mut lowering =
        Lowering { functions: &settings.functions, patterns, slots: 0, awaits_variables: false };
    let first = Branch { path: lowering.path(&query.path)?, first_intersection: 0 };
    let (mut joined, mut intersections) = (Vec::new(), Vec::new());
    for (operator, path) in &query.joined {
        let (span, path) = (path.span, lowering.path(path)?);
        match operator {
            SetOperator::Union => {
                joined.push(Branch { path, first_intersection: intersections.len() });
            }
            SetOperator::Intersection => intersections.push((lowering.slot(), path)),
            _ => return Err(unplannable(span)),
        }
    }
    let selects_names = |branch: &Branch| branch.path.hops.last().is_some_and(Hop::selects_names);
    let selects_names = selects_names(&first) || joined.iter().any(selects_names);
    let Lowering { slots, awaits_variables, .. } = lowering;
    let is_direct = query.is_singular()
        && !awaits_variables
        && first.path.start == Start::Document
        && first.path.hops.len() <= settings.limits.depth.min(DIRECT_HOPS)
        && settings.limits.results.floor > 0;
    Ok(Plan { first, joined, intersections, slots, selects_names, awaits_variables, is_direct })
}

impl Lowering<'_> {
    fn slot(&mut self) -> MemoSlot {
        self.slots += 1;
        MemoSlot(self.slots - 1)
    }

    fn path(&mut self, path: &ast::Path) -> Result<Path> {
        Ok(Path { start: start(path)?, hops: self.each(&path.segments, Self::segment)? })
    }

    /// Lowers a list into a slice of exactly its size.
    fn each<T, U>(
        &mut self,
        items: &[T],
        mut lower: impl FnMut(&mut Self, &T) -> Result<U>,
    ) -> Result<Box<[U]>> {
        let mut lowered = Vec::with_capacity(items.len());
        for item in items {
            lowered.push(lower(self, item)?);
        }
        Ok(lowered.into())
    }

    #[inline(always)]
    fn segment(&mut self, segment: &ast::Segment) -> Result<Hop> {
        let hop = match &segment.selectors[..] {
            [only] => self.selector(only)?,
            several => Hop::Union(self.each(several, Self::selector)?),
        };
        Ok(match segment.kind {
            SegmentKind::Child => hop,
            SegmentKind::Descendant => Hop::Descend(Box::new(Descent::new(hop))),
        })
    }

    #[inline(always)]
    fn selector(&mut self, selector: &ast::Selector) -> Result<Hop> {
        Ok(match &selector.kind {
            SelectorKind::Name(name) => Hop::Child(Lookup::Name(name.as_str().into())),
            SelectorKind::Index(index) => Hop::Child(Lookup::index(*index)),
            SelectorKind::Wildcard => Hop::Wildcard,
            SelectorKind::Slice(slice) => Hop::Slice(*slice),
            SelectorKind::Filter(test) => Hop::Filter(self.filter(test, Frequency::PerNode)?),
            SelectorKind::AllNames => Hop::Names(None),
            SelectorKind::NamesWhere(test) => {
                Hop::Names(Some(self.filter(test, Frequency::PerNode)?))
            }
            SelectorKind::NameOf(name) => Hop::NameOf(name.as_str().into()),
            SelectorKind::Indirect(steps) => {
                Hop::Indirect(steps.iter().map(Lookup::from).collect())
            }
            // Until it has a value it selects nothing, as `[:0]` does.
            SelectorKind::Variable(_) => {
                self.awaits_variables = true;
                Hop::Slice(ast::Slice { end: Some(0), ..ast::Slice::default() })
            }
            _ => return Err(unplannable(selector.span)),
        })
    }
}

fn start(path: &ast::Path) -> Result<Start> {
    match path.root {
        Root::Current => Ok(Start::Current),
        Root::Document => Ok(Start::Document),
        Root::Above => Ok(Start::Above),
        Root::Context => Ok(Start::Context),
        _ => Err(unplannable(path.span)),
    }
}

/// For syntax that a later `jp-syntax` may add; the type check has ruled out the rest.
#[cold]
fn unplannable(span: Span) -> CompileError {
    CompileError::new(CompileErrorKind::Syntax, span, "this version of jp-eval cannot run this")
}
