//! The changes themselves, and what is needed to take each back.
//!
//! `toml_edit` keeps a comment with the line below it, so a plain removal would lose it. A cursor is the
//! whole document and a path, and can hand the comment to the next line, in whatever table that is:
//!
//! ```
//! # use jp_value::{JsonLikeMut, NodeMut};
//! let old = "[a]\n# Sizes.\nb.c = 1\n[d]\ne.f = 2\n";
//! let mut document: toml_edit::DocumentMut = old.parse()?;
//! let (slot, value) = document.root_mut().into_member("a").unwrap().remove_member("b").unwrap();
//! assert_eq!(document.to_string(), "[a]\n# Sizes.\n[d]\ne.f = 2\n");
//!
//! document.root_mut().into_member("a").unwrap().restore_member(slot, value);
//! assert_eq!(document.to_string(), old);
//! # Ok::<(), toml_edit::TomlError>(())
//! ```
//!
//! The [`Slot`] has the member's position and key, and its [`Traces`]: here the comment, which is taken
//! back from `[d]`. Removing `f` would leave `e` with no line to be written on, so `e = {}` would stand
//! in, and the traces would hold the emptied table. The [`Detached`] value remembers its path: put back
//! there it stays as it was, and anywhere else it is [fitted](place) to its new neighbours.

use std::mem;

use toml_edit::{Array, DocumentMut, InlineTable, Item, Key, TableLike};

use super::lines::{self, ChildKey, item_at, item_at_mut};
use super::list::{Gaps, List};
use super::place;
use crate::{JsonLike, NodeMut};

/// An exclusive handle to one node of a document.
///
/// It holds the whole document, because the comments above a removed line pass to the next line,
/// which may belong to any table.
#[derive(Debug)]
pub struct Cursor<'doc> {
    document: &'doc mut DocumentMut,
    path: Vec<ChildKey>,
}

/// A TOML value that is in no document.
#[derive(Debug)]
pub struct Detached {
    pub(super) item: Item,
    /// Where it was taken from. Put back there, it needs no fitting.
    origin: Option<Vec<ChildKey>>,
    traces: Traces,
}

/// Where a removed member was, with its key and the layout around it.
#[derive(Clone, Debug)]
pub struct Slot {
    position: usize,
    key: Key,
    traces: Traces,
}

/// What a removal changed besides taking its value out.
#[derive(Clone, Debug, Default)]
struct Traces {
    /// The comments and blank lines that passed to the next line.
    comments: String,
    /// The former spacing of an inline array or table.
    gaps: Option<Gaps>,
    /// The emptied parent, if it could not be written without children.
    parent: Option<Box<Item>>,
}

impl Detached {
    pub(super) fn new(item: Item) -> Self {
        Self { item, origin: None, traces: Traces::default() }
    }

    pub(super) fn taken(item: Item, origin: Vec<ChildKey>) -> Self {
        Self { origin: Some(origin), ..Self::new(item) }
    }

    fn is_from(&self, path: &[ChildKey]) -> bool {
        self.origin.as_deref() == Some(path)
    }

    /// The item as it was if it came from `path`, and otherwise what `fit` makes of it.
    pub(super) fn into_item_at(self, path: &[ChildKey], fit: impl FnOnce(Item) -> Item) -> Item {
        if self.is_from(path) { self.item } else { fit(self.item) }
    }
}

impl Slot {
    pub(super) fn renamed(&self, name: &str) -> Self {
        let key = Key::new(name)
            .with_leaf_decor(self.key.leaf_decor().clone())
            .with_dotted_decor(self.key.dotted_decor().clone());
        Self { key, ..self.clone() }
    }
}

impl<'doc> Cursor<'doc> {
    pub(super) fn new(document: &'doc mut DocumentMut) -> Self {
        Self { document, path: Vec::new() }
    }

    fn item(&mut self) -> &mut Item {
        item_at_mut(self.document, &self.path)
    }

    fn table(&mut self) -> &mut dyn TableLike {
        self.item().as_table_like_mut().expect("only an object has members")
    }

    fn child(&self, child_key: impl Into<ChildKey>) -> Vec<ChildKey> {
        self.path.iter().cloned().chain([child_key.into()]).collect()
    }

