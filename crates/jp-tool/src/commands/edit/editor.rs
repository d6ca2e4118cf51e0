//! The work of an edit on each file: printing it, showing how it changes, or replacing it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use jp_edit::Edit;
use jp_patch::ErrorKind;
use tempfile::{NamedTempFile, TempPath};

use super::job::{EditJob, Product};
use super::rewriting::Rewriting;
use super::{Miss, Step, read_back, remarks};
use crate::args::EditArgs;
use crate::encoding::Encoding;
use crate::failure::{Failure, Result, Status};
use crate::files::{Commit, Entry, Files, GO_ON, Rewrite, Visit};
use crate::formats::{self, Format};
use crate::input::{self, Input};
use crate::job::Tally;
use crate::output::Stdout;
use crate::output::printer::Style;
use crate::output::unified_diff::UnifiedDiff;

pub(super) struct Editor<'a> {
    job: Arc<EditJob>,
    args: &'a EditArgs,
}

impl<'a> Editor<'a> {
    pub(super) fn new(edit: Edit, steps: Vec<Step>, args: &'a EditArgs) -> Self {
        let style = Style::new(args.style, args.input.max_depth);
        let product = match args {
            EditArgs { emit_patch: true, .. } => Product::Patch(style),
            _ if args.style.pretty || args.style.compact => Product::Document(style),
            _ => Product::Text,
        };
        Self { job: Arc::new(EditJob { edit, steps: steps.into(), product }), args }
    }

    pub(super) fn run(self, files: &Files) -> Status {
        let mut sum = Tally::of(0, &self.job.edit.report());
        let (status, tally) = if self.args.in_place && !self.args.diff {
            let is_atomic = self.args.atomic || self.args.require_each;
            let write = &|entry: &Entry, input: Input, sink: &mut dyn Write| {
                let encoding = input.encoding;
                self.rewrite(entry, input, false, (encoding, sink))
            };
            let commit = if is_atomic { Commit::Together } else { Commit::Each };
            files.replace(commit, Rewrite { write, check: read_back::check })
        } else {
            self.print_all(files)
        };
        sum.add(tally);
        if status == Status::Done { remarks::on_all_files(&self.job.steps, &sum) } else { status }
    }

