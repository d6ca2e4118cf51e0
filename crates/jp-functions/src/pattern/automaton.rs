//! Matching a small pattern with the bits of one word (a Glushkov automaton).
//!
//! Each character or class of the pattern is a position and has a bit. The state is the set of
//! positions that the last character of the text can have been. For `ab+c`:
//!
//! ```text
//! position  0: a   1: b      2: c        text   a    b    b    c
//! then      {1}    {1, 2}    {}          state  {0}  {1}  {1}  {2}, which is a last position
//! ```
//!
//! Most positions are followed by the next one or by themselves, so a step is a shift and some masks.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::anchored::Anchored;

type Positions = u64;

#[derive(Debug)]
pub(super) struct Automaton {
    whole: Fragment,
    is_anchored_at_start: bool,
    is_anchored_at_end: bool,
    /// The positions that are followed by the next one, by themselves, and by any others.
    advancing: Positions,
    looping: Positions,
    jumping: Positions,
    follow: Vec<Positions>,
    /// The positions of each ASCII character. For any other byte, all that it can begin.
    by_byte: [Positions; 256],
    /// The positions of the characters from each code point up to the next.
    by_range: Vec<(u32, Positions)>,
}

/// How a part of the pattern begins and ends.
#[derive(Clone, Copy, Debug)]
struct Fragment {
    first: Positions,
    last: Positions,
    may_be_empty: bool,
}

const EMPTY: Fragment = Fragment { first: 0, last: 0, may_be_empty: true };

impl Automaton {
    /// None if there are too many positions, or assertions other than the outer anchors.
    pub(super) fn of(anchored: &Anchored<'_>) -> Option<Self> {
        let mut builder = Builder::default();
        let whole = builder.sequence(anchored.parts)?;
        let having = |wanted: fn(Positions, Positions) -> Positions| {
            let bits = builder.follow.iter().zip(0..).map(|(follow, at)| (*follow, 1 << at));
            bits.filter(|&(follow, own)| wanted(follow, own) != 0).map(|(_, own)| own).sum()
        };
        let by_range = builder.by_range();
        Some(Self {
            whole,
            is_anchored_at_start: anchored.is_anchored_at_start,
            is_anchored_at_end: anchored.is_anchored_at_end,
            advancing: having(|follow, own| follow & own << 1),
            looping: having(|follow, own| follow & own),
            jumping: having(|follow, own| follow & !(own | own << 1)),
            follow: builder.follow,
            by_byte: by_byte(&by_range),
            by_range,
        })
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        let Fragment { first, last, may_be_empty } = self.whole;
        if may_be_empty
            && (text.is_empty() || !self.is_anchored_at_start || !self.is_anchored_at_end)
        {
            return true;
        }
        let restart = if self.is_anchored_at_start { 0 } else { first };
        let enough = if self.is_anchored_at_end { 0 } else { last };
        let (bytes, mut at) = (text.as_bytes(), 0);
        let (mut state, mut expected) = (0, first);
        while let Some(&byte) = bytes.get(at) {
            let (positions, length) = if byte.is_ascii() {
                (self.by_byte[usize::from(byte)], 1)
            } else {
                self.read(text, at)
            };
            (state, at) = (expected & positions, at + length);
            if state & enough != 0 {
                return true;
            }
            if state == 0 {
                let can_start = |byte: &u8| self.by_byte[usize::from(*byte)] & restart != 0;
                let skipped = (restart != 0).then(|| bytes[at..].iter().position(can_start));
                let Some(skipped) = skipped.flatten() else { return false };
                at += skipped;
            }
            expected = self.after(state) | restart;
        }
        state & last != 0
    }

    #[inline]
    fn after(&self, state: Positions) -> Positions {
        let mut next = (state & self.advancing) << 1 | state & self.looping;
        let mut jumping = state & self.jumping;
        while jumping != 0 {
            next |= self.follow[jumping.trailing_zeros() as usize];
            jumping &= jumping - 1;
        }
        next
    }

    /// The positions of the character at `at`, and its length.
    #[inline]
    fn read(&self, text: &str, at: usize) -> (Positions, usize) {
        let character = text[at..].chars().next().unwrap_or_default();
        let code = u32::from(character);
        let after = self.by_range.partition_point(|&(start, _)| start <= code);
        (self.by_range[after - 1].1, character.len_utf8())
    }
}

fn by_byte(by_range: &[(u32, Positions)]) -> [Positions; 256] {
    let first_byte = |code: u32| {
        // A surrogate begins as the character before it does.
        let character = char::from_u32(code).unwrap_or('\u{d7ff}');
        usize::from(character.encode_utf8(&mut [0; 4]).as_bytes()[0])
    };
    let mut by_byte = [0; 256];
    for (&(start, positions), &(end, _)) in by_range.iter().zip(&by_range[1..]) {
        for byte in &mut by_byte[first_byte(start)..=first_byte(end - 1)] {
            *byte |= positions;
        }
    }
    by_byte[0x80..0xc0].fill(0);
    by_byte
}

