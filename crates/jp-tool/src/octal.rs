//! Warning of numbers such as `0555`, which other readers of YAML take for octal.

use jp_edit::Tree;
use jp_eval::Query;
use jp_value::{JsonLike, Kind};

use crate::message::Remark;
use crate::terminal;

/// Tells the user, once, if what `query` and then `selects` print of this document has such a number.
pub(crate) fn warn_of_matches(root: Tree<'_>, query: &Query, selects: &[Query], enough: usize) {
    if leading_zero(root).is_none() {
        return;
    }
    for found in query.iter_values(root).take(enough).flatten() {
        let selected = selects.iter().flat_map(|select| select.iter_values(found).flatten());
        selected.chain(selects.is_empty().then_some(found)).for_each(warn);
    }
}

/// The same, for printing this node.
pub(crate) fn warn(node: Tree<'_>) {
    if let Some(number) = leading_zero(node) {
        let warning =
            Remark::new(format_args!("warning: {number} is read as decimal, as YAML 1.2 says"))
                .hint("to Kubernetes and PyYAML it is octal; --from yaml-1.1 reads it as they do");
        terminal::say_once(warning.to_string());
    }
}

fn leading_zero(root: Tree<'_>) -> Option<String> {
    let Tree::Yaml(root) = root else { return None };
    let mut pending = Vec::from_iter((!terminal::has_said_once()).then_some(root));
    while let Some(node) = pending.pop() {
        let first = pending.len();
        match node.kind() {
            Kind::Array => pending.extend(node.elements()?),
            Kind::Object => pending.extend(node.members()?.map(|(_, child)| child)),
            _ if node.has_leading_zero() => return Some(node.spelling()?.text.into_owned()),
            _ => {}
        }
        pending[first..].reverse();
    }
    None
}
