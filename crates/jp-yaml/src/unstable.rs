//! What `jp-edit` has to know of anchors and hidden members.

use jp_patch::{Error, Patch};

use crate::{Document, Node, Stream};

impl<'text> Stream<'text> {
    /// Like [`redacted_all`](Self::redacted_all), with the matches that `find` gives below a root.
    /// The caller can then run the queries on a type of node for which they are compiled already.
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if `find` fails.
    pub fn redacted_with(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, Error>,
        find: impl for<'a> Fn(Node<'a>) -> Result<Vec<Node<'a>>, Error>,
    ) -> Result<String, Error> {
        self.redacted_by(derive, &find)
    }
}

impl Document<'_> {
    /// Whether a mapping lists a member that it does not show.
    pub fn hides_members(&self) -> bool {
        crate::edit::can_hide(self)
    }
}

impl<'doc> Node<'doc> {
    /// The node that has the anchor if this is an alias, and otherwise this.
    #[must_use]
    pub fn target(self) -> Self {
        self.resolved()
    }

    /// Whether it has an anchor of its own.
    pub fn has_anchor(self) -> bool {
        self.anchor().is_some()
    }

    /// Whether its text holds any anchor or alias.
    pub fn has_links(self) -> bool {
        self.entry().has_links
    }

    /// The members that a later one of the same name hides: the name, where that is, and the value.
    pub fn shadowed_members(
        self,
    ) -> impl Iterator<Item = (&'doc str, std::ops::Range<usize>, Self)> {
        self.resolved().shadowed().map(|(key, value)| (key.as_name(), key.span(), value))
    }
}
