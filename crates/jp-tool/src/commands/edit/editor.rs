//! The work of an edit on each file: reading it, and printing or replacing it.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use jp_patch::ErrorKind;
use tempfile::{NamedTempFile, TempPath};

use super::change::{Change, Edit, Product};
use super::limits;
use super::respelling::Respelling;
use crate::args::{Aliases, EditArgs};
use crate::encoding::{Encoded, Encoding};
use crate::failure::{Failure, Result, Status};
use crate::files::{Commit, Entry, Files, GO_ON};
use crate::formats::{self, Format, json};
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::notes;
use crate::output::Stdout;
use crate::output::printer::Style;
use crate::output::unified_diff::UnifiedDiff;

pub(super) struct Editor<'a> {
    edit: Arc<Edit>,
    args: &'a EditArgs,
}

impl<'a> Editor<'a> {
    pub(super) fn new(change: Change, args: &'a EditArgs) -> Self {
        Self::with_aliases(change, args, Aliases::Follow)
    }

    /// With `default` for what becomes of aliases, unless the user has said.
    pub(super) fn with_aliases(change: Change, args: &'a EditArgs, default: Aliases) -> Self {
        let aliases = args.aliases.unwrap_or(if args.reformat { Aliases::Keep } else { default });
        let style = Style::new(args.style, args.input.max_depth);
        let product = match args {
            EditArgs { emit_patch: true, .. } => Product::Patch(style),
            _ if args.style.pretty || args.style.compact => Product::Document(style),
            _ => Product::Text,
        };
        let edit = Arc::new(Edit::new(change, limits(args), product, aliases));
        Self { edit, args }
    }

    pub(super) fn run(self, files: &Files, require_match: bool) -> Status {
        let (status, tally) = if self.args.in_place && !self.args.diff {
            let commit = if self.args.atomic { Commit::Together } else { Commit::Each };
            files.replace(commit, &|entry, input, sink| self.replace(entry, input, sink))
        } else {
            self.print_all(files)
        };
        if status != Status::Done || tally.matches > 0 || self.edit.change.query().is_none() {
            return status;
        }
        self.remark_on_no_match(&tally);
        if require_match { Status::Negative } else { Status::Done }
    }

    fn print_all(&self, files: &Files) -> (Status, Tally) {
        let (mut sum, mut has_differed) = (Tally::default(), false);
        let status = if self.args.diff || self.args.emit_patch {
            files.each(&|entry, sink| self.print_changes(entry, sink), |file| {
                let (tally, differs) = file.print_to(&mut Stdout)?;
                sum.add(tally);
                has_differed |= differs;
                GO_ON
            })
        } else {
            // What sets a file apart depends on the one before.
            let has_printed = AtomicBool::new(false);
            files.one_by_one(&|entry, sink| self.print(entry, &has_printed, sink), |file| {
                sum.add(file.print_to(&mut Stdout)?);
                GO_ON
            })
        };
        if Stdout::is_terminal() && Stdout::is_mid_line() {
            // Only so that the prompt starts a line of its own.
            let _ = Stdout.write_all(b"\n");
        }
        (if has_differed { status.max(Status::Negative) } else { status }, sum)
    }

    fn remark_on_no_match(&self, tally: &Tally) {
        let remark = Failure::new("the query matches nothing, so nothing has changed");
        match &self.edit.change {
            _ if !tally.obstacles.is_empty() => {}
            // One place was asked for, so a script has to hear that it was not made.
            Change::Create(creation, _)
                if creation.query().is_singular() && tally.documents > 0 =>
            {
                remark.hint("--create makes no arrays and no elements").tell();
            }
            _ if !io::stderr().is_terminal() => {}
            Change::Set(query, _) | Change::Append(query, _)
                if !query.split_trailing_names().1.is_empty() =>
            {
                remark.hint("--create adds missing members").tell();
            }
            _ => remark.tell(),
        }
    }

    /// Prints a diff or patches, and says whether `--diff` has found a difference.
    fn print_changes(&self, entry: &Entry, sink: &mut dyn Write) -> Result<(Tally, bool)> {
        if self.args.diff {
            return self.print_diff(entry, sink);
        }
        let job: Arc<dyn Job> = self.edit.clone();
        let read = |sink: &mut dyn Write| formats::read(&entry.path, entry.input, &job, sink);
        Ok((self.concluding(entry, sink, read)?, false))
    }

    fn print(
        &self,
        entry: &Entry,
        has_printed: &AtomicBool,
        sink: &mut dyn Write,
    ) -> Result<Tally> {
        self.concluding(entry, sink, |sink| {
            let (input, encoding) = self.open_to_print(&entry.path)?;
            let follows = has_printed.swap(true, Ordering::Relaxed);
            self.rewrite(entry, input, follows, encoding.writer(sink))
        })
    }

    fn concluding(
        &self,
        entry: &Entry,
        sink: &mut dyn Write,
        print: impl FnOnce(&mut dyn Write) -> Result<Tally>,
    ) -> Result<Tally> {
        // What may be refused at the end of the file cannot be printed before that.
        let holds = matches!(&self.edit.change, Change::Overlay(it) if it.requires_matches);
        let mut held = Vec::new();
        let tally = self.conclude(entry, print(if holds { &mut held } else { sink })?)?;
        sink.write_all(&held)?;
        Ok(tally)
    }

