//! Running a query on a container a few children at a time, for documents too large to hold.
//!
//! On `{"a": [0, 1, 2, 3], "id": 4}`, the query `$..id` first looks among the root's members and then
//! below each of them. Those are the root's two lanes, `$.id` and `$[*]..id`. Each is a query of its
//! own, which can run on any few of the members. All results of the first come before those of the
//! second, so each has a [`Rank`]. The member `a` may be opened in turn, and then has lanes of its own,
//! ranked inside the root's second one.

mod needs_whole;
mod ranking;

use std::ops::Range;

use jp_syntax::ast::{self, Segment, SegmentKind, SelectorKind, SetOperator, Slice};
use jp_syntax::{Key, NormalizedPath};
use jp_value::{JsonLike, Kind};

pub use self::needs_whole::NeedsWhole;
use self::needs_whole::Reason;
pub use self::ranking::{Rank, Ranking};
use crate::Query;

/// Each lane is one more pass over the children, and `..` multiplies them.
const MAX_LANES: usize = 32;

/// What a query has yet to do at one value of a document that is too large to hold.
#[derive(Clone, Debug)]
pub struct Split {
    query: Query,
    /// The keys that lead to the value.
    way: Vec<Key<'static>>,
    remainders: Vec<Remainder>,
    /// How many names at the end of the query are created where they are missing.
    created: usize,
    need: Option<NeedsWhole>,
}

/// Segments that are still to be applied.
#[derive(Clone, Debug)]
struct Remainder {
    rank: Vec<usize>,
    segments: Vec<Segment>,
}

/// What a query does with the children of one container.
#[derive(Clone, Debug)]
pub struct Lanes {
    split: Split,
    lanes: Vec<Lane>,
}

/// One pass over the children: a selector, and a remainder for those that it selects.
#[derive(Clone, Debug)]
struct Lane {
    selector: SelectorKind,
    remainder: Remainder,
    query: Query,
}

/// A query for an *excerpt*: a document that has some of a container's children, and around that
/// container only its ancestors, each with one child.
#[derive(Clone, Debug)]
pub struct Part {
    query: Query,
    rank: Vec<usize>,
    way: Vec<Key<'static>>,
    first: usize,
    name: Option<String>,
}

impl Split {
    /// All of `query`, at the root.
    pub fn new(query: &Query) -> Self {
        let tree = query.ast();
        let paths = [&tree.path].into_iter().chain(tree.joined.iter().map(|(_, path)| path));
        let remainder = |(rank, path): (usize, &ast::Path)| Remainder {
            rank: vec![rank],
            segments: path.segments.clone(),
        };
        let (remainders, need) =
            (paths.enumerate().map(remainder).collect(), NeedsWhole::in_all_of(query));
        Self { query: query.clone(), way: Vec::new(), remainders, created: 0, need }
    }

    /// For an edit that creates the [names at the end](Query::split_trailing_names) of `query`. It
    /// has to see all of an object to know that one is missing.
    pub fn creating(query: &Query) -> Self {
        let split = Self::new(query);
        // A lane of `$..a` or `$['a', 'b']` ends in a name, which the query itself would not create.
        let need = if split.is_in_order() { split.need } else { Some(Reason::Creates.into()) };
        Self { created: query.split_trailing_names().1.len(), need, ..split }
    }

    /// Where the value is.
    pub fn path(&self) -> NormalizedPath<'static> {
        self.way.clone().into()
    }

    /// Whether results always come in the order of the text, so that none need wait for a later one.
    pub fn is_in_order(&self) -> bool {
        let is_one_lane = |it: &Segment| it.kind == SegmentKind::Child && it.selectors.len() == 1;
        self.remainders.len() < 2
            && self.remainders.iter().flat_map(|remainder| &remainder.segments).all(is_one_lane)
    }

    /// If the root is an array, the query that selects the same in each element when that is a document
    /// of its own. There is none if it matters where an element stands, or what the others are.
    #[cfg(feature = "unstable")]
    pub fn for_each_element(&self) -> Option<Query> {
        let Lanes { lanes, .. } = self.open(Kind::Array).ok()?;
        let is_anywhere =
            |it: &Lane| matches!(it.selector, SelectorKind::Wildcard | SelectorKind::Filter(_));
        let mut tree = self.query.ast().clone();
        tree.path.root = ast::Root::Above;
        let is_plain = self.way.is_empty() && tree.joined.is_empty() && !lanes.is_empty();
        (is_plain && lanes.iter().all(is_anywhere)).then(|| self.query.with_tree(tree).ok())?
    }

    /// For a document that is not opened at all, and so is its own excerpt.
    pub fn whole(&self) -> Part {
        Part { query: self.query.clone(), rank: Vec::new(), way: Vec::new(), first: 0, name: None }
    }

    /// Opens the value, which is an array or an object.
    ///
    /// # Errors
    ///
    /// If the query needs all of the value at once.
    pub fn open(&self, kind: Kind) -> Result<Lanes, NeedsWhole> {
        if let Some(need) = &self.need {
            return Err(need.clone());
        }
        let mut lanes = Vec::new();
        for Remainder { rank, segments } in &self.remainders {
            let (segment, rest) = segments.split_first().ok_or(Reason::Selected)?;
            if rest.len() < self.created {
                return Err(Reason::Creates.into());
            }
            let selected = segment.selectors.iter().map(|selector| (&selector.kind, rest));
            let below = (segment.kind == SegmentKind::Descendant)
                .then_some((&SelectorKind::Wildcard, &segments[..]));
            for (number, (selector, rest)) in selected.chain(below).enumerate() {
                if !needs_whole::can_select(selector, kind).map_err(|it| it.caused_by(segment))? {
                    continue;
                }
                let remainder =
                    Remainder { rank: [rank, &[number][..]].concat(), segments: rest.to_vec() };
                let query = self.compile(selector.clone(), rest)?;
                lanes.push(Lane { selector: selector.clone(), remainder, query });
                if lanes.len() > MAX_LANES {
                    return Err(Reason::Lanes.into());
                }
            }
        }
        Ok(Lanes { split: self.clone(), lanes })
    }

    /// The query that goes to this value in an excerpt, and applies `selector` and `rest` there.
    fn compile(&self, selector: SelectorKind, rest: &[Segment]) -> Result<Query, NeedsWhole> {
        let way = self.way.iter().map(|key| key.as_name().map_or(Key::Index(0), Key::from));
        let mut path = ast::Path::from(way.collect::<NormalizedPath<'_>>()).child(selector);
        path.segments.extend_from_slice(rest);
        self.query.with_tree(path.into()).map_err(|_| Reason::Function.into())
    }
}

