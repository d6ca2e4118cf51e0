//! How much a query may ask for.

use std::ops::RangeInclusive;

use jp_syntax::SyntaxLimits;

/// How many levels of a document a top-level walk recurses through before it unwinds.
pub(crate) const STACK_LEVELS: usize = 32;

/// Limits on compiling and running a query. Passing one gives an error that names it.
///
/// ```
/// let limits = jp_eval::Limits::default().max_depth(32).max_steps(100_000);
/// let environment = jp_eval::Environment::builder().limits(limits).build();
/// ```
///
/// The size of patterns is limited by
/// [`PatternOptions`](crate::functions::pattern::PatternOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) syntax: SyntaxLimits,
    pub(crate) depth: usize,
    pub(crate) steps: Allowance,
    pub(crate) results: Allowance,
}

/// A limit that grows with the document, which is counted only once the floor is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Allowance {
    pub(crate) floor: usize,
    pub(crate) per_node: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            syntax: SyntaxLimits::default(),
            depth: jp_value::DEFAULT_MAX_DEPTH,
            steps: Allowance { floor: 10_000_000, per_node: 200 },
            results: Allowance { floor: 10_000_000, per_node: 4 },
        }
    }
}

impl Limits {
    /// Sets the length of a query in bytes. Default: 1 MiB.
    #[must_use]
    pub fn max_length(self, bytes: usize) -> Self {
        Self { syntax: self.syntax.max_length(bytes), ..self }
    }

    /// Sets how deeply filters, parentheses and calls nest. Default: 64.
    ///
    /// This is what bounds recursion: allow some 16 KiB of stack a level in a debug build.
    #[must_use]
    pub fn max_nesting(self, levels: usize) -> Self {
        Self { syntax: self.syntax.max_nesting(levels), ..self }
    }

    /// Narrows the range of indices and slice bounds, which is at most ±(2^53 - 1).
    #[must_use]
    pub fn index_range(self, range: RangeInclusive<i64>) -> Self {
        Self { syntax: self.syntax.index_range(range), ..self }
    }

    /// Sets how many levels of a document are visited, compared or copied. Default: 1,024. Depth
    /// costs no stack.
    #[must_use]
    pub fn max_depth(self, levels: usize) -> Self {
        Self { depth: levels, ..self }
    }

    /// Sets the work of one evaluation, in nodes visited or compared, whatever the document's size.
    #[must_use]
    pub fn max_steps(self, steps: usize) -> Self {
        self.max_steps_scaled(steps, 0)
    }

    /// Sets the work of one evaluation to `floor`, or `per_node` for each node of the document if
    /// that is more. Every 8 bytes of its strings count as a node too. Default: 10 million and 200.
    #[must_use]
    pub fn max_steps_scaled(self, floor: usize, per_node: usize) -> Self {
        Self { steps: Allowance { floor, per_node }, ..self }
    }

    /// Sets how many results one list may hold, whatever the document's size.
    #[must_use]
    pub fn max_results(self, results: usize) -> Self {
        self.max_results_scaled(results, 0)
    }

    /// Sets how many results one list may hold to `floor`, or `per_node` for each node of the
    /// document if that is more. Default: 10 million and 4.
    #[must_use]
    pub fn max_results_scaled(self, floor: usize, per_node: usize) -> Self {
        Self { results: Allowance { floor, per_node }, ..self }
    }
}
