//! The text of a new scalar or key.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use jp_value::{JsonLike, Kind, Number, View};

use super::Value;
use crate::Schema;
use crate::index::Style;
use crate::schema::{Plain, looks_typed};

/// What the place of a scalar allows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Room {
    /// In brackets.
    Flow,
    /// Outside them, but with no room for a block scalar.
    Line,
    /// At the root, where readers disagree on how far a block scalar says that it is indented.
    Root,
    Block,
}

/// A scalar as [`Spelling::text`](jp_value::Spelling::text) has it, in `style` if that can hold it.
pub(super) fn text(value: Value<'_>, style: Style, room: Room) -> Cow<'_, str> {
    match value.view() {
        View::Bool(value) => if value { "true" } else { "false" }.into(),
        View::Number(number) => number_text(number).into(),
        View::String(text) => string_text(text, style, room),
        _ => "null".into(),
    }
}

/// Whether a scalar's own `text` still means `value` in its new place.
pub(super) fn fits(
    text: &str,
    has_tag: bool,
    value: Value<'_>,
    schema: Schema,
    room: Room,
) -> bool {
    let means_the_same = || match schema.resolve(text) {
        Plain::Null => value.kind() == Kind::Null,
        Plain::Bool(it) => value.as_bool() == Some(it),
        Plain::Number(digits) => value.as_number() == Number::parse(&digits),
        Plain::NotFinite(_) | Plain::String => value.kind() == Kind::String,
    };
    match text.as_bytes().first() {
        None => matches!(room, Room::Line | Room::Block) && (has_tag || value.kind() == Kind::Null),
        Some(b'"' | b'\'') => true,
        Some(b'|' | b'>') => room == Room::Block || room == Room::Root && !needs_digit(text),
        Some(_) => {
            text.split('\n').enumerate().all(|(count, line)| {
                count > 0 && room != Room::Flow || line.is_empty() || is_plain(line, room)
            }) && (has_tag || means_the_same())
        }
    }
}

/// Whether a block scalar's first line starts with a blank, so that its header must say how far it
/// is indented.
pub(super) fn needs_digit(block: &str) -> bool {
    block
        .split('\n')
        .skip(1)
        .find(|line| !line.is_empty())
        .is_some_and(|line| line.starts_with([' ', '\t']))
}

pub(super) fn string_text(text: Cow<'_, str>, style: Style, room: Room) -> Cow<'_, str> {
    let is_one_line = !text.contains(needs_escape);
    let block = match style {
        Style::Literal | Style::Folded => block(&text, style),
        // More line ends than one would swallow the blank lines that follow.
        Style::Plain if text.trim_end().contains('\n') && !text.ends_with("\n\n") => {
            block(&text, Style::Literal)
        }
        _ => None,
    };
    match (block.filter(|it| room == Room::Block || room == Room::Root && !needs_digit(it)), style)
    {
        (Some(block), _) => block.into(),
        (_, Style::SingleQuoted) if is_one_line => format!("'{}'", text.replace('\'', "''")).into(),
        (_, Style::Plain | Style::Literal | Style::Folded) if needs_no_quotes(&text, room) => text,
        _ => double_quoted(&text).into(),
    }
}

pub(super) fn needs_no_quotes(text: &str, room: Room) -> bool {
    !text.contains(needs_escape) && is_plain(text, room) && !looks_typed(text)
}

/// Whether one line can stand without quotes, for the syntax of YAML 1.1 as well as 1.2.
pub(super) fn is_plain(text: &str, room: Room) -> bool {
    let starts_well = match text.as_bytes() {
        [] | [b'-'] | [b'-', b' ', ..] => false,
        [b'-', b'-', b'-', rest @ ..] | [b'.', b'.', b'.', rest @ ..] => {
            !matches!(rest, [] | [b' ', ..])
        }
        [first, ..] => !b" ?:,[]{}#&*!|>'\"%@`".contains(first),
    };
    starts_well
        && !text.ends_with([' ', ':'])
        && !text.contains(": ")
        && !text.contains(" #")
        && !text.contains('\t')
        && !(room == Room::Flow
            && (text.contains([',', '[', ']', '{', '}', '?']) || text.ends_with(" -")))
}

/// `new`, with its lines broken as in `old` as far as the two start and end alike.
pub(super) fn wrapped_like(old: &str, new: &str) -> String {
    let (old, escaped_breaks) = without_escaped_breaks(old);
    let (old, mut new) = (old.as_bytes(), new.as_bytes().to_vec());
    // A line end between two words reads as a space, but not in a literal or after a header.
    let is_between_words = |text: &[u8], at: usize| {
        let body = if text[0] == b'>' { text.iter().position(|&it| it == b'\n') } else { Some(1) };
        let is_word = |byte: &u8| !byte.is_ascii_whitespace() && *byte != b'\\';
        text[0] != b'|'
            && body.is_some_and(|body| at > body)
            && is_word(&text[at - 1])
            && text.get(at + 1).is_some_and(is_word)
    };
    let is_alike = |(old, new): &(&u8, &u8)| old == new || (**old, **new) == (b'\n', b' ');
    let start = old.iter().zip(&new).take_while(is_alike).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_alike).count();
    let pairs = (0..start).zip(0..).chain((old.len() - end..old.len()).zip(new.len() - end..));
    for (was, at) in pairs.filter(|&(was, _)| old[was] == b'\n') {
        if new[at] == b' ' && is_between_words(old, was) && is_between_words(&new, at) {
            new[at] = b'\n';
        }
    }
    let moved = |was: usize| match old.len() - was {
        _ if was <= start => Some(was),
        rest => (rest <= end).then(|| new.len() - rest),
    };
    let breaks: Vec<_> = escaped_breaks.into_iter().filter_map(moved).collect();
    let new = String::from_utf8_lossy(&new);
    if !new.starts_with('"') {
        return new.into_owned();
    }
    let mut broken = String::new();
    for unit in units(&new) {
        if unit.start > 0 && !broken.ends_with('\n') && breaks.binary_search(&unit.start).is_ok() {
            // A blank that starts a line counts only after a backslash.
            broken += match &new[unit.clone()] {
                " " => "\\\n\\",
                "\n" => "",
                _ => "\\\n",
            };
        }
        broken += &new[unit];
    }
    broken
}

/// A scalar in double quotes without the line ends that a backslash hides, and where those were.
fn without_escaped_breaks(scalar: &str) -> (Cow<'_, str>, Vec<usize>) {
    if !scalar.starts_with('"') {
        return (scalar.into(), Vec::new());
    }
    let (mut joined, mut breaks) = (String::new(), Vec::new());
    for unit in units(scalar) {
        match &scalar[unit] {
            "\\\n" => breaks.push(joined.len()),
            "\\ " => joined.push(' '),
            other => joined += other,
        }
    }
    (joined.into(), breaks)
}

/// The characters and escapes of a scalar in double quotes.
fn units(scalar: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let count = match scalar.as_bytes()[at..] {
            [] => return None,
            [b'\\', b'x', ..] => 4,
            [b'\\', b'u', ..] => 6,
            [b'\\', b'U', ..] => 10,
            [b'\\', ..] => 2,
            _ => 1,
        };
        let start = at;
        at += scalar[at..].chars().take(count).map(char::len_utf8).sum::<usize>();
        Some(start..at)
    })
}

