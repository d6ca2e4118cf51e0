//! Which entries the text of a collection is to list, and how each one starts.
//!
//! For most collections those are the children of the value. A mapping's text can also have merge
//! keys, which stand for several members, and shadowed copies of a key, which stand for none.

use std::borrow::Cow;

use foldhash::HashMap;
use jp_layout::LeanSort;
use jp_patch::draft::Child;
use jp_value::{JsonLike, Kind};

use super::{Excess, Site, Writer, Written};
use crate::Node;
use crate::edit::anchors::{Claim, is_same, is_target, own_texts};
use crate::edit::scalar::{self, Room};
use crate::edit::{Value, yaml_spelling};
use crate::index::Style;

/// A longer key needs a `?` before it (YAML 1.2 section 7.4.2).
const MAX_KEY: usize = 1000;

pub(super) struct Item<'a> {
    /// Which of the entries that the old text lists it was, if any.
    pub(super) place: Option<usize>,
    pub(super) name: Option<Cow<'a, str>>,
    pub(super) value: Value<'a>,
    /// The member or element that has moved here.
    pub(super) from: Option<Node<'a>>,
    /// What the mapping inherited under that name.
    inherited: Option<Node<'a>>,
    /// The comment beside the merge key that is gone, if this entry is nearest to its place.
    pub(super) heading: Option<&'a str>,
}

impl<'a> From<Child<'a, 'a, Node<'a>>> for Item<'a> {
    fn from(Child { place, name, value, from, .. }: Child<'a, 'a, Node<'a>>) -> Self {
        let from = from.filter(|from| !from.is_shared && from.position > 0);
        Self { place, name, value, from, inherited: None, heading: None }
    }
}

