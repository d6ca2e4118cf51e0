//! Reading the documents of a file, in whichever format it has.

mod choice;
pub(crate) mod json;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

pub(crate) use jp_edit::Format;
use jp_edit::{ErrorKind, Text, Visitor};
use jp_layout::Position;

pub(crate) use self::choice::{
    choose, dialect, is_plain_page, is_same_family, is_stream, is_yaml, named, read_by_name,
};
use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::input::{self, Input};
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::places::Ruler;

/// Runs `job` on each document of a file.
pub(crate) fn read(
    path: &Path,
    args: InputArgs,
    job: &Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let mut input = Input::open(path, args.encoding)?;
    let mut source = String::new();
    let (format, text) = choose(&mut input, path, args, &mut source)?;
    let tally = match text {
        Some(text) => run_on(text.as_str(), &**job, sink, &|visit| {
            text.visit_documents(visit);
            Ok(())
        })?,
        None => read_as(&mut input, format, args, job, sink)?,
    };
    tally.debug(&input.name, format, args);
    Ok(tally)
}

pub(crate) fn read_as(
    input: &mut Input,
    format: Format,
    args: InputArgs,
    job: &Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    if format.is_json() {
        return json::read(input, format, args, Arc::clone(job), sink);
    }
    let options = json::Options::new(format, args, input.handling)?;
    let text = if is_plain_page(input, format)? { String::new() } else { input.read_string()? };
    let each = |job: Arc<dyn Job>, sink: &mut dyn Write| {
        run_on(&text, &*job, sink, &|visit| Text::visit(&text, format, visit))
    };
    if args.slurp {
        json::slurp::run(each, (options, input.limit()), Arc::clone(job), sink)
    } else {
        each(Arc::clone(job), sink)
    }
}

/// Runs `job` on each document that `read` finds in `text`.
fn run_on(
    text: &str,
    job: &dyn Job,
    sink: &mut dyn Write,
    read: &dyn Fn(Visitor<'_>) -> Result<(), jp_edit::Error>,
) -> Result<Tally> {
    let (mut output, mut tally, mut outcome) = (Output::to(sink), Tally::default(), Ok(()));
    let ruler = Ruler::new(text.as_bytes().into(), 0, Position::default());
    let read = read(&mut |root, start| {
        tally.documents += 1;
        let ((root, base), number) = (root.tree(), tally.documents);
        let places = job.needs_places().then_some(|at| ruler.place(base + at, number));
        let subject = Subject::of_tree(root).placed(places.as_ref());
        let done = job.run(subject, &mut output, &mut tally);
        outcome = done.map_err(|failure| {
            start.into_iter().fold(failure, |it, start| it.near(position(text, start)))
        });
        if outcome.is_err() || job.is_satisfied(&tally) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let read = read.map_err(|error| refused(error, text));
    output.flush().and(outcome).and(read).map(|()| tally)
}

/// Reads a file that says what to change, such as a patch. Its name counts before `--from`, which is
/// about the files to edit.
pub(crate) fn read_operand<T>(
    path: &Path,
    args: InputArgs,
    take: impl FnOnce(&Text<'_>) -> Result<T>,
) -> Result<T> {
    let read = || {
        let declared = args.from.filter(|&format| is_yaml(format));
        let source = input::read_companion(path, args.encoding)?;
        let format = match named(path).or(declared) {
            Some(Format::Toml) if Text::parse(&source, Format::Toml).is_ok() => Format::Toml,
            // Its brackets and quotes say nothing about the style that its values should have.
            _ if jp_text::Document::parse(&source).is_ok() => Format::AnyJson,
            Some(Format::Yaml) => declared.unwrap_or(Format::Yaml),
            Some(format) if !format.is_json() => format,
            None if !input::is_stdin(path) && source.trim().contains('\n') => {
                Format::of_text(&source).unwrap_or(Format::AnyJson)
            }
            _ => Format::AnyJson,
        };
        let text = Text::parse(&source, format).map_err(|error| refused(error, &source))?;
        if text.documents().len() == 0 { Err(no_document()) } else { take(&text) }
    };
    read().map_err(|failure| failure.in_file(input::name_of(path)))
}

/// The document of an operand that can have only one.
pub(crate) fn only_document<'a>(text: &'a Text<'_>) -> Result<jp_edit::Node<'a>> {
    let only = text.documents().next().filter(|_| text.documents().len() == 1);
    only.ok_or_else(|| Failure::new("a patch is one document, but there are several"))
}

/// What to say of an error in reading or editing `text`.
pub(crate) fn refused(error: jp_edit::Error, text: &str) -> Failure {
    let (Some(at), Some(position)) = (error.offset(), error.position()) else {
        return error.into();
    };
    let failure = match error.kind() {
        ErrorKind::Json(kind) => json::explain(kind, text.as_bytes(), at),
        ErrorKind::Yaml(_) | ErrorKind::Toml(_) => {
            misread(Failure::new(error.kind()), text.as_bytes(), at)
        }
        _ => return Failure::from(error).at(position),
    };
    let cause = error.hint().filter(|_| !failure.has_notes());
    cause.into_iter().fold(failure, Failure::hint).at(position)
}

fn position(text: &str, offset: usize) -> Position {
    Position::after(&text.as_bytes()[..offset.min(text.len())])
}

pub(crate) fn no_document() -> Failure {
    Failure::new(ErrorKind::NoDocument)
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