impl Lanes {
    /// What there is to do at the child that has `index` children before it, and in an object `name`.
    pub fn child(&self, index: usize, name: Option<&str>) -> Split {
        let key = name.map_or(Key::Index(index), |name| name.to_owned().into());
        let way = [&self.split.way[..], &[key]].concat();
        let mut split = Split { way, remainders: Vec::new(), ..self.split.clone() };
        for Lane { selector, remainder, .. } in &self.lanes {
            let is_selected = match selector {
                SelectorKind::Name(wanted) => name == Some(wanted),
                SelectorKind::Filter(_) => {
                    split.need = Some(Reason::Tested.into());
                    false
                }
                _ => narrow(selector, &(index..index + 1)).is_some(),
            };
            if is_selected {
                let rank = [&remainder.rank[..], &[index]].concat();
                split.remainders.push(Remainder { rank, segments: remainder.segments.clone() });
            }
        }
        split
    }

    /// The queries for an excerpt that has these of the container's `children`.
    ///
    /// # Errors
    ///
    /// If a custom function refuses arguments that it has accepted before.
    pub fn parts(&self, children: Range<usize>) -> Result<Vec<Part>, NeedsWhole> {
        let mut parts = Vec::new();
        for Lane { selector, remainder, query } in &self.lanes {
            let query = match narrow(selector, &children) {
                Some(narrowed) if narrowed == *selector => query.clone(),
                Some(narrowed) => self.split.compile(narrowed, &remainder.segments)?,
                None => continue,
            };
            let name = if let SelectorKind::Name(name) = selector { Some(name) } else { None };
            let (rank, way, first) =
                (remainder.rank.clone(), self.split.way.clone(), children.start);
            parts.push(Part { query, rank, way, first, name: name.cloned() });
        }
        Ok(parts)
    }
}

/// The selector that selects the same of `children` when they stand alone, unless that is none.
fn narrow(selector: &SelectorKind, children: &Range<usize>) -> Option<SelectorKind> {
    let [first, after] = [children.start, children.end].map(|it| it.try_into().unwrap_or(i64::MAX));
    let (start, end, step) = match *selector {
        SelectorKind::Index(index) => (index, index + 1, 1),
        SelectorKind::Slice(Slice { start, end, step }) => {
            (start.unwrap_or(0), end.unwrap_or(i64::MAX), step.unwrap_or(1))
        }
        _ => return Some(selector.clone()),
    };
    let start = if start < first { (start - first).rem_euclid(step) } else { start - first };
    let end = end.min(after) - first;
    let slice = Slice { start: Some(start), end: Some(end), step: Some(step) };
    (start < end).then_some(SelectorKind::Slice(slice))
}

impl Part {
    /// The query to run on the excerpt.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// One part that selects what all `parts` of an excerpt do. It is for edits, and has no useful rank.
    pub fn union(parts: &[Self]) -> Option<Self> {
        let (first, others) = parts.split_first()?;
        let join = |tree: ast::Query, part: &Self| {
            tree.join(SetOperator::Union, part.query.ast().path.clone())
        };
        let query = match others {
            [] => first.query.clone(),
            _ => first.query.with_tree(others.iter().fold(first.query.ast().clone(), join)).ok()?,
        };
        Some(Self { query, ..first.clone() })
    }

    /// Where the results from `excerpt` belong among all others.
    pub fn rank<'doc>(&self, excerpt: impl JsonLike<'doc>) -> Rank {
        let names = self.way.iter().map(Key::as_name).chain([self.name.as_deref()]);
        let mut found = names.scan(excerpt, |node, name| {
            *node = name.map_or_else(|| node.element(0), |name| Some(node.member(name)?.1))?;
            Some(())
        });
        let has_name = self.name.is_some() && found.nth(self.way.len()).is_some();
        Rank { lane: self.rank.clone(), first: self.first, replaces_earlier: has_name }
    }

    /// Turns the path of a result in the excerpt into its path in the document.
    pub fn locate<'doc>(&self, path: NormalizedPath<'doc>) -> NormalizedPath<'doc> {
        let offsets = self.way.iter().map(|key| key.as_index().unwrap_or(0)).chain([self.first]);
        let keys = path.into_iter().zip(offsets.chain(std::iter::repeat(0)));
        keys.map(|(key, offset)| key.as_index().map_or(key, |it| Key::Index(it + offset))).collect()
    }
}
