//! Patterns that come from a document, kept compiled.

use std::sync::{Mutex, PoisonError};

use indexmap::{Equivalent, IndexMap};
use jp_syntax::ast::RegexFlags;

use super::{Extent, Pattern, PatternCompiler, PatternError, PatternOptions};

/// Building an engine takes about as long as this many steps of an evaluation, on top of its size.
const STEPS_TO_COMPILE: usize = 100;

/// A bounded cache of compiled patterns, which drops the oldest first.
#[derive(Debug, Default)]
pub struct PatternCache {
    options: PatternOptions,
    patterns: Mutex<IndexMap<(Usage, String), Pattern>>,
}

/// What a pattern is for, which decides how it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    Argument(Extent),
    /// The right side of `=~`.
    #[cfg_attr(not(feature = "unstable"), expect(dead_code))]
    Operand,
}

#[derive(Hash)]
struct BorrowedKey<'a>(Usage, &'a str);

impl Equivalent<(Usage, String)> for BorrowedKey<'_> {
    fn equivalent(&self, (usage, text): &(Usage, String)) -> bool {
        self.0 == *usage && self.1 == text
    }
}

impl PatternCache {
    /// An empty cache.
    pub fn new(options: PatternOptions) -> Self {
        Self { options, patterns: Mutex::default() }
    }

    /// Tells `count_work` what it cost if the pattern had to be compiled.
    pub(crate) fn get(
        &self,
        text: &str,
        usage: Usage,
        count_work: impl FnOnce(usize),
    ) -> Result<Pattern, PatternError> {
        let lock = || self.patterns.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pattern) = lock().get(&BorrowedKey(usage, text)) {
            return Ok(pattern.clone());
        }
        let mut compiler = PatternCompiler::new(self.options);
        let pattern = match usage {
            Usage::Argument(extent) => compiler.compile(text, extent),
            Usage::Operand => compiler.compile_regex(text, RegexFlags::default()),
        }?;
        count_work(compiler.spent().saturating_add(STEPS_TO_COMPILE));
        let mut patterns = lock();
        patterns.insert((usage, text.to_owned()), pattern.clone());
        if patterns.len() > self.options.cache_size {
            patterns.shift_remove_index(0);
        }
        Ok(pattern)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_patterns_are_kept() {
        let cache = PatternCache::new(PatternOptions::default().cache_size(2));
        let compiled = ["a+", "b+", "a+", "c+", "b+", "a+"].map(|text| {
            let mut compiled = false;
            cache.get(text, Usage::Argument(Extent::Whole), |_| compiled = true).unwrap();
            compiled
        });
        assert_eq!(compiled, [true, true, false, true, false, true]);
    }
}
