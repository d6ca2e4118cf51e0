//! Choosing the format of an input: by `--from`, by its name, or from its first bytes.

use std::path::Path;

use jp_edit::{Format, Text};
use jp_text::{ErrorKind, Input as Extent, Parser};

use crate::args::InputArgs;
use crate::failure::Result;
use crate::input::compression::unpacked_name;
use crate::input::{self, Input};

/// An input that has been JSON for this many bytes is taken for that.
const CONVINCING: usize = 64 << 10;

/// The format that a file's name tells, if it is packed too.
pub(crate) fn named(path: &Path) -> Option<Format> {
    Format::of_path(unpacked_name(path)).ok()
}

/// How a file of this name is read. Only `--from` holds JSON to one dialect.
pub(crate) fn read_by_name(path: &Path) -> Option<Format> {
    named(path).map(|it| if it.is_json() { Format::AnyJson } else { it })
}

/// The JSON that a file is meant to have. A stream can gain and lose documents even if it has just one,
/// and JSONC can gain comments even if it has none.
pub(crate) fn dialect(path: &Path) -> Option<Format> {
    let format = if input::is_stdin(path) { Some(Format::JsonLines) } else { named(path) };
    format.filter(|it| matches!(it, Format::JsonLines | Format::Jsonc))
}

pub(crate) fn is_yaml(format: Format) -> bool {
    matches!(format, Format::Yaml | Format::Yaml1_1)
}

/// Whether these are at most two dialects of one format.
pub(crate) fn is_same_family(one: Format, other: Format) -> bool {
    one == other || one.is_json() && other.is_json() || is_yaml(one) && is_yaml(other)
}

/// Whether the input is one for which it is ordinary to have no document.
pub(crate) fn is_stream(path: &Path, declared: Option<Format>) -> bool {
    input::is_stdin(path) || declared.or_else(|| named(path)) == Some(Format::JsonLines)
}

/// The format in which to read `input`, which is the file at `path`. None of its text is used up. If all of
/// that had to be parsed to tell, it is kept in `source`, and comes back too.
pub(crate) fn choose<'a>(
    input: &mut Input,
    path: &Path,
    args: InputArgs,
    source: &'a mut String,
) -> Result<(Format, Option<Text<'a>>)> {
    let is_told_how_to_read_json = args.skip_errors || args.lenient || args.slurp;
    let format = match (args.from, read_by_name(path)) {
        // `--from` may be there only for what comes from standard input.
        (Some(from), Some(named)) if args.has_piped_operand && !is_same_family(from, named) => {
            if Text::parse(&input.peek_all()?, named).is_ok() {
                named
            } else {
                from
            }
        }
        (None, Some(Format::FrontMatter))
            if args.skip_errors || args.lenient || args.slurp && starts_as_json(input)? =>
        {
            Format::AnyJson
        }
        (Some(format), _) | (None, Some(format)) => format,
        (None, None) if is_told_how_to_read_json || starts_as_json(input)? => Format::AnyJson,
        (None, None) => {
            *source = input.peek_all()?;
            let text = source.trim().contains('\n').then(|| Text::inside(source).ok()).flatten();
            let text = text.filter(|it| !it.format().is_json());
            return Ok((text.as_ref().map_or(Format::AnyJson, Text::format), text));
        }
    };
    Ok((format, None))
}

/// Whether this is a page whose first bytes show that it has no document, whatever its encoding.
pub(crate) fn is_plain_page(input: &mut Input, format: Format) -> Result<bool> {
    if format != Format::FrontMatter {
        return Ok(false);
    }
    let start = input.peek(|start| start.len() > 2 && begins_as_json(start).is_some())?;
    Ok(!start.starts_with(b"---")
        && !start.starts_with(b"+++")
        && begins_as_json(&start) == Some(false))
}

fn starts_as_json(input: &mut Input) -> Result<bool> {
    let start = input.peek(|start| begins_as_json(start).is_some())?;
    Ok(begins_as_json(&start) != Some(false))
}

/// Whether the first value is JSON, or meant to be, once that can be told.
fn begins_as_json(start: &[u8]) -> Option<bool> {
    // No other format starts so, and a slow pipe need not send more.
    if matches!(start.trim_ascii_start(), [b'{' | b'/' | ..b' ', ..]) || start.len() > CONVINCING {
        return Some(true);
    }
    match Parser::new().allow_comments(true).parse_next(start, Extent::Partial) {
        Ok(found) => found.map(|_| true),
        Err(error) => (*error.kind() != ErrorKind::UnexpectedEnd).then_some(false),
    }
}
