//! Carrying the rare spellings of a legacy encoding through an edit.
//!
//! `Shift_JIS` spells `∵` as `81 e6`, `87 9a` or `fa 5b`, and an encoder knows only the first. Other
//! characters can be read but not written at all. So the decoder lists those places beside the text, and
//! after an edit, [`Spelled::carry`] finds them in the new text for the encoder.

use std::collections::HashMap;
use std::fmt::Write;

/// A text, and its rare spellings.
#[derive(Default)]
pub(crate) struct Spelled {
    pub(crate) text: String,
    /// In ascending order, where what is so spelled ends in the text, and its bytes.
    pub(super) rare: Vec<(usize, Vec<u8>)>,
}

impl Spelled {
    /// The `new` text that `edit` has made of this one, with the spellings that it has kept.
    pub(crate) fn carry(&self, new: String, edit: impl FnOnce(&str) -> Option<String>) -> Self {
        let traced = if self.rare.is_empty() { Some(Vec::new()) } else { self.trace(&new, edit) };
        Self { rare: traced.unwrap_or_else(|| self.pair_words(&new)), text: new }
    }

    /// Makes the edit again on a copy with a label at each place, which says exactly where each has gone.
    /// It is of no use if the labels change the outcome, as they do when a query names a rare character.
    fn trace(
        &self,
        new: &str,
        edit: impl FnOnce(&str) -> Option<String>,
    ) -> Option<Vec<(usize, Vec<u8>)>> {
        // No legacy encoding but GB 18030 has these, and one text does not have many.
        let bracket =
            ('\u{f0000}'..'\u{f0100}').find(|it| !self.text.contains(*it) && !new.contains(*it))?;
        let (mut labelled, mut done) = (String::new(), 0);
        for (label, (end, _)) in self.rare.iter().enumerate() {
            _ = write!(labelled, "{}{bracket}{label}{bracket}", &self.text[done..*end]);
            done = *end;
        }
        let trial = edit(&(labelled + &self.text[done..]))?;
        let (mut parts, mut rest, mut rare) = (trial.split(bracket), new, Vec::new());
        while let Some(plain) = parts.next() {
            rest = rest.strip_prefix(plain)?;
            if let Some(label) = parts.next() {
                rare.push((
                    new.len() - rest.len(),
                    self.rare.get(label.parse::<usize>().ok()?)?.1.clone(),
                ));
            }
        }
        rest.is_empty().then_some(rare)
    }

    /// Pairs the copies of each word in order: from the front as far as the texts agree, and otherwise
    /// from the back.
    fn pair_words(&self, new: &str) -> Vec<(usize, Vec<u8>)> {
        let mut copies = HashMap::<&str, Vec<usize>>::new();
        for (start, word) in words(&self.text) {
            copies.entry(word).or_default().push(start);
        }
        let agreed = words(&self.text).zip(words(new)).take_while(|(old, new)| old == new).count();
        let mut rare = Vec::new();
        for (index, (start, word)) in words(new).collect::<Vec<_>>().into_iter().enumerate().rev() {
            let origin = match copies.get_mut(word) {
                _ if index < agreed => Some(start),
                Some(copies) if copies.len() > 1 => copies.pop(),
                copies => copies.map(|it| it[0]),
            };
            let Some(origin) = origin else { continue };
            let [first, after] =
                [origin, origin + word.len()].map(|at| self.rare.partition_point(|it| it.0 <= at));
            let within = self.rare[first..after].iter().rev();
            rare.extend(within.map(|(end, bytes)| (start + (end - origin), bytes.clone())));
        }
        rare.reverse();
        rare
    }
}

/// Cuts a text into words and the single characters between them, each with its offset.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text[start..];
        let end = rest.find(|it: char| it.is_ascii() && !it.is_ascii_alphanumeric());
        let word = rest.get(..end.unwrap_or(rest.len()).max(1))?;
        start += word.len();
        Some((start - word.len(), word))
    })
}
