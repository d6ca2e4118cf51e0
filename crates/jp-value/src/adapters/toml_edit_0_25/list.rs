//! Inline arrays and tables, as entries and the gaps of blanks and comments between them.

use std::mem;

use toml_edit::{Array, Decor, InlineTable, Item, Key, TableLike, Value};

use super::lines::text;
use crate::batch;

/// An element, or a member with its key.
type Entry = (Option<Key>, Item);

/// What precedes each entry, and lastly the closing bracket.
pub(super) type Gaps = Vec<String>;

pub(super) struct List {
    entries: Vec<Entry>,
    gaps: Gaps,
    /// What a first entry gets between itself and the brackets.
    padding: &'static str,
}

impl List {
    /// Takes `item` apart, lets `change` work on it, and puts it together again.
    pub(super) fn edit<T>(item: &mut Item, change: impl FnOnce(&mut Self) -> T) -> T {
        let value = item.as_value_mut().expect("a list is a value");
        let mut list = Self::take_from(value);
        let outcome = change(&mut list);
        list.put_into(value);
        outcome
    }

    /// Takes out the entries at `indices`, which ascend. Returns them and the gaps as they were.
    pub(super) fn remove(&mut self, indices: &[usize]) -> (Vec<Entry>, Gaps) {
        let former = mem::take(&mut self.gaps);
        let mut gap = former[0].clone();
        for (index, after) in former[1..].iter().enumerate() {
            if indices.binary_search(&index).is_ok() {
                close(&mut gap, after, index + 1 == self.entries.len());
            } else {
                self.gaps.push(mem::replace(&mut gap, after.clone()));
            }
        }
        if self.gaps.is_empty() && !gap.contains('#') {
            gap.clear();
        }
        self.gaps.push(gap);
        (batch::remove_at(&mut self.entries, indices), former)
    }

    /// Inserts entries so that each ends up at its index, with the gaps that they had before their
    /// removal or else with new ones.
    pub(super) fn insert(&mut self, new: Vec<(usize, Option<Key>, Item)>, former: Option<Gaps>) {
        let indices: Vec<usize> = new.iter().map(|(index, ..)| *index).collect();
        let former = former.filter(|former| former.len() == self.gaps.len() + new.len());
        self.gaps = former.unwrap_or_else(|| self.gaps_with(&indices));
        let new = new.into_iter().map(|(index, key, item)| (index, (key, item)));
        batch::insert_at(&mut self.entries, new.collect());
    }

    fn gaps_with(&self, indices: &[usize]) -> Gaps {
        let separator = self.separator();
        let mut gaps = Vec::new();
        let mut indices = indices.iter().peekable();
        for (old_index, gap) in self.gaps.iter().enumerate() {
            let (mut gap, is_last) = (gap.clone(), old_index == self.entries.len());
            while indices.next_if_eq(&&gaps.len()).is_some() {
                let before = match gap.find('\n') {
                    // The comment at the end of a line stays there.
                    Some(end) if separator.starts_with('\n') => {
                        gap.drain(..end).as_str().to_owned() + &separator
                    }
                    _ if !is_last => mem::replace(&mut gap, separator.clone()),
                    _ if !gaps.is_empty() => separator.clone(),
                    _ => {
                        self.padding.clone_into(&mut gap);
                        gap.clone()
                    }
                };
                gaps.push(before);
            }
            gaps.push(gap);
        }
        gaps
    }

    /// What follows a comma here, without comments.
    fn separator(&self) -> String {
        let gap = &self.gaps[usize::from(self.entries.len() > 1)];
        match (gap.rfind('\n'), self.entries.len()) {
            (Some(end), 0) => format!("{}    ", &gap[end..]),
            (Some(end), _) => gap[end..].to_owned(),
            (None, 0 | 1) => " ".to_owned(),
            (None, _) => gap.clone(),
        }
    }

