//! What has to happen to which statements for a table to become another.

use jp_layout::Span;
use jp_patch::draft::Child;
use jp_value::{JsonLike, Kind};

use super::amendment::{Amendment, Pair, Spot};
use super::order::{Beside, slots_among};
use super::sections::{Header, is_sectionable};
use super::spelling::{child_path, key_text, toml_spelling};
use super::{Value, Writer};
use crate::Node;
use crate::document::Form;

/// Whether a table can have headers within it, and if so what they start with.
pub(super) type Path<'p> = Option<&'p str>;

impl<'a> Writer<'a> {
    /// Makes the table `old` into `new`.
    pub(super) fn plan_table(
        &mut self,
        new: Value<'a>,
        old: Node<'a>,
        path: Path<'_>,
        changes: &mut Vec<Amendment<'a>>,
    ) {
        let (olds, mut pairs) = (old.children().collect::<Vec<_>>(), Vec::new());
        let children = self.placed_children(new, old, &olds, changes);
        let stays = |index: usize| {
            children[index].place.is_some_and(|place| can_stay(children[index].value, olds[place]))
        };
        let slots = slots_among(&children, &olds, stays);
        let slot = |index: usize| slots[index].filter(|_| stays(index)).map(|slot| olds[slot]);
        let staying: Vec<_> = (0..children.len()).filter_map(|it| Some((it, slot(it)?))).collect();
        let [among_pairs, among_sections] = [false, true].map(|has_headers| {
            staying
                .iter()
                .copied()
                .filter(|it| it.1.has_headers() == has_headers)
                .collect::<Vec<_>>()
        });
        let (end, last) = (self.end_of(old), last_spot(old));
        let is_among_headers =
            old.position == 0 || !olds.is_empty() && olds.iter().all(|it| it.has_headers());
        let mut traded = Vec::new();
        for (index, Child { place, name, value, from, .. }) in children.iter().cloned().enumerate()
        {
            let (name, was) = (name.unwrap_or_default(), place.map(|place| olds[place]));
            let from = from.filter(|from| was.is_none_or(|was| was.position != from.position));
            let is_renamed = place.is_some_and(|place| old.name_at(place) != name);
            if let Some((was, slot)) = was.zip(slot(index)) {
                let keys = is_renamed.then(|| keys_of(was)).into_iter().flatten();
                let mut own: Vec<_> = keys
                    .map(|(_, key)| Amendment::Key(key, key_text(&name, value).into()))
                    .collect();
                let child_path = || path.map(|path| child_path(path, &name, value));
                self.plan_child((value, from), was, child_path, &mut own);
                traded.extend((slot.position != was.position).then_some(was));
                changes.extend(in_slot(if path.is_some() { slot } else { was }, was, own));
                continue;
            }
            // The first pair of a dotted table gives its line to what replaces the table.
            let dotted = was.filter(|was| was.item().form == Form::Dotted).and_then(first_pair);
            let gone = was
                .into_iter()
                .flat_map(Node::statements)
                .filter(|it| dotted.as_ref().is_none_or(|(number, _)| number != it));
            changes.extend(gone.map(Amendment::Remove));
            let wants_header = toml_spelling(value).map_or(
                is_among_headers
                    || self
                        .habits
                        .as_ref()
                        .is_some_and(|it| was.is_none() && it.wants_header(value, true))
                    || was.is_some_and(|it| it.has_headers() && it.kind() == value.kind()),
                |it| it.text.is_empty(),
            );
            let can_have_one = is_sectionable(value) && old.item().form != Form::Dotted;
            if let Some((number, keys)) = dotted {
                changes.extend([
                    Amendment::Key(keys, key_text(&name, value).into()),
                    Amendment::Value(number, value, from),
                ]);
            } else if let Some(path) = path.filter(|_| wants_header && can_have_one) {
                let text = self.sections(value, &child_path(path, &name, value), Some(&name), from);
                let beside = Beside::among(&among_sections, index).filter(|_| was.is_none());
                let next = beside.and_then(|it| it.next.statements().first().copied());
                changes.push(
                    match (beside.and_then(|it| it.previous), was.and_then(first_header).or(next)) {
                        (Some(previous), _) => Amendment::Append(previous.span().end, text),
                        (None, Some(header)) => Amendment::Prepend(header, text),
                        (None, None) => Amendment::Append(end, text),
                    },
                );
            } else {
                let beside = Beside::among(&among_pairs, index).filter(|_| was.is_none());
                let at = beside.and_then(Beside::spot).unwrap_or(last);
                pairs.push((at, Pair { prefix: prefix_in(old), name, value, from }));
            }
        }
        if path.is_none() && !traded.is_empty() {
            changes.push(Amendment::Order(traded));
        }
        if let (Some(first), Some(path)) =
            (first_header_if_implicit(old, !pairs.is_empty(), new), path)
        {
            let mut text = Header::Table.text(path) + "\n";
            text.extend(pairs.iter().map(|(_, pair)| self.pair_lines(pair, "", "")));
            changes.push(Amendment::Prepend(first, text));
        } else {
            changes.extend(pairs.into_iter().map(|(spot, pair)| Amendment::Pair(spot, pair)));
        }
    }

