//! The new text of one input, or its patches: as a stream where that can be, and otherwise all at once.

use std::io::Write;
use std::sync::Arc;

use jp_edit::{ErrorKind, Text, Tree};

use super::job::{EditJob, Product};
use super::slurped;
use crate::encoding::Encoding;
use crate::failure::{Failure, Result};
use crate::files::Entry;
use crate::formats::{self, Format};
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::output::printer::Printer;
use crate::terminal;

/// An edit of one file.
pub(super) struct Rewriting<'a> {
    pub(super) job: &'a Arc<EditJob>,
    pub(super) entry: &'a Entry,
    pub(super) format: Format,
    /// All of the input, if that had to be read to tell its format.
    pub(super) text: Option<&'a Text<'a>>,
    /// Whether it follows another file in the output, and has to stay apart from that.
    pub(super) follows: bool,
}

impl Rewriting<'_> {
    /// Writes what the job makes of `input` to `sink`, in `encoding`.
    pub(super) fn run(
        &self,
        mut input: Input,
        encoding: Encoding,
        sink: &mut dyn Write,
    ) -> Result<Tally> {
        let mut sink = encoding.writer(sink);
        if !encoding.has_rare_spellings() {
            let tally = match self.text {
                Some(text) => self.write_text(text, &mut sink)?,
                None => self.write(&mut input, &mut sink)?,
            };
            return sink.finish().map(|()| tally);
        }
        let edit = |text: &str| -> Result<(String, Tally)> {
            let mut new = Vec::new();
            let tally = self.write(&mut Input::of_text(self.entry.name(), text), &mut new)?;
            Ok((String::from_utf8(new).map_err(Failure::new)?, tally))
        };
        let old = input.read_spelled()?;
        let (new, tally) = edit(&old.text)?;
        let new = old.carry(new, |copy| Some(terminal::holding(|| edit(copy)).0.ok()?.0));
        sink.write_spelled(&new).map(|()| tally)
    }

    fn write(&self, input: &mut Input, sink: &mut dyn Write) -> Result<Tally> {
        let (args, job) = (self.entry.input, self.job);
        let is_streamed = self.format.is_json() && !job.edit.needs_whole_text();
        if is_streamed && args.slurp && job.keeps_text() {
            slurped::run(job, input, self.format, args, sink)
        } else if is_streamed || args.slurp && matches!(job.product, Product::Patch(_)) {
            formats::read_as(input, self.format, args, &(job.clone() as Arc<dyn Job>), sink)
        } else if formats::is_plain_page(input, self.format)? {
            if !matches!(job.product, Product::Patch(_)) {
                sink.write_all(&input.read_bytes()?)?;
            }
            Ok(Tally::default())
        } else if !(args.slurp || args.skip_errors) {
            self.write_whole(&input.read_string()?, sink)
        } else if self.format.is_json() {
            Err(Failure::new(
                "--slurp and --skip-errors do not go with an edit of the whole stream",
            ))
        } else {
            Err(Failure::new("--slurp and --skip-errors can edit only JSON"))
        }
    }

    fn write_whole(&self, old: &str, sink: &mut dyn Write) -> Result<Tally> {
        let named = formats::dialect(&self.entry.path).filter(|_| self.format == Format::AnyJson);
        let as_named = named.and_then(|format| Text::parse(old, format).ok());
        let text = as_named.map_or_else(|| Text::parse(old, self.format), Ok);
        self.write_text(&text.map_err(|error| formats::refused(error, old))?, sink)
    }

    fn write_text(&self, text: &Text<'_>, sink: &mut dyn Write) -> Result<Tally> {
        let EditJob { edit, product, .. } = &**self.job;
        let outcome = match product {
            Product::Patch(_) => text.edited_without_text(edit),
            _ => text.edited_without_patches(edit),
        };
        let outcome = match outcome {
            // It is ordinary for a pipe to bring nothing.
            Err(error)
                if matches!(error.kind(), ErrorKind::NoDocument)
                    && input::is_stdin(&self.entry.path) =>
            {
                text.edited(&jp_edit::Edit::new())?
            }
            outcome => outcome.map_err(|error| self.job.failure(error))?,
        };
        let mut output = Output::to(sink);
        match *product {
            Product::Patch(style) => {
                for patch in outcome.patches() {
                    output.line(|text| Printer::new(text, style).patch(patch))?;
                }
            }
            Product::Document(style) if self.format.is_json() => {
                for root in Text::parse(outcome.text(), Format::AnyJson)?.documents() {
                    let Tree::Json(root) = root.tree().0 else {
                        unreachable!("it is read as JSON")
                    };
                    output.line(|text| Printer::new(text, style).node(root))?;
                }
            }
            _ => {
                if self.follows && formats::is_yaml(self.format) {
                    output.write(jp_yaml::Stream::separator_before(outcome.text()).as_bytes())?;
                }
                output.write(outcome.text().as_bytes())?;
            }
        }
        output.flush().map(|()| Tally::of(outcome.patches().len(), outcome.report()))
    }
}
