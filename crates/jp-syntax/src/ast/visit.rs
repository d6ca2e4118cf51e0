//! Visiting every part of a syntax tree.

use super::{Call, Expr, ExprKind, Path, Query, Segment, Selector, SelectorKind};

/// Visits the parts of a syntax tree in the order of their text, starting with [`Query::walk`].
///
/// Each method goes on to the parts inside by calling `walk`. Override those that you need, and call
/// `walk` in them unless the inside is to be skipped. This recurses as deeply as the query nests.
///
/// ```
/// use jp_syntax::Parser;
/// use jp_syntax::ast::{Selector, SelectorKind, Visitor};
///
/// struct Names<'ast>(Vec<&'ast str>);
///
/// impl<'ast> Visitor<'ast> for Names<'ast> {
///     fn visit_selector(&mut self, selector: &'ast Selector) {
///         if let SelectorKind::Name(name) = &selector.kind {
///             self.0.push(name);
///         }
///         selector.walk(self);
///     }
/// }
///
/// let query = Parser::default().parse("$.users[?length(@.tags) > $.least && !@.gone].name")?;
/// let mut names = Names(Vec::new());
/// query.walk(&mut names);
/// assert_eq!(names.0, ["users", "tags", "least", "gone", "name"]);
/// # Ok::<(), jp_syntax::CompileError>(())
/// ```
pub trait Visitor<'ast> {
    /// Visits a path: one of the query's own, or one in a filter.
    fn visit_path(&mut self, path: &'ast Path) {
        path.walk(self);
    }

    /// Visits a segment.
    fn visit_segment(&mut self, segment: &'ast Segment) {
        segment.walk(self);
    }

    /// Visits a selector.
    fn visit_selector(&mut self, selector: &'ast Selector) {
        selector.walk(self);
    }

    /// Visits an expression of a filter.
    fn visit_expr(&mut self, expr: &'ast Expr) {
        expr.walk(self);
    }
}

impl Query {
    /// Hands each path to the visitor.
    pub fn walk<'ast>(&'ast self, visitor: &mut (impl Visitor<'ast> + ?Sized)) {
        visitor.visit_path(&self.path);
        self.joined.iter().for_each(|(_, path)| visitor.visit_path(path));
    }
}

impl Path {
    /// Hands each segment to the visitor.
    pub fn walk<'ast>(&'ast self, visitor: &mut (impl Visitor<'ast> + ?Sized)) {
        self.segments.iter().for_each(|segment| visitor.visit_segment(segment));
    }
}

impl Segment {
    /// Hands each selector to the visitor.
    pub fn walk<'ast>(&'ast self, visitor: &mut (impl Visitor<'ast> + ?Sized)) {
        self.selectors.iter().for_each(|selector| visitor.visit_selector(selector));
    }
}

impl Selector {
    /// Hands a filter's expression to the visitor.
    pub fn walk<'ast>(&'ast self, visitor: &mut (impl Visitor<'ast> + ?Sized)) {
        if let SelectorKind::Filter(test) | SelectorKind::NamesWhere(test) = &self.kind {
            visitor.visit_expr(test);
        }
    }
}

impl Expr {
    /// Hands the path or the expressions directly inside this one to the visitor.
    pub fn walk<'ast>(&'ast self, visitor: &mut (impl Visitor<'ast> + ?Sized)) {
        match &self.kind {
            ExprKind::Path(path) => visitor.visit_path(path),
            ExprKind::Not(inner) | ExprKind::Group(inner) => visitor.visit_expr(inner),
            ExprKind::RegexMatch(test) => visitor.visit_expr(&test.subject),
            ExprKind::Comparison(test) => {
                visitor.visit_expr(&test.left);
                visitor.visit_expr(&test.right);
            }
            ExprKind::And(operands)
            | ExprKind::Or(operands)
            | ExprKind::Call(Call { arguments: operands, .. }) => {
                for operand in operands {
                    visitor.visit_expr(operand);
                }
            }
            ExprKind::Literal(_) | ExprKind::CurrentKey | ExprKind::Nothing | ExprKind::List(_) => {
            }
        }
    }
}
