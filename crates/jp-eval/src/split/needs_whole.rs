//! Why a query needs all of a value at once.

use std::fmt;

use jp_syntax::ast::{
    self, Expr, ExprKind, Root, Segment, Selector, SelectorKind, SetOperator, Slice, Visitor,
};
use jp_value::Kind;

use crate::Query;

/// Why a query needs all of a value at once. Displays as a clause about that value, which names the
/// part of the query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NeedsWhole {
    reason: Reason,
    segment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Selected,
    Tested,
    Creates,
    FromTheEnd,
    UsesRoot,
    UsesIndex,
    SelectsNames,
    OtherRoot,
    Intersection,
    WorkLimit,
    Shuffle,
    Lanes,
    Function,
}

impl From<Reason> for NeedsWhole {
    fn from(reason: Reason) -> Self {
        Self { reason, segment: String::new() }
    }
}

impl Reason {
    pub(super) fn caused_by(self, segment: &Segment) -> NeedsWhole {
        let mut path = ast::Path::root();
        path.segments.push(segment.clone());
        NeedsWhole {
            reason: self,
            segment: ast::Query::from(path).short().to_string().split_off(1),
        }
    }
}

impl NeedsWhole {
    /// One that holds wherever in the document the query is.
    pub(super) fn in_all_of(query: &Query) -> Option<Self> {
        let (tree, settings) = (query.ast(), query.settings());
        let paths = || [&tree.path].into_iter().chain(tree.joined.iter().map(|(_, path)| path));
        let reasons = [
            (paths().any(|path| path.root != Root::Document), Reason::OtherRoot),
            (tree.joined.iter().any(|it| it.0 != SetOperator::Union), Reason::Intersection),
            (settings.limits.steps.per_node == 0, Reason::WorkLimit),
            (settings.shuffle_seed.is_some(), Reason::Shuffle),
        ];
        if let Some((_, reason)) = reasons.into_iter().find(|(applies, _)| *applies) {
            return Some(reason.into());
        }
        let mut segments = paths().flat_map(|path| &path.segments);
        segments
            .find(|segment| uses(|it| it.visit_segment(segment)).root)
            .map(|it| Reason::UsesRoot.caused_by(it))
    }
}

/// Whether `selector` can select any child of such a container.
pub(super) fn can_select(selector: &SelectorKind, kind: Kind) -> Result<bool, Reason> {
    let is_array = kind == Kind::Array;
    match *selector {
        SelectorKind::Name(_) => Ok(!is_array),
        SelectorKind::Variable(_) => Ok(false),
        SelectorKind::Filter(ref test) if is_array && uses(|it| it.visit_expr(test)).key => {
            Err(Reason::UsesIndex)
        }
        SelectorKind::Wildcard | SelectorKind::Filter(_) => Ok(true),
        SelectorKind::Index(_) | SelectorKind::Slice(_) if !is_array => Ok(false),
        SelectorKind::Index(index) if index >= 0 => Ok(true),
        SelectorKind::Slice(Slice { start, end, step })
            if [start, end, step].into_iter().flatten().all(|bound| bound >= 0) =>
        {
            Ok(step != Some(0))
        }
        SelectorKind::Index(_) | SelectorKind::Slice(_) => Err(Reason::FromTheEnd),
        _ if is_array => Ok(false),
        _ => Err(Reason::SelectsNames),
    }
}

/// What a part of a query refers to, beside the node that it is applied to.
#[derive(Default)]
struct Uses {
    root: bool,
    key: bool,
}

impl Visitor<'_> for Uses {
    fn visit_path(&mut self, path: &ast::Path) {
        self.root |= matches!(path.root, Root::Document | Root::Above);
        path.walk(self);
    }

    fn visit_selector(&mut self, selector: &Selector) {
        self.root |= matches!(selector.kind, SelectorKind::Indirect(_));
        selector.walk(self);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        self.key |= matches!(expr.kind, ExprKind::CurrentKey);
        expr.walk(self);
    }
}

fn uses(visit: impl FnOnce(&mut Uses)) -> Uses {
    let mut uses = Uses::default();
    visit(&mut uses);
    uses
}

impl fmt::Display for NeedsWhole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let segment = &self.segment;
        match self.reason {
            Reason::Selected => f.write_str("the query selects all of it"),
            Reason::Tested => f.write_str("a filter tests it"),
            Reason::Creates => f.write_str("members may have to be created in it"),
            Reason::FromTheEnd => write!(f, "`{segment}` counts from the end"),
            Reason::UsesRoot => write!(f, "`{segment}` refers to the root"),
            Reason::UsesIndex => write!(f, "`{segment}` uses `#` on an array"),
            Reason::SelectsNames => write!(f, "`{segment}` selects names"),
            Reason::OtherRoot => f.write_str("the query does not start at `$`"),
            Reason::Intersection => f.write_str("`&` compares all results"),
            Reason::WorkLimit => f.write_str("the work limit is for all of the document"),
            Reason::Shuffle => f.write_str("members are shuffled"),
            Reason::Lanes => f.write_str("the query reaches it in too many ways"),
            Reason::Function => f.write_str("a function refuses to be prepared again"),
        }
    }
}

impl std::error::Error for NeedsWhole {}
