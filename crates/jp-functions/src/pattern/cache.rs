//! Patterns that come from a document, kept compiled.

use std::sync::{Mutex, PoisonError};

use indexmap::{Equivalent, IndexMap};

use super::{Extent, Pattern, PatternCompiler, PatternError, PatternOptions};

/// Building an engine takes about as long as this many steps of an evaluation, on top of its size.
const STEPS_TO_COMPILE: usize = 100;

/// A bounded cache of compiled patterns, which drops the oldest first.
#[derive(Debug, Default)]
pub struct PatternCache {
    options: PatternOptions,
    patterns: Mutex<IndexMap<(Extent, String), Pattern>>,
}

#[derive(Hash)]
struct BorrowedKey<'a>(Extent, &'a str);

impl Equivalent<(Extent, String)> for BorrowedKey<'_> {
    fn equivalent(&self, (extent, text): &(Extent, String)) -> bool {
        self.0 == *extent && self.1 == text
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
        extent: Extent,
        count_work: impl FnOnce(usize),
    ) -> Result<Pattern, PatternError> {
        let lock = || self.patterns.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pattern) = lock().get(&BorrowedKey(extent, text)) {
            return Ok(pattern.clone());
        }
        let mut compiler = PatternCompiler::new(self.options);
        let pattern = compiler.compile(text, extent)?;
        count_work(compiler.spent().saturating_add(STEPS_TO_COMPILE));
        let mut patterns = lock();
        patterns.insert((extent, text.to_owned()), pattern.clone());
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
            cache.get(text, Extent::Whole, |_| compiled = true).unwrap();
            compiled
        });
        assert_eq!(compiled, [true, true, false, true, false, true]);
    }
}
