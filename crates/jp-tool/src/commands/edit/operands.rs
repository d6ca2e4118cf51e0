//! What follows the name of an edit: its query, its other operands and its files.

use std::ffi::OsString;
use std::path::Path;

use jp_eval::Query;
use jp_patch::Payload;
use serde_json::Value;

use super::language;
use crate::args::{EditArgs, QueryOperand, ValueOperand};
use crate::commands::{check_stdin, inputs, usage};
use crate::failure::{Failure, Result};
use crate::files::Files;
use crate::formats::Format;
use crate::input;
use crate::language::{json_operand, looks_like_file};

/// Hands out the operands in turn. With `--query-file`, each was parsed as the one before it.
pub(super) struct Operands<'a> {
    command: &'static str,
    query: &'a QueryOperand,
    edit: &'a EditArgs,
    rest: std::vec::IntoIter<OsString>,
}

impl<'a> Operands<'a> {
    /// The query, and what is left: `others` are the operands between it and the files.
    pub(super) fn after_query(
        command: &'static str,
        query: &'a QueryOperand,
        others: &[&Option<OsString>],
        edit: &'a EditArgs,
    ) -> Result<(Query, Self)> {
        let (text, shifted) = query.read(edit.input.encoding)?;
        let rest: Vec<_> =
            shifted.iter().chain(others.iter().copied().flatten()).cloned().collect();
        let operands = Self { command, query, edit, rest: rest.into_iter() };
        Ok((language(edit)?.compile_for_edit(&text)?, operands))
    }

    pub(super) fn text(&mut self, name: &str) -> Result<String> {
        let missing = || usage(self.command, &format!("the {name} is missing"));
        let text = self.rest.next().ok_or_else(missing)?.into_string();
        let text = text.map_err(|_| Failure::new(format_args!("the {name} is not UTF-8")))?;
        if is_unknown_option(&text) {
            return Err(usage(self.command, &format!("there is no option {text}"))
                .hint(format_args!("put `--` before a {name} that starts with `-`")));
        }
        Ok(text)
    }

    pub(super) fn value(&mut self, args: &ValueOperand) -> Result<Payload> {
        let value = self.text("VALUE")?;
        if args.string {
            return Ok(Value::from(value).into());
        }
        if args.yaml {
            let parser = self.edit.input.from.and_then(Format::yaml_parser).unwrap_or_default();
            return parser.parse(&value).map(|it| Payload::copy_of(it.root())).map_err(|error| {
                let at = error.offset();
                Failure::new(format_args!("VALUE: {}", error.kind()))
                    .showing(value.as_bytes(), at..at)
            });
        }
        json_operand(&value, "VALUE", "--string").map_err(|failure| {
            if looks_like_file(&value) {
                failure.hint("the VALUE comes before the file")
            } else {
                failure
            }
        })
    }

    pub(super) fn files(mut self) -> Result<Files> {
        files(self.command, self.rest.next(), self.edit, self.query.query_file.as_deref())
    }
}

/// The parser takes these for an operand, as it has to let `-1e-3` through.
fn is_unknown_option(operand: &str) -> bool {
    matches!(operand.as_bytes(), [b'-', second, ..] if !second.is_ascii_digit())
        && std::env::args_os().all(|argument| argument != "--")
}

pub(super) fn files(
    command: &str,
    first: Option<OsString>,
    args: &EditArgs,
    companion: Option<&Path>,
) -> Result<Files> {
    let files = inputs(command, first, &args.files)?;
    if args.in_place && files.iter().any(|file| input::is_stdin(file)) {
        return Err(usage(command, "--in-place needs a file, not standard input"));
    }
    check_stdin(companion, &files)?;
    let files = Files::new(files, &args.folders, args.input)?;
    if args.atomic && !(args.in_place || args.diff) {
        return Err(usage(command, "--atomic needs --in-place"));
    }
    if !(args.in_place || args.diff || args.emit_patch) && files.has_folder() {
        return Err(usage(command, "to edit a folder, give --in-place, --diff or --emit-patch"));
    }
    Ok(files)
}
