//! What the extended selectors mean.

use jp_value::{JsonLike, Kind};

use super::Walk;
use super::state::{At, Frame, Task, Work};
use crate::plan::{Filter, Hop, Lookup};
use crate::run::children::{self, SliceIndices};
use crate::run::sink::{Flow, Found};
use crate::run::{ChildKey, Result, Trail};

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Walk<'_, 'q, 'doc, J, T> {
    #[inline(never)]
    pub(super) fn names(
        &mut self,
        filter: Option<&'q Filter>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        if at.node.kind() == Kind::Object {
            self.children_slowly(Task::SelectName(filter), rest, at)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    pub(super) fn select_name(
        &mut self,
        test: Option<&'q Filter>,
        key: ChildKey<J::Name>,
        node: J,
        rest: &'q [Hop],
        parent: At<J, T::Mark>,
    ) -> Flow {
        // A name has no children, so any further hop selects nothing.
        let (ChildKey::Name(name), []) = (&key, rest) else { return Ok(()) };
        if let Some(test) = test
            && !self.passes(test, &key, node, parent.depth + 1)?
        {
            return Ok(());
        }
        let name = Some(name.clone());
        let mark = self.enter(parent, key, node).mark;
        self.sink.receive(self.run, self.trail, Found { node, mark, name })
    }

    #[inline(never)]
    pub(super) fn name_of(&mut self, name: &str, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        let Some((key, member)) = children::member(at.node, name) else { return Ok(()) };
        self.select_name(None, key, member, rest, at)
    }

    #[inline(never)]
    pub(super) fn look_up_indirectly(
        &mut self,
        chain: &[Lookup],
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        self.indirect(chain)?.map_or(Ok(()), |lookup| self.look_up(&lookup, rest, at))
    }

    fn indirect(&self, chain: &[Lookup]) -> Result<Option<Lookup>> {
        self.run.spend(chain.len())?;
        Ok(children::look_up(self.run.root, chain).and_then(|key| match key.as_string() {
            Some(name) => Some(Lookup::Name(name.into())),
            None => key.as_number()?.as_i64().map(Lookup::index),
        }))
    }

    /// Applies a segment to the imagined array of `^`, by saving frames for what it selects.
    #[cold]
    #[inline(never)]
    pub(super) fn start_above(
        &mut self,
        first: &'q Hop,
        rest: &'q [Hop],
        root: At<J, T::Mark>,
    ) -> Flow {
        let mut selector = first;
        if let Hop::Descend(inner) = first {
            self.frames.push(Frame {
                work: Work::Selectors(std::slice::from_ref(first)),
                rest,
                at: root,
            });
            selector = &inner.selector;
        }
        let selectors =
            if let Hop::Union(all) = selector { all } else { std::slice::from_ref(selector) };
        for selector in selectors {
            if self.selects_only_element(selector, root.node)? {
                self.frames.push(Frame { work: Work::Proceed, rest, at: root });
            }
        }
        Ok(())
    }

    fn selects_only_element(&self, selector: &'q Hop, element: J) -> Result<bool> {
        let is_only_index =
            |lookup: &Lookup| matches!(lookup, Lookup::Index(0) | Lookup::FromEnd(1));
        match selector {
            Hop::Wildcard => Ok(true),
            Hop::Child(hop) => Ok(is_only_index(hop)),
            Hop::Indirect(key) => Ok(self.indirect(key)?.as_ref().is_some_and(is_only_index)),
            Hop::Slice(slice) => Ok(SliceIndices::new(slice, 1).next().is_some()),
            Hop::Filter(test) => self.passes(test, &ChildKey::Index(0), element, 0),
            Hop::Union(_) | Hop::Descend(_) | Hop::Names(_) | Hop::NameOf(_) => Ok(false),
        }
    }
}
