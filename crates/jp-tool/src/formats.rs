//! The formats of documents. YAML and TOML are turned into JSON text before they are queried, so
//! that every command sees one type of document.

pub(crate) mod json;
pub(crate) mod toml;
pub(crate) mod yaml;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;
use jp_patch::Payload;
use jp_text::Document;

use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::output::Output;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    // Any number of JSON documents, with comments and trailing commas.
    #[value(skip)]
    AnyJson,
    Json,
    Jsonc,
    #[value(alias = "ndjson")]
    Jsonl,
    #[value(alias = "yml")]
    Yaml,
    Toml,
}

impl Format {
    pub(crate) fn of(path: &Path, declared: Option<Self>) -> Self {
        declared.or_else(|| Self::by_extension(path)).unwrap_or(Self::AnyJson)
    }

    pub(crate) fn by_extension(path: &Path) -> Option<Self> {
        match Self::from_str(path.extension()?.to_str()?, true).ok()? {
            format @ (Self::Yaml | Self::Toml) => Some(format),
            _ => Some(Self::AnyJson),
        }
    }
}

/// Runs `job` on each document of a file.
pub(crate) fn read(
    path: &Path,
    args: InputArgs,
    job: &Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let mut input = Input::open(path, args.encoding)?;
    let format = Format::of(path, args.from);
    if !matches!(format, Format::Yaml | Format::Toml) {
        return json::read(&mut input, format, Arc::clone(job), sink);
    }
    let (mut output, mut tally) = (Output::to(sink), Tally::default());
    let outcome = each_document(&input.read_string()?, format, |document| {
        tally.documents += 1;
        job.run(document, &mut output, &mut tally)?;
        Ok(!job.is_satisfied(&tally))
    });
    output.flush().and(outcome).map(|()| tally)
}

/// Reads the one document of a patch file. Its extension counts before `--from`, which is about
/// the files to edit.
pub(crate) fn read_operand(path: &Path, args: InputArgs) -> Result<Payload> {
    let read = || {
        let declared = args.from.filter(|&format| format == Format::Yaml);
        let format = Format::by_extension(path).or(declared).unwrap_or(Format::AnyJson);
        let mut documents = Vec::new();
        each_document(&input::read_companion(path, args.encoding)?, format, |document| {
            documents.push(Payload::copy_of(document.root()));
            Ok(documents.len() < 2)
        })?;
        match (documents.pop(), documents.is_empty()) {
            (Some(document), true) => Ok(document),
            (Some(_), false) => Err(Failure::new("a patch is one document, but there are several")),
            (None, _) => Err(no_document()),
        }
    };
    read().map_err(|failure| failure.in_file(input::name_of(path)))
}

/// Calls `visit` for the documents of `text`, for as long as it says to go on.
fn each_document(
    text: &str,
    format: Format,
    mut visit: impl FnMut(&Document<'_>) -> Result<bool>,
) -> Result {
    match format {
        Format::Yaml => {
            let mut loader = yaml::Loader::new(text);
            while let Some(document) = loader.next_document()?
                && document.with_json(text, &mut visit)?
            {}
            Ok(())
        }
        Format::Toml => json::with_value(toml::parse(text)?.as_item(), visit).map(drop),
        _ => json::with_text(text, visit).map(drop),
    }
}

pub(crate) fn no_document() -> Failure {
    Failure::new("there is no document in it")
}

/// `new`, whose lines end in `\n`, with the line ends of `old`.
fn with_line_ends_of(old: &str, new: String) -> String {
    match old.find(['\r', '\n']).map(|at| &old[at..]) {
        Some(end) if end.starts_with("\r\n") => new.replace("\r\n", "\n").replace('\n', "\r\n"),
        Some(end) if end.starts_with('\r') => new.replace('\n', "\r"),
        _ => new,
    }
}
