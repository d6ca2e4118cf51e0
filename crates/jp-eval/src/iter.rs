//! Lazy results. An error is the last item.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use jp_value::JsonLike;

use crate::run::{Evaluation, Found, Tracked, Untracked, way_to};
use crate::{EvalError, Node, Query, Selection};

/// The nodes of [`Query::iter`].
pub struct Iter<'q, 'doc, J: JsonLike<'doc>>(Guarded<Evaluation<'q, 'doc, J, Tracked<'doc, J>>>);

/// The values of [`Query::iter_values`].
pub struct IterValues<'q, 'doc, J: JsonLike<'doc>>(Guarded<Evaluation<'q, 'doc, J, Untracked>>);

/// The nodes and names of [`Query::iter_selections`].
pub struct IterSelections<'q, 'doc, J: JsonLike<'doc>>(Evaluation<'q, 'doc, J, Tracked<'doc, J>>);

/// An evaluation, or its refusal until that has been handed out.
type Guarded<E> = Result<E, Option<EvalError>>;

impl Query {
    /// The selected nodes one by one, doing only the work for those that are taken.
    pub fn iter<'doc, J: JsonLike<'doc>>(&self, document: J) -> Iter<'_, 'doc, J> {
        Iter(self.refuse_names().map(|()| Evaluation::new(self, document)).map_err(Some))
    }

    /// Like [`iter`](Self::iter), with nothing spent on locations.
    pub fn iter_values<'doc, J: JsonLike<'doc>>(&self, document: J) -> IterValues<'_, 'doc, J> {
        IterValues(self.refuse_names().map(|()| Evaluation::new(self, document)).map_err(Some))
    }

    /// Like [`iter`](Self::iter), for any query, the names of the extended `~` included.
    pub fn iter_selections<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> IterSelections<'_, 'doc, J> {
        IterSelections(Evaluation::new(self, document))
    }
}

impl<'doc, J: JsonLike<'doc>> Iterator for Iter<'_, 'doc, J> {
    type Item = Result<Node<'doc, J>, EvalError>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Ok(evaluation) => evaluation.next(|trail, found| detach(trail, &found)),
            Err(refusal) => refusal.take().map(Err),
        }
    }
}

impl<'doc, J: JsonLike<'doc>> Iterator for IterValues<'_, 'doc, J> {
    type Item = Result<J, EvalError>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Ok(evaluation) => evaluation.next(|_, found| found.node),
            Err(refusal) => refusal.take().map(Err),
        }
    }
}

impl<'doc, J: JsonLike<'doc>> Iterator for IterSelections<'_, 'doc, J> {
    type Item = Result<Selection<'doc, J>, EvalError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next(|trail, found| Selection::maker(&found)(detach(trail, &found)))
    }
}

/// A node with its own copy of its location, since the trail moves on.
fn detach<'doc, J: JsonLike<'doc>>(
    trail: &Tracked<'doc, J>,
    found: &Found<'doc, J, usize>,
) -> Node<'doc, J> {
    let way = way_to(&trail.links, found.mark);
    let last = way.len() - 1;
    Node::new(Arc::new(way), last)
}

macro_rules! opaque_and_fused {
    ($($iterator:ident),*) => {$(
        impl<'doc, J: JsonLike<'doc>> FusedIterator for $iterator<'_, 'doc, J> {}

        impl<'doc, J: JsonLike<'doc>> fmt::Debug for $iterator<'_, 'doc, J> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($iterator)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque_and_fused!(Iter, IterValues, IterSelections);
