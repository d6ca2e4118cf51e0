//! Running a translated pattern. Its size is already checked, so the engine's own limits are off.

#[cfg(not(feature = "regex"))]
mod spell;

use std::ops::Range;

use regex_syntax::hir::Hir;

use super::PatternError;

/// Whether a match is to say where its groups are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Groups {
    Dropped,
    Kept,
}

/// Where the group of this number lies, in one match.
pub(super) type Bounds<'a> = &'a dyn Fn(usize) -> Option<Range<usize>>;

#[derive(Clone, Debug)]
pub(super) struct Engine(
    #[cfg(feature = "regex")] regex_automata::meta::Regex,
    #[cfg(not(feature = "regex"))] regex_lite::Regex,
);

impl Engine {
    #[cfg(feature = "regex")]
    pub(super) fn new(tree: &Hir, groups: Groups) -> Result<Self, PatternError> {
        use regex_automata::meta::Regex;
        use regex_automata::nfa::thompson::WhichCaptures;

        let config = Regex::config().nfa_size_limit(None);
        let config = match groups {
            // The one-pass engine is only for finding groups.
            Groups::Dropped => config.onepass(false).which_captures(WhichCaptures::Implicit),
            Groups::Kept => config,
        };
        let built = Regex::builder().configure(config).build_from_hir(tree);
        built.map(Self).map_err(|_| PatternError::SizeLimit)
    }

    #[cfg(not(feature = "regex"))]
    pub(super) fn new(tree: &Hir, groups: Groups) -> Result<Self, PatternError> {
        let mut builder = regex_lite::RegexBuilder::new(&spell::spell(tree, groups).to_string());
        let built = builder.size_limit(usize::MAX).nest_limit(u32::MAX).build();
        built.map(Self).map_err(|_| PatternError::SizeLimit)
    }

    #[inline]
    pub(super) fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    /// Goes on while `visit` says so.
    #[cfg(feature = "regex")]
    pub(super) fn for_each_match(&self, text: &str, mut visit: impl FnMut(Bounds<'_>) -> bool) {
        let mut matches = self.0.captures_iter(text);
        matches.all(|found| visit(&|number| found.get_group(number).map(|span| span.range())));
    }

    #[cfg(not(feature = "regex"))]
    pub(super) fn for_each_match(&self, text: &str, mut visit: impl FnMut(Bounds<'_>) -> bool) {
        self.0.captures_iter(text).all(|found| {
            visit(&|number| {
                let name = spell::group_name(number);
                if number == 0 { found.get(0) } else { found.name(&name) }.map(|it| it.range())
            })
        });
    }
}
