//! The children of a collection: as its text lists them, and as its value has them.

use std::ops::Range;
use std::slice;

use jp_value::{JsonLike, Kind};

use crate::Node;
use crate::index::{Form, Row, SCANNED, Style, Table};

/// Keys with their values. An element is its own key.
#[derive(Clone, Debug)]
pub(crate) struct Pairs<'doc> {
    parent: Node<'doc>,
    /// The entries that are still to come, or else the rows.
    listed: Range<usize>,
    rows: slice::Iter<'doc, Row>,
}

impl<'doc> Iterator for Pairs<'doc> {
    type Item = (Node<'doc>, Node<'doc>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.listed.is_empty() {
            return self.rows.next().map(|row| self.parent.pair_in(row));
        }
        let key = self.parent.at(self.listed.start);
        let is_member = self.parent.entry().kind == Kind::Object;
        let value = if is_member { key.at(key.positions().end) } else { key };
        self.listed.start = value.positions().end;
        Some((key, value))
    }
}

impl<'doc> Node<'doc> {
    /// What the text of this node lists, merge keys and repeated keys included.
    #[inline]
    pub(crate) fn listed(self) -> Pairs<'doc> {
        Pairs { parent: self, listed: self.position + 1..self.positions().end, rows: [].iter() }
    }

    /// The members or elements of its value.
    #[inline]
    pub(crate) fn rows(self) -> Pairs<'doc> {
        let parent = self.resolved();
        match parent.table() {
            Some(table) => Pairs { parent, listed: 0..0, rows: table.rows.iter() },
            None => parent.listed(),
        }
    }

    /// Whether its members are other than those that it lists.
    pub(crate) fn is_irregular(self) -> bool {
        self.table().is_some_and(|table| table.is_irregular)
    }

    /// The keys and values that it lists, but that a later copy of the key shadows.
    pub(crate) fn shadowed(self) -> impl Iterator<Item = (Self, Self)> {
        let is_shadowed = move |(key, value): &(Self, Self)| {
            let live = self.row_named(key.as_name());
            !key.merges(*value)
                && live.is_some_and(|(_, (_, live))| live.position != value.position)
        };
        self.is_irregular().then(|| self.listed()).into_iter().flatten().filter(is_shadowed)
    }

    /// Those, and the overridden members of the mappings right after its merge keys. Only the latter
    /// are [shared](Node::is_shared), since an alias elsewhere may show them.
    pub(crate) fn hidden(self) -> impl Iterator<Item = (Self, Self)> {
        let mapping = Self { is_shared: false, ..self };
        let is_overridden = move |(key, value): &(Self, Self)| {
            self.row_named(key.as_name())
                .is_some_and(|(_, (_, live))| live.position != value.position)
        };
        let mut pending: Vec<_> = mapping.inline_sources().collect();
        let inline = std::iter::from_fn(move || {
            let source = pending.pop()?;
            pending.extend(source.inline_sources());
            Some(Self { is_shared: true, ..source })
        });
        let members = inline.flat_map(Self::listed).filter(|(key, value)| !key.merges(*value));
        mapping.shadowed().chain(members.filter(is_overridden))
    }

    /// What its merge keys take members from, the one that counts most first.
    pub(crate) fn sources(self) -> impl Iterator<Item = Self> {
        let listed = self.is_irregular().then(|| self.listed()).into_iter().flatten();
        listed.filter(|(key, value)| key.merges(*value)).flat_map(|(_, it)| it.merge_sources())
    }

    /// Those that are written right there, as in `<<: &base {a: 1}`.
    pub(crate) fn inline_sources(self) -> impl Iterator<Item = Self> {
        self.sources().filter(|source| !source.is_alias() && !source.is_shared)
    }

    /// One of its [`rows`](Self::rows).
    pub(crate) fn row(self, number: usize) -> Option<(Self, Self)> {
        let parent = self.resolved();
        match parent.table() {
            Some(table) => table.rows.get(number).map(|row| parent.pair_in(row)),
            None => parent.listed().nth(number),
        }
    }

    /// The number, the key and the value of the row that has this name.
    pub(crate) fn row_named(self, name: &str) -> Option<(usize, (Self, Self))> {
        let parent = self.resolved();
        let Some(Table { rows, sorted, .. }) = parent.table().filter(|it| it.rows.len() > SCANNED)
        else {
            return parent.rows().enumerate().find(|(_, (key, _))| key.as_name() == name);
        };
        let name_of = |number: &usize| parent.at(rows[*number].key.get()).as_name();
        let sorted = sorted.get_or_init(|| {
            let mut numbers: Vec<_> = (0..rows.len()).collect();
            numbers.sort_unstable_by_key(name_of);
            numbers
        });
        let number = sorted[sorted.binary_search_by_key(&name, name_of).ok()?];
        Some((number, parent.pair_in(&rows[number])))
    }

    /// Whether this is a merge key that can merge `value`. Otherwise `<<` is a name like any other.
    pub(crate) fn merges(self, value: Self) -> bool {
        self.as_name() == "<<"
            && self.resolved().style() == Some(Style::Plain)
            && self.tag().is_none_or(|tag| tag.trim_end_matches('>').ends_with("merge"))
            && value.merge_sources().iter().all(|source| source.kind() == Kind::Object)
    }

    /// What a merge key with this value takes members from, the one that counts most first.
    pub(crate) fn merge_sources(self) -> Vec<Self> {
        let (mut sources, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            match node.elements() {
                Some(elements) => pending.extend(elements.collect::<Vec<_>>().into_iter().rev()),
                None => sources.push(node),
            }
        }
        sources
    }

    #[inline]
    fn table(self) -> Option<&'doc Table> {
        let Form::Collection { table, .. } = self.entry().form else { return None };
        Some(&self.document.index.tables[table?.get()])
    }

    #[inline]
    fn pair_in(self, row: &Row) -> (Self, Self) {
        let parent = Self { is_shared: self.is_shared || row.is_inherited, ..self };
        (parent.at(row.key.get()), parent.at(row.value.get()))
    }
}

/// The elements of a sequence.
#[derive(Clone, Debug)]
pub struct Elements<'doc>(pub(crate) Pairs<'doc>);

impl<'doc> Iterator for Elements<'doc> {
    type Item = Node<'doc>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(_, element)| element)
    }
}

/// The members of a mapping, with those that it inherits. A repeated name comes once.
#[derive(Clone, Debug)]
pub struct Members<'doc> {
    shadowed: Vec<(Node<'doc>, Node<'doc>)>,
    rows: Pairs<'doc>,
}

impl<'doc> Members<'doc> {
    #[inline]
    pub(crate) fn of(mapping: Node<'doc>) -> Self {
        let shadowed =
            if mapping.shows_shadowed { mapping.resolved().hidden().collect() } else { Vec::new() };
        Self { shadowed, rows: mapping.rows() }
    }
}

impl<'doc> Iterator for Members<'doc> {
    type Item = (&'doc str, Node<'doc>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.shadowed.pop().or_else(|| self.rows.next()).map(|(key, value)| (key.as_name(), value))
    }
}
