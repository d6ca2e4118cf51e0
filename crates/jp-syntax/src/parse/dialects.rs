//! Hints for what people write out of habit from jq, kubectl, JavaScript and JSON Pointer.
//!
//! A slip is mended where the parser stopped, and the text is parsed again. So a query that a hint
//! suggests is always one that parses.

use std::ops::Range;

use super::{Cursor, Parser};
use crate::Key;
use crate::ast::{Path, Query};
use crate::quote::{continues_name, starts_name};

/// Each slip costs another parse, and a hint shows the whole query.
const MOST_SLIPS: usize = 16;
const LONGEST_SHOWN: usize = 200;

/// One slip, and the text that mends it.
struct Slip {
    /// `None` if the parser's own hint says it.
    rule: Option<&'static str>,
    range: Range<usize>,
    mended: String,
}

/// Advice for a text that `parser` refuses at the byte `at`.
#[cold]
pub(super) fn hint(parser: &Parser, text: &str, at: usize) -> Option<String> {
    mended(parser, text, at).or_else(|| without_equivalent(text, at).map(String::from))
}

fn mended(parser: &Parser, text: &str, mut at: usize) -> Option<String> {
    let (mut text, mut rule) = ((text.len() <= LONGEST_SHOWN).then(|| text.to_owned())?, None);
    for _ in 0..MOST_SLIPS {
        let slip = other_start(&text).or_else(|| slip_at(&text, at))?;
        rule = rule.or(slip.rule);
        text.replace_range(slip.range, &slip.mended);
        match Cursor::new(parser, &text).query() {
            Ok(_) => return Some(format!("{}; write `{text}`", rule?)),
            Err(error) => at = error.span().start,
        }
    }
    None
}

fn other_start(text: &str) -> Option<Slip> {
    let (rule, mended) = if let Some(inside) = text.strip_prefix('{') {
        (Some("kubectl's braces are no part of a query"), inside.strip_suffix('}')?.to_owned())
    } else if let Some(tokens) = text.strip_prefix('/').or_else(|| text.strip_prefix("#/")) {
        (Some("this is a JSON Pointer, not a query"), query_of(tokens))
    } else if text == "." {
        (Some("jq's `.` is the root"), "$".to_owned())
    } else {
        (None, text.starts_with('.').then(|| format!("${text}"))?)
    };
    Some(Slip { rule, range: 0..text.len(), mended })
}

/// The query for the tokens of a pointer, where numbers are taken for indices.
fn query_of(tokens: &str) -> String {
    let path = tokens.split('/').fold(Path::root(), |path, token| match token.parse::<u32>() {
        Ok(index) if index.to_string() == token => path.child(i64::from(index)),
        _ => path.child(token.replace("~1", "/").replace("~0", "~")),
    });
    Query::from(path).short().to_string()
}

fn slip_at(text: &str, at: usize) -> Option<Slip> {
    let slip = |rule, range, mended: &str| Some(Slip { rule, range, mended: mended.into() });
    let (before, rest) = text.as_bytes().split_at_checked(at)?;
    match (before, rest) {
        ([.., b'['], [b']', ..]) => slip(Some("`[*]` selects every child"), at..at, "*"),
        ([.., b'.'], [b'[', ..]) => slip(None, at - 1..at, ""),
        ([.., b'=' | b'!', b'='], [b'=', ..]) => {
            slip(Some("`==` and `!=` are strict already"), at..at + 1, "")
        }
        (b"$", [next, ..]) if starts_name(*next) => slip(Some("a name follows a dot"), at..at, "."),
        _ => dotted_name(text, at),
    }
}

/// A name that only brackets can hold, written after a dot.
fn dotted_name(text: &str, at: usize) -> Option<Slip> {
    let is_in_name = |byte: u8| continues_name(byte) || b"-/:$@#{}".contains(&byte);
    let (bytes, before) = (text.as_bytes(), text[..at].trim_end_matches(' '));
    let dot = before.bytes().rposition(|byte| !is_in_name(byte)).filter(|&it| bytes[it] == b'.')?;
    let mut end = dot + 1;
    loop {
        end += match bytes[end..] {
            [b'\\', b'.', ..] => 2,
            [b' ', next, ..] if end > dot + 1 && starts_name(next) => 1,
            [byte, ..] if is_in_name(byte) => 1,
            _ => break,
        };
    }
    let written = text[dot + 1..end].trim_end_matches(' ');
    let rule = match written.split_once('/') {
        _ if end <= at || is_after_domain(text, at) => return None,
        _ if written.contains('\\') => Some("a name with a dot goes in brackets, unescaped"),
        // More likely a division.
        Some((_, after)) if after.is_empty() || after.parse::<u64>().is_ok() => return None,
        Some(("", _)) => Some("a name with `/` goes in brackets"),
        Some(_) => Some("a name with `/` goes in brackets, with any dots that belong to it"),
        None if written.contains(' ') => Some("a name with a blank goes in brackets"),
        None if written.contains([':', '{']) => Some("such a name goes in brackets"),
        None if written.parse::<i64>().is_ok() => return None,
        None => None,
    };
    let start = if text[..dot].ends_with('.') { dot + 1 } else { dot };
    let mended = format!("[{}]", Key::from(&*written.replace("\\.", ".")));
    Some(Slip { rule, range: start..end, mended })
}

/// Whether `at` is the slash of a name such as `app.kubernetes.io/name`, whose start cannot be told.
fn is_after_domain(text: &str, at: usize) -> bool {
    let endings = [".io", ".com", ".org", ".net", ".dev", ".sh"];
    text[at..].starts_with('/') && endings.iter().any(|ending| text[..at].ends_with(ending))
}

/// Advice where no mended query can be given.
fn without_equivalent(text: &str, at: usize) -> Option<&'static str> {
    let (before, rest) = text.split_at_checked(at)?;
    let word = rest.split(|next: char| !next.is_alphanumeric()).next()?;
    Some(match word {
        _ if text.starts_with('{') => {
            "there are no templates: kubectl's `{range .items[*]}{.name}{end}` is `$.items[*].name`"
        }
        _ if is_after_domain(text, at) => {
            "put the whole name in brackets, with its dots, as in `$.labels['app.kubernetes.io/name']`"
        }
        _ if rest.starts_with('=') && (before.ends_with("==") || before.ends_with("!=")) => {
            "write `==` or `!=`, which are strict already"
        }
        _ if !before.ends_with('@') || word.is_empty() => return None,
        "property" => "in the extended syntax, `#` is the name or index of the node that is tested",
        "root" => "the root is `$`",
        "parent" | "parentProperty" | "path" => {
            "a filter sees only `@` and what is below it, so put the test on the parent"
        }
        _ => "a member of `@` follows a dot, as in `@.name`",
    })
}
