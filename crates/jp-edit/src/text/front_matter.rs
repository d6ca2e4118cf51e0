//! Finding the document at the top of a text such as Markdown.

use std::ops::Range;

use jp_value::JsonLike;

use super::{Documents, Fault};
use crate::Format;

/// The line that opens front matter, those that close it, and what is in between.
const FENCES: &[(&str, &[&str], Format)] = &[
    // Pandoc also ends it as a YAML document ends.
    #[cfg(feature = "yaml")]
    ("---", &["---", "..."], Format::Yaml),
    #[cfg(feature = "toml")]
    ("+++", &["+++"], Format::Toml),
];

/// The part of `source` that holds documents, and those. `whole` is all but a byte-order mark.
pub(super) fn read(
    source: &str,
    whole: Range<usize>,
) -> (Range<usize>, Result<Documents<'_>, Fault>) {
    let nothing = || (whole.start..whole.start, Ok(Documents::Json(Vec::new())));
    let Some((body, format)) = fenced(source) else {
        let json = Documents::parse(&source[whole.clone()], Format::AnyJson);
        return if json.is_ok() { (whole, json) } else { nothing() };
    };
    match Documents::parse(&source[body.clone()], format) {
        // Prose between two rules.
        Ok(read) if (0..read.count()).any(|it| !read.root(it).kind().is_container()) => nothing(),
        outcome => (body, outcome),
    }
}

/// The lines between the fences, and their format.
pub(crate) fn fenced(source: &str) -> Option<(Range<usize>, Format)> {
    let mut lines = source.split_inclusive('\n');
    let first = lines.next()?;
    let opener = first.trim_start_matches('\u{feff}').trim_end();
    let (_, closers, format) = FENCES.iter().find(|(fence, ..)| *fence == opener)?;
    let mut end = first.len();
    for line in lines {
        if closers.contains(&line.trim_end()) {
            return Some((first.len()..end, *format));
        }
        end += line.len();
    }
    None
}