    fn replace(&mut self, path: Vec<ChildKey>, value: Detached) -> Detached {
        let new = value.into_item_at(&path, |new| place::over(new, item_at(self.document, &path)));
        let old = lines::replace(self.document, &path, new);
        self.settle(&path, "");
        Detached::taken(old, path)
    }

    /// Fits the item that has just been put at `path` among the other lines.
    fn settle(&mut self, path: &[ChildKey], comments: &str) {
        if !item_at(self.document, path).is_value() {
            place::put_in_order(self.document);
        }
        lines::reclaim_comments(self.document, path, comments);
    }

    /// Dotted keys, a table without a header and an array of tables exist only through their
    /// children. Once those are gone, this puts an empty value in their place and returns them.
    fn keep_visible(&mut self) -> Option<Box<Item>> {
        let empty = match self.as_node() {
            item if self.path.is_empty() || item.child_count() > 0 => return None,
            Item::ArrayOfTables(_) => Array::new().into(),
            Item::Table(table) if !table.is_dotted() && !table.is_implicit() => return None,
            Item::Table(table) if !table.is_dotted() => toml_edit::table(),
            item if item.as_table_like()?.is_dotted() => InlineTable::new().into(),
            _ => return None,
        };
        Some(Box::new(lines::replace(self.document, &self.path, empty)))
    }

    fn restore_emptied(&mut self, parent: Option<Box<Item>>) {
        if let Some(parent) = parent {
            lines::replace(self.document, &self.path, *parent);
        }
    }

    fn insert_table(&mut self, index: usize, mut value: Detached) {
        let path = self.child(index);
        let traces =
            if value.is_from(&path) { mem::take(&mut value.traces) } else { Traces::default() };
        self.restore_emptied(traces.parent);
        let item = value.into_item_at(&path, |new| place::among_tables(new, self.as_node(), index));
        match (self.item(), item) {
            (Item::ArrayOfTables(tables), Item::Table(table)) => tables.insert(index, table),
            (_, item) => return self.insert_values(vec![(index, Detached::new(item))]),
        }
        self.settle(&path, &traces.comments);
    }

    fn remove_table(&mut self, index: usize) -> Detached {
        let path = self.child(index);
        let comments = lines::pass_on_comments(self.document, &path);
        let tables = self.item().as_array_of_tables_mut().expect("only an array has elements");
        let item = Item::Table(tables.remove(index));
        let traces = Traces { comments, gaps: None, parent: self.keep_visible() };
        Detached { traces, ..Detached::taken(item, path) }
    }

    fn insert_values(&mut self, mut values: Vec<(usize, Detached)>) {
        self.make_inline();
        let returning = values.iter().all(|(index, value)| value.is_from(&self.child(*index)));
        let gaps =
            values.first_mut().filter(|_| returning).and_then(|(_, it)| it.traces.gaps.take());
        let values = values.into_iter().map(|(index, value)| {
            (index, None, value.into_item_at(&self.child(index), place::inline))
        });
        let values = values.collect();
        List::edit(self.item(), |list| list.insert(values, gaps));
    }

    /// Turns an array of tables into one that can hold any value.
    fn make_inline(&mut self) {
        if self.as_node().is_array_of_tables() {
            let inline = place::inline(self.as_node().clone());
            lines::replace(self.document, &self.path, inline);
        }
    }
}

