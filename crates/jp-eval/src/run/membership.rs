//! `in`, `contains` and `&`: whether a value is among others.

use jp_functions::CallContext;
use jp_value::{JsonLike, Kind};

use super::filter::Candidate;
use super::term::{Term, with_term};
use super::{ChildKey, Found, Memo, Result, Run};
use crate::limits::STACK_LEVELS;
use crate::plan::{MemoSlot, Path, Search, ValueIndex, Within};

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    #[inline(never)]
    pub(super) fn within(
        &self,
        Within { needle, haystack, search }: &'q Within,
        candidate: &Candidate<'_, 'doc, J>,
    ) -> Result<bool> {
        let call = self.call_context();
        let Some(needle) = self.operand(needle, candidate, &call)? else { return Ok(false) };
        let Some(haystack) = self.operand(haystack, candidate, &call)? else { return Ok(false) };
        if with_term!(haystack, |haystack| haystack.kind()) != Kind::Array {
            let Some(needle) = needle.as_string() else { return Ok(false) };
            let Some(text) = haystack.as_string() else {
                self.spend_on_text(&needle)?;
                return Ok(with_term!(haystack, |object| object.member(&needle).is_some()));
            };
            return self.spend_on_text(&text).map(|()| text.contains(&*needle));
        }
        let index = match (search, haystack) {
            (Search::Linear, Term::Node(array)) => {
                let elements = array.elements().into_iter().flatten();
                return self.any_equal(elements.map(Term::Node), needle, &call);
            }
            (Search::Linear, Term::Json(array)) => {
                let elements = array.elements().into_iter().flatten();
                let needle = Term::Json(needle.erase(&call));
                return self.any_equal(elements.map(Term::Json), needle, &call);
            }
            (Search::Literal(index), _) => index,
            (Search::Once(slot), _) => {
                let array = || haystack.erase(&call);
                let index =
                    || Memo::Index(ValueIndex::new(&mut array().elements().into_iter().flatten()));
                match self.once(*slot, || self.spend_on(array()).map(|()| index()))? {
                    Memo::Index(index) => index,
                    _ => return Ok(false),
                }
            }
        };
        let element = |at| match haystack {
            Term::Node(array) => array.element(at).map(Term::Node),
            Term::Json(array) => array.element(at).map(Term::Json),
        };
        let erased = needle.erase(&call);
        self.spend_on(erased)?;
        self.any_equal(index.candidates(erased).filter_map(element), needle, &call)
    }

    fn any_equal<'a>(
        &self,
        values: impl Iterator<Item = Term<'a, J>>,
        needle: Term<'a, J>,
        call: &'a CallContext<'a>,
    ) -> Result<bool>
    where
        'doc: 'a,
    {
        for value in values {
            self.spend(1)?;
            if self.equal(value, needle, call)? {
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
        let needle = found.term(&call);
        let erased = needle.erase(&call);
        for (slot, path) in paths {
            let Memo::Set(set) = self.once(*slot, || self.value_set(path))? else {
                return Ok(false);
            };
            let (index, values) = &**set;
            self.spend_on(erased)?;
            let similar = index.candidates(erased).map(|at| values[at].term(&call));
            if !self.any_equal(similar, needle, &call)? {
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
            self.spend_on(term.erase(&call))?;
            Ok(self.hold(&mut values, term.hold())?)
        })?;
        let index = ValueIndex::new(&mut values.iter().map(|value| value.term(&call).erase(&call)));
        Ok(Memo::Set(Box::new((index, values))))
    }
}
