//! `jp set`, `delete`, `patch` and `merge`. Each only says how to get a patch for a document.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jp_eval::Query;
use jp_patch::{ExtendedPatch, Limits, MergePatch, Patch, Payload};
use jp_text::{Document, Node};
use serde_json::Value;

use super::{check_stdin, each_file, inputs, usage};
use crate::args::{DeleteArgs, EditArgs, MergeArgs, PatchArgs, SetArgs};
use crate::encoding::{Encoded, Encoding};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, Edited, Format, Loss, json, toml, yaml};
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::language::{Language, json_operand, looks_like_file};
use crate::output::printer::{Printer, Style};
use crate::output::replacement::Replacement;
use crate::output::{Output, Stdout};

pub(super) fn set(args: &SetArgs) -> Result<Status> {
    let (text, shifted) = args.query.read(args.edit.input.encoding)?;
    let query = language(&args.edit)?.compile_for_edit(&text)?;
    let mut operands = shifted.into_iter().chain(args.value.clone());
    let value = operands.next().ok_or_else(|| usage("set", "the VALUE is missing"))?;
    let value = value.to_str().ok_or_else(|| Failure::new("the VALUE is not UTF-8"))?;
    let value = if args.string {
        Value::from(value).into()
    } else {
        json_operand(value, "VALUE", "--string").map_err(|failure| {
            if looks_like_file(value) {
                failure.hint("the VALUE comes before the file")
            } else {
                failure
            }
        })?
    };
    let change = if args.create { Change::Create(query, value) } else { Change::Set(query, value) };
    let files = files("set", operands.next(), &args.edit, args.query.query_file.as_deref())?;
    Ok(Editor::new(change, &args.edit).run(&files, args.require_match))
}

pub(super) fn delete(args: &DeleteArgs) -> Result<Status> {
    let (text, first_file) = args.query.read(args.edit.input.encoding)?;
    let query = language(&args.edit)?.compile_for_edit(&text)?;
    let files = files("delete", first_file, &args.edit, args.query.query_file.as_deref())?;
    Ok(Editor::new(Change::Delete(query), &args.edit).run(&files, args.require_match))
}

pub(super) fn patch(args: &PatchArgs) -> Result<Status> {
    let files = files("patch", None, &args.edit, Some(&args.patch_file))?;
    let Language { environment, context, is_extended } = language(&args.edit)?;
    let operations = formats::read_operand(&args.patch_file, args.edit.input)?;
    let extended = || ExtendedPatch::from_json(operations.root(), &environment);
    let change = if is_extended {
        let patch = extended().map(|patch| patch.with_context(context));
        patch.map(|patch| Change::Extended(patch.with_limits(limits(&args.edit))))
    } else {
        Patch::from_json(operations.root()).map(Change::Patch)
    };
    let change = change.map_err(|error| {
        let failure = Failure::from(error).in_file(input::name_of(&args.patch_file));
        match jp_value::JsonLike::kind(operations.root()) {
            jp_value::Kind::Object => failure.hint("`jp merge` applies a merge patch"),
            _ if extended().is_ok() => {
                failure.hint("-x allows queries as paths, `addne` and `addap`")
            }
            _ => failure,
        }
    })?;
    Ok(Editor::new(change, &args.edit).run(&files, false))
}

pub(super) fn merge(args: &MergeArgs) -> Result<Status> {
    let language = language(&args.edit)?;
    let at = args.at.as_deref().map(|text| language.compile_for_edit(&text.into())).transpose()?;
    let files = files("merge", None, &args.edit, Some(&args.merge_file))?;
    let merge = MergePatch::new(formats::read_operand(&args.merge_file, args.edit.input)?);
    let change = Change::Merge(at, merge.with_limits(limits(&args.edit)));
    Ok(Editor::new(change, &args.edit).run(&files, args.require_match))
}

fn language(args: &EditArgs) -> Result<Language> {
    Language::new(&args.language, args.input.max_depth)
}

fn limits(args: &EditArgs) -> Limits {
    Limits::default().max_depth(args.input.max_depth)
}

fn files(
    command: &str,
    first: Option<OsString>,
    args: &EditArgs,
    companion: Option<&Path>,
) -> Result<Vec<PathBuf>> {
    let files = inputs(command, first, &args.files)?;
    if args.in_place && files.iter().any(|file| input::is_stdin(file)) {
        return Err(usage(command, "--in-place needs a file, not standard input"));
    }
    check_stdin(companion, &files)?;
    Ok(files)
}

enum Change {
    Set(Query, Payload),
    Create(Query, Payload),
    Delete(Query),
    Merge(Option<Query>, MergePatch),
    Patch(Patch),
    Extended(ExtendedPatch),
}

impl Change {
    fn query(&self) -> Option<&Query> {
        match self {
            Self::Set(query, _) | Self::Create(query, _) | Self::Delete(query) => Some(query),
            Self::Merge(query, _) => query.as_ref(),
            Self::Patch(_) | Self::Extended(_) => None,
        }
    }
}

/// The work on each document.
struct Edit {
    change: Change,
    limits: Limits,
    product: Product,
}

#[derive(Clone, Copy)]
enum Product {
    /// The new text, with every untouched byte as it was.
    Text,
    /// The new document, laid out afresh.
    Document(Style),
    Patch(Style),
}

