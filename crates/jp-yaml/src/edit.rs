//! Patching a text so that only the lines that must change do.
//!
//! `jp-patch` applies the operations to a [`Draft`]. A [`Writer`] goes through that and the old text
//! side by side, front to back, and splices new text between stretches that it copies:
//!
//! ```
//! # use jp_yaml::{Document, Patch};
//! let old = Document::parse("- name: test  # first\n  run: 'make'  # slow\n  dir: src\n")?;
//! let patch = Patch::builder().remove("/0/name").replace("/0/run", "just").add("/0/ci", true);
//! assert_eq!(old.patched(&patch.build()?)?, "- run: 'just'  # slow\n  dir: src\n  ci: true\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! 1. The dash and its space are copied. The mapping takes them back as its *opening*, which goes to
//!    whichever entry comes first now, and so learns that its entries start in column 2.
//! 2. The draft has no child in place 0, so that entry's line is passed over, with its comment.
//! 3. Place 1 gets the opening, and its key is copied. Its value is new: it takes the quotes of the
//!    old one, and the rest of the line is copied.
//! 4. Place 2 is unchanged. It is indented to the column, and copied.
//! 5. `ci` has no place, and is written in that column.
//!
//! The new text is then read again, and must equal the draft.

mod anchors;
mod comments;
mod customs;
mod follow;
mod habits;
mod links;
mod output;
mod scalar;
#[cfg(feature = "query")]
mod shadowed;
mod writer;

use std::collections::BTreeSet;
use std::{fmt, slice};

use jp_layout::{Lines, Span};
use jp_patch::draft::{Draft, DraftNode};
use jp_patch::{BuildError, Error, ErrorKind, Operation, Patch, Payload};
use jp_value::{JsonLike, Notation, Spelling, equal};

use crate::{Document, Node, Parser, Schema, Stream};
#[cfg(feature = "unstable")]
pub(crate) use shadowed::can_hide;
use writer::{Task, Writer};

/// A value of the patched document.
type Value<'a> = DraftNode<'a, 'a, Node<'a>>;

/// The positions of the keys of the [hidden](Node::hidden) members that are to go.
type Dropped = BTreeSet<usize>;

/// Finds those, given the patched value of a document.
type Redactor<'r> = &'r dyn for<'a> Fn(&'a Document<'a>, Value<'a>) -> Result<Dropped, Error>;

impl Document<'_> {
    /// The document's [`text`](Self::text) with `patch` applied, and every byte kept that the patch
    /// need not change.
    ///
    /// The result is exactly that of the patch. An alias stays wherever it still gives the value
    /// that belongs there, and is written out otherwise. For aliases to change with their anchors,
    /// pass the patch through [`following_aliases`](Self::following_aliases) first.
    /// No anchor is written twice, which PyYAML would refuse.
    ///
    /// A wrapped scalar keeps its line breaks before and after the part that changes. Where a block
    /// scalar comes to stand above lines that would become part of it, a comment moves left, and
    /// blank lines after `|+` go. A missing last line end stays missing, except after a new block
    /// scalar.
    ///
    /// ```
    /// use jp_yaml::{Document, Patch};
    ///
    /// let document = Document::parse("tags: [a, b]  # sorted\n\n# Seconds.\nwait: 1.50\n")?;
    /// let patch = Patch::builder().remove("/tags/0").add("/debug", "no").build()?;
    /// let text = document.patched(&patch)?;
    /// assert_eq!(text, "tags: [b]  # sorted\n\n# Seconds.\nwait: 1.50\ndebug: \"no\"\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an operation fails or passes a limit, or the new text does not read as the patched value.
    pub fn patched(&self, patch: &Patch) -> Result<String, Error> {
        self.rewritten(patch, &|_, _| Ok(Dropped::new()))
    }

    fn rewritten(&self, patch: &Patch, redactor: Redactor<'_>) -> Result<String, Error> {
        let mut text = String::with_capacity(self.span.len());
        let draft = self.write(patch, redactor, &mut text)?;
        let is_same = patch.is_idle() && text == self.text();
        if is_same { Ok(text) } else { finished(text, self.schema, slice::from_ref(&draft)) }
    }

    /// Appends the new text, and returns the value that it should have.
    fn write(
        &self,
        patch: &Patch,
        redactor: Redactor<'_>,
        text: &mut String,
    ) -> Result<Draft<'_, Node<'_>>, Error> {
        let mut draft = Draft::of(self.root());
        draft.apply(patch)?;
        let dropped = redactor(self, draft.root())?;
        if draft.root().unchanged().is_some_and(|root| root.position == 0) && dropped.is_empty() {
            text.push_str(self.text());
        } else {
            let task = Task {
                value: draft.root(),
                dropped: &dropped,
                copy_limit: patch.limits().copied_bytes_for(self.span.len()),
                is_reordered: patch.has_layout(),
                follows_habits: patch.follows_habits(),
            };
            Writer::run(self, task, text, Writer::document)?;
        }
        Ok(draft)
    }
}

