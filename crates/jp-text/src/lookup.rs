//! Finding a child by its index or its name.
//!
//! The index only links each child to the next. So that look-ups in a loop do not become quadratic,
//! a long container gets a table of its children once one is worth making.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::index::LONG;
use crate::{Elements, Members, Name, Node, string};

/// Up to this many members, a scan is no slower than a binary search.
const SCANNED_MEMBERS: usize = 64;

/// Sorting the names of an object costs about as much as this many scans.
const SCANS_BEFORE_SORTING: usize = 16;

/// A place for the table of each long container of a document.
pub(crate) struct Tables {
    count: usize,
    tables: OnceLock<Box<[Table]>>,
}

#[derive(Default)]
struct Table {
    /// The positions of an array's elements, or of an object's names in the order of their values.
    positions: OnceLock<Box<[u32]>>,
    scans: AtomicUsize,
}

impl Tables {
    #[inline]
    pub(crate) fn new(count: usize) -> Self {
        Self { count, tables: OnceLock::new() }
    }
}

#[inline]
fn table(container: Node<'_>) -> &Table {
    let Tables { count, tables } = &container.document.tables;
    let tables = tables.get_or_init(|| (0..*count).map(|_| Table::default()).collect());
    &tables[container.last().entry().table_number()]
}

#[inline]
fn is_long(container: Node<'_>) -> bool {
    container.entry().extent() > LONG
}

#[expect(clippy::cast_possible_truncation, reason = "there are no more entries than bytes")]
fn positions<'doc>(nodes: impl Iterator<Item = Node<'doc>>) -> Box<[u32]> {
    nodes.map(|node| node.position as u32).collect()
}

fn element_positions(array: Node<'_>) -> &[u32] {
    table(array).positions.get_or_init(|| positions(Elements::of(array)))
}

#[inline]
pub(crate) fn element(array: Node<'_>, index: usize) -> Option<Node<'_>> {
    if index < LONG / 4 || !is_long(array) {
        return Elements::of(array).nth(index);
    }
    element_positions(array).get(index).map(|&position| array.at(position as usize))
}

#[inline]
pub(crate) fn element_count(array: Node<'_>) -> usize {
    let count = Elements::of(array).take(LONG).count();
    if count < LONG { count } else { element_positions(array).len() }
}

#[inline]
pub(crate) fn member_count(object: Node<'_>) -> usize {
    let count = Members::of(object).take(SCANNED_MEMBERS).count();
    if count < SCANNED_MEMBERS {
        return count;
    }
    sorted_names(object).map_or_else(|| Members::of(object).count(), <[u32]>::len)
}

/// The last copy of a name.
#[inline]
pub(crate) fn member<'doc>(object: Node<'doc>, wanted: &str) -> Option<Name<'doc>> {
    let mut members = Members::of(object);
    let found = scan(object, members.by_ref().take(SCANNED_MEMBERS), wanted);
    if members.next().is_none() { found } else { member_of_many(object, wanted) }
}

#[inline(never)]
fn member_of_many<'doc>(object: Node<'doc>, wanted: &str) -> Option<Name<'doc>> {
    let Some(sorted) = sorted_names(object) else {
        return scan(object, Members::of(object), wanted);
    };
    let name = |&position: &u32| Name(object.at(position as usize));
    let after = sorted.partition_point(|position| *name(position).text() <= *wanted);
    sorted[..after].last().map(name).filter(|name| name.text() == wanted)
}

/// The table of an object, if it has been asked for often enough. Copies of a name keep their order.
fn sorted_names(object: Node<'_>) -> Option<&[u32]> {
    let Table { positions: sorted, scans } = table(object);
    if sorted.get().is_none() && scans.fetch_add(1, Ordering::Relaxed) < SCANS_BEFORE_SORTING {
        return None;
    }
    Some(sorted.get_or_init(|| {
        let mut names: Vec<_> = Members::of(object).map(|(name, _)| (name.text(), name)).collect();
        names.sort_by(|left, right| left.0.cmp(&right.0));
        positions(names.into_iter().map(|(_, name)| name.0))
    }))
}

#[inline]
fn scan<'doc>(
    object: Node<'doc>,
    members: impl Iterator<Item = (Name<'doc>, Node<'doc>)>,
    wanted: &str,
) -> Option<Name<'doc>> {
    let (text, escaped) = (object.bytes(), object.document.escaped_names);
    let is_wanted = |name: &Name<'_>| {
        let start = name.0.start();
        (escaped || could_be(text, start, wanted.as_bytes())) && string::equals(text, start, wanted)
    };
    members.map(|(name, _)| name).filter(is_wanted).last()
}

/// Whether a name without escapes has the length and the first byte of `wanted`.
#[inline]
fn could_be(text: &[u8], start: usize, wanted: &[u8]) -> bool {
    text.get(start + 1 + wanted.len()) == Some(&b'"')
        && wanted.first().is_none_or(|first| text[start + 1] == *first)
}
