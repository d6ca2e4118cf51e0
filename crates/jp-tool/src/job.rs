//! What a command does with each document, apart from where documents come from.

mod obstacles;

use std::collections::BTreeSet;

use jp_text::Document;
use jp_text::split::{Part, Split};

use self::obstacles::Obstacles;
use crate::failure::Result;
use crate::output::Output;
use crate::tree::Tree;

/// Runs on any thread, and may run on a document more than once, so all that it does goes into
/// `output` and `tally`.
pub(crate) trait Job: Send + Sync {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result;

    /// Runs on a YAML or TOML document. Unless a job does better, it sees that as JSON.
    fn run_tree(&self, root: Tree<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        root.as_json(|document| self.run(document, output, tally))
    }

    /// Is given the blanks and comments around documents.
    fn between(&self, _text: &[u8], _output: &mut Output<'_>) -> Result {
        Ok(())
    }

    /// Whether its output is the input's text with changes, and not results.
    fn keeps_text(&self) -> bool {
        false
    }

    /// How it goes through a large document. Without a split, it is given all of the document.
    fn split(&self) -> Option<Split> {
        None
    }

    /// The same job for a piece of a large document, with the query of `part` in place of its own.
    fn in_part(&self, _part: &Part) -> Box<dyn Job> {
        unreachable!("a job that has a split provides this")
    }

    /// Whether there is no need to read on.
    fn is_satisfied(&self, _tally: &Tally) -> bool {
        false
    }
}

/// What a job has seen so far.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) documents: usize,
    pub(crate) matches: usize,
    /// How many documents had a patch that was not empty.
    pub(crate) patched: usize,
    /// Why the first document without a match has none, where a job can say.
    pub(crate) first_miss: Option<String>,
    pub(crate) obstacles: Obstacles,
    /// How many documents were removed whole.
    pub(crate) dropped: usize,
    /// How many places have changed because their anchors did.
    pub(crate) followed: usize,
    /// The indices of an overlay's actions that have matched.
    pub(crate) matched_actions: BTreeSet<usize>,
}

impl Tally {
    /// Counts one more document, from the sum of its pieces.
    pub(crate) fn add_document(&mut self, pieces: Self) {
        self.documents += 1;
        self.add(Self { patched: pieces.patched.min(1), ..pieces });
    }

    pub(crate) fn add(&mut self, later: Self) {
        self.obstacles.add(later.obstacles, self.documents);
        self.documents += later.documents;
        self.matches += later.matches;
        self.patched += later.patched;
        self.dropped += later.dropped;
        self.followed += later.followed;
        self.matched_actions.extend(later.matched_actions);
        self.first_miss = self.first_miss.take().or(later.first_miss);
    }
}
