//! Looking into every copy of a repeated name.

#[cfg(feature = "unstable")]
mod shared;

use jp_syntax::ast::{self, Comparator, Expr, ExprKind, SelectorKind};

/// Makes each name that the query's own segments select into a filter on the name, since a filter
/// sees each copy.
pub(crate) fn widen(tree: &mut ast::Query) {
    let paths = [&mut tree.path].into_iter().chain(tree.joined.iter_mut().map(|(_, path)| path));
    let filter =
        |name: &str| Box::new(Expr::compare(ExprKind::CurrentKey, Comparator::Equal, name));
    for selector in paths.flat_map(|path| &mut path.segments).flat_map(|it| it.selectors.iter_mut())
    {
        selector.kind = match &selector.kind {
            SelectorKind::Name(name) => SelectorKind::Filter(filter(name)),
            SelectorKind::NameOf(name) => SelectorKind::NamesWhere(filter(name)),
            _ => continue,
        };
    }
}
