//! Patching a text without disturbing its layout.
//!
//! `jp-patch` applies the operations to a [`Draft`], a tree that refers to the text and is opened
//! only along their paths. The draft is then written out in one pass. The simplest patches
//! [do without](splice) one.

mod comments;
mod layout;
#[cfg(feature = "unstable")]
mod rewrite;
mod seam;
mod splice;
mod style;
mod surroundings;
mod write;

use jp_patch::draft::Draft;
use jp_patch::{Error, Patch};

use crate::{Document, Node};
#[cfg(feature = "unstable")]
pub use rewrite::{Rewrite, Rewritten};
pub(crate) use surroundings::Surroundings;
#[cfg(feature = "query")]
pub(crate) use {
    seam::Seam,
    style::{CONTAINER_SAMPLE, DOCUMENT_SAMPLE, Style, UNKNOWN},
    surroundings::REMOVED,
};

impl Document<'_> {
    /// The document's [`text`](Self::text) with `patch` applied, and every byte kept that the patch
    /// need not change.
    ///
    /// New members and elements copy the layout of their neighbours. A removal takes its comma, and
    /// its line if it has that to itself. Replacing or removing a member reaches every copy of its
    /// name.
    ///
    /// ```
    /// use jp_text::{Document, Patch};
    ///
    /// let document = Document::parse("{\n\t\"price\": 1.50,\n\t\"tags\": [ \"a\", \"b\" ]\n}")?;
    /// let patch = Patch::builder().remove("/tags/0").add("/stock", 3).build()?;
    /// let text = document.patched(&patch)?;
    /// assert_eq!(text, "{\n\t\"price\": 1.50,\n\t\"tags\": [ \"b\" ],\n\t\"stock\": 3\n}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an operation fails or passes one of the patch's limits.
    pub fn patched(&self, patch: &Patch) -> Result<String, Error> {
        splice::patched(self, patch)
            .map_or_else(|| self.rewritten(Draft::of(self.root()), patch), Ok)
    }

    /// Like [`patched`](Self::patched), for a patch that was derived from `query`.
    ///
    /// Where an object repeats a name, no patch can reach into the earlier copies. This looks for
    /// matches in those too, and removes each one that holds any. That does not change the value.
    ///
    /// ```
    /// use jp_text::{Document, Patch, Query};
    ///
    /// let document = Document::parse(r#"{"db": {"pin": 1}, "db": {"pin": 2}}"#)?;
    /// let query = Query::parse("$.db.pin")?;
    /// let patch = Patch::set_all(&query, document.root(), 0)?;
    /// assert_eq!(document.redacted(&patch, &query)?, r#"{"db": {"pin": 0}}"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if the query fails.
    #[cfg(feature = "query")]
    pub fn redacted(&self, patch: &Patch, query: &jp_patch::Query) -> Result<String, Error> {
        let draft = Draft::without_shadowed(self.root(), &[query])?;
        if draft.root().unchanged().is_some() {
            self.patched(patch)
        } else {
            self.rewritten(draft, patch)
        }
    }

    /// Like [`redacted`](Self::redacted), for the queries of an extended patch or an overlay. As
    /// each of those sees the results of the others, this looks both before and after the edit.
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if a query fails.
    #[cfg(feature = "query")]
    pub fn redacted_all(
        &self,
        patch: &Patch,
        queries: &[&jp_patch::Query],
    ) -> Result<String, Error> {
        use jp_patch::{BuildError, ErrorKind};

        if queries.is_empty() || !repeats_a_name(self.root()) {
            return self.patched(patch);
        }
        let text = self.rewritten(Draft::without_shadowed(self.root(), queries)?, patch)?;
        let mut parser = crate::Parser::new().allow_comments(true);
        let new =
            parser.parse(&text).map_err(|it| ErrorKind::from(BuildError::new(it.to_string())))?;
        new.rewritten(Draft::without_shadowed(new.root(), queries)?, &Patch::default())
    }

    fn rewritten<'a>(
        &'a self,
        mut draft: Draft<'a, Node<'a>>,
        patch: &Patch,
    ) -> Result<String, Error> {
        draft.apply(patch)?;
        let copy_limit = patch.limits().copied_bytes_for(self.text.len());
        let short_array =
            patch.follows_habits().then(|| layout::short_array(self.root())).flatten();
        let whole = (self.root(), 0..self.text.len());
        let text = write::write(whole, draft.root(), copy_limit, short_array)?;
        comments::set(text, draft.comments())
    }
}

#[cfg(feature = "unstable")]
impl Document<'_> {
    /// Whether any object has a name twice.
    pub fn repeats_a_name(&self) -> bool {
        repeats_a_name(self.root())
    }

    /// Whether its text has any comment.
    pub fn has_comments(&self) -> bool {
        let span = self.root().span();
        self.has_comments
            || self.text[..span.start].contains('/')
            || self.text[span.end..].contains('/')
    }

    /// Whether its edits are [marked](crate::Repaired::marking).
    pub fn is_repaired(&self) -> bool {
        self.twin.is_some()
    }

    /// What an edit that changes nothing gives.
    pub fn kept_text(&self) -> &str {
        self.written(self.text)
    }
}

#[cfg(feature = "unstable")]
impl<'a> Node<'a> {
    /// The text of `value` in this node's place, if this were a document of its own.
    ///
    /// # Errors
    ///
    /// If it copies more of the text than `limits` allow.
    pub fn rewritten(
        self,
        value: jp_patch::draft::DraftNode<'a, 'a, Self>,
        limits: jp_patch::Limits,
    ) -> Result<String, Error> {
        let copy_limit = limits.copied_bytes_for(self.document.text.len());
        Ok(write::write((self, self.span()), value, copy_limit, None)?)
    }
}

/// Whether any object in `root` has a name twice.
#[cfg(feature = "query")]
fn repeats_a_name(root: Node<'_>) -> bool {
    use jp_value::JsonLike;

    let (mut pending, mut names) = (vec![root], Vec::<std::borrow::Cow<'_, str>>::new());
    while let Some(node) = pending.pop() {
        pending.extend(node.elements().into_iter().flatten().filter(|it| it.has_children()));
        names.clear();
        for (name, value) in node.members().into_iter().flatten() {
            names.push(name.into());
            pending.extend(value.has_children().then_some(value));
        }
        names.sort_unstable();
        if names.windows(2).any(|pair| pair[0] == pair[1]) {
            return true;
        }
    }
    false
}
