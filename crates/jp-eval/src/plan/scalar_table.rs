//! Comparing a value with many literals at once.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use jp_value::{JsonLike, Kind, Number, NumberBuf};
use smallvec::SmallVec;

use super::Scalar;

type Entries<T> = SmallVec<[T; 1]>;

/// Scalars, each with any number of `T`s.
pub(crate) struct ScalarTable<T> {
    strings: HashMap<Box<str>, Entries<T>, RandomState>,
    /// By their nearest float, which equal numbers have in common.
    numbers: HashMap<u64, Entries<(NumberBuf, T)>, RandomState>,
    /// `false`, `true` and `null`.
    keywords: [Vec<T>; 3],
}

const NULL: usize = 2;

impl<T> Default for ScalarTable<T> {
    fn default() -> Self {
        let keywords = [const { Vec::new() }; 3];
        Self { strings: HashMap::default(), numbers: HashMap::default(), keywords }
    }
}

/// Adding zero turns -0.0 into 0.0.
#[inline]
fn nearest(number: Number<'_>) -> u64 {
    (number.to_f64() + 0.0).to_bits()
}

impl<T> ScalarTable<T> {
    pub(crate) fn insert(&mut self, scalar: Scalar, entry: T) {
        match scalar {
            Scalar::Null => self.keywords[NULL].push(entry),
            Scalar::Bool(value) => self.keywords[usize::from(value)].push(entry),
            Scalar::Number(number) => {
                self.numbers.entry(nearest(number.as_number())).or_default().push((number, entry));
            }
            Scalar::String(text) => self.strings.entry(text).or_default().push(entry),
        }
    }

    /// Visits the entries of the scalars that equal `value`.
    #[inline]
    pub(crate) fn for_each_equal<'doc>(
        &self,
        value: impl JsonLike<'doc>,
        mut visit: impl FnMut(&T),
    ) {
        let entries: Option<&[T]> = match value.kind() {
            Kind::Null => Some(&self.keywords[NULL]),
            Kind::Bool => value.as_bool().map(|value| &*self.keywords[usize::from(value)]),
            Kind::String if !self.strings.is_empty() => {
                value.as_string().and_then(|text| self.strings.get(&*text)).map(|all| &**all)
            }
            Kind::Number if !self.numbers.is_empty() => {
                let Some(value) = value.as_number() else { return };
                for (number, entry) in self.numbers.get(&nearest(value)).into_iter().flatten() {
                    if number.as_number() == value {
                        visit(entry);
                    }
                }
                None
            }
            _ => None,
        };
        entries.into_iter().flatten().for_each(visit);
    }
}
