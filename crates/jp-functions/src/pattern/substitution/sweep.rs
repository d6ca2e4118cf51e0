//! Finding all the matches in a text in linear time.
//!
//! An engine finds each match afresh. To see that `a.*b|a` matches just the first `a` of a long run,
//! it reads to the end, and it does so again for every other. This search backtracks, and remembers
//! from one match to the next where it has failed, so it tries each fork once at each offset.

use regex_syntax::hir::{Class, Hir, HirKind, Look, Repetition};

use crate::pattern::PatternError;
use crate::pattern::engine::Bounds;

/// A pattern as states, each of which names those that follow it by their numbers.
enum State<'t> {
    Match,
    Literal(&'t [u8], usize),
    Class(&'t Class, usize),
    Look(Look, usize),
    /// Notes the offset as this bound of a group.
    Bound(usize, usize),
    /// The fork's own number, and the states to try in turn.
    Fork(usize, Vec<usize>),
}

/// What is left to do when a try fails.
enum Retry {
    Try { state: usize, at: usize },
    Restore { bound: usize, offset: usize },
}

const UNSET: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Sweep<'t> {
    states: Vec<State<'t>>,
    first: usize,
    forks: usize,
    bounds: Vec<usize>,
    retries: Vec<Retry>,
    /// A bit for each fork at each offset from `origin` on, which is set once it has been tried.
    tried: Vec<u64>,
    origin: usize,
    #[cfg(test)]
    steps: usize,
}

impl<'t> Sweep<'t> {
    pub(super) fn new(tree: &'t Hir) -> Self {
        let mut sweep = Self { states: vec![State::Match], ..Self::default() };
        sweep.first = sweep.group(0, tree, 0);
        sweep
    }

