//! Giving numbers back the digits that a trip through `serde_json::Value` took from them.

use foldhash::HashMap;
use jp_value::{BuildError, JsonLike, Number};

use super::{Entry, Payload};

/// The numbers of a document that a `Value` shows alike.
enum Origin<'a> {
    Spelled(Number<'a>),
    /// One value in several spellings, such as `1.1` and `1.10`.
    Respelled(Number<'a>),
    /// Two that differ, in digits that the `Value` lacks.
    Ambiguous(Number<'a>, Number<'a>),
}

impl Payload {
    /// This value as it was spelled in `original`, before that was copied into a `Value`.
    ///
    /// Fails if a number could be either of two that `original` has.
    pub(crate) fn spelled_like<'doc>(
        self,
        original: impl JsonLike<'doc>,
    ) -> Result<Self, BuildError> {
        let original = Self::copy_of(original);
        let exact = self.with_digits_of(&original)?;
        let is_spelled = original.tape.iter().any(|entry| matches!(entry, Entry::Spelling(_)));
        Ok(if is_spelled { exact.with_spellings_of(original.root()) } else { exact })
    }

    /// Spells each number as `original` does, where a `Value` made from that has the same number.
    fn with_digits_of(self, original: &Self) -> Result<Self, BuildError> {
        if self.numbers().next().is_none() {
            return Ok(self);
        }
        let mut origins = HashMap::default();
        for number in original.numbers() {
            let origin = origins.entry(as_shown(number)).or_insert(Origin::Spelled(number));
            *origin = match *origin {
                Origin::Spelled(first) | Origin::Respelled(first) if first != number => {
                    Origin::Ambiguous(first, number)
                }
                Origin::Spelled(first) if first.to_string() != number.to_string() => {
                    Origin::Respelled(first)
                }
                _ => continue,
            };
        }
        let restore = |entry: &Entry| {
            let Entry::Number(number) = entry else { return Ok(entry.clone()) };
            let shown = as_shown(number.as_number());
            match origins.get(&shown) {
                Some(&Origin::Respelled(exact))
                    if shown.as_deref().and_then(Number::parse) == Some(exact) =>
                {
                    Ok(entry.clone())
                }
                Some(&(Origin::Spelled(exact) | Origin::Respelled(exact))) => {
                    Ok(Entry::Number(exact.into()))
                }
                Some(Origin::Ambiguous(one, other)) => Err(BuildError::new(format!(
                    "a `serde_json::Value` cannot tell {one} from {other}; select a smaller value, or use `Edits`"
                ))),
                None => Ok(entry.clone()),
            }
        };
        Ok(Self { tape: self.tape.iter().map(restore).collect::<Result<_, _>>()?, ..self })
    }

    fn numbers(&self) -> impl Iterator<Item = Number<'_>> {
        self.tape.iter().filter_map(|entry| match entry {
            Entry::Number(number) => Some(number.as_number()),
            _ => None,
        })
    }
}

fn as_shown(number: Number<'_>) -> Option<String> {
    number.to_json().map(|number| number.to_string())
}
