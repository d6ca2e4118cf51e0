//! The work of an edit on each file: reading it, and printing or replacing it.

use std::io::{self, IsTerminal, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jp_text::Document;
use jp_value::DEFAULT_MAX_DEPTH;

use super::change::{Change, Edit, Product};
use super::limits;
use super::respelling::Respelling;
use crate::args::EditArgs;
use crate::commands::each_file;
use crate::encoding::{Encoded, Encoding, notes};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, Edited, Format, Loss, json, toml, yaml};
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::output::Stdout;
use crate::output::printer::Style;
use crate::output::replacement::Replacement;

pub(super) struct Editor<'a> {
    edit: Arc<Edit>,
    args: &'a EditArgs,
    lost_from_patch: Option<Loss>,
    has_printed: bool,
    tally: Tally,
}

impl<'a> Editor<'a> {
    pub(super) fn new(change: Change, args: &'a EditArgs) -> Self {
        let style = Style::new(args.style, args.input.max_depth);
        let product = match args {
            EditArgs { emit_patch: true, .. } => Product::Patch(style),
            _ if args.style.pretty || args.style.compact => Product::Document(style),
            _ => Product::Text,
        };
        let edit = Arc::new(Edit { change, limits: limits(args), product });
        Self { edit, args, lost_from_patch: None, has_printed: false, tally: Tally::default() }
    }

    /// Records what the patch file had that the change lacks.
    pub(super) fn losing(self, lost_from_patch: Option<Loss>) -> Self {
        Self { lost_from_patch, ..self }
    }

    pub(super) fn run(mut self, files: &[PathBuf], require_match: bool) -> Status {
        let status = each_file(files, |file| self.edit_file(file));
        if Stdout::is_terminal() && Stdout::is_mid_line() {
            // Only so that the prompt starts a line of its own.
            let _ = Stdout.write_all(b"\n");
        }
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
            Change::Set(query, _) if !query.split_trailing_names().1.is_empty() => {
                remark.hint("--create adds missing members").tell();
            }
            _ => remark.tell(),
        }
    }

    fn edit_file(&mut self, path: &Path) -> Result {
        let encoding = self.args.input.encoding;
        let tally = if self.args.emit_patch {
            let job: Arc<dyn Job> = self.edit.clone();
            formats::read(path, self.args.input, &job, &mut Stdout)?
        } else if self.args.in_place {
            let mut replacement = Replacement::of(path)?;
            let mut input = Input::open(path, encoding)?;
            input.encoding = input.encoding.noting();
            let sink = input.encoding.writer(&mut replacement);
            let tally = self.rewrite(path, input, sink)?;
            // ISO-2022-JP's needless escape sequences are not kept, so the bytes may still differ.
            if tally.patched > 0 {
                replacement.commit()?;
            }
            tally
        } else {
            let mut input = Input::open(path, encoding)?;
            let encoding = if Stdout::is_terminal() {
                Encoding::default()
            } else {
                input.encoding = input.encoding.noting();
                input.encoding
            };
            self.rewrite(path, input, encoding.writer(Stdout))?
        };
        let is_empty = tally.documents == 0 && !formats::is_stream(path, self.args.input.from);
        tally.obstacles.tell(&input::name_of(path), tally.documents);
        self.tally.add(tally);
        if is_empty && self.edit.change.needs_a_document() {
            return Err(formats::no_document().hint("put `{}` in it to start from an empty object"));
        }
        Ok(())
    }

    fn rewrite(
        &mut self,
        path: &Path,
        mut input: Input,
        mut sink: Encoded<impl Write>,
    ) -> Result<Tally> {
        // Printed one after another, files have to stay apart.
        let follows = mem::replace(&mut self.has_printed, !self.args.in_place);
        if follows && Stdout::is_mid_line() && input.encoding.is_ascii_compatible() {
            Stdout.write_all(b"\n")?;
        }
        let format = Format::of(path, self.args.input.from);
        let tally = if matches!(format, Format::Yaml | Format::Toml) {
            let old = input.read_string()?;
            let plain =
                if input.encoding.is_noted() { notes::strip(&old) } else { old.as_str().into() };
            let (Edited { mut text, lost }, tally) = self.edit_whole(format, &plain)?;
            self.check_losses(path, format, lost, &tally)?;
            if plain.len() < old.len() {
                let trial = self.edit_whole(format, &old).ok().map(|(trial, _)| trial.text);
                text = notes::restore(&old, &text, trial);
            }
            if follows && format == Format::Yaml {
                sink.write_all(yaml::separator_before(&text).as_bytes())?;
            }
            sink.write_all(text.as_bytes())?;
            tally
        } else if input.encoding.is_noted() {
            json::read(&mut input, format, Arc::new(Respelling(self.edit.clone())), &mut sink)?
        } else {
            json::read(&mut input, format, self.edit.clone(), &mut sink)?
        };
        sink.finish().map(|()| tally)
    }

    /// Edits YAML or TOML, whose trees recurse and so keep the default depth limit.
    fn edit_whole(&self, format: Format, text: &str) -> Result<(Edited, Tally)> {
        let limits = self.edit.limits.max_depth(self.args.input.max_depth.min(DEFAULT_MAX_DEPTH));
        let mut tally = Tally::default();
        let derive = |document: &Document<'_>| {
            tally.documents += 1;
            Ok(self.edit.patch_for(document.root(), &mut tally)?.with_limits(limits))
        };
        let edited = match format {
            Format::Yaml => yaml::edit(text, derive)?,
            _ => toml::edit(text, derive)?,
        };
        Ok((edited, tally))
    }

    fn check_losses(
        &self,
        path: &Path,
        format: Format,
        lost: Option<Loss>,
        tally: &Tally,
    ) -> Result {
        let relevant = if format == Format::Yaml { Loss::TagsOfPatch } else { Loss::DatesOfPatch };
        let from_patch = self.lost_from_patch.filter(|&lost| lost == relevant && tally.patched > 0);
        for lost in from_patch.into_iter().chain(lost).filter(|_| !self.args.reformat) {
            let message = if self.args.in_place {
                format!("left as it was: the edit would lose {lost}")
            } else {
                format!("warning: the output has lost {lost}")
            };
            let failure = Failure::new(message).hint("--reformat accepts that");
            if self.args.in_place {
                return Err(failure);
            }
            failure.in_file(input::name_of(path)).tell();
        }
        Ok(())
    }
}
