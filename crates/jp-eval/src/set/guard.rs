//! Finding the few selectors among many that can apply to a node.
//!
//! A selector's guard is a list of conditions, one of which a node must meet. That of
//! `?@.kind == 'Pod' && @.size > 3` is `kind` being `'Pod'`, and that of `['a', 'b']` is having `a` or
//! having `b`. The conditions of all guards make one tree of look-ups, with tables of literals in it.

use std::collections::HashMap;
use std::convert::Infallible;

use jp_functions::{Registry, SharedFunction, StandardFunction};
use jp_syntax::ast::{self, Comparator, Expr, ExprKind, Literal, Root, SelectorKind, Visitor};
use jp_value::JsonLike;

use super::lookups::Lookups;
use crate::plan::{Lookup, SHORT_CHAIN, ScalarTable};

/// Having a child says less about a node than any literal does.
const COST_OF_PRESENCE: usize = 1 << 20;

/// Edges, by their numbers, under the conditions of their guards.
#[derive(Default)]
pub(super) struct Guards {
    /// Those for which any node will do.
    present: Vec<usize>,
    equal: ScalarTable<usize>,
    below: Lookups<Guards>,
}

impl Guards {
    /// Appends the edges with a condition that `node` meets, once for each.
    pub(super) fn open<'doc>(&self, node: impl JsonLike<'doc>, edges: &mut Vec<usize>) {
        edges.extend(self.present.iter().copied());
        self.equal.for_each_equal(node, |edge| edges.push(*edge));
        if !self.below.is_empty() {
            let Ok(()) = self.below.select(node, |guards, _, child| {
                guards.open(child, edges);
                Ok::<(), Infallible>(())
            });
        }
    }
}

/// There is a node at the end of the chain, and it equals the literal if there is one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Condition<'q> {
    chain: Vec<Lookup>,
    literal: Option<&'q Literal>,
}

struct Guard<'q> {
    any_of: Vec<Condition<'q>>,
    /// Whether that is all that the filter asks.
    is_exact: bool,
}

/// Chooses guards so that few edges stand behind each condition.
#[derive(Default)]
pub(super) struct GuardBuilder<'q> {
    pub(super) guards: Guards,
    pub(super) has_alternatives: bool,
    uses: HashMap<Condition<'q>, usize>,
}

impl<'q> GuardBuilder<'q> {
    /// Guards a filter by its candidate, and says whether the guard decides it.
    pub(super) fn add_filter(&mut self, edge: usize, test: &'q Expr, functions: &Registry) -> bool {
        let guard = self.guard(test, functions);
        let is_exact = guard.as_ref().is_some_and(|guard| guard.is_exact);
        self.add(edge, guard.map(|guard| guard.any_of));
        is_exact
    }

    /// Guards the selectors of a segment by the node that they are applied to.
    pub(super) fn add_selectors(&mut self, edge: usize, selectors: &[ast::Selector]) {
        let condition = |selector: &ast::Selector| {
            let is_slice = matches!(selector.kind, SelectorKind::Slice(_));
            let lookup = if is_slice { Lookup::Index(0) } else { Lookup::of(selector)? };
            Some(Condition { chain: vec![lookup], literal: None })
        };
        self.add(edge, selectors.iter().map(condition).collect());
    }

    fn add(&mut self, edge: usize, any_of: Option<Vec<Condition<'q>>>) {
        let any_of = any_of.unwrap_or_else(|| vec![Condition::default()]);
        self.has_alternatives |= any_of.len() > 1;
        for condition in any_of {
            let guards = condition.chain.iter().fold(&mut self.guards, |guards, lookup| {
                guards.below.get_or_insert_with(lookup.clone(), Guards::default)
            });
            match condition.literal {
                Some(literal) => guards.equal.insert(literal.into(), edge),
                None => guards.present.push(edge),
            }
            *self.uses.entry(condition).or_default() += 1;
        }
    }

