//! The literals that a text must have to match, which are far quicker to test than a pattern.
//!
//! A whole match of `(get|put)_.*_id.*s` starts with `get` or `put`, contains `_id`, and ends in `s`.

use regex_syntax::hir::{Hir, HirKind};

use super::anchored::Anchored;

/// The engine of `regex` searches for many words at once, and is soon the quicker.
const MAX_ALTERNATIVES: usize = if cfg!(feature = "regex") { 6 } else { 32 };

/// In a shorter text, the automaton is done before a search has started.
const WORTH_A_SEARCH: usize = 24;

/// One of these strings; an empty list asks for nothing.
type AnyOf = Vec<Box<str>>;

#[derive(Debug)]
pub(super) struct Literals {
    shortest: usize,
    prefixes: AnyOf,
    suffixes: AnyOf,
    inner: AnyOf,
    /// Whether a text that has them matches.
    are_all: bool,
    /// The length from which a text is searched for the inner ones.
    searched_from: usize,
}

impl Literals {
    pub(super) fn of(tree: &Hir, anchored: &Anchored<'_>, has_automaton: bool) -> Self {
        let Anchored { is_anchored_at_start, mut parts, is_anchored_at_end } = *anchored;
        let only = if let [only] = parts { exactly(only) } else { None };
        let are_all = only.is_some() && !(is_anchored_at_start && is_anchored_at_end);
        let (mut prefixes, mut suffixes) = (AnyOf::new(), AnyOf::new());
        if is_anchored_at_start && let Some(first) = parts.first().and_then(exactly) {
            (prefixes, parts) = (first, &parts[1..]);
        }
        if is_anchored_at_end && let Some(last) = parts.last().and_then(exactly) {
            (suffixes, parts) = (last, &parts[..parts.len() - 1]);
        }
        let inner = best(parts).unwrap_or_default();
        let searched_from = if has_automaton { WORTH_A_SEARCH * inner.len() } else { 0 };
        let shortest = tree.properties().minimum_len().unwrap_or(0);
        Self { shortest, prefixes, suffixes, inner, are_all, searched_from }
    }

    /// Whether `text` matches, if the literals can tell.
    #[inline]
    pub(super) fn decide(&self, text: &str) -> Option<bool> {
        let has = |any_of: &AnyOf, test: fn(&str, &str) -> bool| {
            any_of.is_empty() || any_of.iter().any(|literal| test(text, literal))
        };
        if text.len() < self.shortest
            || !has(&self.prefixes, |text, it| {
                text.bytes().next() == it.bytes().next() && text.starts_with(it)
            })
            || !has(&self.suffixes, |text, it| {
                text.bytes().last() == it.bytes().last() && text.ends_with(it)
            })
        {
            return Some(false);
        }
        if text.len() < self.searched_from {
            return None;
        }
        let has_inner = has(&self.inner, |text, it| text.contains(it));
        (self.are_all || !has_inner).then_some(has_inner)
    }
}

/// All that `tree` matches, if that is a few strings. None of them is empty.
fn exactly(tree: &Hir) -> Option<AnyOf> {
    match tree.kind() {
        HirKind::Literal(literal) => Some(vec![str::from_utf8(&literal.0).ok()?.into()]),
        HirKind::Capture(group) => exactly(&group.sub),
        HirKind::Alternation(branches) => union(branches, exactly),
        _ => None,
    }
}

/// A few strings, of which every match of `tree` contains one.
fn required(tree: &Hir) -> Option<AnyOf> {
    match tree.kind() {
        HirKind::Capture(group) => required(&group.sub),
        HirKind::Repetition(repetition) if repetition.min > 0 => required(&repetition.sub),
        HirKind::Concat(parts) => best(parts),
        HirKind::Alternation(branches) => union(branches, required),
        _ => exactly(tree),
    }
}

/// Of the strings that the parts require, those that the fewest texts will have.
fn best(parts: &[Hir]) -> Option<AnyOf> {
    parts.iter().filter_map(required).max_by_key(|all| all.iter().map(|it| it.len()).min())
}

fn union(branches: &[Hir], each: fn(&Hir) -> Option<AnyOf>) -> Option<AnyOf> {
    branches.iter().try_fold(AnyOf::new(), |mut all, branch| {
        all.extend(each(branch)?);
        (all.len() <= MAX_ALTERNATIVES).then_some(all)
    })
}
