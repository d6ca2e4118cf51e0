//! The commands that edit. Each only says which step of an [`Edit`] its arguments stand for.

mod editor;
mod job;
mod operands;
mod overlay;
mod patch_file;
mod read_back;
mod remarks;
mod rewriting;
mod slurped;

use std::path::Path;

use jp_edit::{
    Aliases, Edit, JsonLike, Kind, MergePatch, Payload, Query, Substitution, Target, Wanted,
};
use jp_patch::Limits;

use self::editor::Editor;
use self::operands::Operands;
use self::overlay::OverlayFile;
use crate::args::{self, Command, EditArgs, MatchArgs, Scope, Shortcut, SyncArgs};
use crate::failure::{Failure, Result, Status};
use crate::formats;
use crate::language::Language;

/// One edit of the command line, and what to say if it matches nothing.
struct Step {
    edit: Edit,
    /// Whether `-e` was given.
    needs_match: bool,
    miss: Miss,
}

enum Miss {
    Plain,
    /// `--create` would have made a match.
    Creatable,
    /// One place was asked for, and `--create` could not make it.
    Uncreatable,
    /// An overlay has matches of its own for each action.
    Actions(OverlayFile),
}

/// Runs the edits that `--then` has joined.
pub(super) fn run(commands: &[Command]) -> Result<Status> {
    let (mut steps, mut all_operands) = (Vec::new(), Vec::new());
    for command in commands {
        let (name, args) = command.as_edit().expect("only edits are joined");
        let mut operands = Operands::new(name, args, steps.len() + 1 == commands.len());
        steps.push(Step::of(command, &mut operands)?.within_scopes(command, args)?);
        all_operands.push(operands);
    }
    let (files, args) = operands::files(all_operands)?;
    let edit = steps.iter().map(|step| step.edit.clone()).fold(Edit::new(), Edit::then);
    Ok(Editor::new(with_options(edit, args), steps, args).run(&files))
}

impl Step {
    fn of(command: &Command, operands: &mut Operands<'_>) -> Result<Self> {
        let edit = Edit::new();
        Ok(match command {
            Command::Set(args) => {
                let query = operands.query(&args.query, &[&args.value.text])?;
                let (miss, value) = (Miss::of(&query, args.create), operands.value(&args.value)?);
                let target = target(query, args.create);
                let edit = match &args.comment {
                    Some(comment) => edit.set_with_comment(target, value, comment),
                    None => edit.set(target, value),
                };
                Self { miss, ..Self::new(edit, args.matches) }
            }
            Command::Delete(args) => {
                Self::new(edit.delete(operands.query(&args.query, &[])?), args.matches)
            }
            Command::Append(args) => {
                let query = operands.query(&args.query, &[&args.value.text])?;
                let miss = if args.create { Miss::Plain } else { Miss::of(&query, false) };
                let (target, value) = (target(query, args.create), operands.value(&args.value)?);
                let append = if args.unique { Edit::append_unique } else { Edit::append };
                Self { miss, ..Self::new(append(edit, target, value), args.matches) }
            }
            Command::Rename(args) => {
                let query = operands.query(&args.query, &[&args.name])?;
                Self::new(edit.rename(query, operands.text("NAME")?), args.matches)
            }
            Command::Replace(args) => {
                let query = operands.query(&args.query, &[&args.pattern, &args.text])?;
                let (pattern, text) = (operands.text("PATTERN")?, operands.text("TEXT")?);
                let substitution = if args.literal {
                    Substitution::literal(&pattern, &text)
                } else {
                    Substitution::new(&pattern, &text).map_err(Failure::new)?
                };
                Self::new(edit.replace(query, substitution), args.matches)
            }
            Command::Copy(args) | Command::Move(args) => {
                let from = operands.query(&args.query, &[&args.to])?;
                let to = compile(&operands.text("TO")?, &args.edit)?;
                let step =
                    if let Command::Copy(_) = command { Edit::copy } else { Edit::move_value };
                Self::new(step(edit, from, to), args.matches)
            }
            Command::Sort(args) => {
                let query = operands.query(&args.query, &[])?;
                let edit = match &args.by {
                    Some(key) => edit.sort_by(query, compile(key, &args.edit)?),
                    None => edit.sort(query),
                };
                Self::new(edit, args.matches)
            }
            Command::Patch(args) => {
                let edit = patch_file::read(operands.companion(&args.patch_file)?, &args.edit)?;
                Self::new(edit, MatchArgs { are_required: false })
            }
            Command::Merge(args) => {
                let file = operands.companion(&args.merge_file)?;
                let value = formats::read_operand(file, args.edit.input, |text| {
                    Ok(Payload::copy_of(formats::only_document(text)?.tree().0))
                })?;
                let merge =
                    MergePatch::new(value).with_keys(&args.key).with_limits(limits(&args.edit));
                let edit = edit.merge(if args.defaults { merge.only_missing() } else { merge });
                // RFC 7396 says exactly what a plain merge gives.
                let is_plain =
                    args.edit.scopes.0.is_empty() && args.key.is_empty() && !args.defaults;
                Self::new(if is_plain { edit.aliases(Aliases::Keep) } else { edit }, args.matches)
            }
            Command::Overlay(args) => {
                let file = operands.companion(&args.overlay_file)?;
                let (overlay, file) = OverlayFile::read(file, &args.edit)?;
                Self { miss: Miss::Actions(file), ..Self::new(edit.overlay(overlay), args.matches) }
            }
            Command::Sync(args) => {
                Self::new(edit.sync(wanted(args, operands)?), MatchArgs { are_required: false })
            }
            _ => unreachable!("it is no edit"),
        })
    }

