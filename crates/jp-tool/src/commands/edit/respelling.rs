//! Editing JSON documents that have [notes](crate::notes) on how they were spelled.

use std::borrow::Cow;
use std::sync::Arc;

use jp_text::{Document, Parser, Patch, Repaired};

use crate::failure::{Failure, Result};
use crate::formats::json;
use crate::job::{Job, Tally};
use crate::notes;
use crate::output::Output;

/// Hides the notes from a job that writes each document anew.
pub(super) struct Respelling(pub(super) Arc<dyn Job>);

impl Respelling {
    fn text_of(&self, document: &Document<'_>, tally: &mut Tally) -> Result<String> {
        let mut output = Output::held(usize::MAX);
        self.0.run(document, &mut output, tally)?;
        String::from_utf8(output.into_buffer()).map_err(Failure::new)
    }
}

impl Job for Respelling {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        let Cow::Owned(plain) = notes::strip(document.text()) else {
            return self.0.run(document, output, tally);
        };
        // Under --lenient an edit's text has marks, and it takes a repaired document to make them.
        let marked = document.patched(&Patch::default())?;
        let new = if marked == document.text() {
            json::with_text(&plain, |plain| self.text_of(plain, tally))?
        } else {
            let repaired = Repaired::new(&Repaired::restore(notes::strip(&marked).as_bytes()));
            let mut parser = Parser::new().allow_comments(true);
            let plain = repaired.parse(&mut parser).map_err(Failure::new)?;
            self.text_of(&repaired.marking(plain), tally)?
        };
        if new.is_empty() {
            output.leave_out_document();
        }
        let trial = self.text_of(document, &mut Tally::default()).ok();
        output.write_apart(notes::restore(document.text(), &new, trial).as_bytes())
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        self.0.between(text, output)
    }

    fn keeps_text(&self) -> bool {
        self.0.keeps_text()
    }
}
