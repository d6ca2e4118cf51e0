//! Merging queries into a tree.

use std::collections::HashMap;
use std::ptr;

use indexmap::IndexMap;
use jp_syntax::ast::{self, SegmentKind, SelectorKind};

use super::guard::GuardBuilder;
use super::tree::{Edge, Edges, Fork, Member, Position, Target, Tree};
use super::walk::SHARED_LEVELS;
use super::{Sharing, Source};
use crate::Query;
use crate::plan::{Hop, Lookup, Start};

/// Fewer queries than this do not repay the bookkeeping, unless they share a descent.
const FEWEST_SHARING: usize = 8;

/// Syntax that means the same wherever this is the same: its text and, if there is a filter in it,
/// the addresses of the environment and the context.
#[derive(PartialEq, Eq, Hash)]
struct Meaning(String, Option<[usize; 2]>);

impl Meaning {
    fn of(text: String, query: &Query) -> Self {
        let scope = [ptr::from_ref(query.settings()).addr(), ptr::from_ref(query.context()).addr()];
        let scope = text.contains('?').then_some(scope);
        Self(text, scope)
    }
}

pub(super) fn share(queries: &[Query]) -> Option<Sharing> {
    let limits = &queries.iter().find(|query| can_share(query))?.settings().limits;
    let (mut members, mut numbers) = (Vec::new(), HashMap::new());
    let (mut sources, mut apart, mut slots) = (Vec::new(), Vec::new(), 0);
    for (number, query) in queries.iter().enumerate() {
        if can_share(query) && query.settings().limits == *limits {
            let member =
                numbers.entry(Meaning::of(query.ast().to_string(), query)).or_insert_with(|| {
                    members.push(Member { query: query.clone(), first_slot: slots });
                    slots += query.plan().slots;
                    members.len() - 1
                });
            sources.push(Source::Shared(*member));
        } else {
            sources.push(Source::Own(apart.len()));
            apart.push(number);
        }
    }
    let count = members.len();
    let mut builder = Builder {
        members: &members,
        parents: vec![None; count],
        target_counts: vec![1; count],
        shares_descent: false,
    };
    let root = builder.target(&(0..count).collect::<Vec<_>>(), 0, None);
    let Builder { parents, target_counts, shares_descent, .. } = builder;
    let tree = Tree { members, root, slots, parents, target_counts };
    (shares_descent || queries.len() - apart.len() >= FEWEST_SHARING).then_some(Sharing {
        tree,
        sources,
        apart,
    })
}

fn can_share(query: &Query) -> bool {
    let plan = query.plan();
    plan.joined.is_empty()
        && plan.intersections.is_empty()
        && !plan.first.path.hops.iter().any(Hop::selects_names)
        && plan.first.path.start == Start::Document
        && plan.first.path.hops.len() <= SHARED_LEVELS
        && query.settings().shuffle_seed.is_none()
}

struct Builder<'m> {
    members: &'m [Member],
    parents: Vec<Option<usize>>,
    target_counts: Vec<u32>,
    shares_descent: bool,
}

impl<'m> Builder<'m> {
    /// The target for members that have all their hops before `hop` in common.
    fn target(&mut self, group: &[usize], hop: usize, parent: Option<usize>) -> Target {
        let target = match *group {
            [member] => self.alone(Position { member, hop }),
            _ => Target::Fork(self.fork(group, hop)),
        };
        self.adopt(target.number(), parent);
        target
    }

    fn alone(&self, position: Position) -> Target {
        let hops = &self.members[position.member].query.plan().first.path.hops[position.hop..];
        let lookup = |hop: &Hop| if let Hop::Child(it) = hop { Some(it.clone()) } else { None };
        let chain: Option<_> = hops.iter().map(lookup).collect();
        chain.map_or(Target::Alone(position), |chain| Target::End(position.member, chain))
    }

