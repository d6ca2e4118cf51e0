//! `in`, `contains` and `&`: whether a value is among others.

use jp_value::{JsonLike, Kind};

use super::filter::Candidate;
use super::term::{Term, with_term};
use super::{ChildKey, Found, Memo, Result, Run};
use crate::limits::STACK_LEVELS;
use crate::plan::{MemoSlot, Path, Search, ValueIndex, Within};

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    #[inline(never)]
    pub(super) fn within<'c, C: JsonLike<'c>>(
        &self,
        Within { needle, haystack, search }: &'q Within,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let call = self.call_context();
        let Some(needle) = self.operand(needle, candidate, &call)? else { return Ok(false) };
        let Some(haystack) = self.operand(haystack, candidate, &call)? else { return Ok(false) };
        with_term!(needle, |needle| with_term!(haystack, |haystack| self
            .contains(haystack, needle, search)))
    }

    fn contains<'h, 'n>(
        &self,
        haystack: impl JsonLike<'h>,
        needle: impl JsonLike<'n>,
        search: &Search,
    ) -> Result<bool> {
        if haystack.kind() != Kind::Array {
            let Some(needle) = needle.as_string() else { return Ok(false) };
            let Some(text) = haystack.as_string() else {
                return self.spend_on_text(&needle).map(|()| haystack.member(&needle).is_some());
            };
            return self.spend_on_text(&text).map(|()| text.contains(&*needle));
        }
        let elements = || haystack.elements().into_iter().flatten();
        let index = match search {
            Search::Linear => None,
            Search::Literal(index) => Some(index),
            Search::Once(slot) => {
                let build =
                    || self.spend_on(haystack).map(|()| Memo::Index(ValueIndex::new(elements())));
                if let Memo::Index(index) = self.once(*slot, build)? { Some(index) } else { None }
            }
        };
        let Some(index) = index else { return self.any_equal(elements(), needle) };
        self.spend_on(needle)?;
        self.any_equal(index.candidates(needle).filter_map(|at| haystack.element(at)), needle)
    }

    fn any_equal<'h, 'n>(
        &self,
        values: impl Iterator<Item = impl JsonLike<'h>>,
        needle: impl JsonLike<'n>,
    ) -> Result<bool> {
        for value in values {
            self.spend(1)?;
            if self.equal(value, needle)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a result equals some result of each of the paths joined with `&`.
    #[inline(never)]
    pub(super) fn is_in_all<Mark>(
        &self,
        found: &Found<'doc, J, Mark>,
        paths: &'q [(MemoSlot, Path)],
    ) -> Result<bool> {
        let call = self.call_context();
        let needle = found.term(Term::<J, J>::Document, &call).erase(&call);
        for (slot, path) in paths {
            let Memo::Set(set) = self.once(*slot, || self.value_set(path))? else {
                return Ok(false);
            };
            let (index, values) = &**set;
            self.spend_on(needle)?;
            let similar =
                index.candidates(needle).map(|at| values[at].term::<J>(&call).erase(&call));
            if !self.any_equal(similar, needle)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn value_set(&self, path: &'q Path) -> Result<Memo<J>> {
        let call = self.call_context();
        let root = Candidate {
            node: self.root,
            key: &ChildKey::Index(0),
            depth: 0,
            stack_levels: STACK_LEVELS,
        };
        let mut values = Vec::new();
        self.for_each(path, &root, &call, |term| {
            with_term!(term, |value| self.spend_on(value))?;
            Ok(self.hold(&mut values, term.hold())?)
        })?;
        let index = ValueIndex::new(values.iter().map(|value| value.term::<J>(&call).erase(&call)));
        Ok(Memo::Set(Box::new((index, values))))
    }
}
