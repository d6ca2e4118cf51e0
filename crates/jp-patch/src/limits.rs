//! Bounds on what a patch or a diff may do.

use jp_pointer::{Key, Pointer};
use jp_value::{DEFAULT_MAX_DEPTH, JsonLike, try_equal};

use crate::{ErrorKind, Payload};

const DEFAULT_NODES: usize = 1_000_000;
const DEFAULT_BYTES: usize = 64 << 20;
const DEFAULT_PATH_BYTES: usize = 256 << 20;
const BYTES_PER_PATH: usize = 256;
const TIMES_THE_DOCUMENT: usize = 10;

/// Bounds on what a patch or a diff may do. Passing one is an error that names it.
///
/// ```
/// use jp_patch::{Limits, Patch};
/// use serde_json::json;
///
/// let patch = Patch::builder().copy("/a", "/b").build()?;
/// let patch = patch.with_limits(Limits::default().max_copied_nodes(2));
/// assert!(patch.apply(&mut json!({"a": [1]})).is_ok());
/// assert!(patch.apply(&mut json!({"a": [1, 2]})).is_err());
/// # Ok::<(), jp_patch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) copied_nodes: Option<usize>,
    pub(crate) copied_bytes: Option<usize>,
    path_bytes: Option<usize>,
}

impl Limits {
    /// How many levels below the root a value may be reached, compared, copied or put. The default
    /// is 1,024.
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.depth = levels;
        self
    }

    /// How many nodes the `copy` operations of one patch may make. The default is one million, or
    /// ten times the document if that is more.
    pub fn max_copied_nodes(mut self, nodes: usize) -> Self {
        self.copied_nodes = Some(nodes);
        self
    }

    /// How many bytes of strings, names and digits the `copy` operations of one patch may make. The
    /// default is 64 MiB, or ten times the document if that is more.
    pub fn max_copied_bytes(mut self, bytes: usize) -> Self {
        self.copied_bytes = Some(bytes);
        self
    }

    /// How many bytes the paths of a derived patch may take together. Each repeats the way from the
    /// root, so a small, deep document can ask for a huge patch. The default is 256 MiB, or 256
    /// bytes for each path if that is more.
    pub fn max_path_bytes(mut self, bytes: usize) -> Self {
        self.path_bytes = Some(bytes);
        self
    }

    /// What [`max_depth`](Self::max_depth) has set.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// How many bytes one patch may copy in a document of `size` bytes. It is for formats whose
    /// copies bring along more than a patch can see, such as comments.
    pub fn copied_bytes_for(&self, size: usize) -> usize {
        self.copied_bytes.unwrap_or(DEFAULT_BYTES.max(size.saturating_mul(TIMES_THE_DOCUMENT)))
    }

    pub(crate) fn copied_nodes_for(&self, nodes: usize) -> usize {
        self.copied_nodes.unwrap_or(DEFAULT_NODES.max(nodes.saturating_mul(TIMES_THE_DOCUMENT)))
    }

    /// Whether a merge of this value into the root is within the limits, whatever its paths.
    #[inline]
    pub(crate) fn surely_admit(&self, merge: &Payload) -> bool {
        merge.depth() <= self.depth && self.path_bytes.is_none()
    }

    #[inline]
    pub(crate) fn check_depth(&self, depth: usize) -> Result<(), ErrorKind> {
        if depth > self.depth { Err(ErrorKind::DepthLimit(self.depth)) } else { Ok(()) }
    }

    /// Compares two values that lie `depth` levels below their roots.
    pub(crate) fn equal<'a, 'b>(
        &self,
        left: impl JsonLike<'a>,
        right: impl JsonLike<'b>,
        depth: usize,
    ) -> Result<bool, ErrorKind> {
        let within = |below| if depth + below > self.depth { Err(()) } else { Ok(()) };
        try_equal(left, right, within).map_err(|()| ErrorKind::DepthLimit(self.depth))
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: DEFAULT_MAX_DEPTH, copied_nodes: None, copied_bytes: None, path_bytes: None }
    }
}

/// Counts the paths of a patch as it is derived.
pub(crate) struct PathBudget {
    limit: Option<usize>,
    paths: usize,
    bytes: usize,
}

impl PathBudget {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limit: limits.path_bytes, paths: 0, bytes: 0 }
    }

    #[inline]
    pub(crate) fn spend(&mut self, path: Pointer<'static>) -> Result<Pointer<'static>, ErrorKind> {
        self.spend_bytes(path.as_str().len()).map(|()| path)
    }

    #[inline]
    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Result<(), ErrorKind> {
        self.paths += 1;
        self.bytes += bytes;
        let limit =
            self.limit.unwrap_or(DEFAULT_PATH_BYTES.max(self.paths.saturating_mul(BYTES_PER_PATH)));
        if self.bytes > limit { Err(ErrorKind::PathBytesLimit(limit)) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn child<'k>(
        &mut self,
        parent: &Pointer<'_>,
        key: impl Into<Key<'k>>,
    ) -> Result<Pointer<'static>, ErrorKind> {
        self.spend(parent.child(key))
    }
}
