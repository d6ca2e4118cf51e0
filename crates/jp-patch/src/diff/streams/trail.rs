//! The way to a value, as a query that names each element by its identity where it has one:
//! `$.env[?@.name == 'PORT'].value`.

use foldhash::HashMap;
use jp_pointer::{Key, NormalizedPath};
use jp_value::{JsonLike, View, fingerprint};

use crate::diff::digest::HASHER;
use crate::diff::identity::CUSTOMARY;

/// A longer string makes no good name.
const LONGEST_NAME: usize = 80;
/// How many of an element's own members are tried, after the keys and the customary names.
const OTHER_MEMBERS: usize = 4;
/// How many combinations of members are counted in one array.
const TALLIES: usize = 16;

/// A child in the old document, in the new one, or in both.
#[derive(Clone)]
pub(super) struct Place<'doc, Old, New> {
    pub(super) old: Option<(Key<'doc>, Old)>,
    pub(super) new: Option<(Key<'doc>, New)>,
}

pub(super) struct Trail<'r, 'doc, Old, New> {
    keys: &'r [NormalizedPath<'static>],
    /// From the root, whose key means nothing.
    levels: Vec<Level<'doc, Old, New>>,
}

struct Level<'doc, Old, New> {
    place: Place<'doc, Old, New>,
    /// How the place is written for the old document and for the new one, once that is known.
    segments: Option<[String; 2]>,
    /// For some members, how many elements here have each value for them, on each side.
    tallies: HashMap<Vec<NormalizedPath<'doc>>, HashMap<u64, [usize; 2]>>,
}

/// A member of an element, and its value as a query writes it.
type Term<'doc> = (NormalizedPath<'doc>, String);

impl<'r, 'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Trail<'r, 'doc, Old, New> {
    pub(super) fn new(keys: &'r [NormalizedPath<'static>]) -> Self {
        Self { keys, levels: Vec::new() }
    }

    /// Goes to a child of the place that the trail has one level above `depth`.
    pub(super) fn enter(&mut self, depth: usize, place: Place<'doc, Old, New>) {
        self.levels.truncate(depth);
        self.levels.push(Level { place, segments: None, tallies: HashMap::default() });
    }

    /// Selects just the present place: in the new document if it is there, and else in the old.
    /// Unless an element without an identity has shifted, it does in both.
    pub(super) fn query(&mut self) -> String {
        let side = usize::from(self.levels.last().is_some_and(|it| it.place.new.is_some()));
        self.query_in(side)
    }

    /// The same for the old document, which is side zero, or for the new.
    pub(super) fn query_in(&mut self, side: usize) -> String {
        let mut query = String::from("$");
        for depth in 1..self.levels.len() {
            let (outer, inner) = self.levels.split_at_mut(depth);
            let Level { place, segments, .. } = &mut inner[0];
            query +=
                &segments.get_or_insert_with(|| outer[depth - 1].segments(place, self.keys))[side];
        }
        query
    }
}

