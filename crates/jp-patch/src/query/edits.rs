//! Several edits on any nodes, collected into one patch.

use std::collections::hash_map::Entry;
use std::ops::{Bound, Range, RangeBounds};

use foldhash::HashMap;
use jp_eval::{Node, Selection};
use jp_pointer::Key;
use jp_value::{JsonLike, Kind};
use serde_json::Value;

use super::locations::{Location, Locations};
use super::locator::Locator;
use super::plan::{self, Action, Edit, Members, Precedence};
use crate::members::MemberIndex;
use crate::{Error, ErrorKind, Limits, Patch, Payload};

/// Edits on the nodes that queries select from one document, or on their ancestors.
///
/// Every node and index refers to the document as it is now, in whatever order the edits are made.
/// The same edit made twice counts once, except that pushes and plain insertions add up. An edit
/// inside a value that is deleted or replaced is dropped. Mistakes are reported by
/// [`finish`](Self::finish).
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
    pub(super) list: Vec<Edit<'doc>>,
    /// Those that the edits refer to by number.
    objects: Vec<J>,
    pub(super) locator: Locator<'doc>,
    /// What each array has in place of a range that is not empty.
    splices: HashMap<(usize, Range<usize>), Vec<Payload>>,
    limits: Limits,
    /// The first mistake.
    error: Option<Error>,
}

impl<'doc, J: JsonLike<'doc>> Edits<'doc, J> {
    /// No edits yet.
    pub fn new(document: J) -> Self {
        Self {
            document,
            list: Vec::new(),
            objects: Vec::new(),
            locator: Locator::new(),
            splices: HashMap::default(),
            limits: Limits::default(),
            error: None,
        }
    }

    /// Makes the patch under other limits, which it keeps.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Puts `value` in place of a node.
    pub fn replace(&mut self, node: &Node<'doc, J>, value: impl Into<Payload>) {
        if let Some(location) = self.locate(node) {
            self.add(location, Action::Put(value.into()), None);
        }
    }

    /// Removes a member or element.
    pub fn delete(&mut self, node: &Node<'doc, J>) {
        if let Some(location) = self.locate(node) {
            self.add(location, Action::Delete, None);
        }
    }

    /// Gives a member a name that its object does not have. It keeps its position.
    pub fn rename(&mut self, member: &Node<'doc, J>, name: &str) {
        let Some(location) = self.locate(member) else { return };
        match location.key.as_name() {
            None => self.refuse(ErrorKind::NotAMember, member),
            Some(old) if old == name => {}
            Some(_) => self.add(
                location,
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
        if let Some(container) = self.enter(array, Kind::Array) {
            let end = Location { container, key: Key::Index(array.value().child_count()) };
            self.add(end, Action::Insert(value.into(), Precedence::Last), None);
        }
    }

    /// Puts `values` in place of a range of an array's elements. An empty range inserts.
    pub fn splice(
        &mut self,
        array: &Node<'doc, J>,
        range: impl RangeBounds<usize>,
        values: impl IntoIterator<Item = impl Into<Payload>>,
    ) {
        let Some(container) = self.enter(array, Kind::Array) else { return };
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
            return self.refuse(ErrorKind::BadRange { len }, array);
        }
        let element = |index| Location { container, key: Key::Index(index) };
        let values: Vec<Payload> = values.into_iter().map(Into::into).collect();
        if start < end {
            match self.splices.entry((container, start..end)) {
                Entry::Vacant(entry) => _ = entry.insert(values.clone()),
                Entry::Occupied(earlier) if *earlier.get() == values => return,
                Entry::Occupied(_) => return self.refuse(ErrorKind::Conflict, array),
            }
        }
        let precedence = if start < end { Precedence::First } else { Precedence::Between };
        let mut values = values.into_iter();
        for index in start..end {
            self.add(element(index), values.next().map_or(Action::Delete, Action::Put), None);
        }
        for value in values {
            self.add(element(end), Action::Insert(value, precedence), None);
        }
    }

    /// The standard patch that makes all the edits.
    ///
    /// # Errors
    ///
    /// If one member or element has two different edits, the root is deleted, a name is taken, or
    /// an edit does not fit its node.
    #[inline(never)]
    pub fn finish(mut self) -> Result<Patch, Error> {
        let list = std::mem::take(&mut self.list);
        self.error.take().map_or_else(|| self.plan(list, &self.locator.locations), Err)
    }

    /// The patch for edits that were made here.
    pub(super) fn plan(
        &self,
        list: Vec<Edit<'doc>>,
        locations: &Locations<'doc>,
    ) -> Result<Patch, Error> {
        let members: Members<'_> = &|object, lookups| {
            let index = MemberIndex::new(self.objects[object], lookups);
            Box::new(move |name| index.get(name).is_some())
        };
        plan::patch(list, locations, members, self.limits)
    }

    /// Replaces a selected node, or renames the member whose name is selected.
    pub(super) fn overwrite(&mut self, selection: &Selection<'doc, J>, value: &Payload) {
        match selection {
            Selection::Node(node) => self.replace(node, value.clone()),
            Selection::Name(member) => match value.root().as_string() {
                Some(name) => self.rename(member, &name),
                None => self.refuse(wrong_kind(Kind::String, value.root()), member),
            },
        }
    }

    pub(super) fn add(&mut self, location: Location<'doc>, action: Action, object: Option<J>) {
        self.objects.extend(object);
        let object = object.map(|_| self.objects.len() - 1);
        self.list.push(Edit { location, action, object, serial: self.list.len() });
    }

    /// The node's location, unless edits to it are to be ignored or refused.
    pub(super) fn locate(&mut self, node: &Node<'doc, J>) -> Option<Location<'doc>> {
        if node.root().value().identity() != self.document.identity() {
            self.refuse(ErrorKind::ForeignNode, node);
            return None;
        }
        self.locator.locate(node)
    }

    /// The number of a container, which must be of this kind.
    fn enter(&mut self, node: &Node<'doc, J>, kind: Kind) -> Option<usize> {
        let location = self.locate(node)?;
        if node.value().kind() != kind {
            self.refuse(wrong_kind(kind, node.value()), node);
            return None;
        }
        Some(self.locator.locations.enter(location))
    }

    fn edit_member(&mut self, object: &Node<'doc, J>, name: &str, action: Action) {
        if let Some(container) = self.enter(object, Kind::Object) {
            self.add(
                Location { container, key: name.to_owned().into() },
                action,
                Some(object.value()),
            );
        }
    }

    fn refuse(&mut self, kind: ErrorKind, node: &Node<'doc, J>) {
        self.error.get_or_insert_with(|| kind.at(node.path()));
    }
}

fn wrong_kind<'doc>(expected: Kind, found: impl JsonLike<'doc>) -> ErrorKind {
    ErrorKind::WrongKind { expected, found: found.kind() }
}
