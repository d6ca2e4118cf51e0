//! How a text of JSON is to be read.

use jp_layout::Position;
use jp_text::Parser;

use crate::args::{InputArgs, Shortcut};
use crate::encoding::{Encoding, MARK};
use crate::failure::{Failure, Result};
use crate::formats::Format;
use crate::input::Handling;

/// Precedes each document of an RFC 7464 sequence.
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;

#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct Options {
    pub(super) format: Format,
    pub(super) encoding: Encoding,
    pub(super) lenient: bool,
    pub(super) skips_errors: bool,
    pub(super) may_map: bool,
    pub(super) handling: Handling,
    pub(super) needs_places: bool,
}

impl Options {
    pub(crate) fn new(format: Format, args: InputArgs, handling: Handling) -> Result<Self> {
        let format = match format {
            Format::AnyJson | Format::JsonLines if args.skip_errors => Format::JsonLines,
            _ if args.skip_errors => {
                return Err(Failure::new("--skip-errors is only for lines of JSON"));
            }
            format => format,
        };
        let InputArgs { lenient, skip_errors: skips_errors, no_mmap, .. } = args;
        Ok(Self {
            format,
            encoding: Encoding::default(),
            lenient,
            skips_errors,
            may_map: !no_mmap,
            needs_places: false,
            handling: if args.is_without(Shortcut::Cutting) { Handling::Whole } else { handling },
        })
    }

    pub(super) fn withheld(self) -> Self {
        Self { handling: Handling::Withheld, ..self }
    }

    /// For the array that `--slurp` makes.
    pub(super) fn of_array(self) -> Self {
        Self { format: Format::Jsonc, skips_errors: false, ..self }
    }

    pub(super) fn parser(self) -> Parser {
        Parser::new().allow_comments(matches!(self.format, Format::AnyJson | Format::Jsonc))
    }

    /// How far `text` reaches. Only for the places of results is it worth giving each stray byte a column.
    #[inline]
    pub(super) fn distance(self, text: &[u8]) -> Position {
        if self.needs_places && self.lenient {
            return Position::after(String::from_utf8_lossy(text).as_bytes());
        }
        Position::after(text)
    }

    pub(super) fn is_one_document(self) -> bool {
        matches!(self.format, Format::Json | Format::Jsonc)
    }

    /// Files that were joined end to end bring their byte-order marks with them.
    pub(super) fn skip_blanks(self, mut text: &[u8]) -> &[u8] {
        loop {
            text = match text {
                [b' ' | b'\t' | b'\r' | b'\n', rest @ ..] => rest,
                [RECORD_SEPARATOR, rest @ ..] if !self.is_one_document() => rest,
                [0xef, ..] if self.format != Format::Json && text.starts_with(MARK.as_bytes()) => {
                    &text[MARK.len()..]
                }
                _ => return text,
            };
        }
    }
}
