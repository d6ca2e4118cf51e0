//! Editing one JSON document after another into a buffer, as streams and columns need it.
//!
//! JSON is read so quickly that each step is written out, and the next one reads the result.
#![cfg_attr(not(feature = "unstable"), allow(unreachable_pub))]

use std::mem;

use jp_eval::NormalizedPath;
use jp_patch::Patch;
use jp_text::{Document, Parser, Repaired, Rewritten};

use super::drafting::{Drafting, joined};
use super::step::{Action, Derived, Scope, Step, removal};
use super::{Edit, Shadowed};
use crate::error::Result;
use crate::tree::Tree;
use crate::{ErrorKind, Report};

/// Whether JSON has quicker ways than the other formats. They are a second copy of every step, and
/// WebAssembly has to be downloaded.
const HAS_SHORTCUTS: bool = !cfg!(target_family = "wasm");

/// What an edit carries from one JSON document to the next: its report and its buffers.
#[derive(Debug, Default)]
pub struct JsonRun {
    pub(super) report: Report,
    documents: usize,
    /// Whether a document without comments may get one.
    pub(super) is_jsonc: bool,
    /// For the texts between steps.
    parser: Option<Parser>,
    between: Vec<u8>,
}

/// What an edit of a JSON document has appended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// The document's new text, which may be the old one.
    Text,
    /// Nothing, since the edit drops this document.
    Dropped,
}

#[cfg(feature = "unstable")]
impl JsonRun {
    /// What has happened in the documents so far.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The same, to add to.
    pub fn report_mut(&mut self) -> &mut Report {
        &mut self.report
    }
}

impl Edit {
    /// Appends the new text of one JSON document to `output`. A simple step on a short record
    /// allocates nothing.
    ///
    /// ```
    /// use jp_edit::{Edit, JsonRun, Query};
    ///
    /// let edit = Edit::new().delete(Query::parse("$..email")?);
    /// let (mut parser, mut run, mut output) = (jp_text::Parser::new(), JsonRun::default(), vec![]);
    /// for line in ["{\"id\": 1, \"email\": \"a@b.c\"}\n", "{\"id\": 2}\n"] {
    ///     edit.write_json(&parser.parse(line)?, &mut output, &mut run)?;
    /// }
    /// assert_eq!(output, b"{\"id\": 1}\n{\"id\": 2}\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a step fails. Nothing is appended then.
    #[cfg(feature = "unstable")]
    pub fn write_json(
        &self,
        document: &Document<'_>,
        output: &mut Vec<u8>,
        run: &mut JsonRun,
    ) -> Result<Written> {
        self.write_steps(document, output, run, None)
    }

    /// Appends the new text of `document`. If there is a `total`, every step makes a patch and adds it to that.
    pub(super) fn write_steps(
        &self,
        document: &Document<'_>,
        output: &mut Vec<u8>,
        run: &mut JsonRun,
        mut total: Option<&mut Patch>,
    ) -> Result<Written> {
        self.begin(run);
        let (start, count, base) = (output.len(), self.steps.len(), &NormalizedPath::default());
        let JsonRun { report, parser, between, is_jsonc, .. } = run;
        for (index, step) in self.steps.iter().enumerate() {
            let mut write = |document: &Document<'_>, output: &mut Vec<u8>| {
                let scope = &mut Scope { index, base, report };
                step.write_json(document, output, scope, total.as_deref_mut())
            };
            let written = if index == 0 {
                write(document, output)
            } else {
                between.clear();
                between.extend(output.drain(start..));
                let parser = parser.get_or_insert_with(|| Parser::new().allow_comments(true));
                reread(between, document.is_repaired(), parser, |it| write(it, output))
            };
            if written.map_err(|error| error.in_step(index, count))? == Written::Dropped {
                report.dropped += 1;
                return Ok(Written::Dropped);
            }
            if step.comments() && !*is_jsonc && !document.has_comments() {
                let parser = parser.get_or_insert_with(|| Parser::new().allow_comments(true));
                if reread(&output[start..], document.is_repaired(), parser, |it| {
                    Ok(it.has_comments())
                })? {
                    output.truncate(start);
                    return Err(crate::Error::from(ErrorKind::CommentInJson).in_step(index, count));
                }
            }
        }
        if count == 0 {
            output.extend_from_slice(document.patched(&Patch::default())?.as_bytes());
        }
        Ok(Written::Text)
    }

    #[inline]
    fn begin(&self, run: &mut JsonRun) {
        if run.report.steps.len() != self.steps.len() {
            run.report.steps = self.blank_report().steps;
        }
        run.report.document = run.documents;
        run.documents += 1;
    }

    /// The patch for one document of a stream, whose text is not wanted.
    ///
    /// # Errors
    ///
    /// If a step fails.
    #[cfg(feature = "unstable")]
    pub fn json_patch(&self, document: &Document<'_>, run: &mut JsonRun) -> Result<Patch> {
        let [step] = &self.steps[..] else {
            let mut total = Patch::default();
            return self
                .write_steps(document, &mut Vec::new(), run, Some(&mut total))
                .map(|_| total);
        };
        self.begin(run);
        let scope =
            &mut Scope { index: 0, base: &NormalizedPath::default(), report: &mut run.report };
        let Derived::Patch(patch) = step.derive_json(document, scope)? else {
            run.report.dropped += 1;
            return Ok(removal());
        };
        if matches!(step.action, Action::Patch(_) | Action::Patches(_)) {
            document.patched(&patch)?;
        }
        Ok(patch)
    }
}

