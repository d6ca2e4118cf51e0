//! The commands that edit. Each only says how to get a patch for a document.

mod change;
mod editor;
mod operands;
mod overlay;
mod respelling;
mod whole;

use std::sync::Arc;

use jp_patch::{Creation, ExtendedPatch, Limits, MergePatch, Patch, Payload, Query, Substitution};
use jp_value::{JsonLike, Kind};

use self::change::{Change, Element};
use self::editor::Editor;
use self::operands::{Operands, files};
use self::overlay::OverlayFile;
use crate::args::{
    Aliases, AppendArgs, DeleteArgs, EditArgs, MergeArgs, OverlayArgs, PatchArgs, RenameArgs,
    ReplaceArgs, SetArgs,
};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, Operand};
use crate::language::Language;
use crate::tree::Tree;

pub(super) fn set(args: &SetArgs) -> Result<Status> {
    let (query, mut rest) =
        Operands::after_query("set", &args.query, &[&args.value.text], &args.edit)?;
    let value = rest.value(&args.value)?;
    let change = if args.create {
        Change::Create(creation(&query), value)
    } else {
        Change::Set(query, value)
    };
    Ok(Editor::new(change, &args.edit).run(&rest.files()?, args.matches.are_required))
}

pub(super) fn delete(args: &DeleteArgs) -> Result<Status> {
    let (query, rest) = Operands::after_query("delete", &args.query, &[], &args.edit)?;
    Ok(Editor::new(Change::Delete(query), &args.edit)
        .run(&rest.files()?, args.matches.are_required))
}

pub(super) fn append(args: &AppendArgs) -> Result<Status> {
    let (query, mut rest) =
        Operands::after_query("append", &args.query, &[&args.value.text], &args.edit)?;
    let element = Element { value: rest.value(&args.value)?, is_unique: args.unique };
    let change = if args.create {
        Change::AppendCreating(creation(&query), element)
    } else {
        Change::Append(query, element)
    };
    Ok(Editor::new(change, &args.edit).run(&rest.files()?, args.matches.are_required))
}

pub(super) fn rename(args: &RenameArgs) -> Result<Status> {
    let (query, mut rest) =
        Operands::after_query("rename", &args.query, &[&args.name], &args.edit)?;
    let change = Change::Rename(query, rest.text("NAME")?);
    Ok(Editor::new(change, &args.edit).run(&rest.files()?, args.matches.are_required))
}

pub(super) fn replace(args: &ReplaceArgs) -> Result<Status> {
    let others = [&args.pattern, &args.text];
    let (query, mut rest) = Operands::after_query("replace", &args.query, &others, &args.edit)?;
    let substitution = Substitution::new(&rest.text("PATTERN")?, &rest.text("TEXT")?);
    let change = Change::Substitute(query, substitution.map_err(Failure::new)?);
    Ok(Editor::new(change, &args.edit).run(&rest.files()?, args.matches.are_required))
}

pub(super) fn patch(args: &PatchArgs) -> Result<Status> {
    let files = files("patch", None, &args.edit, Some(&args.patch_file))?;
    let language = language(&args.edit)?;
    // From the document itself: a copy would have dropped a second `op` (RFC 6902 appendix A.13).
    let change = formats::read_operand(&args.patch_file, args.edit.input, |root| match root {
        Operand::Json(root) => read_patch(root, &language, &args.edit),
        Operand::Tree(root) => {
            refuse_repeats(root).and_then(|()| read_patch(root, &language, &args.edit))
        }
    })?;
    Ok(Editor::with_aliases(change, &args.edit, Aliases::Keep).run(&files, false))
}

fn read_patch<'doc>(
    operations: impl JsonLike<'doc>,
    language: &Language,
    args: &EditArgs,
) -> Result<Change> {
    let extended = || ExtendedPatch::from_json(operations, &language.environment);
    let change = if language.is_extended {
        let patch = extended().map(|patch| patch.with_context(Arc::clone(&language.context)));
        patch.map(|patch| Change::Extended(patch.with_limits(limits(args))))
    } else {
        Patch::from_json(operations).map(Change::Patch)
    };
    change.map_err(|error| {
        let failure = Failure::from(error);
        match operations.kind() {
            Kind::Object if operations.member("op").is_some() => {
                failure.hint("put the operation in `[` and `]`")
            }
            Kind::Object => failure.hint("`jp merge` applies a merge patch"),
            _ if extended().is_ok() => {
                failure.hint("-x allows queries as paths, `addne` and `addap`")
            }
            _ => failure,
        }
    })
}

/// A YAML mapping shows only the last copy of a key, and a forgotten dash makes two operations one.
fn refuse_repeats(operations: Tree<'_>) -> Result {
    for (index, operation) in operations.elements().into_iter().flatten().enumerate() {
        if let Tree::Yaml(operation) = operation
            && let Some(name) = operation
                .repeated_names()
                .find(|name| ["op", "path", "from", "value"].contains(name))
        {
            return Err(Failure::new(format_args!("operation {index}: `{name}` is given twice")));
        }
    }
    Ok(())
}

pub(super) fn merge(args: &MergeArgs) -> Result<Status> {
    let language = language(&args.edit)?;
    let at = args.at.as_deref().map(|text| language.compile_for_edit(&text.into())).transpose()?;
    let files = files("merge", None, &args.edit, Some(&args.merge_file))?;
    let value = formats::read_operand(&args.merge_file, args.edit.input, |root| match root {
        Operand::Json(root) => Ok(Payload::copy_of(root)),
        Operand::Tree(root) => Ok(Payload::copy_of(root)),
    })?;
    // RFC 7396 says exactly what a plain merge gives.
    let aliases = if at.is_none() && args.key.is_empty() { Aliases::Keep } else { Aliases::Follow };
    let merge = MergePatch::new(value).with_keys(&args.key).with_limits(limits(&args.edit));
    let change = Change::Merge(at, merge);
    Ok(Editor::with_aliases(change, &args.edit, aliases).run(&files, args.matches.are_required))
}

pub(super) fn overlay(args: &OverlayArgs) -> Result<Status> {
    let files = files("overlay", None, &args.edit, Some(&args.overlay_file))?;
    let overlay = OverlayFile::read(args)?;
    Ok(Editor::new(Change::Overlay(overlay), &args.edit).run(&files, false))
}

fn creation(query: &Query) -> Creation {
    Creation::new(query).fill_nulls(true)
}

fn language(args: &EditArgs) -> Result<Language> {
    Language::new(&args.language, args.input.max_depth)
}

fn limits(args: &EditArgs) -> Limits {
    Limits::default().max_depth(args.input.max_depth)
}
