//! What an environment holds, and each of its queries keeps.

use jp_functions::Registry;
use jp_functions::pattern::PatternOptions;
use jp_syntax::Parser;

use crate::Limits;

#[derive(Debug)]
pub(crate) struct Settings {
    pub(crate) parser: Parser,
    pub(crate) functions: Registry,
    pub(crate) limits: Limits,
    pub(crate) patterns: PatternOptions,
    pub(crate) shuffle_seed: Option<u64>,
}
