//! A document as the lines that it prints as, so that comments can pass from one to another.
//!
//! `toml_edit` keeps the comments above a line as the prefix of its key or its header.

use std::mem;

use toml_edit::{Decor, DocumentMut, Item, RawString, Table};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ChildKey {
    Index(usize),
    Name(String),
}

impl From<usize> for ChildKey {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl From<&str> for ChildKey {
    fn from(name: &str) -> Self {
        Self::Name(name.to_owned())
    }
}

pub(super) fn item_at<'doc>(document: &'doc DocumentMut, path: &[ChildKey]) -> &'doc Item {
    path.iter().fold(document.as_item(), |item, child_key| match child_key {
        ChildKey::Index(index) => &item[*index],
        ChildKey::Name(name) => &item[name],
    })
}

pub(super) fn item_at_mut<'doc>(
    document: &'doc mut DocumentMut,
    path: &[ChildKey],
) -> &'doc mut Item {
    path.iter().fold(document.as_item_mut(), |item, child_key| match child_key {
        ChildKey::Index(index) => &mut item[*index],
        ChildKey::Name(name) => &mut item[name],
    })
}

pub(super) fn text(raw: Option<&RawString>) -> Option<&str> {
    raw?.as_str()
}

/// Puts `new` at `path` and returns what was there. The comments above stay, also where a line
/// with a key gives way to a header or the reverse.
pub(super) fn replace(document: &mut DocumentMut, path: &[ChildKey], new: Item) -> Item {
    let is_plain = |item: &Item| item.is_value() && !is_dotted(item);
    if is_plain(&new) && is_plain(item_at(document, path)) {
        return mem::replace(item_at_mut(document, path), new);
    }
    let above = first_line(document, path).and_then(|line| prefix(document, &line));
    let old = mem::replace(item_at_mut(document, path), new);
    with_key_decor(document, path, Decor::clear);
    if let Some(line) = first_line(document, path)
        && let Some(above) = above.filter(|above| above.contains('#'))
    {
        set_prefix(document, &line, above);
    }
    old
}

/// Hands the comments above the item at `path` to the line that follows it, and returns them.
pub(super) fn pass_on_comments(document: &mut DocumentMut, path: &[ChildKey]) -> String {
    let Some(line) = first_line(document, path) else { return String::new() };
    let above = prefix(document, &line).unwrap_or_default();
    let (comments, indent) = above.split_at(above.rfind('\n').map_or(0, |at| at + 1));
    let is_blank = !comments.contains('#');
    if comments.is_empty() || is_blank && !item_at(document, &line).is_value() {
        return String::new();
    }
    let next = line_after(document, path);
    let below = prefix(document, &next).unwrap_or_default();
    // A blank line stays only if it still parts two groups of keys.
    if is_blank && (below.starts_with(['\r', '\n']) || !item_at(document, &next).is_value()) {
        return String::new();
    }
    set_prefix(document, &next, format!("{comments}{below}"));
    set_prefix(document, &line, indent.to_owned());
    comments.to_owned()
}

/// Reverses [`pass_on_comments`].
pub(super) fn reclaim_comments(document: &mut DocumentMut, path: &[ChildKey], comments: &str) {
    let Some(line) = first_line(document, path).filter(|_| !comments.is_empty()) else { return };
    let next = line_after(document, path);
    if let Some(below) = prefix(document, &next).unwrap_or_default().strip_prefix(comments) {
        let indent = prefix(document, &line).unwrap_or_default();
        set_prefix(document, &next, below.to_owned());
        set_prefix(document, &line, format!("{comments}{indent}"));
    }
}

pub(super) fn is_dotted(item: &Item) -> bool {
    item.as_table_like().is_some_and(toml_edit::TableLike::is_dotted)
}

fn has_header(table: &Table) -> bool {
    !table.is_dotted() && (!table.is_implicit() || !table.get_values().is_empty())
}

/// A line is known by the path of its value or its table, and the end of the file by the root's.
type Line = Vec<ChildKey>;

fn first_line(document: &DocumentMut, path: &[ChildKey]) -> Option<Line> {
    let mut line = path.to_vec();
    loop {
        match item_at(document, &line) {
            Item::Table(table) if !has_header(table) => line.push(table.iter().next()?.0.into()),
            Item::ArrayOfTables(tables) => line.push(tables.get(0).map(|_| 0)?.into()),
            _ => return Some(line),
        }
    }
}

/// The first line that follows the item at `path` and is no part of it.
fn line_after(document: &DocumentMut, path: &[ChildKey]) -> Line {
    let mut sections = vec![(isize::MIN, Vec::new())];
    collect_lines(document.as_item(), &mut Vec::new(), 0, &mut sections);
    sections.sort_by_key(|(position, _)| *position);
    let lines = sections.into_iter().flat_map(|(_, lines)| lines);
    let mut lines = lines.skip_while(|line| !line.starts_with(path));
    lines.find(|line| !line.starts_with(path)).unwrap_or_default()
}

/// Adds the lines of `item` to the section with the index `section`, or to new ones, each with
/// the position that it is sorted by when the document is printed.
fn collect_lines(
    item: &Item,
    path: &mut Line,
    mut section: usize,
    sections: &mut Vec<(isize, Vec<Line>)>,
) {
    let children: Vec<(ChildKey, &Item)> = match item {
        Item::None => return,
        Item::Value(_) => return sections[section].1.push(path.clone()),
        Item::ArrayOfTables(tables) => (0..tables.len()).map(|at| (at.into(), &item[at])).collect(),
        Item::Table(table) => {
            if !path.is_empty() && !table.is_dotted() {
                section = sections.len();
                let position = table.position().unwrap_or(sections[section - 1].0.max(0));
                sections.push((
                    position,
                    has_header(table).then(|| path.clone()).into_iter().collect(),
                ));
            }
            table.iter().map(|(name, child)| (name.into(), child)).collect()
        }
    };
    for (child_key, child) in children {
        path.push(child_key);
        collect_lines(child, path, section, sections);
        path.pop();
    }
}

/// What stands between a line and the one before it, unless that is left to the default.
fn prefix(document: &DocumentMut, line: &[ChildKey]) -> Option<String> {
    let raw = match (line.split_last(), item_at(document, line)) {
        (None, _) => Some(document.trailing()),
        (_, Item::Table(table)) => table.decor().prefix(),
        (Some((ChildKey::Name(name), parent)), _) => {
            item_at(document, parent).as_table_like()?.key(name)?.leaf_decor().prefix()
        }
        (Some((ChildKey::Index(_), _)), _) => None,
    };
    text(raw).map(str::to_owned)
}

fn set_prefix(document: &mut DocumentMut, line: &[ChildKey], prefix: String) {
    match item_at_mut(document, line) {
        _ if line.is_empty() => document.set_trailing(prefix),
        Item::Table(table) => table.decor_mut().set_prefix(prefix),
        _ => with_key_decor(document, line, |decor| decor.set_prefix(prefix)),
    }
}

fn with_key_decor(document: &mut DocumentMut, path: &[ChildKey], change: impl FnOnce(&mut Decor)) {
    if let Some((ChildKey::Name(name), parent)) = path.split_last()
        && let Some(table) = item_at_mut(document, parent).as_table_like_mut()
        && let Some(mut key) = table.key_mut(name)
    {
        change(key.leaf_decor_mut());
    }
}
