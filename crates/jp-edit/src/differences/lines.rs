//! The lines that stand under a change whose values are too long to stand beside it.

use jp_patch::Payload;
use jp_value::JsonLike;
use similar::DiffTag;

use super::{inline, tag};
use crate::line_diff::line_diff;

/// How many equal lines stand on each side of those that differ.
const CONTEXT: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Old,
    New,
    Both,
}

pub(super) type Line = (Side, String);

/// Both values in full, or of two strings the lines that differ.
pub(super) fn of(values: &[Option<Payload>; 2]) -> Vec<Line> {
    if let [Some(old), Some(new)] = values
        && tag(old.root()) == tag(new.root())
        && let Some((old, new)) = old.root().as_string().zip(new.root().as_string())
        && (has_lines(&old) || has_lines(&new))
    {
        return abridged(aligned(&old, &new));
    }
    let sides = [Side::Old, Side::New].into_iter().zip(values);
    let texts = sides.filter_map(|(side, value)| Some((side, written(value.as_ref()?))));
    texts
        .flat_map(|(side, text)| split(&text).map(|it| (side, it.to_owned())).collect::<Vec<_>>())
        .collect()
}

pub(super) fn has_lines(text: &str) -> bool {
    split(text).nth(1).is_some()
}

fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split_terminator('\n')
}

/// A value over several lines, in the format that it comes from.
fn written(value: &Payload) -> String {
    let root = value.root();
    if let Some(text) = root.as_string().filter(|text| has_lines(text)) {
        return format!("{}{text}", tag(root).map(|tag| tag + "\n").unwrap_or_default());
    }
    let own = match (root.kind(), root.spelling().map(|it| it.notation)) {
        (kind, _) if !kind.is_container() => Some(inline(value)),
        #[cfg(feature = "yaml")]
        (_, Some(jp_value::Notation::Yaml)) => jp_yaml::to_string(root).ok(),
        #[cfg(feature = "toml")]
        (jp_value::Kind::Object, Some(jp_value::Notation::Toml)) => jp_toml::to_string(root).ok(),
        _ => None,
    };
    own.filter(|text| !text.is_empty()).unwrap_or_else(|| format!("{value:#}"))
}

/// All lines of two strings. Of those that stand together, the old ones come first.
fn aligned(old: &str, new: &str) -> Vec<Line> {
    // A last line end is shown, as an empty line, only if the other string lacks it.
    let shared_end = usize::from(old.ends_with('\n') && new.ends_with('\n'));
    let [olds, news] = [old, new]
        .map(|it| it[..it.len() - shared_end].split('\n').map(str::as_bytes).collect::<Vec<_>>());
    let mut lines = Vec::new();
    let mut add = |side, run: &[&[u8]]| {
        lines.extend(run.iter().map(|line| (side, String::from_utf8_lossy(line).into_owned())));
    };
    for run in line_diff(&olds, &news, None) {
        if run.tag() == DiffTag::Equal {
            add(Side::Both, &olds[run.old_range()]);
        } else {
            add(Side::Old, &olds[run.old_range()]);
            add(Side::New, &news[run.new_range()]);
        }
    }
    lines
}

/// Puts one `…` for each stretch of lines that is far from any difference.
fn abridged(lines: Vec<Line>) -> Vec<Line> {
    let near = |at: usize| &lines[at.saturating_sub(CONTEXT)..lines.len().min(at + CONTEXT + 1)];
    let is_shown: Vec<_> =
        (0..lines.len()).map(|at| near(at).iter().any(|line| line.0 != Side::Both)).collect();
    let shown = lines.into_iter().enumerate().filter_map(|(at, line)| {
        let starts_gap = at == 0 || is_shown[at - 1];
        if is_shown[at] { Some(line) } else { starts_gap.then(|| (Side::Both, "…".to_owned())) }
    });
    shown.collect()
}
