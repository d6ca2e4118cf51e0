//! Which children of two values belong together, and whether they differ.

use std::borrow::Cow;
use std::ops::Range;
use std::slice;

use jp_value::{JsonLike, Kind, Notation};

use super::align::{align, ascending};
use super::comparison::Rules;
use super::copies::{copies, have_same_text};
use super::digest::Digests;
use super::identity::Identities;
use super::likeness::percent_of_strings;
use super::marks::Mark;
use super::matching::Matching;
use super::myers::Pair;
use super::rearrange::{Arrival, Origin};
use super::side::Side;
use super::walk;
use crate::{ErrorKind, Limits, Operation, Payload};

pub(super) struct Pairer<'r> {
    pub(super) rules: &'r Rules,
    pub(super) limits: Limits,
    pub(super) digests: Digests,
    pub(super) manner: Manner,
}

/// How readily two elements are taken for one that has changed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// For a short patch. Only the caller's keys make an element move.
    Plain,
    /// For the least change to a text: whatever is much alike, wherever it stands.
    Eager,
    /// Where a wrong pair would mislead: only on evidence, and hardly against an identity.
    Wary,
}

/// What is being paired.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) is_ordered: bool,
    /// Whether they are documents, not elements.
    pub(super) is_stream: bool,
}

impl List {
    pub(super) fn of<'doc>(
        old: Side<'_, impl JsonLike<'doc>>,
        new: Side<'_, impl JsonLike<'doc>>,
    ) -> Self {
        let is_ordered = ![old.mark(), new.mark()].contains(&Some(Mark::Unordered));
        Self { is_ordered, is_stream: false }
    }
}

/// What has become of the elements of a list. Those before and after the two ranges are equal.
pub(super) struct Pairing {
    pub(super) olds: Range<usize>,
    pub(super) news: Range<usize>,
    /// The pairs that stay where they are, in the old order.
    pub(super) kept: Vec<Pair>,
    pub(super) moved: Vec<Pair>,
    is_ordered: bool,
}

impl<'r> Pairer<'r> {
    pub(super) fn new(rules: &'r Rules, limits: Limits, manner: Manner) -> Self {
        Self { rules, limits, digests: Digests::new(rules.tolerance), manner }
    }

