//! The work of an edit on each file: reading it, and printing or replacing it.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jp_patch::ErrorKind;
use tempfile::{NamedTempFile, TempPath};

use super::change::{Change, Edit, Product};
use super::limits;
use super::respelling::Respelling;
use crate::args::{Aliases, EditArgs};
use crate::commands::each_file;
use crate::encoding::{Encoded, Encoding};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, Format, json};
use crate::input::compression::Packed;
use crate::input::{self, Handling, Input};
use crate::job::{Job, Tally};
use crate::notes;
use crate::output::Stdout;
use crate::output::printer::Style;
use crate::output::replacement::Replacement;
use crate::output::unified_diff::UnifiedDiff;

pub(super) struct Editor<'a> {
    edit: Arc<Edit>,
    args: &'a EditArgs,
    has_printed: bool,
    /// Whether `--diff` has found a difference.
    has_differed: bool,
    tally: Tally,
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
        Self { edit, args, has_printed: false, has_differed: false, tally: Tally::default() }
    }

    pub(super) fn run(mut self, files: &[PathBuf], require_match: bool) -> Status {
        let status = each_file(files, |file| self.edit_file(file));
        if Stdout::is_terminal() && Stdout::is_mid_line() {
            // Only so that the prompt starts a line of its own.
            let _ = Stdout.write_all(b"\n");
        }
        let status = if self.has_differed { status.max(Status::Negative) } else { status };
        if status != Status::Done || self.tally.matches > 0 || self.edit.change.query().is_none() {
            return status;
        }
        self.remark_on_no_match();
        if require_match { Status::Negative } else { Status::Done }
    }

    fn remark_on_no_match(&self) {
        let remark = Failure::new("the query matches nothing, so nothing has changed");
        match &self.edit.change {
            _ if !self.tally.obstacles.is_empty() => {}
            // One place was asked for, so a script has to hear that it was not made.
            Change::Create(creation, _)
                if creation.query().is_singular() && self.tally.documents > 0 =>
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

    fn edit_file(&mut self, path: &Path) -> Result {
        if self.args.diff {
            return self.print_diff(path);
        }
        if self.args.in_place {
            return match self.replace(path, Handling::Provisional) {
                Err(failure) if failure.needs_whole() => self.replace(path, Handling::Whole),
                outcome => outcome,
            };
        }
        // What may be refused at the end of the file cannot be printed before that.
        let holds = matches!(&self.edit.change, Change::Overlay(it) if it.requires_matches);
        let mut held = Vec::new();
        let sink: &mut dyn Write = if holds { &mut held } else { &mut Stdout };
        let tally = if self.args.emit_patch {
            let job: Arc<dyn Job> = self.edit.clone();
            formats::read(path, self.args.input, &job, sink)?
        } else {
            let (input, encoding) = self.open_to_print(path)?;
            self.rewrite(path, input, encoding.writer(sink))?
        };
        self.conclude(path, tally)?;
        Ok(Stdout.write_all(&held)?)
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

    fn print_diff(&mut self, path: &Path) -> Result {
        // The text is read twice, which a pipe does not allow.
        let copy = (input::is_stdin(path) || !path.is_file()).then(|| copy_of(path)).transpose()?;
        let source = copy.as_deref().unwrap_or(path);
        let (mut old, mut new) = (Vec::new(), Vec::new());
        let (input, encoding) = self.open_to_print(source)?;
        let tally = self.rewrite(path, input, encoding.writer(&mut new))?;
        if !self.conclude(path, tally)? {
            return Ok(());
        }
        let (mut input, encoding) = self.open_to_print(source)?;
        let mut sink = encoding.writer(&mut old);
        sink.write_all(&input.read_bytes()?)?;
        sink.finish()?;
        if old == new {
            return Ok(());
        }
        self.has_differed = true;
        let is_coloured = Style::new(self.args.style, 0).coloured;
        Ok(UnifiedDiff { sink: BufWriter::new(Stdout), is_coloured }.write(path, &old, &new)?)
    }

    /// Deals with what shows only at the end of a file, and returns whether it had a patch.
    fn conclude(&mut self, path: &Path, tally: Tally) -> Result<bool> {
        let (name, from) = (input::name_of(path), self.args.input.from);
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
        let is_patched = tally.patched > 0;
        self.tally.add(tally);
        Ok(is_patched)
    }

    fn replace(&mut self, path: &Path, handling: Handling) -> Result {
        let replacement = Replacement::of(path)?;
        let mut input = Input::open(path, self.args.input.encoding)?;
        (input.encoding, input.handling) = (input.encoding.noting(), handling);
        let mut packed = Packed::new(input.compression, replacement)?;
        let sink = input.encoding.writer(&mut packed);
        let tally = self.rewrite(path, input, sink)?;
        // Packing anew changes the bytes, and so do ISO-2022-JP's needless escape sequences.
        if self.conclude(path, tally)? { packed.finish()?.commit() } else { Ok(()) }
    }

    fn rewrite(
        &mut self,
        path: &Path,
        mut input: Input,
        mut sink: Encoded<impl Write>,
    ) -> Result<Tally> {
        // Printed one after another, files have to stay apart.
        let follows = mem::replace(&mut self.has_printed, !self.args.in_place && !self.args.diff);
        if follows && Stdout::is_mid_line() && input.encoding.is_ascii_compatible() {
            Stdout.write_all(b"\n")?;
        }
        let format = Format::of(path, self.args.input.from);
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
                self.args.input,
                Arc::new(Respelling(self.edit.clone())),
                &mut sink,
            )?
        } else {
            json::read(&mut input, format, self.args.input, self.edit.clone(), &mut sink)?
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
