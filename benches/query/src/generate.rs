//! Queries drawn from the whole grammar, that match something in a given document.
//!
//! A query starts as the route to a random node, such as `$.items[3].spec.replicas`. One or two of its
//! hops then become something wider that still selects the child: `$.items[?@.kind == 'Job']..replicas`.

mod filter;
mod pattern;
mod rules;

use fastrand::Rng;
use serde_json::Value;

pub use self::rules::{Hits, Mix};

/// What a query is there to exercise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    Names,
    Wildcard,
    Descendant,
    Slice,
    Union,
    Comparison,
    Logic,
    Function,
    Pattern,
}

/// Out of 100 queries. These are estimates of what people write, not a survey.
pub const SHARES: [(Feature, usize); 9] = [
    (Feature::Names, 15),
    (Feature::Wildcard, 16),
    (Feature::Descendant, 14),
    (Feature::Slice, 6),
    (Feature::Union, 7),
    (Feature::Comparison, 20),
    (Feature::Logic, 10),
    (Feature::Function, 5),
    (Feature::Pattern, 7),
];

#[derive(Clone, Copy)]
enum Key<'d> {
    Name(&'d str),
    Index(usize),
}

/// From a container to one of its children.
#[derive(Clone, Copy)]
struct Hop<'d> {
    parent: &'d Value,
    key: Key<'d>,
    child: &'d Value,
}

pub struct Generator<'d> {
    rng: Rng,
    root: &'d Value,
}

impl<'d> Generator<'d> {
    pub fn new(root: &'d Value, rng: Rng) -> Self {
        Self { rng, root }
    }

    pub fn query(&mut self) -> (Feature, String) {
        let feature = self.weighted(&SHARES);
        let query = (0..1000).find_map(|_| self.query_with(feature));
        query.map_or_else(|| self.query(), |query| (feature, query))
    }

    /// None if the route that was drawn has no place for the feature.
    fn query_with(&mut self, feature: Feature) -> Option<String> {
        let route = self.route(self.root, 12);
        let featured = self.place(&route, feature)?;
        let second = self.weighted(&SHARES);
        let is_mixed = feature != Feature::Names && self.percent(25);
        let other = self.place(&route, second).filter(|_| is_mixed);
        let (mut query, mut is_skipping) = ("$".to_owned(), false);
        // People leave out the hops before a `..`, as many as they can.
        let skipped = match feature {
            Feature::Descendant => self.rng.usize(..=featured).min(self.rng.usize(..=featured)),
            Feature::Names | Feature::Wildcard => usize::MAX,
            _ if self.percent(15) => 0,
            _ => usize::MAX,
        };
        for (at, &hop) in route.iter().enumerate() {
            is_skipping |= at == skipped;
            if is_skipping && at < featured {
                continue;
            }
            let here = match feature {
                _ if at == featured => feature,
                _ if other == Some(at) => second,
                Feature::Names => Feature::Names,
                _ if is_collection(hop.parent) && self.percent(75) => Feature::Wildcard,
                _ => Feature::Names,
            };
            let segment = self.segment(hop, here)?;
            if std::mem::take(&mut is_skipping) || here == Feature::Descendant {
                query += "..";
                query += segment.strip_prefix('.').unwrap_or(&segment);
            } else {
                query += &segment;
            }
        }
        Some(query)
    }

