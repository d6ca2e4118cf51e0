//! Regular expressions: I-Regexp (RFC 9485), and the wider syntax of `=~`.
//!
//! A pattern is checked and translated into one tree in which classes, case folding and word
//! boundaries are already settled, and its size is measured there. The engine only runs that tree,
//! so no answer depends on it. It is seldom reached: the literals of the tree are tested first, and a
//! small tree gets an automaton instead.

mod anchored;
mod automaton;
mod cache;
mod compiler;
mod engine;
mod i_regexp;
mod literals;
mod options;
mod size;
mod substitution;
mod tree;
mod wide;

use std::sync::Arc;

pub use cache::PatternCache;
pub(crate) use cache::Usage;
pub use compiler::PatternCompiler;
pub use options::{InvalidPattern, PatternOptions, PatternSyntax};
pub use substitution::Substitution;

/// At worst, matching tries every position of a pattern at every byte. This many tries are a step.
const POSITIONS_PER_STEP: usize = 32;
/// A pattern up to this size is mostly a list of words or a counted repeat, of which no more than
/// [`LIVE_POSITIONS`] are in play at once. To count them all would refuse ordinary searches.
const ORDINARY_POSITIONS: usize = 4096;
const LIVE_POSITIONS: usize = 256;
const PLAIN_BYTES_PER_STEP: usize = 64;
/// For one match of a larger pattern, which cannot be interrupted.
const MAX_STEPS: usize = 5_000_000;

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
    literals: literals::Literals,
    runner: Runner,
    positions: usize,
}

#[derive(Debug)]
enum Runner {
    Automaton(Box<automaton::Automaton>),
    Engine(engine::Engine),
}

impl Compiled {
    fn is_match(&self, text: &str) -> bool {
        self.literals.decide(text).unwrap_or_else(|| match &self.runner {
            Runner::Automaton(automaton) => automaton.is_match(text),
            Runner::Engine(engine) => engine.is_match(text),
        })
    }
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
    SizeLimit,
    /// The text of a [`Substitution`] refers to this group, which the pattern lacks.
    #[error("the pattern has no group `{0}`; a dollar sign is written `$$`")]
    NoSuchGroup(String),
    /// A [`Substitution`] needs more memory than it was allowed.
    #[error("the substitution is past its memory limit")]
    MemoryLimit,
}

impl Pattern {
    /// Whether `text` matches.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        match &self.0 {
            Matcher::Never => false,
            Matcher::Plain(plain, Extent::Whole) => text == &**plain,
            Matcher::Plain(plain, Extent::Part) => text.contains(&**plain),
            Matcher::Compiled(compiled) => compiled.is_match(text),
        }
    }

    /// The steps that matching `text` counts against the work limit.
    ///
    /// # Errors
    ///
    /// If this one match could take many seconds.
    #[inline]
    pub fn cost(&self, text: &str) -> Result<usize, PatternError> {
        let Matcher::Compiled(compiled) = &self.0 else {
            return Ok(text.len() / PLAIN_BYTES_PER_STEP);
        };
        let steps = |positions: usize| positions.saturating_mul(text.len()) / POSITIONS_PER_STEP;
        match compiled.positions {
            positions @ ..=ORDINARY_POSITIONS => Ok(steps(positions.min(LIVE_POSITIONS))),
            positions if steps(positions) <= MAX_STEPS => Ok(steps(positions)),
            _ => Err(PatternError::SizeLimit),
        }
    }
}
