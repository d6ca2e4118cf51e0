//! What the command makes of an edit's report: its warnings, and what it takes for a failure.

use std::io::{self, IsTerminal};

use jp_edit::Report;

use super::{Miss, Step};
use crate::failure::{Failure, Result, Status};
use crate::job::Tally;
use crate::message::Remark;

/// Tells of what has happened in one file.
pub(super) fn on_file(steps: &[Step], tally: &Tally, file: &str) -> Result {
    let (report, warn) = (tally.report(), |message| Remark::new(message).in_file(file));
    for (index, step) in steps.iter().enumerate() {
        if let Miss::Actions(overlay) = &step.miss {
            let unmatched = report.unmatched_actions().filter(|(step, _)| *step == index);
            overlay.tell_unmatched(unmatched.map(|(_, action)| action), file, step.needs_match)?;
        }
    }
    for obstacle in report.obstacles() {
        let number =
            (tally.documents > 1).then(|| format!("document {}: ", obstacle.document() + 1));
        warn(format!("warning: {}{obstacle}", number.unwrap_or_default())).tell();
    }
    if let more @ 1.. = report.obstacle_count() - report.obstacles().len() {
        warn(format!("warning: nor in {more} more places")).tell();
    }
    if let count @ 1.. = report.followed_aliases() {
        let places = if count == 1 { "place" } else { "places" };
        warn(format!("{count} other {places} changed through aliases"))
            .hint("--aliases keep leaves their values as they were")
            .tell();
    }
    Ok(())
}

/// Fails unless every edit has a match in a file, as `--require-each` asks.
pub(super) fn require_each(steps: &[Step], report: &Report) -> Result {
    let mut unmatched = report.unmatched_steps().chain(report.unmatched_actions().map(|it| it.0));
    match unmatched.next() {
        None => Ok(()),
        Some(_) if steps.len() == 1 => Err(Failure::negative("the edit matches nothing here")),
        Some(index) => {
            Err(Failure::negative(format_args!("edit {} matches nothing here", index + 1)))
        }
    }
}

/// Tells of the edits that have matched nothing in any file, and says whether `-e` minds.
pub(super) fn on_all_files(steps: &[Step], tally: &Tally) -> Status {
    let mut status = Status::Done;
    for index in tally.report().unmatched_steps() {
        let remark = match steps.len() {
            1 => Remark::new("the query matches nothing, so nothing has changed"),
            _ => Remark::new(format_args!("edit {} matches nothing", index + 1)),
        };
        match steps[index].miss {
            _ if tally.report().obstacle_count() > 0 => {}
            // A script has to hear that the one place was not made.
            Miss::Uncreatable if tally.documents > 0 => {
                remark.hint("--create makes no arrays and no elements").tell();
            }
            _ if !io::stderr().is_terminal() => {}
            Miss::Creatable => remark.hint("--create adds missing members").tell(),
            _ => remark.tell(),
        }
        if steps[index].needs_match {
            status = Status::Negative;
        }
    }
    status
}
