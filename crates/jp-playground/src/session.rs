//! The page's requests, and the document that they are about.

use jp_edit::Query;
use serde::{Deserialize, Serialize};
use serde_json::to_vec;

use crate::edit::Edited;
use crate::file::{File, Syntax};
use crate::find::{self, Found, Listing};
use crate::prepared::Prepared;
use crate::problem::{Part, Problem};
use crate::source::Source;
use crate::task::{self, Action, Task};
use crate::{command, locate};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Request {
    Open { text: String, format: Syntax, name: Option<String> },
    Run { task: Task, listing: Listing },
    Locate { position: usize },
    Names { query: String },
    Indent {},
    Guess { text: String, format: Syntax, name: Option<String> },
}

#[derive(Default, Serialize)]
struct Report {
    problems: Vec<Problem>,
    found: Option<Found>,
    edited: Option<Edited>,
    command: Option<String>,
}

pub(crate) struct Session {
    source: Result<Source, Problem>,
}

impl Default for Session {
    fn default() -> Self {
        Self { source: Err(Problem::new(Part::Document, "no document is open")) }
    }
}

impl Session {
    pub(crate) fn answer(&mut self, request: Request) -> serde_json::Result<Vec<u8>> {
        let source = self.source.as_ref().ok();
        match request {
            Request::Open { text, format, name } => {
                // The old document's memory serves the new one.
                *self = Self::default();
                self.source = Source::read(text, File::new(name, format));
                to_vec(&())
            }
            Request::Run { task, listing } => to_vec(&self.run(&task, listing)),
            Request::Locate { position } => {
                to_vec(&source.and_then(|source| locate::place_at(source, position)))
            }
            Request::Names { query } => {
                let query = task::environment(true).compile(&query).ok();
                to_vec(&source.zip(query).map_or(Vec::new(), |(it, query)| find::names(it, &query)))
            }
            Request::Indent {} => to_vec(&source.and_then(find::indented)),
            Request::Guess { text, format, name } => {
                to_vec(&format.of_next(&text, name.as_deref()))
            }
        }
    }

    /// Does as much as the problems allow, so that one part's mistake does not hide another's.
    fn run(&self, task: &Task, listing: Listing) -> Report {
        let mut report = Report::default();
        let source = report.take(self.source.as_ref().map_err(Clone::clone));
        let mut query = task.uses_query().then(|| report.take(task.compile())).flatten();
        report.problems.extend(query.as_ref().and_then(|query| task.warning(query)));
        let Some(source) = source else { return report };
        if let Some(compiled) = &query {
            report.found = report.take(find::matches(source, compiled, listing));
            query = query.filter(|_| report.found.is_some());
        }
        if task.action == Action::Find {
            report.command = query.and_then(|_| command::line(task, &source.file, None));
        } else {
            report.edit(task, query, source);
        }
        report
    }
}

impl Report {
    fn take<T>(&mut self, outcome: Result<T, Problem>) -> Option<T> {
        outcome.map_err(|problem| self.problems.push(problem)).ok()
    }

    fn edit(&mut self, task: &Task, query: Option<Query>, source: &Source) {
        if query.is_none() && task.uses_query() {
            return;
        }
        let Some(prepared) = self.take(Prepared::of(task, query, source.file.format)) else {
            return;
        };
        if !task.applied {
            self.edited = self.take(Edited::new(source, &prepared));
        }
        self.command = command::line(task, &source.file, prepared.syntax);
        self.problems.extend(prepared.warning);
    }
}