impl Edit {
    fn patch_for(&self, root: Node<'_>, tally: &mut Tally) -> Result<Patch> {
        let patch = match &self.change {
            Change::Set(query, value) => Patch::set_all(query, root, value.clone())?,
            Change::Create(query, value) => Patch::set_all_creating(query, root, value.clone())?,
            Change::Delete(query) => Patch::remove_all(query, root)?,
            Change::Merge(Some(query), merge) => Patch::merge_all(query, root, merge)?,
            Change::Merge(None, merge) => merge.to_patch(root)?,
            Change::Patch(patch) => patch.clone(),
            Change::Extended(patch) => patch.expand(root)?,
        };
        // The query is run again only until one document has matched.
        let has_matched = match self.change.query() {
            Some(query) if patch.is_empty() && tally.matches == 0 => query.exists(root)?,
            _ => true,
        };
        tally.matches += usize::from(has_matched);
        Ok(patch.with_limits(self.limits))
    }
}

impl Job for Edit {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        let patch = self.patch_for(document.root(), tally)?;
        match self.product {
            Product::Text if patch.is_empty() => output.write_apart(document.text().as_bytes()),
            Product::Text => output.write_apart(document.patched(&patch)?.as_bytes()),
            Product::Document(style) => json::with_text(&document.patched(&patch)?, |new| {
                output.line(|text| Printer::new(text, style).node(new.root()))
            }),
            Product::Patch(style) => {
                // A patch that was given, and not derived, has yet to show that it applies.
                if matches!(self.change, Change::Patch(_)) {
                    document.patched(&patch)?;
                }
                output.line(|text| Printer::new(text, style).patch(&patch))
            }
        }
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        if matches!(self.product, Product::Text) { output.write(text) } else { Ok(()) }
    }
}

/// The work on each file.
struct Editor<'a> {
    edit: Arc<Edit>,
    args: &'a EditArgs,
    has_printed: bool,
    tally: Tally,
}

impl<'a> Editor<'a> {
    fn new(change: Change, args: &'a EditArgs) -> Self {
        let style = Style::new(args.style, args.input.max_depth);
        let product = match args {
            EditArgs { emit_patch: true, .. } => Product::Patch(style),
            _ if args.style.pretty || args.style.compact => Product::Document(style),
            _ => Product::Text,
        };
        let edit = Arc::new(Edit { change, limits: limits(args), product });
        Self { edit, args, has_printed: false, tally: Tally::default() }
    }

    fn run(mut self, files: &[PathBuf], require_match: bool) -> Status {
        let status = each_file(files, |file| self.edit_file(file));
        if Stdout::is_terminal() && Stdout::is_mid_line() {
            // Only so that the prompt starts a line of its own.
            let _ = Stdout.write_all(b"\n");
        }
        if status != Status::Done || self.tally.matches > 0 || self.edit.change.query().is_none() {
            return status;
        }
        if io::stderr().is_terminal() {
            let mut remark = Failure::new("the query matches nothing, so nothing has changed");
            if matches!(&self.edit.change, Change::Set(query, _) if !query.split_trailing_names().1.is_empty())
            {
                remark = remark.hint("--create adds missing members");
            }
            remark.tell();
        }
        if require_match { Status::Negative } else { Status::Done }
    }

    fn edit_file(&mut self, path: &Path) -> Result {
        let encoding = self.args.input.encoding;
        if self.args.emit_patch {
            let job: Arc<dyn Job> = self.edit.clone();
            self.tally.add(formats::read(path, self.args.input, &job, &mut Stdout)?);
            return Ok(());
        }
        if self.args.in_place {
            let mut replacement = Replacement::of(path)?;
            let input = Input::open(path, encoding)?;
            let sink = input.encoding.writer(&mut replacement);
            self.rewrite(path, input, sink)?;
            return replacement.commit();
        }
        let input = Input::open(path, encoding)?;
        let encoding = if Stdout::is_terminal() { Encoding::default() } else { input.encoding };
        self.rewrite(path, input, encoding.writer(Stdout))
    }

    fn rewrite(&mut self, path: &Path, mut input: Input, mut sink: Encoded<impl Write>) -> Result {
        // Printed one after another, files have to stay apart.
        let follows = mem::replace(&mut self.has_printed, !self.args.in_place);
        if follows && Stdout::is_mid_line() && input.encoding.is_ascii_compatible() {
            Stdout.write_all(b"\n")?;
        }
        let derive =
            |document: &Document<'_>| self.edit.patch_for(document.root(), &mut self.tally);
        match Format::of(path, self.args.input.from) {
            Format::Yaml => {
                let Edited { text, lost } = yaml::edit(&input.read_string()?, derive)?;
                self.check_loss(path, lost)?;
                if follows && !text.starts_with("---") {
                    sink.write_all(b"---\n")?;
                }
                sink.write_all(text.as_bytes())?;
            }
            Format::Toml => {
                let Edited { text, lost } = toml::edit(&input.read_string()?, derive)?;
                self.check_loss(path, lost)?;
                sink.write_all(text.as_bytes())?;
            }
            format => self.tally.add(json::read(&mut input, format, self.edit.clone(), &mut sink)?),
        }
        sink.finish()
    }

    fn check_loss(&self, path: &Path, lost: Option<Loss>) -> Result {
        match lost {
            Some(lost) if !self.args.reformat && self.args.in_place => {
                Err(Failure::new(format_args!("left as it was: the edit would lose its {lost}"))
                    .hint("--reformat accepts that"))
            }
            Some(lost) if !self.args.reformat => {
                let warning = Failure::new(format_args!("warning: the output has lost the {lost}"));
                warning.in_file(input::name_of(path)).hint("--reformat accepts that").tell();
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