impl<'text> Stream<'text> {
    /// The stream's text with the patch that `derive` makes for each document applied to that, as
    /// by [`Document::patched`]. A patch that only removes the root drops its document.
    ///
    /// ```
    /// use jp_yaml::{JsonLike, Patch, Stream};
    ///
    /// let stream = Stream::parse("a: 1\n---\nb: 2\n---\nc: 3\n")?;
    /// let text = stream.patched(|document| match document.root().member("b") {
    ///     Some(_) => Patch::builder().remove("").build(),
    ///     None => Patch::builder().add("/seen", true).build(),
    /// })?;
    /// assert_eq!(text, "a: 1\nseen: true\n---\nc: 3\nseen: true\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error of `derive`, or as for [`Document::patched`].
    pub fn patched<E: From<Error>>(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
    ) -> Result<String, E> {
        self.rewritten(derive, &|_, _| Ok(Dropped::new()))
    }

    fn rewritten<E: From<Error>>(
        &self,
        mut derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
        redactor: Redactor<'_>,
    ) -> Result<String, E> {
        let (mut text, mut drafts) = (String::with_capacity(self.text.len()), Vec::new());
        let (mut done, mut is_same) = (0, true);
        for document in &self.documents {
            text.push_str(&self.text[done..document.span.start]);
            done = document.span.end;
            let patch = derive(document)?;
            is_same &= patch.is_idle();
            match patch.operations() {
                [Operation::Remove { path }] if path.is_root() => {
                    leave_out(document.text(), &mut text);
                }
                _ => drafts.push(document.write(&patch, redactor, &mut text)?),
            }
        }
        text.push_str(&self.text[done..]);
        if is_same && text == self.text {
            Ok(text)
        } else {
            Ok(finished(text, self.schema, &drafts)?)
        }
    }

    /// What has to stand between another stream and `text`, so that their documents stay apart.
    pub fn separator_before(text: &str) -> &'static str {
        match &text[leading_comments(text).end..] {
            rest if rest.starts_with('%') => "...\n",
            rest if starts_with_marker(rest, "---") => "",
            _ => "---\n",
        }
    }
}

/// Appends what stays of a document that is dropped: the comments above it, and its end marker if
/// that has to end an earlier one now.
fn leave_out(document: &str, text: &mut String) {
    let last_line = &document[Lines(document).start(document.trim_end().len())..];
    let follows_another = leading_comments(text).end < text.len();
    text.push_str(&document[leading_comments(document)]);
    if follows_another && starts_with_marker(last_line, "...") {
        text.push_str(last_line);
    }
}

/// The lines at the start of `text` that are blank or comments.
fn leading_comments(text: &str) -> Span {
    let is_content = |line: &Span| {
        !matches!(
            text[line.clone()].trim_start_matches('\u{feff}').trim_start().as_bytes(),
            [] | [b'#', ..]
        )
    };
    0..Lines(text).within(0..text.len()).find(is_content).map_or(text.len(), |line| line.start)
}

fn starts_with_marker(text: &str, marker: &str) -> bool {
    let rest = text.trim_start_matches('\u{feff}').strip_prefix(marker);
    rest.is_some_and(|rest| rest.bytes().next().is_none_or(|byte| byte.is_ascii_whitespace()))
}

