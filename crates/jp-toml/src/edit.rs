//! Patching a text so that only the lines that must change do.
//!
//! `jp-patch` applies the operations to a [`Draft`]. The statements of one table can lie all over
//! the text, so the draft is first made into a list of [amendments](amendment::Amendment) to statements, and
//! those into splices. Renaming `a` in
//!
//! ```toml
//! a.x = 1
//! b = 2
//! a.y = 3
//! ```
//!
//! is two amendments of a key. The new text is then read again, and must equal the draft.

mod amendment;
mod check;
mod comments;
mod habits;
mod inline;
mod order;
mod plan;
mod sections;
mod spelling;
mod splice;

use std::collections::HashSet;
use std::fmt;

use jp_patch::draft::{Draft, DraftNode};
use jp_patch::{Error, Operation, Patch, Payload, Pointer};
use jp_value::{JsonLike, Kind};

use self::habits::Habits;
use crate::{Document, Node};

/// A value of the patched document.
type Value<'a> = DraftNode<'a, 'a, Node<'a>>;

struct Writer<'a> {
    document: &'a Document<'a>,
    nesting: Nesting,
    /// If the patch is to follow them.
    habits: Option<Habits<'a>>,
    line_end: &'static str,
    /// The comments of what has been written inline, for the lines above its pair.
    orphans: Vec<String>,
    /// Whether what is being written inline stood under a header.
    is_in_section: bool,
    /// How many more bytes of the old text may be written, and whether more were asked for.
    allowance: Option<usize>,
    /// The positions of the items that have moved away with their comments.
    departed: HashSet<usize>,
    /// The numbers of the statements that make those.
    departed_statements: HashSet<usize>,
}

/// How a table within a new table is written.
#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    Inline,
    Headers,
}

impl Document<'_> {
    /// The document's [`text`](Self::text) with `patch` applied, and every byte kept that the patch
    /// need not change.
    ///
    /// ```
    /// use jp_toml::{Document, Patch};
    ///
    /// let document = Document::parse("a.x = 1\nb = 2020-01-01  # since\na.y = 3\n")?;
    /// let patch = Patch::builder().move_value("/a", "/c").replace("/b", "2021-02-03").build()?;
    /// assert_eq!(document.patched(&patch)?, "c.x = 1\nb = 2021-02-03  # since\nc.y = 3\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an operation fails or passes a limit, TOML cannot hold a value, or the new text does not
    /// read as the patched value.
    pub fn patched(&self, patch: &Patch) -> Result<String, Error> {
        self.rewritten(patch, Nesting::Inline)
    }

    fn rewritten(&self, patch: &Patch, nesting: Nesting) -> Result<String, Error> {
        let mut draft = Draft::of(self.root());
        draft.apply(patch)?;
        if draft.root().unchanged().is_some_and(|root| root.position == 0) && !patch.has_layout() {
            return Ok(self.text.to_owned());
        }
        check::can_be_held(draft.root())?;
        let limit = patch.limits().copied_bytes_for(self.text.len());
        let mut writer = Writer::new(self, nesting, limit);
        writer.habits = patch.follows_habits().then(|| Habits::of(self.root()));
        let text = writer.document(draft.root());
        writer.allowance.ok_or(jp_patch::ErrorKind::CopiedBytesLimit(limit))?;
        let commented = comments::set(&check::reads_as(&text, draft.root())?, draft.comments())?;
        match commented {
            Some(text) => check::reads_as(&text, draft.root()).map(drop).map(|()| text),
            None => Ok(text),
        }
    }
}

impl<'a> Writer<'a> {
    fn new(document: &'a Document<'a>, nesting: Nesting, copy_limit: usize) -> Self {
        let allowance = Some(copy_limit.saturating_add(document.text.len()));
        let [departed, departed_statements] = Default::default();
        let line_end = document.line_end;
        Self {
            document,
            nesting,
            habits: None,
            line_end,
            orphans: Vec::new(),
            is_in_section: false,
            allowance,
            departed,
            departed_statements,
        }
    }

    /// Accounts for old text that is written once more, and says whether it may be.
    fn may_copy(&mut self, node: Node<'_>) -> bool {
        self.allowance = self.allowance.and_then(|left| left.checked_sub(node.span().len()));
        self.allowance.is_some()
    }
}

/// An object of any type as a TOML document. What comes from TOML keeps its spelling and comments.
///
/// ```
/// let value = jp_toml::serde_json::json!({"name": "shop", "server": {"ports": [80, 443]}});
/// assert_eq!(jp_toml::to_string(&value)?, "name = \"shop\"\n\n[server]\nports = [80, 443]\n");
/// # Ok::<(), jp_toml::patch::Error>(())
/// ```
///
/// # Errors
///
/// If it is no object, or TOML cannot hold a part of it: null, an integer beyond 64 signed bits, or
/// more than 80 levels. The error has the path of that part.
pub fn to_string<'doc>(value: impl JsonLike<'doc>) -> Result<String, Error> {
    let replace = Operation::Replace { path: Pointer::root(), value: Payload::copy_of(value) };
    Document::unread("").rewritten(&vec![replace].into(), Nesting::Headers)
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.position == 0 {
            return f.write_str(self.document.text);
        }
        // Dotted keys can make a table deeper than any document that is written anew.
        let table = (self.kind() == Kind::Object).then(|| to_string(*self).ok()).flatten();
        f.write_str(&table.unwrap_or_else(|| {
            Writer::new(self.document, Nesting::Inline, usize::MAX).inline(Value::of(*self), None)
        }))
    }
}