impl<'a> Writer<'a> {
    /// The entries for `value`, in the text of `model` if it has one.
    pub(super) fn items(&mut self, value: Value<'a>, model: Option<Node<'a>>) -> Vec<Item<'a>> {
        let children = value.children().into_iter().map(Item::from);
        match model {
            None => children.map(|item| Item { place: None, ..item }).collect(),
            Some(mapping) if mapping.is_irregular() => self.irregular_items(value, mapping),
            Some(_) => children.collect(),
        }
    }

    fn irregular_items(&mut self, value: Value<'a>, mapping: Node<'a>) -> Vec<Item<'a>> {
        let inherited = self.inherited(value, mapping);
        let children = value.children();
        let is_in_order = children.is_sorted_by_key(|child| child.place.unwrap_or(usize::MAX));
        let (children, mut added): (Vec<_>, Vec<_>) =
            children.into_iter().map(Item::from).partition(|item| item.place.is_some());
        let mut by_row: Vec<_> =
            std::iter::repeat_with(|| None).take(mapping.child_count()).collect();
        for child in children {
            let row = child.place.unwrap_or_default();
            by_row[row] = Some(child);
        }
        let (mut items, mut first_merge) = (Vec::new(), None);
        for (place, (key, old)) in mapping.listed().enumerate() {
            let item = |value| Item {
                place: Some(place),
                name: Some(key.as_name().into()),
                value,
                from: None,
                inherited: None,
                heading: None,
            };
            if key.merges(old) {
                first_merge.get_or_insert((items.len(), old.beside()));
                items.extend(inherited.is_some().then(|| item(Value::of(old))));
            } else if let Some((row, (_, live))) = mapping.row_named(key.as_name()) {
                if live.position == old.position {
                    items.extend(by_row[row].take().map(|it| Item { place: Some(place), ..it }));
                } else if let Some(Item { value, .. }) =
                    by_row[row].as_ref().filter(|it| it.name.as_deref() == Some(key.as_name()))
                {
                    // A shadowed copy shares the fate of the last, so its value cannot come back.
                    let is_replaced = value.origin().is_none_or(|it| it.position != live.position);
                    let stays = (!self.dropped.contains(&key.position)).then_some(Value::of(old));
                    items.extend(is_replaced.then_some(*value).or(stays).map(item));
                }
            }
        }
        // What is left of the rows was inherited.
        let unlisted = by_row.into_iter().flatten().map(|item| {
            let inherited = item.place.and_then(|row| mapping.row(row)).map(|(_, old)| old);
            Item { place: None, inherited, ..item }
        });
        let gone = first_merge.filter(|_| inherited.is_none());
        if let Some(inherited) = inherited {
            added.splice(..0, unlisted);
            added.retain(|it| {
                !it.name
                    .as_ref()
                    .and_then(|name| inherited.get(name))
                    .is_some_and(|&old| is_same(old, it.value))
            });
        } else {
            let (at, _) = gone.unwrap_or_default();
            items.splice(at..at, unlisted);
        }
        items.append(&mut added);
        if let Some(((at, comment), last)) = gone.zip(items.len().checked_sub(1)) {
            items[at.min(last)].heading = comment.map(str::trim_start);
        }
        if is_in_order { items } else { in_order_of(value, items) }
    }

    /// What the merge keys of `mapping` will give, unless they have to go because `value` lacks one
    /// of those members.
    fn inherited(
        &mut self,
        value: Value<'a>,
        mapping: Node<'a>,
    ) -> Option<HashMap<Cow<'a, str>, Value<'a>>> {
        let is_subset = |source: Value<'a>| {
            source.members().into_iter().flatten().all(|(name, _)| value.member(&name).is_some())
        };
        // Such a list is a value too, and has to stay that.
        let is_fixed = mapping.listed().any(|(key, list)| {
            key.merges(list)
                && list.kind() == Kind::Array
                && (list.anchor().is_some()
                    || list.is_alias()
                    || list.listed().any(|(_, it)| it.kind() == Kind::Array))
        });
        let mut sources = Vec::new();
        for source in mapping.sources() {
            let current = match source.is_alias() {
                false if is_fixed && self.dropped.range(source.positions()).next().is_some() => {
                    return None;
                }
                _ if is_fixed => None,
                true if source.resolved().position > mapping.position => None,
                true => {
                    let later = self.anchors.later_value_of(source);
                    later.or(self.anchors.value_of(source)).filter(|it| it.kind() == Kind::Object)
                }
                false => self.inline.get(&source.position).map(|draft| draft.root()),
            };
            if !is_subset(current.unwrap_or(Value::of(source))) {
                if source.is_alias() && is_subset(Value::of(source)) {
                    self.anchors.fails(source);
                }
                return None;
            }
            // To take an anchor over would be to write members that nothing shows any more.
            let is_overridden = |(name, old): (_, Node<'a>)| {
                value.member(name).is_none_or(|(_, new)| !is_target(old, new))
            };
            let is_gone = source.is_alias()
                && source.resolved().position < mapping.position
                && current.is_none()
                && self.anchors.value_of(source).is_none();
            if is_gone && source.members().into_iter().flatten().any(is_overridden) {
                return None;
            }
            sources.push((source, current));
        }
        let own = own_texts(value, sources.iter().filter_map(|(_, current)| *current));
        let mut inherited = HashMap::default();
        for &(source, current) in &sources {
            self.substitutes.extend(current.map(|current| (source.position, current)));
            for (name, value) in
                current.unwrap_or(Value::of(source)).members().into_iter().flatten()
            {
                inherited.entry(name).or_insert(value);
            }
        }
        for first in own.iter().filter_map(|place| place.tokens().next()) {
            // What is written right after the merge key is the mapping's own text already.
            let giver = sources.iter().find(|(it, _)| it.member(&first.name()).is_some());
            if giver.is_none_or(|(it, _)| it.is_alias() || it.is_shared) {
                inherited.remove(&*first.name());
            }
        }
        Some(inherited)
    }

    /// Writes an entry that the old text has as `key` and `old`.
    pub(super) fn kept_entry(
        &mut self,
        item: &Item<'a>,
        (key, old): (Node<'a>, Node<'a>),
        site: Site<'a>,
    ) -> Written {
        let mut site = Site { old: Some(old), ..site };
        let Some(name) = &item.name else {
            self.out.copy(old.lead()..old.after_indicator(), site.shift);
            return self.value(item.value, site);
        };
        let is_kept = key.as_name() == name && self.can_copy(key);
        let gains_colon = !old.has_indicator()
            && (item.value.kind() != Kind::Null
                || item.value.origin().is_some_and(|it| it.position != old.position));
        if is_kept {
            // Only after a `?` can a key with a colon have several lines.
            self.out.push(if gains_colon && !key.has_indicator() && key.source().contains('\n') {
                "? "
            } else {
                ""
            });
            self.out.copy(key.lead()..key.span().end, site.shift);
        } else {
            // Only after quotes can a value touch its colon.
            let is_tight = old.has_indicator()
                && old.after_indicator() == old.span().start
                && !old.span().is_empty();
            let style =
                if is_tight { Style::DoubleQuoted } else { key.style().unwrap_or(Style::Plain) };
            let is_merge = key.as_name() == name && key.merges(old);
            let text = if is_merge { "<<".into() } else { key_text(name, style, site.room()) };
            self.key(&text, key.has_indicator(), site);
        }
        if old.has_indicator() {
            self.out.copy(key.span().end..old.after_indicator(), site.shift);
        } else if gains_colon {
            if site.room() != Room::Flow {
                self.out.finish_line(key.span().end, "");
                self.out.start_line();
                self.out.spaces(site.column);
            } else if key.content().is_empty() || key.is_alias() {
                self.out.push(" ");
            }
            self.out.push(":");
            site.old = None;
        } else {
            return self.value(Value::of(old), site);
        }
        self.value(item.value, site)
    }

    /// Writes an entry that has no place in the old text. `neighbour` is one that has.
    pub(super) fn new_entry(
        &mut self,
        item: &Item<'a>,
        neighbour: Option<(Node<'a>, Node<'a>)>,
        site: Site<'a>,
    ) -> Result<(), Excess> {
        let room = site.room();
        if let Some(name) = &item.name {
            let spelled = item
                .from
                .map(Node::spelled)
                .or_else(|| yaml_spelling(item.value))
                .filter(|it| it.name.as_ref() == Some(name))
                .map(|it| it.key);
            let fits = |key: &Cow<'_, str>| {
                key != "<<" && (key.starts_with(['"', '\'']) || scalar::is_plain(key, room))
            };
            let style = neighbour.filter(|_| room == Room::Flow).and_then(|(key, _)| key.style());
            let text = spelled
                .filter(fits)
                .unwrap_or_else(|| key_text(name, style.unwrap_or(Style::Plain), room));
            self.key(&text, false, site);
            self.out.push(":");
        } else if room != Room::Flow {
            self.out.push("-");
        }
        // The elements of a sequence are mostly alike, and so is all that is written as JSON is.
        let neighbour = neighbour.filter(|_| item.name.is_none() || room == Room::Flow);
        self.value(
            item.value,
            Site {
                old: None,
                inherited: item.inherited,
                neighbour: neighbour.map(|(_, value)| value),
                ..site
            },
        )
        .map(drop)
    }

    /// Writes a key, as far as where its colon goes.
    fn key(&mut self, text: &str, was_explicit: bool, site: Site<'a>) {
        let is_long = text.len() > MAX_KEY;
        self.out.push(if was_explicit || is_long { "? " } else { "" });
        self.out.push(text);
        if is_long && !was_explicit && site.room() != Room::Flow {
            self.out.end_line();
            self.out.spaces(site.column);
        }
    }

    /// Whether the text of a key still means the same. If so, its anchors count from here on.
    fn can_copy(&mut self, key: Node<'a>) -> bool {
        if !key.entry().has_links {
            return true;
        }
        let claim = if self.is_moved { Claim::Moved } else { Claim::InPlace };
        let nodes = || key.positions().map(|position| key.at(position));
        let is_intact = nodes().all(|node| match node.anchor() {
            Some(_) => self.anchors.is_free(node, claim),
            None if node.is_alias() && node.resolved().position < key.position => {
                self.anchors.value_of(node).is_some_and(|it| is_target(node, it))
                    && self.anchors.serves(node, Value::of(node))
            }
            None => true,
        });
        for node in nodes().filter(|_| is_intact) {
            self.anchors.claim(node, claim);
            self.anchors.define(node, Value::of(node));
        }
        is_intact
    }
}

/// The entries in the order of the members of `value`. Merge keys keep their places.
fn in_order_of<'a>(value: Value<'a>, items: Vec<Item<'a>>) -> Vec<Item<'a>> {
    let names = value.members().into_iter().flatten().map(|(name, _)| name);
    let ranks: HashMap<_, usize> = names.zip(0..).collect();
    let rank = |item: &Item<'a>| ranks.get(item.name.as_ref()?).copied();
    let (merges, mut members): (Vec<_>, Vec<_>) =
        items.into_iter().enumerate().partition(|(_, item)| rank(item).is_none());
    let indices: Vec<_> = members.iter().map(|(index, _)| *index).collect();
    members.sort_by_cached_key(|(_, item)| rank(item));
    let members = indices.into_iter().zip(members).map(|(index, (_, item))| (index, item));
    let mut all: Vec<_> = members.chain(merges).collect();
    all.lean_sort_by_key(|(index, _)| *index);
    all.into_iter().map(|(_, item)| item).collect()
}

fn key_text(name: &str, style: Style, room: Room) -> Cow<'_, str> {
    scalar::string_text(name.into(), style, room.min(Room::Line))
}
