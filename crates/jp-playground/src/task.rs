//! What the user has asked of the document.

use jp_edit::eval::CompileError;
use jp_edit::{Environment, Query};
use serde::Deserialize;

use crate::problem::{Part, Problem};

#[derive(Deserialize)]
pub(crate) struct Task {
    pub(crate) query: String,
    pub(crate) extended: bool,
    pub(crate) action: Action,
    /// The value, the name or the patch that the action takes.
    pub(crate) operand: String,
    /// What `replace` looks for.
    pub(crate) pattern: String,
    /// The document is already the result of this edit.
    pub(crate) applied: bool,
    /// Only those that the action has.
    pub(crate) flags: Vec<Flag>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Action {
    Find,
    Set,
    Delete,
    Rename,
    Append,
    Replace,
    Patch,
    Merge,
    Overlay,
}

/// The command's option of the same name.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Flag {
    String,
    Create,
    Unique,
    At,
}

impl Task {
    pub(crate) fn has(&self, flag: Flag) -> bool {
        self.flags.contains(&flag)
    }

    pub(crate) fn uses_query(&self) -> bool {
        !matches!(self.action, Action::Patch | Action::Merge | Action::Overlay)
            || self.has(Flag::At)
    }

    pub(crate) fn compile(&self) -> Result<Query, Problem> {
        // The extended syntax takes it for the root, which no edit means to reach that way.
        if self.query.trim().is_empty() {
            return Err(Problem::new(Part::Query, "there is no query yet")
                .hint("`$` is the whole document, and `$..*` is everything in it"));
        }
        let compiled = environment(self.extended).compile(&self.query);
        compiled.map_err(|error| self.explain(&error))
    }

    /// The first about `query`, which this has compiled.
    pub(crate) fn warning(&self, query: &Query) -> Option<Problem> {
        query.warnings().first().map(|warning| self.explain(warning).warning())
    }

    fn explain(&self, error: &CompileError) -> Problem {
        Problem::in_query(Part::Query, error).at(&self.query, error.span().into())
    }
}

pub(crate) fn environment(is_extended: bool) -> Environment {
    let builder = Environment::builder();
    if is_extended { builder.extended() } else { builder }.build()
}
