//! Several edits on any nodes, collected into one patch.

use std::ops::{Bound, RangeBounds};

use jp_eval::{Node, Selection};
use jp_pointer::{Key, NormalizedPath};
use jp_value::{JsonLike, Kind};
use serde_json::Value;

use super::plan::{self, Action, Edit};
use super::shadow::Shadows;
use crate::{Error, ErrorKind, Patch, Payload};

/// Edits on the nodes that queries select from one document, or on their ancestors.
///
/// Every node and index refers to the document as it is now, in whatever order the edits are made.
/// The same edit made twice counts once, and an edit inside a value that is deleted or replaced is
/// dropped. Mistakes are reported by [`finish`](Self::finish).
///
/// ```
/// use jp_patch::{Edits, Query};
/// use serde_json::json;
///
/// let mut jobs = json!([{"id": 1, "error": "timeout"}, {"id": 2}]);
/// let mut edits = Edits::new(&jobs);
/// for error in Query::parse("$[*].error")?.nodes(&jobs)? {
///     edits.rename(&error, "last_error");
///     edits.set(&error.parent().unwrap(), "retry", true);
/// }
/// edits.finish()?.apply(&mut jobs)?;
/// assert_eq!(jobs, json!([{"id": 1, "last_error": "timeout", "retry": true}, {"id": 2}]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Edits<'doc, J = &'doc Value> {
    document: J,
    pub(super) list: Vec<Edit<'doc, J>>,
    shadows: Shadows,
    /// The first mistake.
    error: Option<Error>,
}

impl<'doc, J: JsonLike<'doc>> Edits<'doc, J> {
    /// No edits yet.
    pub fn new(document: J) -> Self {
        Self { document, list: Vec::new(), shadows: Shadows::default(), error: None }
    }

    /// Puts `value` in place of a node.
    pub fn replace(&mut self, node: &Node<'doc, J>, value: impl Into<Payload>) {
        if let Some(path) = self.locate(node) {
            self.add(path, Action::Put(value.into()), None);
        }
    }

    /// Removes a member or element.
    pub fn delete(&mut self, node: &Node<'doc, J>) {
        if let Some(path) = self.locate(node) {
            self.add(path, Action::Delete, None);
        }
    }

    /// Gives a member a name that its object does not have. It keeps its position.
    pub fn rename(&mut self, member: &Node<'doc, J>, name: &str) {
        let Some(path) = self.locate(member) else { return };
        match path.keys().last().and_then(Key::as_name) {
            None => self.refuse(ErrorKind::NotAMember, &path),
            Some(old) if old == name => {}
            Some(_) => self.add(
                path,
                Action::Rename(name.into()),
                member.parent().map(|object| object.value()),
            ),
        }
    }

    /// Adds a member to an object, or replaces the one of that name.
    pub fn set(&mut self, object: &Node<'doc, J>, name: &str, value: impl Into<Payload>) {
        self.edit_member(object, name, Action::Put(value.into()));
    }

    /// Removes a member from an object, if it has one of that name.
    pub fn unset(&mut self, object: &Node<'doc, J>, name: &str) {
        self.edit_member(object, name, Action::Delete);
    }

    /// Appends an element to an array.
    pub fn push(&mut self, array: &Node<'doc, J>, value: impl Into<Payload>) {
        self.splice(array, array.value().child_count().., [value]);
    }

    /// Puts `values` in place of a range of an array's elements. An empty range inserts.
    pub fn splice(
        &mut self,
        array: &Node<'doc, J>,
        range: impl RangeBounds<usize>,
        values: impl IntoIterator<Item = impl Into<Payload>>,
    ) {
        let Some(path) = self.locate_container(array, Kind::Array) else { return };
        let len = array.value().child_count();
        let start = match range.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => end.saturating_add(1),
            Bound::Excluded(end) => *end,
            Bound::Unbounded => len,
        };
        if start > end || end > len {
            return self.refuse(ErrorKind::BadRange { len }, &path);
        }
        let mut values = values.into_iter().map(Into::into).fuse();
        for index in start..end {
            self.add(child(&path, index), values.next().map_or(Action::Delete, Action::Put), None);
        }
        for value in values {
            self.add(child(&path, end), Action::Insert(value), None);
        }
    }

    /// The standard patch that makes all the edits.
    ///
    /// # Errors
    ///
    /// If one member or element has two different edits, the root is deleted, a name is taken, or
    /// an edit does not fit its node.
    pub fn finish(self) -> Result<Patch, Error> {
        self.error.map_or_else(|| plan::operations(self.list).map(Patch::from), Err)
    }

    /// Replaces a selected node, or renames the member whose name is selected.
    pub(super) fn overwrite(&mut self, selection: &Selection<'doc, J>, value: &Payload) {
        match selection {
            Selection::Node(node) => self.replace(node, value.clone()),
            Selection::Name(member) => match value.root().as_string() {
                Some(name) => self.rename(member, &name),
                None => self.refuse(wrong_kind(Kind::String, value.root()), &member.path()),
            },
        }
    }

    pub(super) fn add(&mut self, path: NormalizedPath<'doc>, action: Action, object: Option<J>) {
        self.list.push(Edit { path, action, object, serial: self.list.len() });
    }

    /// The node's path, unless edits to it are to be ignored or refused.
    pub(super) fn locate(&mut self, node: &Node<'doc, J>) -> Option<NormalizedPath<'doc>> {
        if node.root().value().identity() != self.document.identity() {
            self.refuse(ErrorKind::ForeignNode, &node.path());
            return None;
        }
        (!self.shadows.hide(node)).then(|| node.path())
    }

    fn locate_container(
        &mut self,
        node: &Node<'doc, J>,
        kind: Kind,
    ) -> Option<NormalizedPath<'doc>> {
        let path = self.locate(node)?;
        if node.value().kind() != kind {
            self.refuse(wrong_kind(kind, node.value()), &path);
            return None;
        }
        Some(path)
    }

    fn edit_member(&mut self, object: &Node<'doc, J>, name: &str, action: Action) {
        if let Some(mut path) = self.locate_container(object, Kind::Object) {
            path.push(name.to_owned());
            self.add(path, action, Some(object.value()));
        }
    }

    fn refuse(&mut self, kind: ErrorKind, path: &NormalizedPath<'_>) {
        self.error.get_or_insert_with(|| kind.at(path));
    }
}

fn child<'doc>(array: &NormalizedPath<'doc>, index: usize) -> NormalizedPath<'doc> {
    array.keys().iter().cloned().chain([Key::Index(index)]).collect()
}

fn wrong_kind<'doc>(expected: Kind, found: impl JsonLike<'doc>) -> ErrorKind {
    ErrorKind::WrongKind { expected, found: found.kind() }
}
