//! Taking the matches of a query out of the shadowed copies of repeated names.

use foldhash::{HashMap, HashSet};
use jp_eval::Query;
use jp_pointer::Pointer;
use jp_value::JsonLike;

use super::locator::Locator;
use crate::draft::Draft;
use crate::{Error, ErrorKind};

impl<'doc, J: JsonLike<'doc>> Draft<'doc, J> {
    /// The document, less each shadowed member that holds a match of a query or is one. No pointer
    /// reaches those, so a patch would leave them; and as none counts, the value is the same.
    ///
    /// # Errors
    ///
    /// If a query fails.
    pub fn without_shadowed(root: J, queries: &[&Query]) -> Result<Self, Error> {
        let (mut draft, mut locator) = (Self::of(root), Locator::new());
        // By the identities of objects, their paths and the identities of the members that go.
        let mut objects = HashMap::<_, (Pointer<'static>, HashSet<usize>)>::default();
        for node in Query::nodes_in_every_copy(queries, root)? {
            if locator.locate(&node).is_some() {
                continue;
            }
            let upwards = std::iter::successors(Some(node), jp_eval::Node::parent);
            let outermost = upwards.filter(|it| locator.is_shadowed(it.value())).last();
            if let Some((object, member)) = outermost.and_then(|it| Some((it.parent()?, it))) {
                let entry = objects.entry(object.value().identity());
                let (_, members) =
                    entry.or_insert_with(|| (object.path().into(), HashSet::default()));
                members.insert(member.value().identity());
            }
        }
        for (path, members) in objects.into_values() {
            path.resolve_mut(&mut draft).map_err(ErrorKind::from)?.drop_shadowed(&members);
        }
        Ok(draft)
    }
}
