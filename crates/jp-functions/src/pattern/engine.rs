//! Running a translated pattern. Its size is already checked, so the engine's own limits are off.

use regex_syntax::hir::Hir;

use super::PatternError;

#[derive(Debug)]
pub(super) struct Engine(
    #[cfg(feature = "regex")] regex_automata::meta::Regex,
    #[cfg(not(feature = "regex"))] regex_lite::Regex,
);

impl Engine {
    #[cfg(feature = "regex")]
    pub(super) fn new(tree: &Hir) -> Result<Self, PatternError> {
        use regex_automata::meta::Regex;
        use regex_automata::nfa::thompson::WhichCaptures;

        // The one-pass engine is for finding groups, which nothing here asks for.
        let config = Regex::config().nfa_size_limit(None).onepass(false);
        let config = config.which_captures(WhichCaptures::Implicit);
        let built = Regex::builder().configure(config).build_from_hir(tree);
        built.map(Self).map_err(|_| PatternError::SizeLimit)
    }

    #[cfg(not(feature = "regex"))]
    pub(super) fn new(tree: &Hir) -> Result<Self, PatternError> {
        let mut builder = regex_lite::RegexBuilder::new(&super::spell::spell(tree).to_string());
        let built = builder.size_limit(usize::MAX).nest_limit(u32::MAX).build();
        built.map(Self).map_err(|_| PatternError::SizeLimit)
    }

    #[inline]
    pub(super) fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}