    /// The position of a hop that suits a feature.
    fn place(&mut self, route: &[Hop<'d>], feature: Feature) -> Option<usize> {
        let is_unusual = self.percent(10);
        let suits = |at: &usize| match feature {
            Feature::Names | Feature::Union => true,
            Feature::Descendant => route[*at].parent.is_object() || is_unusual,
            Feature::Slice => route[*at].parent.is_array(),
            _ => is_collection(route[*at].parent) || is_unusual,
        };
        self.rng.choice((0..route.len()).filter(suits).collect::<Vec<_>>())
    }

    fn segment(&mut self, hop: Hop<'d>, feature: Feature) -> Option<String> {
        Some(match feature {
            Feature::Descendant if self.percent(10) => ".*".to_owned(),
            Feature::Names | Feature::Descendant => self.lookup(hop),
            Feature::Wildcard => "[*]".to_owned(),
            Feature::Slice => format!("[{}]", self.slice(hop)?),
            Feature::Union => {
                let others: Vec<_> =
                    (0..self.rng.usize(1..4)).map(|_| self.hop(hop.parent)).collect();
                let mut selectors: Vec<_> =
                    others.into_iter().flatten().chain([hop]).map(|it| selector(it.key)).collect();
                selectors.sort();
                selectors.dedup();
                self.rng.shuffle(&mut selectors);
                (selectors.len() > 1).then(|| format!("[{}]", selectors.join(",")))?
            }
            _ => format!("[?{}]", self.test(hop, feature)?),
        })
    }

    fn lookup(&mut self, hop: Hop<'d>) -> String {
        match (hop.key, hop.parent) {
            (Key::Index(index), Value::Array(all)) if self.percent(15) => {
                format!("[-{}]", all.len() - index)
            }
            (key, _) => plain_segment(key),
        }
    }

    fn slice(&mut self, hop: Hop<'d>) -> Option<String> {
        let (Key::Index(index), Value::Array(all)) = (hop.key, hop.parent) else { return None };
        let (start, end) = (self.rng.usize(..=index), self.rng.usize(index + 1..=all.len()));
        let step = self.rng.usize(2..5);
        Some(match self.rng.u8(..8) {
            0 | 1 => format!(":{end}"),
            2 => format!("{start}:"),
            3 => format!("{start}:{end}"),
            4 => format!("-{}:", all.len() - start),
            5 => format!("{}::{step}", index % step),
            6 => "::-1".to_owned(),
            _ => format!("{index}::-{step}"),
        })
    }

    /// Up to `most` hops down from `start`. It mostly goes on to a leaf, and through containers.
    fn route(&mut self, start: &'d Value, most: usize) -> Vec<Hop<'d>> {
        let (mut route, mut node) = (Vec::new(), start);
        while let Some(mut hop) = self.hop(node).filter(|_| route.len() < most) {
            if route.len() < 2 && children(hop.child).next().is_none() {
                hop = self.hop(node).unwrap_or(hop);
            }
            route.push(hop);
            node = hop.child;
            if self.percent(8) {
                break;
            }
        }
        route
    }

    fn hop(&mut self, parent: &'d Value) -> Option<Hop<'d>> {
        let count = children(parent).count();
        let (key, child) = children(parent).nth(self.rng.usize(..count.max(1)))?;
        Some(Hop { parent, key, child })
    }

    fn percent(&mut self, share: u8) -> bool {
        self.rng.u8(..100) < share
    }

    fn weighted<T: Copy>(&mut self, shares: &[(T, usize)]) -> T {
        let all = shares.iter().flat_map(|&(item, share)| std::iter::repeat_n(item, share));
        self.rng.choice(all.collect::<Vec<_>>()).expect("there are shares")
    }
}

fn children(value: &Value) -> impl Iterator<Item = (Key<'_>, &Value)> {
    let elements = value.as_array().into_iter().flatten().enumerate();
    let members = value.as_object().into_iter().flatten();
    let members = members.map(|(name, value)| (Key::Name(name), value));
    elements.map(|(index, value)| (Key::Index(index), value)).chain(members)
}

/// An array, or an object that maps keys to things of one sort.
fn is_collection(value: &Value) -> bool {
    let is_map = |members: &serde_json::Map<_, _>| {
        members.len() > 1 && members.values().all(Value::is_object)
    };
    value.is_array() || value.as_object().is_some_and(is_map)
}

fn selector(key: Key<'_>) -> String {
    match key {
        Key::Name(name) => Value::from(name).to_string(),
        Key::Index(index) => index.to_string(),
    }
}

fn plain_segment(key: Key<'_>) -> String {
    let is_word = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_')
    };
    match key {
        Key::Name(name) if is_word(name) => format!(".{name}"),
        key => format!("[{}]", selector(key)),
    }
}

/// The singular query for a route.
fn path(start: &str, route: &[Hop<'_>]) -> String {
    route.iter().fold(start.to_owned(), |path, hop| path + &plain_segment(hop.key))
}
