//! Putting the values of variables into a query.
//!
//! With its name or index in place, `$.labels[_.name]` is an ordinary query. So whatever reads a tree
//! or a plan, to create members, share a walk or split a document, need not know of variables.

use jp_syntax::ast::{self, Expr, ExprKind, SelectorKind, SingularStep};
use jp_value::JsonLike;
use serde_json::Value;

use crate::plan::Lookup;
use crate::run::child;

/// What `steps` lead to in the context.
pub(crate) fn value<'c>(context: &'c Value, steps: &[SingularStep]) -> Option<&'c Value> {
    steps.iter().try_fold(context, |node, step| Some(child(node, &Lookup::from(step))?.1))
}

/// Replaces each variable in brackets whose value is a string or a whole number.
pub(crate) fn bind(tree: &mut ast::Query, context: &Value) {
    bind_path(&mut tree.path, context);
    tree.joined.iter_mut().for_each(|(_, path)| bind_path(path, context));
}

fn bind_path(path: &mut ast::Path, context: &Value) {
    for selector in path.segments.iter_mut().flat_map(|segment| segment.selectors.iter_mut()) {
        match &mut selector.kind {
            SelectorKind::Variable(steps) => {
                if let Some(kind) = value(context, steps).and_then(selector_of) {
                    selector.kind = kind;
                }
            }
            SelectorKind::Filter(test) | SelectorKind::NamesWhere(test) => bind_expr(test, context),
            _ => {}
        }
    }
}

fn bind_expr(expr: &mut Expr, context: &Value) {
    let mut bind = |operand: &mut Expr| bind_expr(operand, context);
    match &mut expr.kind {
        ExprKind::Path(path) => bind_path(path, context),
        ExprKind::Not(inner) | ExprKind::Group(inner) => bind(inner),
        ExprKind::RegexMatch(test) => bind(&mut test.subject),
        ExprKind::Comparison(test) => [&mut test.left, &mut test.right].into_iter().for_each(bind),
        ExprKind::And(operands)
        | ExprKind::Or(operands)
        | ExprKind::Call(ast::Call { arguments: operands, .. }) => {
            operands.iter_mut().for_each(&mut bind);
        }
        _ => {}
    }
}

fn selector_of(value: &Value) -> Option<SelectorKind> {
    match value {
        Value::String(name) => Some(SelectorKind::Name(name.clone())),
        _ => JsonLike::as_number(value)?.as_i64().map(SelectorKind::Index),
    }
}
