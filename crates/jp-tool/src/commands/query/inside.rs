//! `--inside`: running a job on the documents that strings hold.

use std::sync::Arc;

use jp_edit::{ErrorKind, Text, Tree};
use jp_eval::Query;
use jp_value::JsonLike;

use crate::failure::{Failure, Result};
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::places::value_start;

pub(super) struct Inside {
    /// Selects the strings.
    pub(super) scope: Query,
    pub(super) job: Arc<dyn Job>,
}

impl Job for Inside {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        for node in &self.scope.nodes(subject.root)? {
            let refused =
                |kind: ErrorKind| Failure::new(format_args!("in {}: {kind}", node.path().short()));
            let string =
                node.value().as_string().ok_or_else(|| refused(ErrorKind::NothingInside))?;
            let text = Text::inside(&string).map_err(|error| refused(error.into_kind()))?;
            let places = subject.places.map(|places| {
                let (start, copies) =
                    (value_start(node.value()), copies(&string, source(node.value())));
                move |offset| places(start + in_source(&copies, offset))
            });
            for (root, base) in text.documents().map(jp_edit::Node::tree) {
                let places = places.as_ref().map(|places| move |at| places(base + at));
                self.job.run(Subject::of_tree(root).placed(places.as_ref()), output, tally)?;
                if self.is_satisfied(tally) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn needs_places(&self) -> bool {
        self.job.needs_places()
    }

    fn is_satisfied(&self, tally: &Tally) -> bool {
        self.job.is_satisfied(tally)
    }
}

fn source(string: Tree<'_>) -> &str {
    match string.resolved() {
        Tree::Json(node) => node.source(),
        Tree::Yaml(node) => node.source(),
        Tree::Toml(node) => node.source(),
    }
}

/// Where stretches of `string` start, in itself and in its `source`. There are none unless all of it is
/// written as it is: in one piece, or line for line below a header such as YAML's `|`.
fn copies(string: &str, source: &str) -> Vec<(usize, usize)> {
    fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
        text.lines().map(move |line| (line.as_ptr().addr() - text.as_ptr().addr(), line))
    }
    if let Some(start) = source.find(string) {
        return vec![(0, start)];
    }
    let mut written = lines(source).skip(1);
    let copy = |(start, line): (usize, &str)| {
        let (outer_start, outer) = written.next().unwrap_or_default();
        let indentation = outer.strip_suffix(line).filter(|it| it.trim().is_empty())?;
        Some((start, outer_start + indentation.len()))
    };
    lines(string).map(copy).collect::<Option<_>>().unwrap_or_default()
}

/// Without copies, everything is where the string starts.
fn in_source(copies: &[(usize, usize)], offset: usize) -> usize {
    let begun = &copies[..copies.partition_point(|(start, _)| *start <= offset)];
    begun.last().map_or(0, |(start, outer_start)| outer_start + offset - start)
}
