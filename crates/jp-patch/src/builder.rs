//! Writing a patch in code.

use crate::read::pointer;
use crate::{Error, ErrorKind, Operation, Patch, Payload};

/// Writes a [`Patch`] operation by operation. Paths are pointers or their text; a bad one is
/// reported by [`build`](Self::build).
///
/// ```
/// use jp_patch::Patch;
/// use serde_json::json;
///
/// let patch = Patch::builder().test("/v", 1).replace("/v", 2).add("/tags/-", "new").build()?;
/// assert_eq!(patch.apply_to_copy(&json!({"v": 1, "tags": []}))?, json!({"v": 2, "tags": ["new"]}));
/// # Ok::<(), jp_patch::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct PatchBuilder(Result<Vec<Operation>, Error>);

impl Patch {
    /// Starts a patch with no operations.
    pub fn builder() -> PatchBuilder {
        PatchBuilder(Ok(Vec::new()))
    }
}

impl PatchBuilder {
    /// Appends an [`Operation::Add`].
    pub fn add(self, path: impl AsRef<str>, value: impl Into<Payload>) -> Self {
        let value = value.into();
        self.push(|| Ok(Operation::Add { path: pointer("path", path.as_ref())?, value }))
    }

    /// Appends an [`Operation::Remove`].
    pub fn remove(self, path: impl AsRef<str>) -> Self {
        self.push(|| Ok(Operation::Remove { path: pointer("path", path.as_ref())? }))
    }

    /// Appends an [`Operation::Replace`].
    pub fn replace(self, path: impl AsRef<str>, value: impl Into<Payload>) -> Self {
        let value = value.into();
        self.push(|| Ok(Operation::Replace { path: pointer("path", path.as_ref())?, value }))
    }

    /// Appends an [`Operation::Move`]. (`move` is a keyword.)
    pub fn move_value(self, from: impl AsRef<str>, path: impl AsRef<str>) -> Self {
        let (from, path) = (pointer("from", from.as_ref()), pointer("path", path.as_ref()));
        self.push(|| Ok(Operation::Move { from: from?, path: path? }))
    }

    /// Appends an [`Operation::Copy`].
    pub fn copy(self, from: impl AsRef<str>, path: impl AsRef<str>) -> Self {
        let (from, path) = (pointer("from", from.as_ref()), pointer("path", path.as_ref()));
        self.push(|| Ok(Operation::Copy { from: from?, path: path? }))
    }

    /// Appends an [`Operation::Test`].
    pub fn test(self, path: impl AsRef<str>, value: impl Into<Payload>) -> Self {
        let value = value.into();
        self.push(|| Ok(Operation::Test { path: pointer("path", path.as_ref())?, value }))
    }

    /// The patch.
    ///
    /// # Errors
    ///
    /// For the first operation that was given something other than a pointer.
    pub fn build(self) -> Result<Patch, Error> {
        self.0.map(Patch::from)
    }

    fn push(self, make: impl FnOnce() -> Result<Operation, ErrorKind>) -> Self {
        Self(self.0.and_then(|mut operations| {
            operations
                .push(make().map_err(|kind| Error::from(kind).in_operation(operations.len()))?);
            Ok(operations)
        }))
    }
}
