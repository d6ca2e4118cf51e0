//! What an edit has met: as the fields of a `Report`, or as an exception.

use jp_edit::Report;
use jp_patch::{ErrorKind, Pointer};
use pyo3::prelude::*;

use crate::error::{PatchError, Result};

/// The fields of a `Report` of `_report.py`.
#[derive(Default, IntoPyObject)]
pub(crate) struct Findings {
    unmatched: Vec<usize>,
    unmatched_actions: Vec<(usize, usize)>,
    obstacles: Vec<(usize, String, &'static str)>,
    obstacle_count: usize,
    followed_aliases: usize,
    dropped_documents: usize,
}

impl Findings {
    /// Takes in the report on some steps, of which the first has this index.
    pub(crate) fn add(&mut self, report: &Report, first: usize) {
        self.unmatched.extend(report.unmatched_steps().map(|step| first + step));
        let actions = report.unmatched_actions();
        self.unmatched_actions.extend(actions.map(|(step, action)| (first + step, action)));
        let obstacles = report.obstacles().iter();
        self.obstacles
            .extend(obstacles.map(|it| (it.document(), it.path().to_string(), it.kind().name())));
        self.obstacle_count += report.obstacle_count();
        self.followed_aliases += report.followed_aliases();
        self.dropped_documents += report.dropped_documents();
    }
}

/// For a call that returns no report, and so must not pass over an obstacle or a lost document.
#[inline]
pub(crate) fn refuse_findings(report: &Report) -> Result {
    if let Some(obstacle) = report.obstacles().first() {
        let (kind, path) = (obstacle.kind(), obstacle.path());
        let message = format!("cannot create a member in the {kind} at {path}");
        let pointer = Pointer::from(path).to_string();
        Err(PatchError::new_err((message, None::<usize>, pointer)).into())
    } else if report.dropped_documents() > 0 {
        Err(jp_patch::Error::from(ErrorKind::RemoveRoot).into())
    } else {
        Ok(())
    }
}
