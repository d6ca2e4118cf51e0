//! Edits that also take their matches out of the shadowed copies of a repeated key.

use std::collections::BTreeSet;

use jp_patch::eval::Selection;
use jp_patch::{Error, Patch, Query};

use super::Dropped;
use crate::{Document, Node, Stream};

impl Document<'_> {
    /// Like [`patched`](Self::patched), for a patch that was derived from `query`.
    ///
    /// Where a mapping repeats a key, no patch can reach the earlier copies. This looks for matches
    /// in those too, and removes each one that holds any. That does not change the value.
    ///
    /// ```
    /// use jp_yaml::{Document, Patch, Query};
    ///
    /// let document = Document::parse("db: {pin: 1}\ndb: {pin: 2}\n")?;
    /// let query = Query::parse("$.db.pin")?;
    /// let patch = Patch::set_all(&query, document.root(), 0)?;
    /// assert_eq!(document.redacted(&patch, &query)?, "db: {pin: 0}\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if the query fails.
    pub fn redacted(&self, patch: &Patch, query: &Query) -> Result<String, Error> {
        self.rewritten(patch, &self.shadowed_matches(query)?)
    }

    fn shadowed_matches(&self, query: &Query) -> Result<Dropped, Error> {
        let root = self.root();
        let shadowed: Vec<_> =
            root.positions().flat_map(|position| root.at(position).hidden()).collect();
        if shadowed.is_empty() {
            return Ok(Dropped::new());
        }
        let selections = query.in_every_copy().selections(Node { shows_shadowed: true, ..root })?;
        let position = |(Selection::Node(node) | Selection::Name(node))| {
            jp_patch::Node::<Node<'_>>::value(&node).position
        };
        let matches: BTreeSet<_> = selections.into_iter().map(position).collect();
        let holding =
            shadowed.iter().filter(|(_, value)| matches.range(value.positions()).next().is_some());
        Ok(holding.map(|(key, _)| key.position).collect())
    }
}

impl<'text> Stream<'text> {
    /// Like [`patched`](Self::patched), with each document [redacted](Document::redacted).
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if the query fails.
    pub fn redacted<E: From<Error>>(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
        query: &Query,
    ) -> Result<String, E> {
        self.rewritten(derive, |document| document.shadowed_matches(query))
    }
}