/// YAML 1.1 wants a point before an exponent, and a sign in it.
fn number_text(number: Number<'_>) -> String {
    let text = number.to_string();
    let Some(at) = text.find(['e', 'E']) else { return text };
    let (mantissa, letter, exponent) = (&text[..at], &text[at..=at], &text[at + 1..]);
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
    format!("{mantissa}{point}{letter}{sign}{exponent}")
}

fn block(text: &str, style: Style) -> Option<String> {
    let body = text.trim_end_matches('\n');
    if body.is_empty() || text.contains(|it| needs_escape(it) && it != '\n' && it != '\t') {
        return None;
    }
    let line_ends = text.len() - body.len();
    // Lines that start with a blank are not folded, and simpler to write as a literal.
    let folds =
        style == Style::Folded && !body.split('\n').any(|line| line.starts_with([' ', '\t']));
    let mut block = String::from(if folds { ">" } else { "|" });
    block += ["-", "", "+"][line_ends.min(2)];
    let mut follows_text = false;
    for line in body.split('\n') {
        block += if folds && follows_text { "\n\n" } else { "\n" };
        block += line;
        follows_text = !line.is_empty();
    }
    Some(block + &"\n".repeat(line_ends.saturating_sub(1)))
}

fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn double_quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if needs_escape(character) => _ = write!(quoted, "\\u{:04x}", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
