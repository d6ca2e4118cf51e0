//! What the command says on standard error: what, where, and what to try.

use std::fmt::{self, Display};
use std::ops::Range;

use jp_layout::{Harmless, excerpt};

use crate::terminal;

/// The text of a [`Remark`] or a [`Failure`](crate::failure::Failure).
#[derive(Debug)]
pub(crate) struct Message<Kind>(pub(crate) Box<Details<Kind>>);

#[derive(Debug, Default)]
pub(crate) struct Details<Kind> {
    pub(crate) kind: Kind,
    pub(crate) message: String,
    file: Option<String>,
    position: Option<String>,
    excerpt: String,
    notes: Vec<String>,
}

/// A message that ends no work, and has no bearing on the exit status.
pub(crate) type Remark = Message<()>;

impl Remark {
    pub(crate) fn tell(&self) {
        terminal::say(&self.to_string());
    }
}

impl<Kind: Default> Message<Kind> {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, name: impl Display) -> Self {
        self.0.file.get_or_insert_with(|| name.to_string());
        self
    }

    pub(crate) fn at(mut self, position: impl Display) -> Self {
        self.0.position = Some(position.to_string());
        self
    }

    /// Shows the line of `text` on which `span` starts, with carets under the span.
    pub(crate) fn showing(mut self, text: &[u8], span: Range<usize>) -> Self {
        self.0.excerpt = excerpt(text, span, "    ", |line| line.into());
        self
    }

    pub(crate) fn showing_nothing(mut self) -> Self {
        self.0.excerpt.clear();
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn hint(self, hint: impl Display) -> Self {
        self.note(format_args!("hint: {hint}"))
    }

    /// Adds a line below the message.
    pub(crate) fn note(mut self, note: impl Display) -> Self {
        self.0.notes.push(note.to_string());
        self
    }

    pub(crate) fn has_notes(&self) -> bool {
        !self.0.notes.is_empty()
    }
}

impl<Kind> Display for Message<Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, position, excerpt, notes, .. } = &*self.0;
        f.write_str("jp: ")?;
        match (file, position) {
            (Some(file), Some(position)) => write!(f, "{}:{position}: ", Harmless(file))?,
            (Some(file), None) => write!(f, "{}: ", Harmless(file))?,
            (None, _) => {}
        }
        writeln!(f, "{}{excerpt}", Harmless(message))?;
        notes.iter().try_for_each(|note| writeln!(f, "  {}", Harmless(note)))
    }
}