    fn print_all(&self, files: &Files) -> (Status, Tally) {
        let (mut sum, has_printed) = (Tally::default(), AtomicBool::new(false));
        let work = |entry: &Entry, sink: &mut dyn Write| {
            if self.args.diff {
                self.print_diff(entry, sink)
            } else {
                self.print(entry, &has_printed, sink)
            }
        };
        let take = &mut |file: Visit<'_>| {
            sum.add(file.print_to(&mut Stdout)?);
            GO_ON
        };
        // What sets the text of a file apart depends on the one before.
        let is_independent = self.args.diff || self.args.emit_patch;
        let status =
            if is_independent { files.each(&work, take) } else { files.one_by_one(&work, take) };
        if Stdout::is_terminal() && Stdout::is_mid_line() {
            // Only so that the prompt starts a line of its own.
            let _ = Stdout.write_all(b"\n");
        }
        (if sum.differs { status.max(Status::Negative) } else { status }, sum)
    }

    fn print(
        &self,
        entry: &Entry,
        has_printed: &AtomicBool,
        sink: &mut dyn Write,
    ) -> Result<Tally> {
        let (input, encoding) = self.open_to_print(&entry.path)?;
        let follows = !self.args.emit_patch && has_printed.swap(true, Ordering::Relaxed);
        if follows && Stdout::is_mid_line() && input.encoding.is_ascii_compatible() {
            sink.write_all(b"\n")?;
        }
        // What may be refused at the end of the file cannot be printed before that.
        let may_refuse = |step: &Step| step.needs_match && matches!(step.miss, Miss::Actions(_));
        if !(self.args.require_each || self.job.steps.iter().any(may_refuse)) {
            return self.rewrite(entry, input, follows, (encoding, sink));
        }
        let mut held = Vec::new();
        let tally = self.rewrite(entry, input, follows, (encoding, &mut held))?;
        sink.write_all(&held)?;
        Ok(tally)
    }

    /// The input, and the encoding to print it in.
    fn open_to_print(&self, path: &Path) -> Result<(Input, Encoding)> {
        let input = Input::open(path, self.args.input.encoding)?;
        let keeps_encoding = !Stdout::is_terminal() && !self.args.emit_patch;
        let encoding = if keeps_encoding { input.encoding } else { Encoding::default() };
        Ok((input, encoding))
    }

    fn print_diff(&self, entry: &Entry, output: &mut dyn Write) -> Result<Tally> {
        let path = &*entry.path;
        // The text is read twice, which a pipe does not allow.
        let copy = (input::is_stdin(path) || !path.is_file()).then(|| copy_of(path)).transpose()?;
        let source = copy.as_deref().unwrap_or(path);
        let ((input, encoding), mut new) = (self.open_to_print(source)?, Vec::new());
        let tally = self.rewrite(entry, input, false, (encoding, &mut new))?;
        if !tally.report().is_changed() {
            return Ok(tally);
        }
        let (mut input, mut old) = (self.open_to_print(source)?.0, Vec::new());
        let mut sink = encoding.writer(&mut old);
        if encoding.has_rare_spellings() {
            sink.write_spelled(&input.read_spelled()?)?;
        } else {
            sink.write_all(&input.read_bytes()?)?;
            sink.finish()?;
        }
        if old != new {
            let is_coloured = Style::new(self.args.style, 0).coloured;
            UnifiedDiff { sink: &mut BufWriter::new(output), is_coloured }
                .write(path, &old, &new)?;
        }
        Ok(Tally { differs: old != new, ..tally })
    }

    /// Writes one file's result, and deals with what shows only at its end.
    fn rewrite(
        &self,
        entry: &Entry,
        mut input: Input,
        follows: bool,
        (encoding, sink): (Encoding, &mut dyn Write),
    ) -> Result<Tally> {
        let (mut source, name) = (String::new(), entry.name());
        let (format, text) = formats::choose(&mut input, &entry.path, entry.input, &mut source)?;
        let rewriting = Rewriting { job: &self.job, entry, format, text: text.as_ref(), follows };
        let tally = rewriting.run(input, encoding, sink)?;
        tally.debug(&name, format, entry.input);
        // A stream is not read by the library, which holds a whole text to the same two rules.
        if format.is_json() && !entry.input.slurp && !self.job.edit.needs_whole_text() {
            let is_stream = formats::is_stream(&entry.path, entry.input.from);
            if tally.documents == 0 && !is_stream && self.job.edit.needs_a_document() {
                return Err(jp_edit::Error::from(jp_edit::ErrorKind::NoDocument).into());
            }
            let is_single = matches!(format, Format::Json | Format::Jsonc)
                || !is_stream && tally.documents == 1;
            if tally.report().dropped_documents() > 0 && is_single {
                return Err(Failure::new(ErrorKind::RemoveRoot)
                    .hint("only a stream, such as YAML or JSON Lines, can do without a document"));
            }
        }
        let mut sum = Tally::of(0, &self.job.edit.report());
        sum.add(tally);
        sum.format = Some(format);
        if format != Format::FrontMatter || sum.documents > 0 {
            remarks::on_file(&self.job.steps, &sum, &name)?;
            if self.args.require_each {
                remarks::require_each(&self.job.steps, sum.report())?;
            }
        }
        Ok(sum)
    }
}

fn copy_of(pipe: &Path) -> Result<TempPath> {
    let mut copy = NamedTempFile::new()?;
    if input::is_stdin(pipe) {
        io::copy(&mut io::stdin(), &mut copy)?;
    } else {
        io::copy(&mut File::open(pipe)?, &mut copy)?;
    }
    Ok(copy.into_temp_path())
}
