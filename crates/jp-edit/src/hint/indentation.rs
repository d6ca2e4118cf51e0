//! Which indentation is off in YAML that does not parse.

use jp_layout::Position;

use super::{indent, line_end, line_start};

/// The end of what starts at `at` and is no bracket, quote or comment.
pub(super) fn token_end(text: &[u8], at: usize, is_in_brackets: bool) -> usize {
    let is_blank = |at: usize| text.get(at).is_none_or(u8::is_ascii_whitespace);
    let word_end = || (at..text.len()).find(|&it| is_blank(it)).unwrap_or(text.len());
    match text[at] {
        _ if is_blank(at) => at + 1,
        b',' => at + 1,
        b'-' | b'?' | b':' if is_blank(at + 1) || is_in_brackets && text[at] == b':' => at + 1,
        b'&' | b'!' if !is_in_brackets => word_end(),
        b'|' | b'>' if !is_in_brackets => block_end(text, at),
        _ => {
            let ends_plain = |&it: &usize| match text[it] {
                b'\n' => true,
                b':' => is_blank(it + 1),
                b'#' => is_blank(it - 1),
                other => is_in_brackets && b",[]{}".contains(&other),
            };
            (at + 1..text.len()).find(ends_plain).unwrap_or(text.len())
        }
    }
}

/// The end of the block scalar whose header is at `at`.
fn block_end(text: &[u8], at: usize) -> usize {
    let (mut end, outer, mut inner) = (line_end(text, at), indent(text, at), None);
    while let Some(next) = text[end..].iter().position(|it| !it.is_ascii_whitespace()) {
        let own = indent(text, end + next);
        if own <= outer || own < *inner.get_or_insert(own) {
            break;
        }
        end = line_end(text, end + next);
    }
    end
}

/// A key or a dash that later lines can line up with.
#[derive(Clone, Copy)]
struct Level {
    column: usize,
    /// Where the last one in that column is.
    at: usize,
    is_dash: bool,
}

/// What is wrong with the indentation of the line of `fault`, if anything.
pub(super) fn hint(text: &[u8], fault: usize) -> Option<String> {
    let (line, own) = (line_start(text, fault), indent(text, fault));
    if text[line..line + own].contains(&b'\t') {
        return Some("this line is indented with a tab, and YAML takes only spaces".into());
    }
    let (levels, has_value) = levels(text, line);
    let number = |level: &Level| Position::after(&text[..level.at]).line();
    let outer = levels.iter().rfind(|level| level.column <= own);
    let inner = levels.iter().find(|level| level.column > own);
    let is_dash = matches!(text[line + own..], [b'-'] | [b'-', b' ' | b'\r' | b'\n', ..]);
    let has_key_here = levels.iter().any(|level| level.column == own && !level.is_dash);
    Some(match (outer, inner) {
        (Some(outer), Some(inner)) if outer.column < own => format!(
            "this line is indented by {own}; make that {} as on line {}, or {} as on line {}",
            outer.column,
            number(outer),
            inner.column,
            number(inner),
        ),
        (Some(outer), None) if outer.column < own && has_value => format!(
            "this line is indented by {own}, but line {} has its value already and is indented by {}",
            number(outer),
            outer.column,
        ),
        (Some(outer), _) if outer.column == own && !is_dash && !has_key_here => format!(
            "this line lines up with the dash on line {}; give it a dash, or indent it differently",
            number(outer),
        ),
        _ if text[line..fault].windows(2).any(|it| it == b": ")
            && text[fault..].starts_with(b":") =>
        {
            "a value with `: ` in it needs quotes".into()
        }
        _ => return None,
    })
}

/// The levels that are open before the line at `stop`, and whether the last key or dash has a value.
fn levels(text: &[u8], stop: usize) -> (Vec<Level>, bool) {
    let (mut levels, mut has_value, mut at) = (Vec::<Level>::new(), false, 0);
    // Where the key starts, if a colon should come.
    let (mut key, mut line) = (None, 0);
    while at < stop {
        let end = if text[at] == b'#' { line_end(text, at) } else { token_end(text, at, false) };
        match text[at..end] {
            [b'\n'] => (key, line) = (None, end),
            [b'-', b'-', b'-', ..] => levels.clear(),
            [sign @ (b'-' | b':')] => {
                let (is_dash, at) = (sign == b'-', key.take().unwrap_or(at));
                let column = at - line;
                // A list may line up with its key.
                while levels
                    .pop_if(|it| {
                        it.column > column || it.column == column && (it.is_dash || !is_dash)
                    })
                    .is_some()
                {}
                levels.push(Level { column, at, is_dash });
                has_value = false;
            }
            [b' ' | b'\t' | b'\r' | b'#' | b'&' | b'!', ..] => {}
            _ => (key, has_value) = (key.or(Some(at)), true),
        }
        at = end;
    }
    (levels, has_value)
}
