//! The formats of documents, and which library reads each.

pub(crate) mod json;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;
use jp_layout::Position;
use jp_yaml::Schema;

pub(crate) use crate::args::Format;
use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::input::compression::unpacked_name;
use crate::input::{self, Input};
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::tree::Tree;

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

    pub(crate) fn is_json(self) -> bool {
        !matches!(self, Self::Yaml | Self::OldYaml | Self::Toml)
    }

    /// The parser, if this is YAML.
    pub(crate) fn yaml_parser(self) -> Option<jp_yaml::Parser> {
        let schema = match self {
            Self::Yaml => Schema::Core,
            Self::OldYaml => Schema::Yaml1_1,
            _ => return None,
        };
        Some(jp_yaml::Parser::new().schema(schema))
    }
}

/// The root of a patch file.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'doc> {
    Json(jp_text::Node<'doc>),
    Tree(Tree<'doc>),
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
    if format.is_json() {
        return json::read(&mut input, format, args, Arc::clone(job), sink);
    }
    let options = json::Options::new(format, args, input.handling)?;
    let text = input.read_string()?;
    let each = |job: Arc<dyn Job>, sink: &mut dyn Write| {
        let (mut output, mut tally) = (Output::to(sink), Tally::default());
        let outcome = each_tree(&text, format, |root| {
            tally.documents += 1;
            job.run_tree(root, &mut output, &mut tally)?;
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
    take: impl Fn(Operand<'_>) -> Result<T>,
) -> Result<T> {
    read_operand_with_text(path, args, |root, _| take(root))
}

/// The same, and `take` also gets the text that the spans of the nodes refer to.
pub(crate) fn read_operand_with_text<T>(
    path: &Path,
    args: InputArgs,
    take: impl Fn(Operand<'_>, &str) -> Result<T>,
) -> Result<T> {
    let read = || {
        let declared = args.from.filter(|format| format.yaml_parser().is_some());
        let text = input::read_companion(path, args.encoding)?;
        let format = match Format::by_extension(path).or(declared) {
            // Its brackets and quotes say nothing about the style that its values should have.
            _ if jp_text::Document::parse(&text).is_ok() => Format::AnyJson,
            Some(Format::Yaml) => declared.unwrap_or(Format::Yaml),
            format => format.unwrap_or(Format::AnyJson),
        };
        let mut documents = Vec::new();
        let mut add = |root: Operand<'_>| {
            documents.push(take(root, &text));
            Ok(documents.len() < 2)
        };
        if format.is_json() {
            json::each_document(&text, |document| add(Operand::Json(document.root())))?;
        } else {
            each_tree(&text, format, |root| add(Operand::Tree(root)))?;
        }
        match (documents.pop(), documents.is_empty()) {
            (Some(value), true) => value,
            (Some(_), false) => Err(Failure::new("a patch is one document, but there are several")),
            (None, _) => Err(no_document()),
        }
    };
    read().map_err(|failure| failure.in_file(input::name_of(path)))
}

/// Calls `visit` for the documents of a YAML or TOML text, for as long as it says to go on.
fn each_tree(
    text: &str,
    format: Format,
    mut visit: impl FnMut(Tree<'_>) -> Result<bool>,
) -> Result {
    let Some(parser) = format.yaml_parser() else {
        return visit(Tree::Toml(parse_toml(text)?.root())).map(drop);
    };
    for document in parser.documents(text) {
        let document = document.map_err(|error| refused_yaml(&error, text))?;
        let locate =
            |failure| in_document(failure, text, document.span().start, document.text() != text);
        if !visit(Tree::Yaml(document.root())).map_err(locate)? {
            break;
        }
    }
    Ok(())
}

pub(crate) fn parse_toml(text: &str) -> Result<jp_toml::Document<'_>> {
    jp_toml::Document::parse(text)
        .map_err(|error| invalid(Failure::new(error.kind()), text.as_bytes(), error.offset()))
}

pub(crate) fn refused_yaml(error: &jp_yaml::Error, text: &str) -> Failure {
    invalid(Failure::new(error.kind()), text.as_bytes(), error.offset())
}

/// Says where in `text` the document starts that failed, if it is `one_of_several`.
pub(crate) fn in_document(
    failure: Failure,
    text: &str,
    start: usize,
    one_of_several: bool,
) -> Failure {
    if one_of_several { failure.near(Position::after(&text.as_bytes()[..start])) } else { failure }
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
    let failure = failure.unparsed().showing(text, at..at);
    if text.starts_with(b"```") {
        failure.hint("remove the Markdown fence around the document")
    } else if memchr::memmem::find(nearby, "\u{a0}".as_bytes()).is_some() {
        failure.hint("there is a no-break space (U+00A0) at or just before this place")
    } else {
        failure
    }
}