impl NodeMut<DocumentMut> for Cursor<'_> {
    fn as_node(&self) -> &Item {
        item_at(self.document, &self.path)
    }

    fn into_element(mut self, index: usize) -> Option<Self> {
        self.as_node().element(index)?;
        self.path.push(index.into());
        Some(self)
    }

    fn into_member(mut self, name: &str) -> Option<Self> {
        self.as_node().member(name)?;
        self.path.push(name.into());
        Some(self)
    }

    fn replace_element(&mut self, index: usize, mut value: Detached) -> Detached {
        if !value.item.is_table_like() {
            self.make_inline();
        }
        // The array may have changed its form since the value was taken from it.
        if value.item.is_value() != self.as_node().is_value() {
            value.origin = None;
        }
        self.replace(self.child(index), value)
    }

    fn insert_element(&mut self, index: usize, value: Detached) {
        self.insert_elements(vec![(index, value)]);
    }

    fn remove_element(&mut self, index: usize) -> Detached {
        self.remove_elements(&[index]).pop().expect("the index is in range")
    }

    fn insert_elements(&mut self, elements: Vec<(usize, Detached)>) {
        if elements.iter().any(|(_, value)| value.item.is_table())
            || self.as_node().is_array_of_tables()
        {
            // The element that emptied an array of tables is the first to come back.
            for (index, value) in elements {
                self.insert_table(index, value);
            }
        } else {
            self.insert_values(elements);
        }
    }

    fn remove_elements(&mut self, indices: &[usize]) -> Vec<Detached> {
        if self.as_node().is_array_of_tables() {
            let mut removed: Vec<_> =
                indices.iter().rev().map(|&at| self.remove_table(at)).collect();
            removed.reverse();
            return removed;
        }
        let (entries, gaps) = List::edit(self.item(), |list| list.remove(indices));
        let mut gaps = Some(gaps);
        let removed = indices.iter().zip(entries).map(|(&index, (_, item))| Detached {
            traces: Traces { gaps: gaps.take(), ..Traces::default() },
            ..Detached::taken(item, self.child(index))
        });
        removed.collect()
    }

    fn set_member(&mut self, name: &str, mut value: Detached) -> Option<Detached> {
        let is_inline = self.as_node().is_value();
        // The table may have become inline since the value was taken from it.
        if is_inline && !place::is_inline(&value.item) {
            value.origin = None;
        }
        if self.table().contains_key(name) {
            return Some(self.replace(self.child(name), value));
        }
        if is_inline {
            let member = (self.table().len(), Some(Key::new(name)), place::inline(value.item));
            List::edit(self.item(), |list| list.insert(vec![member], None));
        } else {
            let is_root = self.path.is_empty();
            let (key, item) = place::in_table(name, value.item, self.as_node(), is_root);
            self.table().entry_format(&key).or_insert(item);
            self.settle(&self.child(name), "");
        }
        None
    }

    fn remove_member(&mut self, name: &str) -> Option<(Slot, Detached)> {
        let position = self.table().iter().position(|(candidate, _)| candidate == name)?;
        let (path, mut traces) = (self.child(name), Traces::default());
        let (key, item) = if self.as_node().is_value() {
            let (mut entries, gaps) = List::edit(self.item(), |list| list.remove(&[position]));
            traces.gaps = Some(gaps);
            entries.pop().and_then(|(key, item)| Some((key?, item)))?
        } else {
            traces.comments = lines::pass_on_comments(self.document, &path);
            self.item().as_table_mut()?.remove_entry(name)?
        };
        traces.parent = self.keep_visible();
        Some((Slot { position, key, traces }, Detached::taken(item, path)))
    }

    fn restore_member(&mut self, Slot { position, key, traces }: Slot, value: Detached) {
        self.restore_emptied(traces.parent);
        let (path, is_root) = (self.child(key.get()), self.path.is_empty());
        // Under a new name it is still in its place, but back from another table it is not.
        let stayed =
            value.origin.is_some_and(|origin| origin[..origin.len().max(1) - 1] == self.path);
        if self.as_node().is_value() {
            let is_fit = stayed && place::is_inline(&value.item);
            let item = if is_fit { value.item } else { place::inline(value.item) };
            return List::edit(self.item(), |list| {
                list.insert(vec![(position, Some(key), item)], traces.gaps);
            });
        }
        let (key, item) = match value.item {
            item if stayed => (key, item),
            item => place::in_table(key.get(), item, self.as_node(), is_root),
        };
        let table = self.item().as_table_mut().expect("only an object has members");
        let later: Vec<String> = table.iter().skip(position).map(|(name, _)| name.into()).collect();
        let later: Vec<_> =
            later.iter().rev().filter_map(|name| table.remove_entry(name)).collect();
        for (key, item) in [(key, item)].into_iter().chain(later.into_iter().rev()) {
            table.insert_formatted(&key, item);
        }
        self.settle(&path, &traces.comments);
    }
}
