//! Syncing the elements of an array, or the documents of a stream. The target's order stands, and
//! what the wanted list adds or moves goes after the element that it follows there, and after what
//! only the target has added in that place.

use foldhash::HashSet;
use jp_layout::LeanSort;
use jp_value::JsonLike;

use super::sync::{Task, Trust, Walk};
use super::trail::Place;
use crate::ErrorKind;
use crate::diff::myers::Pair;
use crate::diff::pairing::{List, Manner};
use crate::diff::rearrange::{Arrival, Origin};
use crate::diff::side::{Elements, Side};

pub(super) struct Merged<'i, 'doc, T, W, B> {
    /// Positions in the target, ascending.
    pub(super) removed: Vec<usize>,
    pub(super) arrivals: Vec<Arrival<usize>>,
    pub(super) tasks: Vec<Task<'i, 'doc, T, W, B>>,
}

impl<'doc, T: JsonLike<'doc>, W, B> Merged<'_, 'doc, T, W, B> {
    /// The final list, in which an old element goes by its index among all `count` of them.
    pub(super) fn order(&self, olds: &Elements<'_, T>, count: usize) -> Vec<Origin<usize>> {
        let (mut stays, mut all) = (vec![true; count], Vec::new());
        self.removed.iter().for_each(|&x| stays[olds.index(x)] = false);
        for Arrival { before, origin } in &self.arrivals {
            let origin = match *origin {
                Origin::Old(x) => {
                    stays[olds.index(x)] = false;
                    Origin::Old(olds.index(x))
                }
                Origin::New(y) => Origin::New(y),
            };
            all.push((olds.index(*before), origin));
        }
        all.extend((0..count).filter(|&index| stays[index]).map(|it| (it, Origin::Old(it))));
        all.lean_sort_by_key(|(index, _)| *index);
        all.into_iter().map(|(_, origin)| origin).collect()
    }
}

/// What an element of the wanted list is to the target.
#[derive(Clone, Copy)]
enum Fate {
    /// The target has it at this position, and it stays there.
    Stays(usize),
    Moves(usize),
    New,
    /// The target has removed it, and nobody has changed it.
    Gone,
}

struct Plan<'i, B> {
    /// The positions of the elements that only the target has.
    own: HashSet<usize>,
    /// For each wanted element, its fate and its base.
    fates: Vec<(Fate, Option<Side<'i, B>>)>,
    removed: Vec<usize>,
    /// The positions in the target and in the wanted list of what both have changed.
    conflicts: Vec<(Option<usize>, Option<usize>)>,
}