/// Calls `work` with what a step has written, which has marks if the first document `is_repaired`.
fn reread<T>(
    text: &[u8],
    is_repaired: bool,
    parser: &mut Parser,
    work: impl FnOnce(&Document<'_>) -> Result<T>,
) -> Result<T> {
    let refused = |error: jp_text::Error| ErrorKind::Json(error.kind().clone());
    if !is_repaired {
        return work(&parser.parse(text).map_err(refused)?);
    }
    let repaired = Repaired::new(&Repaired::restore(text));
    work(&repaired.marking(repaired.parse(parser).map_err(refused)?))
}

impl Step {
    #[inline]
    fn write_json(
        &self,
        document: &Document<'_>,
        output: &mut Vec<u8>,
        scope: &mut Scope<'_>,
        total: Option<&mut Patch>,
    ) -> Result<Written> {
        let rewrite = self.rewrite.as_ref().filter(|_| HAS_SHORTCUTS && total.is_none());
        let Some(rewritten) = rewrite.and_then(|it| it.write(document, output)) else {
            return self.write_patched(document, output, scope, total);
        };
        scope.report.spliced += 1;
        scope.report.is_changed |= rewritten == Rewritten::Patched;
        if rewritten != Rewritten::Unmatched && !scope.reach().has_matched {
            scope.reach().has_matched =
                rewritten == Rewritten::Patched || self.has_match(document.root())?;
        }
        Ok(Written::Text)
    }

    fn write_patched(
        &self,
        document: &Document<'_>,
        output: &mut Vec<u8>,
        scope: &mut Scope<'_>,
        total: Option<&mut Patch>,
    ) -> Result<Written> {
        let (written, patch) = match self.derive_json(document, scope)? {
            Derived::Removal => (Written::Dropped, removal()),
            Derived::Patch(patch) => {
                let new = self.redacted(document, &patch)?;
                // A shadowed copy can go without any patch.
                scope.report.is_changed |=
                    new.as_ref().is_some_and(|it| it.len() != document.text().len());
                output.extend_from_slice(new.as_deref().unwrap_or(document.kept_text()).as_bytes());
                (Written::Text, patch)
            }
        };
        if let Some(total) = total {
            *total = joined(mem::take(total), patch);
        }
        Ok(written)
    }

    fn derive_json(&self, document: &Document<'_>, scope: &mut Scope<'_>) -> Result<Derived> {
        if HAS_SHORTCUTS && !self.needs_a_draft() {
            return self.derive(document.root(), scope);
        }
        let mut drafting = Drafting::of_tree(Tree::Json(document.root()));
        drafting.run(self, scope)?;
        Ok(if drafting.is_dropped() { Derived::Removal } else { Derived::Patch(drafting.finish()) })
    }

    /// The text after `patch` and without matches in shadowed copies, unless that is sure to be the old one.
    fn redacted(&self, document: &Document<'_>, patch: &Patch) -> Result<Option<String>> {
        let removes = self.options.shadowed == Shadowed::Remove;
        Ok(match &self.action {
            Action::Each(target, _) if removes => {
                let is_due =
                    !patch.is_idle() || target.query.in_every_copy().exists(document.root())?;
                is_due.then(|| document.redacted(patch, &target.query)).transpose()?
            }
            Action::Extended(_)
            | Action::Overlay(_)
            | Action::Copy(_)
            | Action::At(..)
            | Action::Inside(..)
                if removes && document.repeats_a_name() =>
            {
                Some(
                    document
                        .redacted_all(patch, &Vec::from_iter(&self.redacting_queries(patch)))?,
                )
            }
            _ => (!patch.is_idle()).then(|| document.patched(patch)).transpose()?,
        })
    }
}
