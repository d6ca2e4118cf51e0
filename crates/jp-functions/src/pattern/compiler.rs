//! From the text of a pattern to a matcher.

use std::sync::Arc;

use jp_syntax::ast::RegexFlags;
use regex_syntax::hir::{Hir, Look};

use super::anchored::Anchored;
use super::automaton::Automaton;
use super::engine::{Engine, Groups};
use super::literals::Literals;
use super::size::Size;
use super::tree::{self, Translation};
use super::{
    Compiled, Extent, InvalidPattern, Matcher, Pattern, PatternError, PatternOptions,
    PatternSyntax, Runner, i_regexp, wide,
};

/// How many patterns of the largest size one compiler takes.
const LARGEST_PATTERNS: usize = 4;

/// Compiles the literal patterns of one query, and bounds their total size.
#[derive(Debug)]
pub struct PatternCompiler {
    options: PatternOptions,
    spent: usize,
}

impl PatternCompiler {
    /// A compiler that has compiled nothing yet.
    pub fn new(options: PatternOptions) -> Self {
        Self { options, spent: 0 }
    }

    /// Compiles the argument of a function.
    ///
    /// # Errors
    ///
    /// If it is too large, or if it is invalid and the options make that an error.
    pub fn compile(&mut self, text: &str, extent: Extent) -> Result<Pattern, PatternError> {
        if !text.contains(i_regexp::is_special) {
            return Ok(Pattern(Matcher::Plain(text.into(), extent)));
        }
        self.admit(text.len())?;
        let flags = RegexFlags::default();
        let translation = match (i_regexp::translate(text), self.options.syntax) {
            (Err(_), PatternSyntax::Wide) => wide::translate(text, flags),
            (translation, _) => translation,
        };
        match translation.and_then(|translation| self.build(&translation, flags, extent)) {
            Err(PatternError::Invalid(_)) if self.options.invalid == InvalidPattern::False => {
                Ok(Pattern(Matcher::Never))
            }
            outcome => outcome,
        }
    }

    /// Compiles the right side of `=~`, which has the wide syntax and matches a whole text.
    ///
    /// # Errors
    ///
    /// If it is too large or invalid.
    pub fn compile_regex(
        &mut self,
        text: &str,
        flags: RegexFlags,
    ) -> Result<Pattern, PatternError> {
        self.admit(text.len())?;
        self.build(&wide::translate(text, flags)?, flags, Extent::Whole)
    }

    pub(super) fn spent(&self) -> usize {
        self.spent
    }

    fn admit(&self, size: usize) -> Result<(), PatternError> {
        let max = self.options.max_size;
        let fits =
            size <= max && self.spent.saturating_add(size) <= max.saturating_mul(LARGEST_PATTERNS);
        if fits { Ok(()) } else { Err(PatternError::SizeLimit) }
    }

    /// The tree of a pattern in the wide syntax.
    pub(super) fn wide_tree(&mut self, text: &str) -> Result<Hir, PatternError> {
        self.admit(text.len())?;
        let flags = RegexFlags::default();
        Ok(self.tree(&wide::translate(text, flags)?, flags)?.0)
    }

    /// The tree, once its size is admitted, and its number of positions.
    fn tree(
        &mut self,
        translation: &Translation,
        flags: RegexFlags,
    ) -> Result<(Hir, usize), PatternError> {
        let least_size = translation.large_classes * Size::LARGE_CLASS;
        self.admit(least_size)?;
        self.spent += least_size;
        let tree = tree::parse(&translation.text, flags)?;
        let Size { positions, ranges } = Size::of(&tree);
        self.spent -= least_size;
        self.admit(ranges)?;
        self.spent += ranges.max(least_size);
        Ok((tree, positions))
    }

    fn build(
        &mut self,
        translation: &Translation,
        flags: RegexFlags,
        extent: Extent,
    ) -> Result<Pattern, PatternError> {
        let (tree, positions) = self.tree(translation, flags)?;
        let tree = match extent {
            Extent::Whole => Hir::concat(vec![Hir::look(Look::Start), tree, Hir::look(Look::End)]),
            Extent::Part => tree,
        };
        let anchored = Anchored::of(&tree);
        let automaton = Automaton::of(&anchored);
        let literals = Literals::of(&tree, &anchored, automaton.is_some());
        let runner = match automaton {
            Some(automaton) => Runner::Automaton(Box::new(automaton)),
            None => Runner::Engine(Engine::new(&tree, Groups::Dropped)?),
        };
        let compiled = Compiled { literals, runner, positions };
        Ok(Pattern(Matcher::Compiled(Arc::new(compiled))))
    }
}