    /// Shows `visit` each match after the one that ended at `last_end`, until it fails.
    pub(super) fn for_each_match(
        &mut self,
        text: &str,
        mut last_end: usize,
        max_bytes: usize,
        mut visit: impl FnMut(Bounds<'_>) -> Result<(), PatternError>,
    ) -> Result<(), PatternError> {
        let mut start = last_end;
        while start <= text.len() {
            if self.bit(0, start) >= self.tried.len() * 64 {
                self.tried.clear();
                self.origin = start;
            }
            let end = self.match_at(text, start, max_bytes)?;
            // As in the engines, an empty match right after another does not count.
            if let Some(end) = end.filter(|&end| end > last_end) {
                visit(&|group| match *self.bounds.get(2 * group..2 * group + 2)? {
                    [start, end] if end != UNSET => Some(start..end),
                    _ => None,
                })?;
                last_end = end;
            }
            if let Some(end) = end {
                self.forget(end);
            }
            let width = text[start..].chars().next().map_or(1, char::len_utf8);
            start = last_end.max(start + width);
        }
        Ok(())
    }

    /// The end of the match that starts at `start`.
    fn match_at(
        &mut self,
        text: &str,
        start: usize,
        max_bytes: usize,
    ) -> Result<Option<usize>, PatternError> {
        let (mut state, mut at) = (self.first, start);
        loop {
            #[cfg(test)]
            (self.steps += 1);
            let next = match self.states[state] {
                State::Match => return Ok(Some(at)),
                State::Literal(bytes, next) => {
                    text.as_bytes()[at..].starts_with(bytes).then(|| (next, at + bytes.len()))
                }
                State::Class(class, next) => {
                    let character = text[at..].chars().next().filter(|&it| contains(class, it));
                    character.map(|it| (next, at + it.len_utf8()))
                }
                State::Look(look, next) => holds(look, text.as_bytes(), at).then_some((next, at)),
                State::Bound(bound, next) => {
                    let offset = std::mem::replace(&mut self.bounds[bound], at);
                    self.retries.push(Retry::Restore { bound, offset });
                    Some((next, at))
                }
                State::Fork(fork, ref branches) => {
                    let bit = self.bit(fork, at);
                    if bit / 8 + self.retries.len() * size_of::<Retry>() > max_bytes {
                        return Err(PatternError::MemoryLimit);
                    }
                    self.tried.resize(self.tried.len().max(bit / 64 + 1), 0);
                    if self.tried[bit / 64] & (1 << (bit % 64)) == 0 {
                        self.tried[bit / 64] |= 1 << (bit % 64);
                        let tries = branches.iter().rev().map(|&state| Retry::Try { state, at });
                        self.retries.extend(tries);
                    }
                    None
                }
            };
            let Some(next) = next.or_else(|| self.retry()) else { return Ok(None) };
            (state, at) = next;
        }
    }

    fn retry(&mut self) -> Option<(usize, usize)> {
        loop {
            match self.retries.pop()? {
                Retry::Try { state, at } => return Some((state, at)),
                Retry::Restore { bound, offset } => self.bounds[bound] = offset,
            }
        }
    }

    /// Makes ready for the next match. What was tried beyond `end` has failed for good, but what
    /// was tried at it may have led to this match.
    fn forget(&mut self, end: usize) {
        self.retries.clear();
        self.bounds.fill(UNSET);
        for bit in self.bit(0, end)..self.bit(self.forks, end).min(self.tried.len() * 64) {
            self.tried[bit / 64] &= !(1 << (bit % 64));
        }
    }

    fn bit(&self, fork: usize, at: usize) -> usize {
        (at - self.origin).saturating_mul(self.forks).saturating_add(fork)
    }

    /// Adds the states for `tree`, which go on to `next`, and returns the first.
    fn compile(&mut self, tree: &'t Hir, next: usize) -> usize {
        match tree.kind() {
            HirKind::Empty => next,
            HirKind::Literal(literal) => self.add(State::Literal(&literal.0, next)),
            HirKind::Class(class) => self.add(State::Class(class, next)),
            HirKind::Look(look) => self.add(State::Look(*look, next)),
            HirKind::Capture(group) => self.group(group.index as usize, &group.sub, next),
            HirKind::Repetition(repeat) => self.repeat(repeat, next),
            HirKind::Concat(parts) => parts.iter().rfold(next, |next, it| self.compile(it, next)),
            HirKind::Alternation(branches) => {
                let branches = branches.iter().map(|it| self.compile(it, next)).collect();
                self.fork(branches)
            }
        }
    }

    fn group(&mut self, number: usize, inside: &'t Hir, next: usize) -> usize {
        self.bounds.resize(self.bounds.len().max(2 * number + 2), UNSET);
        let end = self.add(State::Bound(2 * number + 1, next));
        let inside = self.compile(inside, end);
        self.add(State::Bound(2 * number, inside))
    }

    fn repeat(
        &mut self,
        Repetition { min, max, greedy, sub }: &'t Repetition,
        next: usize,
    ) -> usize {
        let choice = |again| if *greedy { vec![again, next] } else { vec![next, again] };
        let (optional, copies) = if let Some(max) = max {
            let optional = (*min..*max).fold(next, |later, _| {
                let again = self.compile(sub, later);
                self.fork(choice(again))
            });
            (optional, *min)
        } else {
            let (number, circle) = (self.forks, self.fork(Vec::new()));
            let again = self.compile(sub, circle);
            self.states[circle] = State::Fork(number, choice(again));
            match min.checked_sub(1) {
                Some(copies) => (again, copies),
                // The engines read `x*` as `(x+)?` if `x` can be empty, which decides what it prefers.
                None if sub.properties().minimum_len() == Some(0) => (self.fork(choice(again)), 0),
                None => (circle, 0),
            }
        };
        (0..copies).fold(optional, |later, _| self.compile(sub, later))
    }

    fn fork(&mut self, branches: Vec<usize>) -> usize {
        self.forks += 1;
        self.add(State::Fork(self.forks - 1, branches))
    }

    fn add(&mut self, state: State<'t>) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }
}

fn contains(class: &Class, character: char) -> bool {
    match class {
        Class::Unicode(class) => {
            let at = class.ranges().partition_point(|range| range.end() < character);
            class.ranges().get(at).is_some_and(|range| range.start() <= character)
        }
        Class::Bytes(class) => {
            class.iter().any(|it| (char::from(it.start())..=it.end().into()).contains(&character))
        }
    }
}

fn holds(look: Look, text: &[u8], at: usize) -> bool {
    let (before, after) = (text[..at].last().copied(), text.get(at).copied());
    let is_word = |byte: Option<u8>| byte.is_some_and(regex_syntax::is_word_byte);
    let is_edge = |byte| matches!(byte, None | Some(b'\r' | b'\n'));
    let is_in_crlf = (before, after) == (Some(b'\r'), Some(b'\n'));
    match look {
        Look::Start => before.is_none(),
        Look::End => after.is_none(),
        Look::StartLF => matches!(before, None | Some(b'\n')),
        Look::EndLF => matches!(after, None | Some(b'\n')),
        Look::StartCRLF => is_edge(before) && !is_in_crlf,
        Look::EndCRLF => is_edge(after) && !is_in_crlf,
        Look::WordAscii | Look::WordUnicode => is_word(before) != is_word(after),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => is_word(before) == is_word(after),
        Look::WordStartAscii | Look::WordStartUnicode => !is_word(before) && is_word(after),
        Look::WordEndAscii | Look::WordEndUnicode => is_word(before) && !is_word(after),
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !is_word(before),
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_word(after),
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::pattern::engine::{Engine, Groups};
    use crate::pattern::{PatternCompiler, PatternOptions};

    fn tree(pattern: &str) -> Hir {
        PatternCompiler::new(PatternOptions::default()).wide_tree(pattern).unwrap()
    }

    fn pattern(rng: &mut Rng, depth: usize) -> String {
        let atoms = ["a", "b", "é", ".", "[^a]", "", "^", "$", r"\b", r"\B", "(?m:^)", "(?mR:$)"];
        let repeats = ["", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{2,}", "{1,2}?"];
        if depth == 0 || rng.u8(..4) == 0 {
            return rng.choice(atoms).unwrap().to_owned();
        }
        let (left, right) = (pattern(rng, depth - 1), pattern(rng, depth - 1));
        let (joint, repeat) = (rng.choice(["", "|"]).unwrap(), rng.choice(repeats).unwrap());
        format!("({left}{joint}{right}){repeat}")
    }

    #[test]
    fn it_finds_what_the_engine_finds() {
        for seed in 0..3_000 {
            let rng = &mut Rng::with_seed(seed);
            let pattern = pattern(rng, 3);
            let text: String =
                (0..12).filter_map(|_| rng.choice(['a', 'a', 'b', 'é', ' ', '\r', '\n'])).collect();
            let tree = tree(&pattern);
            let groups = |bounds: Bounds<'_>| (0..4).map(bounds).collect::<Vec<_>>();
            let mut expected = Vec::new();
            Engine::new(&tree, Groups::Kept).unwrap().for_each_match(&text, |bounds| {
                expected.push(groups(bounds));
                true
            });
            let Some(first) = expected.first() else { continue };
            let (last_end, mut found) = (first[0].clone().unwrap().end, vec![first.clone()]);
            let swept = Sweep::new(&tree).for_each_match(&text, last_end, usize::MAX, |bounds| {
                found.push(groups(bounds));
                Ok(())
            });
            assert_eq!((swept, found), (Ok(()), expected), "{pattern} in {text:?}");
        }
    }

    #[test]
    fn its_steps_are_linear() {
        for pattern in ["a.*b|a", "a(a*b)?", "(a|aa)*b|a"] {
            let tree = tree(pattern);
            let [short, long] = [1_000, 10_000].map(|length| {
                let mut sweep = Sweep::new(&tree);
                sweep.for_each_match(&"a".repeat(length), 1, usize::MAX, |_| Ok(())).unwrap();
                sweep.steps
            });
            assert!(long < 11 * short, "{pattern}: {short} steps, and then {long}");
        }
    }
}
