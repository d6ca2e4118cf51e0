//! An edit as a job on a stream of JSON documents.

use std::sync::Arc;

use jp_edit::{Edit, ErrorKind, JsonRun, Written};
use jp_eval::split::{Part, Split};
use jp_text::Document;

use super::{Miss, Step};
use crate::failure::{Failure, Result};
use crate::formats::json;
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::output::printer::{Printer, Style};

#[derive(Clone)]
pub(super) struct EditJob {
    pub(super) edit: Edit,
    pub(super) steps: Arc<[Step]>,
    pub(super) product: Product,
}

impl EditJob {
    fn write(&self, document: &Document<'_>, output: &mut Output<'_>, run: &mut JsonRun) -> Result {
        let failure = |error| self.failure(error);
        match self.product {
            Product::Text => {
                if output
                    .document(|new| self.edit.write_json(document, new, run))?
                    .map_err(failure)?
                    == Written::Text
                {
                    return Ok(());
                }
                let (text, span) = (document.kept_text().as_bytes(), document.root().span());
                output.write(&text[..span.start])?;
                output.leave_out_document();
                output.write(&text[span.end..])
            }
            Product::Document(style) => {
                let mut new = Vec::new();
                if self.edit.write_json(document, &mut new, run).map_err(failure)?
                    == Written::Dropped
                {
                    return Ok(());
                }
                json::with_text(&new, |new| {
                    output.line(|it| Printer::new(it, style).node(new.root()))
                })
            }
            Product::Patch(style) => {
                let patch = self.edit.json_patch(document, run).map_err(failure)?;
                output.line(|text| Printer::new(text, style).patch(&patch))
            }
        }
    }

    /// What to say of an error of the edit.
    pub(super) fn failure(&self, error: jp_edit::Error) -> Failure {
        let miss = error.step().map(|index| &self.steps[index].miss);
        let (ErrorKind::Patch(cause), Some(Miss::Actions(overlay))) = (error.kind(), miss) else {
            return Failure::of_edit(error, self.steps.len());
        };
        let action = cause.action();
        let is_incompatible = matches!(cause.kind(), jp_patch::ErrorKind::Incompatible { .. });
        let failure = Failure::of_edit(error, self.steps.len());
        let failure = action.into_iter().fold(failure, |it, action| overlay.locate(action, it));
        if is_incompatible {
            failure.hint("to change a value's structure, remove it and then update its parent")
        } else {
            failure
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Product {
    /// The new text, with every untouched byte as it was.
    Text,
    /// The new document, laid out afresh.
    Document(Style),
    Patch(Style),
}

impl Job for EditJob {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        subject.with_json(&mut |document| self.write(document, output, &mut tally.edit))
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        if self.keeps_text() { output.write(text) } else { Ok(()) }
    }

    fn keeps_text(&self) -> bool {
        matches!(self.product, Product::Text)
    }

    fn split(&self) -> Option<Split> {
        self.edit.split().filter(|_| self.keeps_text())
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        Box::new(Self {
            edit: self.edit.in_part(part),
            steps: Arc::clone(&self.steps),
            product: self.product,
        })
    }
}
