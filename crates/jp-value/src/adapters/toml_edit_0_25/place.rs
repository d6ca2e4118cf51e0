//! The form that a value takes where it is put: inline, under a header, or as an array of tables.
//!
//! Headers print in the order of their positions, and in the order of the tree where those are
//! equal. A table belongs to the element of an array that is printed last before it, so a position
//! decides meaning too.

use toml_edit::{Datetime, Item, Key, Table, Value};

use super::lines::{is_dotted, text};
use crate::JsonLike;

/// `item` as a value on one line of another's.
pub(super) fn inline(mut item: Item) -> Item {
    item.make_value();
    if let Item::Value(value) = &mut item {
        value.decor_mut().clear();
        if let Value::InlineTable(table) = value {
            table.set_dotted(false);
        }
    }
    item
}

/// Whether `item` can stand in an inline table as it is: no comment after it runs to the line's end.
pub(super) fn is_inline(item: &Item) -> bool {
    item.as_value().is_some_and(|value| {
        let after = text(value.decor().suffix()).unwrap_or_default();
        after.rfind('#') <= after.rfind('\n')
    })
}

/// `new` in the form and with the trimmings of `old`, as far as it can take them.
pub(super) fn over(new: Item, old: &Item) -> Item {
    let position = positions(old).min();
    match old {
        Item::Value(old) => {
            let mut new = if old.is_datetime() { date(new) } else { inline(new) };
            if let Item::Value(new) = &mut new {
                *new.decor_mut() = old.decor().clone();
            }
            new
        }
        Item::Table(old) if new.is_table_like() && !old.is_dotted() => {
            let mut new = section(new, position);
            if let Item::Table(new) = &mut new {
                *new.decor_mut() = old.decor().clone();
            }
            new
        }
        Item::ArrayOfTables(_) => sections(new, position),
        _ => inline(new),
    }
}

/// `new` as an element at `index` of `array`: a section if the others are, and it can be.
pub(super) fn among_tables(new: Item, array: &Item, index: usize) -> Item {
    if array.is_value() || !new.is_table_like() {
        return inline(new);
    }
    match array.get(index) {
        Some(next) => section(new, positions(next).min()),
        None => section(new, positions(array).max()),
    }
}

/// `new` as the last member of `table`: a section if it was one, or if only sections are there.
pub(super) fn in_table(name: &str, new: Item, table: &Item, is_root: bool) -> (Key, Item) {
    let siblings = || table.members().into_iter().flatten();
    let is_line = |item: &Item| item.is_value() || is_dotted(item);
    let among_sections = siblings().next().is_some() && !siblings().any(|(_, it)| is_line(it));
    let mut key = Key::new(name);
    let position = positions(table).max();
    let new = match new {
        new if is_dotted(table) || is_line(&new) && !is_root && !among_sections => inline(new),
        new if new.is_table_like() => section(new, position),
        new => sections(new, position),
    };
    if new.is_value()
        && let Some((last, _)) = siblings().filter(|(_, item)| item.is_value()).last()
        && let Some(last) = table.as_table_like().and_then(|table| table.key(last))
        && let Some(above) = text(last.leaf_decor().prefix())
    {
        key.leaf_decor_mut().set_prefix(above.rsplit('\n').next().unwrap_or_default());
    }
    (key, new)
}

/// A table as a whole document, with the tables in it as sections.
pub(super) fn as_root(new: Item) -> Item {
    let mut root = section(new, Some(0));
    for (mut key, item) in root.as_table_mut().into_iter().flat_map(Table::iter_mut) {
        if item.is_value() {
            let value = std::mem::take(item);
            *item =
                if value.is_table_like() { section(value, None) } else { sections(value, None) };
            key.fmt();
        }
    }
    root
}

/// A date reads as a string, so a string that spells a date can stand for one.
fn date(new: Item) -> Item {
    let text = new.as_str().filter(|text| text.parse::<Datetime>().is_ok());
    text.and_then(|text| text.parse().ok()).map_or_else(|| inline(new), Item::Value)
}

/// A table under a header of its own.
fn section(new: Item, position: Option<isize>) -> Item {
    let mut new = new.into_table().map_or_else(inline, |mut table| {
        table.set_implicit(false);
        table.set_dotted(false);
        table.decor_mut().clear();
        Item::Table(table)
    });
    move_to(&mut new, position);
    new
}

/// An array of tables, if there are tables and nothing else in `new`.
fn sections(new: Item, position: Option<isize>) -> Item {
    let mut new = new.into_array_of_tables().map_or_else(inline, |mut tables| {
        tables.iter_mut().for_each(|table| table.decor_mut().clear());
        Item::ArrayOfTables(tables)
    });
    move_to(&mut new, position);
    new
}

/// Moves down any header that would be printed under the wrong element of an array of tables, as
/// one may that is put back after its parent was moved.
pub(super) fn put_in_order(root: &mut Table) {
    /// Keeps the headers within `table` at or after `floor`, and returns the greatest position.
    fn visit(table: &mut Table, floor: isize, is_element: bool, latest: &mut isize) -> isize {
        let position = table.position().unwrap_or(*latest);
        if position < floor {
            table.set_position(Some(floor));
        }
        let mut end = position.max(floor);
        if !table.is_dotted() {
            *latest = end;
        }
        let floor = if is_element { end } else { floor };
        for (_, child) in table.iter_mut() {
            end = end.max(match child {
                Item::Table(child) => visit(child, floor, false, latest),
                Item::ArrayOfTables(elements) => {
                    elements.iter_mut().fold(floor, |floor, it| visit(it, floor, true, latest))
                }
                Item::None | Item::Value(_) => floor,
            });
        }
        end
    }
    visit(root, isize::MIN, false, &mut 0);
}

fn move_to(item: &mut Item, position: Option<isize>) {
    let move_table = |table: &mut Table| {
        table.set_position(position);
        table.iter_mut().for_each(|(_, child)| move_to(child, position));
    };
    match item {
        Item::Table(table) => move_table(table),
        Item::ArrayOfTables(tables) => tables.iter_mut().for_each(move_table),
        Item::None | Item::Value(_) => {}
    }
}

/// The positions of all headers in `item`.
fn positions(item: &Item) -> impl Iterator<Item = isize> {
    let mut pending = vec![item];
    let items = std::iter::from_fn(move || {
        let item = pending.pop()?;
        if !item.is_value() {
            pending.extend(item.elements().into_iter().flatten());
            pending.extend(item.members().into_iter().flatten().map(|(_, child)| child));
        }
        Some(item)
    });
    items.filter_map(|item| item.as_table()?.position())
}
