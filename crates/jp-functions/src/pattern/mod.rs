//! Regular expressions: I-Regexp (RFC 9485), and the wider syntax of `=~`.
//!
//! A pattern is checked and translated into one tree in which classes, case folding and word
//! boundaries are already settled, and its size is measured there. The engine only runs that tree,
//! so no answer depends on it.

mod alphabet;
mod cache;
mod compiler;
mod engine;
mod i_regexp;
mod options;
mod size;
#[cfg(not(feature = "regex"))]
mod spell;
mod wide;

use std::sync::Arc;

pub use cache::PatternCache;
pub use compiler::PatternCompiler;
pub use options::{InvalidPattern, PatternOptions, PatternSyntax};

/// How much of a text must match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// All of it, as for `match`.
    Whole,
    /// Any part, as for `search`.
    Part,
}

/// A compiled pattern. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Pattern(Matcher);

#[derive(Clone, Debug)]
enum Matcher {
    /// The pattern was invalid.
    Never,
    Plain(Arc<str>, Extent),
    Compiled(Arc<Compiled>),
}

#[derive(Debug)]
struct Compiled {
    engine: engine::Engine,
    alphabet: Option<alphabet::Alphabet>,
    positions: usize,
}

/// Why a pattern was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatternError {
    /// It breaks the syntax, for this reason.
    #[error("invalid pattern: {0}")]
    Invalid(String),
    /// It is past the size limit, or nested too deeply.
    #[error("the pattern is past the pattern size limit")]
    TooLarge,
}

impl Pattern {
    /// Whether `text` matches.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        match &self.0 {
            Matcher::Never => false,
            Matcher::Plain(plain, Extent::Whole) => text == &**plain,
            Matcher::Plain(plain, Extent::Part) => text.contains(&**plain),
            Matcher::Compiled(compiled) => match &compiled.alphabet {
                Some(alphabet) => {
                    alphabet.any_stretch(text, |stretch| compiled.engine.is_match(stretch))
                }
                None => compiled.engine.is_match(text),
            },
        }
    }

    /// The steps that matching `text` counts against the work limit. Matching can take the pattern's
    /// length times the text's, which is counted only for a pattern of thousands of positions.
    ///
    /// # Errors
    ///
    /// If this one match could take many seconds.
    #[inline]
    pub fn cost(&self, text: &str) -> Result<usize, PatternError> {
        const FREE_POSITIONS: usize = 4096;
        const POSITIONS_PER_STEP: usize = 16;
        const MAX_STEPS: usize = 10_000_000;
        match &self.0 {
            Matcher::Compiled(compiled) if compiled.positions > FREE_POSITIONS => {
                let steps = (compiled.positions / POSITIONS_PER_STEP).saturating_mul(text.len());
                if steps > MAX_STEPS { Err(PatternError::TooLarge) } else { Ok(steps) }
            }
            _ => Ok(0),
        }
    }
}
