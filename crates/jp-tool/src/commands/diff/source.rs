//! One of the two files, as a whole text.

use std::path::Path;
use std::sync::Arc;

use jp_edit::{Comparison, Differences, Text};

use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::formats::{self, Format};
use crate::input::{self, Input};
use crate::job::{Job, Listing};

pub(super) struct Source {
    pub(super) name: String,
    text: String,
    format: Format,
    /// Whether it is the file's own text, and not what an option such as `--slurp` has made of that.
    is_original: bool,
}

impl Source {
    /// Reads the file at `path` as if it had this `name`.
    pub(super) fn read(path: &Path, name: &Path, args: InputArgs) -> Result<Self> {
        let read = || {
            let mut input = Input::open(path, args.encoding)?;
            let (format, name) = (
                formats::choose(&mut input, name, args, &mut String::new())?.0,
                input::name_of(name),
            );
            if !(args.slurp || args.skip_errors || args.lenient && format.is_json()) {
                return Ok(Self { name, text: input.read_string()?, format, is_original: true });
            }
            let (mut text, job): (_, Arc<dyn Job>) = (Vec::new(), Arc::new(Listing("\n")));
            formats::read_as(&mut input, format, args, &job, &mut text)?;
            let text = String::from_utf8(text).map_err(Failure::new)?;
            Ok(Self { name, text, format: Format::AnyJson, is_original: false })
        };
        read().map_err(|failure: Failure| failure.in_file(input::name_of(name)))
    }

    /// What stands for a file that does not exist.
    pub(super) fn nothing() -> Self {
        Self {
            name: String::new(),
            text: String::new(),
            format: Format::AnyJson,
            is_original: true,
        }
    }

    pub(super) fn parse(&self) -> Result<Text<'_>> {
        let text = Text::parse(&self.text, self.format);
        text.map_err(|error| formats::refused(error, &self.text).in_file(&self.name))
    }

    pub(super) fn differences(&self, new: &Self, comparison: &Comparison) -> Result<Differences> {
        let differences = Differences::of_texts(&self.parse()?, &new.parse()?, comparison)?;
        let has_lines = self.is_original && new.is_original;
        Ok(if has_lines { differences } else { differences.without_positions() })
    }
}
