//! What the command, the Python package and the playground need beyond the public interface.

use jp_eval::Query;
use jp_eval::split::{Part, Split};

use super::step::{Action, Step, Verb};
use super::whole::Goal;
use super::{Edit, Target};
use crate::error::Result;
use crate::{Outcome, Report, Text};

impl<'text> Text<'text> {
    /// Reads the document that a string holds, as [`Edit::inside`] does.
    ///
    /// # Errors
    ///
    /// If it is damaged JSON, or no array or object in any format.
    pub fn inside(string: &'text str) -> Result<Self> {
        Self::in_string(string)
    }

    /// Like [`edited`](Self::edited), but quicker for JSON, whose patches it leaves empty.
    ///
    /// # Errors
    ///
    /// As for [`edited`](Self::edited).
    pub fn edited_without_patches(&self, edit: &Edit) -> Result<Outcome<'text>> {
        self.edit(edit, Goal::Text)
    }

    /// Like [`edited`](Self::edited), but its text is of no use, and so is not held to the format.
    ///
    /// # Errors
    ///
    /// If a step fails.
    pub fn edited_without_text(&self, edit: &Edit) -> Result<Outcome<'text>> {
        self.edit(edit, Goal::Patches)
    }
}

impl Edit {
    /// Makes every step so far take YAML that has no document for a null.
    pub fn starting_blank(self) -> Self {
        self.configured(&|step| step.options.starts_blank = true)
    }

    /// Makes a substitution count as unmatched unless its pattern occurs.
    pub fn needing_patterns(self) -> Self {
        self.configured(&|step| step.options.needs_pattern = true)
    }

    /// Makes every step so far go through a patch, also where it could be spliced into JSON.
    pub fn without_splicing(self) -> Self {
        self.configured(&|step| step.rewrite = None)
    }

    /// The report on no document at all.
    pub fn report(&self) -> Report {
        self.blank_report()
    }

    /// Whether it would add to or test even an empty object, so that doing nothing is no success.
    pub fn needs_a_document(&self) -> bool {
        self.steps.iter().any(Step::needs_a_document)
    }

    /// Whether it has to see all documents of a text at once, and so cannot be streamed.
    pub fn needs_whole_text(&self) -> bool {
        let is_whole = |step: &Step| matches!(step.action, Action::Patches(_) | Action::Sync(_));
        self.steps.iter().any(|step| is_whole(step) || step.comments())
    }

    /// How it goes through a large document in pieces, if it is one step that treats each match by itself.
    pub fn split(&self) -> Option<Split> {
        match &self.steps[..] {
            [
                Step {
                    action: Action::Each(_, Verb::Update(_) | Verb::SetWithComment(..)), ..
                },
            ] => None,
            [Step { action: Action::Each(target, _), .. }] => Some(target.split()),
            _ => None,
        }
    }

    /// The same edit for a piece of a large document. It has to have a [`split`](Self::split).
    pub fn in_part(&self, part: &Part) -> Self {
        Self {
            steps: self.steps.iter().map(|step| step.with_query(part.query().clone())).collect(),
        }
    }
}

impl Target {
    pub(super) fn split(&self) -> Split {
        if self.creation.is_some() { Split::creating(&self.query) } else { Split::new(&self.query) }
    }
}

impl Step {
    /// The same step from another query, if it has one.
    pub(super) fn with_query(&self, query: Query) -> Self {
        let new = Self::new(match &self.action {
            Action::Each(Target { creation: Some(_), .. }, verb) => {
                Action::Each(Target::creating(query), verb.clone())
            }
            Action::Each(_, verb) => Action::Each(query.into(), verb.clone()),
            Action::At(_, inner) => Action::At(query, inner.clone()),
            Action::Inside(_, inner) => Action::Inside(query, inner.clone()),
            other => other.clone(),
        });
        let rewrite = new.rewrite.filter(|_| self.rewrite.is_some());
        Self { action: new.action, options: self.options, rewrite }
    }
}
