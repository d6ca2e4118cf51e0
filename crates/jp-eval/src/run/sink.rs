//! Where a walk's results go, and what the receiver can answer.

use jp_value::JsonLike;

use super::{ChildKey, Run, Trail};
use crate::EvalError;

pub(crate) type Flow = std::result::Result<(), Stop>;

/// Why a walk is unwinding.
pub(crate) enum Stop {
    /// The receiver will ask for more later.
    Pause,
    /// The receiver has seen enough.
    Enough,
    /// The walk goes on from an empty native stack.
    Restack,
    Failed(EvalError),
}

impl From<EvalError> for Stop {
    #[inline]
    fn from(error: EvalError) -> Self {
        Self::Failed(error)
    }
}

/// A result: a node, or with `name` set, the name of that member.
pub(crate) struct Found<'doc, J: JsonLike<'doc>, Mark> {
    pub(crate) node: J,
    pub(crate) mark: Mark,
    pub(crate) name: Option<J::Name>,
}

/// Is shown each result, and can stop the walk.
pub(crate) type Visitor<'v, 'doc, J, T> =
    &'v mut dyn FnMut(&Run<'_, J>, &mut T, Found<'doc, J, <T as Trail<'doc, J>>::Mark>) -> Flow;

/// A list of results, or a visitor.
///
/// It is one type, so that both share one copy of the walk. That costs a list nothing: a visitor has
/// a list without room, and is called where a full list would grow.
pub(crate) struct Sink<'v, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> {
    pub(crate) list: Vec<T::Kept>,
    visitor: Option<Visitor<'v, 'doc, J, T>>,
}

impl<'v, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Sink<'v, 'doc, J, T> {
    #[inline]
    pub(crate) fn appending_to(list: Vec<T::Kept>) -> Self {
        Self { list, visitor: None }
    }

    #[inline]
    pub(crate) fn showing(visitor: Visitor<'v, 'doc, J, T>) -> Self {
        Self { list: Vec::new(), visitor: Some(visitor) }
    }

    #[inline(always)]
    pub(super) fn collects(&self) -> bool {
        self.visitor.is_none()
    }

    #[inline(always)]
    pub(super) fn receive(
        &mut self,
        run: &Run<'_, J>,
        trail: &mut T,
        found: Found<'doc, J, T::Mark>,
    ) -> Flow {
        if self.list.len() < self.list.capacity() {
            self.list.push(trail.keep_found(found.node, found.mark));
            return Ok(());
        }
        match &mut self.visitor {
            Some(visit) => visit(run, trail, found),
            None => self.grow(run, trail.keep_found(found.node, found.mark)),
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, run: &Run<'_, J>, kept: T::Kept) -> Flow {
        Ok(run.hold(&mut self.list, kept)?)
    }

    /// Collects all the children of the node at `parent` and says how many they were, or takes none.
    #[inline(always)]
    pub(super) fn receive_all(
        &mut self,
        run: &Run<'_, J>,
        trail: &mut T,
        parent: T::Mark,
        children: impl Iterator<Item = (ChildKey<J::Name>, J)>,
    ) -> Option<usize> {
        let (least, most) = children.size_hint();
        let count = most.filter(|&most| most == least && run.make_room(&mut self.list, most))?;
        self.list.extend(children.map(|(key, node)| {
            let mark = trail.enter(parent, key, node);
            trail.keep_found(node, mark)
        }));
        Some(count)
    }
}