impl<'i, 'doc, T: JsonLike<'doc>, W: JsonLike<'doc>> Walk<'_, 'doc, T, W> {
    pub(super) fn merge_lists<B: JsonLike<'doc>>(
        &mut self,
        olds: &mut Elements<'i, T>,
        news: &mut Elements<'i, W>,
        bases: Option<Elements<'i, B>>,
        list: List,
    ) -> Result<Merged<'i, 'doc, T, W, B>, ErrorKind> {
        let (Plan { own, fates, removed, conflicts }, unsettled) = if let Some(mut bases) = bases {
            let plan = self.plan(&mut olds.nodes, &mut news.nodes, &mut bases.nodes, list)?;
            (plan, 0..news.nodes.len())
        } else {
            self.pairer.manner = Manner::Eager;
            let pairing = self.pairer.pair(&mut olds.nodes, &mut news.nodes, list)?;
            let fates = pairing.origins().into_iter().map(|origin| (Fate::of(origin), None));
            let plan = Plan::new(fates.collect(), pairing.removed());
            (plan, pairing.news)
        };
        for (x, y) in conflicts {
            let depth = x.map(|x| olds.nodes[x].depth).or(y.map(|y| news.nodes[y].depth));
            let old = x.map(|x| (olds.index(x).into(), olds.nodes[x].value));
            let new = y.map(|y| (news.index(y).into(), news.nodes[y].value));
            self.conflict(depth.unwrap_or_default(), Place { old, new })?;
        }

        let past_own = |start: usize| {
            start + (start..olds.nodes.len()).take_while(|x| own.contains(x)).count()
        };
        let (mut before, mut arrivals, mut pairs) =
            (past_own(unsettled.start), Vec::new(), Vec::new());
        for (y, (fate, base)) in unsettled.zip(fates) {
            match fate {
                Fate::Stays(x) => before = past_own(x + 1),
                Fate::Moves(x) => arrivals.push(Arrival { before, origin: Origin::Old(x) }),
                Fate::New => arrivals.push(Arrival { before, origin: Origin::New(y) }),
                Fate::Gone => {}
            }
            if let Fate::Stays(x) | Fate::Moves(x) = fate
                && !self.pairer.is_settled(olds.nodes[x], news.nodes[y])?
            {
                pairs.push((x, y, base));
            }
        }
        arrivals.lean_sort_by_key(|arrival| arrival.before);
        let index = final_indices(&removed, &arrivals, |x| olds.index(x));
        let tasks = pairs.into_iter().map(|(x, y, base)| Task {
            old_key: olds.index(x).into(),
            wanted_key: news.index(y).into(),
            key: index(x).into(),
            target: olds.nodes[x],
            wanted: news.nodes[y],
            base,
        });
        let tasks = tasks.collect();
        drop(index);
        Ok(Merged { removed, arrivals, tasks })
    }

    /// Follows each element of the base into the target and into the wanted list.
    fn plan<B: JsonLike<'doc>>(
        &mut self,
        olds: &mut [Side<'i, T>],
        news: &mut [Side<'i, W>],
        bases: &mut [Side<'i, B>],
        list: List,
    ) -> Result<Plan<'i, B>, ErrorKind> {
        self.pairer.manner = Manner::Wary;
        let theirs = self.pairer.pair(bases, olds, list)?.all_origins(olds.len());
        let mut in_target = vec![None; bases.len()];
        for (x, (b, _)) in theirs.iter().enumerate().filter_map(|(x, it)| Some((x, (*it)?))) {
            in_target[b] = Some(x);
        }
        if self.trust == Trust::Likeness {
            self.pairer.manner = Manner::Eager;
        }
        let ours = self.pairer.pair(bases, news, list)?;

        let mut plan = Plan::new(Vec::new(), Vec::new());
        for (b, x) in ours.removed().into_iter().filter_map(|b| Some((b, in_target[b]?))) {
            plan.removed.push(x);
            if !self.pairer.are_same(bases[b], olds[x])? {
                plan.conflicts.push((Some(x), None));
            }
        }
        plan.removed.sort_unstable();
        let mut revived = Vec::new();
        for (y, origin) in ours.all_origins(news.len()).into_iter().enumerate() {
            plan.fates.push(match origin.map(|(b, is_moved)| (bases[b], in_target[b], is_moved)) {
                Some((base, Some(x), is_moved)) => (Fate::of(Some((x, is_moved))), Some(base)),
                Some((base, None, _)) if self.pairer.are_same(base, news[y])? => (Fate::Gone, None),
                Some(_) => {
                    revived.push(y);
                    (Fate::New, None)
                }
                None => (Fate::New, None),
            });
        }

        // What both sides have added is there once.
        let xs: Vec<_> = (0..olds.len()).filter(|&x| theirs[x].is_none()).collect();
        let ys: Vec<_> =
            (0..news.len()).filter(|&y| matches!(plan.fates[y].0, Fate::New)).collect();
        let mut theirs: Vec<_> = xs.iter().map(|&x| olds[x]).collect();
        let mut ours: Vec<_> = ys.iter().map(|&y| news[y]).collect();
        let twins = self.pairer.twins(&mut theirs, &mut ours, list)?;
        plan.own.extend(&xs);
        let is_whole = whole_runs(&twins, [&xs, &ys]);
        for ((x, y), is_whole) in twins.into_iter().map(|(x, y)| (xs[x], ys[y])).zip(is_whole) {
            // In `-e A` and `-e B`, the scalar that both have is wanted twice. In a set it is not.
            let is_in_doubt = list.is_ordered && !is_whole && !olds[x].value.kind().is_container();
            if !is_in_doubt {
                plan.fates[y].0 = Fate::Stays(x);
                plan.own.remove(&x);
            }
            if is_in_doubt || !self.pairer.are_same(olds[x], news[y])? {
                plan.conflicts.push((Some(x), Some(y)));
            }
        }
        revived.retain(|&y| matches!(plan.fates[y].0, Fate::New));
        plan.conflicts.extend(revived.into_iter().map(|y| (None, Some(y))));
        Ok(plan)
    }
}

impl<'i, B> Plan<'i, B> {
    fn new(fates: Vec<(Fate, Option<Side<'i, B>>)>, removed: Vec<usize>) -> Self {
        Self { own: HashSet::default(), fates, removed, conflicts: Vec::new() }
    }
}

impl Fate {
    fn of(origin: Option<(usize, bool)>) -> Self {
        origin.map_or(
            Self::New,
            |(x, is_moved)| if is_moved { Self::Moves(x) } else { Self::Stays(x) },
        )
    }
}

/// For each pair, whether on either side all the elements that were added next to it have a partner
/// too. The pairs count within `added`, which has positions.
fn whole_runs(pairs: &[Pair], added: [&[usize]; 2]) -> Vec<bool> {
    let [old, new] = [0, 1].map(|side| {
        let mut is_paired = vec![false; added[side].len()];
        for &(x, y) in pairs {
            is_paired[[x, y][side]] = true;
        }
        let mut is_whole = Vec::new();
        for run in added[side].chunk_by(|this, next| this + 1 == *next) {
            let all = is_paired[is_whole.len()..][..run.len()].iter().all(|it| *it);
            is_whole.resize(is_whole.len() + run.len(), all);
        }
        is_whole
    });
    pairs.iter().map(|&(x, y)| old[x] || new[y]).collect()
}

/// Gives the index that the element at a position has in the end. `arrivals` ascend.
fn final_indices(
    removed: &[usize],
    arrivals: &[Arrival<usize>],
    index: impl Fn(usize) -> usize,
) -> impl Fn(usize) -> usize {
    let moved = arrivals.iter().enumerate().filter_map(|(nth, arrival)| match arrival.origin {
        Origin::Old(x) => Some((x, nth)),
        Origin::New(_) => None,
    });
    let mut moved: Vec<_> = moved.collect();
    moved.sort_unstable();
    move |x| {
        let (at, arrived) = match moved.binary_search_by_key(&x, |it| it.0) {
            Ok(found) => (arrivals[moved[found].1].before, moved[found].1),
            Err(_) => (x, arrivals.partition_point(|arrival| arrival.before <= x)),
        };
        let gone = removed.partition_point(|&it| it < at) + moved.partition_point(|it| it.0 < at);
        index(at) - gone + arrived
    }
}
