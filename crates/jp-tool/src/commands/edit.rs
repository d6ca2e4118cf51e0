//! `jp set`, `delete`, `patch` and `merge`. Each only says how to get a patch for a document.

mod change;
mod editor;
pub(crate) mod obstacles;
mod respelling;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jp_patch::{Creation, ExtendedPatch, Limits, MergePatch, Patch, Payload};
use jp_text::Node;
use jp_value::{JsonLike, Kind};
use serde_json::Value;

use self::change::Change;
use self::editor::Editor;
use super::{check_stdin, inputs, usage};
use crate::args::{DeleteArgs, EditArgs, MergeArgs, PatchArgs, SetArgs};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, Operand};
use crate::input;
use crate::language::{Language, json_operand, looks_like_file};

pub(super) fn set(args: &SetArgs) -> Result<Status> {
    let (text, shifted) = args.query.read(args.edit.input.encoding)?;
    let query = language(&args.edit)?.compile_for_edit(&text)?;
    let mut operands = shifted.into_iter().chain(args.value.clone());
    let value = operands.next().ok_or_else(|| usage("set", "the VALUE is missing"))?;
    let value = value.to_str().ok_or_else(|| Failure::new("the VALUE is not UTF-8"))?;
    if is_unknown_option(value) {
        return Err(usage("set", &format!("there is no option {value}"))
            .hint("put `--` before a VALUE that starts with `-`"));
    }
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
    let change = if args.create {
        Change::Create(Creation::new(&query).fill_nulls(true), value)
    } else {
        Change::Set(query, value)
    };
    let files = files("set", operands.next(), &args.edit, args.query.query_file.as_deref())?;
    Ok(Editor::new(change, &args.edit).run(&files, args.require_match))
}

/// The parser takes these for the VALUE, as it has to let `-1e-3` through.
fn is_unknown_option(value: &str) -> bool {
    matches!(value.as_bytes(), [b'-', second, ..] if !second.is_ascii_digit())
        && std::env::args_os().all(|argument| argument != "--")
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
    // From the document itself: a copy would have dropped a second `op` (RFC 6902 appendix A.13).
    let read = |operations: Node<'_>| {
        let extended = || ExtendedPatch::from_json(operations, &environment);
        let change = if is_extended {
            let patch = extended().map(|patch| patch.with_context(Arc::clone(&context)));
            patch.map(|patch| Change::Extended(patch.with_limits(limits(&args.edit))))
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
    };
    let Operand { value: change, lost } =
        formats::read_operand(&args.patch_file, args.edit.input, read)?;
    Ok(Editor::new(change, &args.edit).losing(lost).run(&files, false))
}

pub(super) fn merge(args: &MergeArgs) -> Result<Status> {
    let language = language(&args.edit)?;
    let at = args.at.as_deref().map(|text| language.compile_for_edit(&text.into())).transpose()?;
    let files = files("merge", None, &args.edit, Some(&args.merge_file))?;
    let Operand { value, lost } =
        formats::read_operand(&args.merge_file, args.edit.input, |root| {
            Ok(Payload::copy_of(root))
        })?;
    let change = Change::Merge(at, MergePatch::new(value).with_limits(limits(&args.edit)));
    Ok(Editor::new(change, &args.edit).losing(lost).run(&files, args.require_match))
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
