//! `jp pointer`.

use std::io::Write;
use std::sync::Arc;

use jp_edit::Tree;
use jp_pointer::Pointer;

use super::inputs;
use crate::args::PointerArgs;
use crate::failure::{Failure, Result, Status};
use crate::job::{Job, Subject, Tally};
use crate::output::convert::{Convertible, Notation, SEPARATOR};
use crate::output::printer::{Printable, Printer, Style};
use crate::output::{Output, Separated, Stdout};
use crate::{formats, input};

pub(super) fn run(args: &PointerArgs) -> Result<Status> {
    let style = Style::new(args.style, args.input.max_depth);
    let notation = Notation::of(args.to);
    let job: Arc<dyn Job> =
        Arc::new(Resolution { pointer: parse(&args.pointer)?, style, raw: args.raw, notation });
    let file = &inputs("pointer", None, args.file.as_slice())?[0];
    let print = || {
        // A second result is an error in TOML, so the first has to wait.
        let mut held = Vec::new();
        let sink: &mut dyn Write = match notation {
            None => &mut Stdout,
            Some(Notation::Yaml) => &mut Separated::by(SEPARATOR),
            Some(Notation::Toml) => &mut held,
        };
        let Tally { documents, matches, first_miss, .. } =
            formats::read(file, args.input, &job, sink)?;
        notation.filter(|_| matches > 1).map(Notation::separator).transpose()?;
        Stdout.write_all(&held)?;
        match (documents, first_miss) {
            (0, _) => Err(formats::no_document()),
            (_, None) => Ok(()),
            (1, Some(reason)) => Err(Failure::negative(reason)),
            (_, Some(reason)) => Err(Failure::negative(format_args!(
                "nothing there in {} of {documents} documents; in the first, {reason}",
                documents - matches
            ))),
        }
    };
    print().map(|()| Status::Done).map_err(|failure| failure.in_file(input::name_of(file)))
}

fn parse(text: &str) -> Result<Pointer<'static>> {
    let parsed = if text.starts_with('#') { Pointer::from_fragment(text) } else { text.parse() };
    parsed.map_err(|error| {
        let failure = Failure::new(format_args!("invalid pointer: {}", error.kind()))
            .showing(text.as_bytes(), error.offset()..error.offset());
        match text.chars().next() {
            Some('/' | '#') => failure,
            Some('$') => failure.hint("this looks like a query, which `jp query` runs"),
            _ => failure.hint("a pointer looks like /users/0/name, and comes before the file"),
        }
    })
}

struct Resolution {
    pointer: Pointer<'static>,
    style: Style,
    raw: bool,
    notation: Option<Notation>,
}

impl Job for Resolution {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        match subject.root {
            Tree::Json(root) => self.print(root, output, tally),
            root => {
                self.pointer.resolve(root).into_iter().for_each(crate::octal::warn);
                self.print(root, output, tally)
            }
        }
    }
}

impl Resolution {
    fn print<'doc>(
        &self,
        root: impl Printable<'doc> + Convertible<'doc>,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result {
        match self.pointer.resolve(root) {
            Ok(value) => {
                tally.matches += 1;
                if let Some(notation) = self.notation {
                    let text = match value.as_string().filter(|_| self.raw) {
                        Some(text) => format!("{text}\n"),
                        None => notation.node(value, || self.pointer.clone())?,
                    };
                    let separator = notation.separator().unwrap_or_default();
                    return output.write([separator, &text].concat().as_bytes());
                }
                output.line(|text| {
                    let mut printer = Printer::new(text, self.style);
                    if self.raw { printer.bare_node(value) } else { printer.node(value) }
                })
            }
            Err(error) => {
                tally.first_miss.get_or_insert_with(|| error.to_string());
                Ok(())
            }
        }
    }
}
