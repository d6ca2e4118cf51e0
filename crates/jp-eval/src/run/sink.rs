//! Where a walk's results go.

use jp_value::JsonLike;

use super::{Flow, Found, Run, Tracked, Trail, Untracked};

/// Receives the results of a walk over nodes of type `C`, in a run on a document of type `J`.
pub(crate) trait Sink<'c, J, C: JsonLike<'c>, T: Trail<'c, C>> {
    /// Whether it is quick enough that loops specialized for common queries pay off.
    const IS_HOT: bool = true;

    fn receive(&mut self, run: &Run<'_, J>, trail: &mut T, found: Found<'c, C, T::Place>) -> Flow;
}

/// Any receiver that is not worth its own copy of the walk.
pub(crate) type AnySink<'s, 'c, J, C, T> =
    &'s mut dyn FnMut(&Run<'_, J>, &mut T, Found<'c, C, <T as Trail<'c, C>>::Place>) -> Flow;

impl<'c, J, C: JsonLike<'c>, T: Trail<'c, C>> Sink<'c, J, C, T> for AnySink<'_, 'c, J, C, T> {
    const IS_HOT: bool = false;

    #[inline]
    fn receive(&mut self, run: &Run<'_, J>, trail: &mut T, found: Found<'c, C, T::Place>) -> Flow {
        self(run, trail, found)
    }
}

/// Collects values.
impl<'doc, J: JsonLike<'doc>> Sink<'doc, J, J, Untracked> for Vec<J> {
    #[inline(always)]
    fn receive(&mut self, run: &Run<'_, J>, _: &mut Untracked, found: Found<'doc, J, ()>) -> Flow {
        Ok(run.hold(self, found.node)?)
    }
}

/// Collects places.
impl<'doc, J: JsonLike<'doc>> Sink<'doc, J, J, Tracked<'doc, J>> for Vec<usize> {
    #[inline(always)]
    fn receive(
        &mut self,
        run: &Run<'_, J>,
        trail: &mut Tracked<'doc, J>,
        found: Found<'doc, J, usize>,
    ) -> Flow {
        trail.keep(found.place);
        Ok(run.hold(self, found.place)?)
    }
}
