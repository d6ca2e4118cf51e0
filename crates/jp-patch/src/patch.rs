//! A patch, and the ways to apply it.

use std::fmt;
use std::ops::Index;
use std::slice::SliceIndex;

use jp_value::{JsonLike, JsonLikeMut, discard, to_value};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::apply::Transaction;
use crate::payload::Writer;
use crate::{Error, ErrorKind, Limits, Operation};

/// A JSON Patch (RFC 6902): operations that apply in order, all or none.
///
/// Read one with serde or [`from_json`](Self::from_json), write one with the
/// [`builder`](Self::builder), or derive one from a [`diff`](Self::diff) or a query. `{}` displays
/// it as compact JSON and `{:#}` as indented JSON, with every number as it was spelled.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    pub(crate) operations: Vec<Operation>,
    pub(crate) limits: Limits,
    #[cfg(feature = "unstable")]
    pub(crate) layout: Vec<crate::layout::Note>,
}

impl Patch {
    /// The same patch, to be applied under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The limits that it is applied under.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The operations, in order.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The operations, one by one.
    pub fn iter(&self) -> std::slice::Iter<'_, Operation> {
        self.operations.iter()
    }

    /// Appends an operation.
    pub fn push(&mut self, operation: Operation) {
        self.operations.push(operation);
    }

    /// The number of operations.
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    /// Whether there are no operations.
    pub fn is_empty(&self) -> bool {
        self.operations.is_empty()
    }

    /// Changes the document in place, without making a copy of it.
    ///
    /// Consecutive removals from one array, or insertions into it, take one pass over it, whatever
    /// the order of their indices. Operations that alternate between the two each shift the array.
    ///
    /// # Errors
    ///
    /// If an operation fails or passes a limit. The document is then as it was, member order
    /// included.
    ///
    /// # Panics
    ///
    /// Only if a method of `D` does. Nothing is undone then, since that method may have dropped a
    /// value or left a container half changed. To survive that, patch a copy.
    pub fn apply<D: JsonLikeMut>(&self, document: &mut D) -> Result<(), Error> {
        _ = crate::precompiled::edits;
        Transaction::new(document, self.limits).complete(&self.operations).map(drop)
    }

    /// Like [`apply`](Self::apply), and returns the patch that undoes it. That restores values, but
    /// not the order of members.
    ///
    /// # Errors
    ///
    /// As for [`apply`](Self::apply), and if a value to be restored passes the depth limit.
    pub fn apply_and_invert<D: JsonLikeMut>(&self, document: &mut D) -> Result<Self, Error> {
        let transaction = Transaction::new(document, self.limits).inverting();
        Ok(Self::from(transaction.complete(&self.operations)?).with_limits(self.limits))
    }

    /// Returns a patched copy of a document of any type.
    ///
    /// # Errors
    ///
    /// As for [`apply`](Self::apply), and if the document passes the depth limit.
    pub fn apply_to_copy<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Value, Error> {
        change_copy(document, self.limits, |copy| self.apply(copy))
    }
}

pub(crate) fn change_copy<'doc>(
    document: impl JsonLike<'doc>,
    limits: Limits,
    change: impl FnOnce(&mut Value) -> Result<(), Error>,
) -> Result<Value, Error> {
    let mut copy = to_value(document, limits.depth).map_err(ErrorKind::from_copy)?;
    match change(&mut copy) {
        Ok(()) => Ok(copy),
        Err(error) => {
            discard(copy);
            Err(error)
        }
    }
}

impl PartialEq for Patch {
    /// Compares the operations, not the limits.
    fn eq(&self, other: &Self) -> bool {
        self.operations == other.operations
    }
}

impl<I: SliceIndex<[Operation]>> Index<I> for Patch {
    type Output = I::Output;

    fn index(&self, index: I) -> &I::Output {
        &self.operations[index]
    }
}

impl From<Vec<Operation>> for Patch {
    fn from(operations: Vec<Operation>) -> Self {
        Self {
            operations,
            limits: Limits::default(),
            #[cfg(feature = "unstable")]
            layout: Vec::new(),
        }
    }
}

impl FromIterator<Operation> for Patch {
    fn from_iter<I: IntoIterator<Item = Operation>>(operations: I) -> Self {
        Vec::from_iter(operations).into()
    }
}

impl Extend<Operation> for Patch {
    fn extend<I: IntoIterator<Item = Operation>>(&mut self, operations: I) {
        self.operations.extend(operations);
    }
}

impl IntoIterator for Patch {
    type Item = Operation;
    type IntoIter = std::vec::IntoIter<Operation>;

    fn into_iter(self) -> Self::IntoIter {
        self.operations.into_iter()
    }
}

impl<'a> IntoIterator for &'a Patch {
    type Item = &'a Operation;
    type IntoIter = std::slice::Iter<'a, Operation>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer::default();
        writer.open_array();
        self.operations.iter().for_each(|operation| operation.write(&mut writer));
        writer.close();
        writer.finish().fmt(f)
    }
}

impl Serialize for Patch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.operations.serialize(serializer)
    }
}