    /// Where the guard is not met, the test is false, and calls no function on the way to that.
    fn guard(&self, test: &'q Expr, functions: &Registry) -> Option<Guard<'q>> {
        match &test.kind {
            ExprKind::Group(inner) => self.guard(inner, functions),
            ExprKind::Or(operands) => {
                let mut all = Guard { any_of: Vec::new(), is_exact: true };
                for operand in operands {
                    let guard = self.guard(operand, functions)?;
                    all.any_of.extend(guard.any_of);
                    all.is_exact &= guard.is_exact;
                }
                Some(all)
            }
            ExprKind::And(operands) => {
                let first_call = operands.iter().position(|operand| has_calls(operand, functions));
                let guards = operands[..first_call.map_or(operands.len(), |at| at + 1)]
                    .iter()
                    .filter_map(|operand| self.guard(operand, functions));
                let best = guards.min_by_key(|guard| self.cost(guard))?;
                Some(Guard { is_exact: false, ..best })
            }
            ExprKind::Path(path) => chain_guard(path, [None]),
            ExprKind::Comparison(comparison) => comparison_guard(comparison),
            ExprKind::RegexMatch(test) => needs_value(&test.subject),
            ExprKind::Call(call) if !has_calls(test, functions) => {
                needs_value(call.arguments.first()?)
            }
            _ => None,
        }
    }

    fn cost(&self, guard: &Guard<'q>) -> usize {
        let cost = |condition| {
            let uses = self.uses.get(condition).copied().unwrap_or(0);
            uses + if condition.literal.is_some() { 1 } else { COST_OF_PRESENCE }
        };
        guard.any_of.iter().map(cost).fold(0, usize::saturating_add)
    }
}

fn comparison_guard(comparison: &ast::Comparison) -> Option<Guard<'_>> {
    use Comparator::{Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual};
    let ast::Comparison { left, comparator, right } = comparison;
    match (&left.kind, comparator, &right.kind) {
        (ExprKind::Path(path), Equal, ExprKind::Literal(literal))
        | (ExprKind::Literal(literal), Equal, ExprKind::Path(path)) => {
            chain_guard(path, [Some(literal)])
        }
        (ExprKind::Path(path), In, ExprKind::List(literals)) => {
            chain_guard(path, literals.iter().map(Some))
        }
        (_, Less | LessOrEqual | Greater | GreaterOrEqual, ExprKind::Literal(_)) => {
            needs_value(left)
        }
        (ExprKind::Literal(_), Less | LessOrEqual | Greater | GreaterOrEqual, _) => {
            needs_value(right)
        }
        _ => None,
    }
}

/// The guard of a test that is false if `operand` is Nothing.
fn needs_value(operand: &Expr) -> Option<Guard<'_>> {
    let ExprKind::Path(path) = &operand.kind else { return None };
    Some(Guard { is_exact: false, ..chain_guard(path, [None])? })
}

/// The guard for `path` selecting a node that equals one of the literals, where `None` is any node.
fn chain_guard<'q>(
    path: &ast::Path,
    literals: impl IntoIterator<Item = Option<&'q Literal>>,
) -> Option<Guard<'q>> {
    let leading = path.segments.iter().take(SHORT_CHAIN).take_while(|it| it.is_singular());
    let chain: Vec<_> = leading.map_while(|segment| Lookup::of(&segment.selectors[0])).collect();
    let is_exact = chain.len() == path.segments.len();
    let condition = |literal: Option<_>| Condition {
        chain: chain.clone(),
        literal: literal.filter(|_| is_exact),
    };
    (path.root == Root::Current)
        .then(|| Guard { any_of: literals.into_iter().map(condition).collect(), is_exact })
}

/// Whether `expr` has a call that can fail or be noticed: of a custom function, or with a pattern
/// from the document or a variable.
fn has_calls(expr: &Expr, functions: &Registry) -> bool {
    struct Calls<'a>(&'a Registry, bool);

    impl Visitor<'_> for Calls<'_> {
        fn visit_expr(&mut self, expr: &Expr) {
            use StandardFunction::{Count, Length, Value};
            if let ExprKind::Call(ast::Call { name, arguments }) = &expr.kind {
                let function = self.0.get(name.as_str()).and_then(SharedFunction::as_standard);
                self.1 |= !matches!(
                    (function, &arguments[..]),
                    (Some(Count | Length | Value), _)
                        | (Some(_), [_, Expr { kind: ExprKind::Literal(_), .. }])
                );
            }
            if let ExprKind::Comparison(test) = &expr.kind {
                self.1 |= test.comparator == Comparator::Matches;
            }
            expr.walk(self);
        }
    }

    let mut calls = Calls(functions, false);
    calls.visit_expr(expr);
    calls.1
}
