//! Whether a patch costs a TOML document comments on values that it keeps.
//!
//! That happens when tables under headers have to become inline ones, which have no room for any.

use jp_patch::{Operation, Patch, Pointer};
use jp_value::{JsonLike, Kind};
use toml_edit::visit::{self, Visit};
use toml_edit::{Decor, Item, RawString, Table, Value};

pub(super) fn are_lost(patch: &Patch, root: &Item) -> bool {
    let mut inlined: Vec<&Item> =
        patch.operations().iter().filter_map(|operation| inlined_by(operation, root)).collect();
    inlined.sort_unstable_by_key(|item| item.identity());
    inlined.dedup_by_key(|item| item.identity());
    let mut search = Search { has_found: false };
    for item in inlined {
        search.visit_item(item);
    }
    search.has_found
}

/// The table or array of tables that `operation` forces inline.
fn inlined_by<'doc>(operation: &Operation, root: &'doc Item) -> Option<&'doc Item> {
    let find = |pointer: &Pointer<'_>| pointer.resolve(root).ok();
    let parent = find(&operation.path().parent()?)?;
    let (kind, moved) = match operation {
        Operation::Add { value, .. } | Operation::Replace { value, .. } => {
            (value.root().kind(), None)
        }
        Operation::Copy { from, .. } => (find(from)?.kind(), None),
        Operation::Move { from, .. } => (find(from)?.kind(), find(from)),
        Operation::Remove { .. } | Operation::Test { .. } => return None,
    };
    if parent.is_array_of_tables() && kind != Kind::Object {
        return Some(parent);
    }
    let is_inline = |item: &Item| item.is_value() || item.as_table().is_some_and(Table::is_dotted);
    let lands_inline = is_inline(parent) || find(operation.path()).is_some_and(is_inline);
    moved.filter(|item| !item.is_value() && lands_inline)
}

struct Search {
    has_found: bool,
}

impl Search {
    fn look_at(&mut self, decor: &Decor) {
        let mut texts = [decor.prefix(), decor.suffix()].into_iter().flatten();
        self.has_found |=
            texts.any(|raw| RawString::as_str(raw).is_some_and(|it| it.contains('#')));
    }
}

impl<'doc> Visit<'doc> for Search {
    fn visit_table(&mut self, table: &'doc Table) {
        self.look_at(table.decor());
        for key in table.iter().filter_map(|(name, _)| table.key(name)) {
            self.look_at(key.leaf_decor());
        }
        visit::visit_table(self, table);
    }

    fn visit_value(&mut self, value: &'doc Value) {
        self.look_at(value.decor());
    }
}
