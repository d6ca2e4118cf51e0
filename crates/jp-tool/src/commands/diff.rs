//! `jp diff`, and the options that it shares with `jp sync`.

mod git;
mod patches;
mod source;

use std::io::Write;
use std::slice;

use jp_edit::{Comparison, Differences};
use jp_patch::{Limits, Pointer};

use self::source::Source;
use super::{check_stdin, usage};
use crate::args::{CompareArgs, DiffArgs, InputArgs, LanguageArgs};
use crate::failure::{Failure, Result, Status};
use crate::formats::json;
use crate::language::Language;
use crate::output::convert::Notation;
use crate::output::printer::{Printer, Style};
use crate::output::{Output, Stdout};

pub(super) fn run(args: &DiffArgs) -> Result<Status> {
    let comparison = comparison(&args.compare, &args.language, args.input)?;
    let mut output = Output::held(usize::MAX);
    let status = match &args.new {
        _ if args.git => git::write(args, &comparison, &mut output).map(|()| Status::Done)?,
        None => return Err(usage("diff", "the NEW file is missing")),
        Some(new) => {
            check_stdin(Some(&args.old), slice::from_ref(new))?;
            let read = |path| Source::read(path, path, args.input);
            let (old, new) = (read(&args.old)?, read(new)?);
            let differ = if args.report {
                let differences = old.differences(&new, &comparison)?;
                report(&differences, args, Style::new(args.style, usize::MAX), &mut output)?;
                !differences.is_empty()
            } else {
                patches::write([&old, &new], args, &comparison, &mut output)?
            };
            if differ { Status::Negative } else { Status::Done }
        }
    };
    let written = Stdout.write_all(&output.into_buffer());
    Ok(written.map_or_else(|error| status.max(Failure::from(error).report()), |()| status))
}

pub(super) fn comparison(
    args: &CompareArgs,
    language: &LanguageArgs,
    input: InputArgs,
) -> Result<Comparison> {
    let language = Language::new(language, input.max_depth)?;
    let query = |text: &String| language.compile_for_edit(&text.as_str().into());
    let mut comparison =
        Comparison::new().with_limits(Limits::default().max_depth(input.max_depth));
    for key in &args.key {
        comparison = if key.starts_with('$') {
            comparison.key_at(&query(key)?)?
        } else {
            comparison.key(key)
        };
    }
    for text in &args.ignore {
        comparison = comparison.ignore(query(text)?);
    }
    for text in &args.unordered {
        comparison = comparison.unordered(query(text)?);
    }
    Ok(comparison.tolerance(args.tolerance.unwrap_or(0.0))?)
}

fn report(
    differences: &Differences,
    args: &DiffArgs,
    style: Style,
    output: &mut Output<'_>,
) -> Result {
    if args.to.is_none() {
        let text = if style.coloured {
            differences.coloured().to_string()
        } else {
            differences.to_string()
        };
        return output.write(text.as_bytes());
    }
    let mut values = Values { args, style, output, follows: false };
    values.style.indented = args.style.pretty;
    differences.iter().try_for_each(|difference| {
        json::with_text(&difference.to_json(), |it| {
            values.write(&|mut printer| printer.node(it.root()))
        })
    })
}

/// Writes one value after another, in the format of `--to`.
struct Values<'a, 'sink> {
    args: &'a DiffArgs,
    style: Style,
    output: &'a mut Output<'sink>,
    follows: bool,
}

impl Values<'_, '_> {
    fn write(&mut self, print: &dyn Fn(Printer<'_>) -> Result) -> Result {
        let Some(notation) = self.args.to.and_then(Notation::of) else {
            return self.output.line(|text| print(Printer::new(text, self.style)));
        };
        if std::mem::replace(&mut self.follows, true) {
            self.output.write(notation.separator()?.as_bytes())?;
        }
        let mut text = Vec::new();
        print(Printer::new(&mut text, Style::plain(usize::MAX)))?;
        let text = json::with_text(&text, |it| notation.node(it.root(), Pointer::root))?;
        self.output.write(text.as_bytes())
    }
}
