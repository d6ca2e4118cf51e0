//! The members that a mapping has, given its merge keys and repeated keys.

use std::sync::OnceLock;

use foldhash::HashMap;
use jp_value::{JsonLike, Kind};

use crate::index::{Form, Row, SCANNED, Small, Table};
use crate::{Document, Node};

/// Counts the children of the finished collection at `position`, and gives it a table if it needs
/// one. The text lists `listed` nodes in it.
pub(super) fn settle(document: &mut Document<'_>, position: usize, listed: usize) {
    let collection = document.root().at(position);
    let listed = if collection.kind() == Kind::Object { listed / 2 } else { listed };
    let rows = match collection.kind() {
        Kind::Object if listed > SCANNED || !is_regular(collection) => Some(members(collection)),
        _ if listed > SCANNED => Some(collection.listed().map(|(_, it)| row(it, it)).collect()),
        _ => None,
    };
    let has_merge = || collection.listed().any(|(key, value)| key.merges(value));
    let table = rows.map(|rows: Vec<Row>| {
        let is_irregular = rows.len() != listed || collection.kind() == Kind::Object && has_merge();
        Table { rows, is_irregular, sorted: OnceLock::new() }
    });
    let index = &mut document.index;
    if let Form::Collection { len, table: number, .. } = &mut index.entries[position].form {
        *len = Small::new(table.as_ref().map_or(listed, |table| table.rows.len()));
        *number = table.is_some().then(|| Small::new(index.tables.len()));
        index.tables.extend(table);
    }
}

/// Whether a short mapping has neither merge keys nor repeated ones.
fn is_regular(mapping: Node<'_>) -> bool {
    let mut names = [""; SCANNED];
    mapping.listed().enumerate().all(|(count, (key, _))| {
        names[count] = key.as_name();
        names[count] != "<<" && !names[..count].contains(&names[count])
    })
}

/// Each name comes where it first appears. Its value is the mapping's own last, or else the first
/// that is inherited.
fn members(mapping: Node<'_>) -> Vec<Row> {
    let (mut rows, mut numbers) = (Vec::new(), HashMap::default());
    let mut add = |name, row: Row| {
        let number = *numbers.entry(name).or_insert(rows.len());
        match rows.get_mut(number) {
            None => rows.push(row),
            Some(earlier) if !row.is_inherited => *earlier = row,
            Some(_) => {}
        }
    };
    for (key, value) in mapping.listed() {
        if !key.merges(value) {
            add(key.as_name(), row(key, value));
            continue;
        }
        for (key, value) in value.merge_sources().into_iter().flat_map(Node::rows) {
            add(key.as_name(), Row { is_inherited: true, ..row(key, value) });
        }
    }
    rows
}

fn row(key: Node<'_>, value: Node<'_>) -> Row {
    Row { key: Small::new(key.position), value: Small::new(value.position), is_inherited: false }
}