    /// Makes `old`, which [can stay](can_stay), into `new`.
    fn plan_child(
        &mut self,
        (new, from): (Value<'a>, Option<Node<'a>>),
        old: Node<'a>,
        path: impl Fn() -> Option<String>,
        changes: &mut Vec<Amendment<'a>>,
    ) {
        match (&old.item().form, old.number()) {
            _ if is_as_written(new, old) && !brings_another_comment(new, old) => {}
            (Form::Sections, _) => {
                self.plan_sections(new, old, &path().unwrap_or_default(), changes);
            }
            (_, Some(pair)) if old.is_inline() => changes.push(Amendment::Value(pair, new, from)),
            _ => self.plan_table(new, old, path().as_deref(), changes),
        }
    }

    fn plan_sections(
        &mut self,
        new: Value<'a>,
        old: Node<'a>,
        path: &str,
        changes: &mut Vec<Amendment<'a>>,
    ) {
        let (olds, mut previous) = (old.children().collect::<Vec<_>>(), None::<Node<'a>>);
        let children = self.placed_children(new, old, &olds, changes);
        let stays = |index: usize| {
            children[index].place.is_some_and(|place| can_stay(children[index].value, olds[place]))
        };
        for (child, slot) in children.iter().zip(slots_among(&children, &olds, stays)) {
            let was = child.place.map(|place| olds[place]);
            if let Some((was, slot)) = was.filter(|&was| can_stay(child.value, was)).zip(slot) {
                let mut own = Vec::new();
                self.plan_child((child.value, None), was, || Some(path.to_owned()), &mut own);
                changes.extend(in_slot(olds[slot], was, own));
                previous = Some(olds[slot]);
                continue;
            }
            changes.extend(was.into_iter().flat_map(Node::statements).map(Amendment::Remove));
            let text = self.section(child.value, path, Header::Element, None, child.from);
            changes.extend(match (was, previous) {
                (None, Some(previous)) => Some(Amendment::Append(previous.span().end, text)),
                _ => was.unwrap_or(olds[0]).number().map(|header| Amendment::Prepend(header, text)),
            });
            previous = was.or(previous);
        }
    }

    /// Where the last statement within a table ends.
    fn end_of(&self, table: Node<'a>) -> usize {
        if table.position > 0 {
            return table.span().end;
        }
        table.children().map(|child| child.span().end).max().unwrap_or(self.document.text.len())
    }

    /// The children of `new`, with their places among `olds` if it comes from `old`. The rest of `olds`
    /// are removed.
    fn placed_children(
        &self,
        new: Value<'a>,
        old: Node<'a>,
        olds: &[Node<'a>],
        changes: &mut Vec<Amendment<'a>>,
    ) -> Vec<Child<'a, 'a, Node<'a>>> {
        let (mut children, mut is_kept) = (new.children(), vec![false; olds.len()]);
        for child in &mut children {
            child.place = child.place.filter(|_| comes_from(new, old));
            child.place.into_iter().for_each(|place| is_kept[place] = true);
        }
        for (old, _) in olds.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
            let change = if self.departed.contains(&old.position) {
                Amendment::Depart
            } else {
                Amendment::Remove
            };
            changes.extend(old.statements().into_iter().map(change));
        }
        children
    }
}

