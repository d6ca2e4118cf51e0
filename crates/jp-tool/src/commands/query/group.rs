//! The files that share one array or count.

use std::io::Write;

use super::search::{Frame, Search, Wanted};
use crate::failure::Result;
use crate::files::Visit;
use crate::output::{Separated, Stdout};

pub(super) struct Group<'a> {
    search: &'a Search,
    label: String,
    array: Separated,
    /// Of the files that could be read, if any could.
    pub(super) matches: Option<usize>,
}

impl<'a> Group<'a> {
    pub(super) fn new(search: &'a Search, label: String) -> Self {
        let mut array = Separated::by(",");
        array.opening = format!("{label}[");
        Self { search, label, array, matches: None }
    }

    pub(super) fn add(&mut self, file: Visit<'_>) -> Result {
        let is_array = self.search.frame == Frame::Array;
        let sink: &mut dyn Write = if is_array { &mut self.array } else { &mut Stdout };
        let found = file.print_to(sink)?.matches;
        *self.matches.get_or_insert(0) += found;
        Ok(())
    }

    pub(super) fn close(self) -> Result {
        let Search { wanted, frame, style, end, .. } = self.search;
        let end = char::from(*end);
        let ending = match (wanted, frame, &*self.array.opening, self.matches) {
            (_, Frame::Array, "", _) => format!("{}]{end}", if style.indented { "\n" } else { "" }),
            (_, Frame::Array, opening, Some(_)) => format!("{opening}]{end}"),
            (Wanted::Count, .., Some(matches)) => format!("{}{matches}{end}", self.label),
            _ => String::new(),
        };
        Ok(Stdout.write_all(ending.as_bytes())?)
    }
}