    /// Whether two values are quickly seen not to differ. For scalars that is the whole answer.
    #[inline]
    pub(super) fn is_settled<'doc>(
        &self,
        old: Side<'_, impl JsonLike<'doc>>,
        new: Side<'_, impl JsonLike<'doc>>,
    ) -> Result<bool, ErrorKind> {
        if old.value.kind().is_container() {
            if have_same_text(old, new) {
                return Ok(true);
            }
            let hash = |digest: Option<usize>| digest.map(|at| self.digests.hash(at));
            let looks_equal = old.digest.is_some()
                && hash(old.digest) == hash(new.digest)
                && old.is_unmarked()
                && new.is_unmarked();
            return Ok(looks_equal && self.are_identical(old, new)?);
        }
        let is_equal = match self.rules.tolerance.and_then(|it| Some((it, old.value.as_number()?)))
        {
            Some((tolerance, old)) => {
                new.value.as_number().is_some_and(|it| tolerance.admits(old, it))
            }
            None => self.limits.equal(old.value, new.value, old.depth)?,
        };
        Ok(is_equal && !self.differ_in_tag(old.value, new.value))
    }

    /// Whether two values are equal in a way that no option has a say in.
    #[inline]
    pub(super) fn are_identical<'doc>(
        &self,
        old: Side<'_, impl JsonLike<'doc>>,
        new: Side<'_, impl JsonLike<'doc>>,
    ) -> Result<bool, ErrorKind> {
        Ok(have_same_text(old, new)
            || (!self.rules.has_tags && self.limits.equal(old.value, new.value, old.depth)?))
    }

    /// Whether the patch from one value to the other would be empty.
    pub(super) fn are_same<'doc>(
        &mut self,
        old: Side<'_, impl JsonLike<'doc>>,
        new: Side<'_, impl JsonLike<'doc>>,
    ) -> Result<bool, ErrorKind> {
        let Rules { tolerance, has_tags, .. } = self.rules;
        if old.is_unmarked() && new.is_unmarked() && tolerance.is_none() && !has_tags {
            return self.are_identical(old, new);
        }
        Ok(walk::operations::<Operation, _, _>(old, new, self)?.is_empty())
    }

    /// A copy of a new value, unless it passes the depth limit where it stands.
    pub(super) fn payload<'doc>(
        &self,
        new: Side<'_, impl JsonLike<'doc>>,
    ) -> Result<Payload, ErrorKind> {
        let payload = Payload::copy_of(new.value);
        self.limits.check_depth(new.depth + payload.depth()).map(|()| payload)
    }

    /// The kind of two containers whose children are to be compared, rather than they as wholes.
    #[inline]
    pub(super) fn shared_kind<'doc>(
        &self,
        old: impl JsonLike<'doc>,
        new: impl JsonLike<'doc>,
    ) -> Option<Kind> {
        let kind = old.kind();
        (kind.is_container() && kind == new.kind() && !self.differ_in_tag(old, new)).then_some(kind)
    }

    #[inline]
    fn differ_in_tag<'doc>(&self, old: impl JsonLike<'doc>, new: impl JsonLike<'doc>) -> bool {
        self.rules.has_tags && tag(old).zip(tag(new)).is_some_and(|(old, new)| old != new)
    }

    #[inline(never)]
    pub(super) fn pair<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
        &mut self,
        olds: &mut [Side<'_, Old>],
        news: &mut [Side<'_, New>],
        list: List,
    ) -> Result<Pairing, ErrorKind> {
        if let Some(depth) = olds.first().map(|it| it.depth).or(news.first().map(|it| it.depth)) {
            self.limits.check_depth(depth)?;
        }
        let mut pairing = Pairing {
            olds: 0..olds.len(),
            news: 0..news.len(),
            kept: Vec::new(),
            moved: Vec::new(),
            is_ordered: list.is_ordered,
        };
        if list.is_stream && olds.len() == 1 && news.len() == 1 {
            return Ok(Pairing { kept: vec![(0, 0)], ..pairing });
        }
        // Equal ends are cheaper to compare than to digest. Inside an array that has been digested
        // they are neither: each level would compare the same deep difference again.
        if olds.first().is_some_and(|it| it.digest.is_none()) {
            let (head, tail) =
                ends(olds.len(), news.len(), |(x, y)| self.are_identical(olds[x], news[y]))?;
            // What tells elements apart depends on all of them.
            let needs_all = self.manner == Manner::Wary
                || !self.rules.keys.is_empty()
                || (!list.is_ordered && self.rules.tolerance.is_some());
            if !needs_all || head + tail == olds.len().min(news.len()) {
                (pairing.olds, pairing.news) = (head..olds.len() - tail, head..news.len() - tail);
            }
        }
        let (olds, news) = (&mut olds[pairing.olds.clone()], &mut news[pairing.news.clone()]);
        if olds.is_empty() || news.is_empty() {
            return Ok(pairing);
        }
        let (old, new) = match self.may_close(list).then(|| copies(olds, news)).flatten() {
            Some([old, new]) => (self.digest_open(olds, old)?, self.digest_open(news, new)?),
            None => (self.digest(olds)?, self.digest(news)?),
        };
        let mut pairs = self.partners([&old, &new], list, |(x, y)| {
            let strings = olds[x].value.as_string().zip(news[y].value.as_string());
            strings.map_or(0, |(old, new)| percent_of_strings(&old, &new))
        })?;
        for (x, y) in &mut pairs {
            (*x, *y) = (pairing.olds.start + *x, pairing.news.start + *y);
        }
        if list.is_ordered && !pairs.is_sorted_by_key(|(_, y)| *y) {
            let kept = ascending(&pairs);
            pairs.retain(|pair| kept.binary_search(pair).is_err());
            return Ok(Pairing { kept, moved: pairs, ..pairing });
        }
        Ok(Pairing { kept: pairs, ..pairing })
    }

    /// The pairs among digested elements, in the old order.
    fn partners(
        &self,
        [old, new]: [&[usize]; 2],
        list: List,
        of_scalars: impl Fn(Pair) -> usize,
    ) -> Result<Vec<Pair>, ErrorKind> {
        let Rules { keys, tolerance, .. } = self.rules;
        let by_keys =
            (!keys.is_empty()).then(|| Identities::by_keys(&self.digests, [old, new], keys));
        let is_plain = self.manner == Manner::Plain && by_keys.as_ref().is_none_or(Option::is_none);
        let matching = || self.matching([old, new], by_keys.flatten(), list);
        if !list.is_ordered {
            // Documents are seldom many, and two of one form are best read as one that changed.
            return Ok(matching().in_any_order(*tolerance, if list.is_stream { 20 } else { 50 }));
        }
        // Hashes miss some numbers that are close, and could shift a list that has not changed.
        let (head, tail) = ends(old.len(), new.len(), |(x, y)| {
            Ok(tolerance.is_some_and(|it| it.are_near(&self.digests, old[x], new[y])))
        })?;
        let heads = (0..head).zip(0..head);
        let tails = (old.len() - tail..old.len()).zip(new.len() - tail..new.len());
        if !is_plain {
            return Ok(matching().in_order(heads.chain(tails), of_scalars));
        }
        let middle =
            align(&self.digests, &old[head..old.len() - tail], &new[head..new.len() - tail]);
        Ok(heads
            .chain(middle.into_iter().map(|(x, y)| (head + x, head + y)))
            .chain(tails)
            .collect())
    }

    /// The elements of two lists that are equal or have the same identity, wherever they stand.
    #[cfg(feature = "unstable")]
    pub(super) fn twins<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
        &mut self,
        olds: &mut [Side<'_, Old>],
        news: &mut [Side<'_, New>],
        list: List,
    ) -> Result<Vec<Pair>, ErrorKind> {
        let sides = [&*self.digest(olds)?, &*self.digest(news)?];
        let by_keys = Identities::by_keys(&self.digests, sides, &self.rules.keys);
        Ok(self.matching(sides, by_keys, list).twins(self.rules.tolerance))
    }

    fn matching<'a>(
        &'a self,
        sides: [&'a [usize]; 2],
        by_keys: Option<Identities>,
        list: List,
    ) -> Matching<'a> {
        let identities = by_keys
            .or_else(|| list.is_stream.then(|| Identities::of_resources(&self.digests, sides))?)
            .unwrap_or_else(|| Identities::by_custom(&self.digests, sides));
        Matching::new(&self.digests, sides, identities, self.manner)
    }

    /// Whether an element that has a copy on the other side can be paired without a look inside it.
    fn may_close(&self, list: List) -> bool {
        let Rules { keys, tolerance, .. } = self.rules;
        // A plain patch depends on the hashes of values, and is to be the same for every type.
        let is_plain = self.manner == Manner::Plain && keys.is_empty() && list.is_ordered;
        !is_plain && keys.len() < 2 && tolerance.is_none()
    }

    /// Like [`digest`](Self::digest), but the nodes that have a hash already stay closed.
    fn digest_open<'doc, J: JsonLike<'doc>>(
        &mut self,
        nodes: &mut [Side<'_, J>],
        hashes: Vec<Option<u64>>,
    ) -> Result<Vec<usize>, ErrorKind> {
        let digest = |(node, hash): (&mut Side<'_, J>, _)| match hash {
            Some(hash) => Ok(self.digests.add_closed(hash, node.value.kind())),
            None => Ok(self.digest(slice::from_mut(node))?[0]),
        };
        nodes.iter_mut().zip(hashes).map(digest).collect()
    }

    pub(super) fn digest<'doc, J: JsonLike<'doc>>(
        &mut self,
        nodes: &mut [Side<'_, J>],
    ) -> Result<Vec<usize>, ErrorKind> {
        if nodes.iter().any(|node| node.digest.is_none()) {
            self.digests.add(nodes, &self.limits)?;
        }
        Ok(nodes.iter().filter_map(|node| node.digest).collect())
    }
}

impl Pairing {
    /// The old elements that have no partner, in order.
    pub(super) fn removed(&self) -> Vec<usize> {
        let mut is_paired = vec![false; self.olds.len()];
        for (x, _) in self.kept.iter().chain(&self.moved) {
            is_paired[x - self.olds.start] = true;
        }
        self.olds.clone().filter(|x| !is_paired[x - self.olds.start]).collect()
    }

    /// The partner of each new element in the range, and whether it has moved.
    pub(super) fn origins(&self) -> Vec<Option<(usize, bool)>> {
        let mut origins = vec![None; self.news.len()];
        for (pairs, is_moved) in [(&self.kept, false), (&self.moved, true)] {
            for &(x, y) in pairs {
                origins[y - self.news.start] = Some((x, is_moved));
            }
        }
        origins
    }

    /// The same for all `count` new elements.
    pub(super) fn all_origins(&self, count: usize) -> Vec<Option<(usize, bool)>> {
        let tail = self.olds.end..self.olds.end + count - self.news.end;
        let stays = |x| Some((x, false));
        (0..self.news.start).map(stays).chain(self.origins()).chain(tail.map(stays)).collect()
    }

    /// The elements that are added or moved, each after the one that it follows in the new list.
    pub(super) fn arrivals(&self) -> Vec<Arrival<usize>> {
        let (mut before, mut arrivals) = (self.olds.start, Vec::new());
        for (y, origin) in self.news.clone().zip(self.origins()) {
            match origin {
                Some((x, false)) => before = x + 1,
                Some((x, true)) => arrivals.push(Arrival { before, origin: Origin::Old(x) }),
                None => arrivals.push(Arrival { before, origin: Origin::New(y) }),
            }
        }
        arrivals
    }

    /// Gives up the pairs that a notation cannot keep if it only adds at the `end` of the lists.
    pub(super) fn only_appending(&mut self, end: Pair, can_pair: impl Fn(Pair) -> bool) {
        self.moved.clear();
        if !self.is_ordered {
            return self.kept.retain(|&pair| can_pair(pair));
        }
        // Elements stay only until one would have to be put before them.
        let stays = |&(next, &pair): &(usize, &Pair)| pair.1 == next && can_pair(pair);
        self.kept.truncate((self.news.start..).zip(&self.kept).take_while(stays).count());
        if self.kept.len() < self.news.len() {
            (self.olds.end, self.news.end) = end;
        }
    }
}

/// How many pairs at the start of two lists pass `test`, and how many of the others at their end.
fn ends(
    olds: usize,
    news: usize,
    test: impl Fn(Pair) -> Result<bool, ErrorKind>,
) -> Result<Pair, ErrorKind> {
    let (mut head, mut tail) = (0, 0);
    while head < olds.min(news) && test((head, head))? {
        head += 1;
    }
    while head + tail < olds.min(news) && test((olds - 1 - tail, news - 1 - tail))? {
        tail += 1;
    }
    Ok((head, tail))
}

/// Empty for a YAML node without one.
fn tag<'doc>(node: impl JsonLike<'doc>) -> Option<Cow<'doc, str>> {
    node.spelling().filter(|it| it.notation == Notation::Yaml).map(|it| it.tag)
}
