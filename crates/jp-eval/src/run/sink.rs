//! Where a walk's results go, and what the receiver can answer.

use jp_value::JsonLike;

use super::{ChildKey, Run, Tracked, Trail, Untracked};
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
pub(crate) struct Found<'doc, C: JsonLike<'doc>, Mark> {
    pub(crate) node: C,
    pub(crate) mark: Mark,
    pub(crate) name: Option<C::Name>,
}

/// Receives the results of a walk over nodes of type `C`, in a run on a document of type `J`.
pub(crate) trait Sink<'c, J, C: JsonLike<'c>, T: Trail<'c, C>> {
    /// Whether [`receive_all`](Self::receive_all) is worth trying.
    const COLLECTS: bool = false;

    fn receive(&mut self, run: &Run<'_, J>, trail: &mut T, found: Found<'c, C, T::Mark>) -> Flow;

    /// Takes all the children of the node at `parent` and says how many they were, or takes none.
    fn receive_all(
        &mut self,
        _run: &Run<'_, J>,
        _trail: &mut T,
        _parent: T::Mark,
        _children: impl Iterator<Item = (ChildKey<C::Name>, C)>,
    ) -> Option<usize> {
        None
    }
}

/// Any receiver that is not worth its own copy of the walk.
pub(crate) type AnySink<'s, 'c, J, C, T> =
    &'s mut dyn FnMut(&Run<'_, J>, &mut T, Found<'c, C, <T as Trail<'c, C>>::Mark>) -> Flow;

impl<'c, J, C: JsonLike<'c>, T: Trail<'c, C>> Sink<'c, J, C, T> for AnySink<'_, 'c, J, C, T> {
    #[inline]
    fn receive(&mut self, run: &Run<'_, J>, trail: &mut T, found: Found<'c, C, T::Mark>) -> Flow {
        self(run, trail, found)
    }
}

/// A trail whose results can be collected: as values, or as marks that stay valid.
pub(crate) trait Keeping<'doc, J: JsonLike<'doc>>: Trail<'doc, J> {
    type Kept: Copy;

    fn keep_found(&mut self, node: J, mark: Self::Mark) -> Self::Kept;
    fn recall(&self, kept: Self::Kept) -> (J, Self::Mark);
}

impl<'doc, J: JsonLike<'doc>> Keeping<'doc, J> for Untracked {
    type Kept = J;

    #[inline(always)]
    fn keep_found(&mut self, node: J, (): ()) -> J {
        node
    }

    #[inline(always)]
    fn recall(&self, node: J) -> (J, ()) {
        (node, ())
    }
}

impl<'doc, J: JsonLike<'doc>> Keeping<'doc, J> for Tracked<'doc, J> {
    type Kept = usize;

    #[inline(always)]
    fn keep_found(&mut self, _: J, mark: usize) -> usize {
        self.keep(mark);
        mark
    }

    #[inline(always)]
    fn recall(&self, mark: usize) -> (J, usize) {
        (self.links[mark].node, mark)
    }
}

impl<'doc, J: JsonLike<'doc>, T: Keeping<'doc, J>> Sink<'doc, J, J, T> for Vec<T::Kept> {
    const COLLECTS: bool = true;

    #[inline(always)]
    fn receive(&mut self, run: &Run<'_, J>, trail: &mut T, found: Found<'doc, J, T::Mark>) -> Flow {
        Ok(run.hold(self, trail.keep_found(found.node, found.mark))?)
    }

    #[inline(always)]
    fn receive_all(
        &mut self,
        run: &Run<'_, J>,
        trail: &mut T,
        parent: T::Mark,
        children: impl Iterator<Item = (ChildKey<J::Name>, J)>,
    ) -> Option<usize> {
        let (least, most) = children.size_hint();
        let count = most.filter(|&most| most == least && run.make_room(self, most))?;
        self.extend(children.map(|(key, node)| {
            let mark = trail.enter(parent, key, node);
            trail.keep_found(node, mark)
        }));
        Some(count)
    }
}
