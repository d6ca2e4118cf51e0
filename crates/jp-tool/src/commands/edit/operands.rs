//! What follows the name of an edit: its query, its other operands and its files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use jp_edit::{Format, Payload, Query};
use jp_yaml::Schema;

use super::language;
use crate::args::{EditArgs, InputArgs, QueryOperand, ValueOperand};
use crate::commands::{check_stdin, inputs, stdin_needed_twice, usage};
use crate::failure::{Failure, Result};
use crate::files::Files;
use crate::input;
use crate::language::{json_operand, looks_like_file};

/// Hands out the operands in turn. Where an option takes the place of one, the next was parsed as that.
pub(super) struct Operands<'a> {
    command: &'static str,
    edit: &'a EditArgs,
    /// Whether no `--then` follows, so that the files do.
    is_last: bool,
    rest: std::vec::IntoIter<OsString>,
    /// How often standard input is read for a query or a value, and for a document such as a patch.
    piped_texts: usize,
    piped_documents: usize,
}

impl<'a> Operands<'a> {
    pub(super) fn new(command: &'static str, edit: &'a EditArgs, is_last: bool) -> Self {
        Self {
            command,
            edit,
            is_last,
            rest: Vec::new().into_iter(),
            piped_texts: 0,
            piped_documents: 0,
        }
    }

    /// The query. `others` are the operands between it and the files.
    pub(super) fn query(
        &mut self,
        query: &QueryOperand,
        others: &[&Option<OsString>],
    ) -> Result<Query> {
        let (text, shifted) = query.read(self.edit.input.encoding)?;
        let rest = shifted.into_iter().chain(others.iter().copied().flatten().cloned());
        self.rest = rest.collect::<Vec<_>>().into_iter();
        self.piped_texts += usize::from(query.query_file.as_deref().is_some_and(input::is_stdin));
        language(self.edit)?.compile_for_edit(&text)
    }

    /// Takes note of a file that says what to change, before anything waits to read it.
    pub(super) fn companion<'p>(&mut self, path: &'p Path) -> Result<&'p Path> {
        if self.is_last {
            check_stdin(Some(path), &inputs(self.command, None, &self.edit.files)?)?;
        }
        self.piped_documents += usize::from(input::is_stdin(path));
        Ok(path)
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
        let Some(path) = &args.value_file else {
            let text = self.text("VALUE")?;
            return self.parse(&text, args).map_err(|failure| {
                if !args.yaml && looks_like_file(&text) {
                    failure.hint("the VALUE comes before the file")
                } else {
                    failure
                }
            });
        };
        self.piped_texts += usize::from(input::is_stdin(path));
        let text = input::read_companion(path, self.edit.input.encoding);
        // It may be secret, so no line of it is shown.
        let value = text.and_then(|text| self.parse(&text, args));
        value.map_err(|failure| failure.showing_nothing().in_file(input::name_of(path)))
    }

    fn parse(&self, value: &str, args: &ValueOperand) -> Result<Payload> {
        if args.string {
            return Ok(value.into());
        }
        if !args.yaml {
            return json_operand(value, "VALUE", "--string");
        }
        let is_old = self.edit.input.from == Some(Format::Yaml1_1);
        let parser =
            jp_yaml::Parser::new().schema(if is_old { Schema::Yaml1_1 } else { Schema::Core });
        parser.parse(value).map(|it| Payload::copy_of(it.root())).map_err(|error| {
            let at = error.offset();
            Failure::new(format_args!("VALUE: {}", error.kind())).showing(value.as_bytes(), at..at)
        })
    }

    fn named_files(&mut self) -> Vec<PathBuf> {
        self.rest.by_ref().map(PathBuf::from).chain(self.edit.files.iter().cloned()).collect()
    }
}

/// The parser takes these for an operand, as it has to let `-1e-3` through.
fn is_unknown_option(operand: &str) -> bool {
    matches!(operand.as_bytes(), [b'-', second, ..] if !second.is_ascii_digit())
        && std::env::args_os().all(|argument| argument != "--")
}

/// The files of a list of edits, which follow the last one, and the options that hold for all.
pub(super) fn files(mut all: Vec<Operands<'_>>) -> Result<(Files, &EditArgs)> {
    let piped: usize = all.iter().map(|it| it.piped_texts + it.piped_documents).sum();
    let has_piped_operand = all.iter().any(|it| it.piped_documents > 0);
    let mut last = all.pop().expect("there is an edit");
    for mut earlier in all {
        if let Some(file) = earlier.named_files().first() {
            let message = format!("{} stands before --then, but files come last", file.display());
            return Err(usage(earlier.command, &message));
        }
    }
    let (command, args) = (last.command, last.edit);
    let files = inputs(command, None, &last.named_files())?;
    let reads_stdin = files.iter().any(|file| input::is_stdin(file));
    if args.in_place && reads_stdin {
        return Err(usage(command, "--in-place needs a file, not standard input"));
    }
    if piped + usize::from(reads_stdin) > 1 {
        return Err(stdin_needed_twice());
    }
    let files = Files::new(files, &args.folders, InputArgs { has_piped_operand, ..args.input })?;
    if args.atomic && !(args.in_place || args.diff) {
        return Err(usage(command, "--atomic needs --in-place"));
    }
    if !(args.in_place || args.diff || args.emit_patch) && files.has_folder() {
        return Err(usage(command, "to edit a folder, give --in-place, --diff or --emit-patch"));
    }
    Ok((files, args))
}