/// The `changes` of `child`, which is written where `slot` was.
fn in_slot<'a>(slot: Node<'a>, child: Node<'a>, changes: Vec<Amendment<'a>>) -> Vec<Amendment<'a>> {
    if slot.position == child.position {
        changes
    } else {
        vec![Amendment::Trade { slot, child, changes }]
    }
}

/// Where a pair goes that comes after all others of a table.
fn last_spot(table: Node<'_>) -> Spot {
    let header = table.number().filter(|_| !table.is_inline());
    table.last_pair().or(header).map_or(Spot::Top, Spot::After)
}

/// Whether a new scalar comes with a comment that the line of `old` lacks.
fn brings_another_comment(new: Value<'_>, old: Node<'_>) -> bool {
    let given = toml_spelling(new).filter(|_| new.origin().is_none() && !new.kind().is_container());
    given
        .zip(old.spelling())
        .is_some_and(|(new, old)| !new.beside.is_empty() && new.beside.trim() != old.beside.trim())
}

pub(super) fn comes_from(new: Value<'_>, old: Node<'_>) -> bool {
    new.origin().is_some_and(|origin| origin.position == old.position)
}

/// Whether the text has the value already, spelled as that wants to be.
pub(super) fn is_as_written<'a>(new: Value<'a>, old: Node<'a>) -> bool {
    let is_alike = |new: Value<'a>, old: Node<'a>| {
        old.kind().is_container()
            || toml_spelling(new)
                .is_none_or(|it| old.spelling().is_some_and(|old| old.text == it.text))
    };
    match new.origin() {
        Some(_) => new.unchanged().is_some() && comes_from(new, old),
        None => new.restates(old, is_alike),
    }
}

/// Whether `new` can be written in the statements of `old`.
fn can_stay<'a>(new: Value<'a>, old: Node<'a>) -> bool {
    // A section that has moved here brings its own.
    let is_own = comes_from(new, old) || !new.origin().is_some_and(Node::has_headers);
    match old.item().form {
        Form::Section | Form::Implicit => is_own && new.kind() == Kind::Object,
        Form::Sections => is_own && new.kind() == Kind::Array && is_sectionable(new),
        Form::Dotted => comes_from(new, old) && new.has_children() || is_as_written(new, old),
        _ => true,
    }
}

/// Each statement that names `node`, with the place of that name.
fn keys_of(node: Node<'_>) -> impl Iterator<Item = (usize, Span)> {
    node.statements()
        .into_iter()
        .filter_map(move |number| Some((number, node.key_in(&node.document.statements[number])?.1)))
}

/// The first pair within a dotted table, and its key from that table's name on.
fn first_pair(table: Node<'_>) -> Option<(usize, Span)> {
    keys_of(table).find_map(|(number, key)| {
        let pair = &table.document.statements[number];
        let last =
            table.document.keys_of(pair).last().filter(|_| table.at(pair.item).is_inline())?;
        Some((number, key.start..last.span().end))
    })
}

fn first_header(node: Node<'_>) -> Option<usize> {
    node.statements().first().copied().filter(|_| node.has_headers())
}

/// An implicit table needs a header of its own for pairs, and to exist without children.
fn first_header_if_implicit(old: Node<'_>, has_pairs: bool, new: Value<'_>) -> Option<usize> {
    let needs_one = old.item().form == Form::Implicit && (has_pairs || !new.has_children());
    needs_one.then(|| first_header(old))?
}

/// What the keys of a dotted table's pairs start with.
fn prefix_in(table: Node<'_>) -> Span {
    let last = table.last_pair().map(|number| &table.document.statements[number]);
    let prefix = last.and_then(|pair| {
        let (own, _) = table.key_in(pair)?;
        Some(pair.span.start..table.document.keys_of(pair)[own + 1].span().start)
    });
    prefix.unwrap_or_default()
}