    fn fork(&mut self, group: &[usize], hop: usize) -> Box<Fork> {
        let with_kind = |kind| -> Vec<usize> {
            let kind_of = |member| self.segment(Position { member, hop }).map(|next| next.kind);
            group.iter().copied().filter(|&member| kind_of(member) == kind).collect()
        };
        let [mut alone, children, descending] =
            [None, Some(SegmentKind::Child), Some(SegmentKind::Descendant)].map(with_kind);
        let mut fork = self.selectors(&children, hop);
        if descending.len() > 1 {
            let descent = self.selectors(&descending, hop);
            self.adopt(descent.number, Some(fork.number));
            (fork.descent, self.shares_descent) = (Some(descent), true);
        } else {
            alone.extend(descending);
        }
        let parent = Some(fork.number);
        fork.here = alone.into_iter().map(|member| self.target(&[member], hop, parent)).collect();
        fork
    }

    /// A fork that applies the selectors of each member's segment to one node.
    fn selectors(&mut self, group: &[usize], hop: usize) -> Box<Fork> {
        let mut fork = Box::new(Fork { number: self.number(), ..Fork::default() });
        let mut groups = IndexMap::<Meaning, (&'m ast::Segment, Vec<usize>)>::new();
        for &member in group {
            let Some(segment) = self.segment(Position { member, hop }) else { continue };
            let text = ast::Path::root().segment(segment.kind, segment.selectors.iter().cloned());
            let query = &self.members[member].query;
            let meaning = if segment.selectors.iter().all(|it| Lookup::of(it).is_some()) {
                Meaning(text.to_string(), None)
            } else {
                Meaning::of(text.to_string(), query)
            };
            groups.entry(meaning).or_insert((segment, Vec::new())).1.push(member);
        }

        let (mut filters, mut others) = (EdgesBuilder::default(), EdgesBuilder::default());
        for (segment, group) in groups.into_values() {
            let parent = match segment.selectors[..] {
                [
                    ast::Selector {
                        kind: SelectorKind::Wildcard | SelectorKind::Filter(_), ..
                    },
                ] => *fork.children.get_or_insert_with(|| self.number()),
                _ => fork.number,
            };
            let target = self.target(&group, hop + 1, Some(parent));
            if let [only] = &segment.selectors[..]
                && let Some(lookup) = Lookup::of(only)
            {
                fork.lookups.get_or_insert_with(lookup, || target);
                continue;
            }
            let selector = Position { member: group[0], hop };
            match &segment.selectors[..] {
                [ast::Selector { kind: SelectorKind::Wildcard, .. }] => {
                    fork.wildcard = Some(target);
                }
                [ast::Selector { kind: SelectorKind::Filter(test), .. }] => {
                    let functions = &self.members[selector.member].query.settings().functions;
                    let is_decided = filters.guards.add_filter(filters.all.len(), test, functions);
                    filters.all.push(Edge { selector, is_decided, target });
                }
                selectors => {
                    others.guards.add_selectors(others.all.len(), selectors);
                    others.all.push(Edge { selector, is_decided: false, target });
                }
            }
        }
        (fork.filters, fork.others) = (filters.finish(), others.finish());
        if let Some(children) = fork.children {
            self.adopt(children, Some(fork.number));
        }
        fork
    }

    fn segment(&self, Position { member, hop }: Position) -> Option<&'m ast::Segment> {
        self.members[member].query.ast().path.segments.get(hop)
    }

    fn number(&mut self) -> usize {
        self.parents.push(None);
        self.target_counts.push(0);
        self.parents.len() - 1
    }

    fn adopt(&mut self, number: usize, parent: Option<usize>) {
        self.parents[number] = parent;
        if let Some(parent) = parent {
            self.target_counts[parent] += 1;
        }
    }
}

#[derive(Default)]
struct EdgesBuilder<'m> {
    all: Vec<Edge>,
    guards: GuardBuilder<'m>,
}

impl EdgesBuilder<'_> {
    fn finish(self) -> Option<Box<Edges>> {
        let Self { all, guards: GuardBuilder { guards, has_alternatives: may_repeat, .. } } = self;
        (!all.is_empty()).then(|| Box::new(Edges { all, guards, may_repeat }))
    }
}
