//! What an edit gives, as the page shows it.

use jp_edit::patch::Operation;
use jp_edit::{Error, ErrorKind, JsonLike, Patch, Report};
use serde::Serialize;

use crate::diff::{Diff, Run};
use crate::prepared::Prepared;
use crate::problem::{Part, Problem};
use crate::source::{Root, Source};

#[derive(Serialize)]
pub(crate) struct Edited {
    text: String,
    runs: Vec<Run>,
    summary: Summary,
}

#[derive(Serialize)]
struct Summary {
    diff: Diff,
    /// The JSON Patch of each document that has one, with a line for each operation.
    patch: String,
    /// With several documents, what `--emit-patch` prints.
    emitted: Option<String>,
    remarks: Vec<String>,
}

impl Edited {
    pub(crate) fn new(source: &Source, prepared: &Prepared) -> Result<Self, Problem> {
        let outcome = source.text().edited(&prepared.edit).map_err(|it| explain(&it, source))?;
        let (diff, runs) = Diff::between(source.text().as_str(), outcome.text());
        let (patch, emitted) = (shown(outcome.patches()), emitted(outcome.patches()));
        let summary =
            Summary { diff, patch, emitted, remarks: remarks(outcome.report(), prepared) };
        Ok(Self { text: outcome.into_text(), runs, summary })
    }
}

fn explain(error: &Error, source: &Source) -> Problem {
    let problem = match error.kind() {
        ErrorKind::Patch(error) => Problem::in_edit(error),
        kind @ ErrorKind::NoDocument => {
            Problem::new(Part::Result, kind).hint("type `{}` to start from an empty object")
        }
        kind => Problem::new(Part::Result, kind),
    };
    // With several documents, the error says where its own starts.
    let is_reached = |root: &Root<'_>| {
        error.offset().is_some_and(|start| start <= root.in_text(root.node.span()).start)
    };
    problem.in_document(source.roots().find(is_reached).and_then(|root| root.number))
}

fn remarks(report: &Report, prepared: &Prepared) -> Vec<String> {
    let mut remarks: Vec<_> = report.obstacles().iter().take(1).map(ToString::to_string).collect();
    remarks.extend(report.unmatched_actions().filter_map(|(_, action)| {
        Some(format!("actions[{action}] ({}) matches nothing", prepared.targets.get(action)?))
    }));
    match report.followed_aliases() {
        0 => {}
        1 => remarks.push("1 other place changes through an alias".into()),
        count => remarks.push(format!("{count} other places change through aliases")),
    }
    remarks
}

fn emitted(patches: &[Patch]) -> Option<String> {
    (patches.len() > 1).then(|| patches.iter().map(|patch| patch.to_string() + "\n").collect())
}

fn shown(patches: &[Patch]) -> String {
    let changed = (1..).zip(patches).filter(|(_, patch)| !patch.is_empty());
    let titled = |(number, patch)| match patches.len() {
        1 => list(patch),
        _ => format!("// Document {number}\n{}", list(patch)),
    };
    let lists: Vec<_> = changed.map(titled).collect();
    if lists.is_empty() { "[]".into() } else { lists.join("\n") }
}

fn list(patch: &Patch) -> String {
    let line = |operation: &Operation| {
        let compact = operation.to_string();
        let parsed = jp_text::Document::parse(&compact).expect("an operation displays as JSON");
        let members = parsed.root().members().into_iter().flatten();
        let members: Vec<_> = members.map(|(name, value)| format!("\"{name}\": {value}")).collect();
        format!("{{{}}}", members.join(", "))
    };
    format!("[\n  {}\n]", patch.iter().map(line).collect::<Vec<_>>().join(",\n  "))
}