    fn take_from(value: &mut Value) -> Self {
        let has_comma = has_trailing_comma(value);
        let (entries, padding, trailing) = match value {
            Value::Array(array) => {
                let take = |value| (None, mem::replace::<Value>(value, false.into()).into());
                let entries = array.iter_mut().map(take).collect();
                (entries, "", array.trailing())
            }
            Value::InlineTable(table) => {
                let keys = table.iter().map(|(name, _)| table.key(name).cloned());
                let keys: Vec<_> = keys.collect();
                let items = TableLike::iter_mut(table).map(|(_, item)| mem::take(item));
                let entries = keys.into_iter().zip(items.filter(Item::is_value)).collect();
                (entries, " ", table.trailing())
            }
            _ => unreachable!("only an array or an object has children"),
        };
        let mut list = Self { entries, gaps: Vec::new(), padding };
        for entry in &mut list.entries {
            let usual = if list.gaps.is_empty() { padding } else { " " };
            let gap = with_opening(entry, |decor| text(decor.prefix()).unwrap_or(usual).to_owned());
            list.gaps.push(gap);
        }
        let mut closing = String::new();
        if let Some(decor) = list.closing().filter(|_| !has_comma) {
            closing += text(decor.suffix()).unwrap_or(padding);
            decor.set_suffix("");
        }
        list.gaps.push(closing + trailing.as_str().unwrap_or_default());
        list
    }

    fn put_into(mut self, value: &mut Value) {
        let mut trailing = self.gaps.pop().unwrap_or_default();
        for (entry, gap) in self.entries.iter_mut().zip(&self.gaps) {
            with_opening(entry, |decor| decor.set_prefix(gap));
        }
        match self.closing() {
            Some(decor) if !has_trailing_comma(value) => decor.set_suffix(mem::take(&mut trailing)),
            // The default would put a space before the comma.
            Some(decor) if decor.suffix().is_none() => decor.set_suffix(""),
            _ => {}
        }
        let entries = self.entries.into_iter();
        let entries = entries.filter_map(|(key, item)| Some((key, item.into_value().ok()?)));
        match value {
            Value::Array(array) => {
                array.clear();
                entries.for_each(|(_, value)| array.push_formatted(value));
                array.set_trailing(trailing);
            }
            Value::InlineTable(table) => {
                table.clear();
                table.extend(entries.filter_map(|(key, value)| Some((key?, value))));
                table.set_trailing(trailing);
            }
            _ => unreachable!("only an array or an object has children"),
        }
    }

    /// The decor of the last value that is written.
    fn closing(&mut self) -> Option<&mut Decor> {
        let mut value = self.entries.last_mut()?.1.as_value_mut()?;
        while value.as_inline_table().is_some_and(InlineTable::is_dotted) {
            value = value.as_inline_table_mut()?.iter_mut().last()?.1;
        }
        Some(value.decor_mut())
    }
}

fn has_trailing_comma(list: &Value) -> bool {
    list.as_array().is_some_and(Array::trailing_comma)
        || list.as_inline_table().is_some_and(InlineTable::trailing_comma)
}

/// Joins the gaps on both sides of a removed entry.
fn close(before: &mut String, after: &str, is_last: bool) {
    match (before.rfind('\n'), after.find('\n')) {
        (Some(start), Some(end)) => before.replace_range(start.., &after[end..]),
        (None, Some(_)) => after.clone_into(before),
        (_, None) if is_last && !before.contains('#') => after.clone_into(before),
        (_, None) => {}
    }
}

/// Calls `visit` with the decor whose prefix is written before the entry.
fn with_opening<T>((key, item): &mut Entry, visit: impl FnOnce(&mut Decor) -> T) -> T {
    let value = item.as_value_mut().expect("a list holds values");
    let Some(key) = key else { return visit(value.decor_mut()) };
    let (mut key, mut value) = (key.as_mut(), value);
    while let Value::InlineTable(table) = value
        && table.is_dotted()
        && let Some(first) = table.iter_mut().next()
    {
        (key, value) = first;
    }
    visit(key.leaf_decor_mut())
}
