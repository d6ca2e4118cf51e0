//! The formats of documents. YAML and TOML are turned into JSON text before they are queried, so
//! that every command sees one type of document.

pub(crate) mod json;
pub(crate) mod toml;
pub(crate) mod yaml;

use std::collections::HashMap;
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;
use jp_text::{Document, Node};

use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::input::compression::unpacked_name;
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::position::Position;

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
        match Self::from_str(unpacked_name(path).extension()?.to_str()?, true).ok()? {
            format @ (Self::Yaml | Self::Toml) => Some(format),
            _ => Some(Self::AnyJson),
        }
    }
}

/// A YAML or TOML text after an edit.
pub(crate) struct Edited {
    pub(crate) text: String,
    pub(crate) lost: Option<Loss>,
}

/// What an edit drops, beyond the values that it was to remove.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loss {
    Comments,
    Anchors,
    CommentsAndAnchors,
    /// Those of a YAML patch file, since a patch carries JSON.
    TagsOfPatch,
    /// Those of a TOML merge file, likewise.
    DatesOfPatch,
}

/// The content of a patch file.
pub(crate) struct Operand<T> {
    pub(crate) value: T,
    /// What the value lacks, which matters to a document of the same format.
    pub(crate) lost: Option<Loss>,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Comments => "its comments",
            Self::Anchors => "its anchors",
            Self::CommentsAndAnchors => "its comments and anchors",
            Self::TagsOfPatch => "the patch's tags or leading zeros",
            Self::DatesOfPatch => "the type of the patch's dates",
        })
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
        return json::read(&mut input, format, args, Arc::clone(job), sink);
    }
    let options = json::Options::new(format, args, input.handling)?;
    let text = input.read_string()?;
    let each = |job: Arc<dyn Job>, sink: &mut dyn Write| {
        let (mut output, mut tally) = (Output::to(sink), Tally::default());
        let outcome = each_document(&text, format, |document| {
            tally.documents += 1;
            job.run(document, &mut output, &mut tally)?;
            Ok(!job.is_satisfied(&tally))
        });
        output.flush().and(outcome).map(|()| tally)
    };
    if args.slurp {
        json::slurp::run(each, (options, input.limit()), Arc::clone(job), sink)
    } else {
        each(Arc::clone(job), sink)
    }
}

/// Reads the one document of a patch file. Its extension counts before `--from`, which is about
/// the files to edit.
pub(crate) fn read_operand<T>(
    path: &Path,
    args: InputArgs,
    take: impl Fn(Node<'_>) -> Result<T>,
) -> Result<Operand<T>> {
    let read = || {
        let declared = args.from.filter(|&format| format == Format::Yaml);
        let format = Format::by_extension(path).or(declared).unwrap_or(Format::AnyJson);
        let text = input::read_companion(path, args.encoding)?;
        let mut documents = Vec::new();
        each_document(&text, format, |document| {
            documents.push(take(document.root()));
            Ok(documents.len() < 2)
        })?;
        match (documents.pop(), documents.is_empty()) {
            (Some(value), true) => {
                Ok(Operand { value: value?, lost: lost_as_json(&text, format)? })
            }
            (Some(_), false) => Err(Failure::new("a patch is one document, but there are several")),
            (None, _) => Err(no_document()),
        }
    };
    read().map_err(|failure| failure.in_file(input::name_of(path)))
}

fn lost_as_json(text: &str, format: Format) -> Result<Option<Loss>> {
    Ok(match format {
        Format::Yaml => yaml::Loader::new(text)
            .next_document()?
            .and_then(|document| document.says_more_than_json().then_some(Loss::TagsOfPatch)),
        Format::Toml => {
            toml::says_more_than_json(&toml::parse(text)?).then_some(Loss::DatesOfPatch)
        }
        _ => None,
    })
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
        _ => json::each_document(text, visit),
    }
}

/// Whether the input is one for which it is ordinary to have no document.
pub(crate) fn is_stream(path: &Path, declared: Option<Format>) -> bool {
    let named = || Format::from_str(unpacked_name(path).extension()?.to_str()?, true).ok();
    input::is_stdin(path) || declared.or_else(named) == Some(Format::Jsonl)
}

pub(crate) fn no_document() -> Failure {
    Failure::new("there is no document in it")
}

/// Locates a syntax error in a whole text.
fn invalid(failure: Failure, text: &[u8], at: usize) -> Failure {
    misread(failure.at(Position::after(&text[..at.min(text.len())])), text, at)
}

/// Shows a syntax error, and names the causes that are common or hard to see.
fn misread(failure: Failure, text: &[u8], at: usize) -> Failure {
    let at = at.min(text.len());
    let nearby = &text[at.saturating_sub(80)..text.len().min(at + 4)];
    let failure = failure.showing(text, at..at);
    if text.starts_with(b"```") {
        failure.hint("remove the Markdown fence around the document")
    } else if memchr::memmem::find(nearby, "\u{a0}".as_bytes()).is_some() {
        failure.hint("there is a no-break space (U+00A0) at or just before this place")
    } else {
        failure
    }
}

/// `new`, whose lines end in `\n`, with the line ends of `old`: a line that is in both ends as it
/// did, and any other like the one before it.
fn with_line_ends_of(old: &str, new: String) -> String {
    if !old.contains('\r') {
        return new;
    }
    if !old.contains('\n') {
        return new.replace('\n', "\r");
    }
    let mut ends = HashMap::<&str, Vec<&str>>::new();
    let mut end = "\n";
    for line in old.split_inclusive('\n').rev().filter(|line| line.ends_with('\n')) {
        end = if line.ends_with("\r\n") { "\r\n" } else { "\n" };
        ends.entry(&line[..line.len() - end.len()]).or_default().push(end);
    }
    let lines = new.split_inclusive('\n').flat_map(|line| {
        let Some(content) = line.strip_suffix('\n') else { return [line, ""] };
        end = ends.get_mut(content).and_then(Vec::pop).unwrap_or(end);
        [content, end]
    });
    lines.collect()
}