impl<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Level<'doc, Old, New> {
    fn segments(
        &mut self,
        child: &Place<'doc, Old, New>,
        keys: &[NormalizedPath<'static>],
    ) -> [String; 2] {
        let own = [child.old.as_ref().map(|it| &it.0), child.new.as_ref().map(|it| &it.0)];
        let by_key = [own[0].or(own[1]), own[1].or(own[0])]
            .map(|key| relative(&key.into_iter().cloned().collect()));
        if own.iter().flatten().any(|key| key.as_name().is_some()) {
            return by_key;
        }
        let old = child.old.as_ref().map(|(_, old)| terms(*old, keys));
        let new = child.new.as_ref().map(|(_, new)| terms(*new, keys));
        let lasting: Vec<_> = match (&old, &new) {
            (Some(old), Some(new)) => new.iter().filter(|it| old.contains(it)).cloned().collect(),
            _ => old.iter().chain(&new).flatten().cloned().collect(),
        };
        if let Some(filter) = self.filter(child, &lasting) {
            return [filter.clone(), filter];
        }
        if by_key[0] == by_key[1] {
            return by_key;
        }
        let [old_index, new_index] = by_key;
        let old = self.filter(&Place { new: None, ..child.clone() }, &old.unwrap_or_default());
        let new = self.filter(&Place { old: None, ..child.clone() }, &new.unwrap_or_default());
        [old.unwrap_or(old_index), new.unwrap_or(new_index)]
    }

    /// A filter of one or two of `terms` that selects only `child`, wherever that exists.
    fn filter(&mut self, child: &Place<'doc, Old, New>, terms: &[Term<'doc>]) -> Option<String> {
        let (first, others) = terms.split_first()?;
        let with_first = others.iter().map(|other| vec![first, other]);
        let mut choices =
            [vec![first]].into_iter().chain(with_first).chain(others.iter().map(|it| vec![it]));
        let terms = choices.find(|terms| {
            self.tells_apart(child, terms.iter().map(|term| term.0.clone()).collect())
        })?;
        let tests = terms.iter().map(|(member, value)| format!("@{} == {value}", relative(member)));
        Some(format!("[?{}]", tests.collect::<Vec<_>>().join(" && ")))
    }

    fn tells_apart(
        &mut self,
        child: &Place<'doc, Old, New>,
        members: Vec<NormalizedPath<'doc>>,
    ) -> bool {
        if self.tallies.len() == TALLIES && !self.tallies.contains_key(&members) {
            return false;
        }
        let own = [
            child.old.as_ref().map(|(_, old)| hash_of(*old, &members)),
            child.new.as_ref().map(|(_, new)| hash_of(*new, &members)),
        ];
        let Place { old, new } = &self.place;
        let tally = self.tallies.entry(members).or_insert_with_key(|members| {
            let olds = old.iter().filter_map(|(_, array)| array.elements()).flatten();
            let news = new.iter().filter_map(|(_, array)| array.elements()).flatten();
            let olds = olds.map(|old| (0, hash_of(old, members)));
            let mut tally = HashMap::<_, [usize; 2]>::default();
            for (side, hash) in olds.chain(news.map(|new| (1, hash_of(new, members)))) {
                tally.entry(hash).or_default()[side] += 1;
            }
            tally
        });
        (0..2)
            .all(|side| own[side].is_none_or(|own| tally.get(&own).is_some_and(|it| it[side] == 1)))
    }
}

/// The members that could name an element, the best first.
fn terms<'doc>(element: impl JsonLike<'doc>, keys: &[NormalizedPath<'static>]) -> Vec<Term<'doc>> {
    let customary = CUSTOMARY.iter().map(|name| [*name].into_iter().collect());
    let nested = [["metadata", "name"].into_iter().collect()];
    let others = (element.members().into_iter().flatten())
        .filter(|(_, value)| value.as_string().is_some())
        .take(OTHER_MEMBERS)
        .map(|(name, _)| [Key::Name(name.into())].into_iter().collect());
    let mut terms: Vec<Term<'doc>> = Vec::new();
    for member in keys.iter().cloned().chain(customary).chain(nested).chain(others) {
        let value = resolve(element, &member).and_then(literal);
        if let Some(value) = value.filter(|_| terms.iter().all(|term| term.0 != member)) {
            terms.push((member, value));
        }
    }
    terms
}

fn literal<'doc>(value: impl JsonLike<'doc>) -> Option<String> {
    match value.view() {
        View::String(text) if text.len() <= LONGEST_NAME && !text.contains('\n') => {
            Some(Key::Name(text).to_string())
        }
        View::Number(number) => number.as_i64().map(|number| number.to_string()),
        _ => None,
    }
}

fn hash_of<'doc>(element: impl JsonLike<'doc>, members: &[NormalizedPath<'_>]) -> u64 {
    let hashes = members.iter().map(|it| resolve(element, it).map(|it| fingerprint(it, &HASHER)));
    hashes.fold(0, |all: u64, hash| all.rotate_left(7) ^ hash.unwrap_or(0))
}

fn resolve<'doc, J: JsonLike<'doc>>(value: J, path: &NormalizedPath<'_>) -> Option<J> {
    path.keys().iter().try_fold(value, |value, key| match key {
        Key::Name(name) => value.member(name).map(|(_, member)| member),
        Key::Index(index) => value.element(*index),
    })
}

/// The segments of a path, without the `$`.
fn relative(path: &NormalizedPath<'_>) -> String {
    path.short().to_string().split_off(1)
}
