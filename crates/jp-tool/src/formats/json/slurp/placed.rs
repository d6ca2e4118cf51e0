//! `--slurp` with `--line-number`. Each value and name of the array is written on a line of its own, so
//! that its line there says where it is in the file.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jp_edit::Tree;
use jp_layout::Position;
use jp_text::split::{Part, Split};
use jp_value::{JsonStyle, JsonWriter, View};

use crate::failure::{Failure, Result};
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::output::printer::Printable;
use crate::places::{Place, Places, name_start, value_start};

/// The job that writes the array, and `job` for that array.
pub(super) fn jobs(job: Arc<dyn Job>) -> (Arc<dyn Job>, Arc<dyn Job>) {
    let bracket = Place { position: Position::default(), document: 1 };
    let lines = Lines(Arc::new(Mutex::new(vec![bracket])));
    (Arc::new(lines.clone()), Arc::new(Relocated { job, lines }))
}

/// The place of each line of the array so far. As a job, it writes those lines.
#[derive(Clone)]
struct Lines(Arc<Mutex<Vec<Place>>>);

enum Token<'doc, J> {
    Value(J),
    Name(Cow<'doc, str>, usize),
    Closer(&'static str),
}

impl Lines {
    fn places(&self) -> MutexGuard<'_, Vec<Place>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write<'doc, J: Printable<'doc>>(
        &self,
        root: J,
        places: Places<'_>,
        text: &mut Vec<u8>,
    ) -> Result {
        let (mut pending, mut lines) = (vec![Token::Value(root)], self.places());
        while let Some(token) = pending.pop() {
            let (mut json, first) = (JsonWriter::new(text, JsonStyle::default()), pending.len());
            let (start, end) = match token {
                Token::Closer(closer) => (0, closer),
                Token::Name(name, start) => {
                    json.string(&name);
                    (start, ":\n")
                }
                Token::Value(value) => {
                    let end = match value.view() {
                        View::Array(elements) => {
                            pending
                                .extend(elements.map(Token::Value).chain([Token::Closer("],\n")]));
                            "[\n"
                        }
                        View::Object(members) => {
                            for (name, child) in members {
                                let name = name.into();
                                let start = name_start(value.tree(), &name, child.tree());
                                pending.extend([
                                    Token::Name(name, start.unwrap_or(0)),
                                    Token::Value(child),
                                ]);
                            }
                            pending.push(Token::Closer("},\n"));
                            "{\n"
                        }
                        _ => json.value(value).map(|()| ",\n").map_err(Failure::new)?,
                    };
                    (value_start(value.tree()), end)
                }
            };
            pending[first..].reverse();
            lines.push(places(start));
            text.extend_from_slice(end.as_bytes());
        }
        Ok(())
    }
}

impl Job for Lines {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, _: &mut Tally) -> Result {
        let places = subject.places.expect("it needs places");
        output.whole(|text| match subject.root {
            Tree::Json(root) => self.write(root, places, text),
            root => self.write(root, places, text),
        })
    }

    fn needs_places(&self) -> bool {
        true
    }
}

/// Gives a job the places in the file for those in the array.
struct Relocated {
    job: Arc<dyn Job>,
    lines: Lines,
}

impl Job for Relocated {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        let in_file = subject
            .places
            .map(|places| move |offset| self.lines.places()[places(offset).position.line() - 1]);
        self.job.run(subject.placed(in_file.as_ref()), output, tally)
    }

    fn needs_places(&self) -> bool {
        true
    }

    fn split(&self) -> Option<Split> {
        self.job.split()
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        Box::new(Self { job: self.job.in_part(part).into(), lines: self.lines.clone() })
    }

    fn is_satisfied(&self, tally: &Tally) -> bool {
        self.job.is_satisfied(tally)
    }
}