    fn new(edit: Edit, matches: MatchArgs) -> Self {
        Self { edit, needs_match: matches.are_required, miss: Miss::Plain }
    }

    /// Wraps it in its `--at` and `--inside`, the first of which is the outermost.
    fn within_scopes(mut self, command: &Command, args: &EditArgs) -> Result<Self> {
        let mut scopes = &args.scopes.0[..];
        // Released scripts may repeat `merge --at`, and mean the last.
        if matches!(command, Command::Merge(_)) && scopes.iter().all(|it| it.0 == Scope::At) {
            scopes = &scopes[scopes.len().saturating_sub(1)..];
        }
        for (scope, text) in scopes.iter().rev() {
            let query = compile(text, args)?;
            self.edit = match scope {
                Scope::At => Edit::new().at(query, self.edit),
                Scope::Inside => Edit::new().inside(query, self.edit),
            };
        }
        Ok(self)
    }
}

impl Miss {
    fn of(query: &Query, creates: bool) -> Self {
        match creates {
            true if query.is_singular() => Self::Uncreatable,
            false if !query.split_trailing_names().1.is_empty() => Self::Creatable,
            _ => Self::Plain,
        }
    }
}

/// Gives every step the options that hold for the whole command line.
fn with_options(edit: Edit, args: &EditArgs) -> Edit {
    let edit = match args.aliases.or(args.reformat.then_some(args::Aliases::Keep)) {
        Some(args::Aliases::Follow) => edit.aliases(Aliases::Follow),
        Some(args::Aliases::Keep) => edit.aliases(Aliases::Keep),
        None => edit,
    };
    let edit = if args.require_each { edit.needing_patterns() } else { edit };
    let edit =
        if args.input.is_without(Shortcut::Splicing) { edit.without_splicing() } else { edit };
    edit.with_limits(limits(args))
}

fn wanted(args: &SyncArgs, operands: &mut Operands<'_>) -> Result<Wanted> {
    let EditArgs { input, language, .. } = &args.edit;
    let mut read = |path: &Path| {
        formats::read_operand(operands.companion(path)?, *input, |text| {
            // It is what jq prints for a misspelt name, and a script for a forgotten `return`.
            let is_null = text.documents().all(|root| root.kind() == Kind::Null);
            if is_null && path == args.wanted && !args.force && args.edit.scopes.0.is_empty() {
                return Err(Failure::new("the wanted value is null, which would wipe the file")
                    .hint("--force writes it all the same"));
            }
            Ok(Wanted::of_text(text))
        })
    };
    let wanted =
        read(&args.wanted)?.under(super::diff::comparison(&args.compare, language, *input)?);
    let wanted =
        args.base.as_deref().map(read).transpose()?.into_iter().fold(wanted, Wanted::since);
    Ok(if args.force { wanted.forced() } else { wanted })
}

fn target(query: Query, creates: bool) -> Target {
    if creates { Target::creating(query) } else { query.into() }
}

fn compile(query: &str, args: &EditArgs) -> Result<Query> {
    language(args)?.compile_for_edit(&query.into())
}

fn language(args: &EditArgs) -> Result<Language> {
    Language::new(&args.language, args.input.max_depth)
}

fn limits(args: &EditArgs) -> Limits {
    Limits::default().max_depth(args.input.max_depth)
}
