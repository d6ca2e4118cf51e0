//! Editing a whole text: each of its documents, and nothing around them.

use jp_patch::Patch;
use jp_text::Document;

use super::Edit;
use super::json::{JsonRun, Written};
use super::step::{Action, Step};
use crate::error::Result;
use crate::seams::Seams;
use crate::text::{Documents, front_matter};
use crate::{ErrorKind, Format, Outcome, Report, Text};

/// Which parts of an [`Outcome`] are wanted. The others may be left empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Text,
    #[cfg_attr(not(feature = "unstable"), allow(dead_code))]
    Patches,
    Both,
}

impl<'text> Text<'text> {
    /// The text with `edit` applied to each document, and every byte kept that it need not change.
    ///
    /// YAML and TOML are read back before they are returned, and have to give the patched value. A
    /// text of YAML that has only comments gets a document from a step that creates or merges.
    ///
    /// # Errors
    ///
    /// If a step fails, or the format cannot hold its result. Also if the edit needs a document and
    /// there is none, or would drop the only one that the format can have.
    pub fn edited(&self, edit: &Edit) -> Result<Outcome<'text>> {
        self.edit(edit, Goal::Both)
    }

    pub(super) fn edit(&self, edit: &Edit, goal: Goal) -> Result<Outcome<'text>> {
        if let Some(sync) = edit.steps.iter().find_map(Step::sync) {
            return (sync.in_text)(self, edit, goal);
        }
        let (old, count) = (self.as_str(), self.documents.count());
        edit.check_count(count)?;
        let (mut new, patches, mut report) = match &self.documents {
            Documents::Json(documents) => self.edit_json(documents, edit, goal)?,
            #[cfg(any(feature = "toml", feature = "yaml"))]
            documents => {
                let mut passes = super::passes::Passes::new(edit, goal, count);
                let new = passes.run(documents);
                let new = new.map_err(|error| self.in_document(error, passes.report.document))?;
                (new, passes.patches, passes.report)
            }
        };
        if report.dropped > 0 && !self.is_stream() {
            return Err(jp_patch::ErrorKind::RemoveRoot.into());
        }
        let may_be_empty = matches!(self.format(), Format::JsonLines | Format::FrontMatter);
        if patches.is_empty() && !may_be_empty && edit.steps.iter().any(Step::needs_a_document) {
            return Err(ErrorKind::NoDocument.into());
        }
        if goal != Goal::Patches {
            new = self.around(new)?;
            report.is_changed = new != old;
        }
        Ok(Outcome { old, new, patches, report })
    }

    /// The whole text, with a new body.
    fn around(&self, body: String) -> Result<String> {
        let (before, after) = (&self.as_str()[..self.body.start], &self.as_str()[self.body.end..]);
        if before.is_empty() && after.is_empty() {
            return Ok(body);
        }
        let new = [before, &body, after].concat();
        let is_fenced =
            self.format() == Format::FrontMatter && !matches!(self.documents, Documents::Json(_));
        if is_fenced && front_matter::fenced(&new).is_none_or(|(it, _)| it.len() != body.len()) {
            return Err(ErrorKind::FenceInFrontMatter.into());
        }
        // Anything else would be taken for prose between two rules.
        if is_fenced && Text::parse(&new, Format::FrontMatter)?.body.len() != body.len() {
            let reason = "front matter has to be an object or an array";
            return Err(jp_patch::ErrorKind::from(jp_patch::BuildError::new(reason)).into());
        }
        Ok(new)
    }

    /// Whether it may gain and lose documents.
    pub(super) fn is_stream(&self) -> bool {
        match self.format() {
            Format::AnyJson => self.documents.count() != 1,
            Format::JsonLines => true,
            #[cfg(feature = "yaml")]
            Format::Yaml | Format::Yaml1_1 => true,
            _ => false,
        }
    }

    fn edit_json(
        &self,
        documents: &[(usize, Document<'_>)],
        edit: &Edit,
        goal: Goal,
    ) -> Result<(String, Vec<Patch>, Report)> {
        let old = &self.as_str()[self.body.clone()];
        let (mut new, mut seams, mut done) = (Vec::with_capacity(old.len()), Seams::default(), 0);
        let (mut run, mut patches) = (JsonRun::default(), vec![Patch::default(); documents.len()]);
        run.report = edit.blank_report();
        let end = documents.last().map_or(0, |(start, last)| start + last.text().len());
        run.is_jsonc = self.format() == Format::Jsonc
            || documents.iter().any(|it| it.1.has_comments())
            || old[end..].contains('/');
        for (index, ((start, document), patch)) in documents.iter().zip(&mut patches).enumerate() {
            new.extend_from_slice(seams.between(&old.as_bytes()[done..*start]));
            let (at, total) = (new.len(), (goal != Goal::Text).then_some(patch));
            let written = edit.write_steps(document, &mut new, &mut run, total);
            done = start + document.text().len();
            if written.map_err(|error| self.in_document(error, index))? == Written::Text {
                seams.keep_apart(&mut new, at);
                continue;
            }
            let span = document.root().span();
            new.extend_from_slice(seams.between(&document.text().as_bytes()[..span.start]));
            done = start + span.end;
            seams.leave_out(&mut new);
        }
        new.extend_from_slice(seams.between(&old.as_bytes()[done..]));
        Ok((String::from_utf8(new).expect("an edit of a text gives a text"), patches, run.report))
    }
}

impl Edit {
    /// Fails unless each list of patches has one for each of this many documents.
    pub(super) fn check_count(&self, documents: usize) -> Result {
        for (index, step) in self.steps.iter().enumerate() {
            if let Action::Patches(patches) = &step.action
                && patches.len() != documents
            {
                let kind = ErrorKind::PatchCount { patches: patches.len(), documents };
                return Err(crate::Error::from(kind).in_step(index, self.steps.len()));
            }
        }
        Ok(())
    }
}