#[derive(Default)]
struct Builder<'t> {
    /// For each position, those that can come next.
    follow: Vec<Positions>,
    characters: Vec<(char, Positions)>,
    /// The copies of a repeated class share an entry.
    classes: Vec<(&'t Class, Positions)>,
}

impl<'t> Builder<'t> {
    fn fragment(&mut self, tree: &'t Hir) -> Option<Fragment> {
        match tree.kind() {
            HirKind::Empty => Some(EMPTY),
            HirKind::Look(_) => None,
            HirKind::Literal(literal) => {
                str::from_utf8(&literal.0).ok()?.chars().try_fold(EMPTY, |before, character| {
                    let own = self.position()?;
                    self.characters.push((character, own.first));
                    Some(self.join(before, own))
                })
            }
            HirKind::Class(class) => {
                let own = self.position()?;
                match self.classes.iter_mut().find(|(known, _)| std::ptr::eq(*known, class)) {
                    Some((_, positions)) => *positions |= own.first,
                    None => self.classes.push((class, own.first)),
                }
                Some(own)
            }
            HirKind::Capture(group) => self.fragment(&group.sub),
            HirKind::Repetition(repetition) => self.repetition(repetition),
            HirKind::Concat(parts) => self.sequence(parts),
            HirKind::Alternation(branches) => branches.iter().try_fold(
                Fragment { may_be_empty: false, ..EMPTY },
                |all, branch| {
                    let Fragment { first, last, may_be_empty } = self.fragment(branch)?;
                    let may_be_empty = all.may_be_empty || may_be_empty;
                    Some(Fragment { first: all.first | first, last: all.last | last, may_be_empty })
                },
            ),
        }
    }

    fn sequence(&mut self, parts: &'t [Hir]) -> Option<Fragment> {
        parts.iter().try_fold(EMPTY, |before, part| {
            let part = self.fragment(part)?;
            Some(self.join(before, part))
        })
    }

    /// `a{2,4}` is `aa(a(a)?)?`, and `a{2,}` is `aa+`.
    fn repetition(&mut self, Repetition { min, max, sub, .. }: &'t Repetition) -> Option<Fragment> {
        let count = Some(max.unwrap_or(*min).max(1)).filter(|count| *count <= Positions::BITS)?;
        let copies: Vec<_> = (0..count).map(|_| self.fragment(sub)).collect::<Option<_>>()?;
        if let (None, Some(&last)) = (max, copies.last()) {
            self.join(last, last);
        }
        Some(copies.into_iter().zip(0..count).rfold(EMPTY, |after, (copy, number)| {
            let rest = self.join(copy, after);
            Fragment { may_be_empty: rest.may_be_empty || number >= *min, ..rest }
        }))
    }

    fn position(&mut self) -> Option<Fragment> {
        let own = Positions::checked_shl(1, self.follow.len().try_into().ok()?)?;
        self.follow.push(0);
        Some(Fragment { first: own, last: own, may_be_empty: false })
    }

    /// Lets `after` follow `before`.
    fn join(&mut self, before: Fragment, after: Fragment) -> Fragment {
        for (at, follow) in self.follow.iter_mut().enumerate() {
            if before.last >> at & 1 == 1 {
                *follow |= after.first;
            }
        }
        Fragment {
            first: before.first | if before.may_be_empty { after.first } else { 0 },
            last: after.last | if after.may_be_empty { before.last } else { 0 },
            may_be_empty: before.may_be_empty && after.may_be_empty,
        }
    }

    /// Sweeps over the code points, at some of which positions switch on or off.
    fn by_range(&self) -> Vec<(u32, Positions)> {
        let mut switches = vec![(0, 0)];
        let mut add = |start: char, end: char, positions| {
            switches.extend([(u32::from(start), positions), (u32::from(end) + 1, positions)]);
        };
        for &(character, positions) in &self.characters {
            add(character, character, positions);
        }
        for &(class, positions) in &self.classes {
            match class {
                Class::Unicode(class) => {
                    class.iter().for_each(|it| add(it.start(), it.end(), positions));
                }
                Class::Bytes(ascii) => {
                    ascii.iter().for_each(|it| add(it.start().into(), it.end().into(), positions));
                }
            }
        }
        switches.sort_by_key(|&(code, _)| code);
        let mut on = 0;
        let ranges = switches.chunk_by(|left, right| left.0 == right.0).map(|here| {
            on = here.iter().fold(on, |on, (_, positions)| on ^ positions);
            (here[0].0, on)
        });
        ranges.collect()
    }
}
