//! Editing JSON documents that have [notes](crate::encoding::notes) on how they were spelled.

use std::borrow::Cow;
use std::sync::Arc;

use jp_text::Document;

use crate::encoding::notes;
use crate::failure::{Failure, Result};
use crate::formats::json;
use crate::job::{Job, Tally};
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
        let new = json::with_text(&plain, |plain| self.text_of(plain, tally))?;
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