/// The new text, checked, and with the comments that the drafts set.
fn finished(text: String, schema: Schema, wanted: &[Draft<'_, Node<'_>>]) -> Result<String, Error> {
    let mut placed = Vec::new();
    check(&text, schema, wanted, |root, draft| {
        placed.extend(comments::placed(root, draft.comments()));
    })?;
    if placed.is_empty() {
        return Ok(text);
    }
    let text = comments::set(&text, placed);
    check(&text, schema, wanted, |_, _| ()).map(|()| text)
}

/// Reads `text`, compares its documents with what was wanted, and shows each pair to `visit`.
fn check<'w, 'a>(
    text: &str,
    schema: Schema,
    wanted: &'w [Draft<'a, Node<'a>>],
    mut visit: impl FnMut(Node<'_>, &'w Draft<'a, Node<'a>>),
) -> Result<(), Error> {
    let refuse = |reason: &dyn fmt::Display| {
        ErrorKind::from(BuildError::new(format!("the result cannot be written as YAML: {reason}")))
    };
    let mut wanted = wanted.iter();
    for document in Parser::new().schema(schema).documents(text) {
        let document = document.map_err(|error| refuse(&error))?;
        let draft = wanted.next().filter(|wanted| equal(document.root(), wanted.root()));
        visit(document.root(), draft.ok_or_else(|| refuse(&"it would read as another value"))?);
    }
    // A text without a document reads as null.
    let is_blank = |wanted: &Draft<'_, Node<'_>>| {
        wanted.root().unchanged().is_some_and(|it| it.span().is_empty())
    };
    if wanted.all(is_blank) { Ok(()) } else { Err(refuse(&"a document would be lost").into()) }
}

fn yaml_spelling(value: Value<'_>) -> Option<Spelling<'_>> {
    value.spelling().filter(|spelling| spelling.notation == Notation::Yaml)
}

/// A value of any type as a YAML document in block style, which means the same to readers of YAML
/// 1.1 and 1.2. What comes from YAML keeps its spelling, tags and comments.
///
/// ```
/// let value = jp_yaml::serde_json::json!({"ports": [80, 443], "run": "make\nmake test\n", "tls": "no"});
/// assert_eq!(jp_yaml::to_string(&value)?, "\
/// ports:
///   - 80
///   - 443
/// run: |
///   make
///   make test
/// tls: \"no\"
/// ");
/// # Ok::<(), jp_yaml::patch::Error>(())
/// ```
///
/// # Errors
///
/// If it is more than 1,024 levels deep.
pub fn to_string<'doc>(value: impl JsonLike<'doc>) -> Result<String, Error> {
    let replace =
        Operation::Replace { path: jp_patch::Pointer::root(), value: Payload::copy_of(value) };
    Document::blank("", Schema::Core).patched(&vec![replace].into())
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (document, mut text) = (self.document, String::new());
        let lines = Lines(document.text());
        let is_marker = |line: &Span| {
            ["---", "..."].iter().any(|it| starts_with_marker(&lines.0[line.clone()], it))
        };
        if self.position == 0
            && !self.has_indicator()
            && document.index.tags.is_empty()
            && !self.span().is_empty()
        {
            // The whole document, with the comments around it.
            let is_directive = |line: &Span| {
                document.span.start + line.start < self.span().start
                    && lines.0[line.clone()].starts_with('%')
            };
            let kept =
                lines.within(0..lines.0.len()).filter(|it| !is_marker(it) && !is_directive(it));
            text.extend(kept.map(|line| &lines.0[line]));
        } else {
            let (value, dropped) = (Value::of(*self), &Dropped::new());
            let task = Task {
                value,
                dropped,
                copy_limit: usize::MAX,
                is_reordered: false,
                follows_habits: false,
            };
            Writer::run(document, task, &mut text, Writer::alone).map_err(|_| fmt::Error)?;
        }
        f.write_str(&text)?;
        if text.ends_with(['\n', '\r']) { Ok(()) } else { f.write_str(document.line_end()) }
    }
}