    /// The input, and the encoding to print it in.
    fn open_to_print(&self, path: &Path) -> Result<(Input, Encoding)> {
        let mut input = Input::open(path, self.args.input.encoding)?;
        if Stdout::is_terminal() {
            return Ok((input, Encoding::default()));
        }
        input.encoding = input.encoding.noting();
        let encoding = input.encoding;
        Ok((input, encoding))
    }

    fn print_diff(&self, entry: &Entry, output: &mut dyn Write) -> Result<(Tally, bool)> {
        let path = &*entry.path;
        // The text is read twice, which a pipe does not allow.
        let copy = (input::is_stdin(path) || !path.is_file()).then(|| copy_of(path)).transpose()?;
        let source = copy.as_deref().unwrap_or(path);
        let (mut old, mut new) = (Vec::new(), Vec::new());
        let (input, encoding) = self.open_to_print(source)?;
        let tally = self.rewrite(entry, input, false, encoding.writer(&mut new))?;
        let tally = self.conclude(entry, tally)?;
        if tally.patched == 0 {
            return Ok((tally, false));
        }
        let (mut input, encoding) = self.open_to_print(source)?;
        let mut sink = encoding.writer(&mut old);
        sink.write_all(&input.read_bytes()?)?;
        sink.finish()?;
        if old != new {
            let is_coloured = Style::new(self.args.style, 0).coloured;
            UnifiedDiff { sink: BufWriter::new(output), is_coloured }.write(path, &old, &new)?;
        }
        Ok((tally, old != new))
    }

    /// Deals with what shows only at the end of a file.
    fn conclude(&self, entry: &Entry, tally: Tally) -> Result<Tally> {
        let (path, name, from) = (&*entry.path, entry.name(), entry.input.from);
        let is_stream = formats::is_stream(path, from);
        if tally.documents == 0 && !is_stream && self.edit.change.needs_a_document() {
            return Err(formats::no_document().hint("put `{}` in it to start from an empty object"));
        }
        let is_single = match Format::of(path, from) {
            Format::Yaml | Format::OldYaml | Format::Jsonl => false,
            Format::AnyJson => !is_stream && tally.documents == 1,
            _ => true,
        };
        if tally.dropped > 0 && is_single {
            return Err(Failure::new(ErrorKind::RemoveRoot)
                .hint("only a stream, such as YAML or JSON Lines, can do without a document"));
        }
        if let Change::Overlay(overlay) = &self.edit.change {
            overlay.check_matches(&tally.matched_actions, &name)?;
        }
        tally.obstacles.tell(&name, tally.documents);
        if tally.followed > 0 {
            let (count, places) =
                (tally.followed, if tally.followed == 1 { "place" } else { "places" });
            let remark =
                Failure::new(format_args!("{count} other {places} changed through aliases"));
            remark.in_file(&name).hint("--aliases keep leaves their values as they were").tell();
        }
        Ok(tally)
    }

    fn replace(&self, entry: &Entry, mut input: Input, sink: &mut dyn Write) -> Result<Tally> {
        input.encoding = input.encoding.noting();
        let sink = input.encoding.writer(sink);
        self.conclude(entry, self.rewrite(entry, input, false, sink)?)
    }

    /// If it `follows` another file in the output, it has to stay apart from that.
    fn rewrite(
        &self,
        entry: &Entry,
        mut input: Input,
        follows: bool,
        mut sink: Encoded<impl Write>,
    ) -> Result<Tally> {
        let path = &*entry.path;
        if follows && Stdout::is_mid_line() && input.encoding.is_ascii_compatible() {
            Stdout.write_all(b"\n")?;
        }
        let format = Format::of(path, entry.input.from);
        let tally = if !format.is_json() {
            if self.args.input.slurp || self.args.input.skip_errors {
                return Err(Failure::new("--slurp and --skip-errors can edit only JSON"));
            }
            let old = input.read_string()?;
            let plain =
                if input.encoding.is_noted() { notes::strip(&old) } else { old.as_str().into() };
            let edit = |text| self.edit.rewrite(format, text, input::is_stdin(path));
            let (mut text, tally) = edit(&plain)?;
            if plain.len() < old.len() {
                let trial = edit(&old).ok().map(|(trial, _)| trial);
                text = notes::restore(&old, &text, trial);
            }
            if follows && format != Format::Toml {
                sink.write_all(jp_yaml::Stream::separator_before(&text).as_bytes())?;
            }
            sink.write_all(text.as_bytes())?;
            tally
        } else if input.encoding.is_noted() {
            json::read(
                &mut input,
                format,
                entry.input,
                Arc::new(Respelling(self.edit.clone())),
                &mut sink,
            )?
        } else {
            json::read(&mut input, format, entry.input, self.edit.clone(), &mut sink)?
        };
        sink.finish().map(|()| tally)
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
