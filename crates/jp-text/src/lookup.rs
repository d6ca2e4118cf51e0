//! Finding a child by its index or its name.
//!
//! The index only links each child to the next. So that look-ups in a loop do not become quadratic,
//! a long container gets a table of its children once one is worth making.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::index::Entry;
use crate::{Document, Elements, Members, Name, Node, string};

/// An array that spans no more entries than this is always walked.
const LONG: usize = 64;

/// So are this many elements of any array.
const WALKED_ELEMENTS: usize = 8;

/// Up to this many members, a scan is no slower than a binary search.
const SCANNED_MEMBERS: usize = 64;

/// Sorting the names of an object costs about as much as this many scans.
const SCANS_BEFORE_SORTING: usize = 16;

/// The tables of a document. Containers that begin within [`LONG`] entries share a list.
#[derive(Default)]
pub(crate) struct Tables(OnceLock<Box<[List]>>);

type List = OnceLock<Box<Table>>;

#[derive(Default)]
struct Table {
    /// The position of the container.
    owner: usize,
    /// The positions of an array's elements, or of an object's names in sorted order.
    positions: OnceLock<Vec<u32>>,
    scans: AtomicUsize,
    next: List,
}

#[inline]
fn table(container: Node<'_>) -> &Table {
    let (document, owner) = (container.document, container.position);
    let no_tables = || (0..=document.entries.len() / LONG).map(|_| List::new()).collect();
    let mut list = &document.tables.0.get_or_init(no_tables)[owner / LONG];
    loop {
        let table = list.get_or_init(|| Box::new(Table { owner, ..Table::default() }));
        if table.owner == owner {
            return table;
        }
        list = &table.next;
    }
}

#[expect(clippy::cast_possible_truncation, reason = "there are no more entries than bytes")]
fn stored(node: Node<'_>) -> u32 {
    node.position as u32
}

#[inline]
fn element_positions(array: Node<'_>) -> &[u32] {
    table(array).positions.get_or_init(|| {
        // Elements are mostly alike.
        let guess = array.entry().extent() / array.at(array.position + 1).entry().extent();
        let mut positions = Vec::with_capacity(guess);
        Elements::of(array).for_each(|element| positions.push(stored(element)));
        positions
    })
}

#[inline(always)]
pub(crate) fn element(array: Node<'_>, index: usize) -> Option<Node<'_>> {
    if index < WALKED_ELEMENTS || array.entry().extent() <= LONG {
        Elements::of(array).nth(index)
    } else {
        element_of_many(array, index)
    }
}

fn element_of_many(array: Node<'_>, index: usize) -> Option<Node<'_>> {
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
#[inline(always)]
pub(crate) fn member<'doc>(object: Node<'doc>, wanted: &str) -> Option<Name<'doc>> {
    member_position(object, wanted).map(|position| Name(object.at(position.get())))
}

/// Its result fits a register.
fn member_position(object: Node<'_>, wanted: &str) -> Option<NonZeroUsize> {
    match scan(object, wanted, SCANNED_MEMBERS) {
        Ok(found) => found,
        Err(TooMany) => member_of_many(object, wanted),
    }
}

#[inline(never)]
fn member_of_many(object: Node<'_>, wanted: &str) -> Option<NonZeroUsize> {
    let Some(sorted) = sorted_names(object) else { return scan(object, wanted, usize::MAX).ok()? };
    let name = |position: u32| Name(object.at(position as usize)).text();
    let after = sorted.partition_point(|&position| *name(position) <= *wanted);
    let last = sorted[..after].last().filter(|&&position| name(position) == wanted)?;
    if after > 1 && name(sorted[after - 2]) == wanted {
        object.document.note_repeated_name();
    }
    NonZeroUsize::new(*last as usize)
}

/// The table of an object, if it has been asked for often enough. Copies of a name keep their order.
fn sorted_names(object: Node<'_>) -> Option<&[u32]> {
    let Table { positions, scans, .. } = table(object);
    if positions.get().is_none() && scans.fetch_add(1, Ordering::Relaxed) < SCANS_BEFORE_SORTING {
        return None;
    }
    Some(positions.get_or_init(|| {
        let mut names: Vec<_> = Members::of(object).map(|(name, _)| (name.text(), name)).collect();
        names.sort_by(|left, right| left.0.cmp(&right.0));
        names.into_iter().map(|(_, name)| stored(name.0)).collect()
    }))
}

struct TooMany;

/// Gives up on an object that has more than `limit` members.
#[inline(always)]
fn scan(object: Node<'_>, wanted: &str, limit: usize) -> Result<Option<NonZeroUsize>, TooMany> {
    let text = object.bytes();
    if object.document.irregular_names {
        return scan_irregular(object, wanted, limit);
    }
    last_name(object, limit, |name, value| is_plain_name(text, [name, value], wanted.as_bytes()))
}

/// Whether the member with these entries has the `wanted` name.
#[inline(always)]
pub(crate) fn is_name(document: &Document<'_>, member: [Entry; 2], wanted: &str) -> bool {
    let text = document.text.as_bytes();
    if document.irregular_names {
        string::equals(text, member[0].start(), wanted)
    } else {
        is_plain_name(text, member, wanted.as_bytes())
    }
}

#[inline(always)]
fn is_plain_name(text: &[u8], [name, value]: [Entry; 2], wanted: &[u8]) -> bool {
    let quote = name.start() + 1 + wanted.len();
    text.get(quote) == Some(&b'"')
        && quote < value.start()
        && text.get(name.start() + 1..quote).is_some_and(|written| same_bytes(written, wanted))
}

#[inline(never)]
fn scan_irregular(
    object: Node<'_>,
    wanted: &str,
    limit: usize,
) -> Result<Option<NonZeroUsize>, TooMany> {
    last_name(object, limit, |name, _| string::equals(object.bytes(), name.start(), wanted))
}

#[inline(always)]
fn last_name(
    object: Node<'_>,
    limit: usize,
    is_wanted: impl Fn(Entry, Entry) -> bool,
) -> Result<Option<NonZeroUsize>, TooMany> {
    let entries = &object.document.entries[..object.last().position];
    let (mut position, mut found) = (object.position + 1, None);
    for _ in 0..limit {
        #[cfg(test)]
        crate::work::count_look();
        let Some(&[name, value]) = entries.get(position..position + 2) else { return Ok(found) };
        if is_wanted(name, value) {
            if found.is_some() {
                object.document.note_repeated_name();
            }
            found = NonZeroUsize::new(position);
        }
        position += 1 + value.extent();
    }
    Err(TooMany)
}

/// For slices of one length. Names are short, and a call of `memcmp` would cost more than this.
#[inline(always)]
fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    match left.len() {
        ..4 => left.iter().zip(right).all(|(left, right)| left == right),
        4..8 => {
            left.first_chunk::<4>() == right.first_chunk()
                && left.last_chunk::<4>() == right.last_chunk()
        }
        _ => {
            let mut words = left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0);
            left.last_chunk::<8>() == right.last_chunk() && words.all(|(left, right)| left == right)
        }
    }
}
