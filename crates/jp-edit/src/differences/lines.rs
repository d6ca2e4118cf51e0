//! The lines that stand under a change whose values are too long to stand beside it.

use std::collections::HashSet;

use jp_patch::{Operation, Patch, Payload};
use jp_value::JsonLike;
use jp_value::serde_json::Value;

use super::{inline, tag};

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
    let [olds, news] =
        [old, new].map(|it| it[..it.len() - shared_end].split('\n').collect::<Vec<_>>());
    let (mut removed, mut added, mut replaced) = (HashSet::new(), HashSet::new(), HashSet::new());
    let [old, new] = [&olds, &news].map(|lines| Value::from(&lines[..]));
    for operation in Patch::diff(&old, &new).unwrap_or_default() {
        let index = operation.path().as_str()[1..].parse::<usize>().unwrap_or_default();
        match operation {
            Operation::Add { .. } => added.insert(index),
            Operation::Remove { .. } => removed.insert(index),
            _ => replaced.insert(index),
        };
    }
    let (mut lines, mut waiting, mut x, mut y) = (Vec::new(), Vec::new(), 0, 0);
    while x < olds.len() || y < news.len() {
        let is_removed = removed.contains(&x);
        let is_added = !is_removed && added.contains(&y);
        if !is_removed && !is_added && !replaced.contains(&x) {
            lines.append(&mut waiting);
            lines.push((Side::Both, olds[x].to_owned()));
        } else {
            lines.extend((!is_added).then(|| (Side::Old, olds[x].to_owned())));
            waiting.extend((!is_removed).then(|| (Side::New, news[y].to_owned())));
        }
        (x, y) = (x + usize::from(!is_added), y + usize::from(!is_removed));
    }
    lines.append(&mut waiting);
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
