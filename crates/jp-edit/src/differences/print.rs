//! The report for people. In the margin are the old and the new line of each change.
//!
//! ```text
//! Deployment shop/web
//!  7  7  ~ $.spec.replicas: 2 → 3
//!    15  + $.spec.ports[?@.name == 'https']
//!          + name: https
//!          + port: 443
//! ```

use std::fmt::{self, Write};

use jp_patch::Payload;
use jp_value::JsonLike;

use super::lines::{self, Side, has_lines};
use super::{Difference, DifferenceKind, Differences, inline};
use crate::Position;
use crate::outcome::shared_ends;

/// Values stand beside their path if the line is then no longer than this.
const WIDTH: usize = 100;
/// Or if they take no more than this, however long the path is.
const SHORT: usize = 24;

/// The parameters of a terminal's "select graphic rendition".
#[derive(Clone, Copy)]
struct Style(&'static str);

const PLAIN: Style = Style("");
const BOLD: Style = Style("1");
const DIM: Style = Style("2");
const RED: Style = Style("31");
const GREEN: Style = Style("32");
const YELLOW: Style = Style("33");
const CYAN: Style = Style("36");

pub(super) struct Report<'a> {
    pub(super) differences: &'a Differences,
    pub(super) is_coloured: bool,
}

impl fmt::Display for Differences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Report { differences: self, is_coloured: false }.fmt(f)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer { out: f, is_coloured: false }.difference(self, 0)
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Differences { list, is_stream } = self.differences;
        let mut printer = Printer { out: f, is_coloured: self.is_coloured };
        let last_line = list.iter().flat_map(|it| it.positions).flatten().map(Position::line).max();
        let digits = last_line.map(|line| line.to_string().len());
        for (nth, group) in list.chunk_by(|this, next| this.documents == next.documents).enumerate()
        {
            printer.out.write_str(if nth > 0 { "\n" } else { "" })?;
            let number = group[0].documents[1].or(group[0].documents[0]).filter(|_| *is_stream);
            let numbered = || number.map(|index| format!("document {}", index + 1));
            if let Some(title) = group[0].resource().map(str::to_owned).or_else(numbered) {
                printer.text(BOLD, &title)?;
                printer.out.write_char('\n')?;
            }
            for difference in group {
                let [old, new] = (difference.positions)
                    .map(|it| it.map(|it| it.line().to_string()).unwrap_or_default());
                let margin = digits.map(|width| format!("{old:>width$} {new:>width$}  "));
                let margin = margin.unwrap_or_default();
                printer.text(DIM, &margin)?;
                printer.difference(difference, margin.len())?;
                printer.out.write_char('\n')?;
            }
        }
        Ok(())
    }
}

struct Printer<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    is_coloured: bool,
}

impl Printer<'_, '_> {
    /// The output is in the column `margin`, and is left at the end of a line.
    fn difference(&mut self, difference: &Difference, margin: usize) -> fmt::Result {
        let (style, sign) = match difference.kind() {
            DifferenceKind::Added => (GREEN, "+ "),
            DifferenceKind::Removed => (RED, "- "),
            DifferenceKind::Changed => (YELLOW, "~ "),
            DifferenceKind::Moved => (CYAN, "> "),
        };
        self.text(style, sign)?;
        self.text(PLAIN, &difference.path)?;
        if let Some((from, to)) = difference.indices {
            let scalar = difference.new_value().filter(|it| !it.root().kind().is_container());
            let value = scalar.map(|it| inline(it) + " ").unwrap_or_default();
            self.text(PLAIN, ": ")?;
            return self.text(CYAN, &format!("{value}moved from index {from} to {to}"));
        }
        let room = WIDTH.saturating_sub(margin + difference.path.chars().count() + 7).max(SHORT);
        if let Some([old, new]) = beside(&difference.values, room) {
            self.text(PLAIN, ": ")?;
            self.text(RED, &old)?;
            self.text(PLAIN, if old.is_empty() || new.is_empty() { "" } else { " → " })?;
            return self.text(GREEN, &new);
        }
        let lines = lines::of(&difference.values);
        for run in lines.chunk_by(|this, next| this.0 != Side::Both && next.0 != Side::Both) {
            let shared = match run {
                [(Side::Old, old), (Side::New, new)] => Some(shared_ends(old, new)),
                _ => None,
            };
            for (side, text) in run {
                write!(self.out, "\n{:margin$}  ", "")?;
                self.line(*side, text, shared)?;
            }
        }
        Ok(())
    }

    /// What lies between the `shared` bytes at the start and the end stands out.
    fn line(&mut self, side: Side, text: &str, shared: Option<(usize, usize)>) -> fmt::Result {
        let (style, stressed, sign) = match side {
            Side::Old => (RED, Style("31;7"), "-"),
            Side::New => (GREEN, Style("32;7"), "+"),
            Side::Both => (DIM, DIM, " "),
        };
        let (head, tail) = shared.filter(|it| *it != (0, 0)).unwrap_or((text.len(), 0));
        let gap = if text.is_empty() { "" } else { " " };
        self.text(style, &format!("{sign}{gap}{}", &text[..head]))?;
        self.text(stressed, &text[head..text.len() - tail])?;
        self.text(style, &text[text.len() - tail..])
    }

    /// Escapes control characters, by which a document could command the terminal.
    fn text(&mut self, Style(code): Style, text: &str) -> fmt::Result {
        let is_styled = self.is_coloured && !code.is_empty() && !text.is_empty();
        if is_styled {
            write!(self.out, "\x1b[{code}m")?;
        }
        for character in text.chars() {
            match character {
                _ if character.is_control() && character != '\t' => {
                    write!(self.out, "{}", character.escape_debug())?;
                }
                _ => self.out.write_char(character)?,
            }
        }
        self.out.write_str(if is_styled { "\x1b[0m" } else { "" })
    }
}

/// The two values, of which a missing one is empty, if they fit into `room` on one line.
fn beside(values: &[Option<Payload>; 2], room: usize) -> Option<[String; 2]> {
    let is_long = |value: &Payload| value.root().as_string().is_some_and(|text| has_lines(&text));
    // The tags within a container show only in its own format.
    let is_nested = |value: &Payload| {
        let members = value.root().members().into_iter().flatten().map(|(_, it)| it);
        let mut children = members.chain(value.root().elements().into_iter().flatten());
        children.any(|it| it.has_children() || super::tag(it).is_some())
    };
    if values.iter().flatten().any(|value| is_long(value) || is_nested(value)) {
        return None;
    }
    let texts = values.each_ref().map(|it| it.as_ref().map(inline).unwrap_or_default());
    (texts.iter().map(|it| it.chars().count()).sum::<usize>() <= room).then_some(texts)
}
