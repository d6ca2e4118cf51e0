//! A query's matches: where they are in the text, and what they are.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use jp_edit::Tree;
use jp_edit::eval::{Node, Query, Selection};
use jp_edit::patch::draft::DraftNode;
use jp_value::{DEFAULT_MAX_DEPTH, JsonLike, JsonStyle, JsonWriter};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::preview::preview;
use crate::problem::{Part, Problem};
use crate::source::{Root, Source, own_spans};

/// No more values are written once they have this many bytes.
const VALUES_SIZE: usize = 16 << 20;
/// How many matches, and how many members of each, are asked for names to suggest.
const SAMPLE: usize = 1000;

/// What to say of the matches, besides marking them.
#[derive(Clone, Copy, Deserialize)]
pub(crate) struct Listing {
    /// The numbers of the first match to describe, and of the one after the last.
    rows: [usize; 2],
    /// Whether to write all values as one array.
    values: bool,
}

#[derive(Default, Serialize)]
pub(crate) struct Found {
    count: usize,
    rows: Vec<Row>,
    /// A JSON array of the first `written` values.
    values: String,
    written: usize,
    /// The starts and ends, in turn, of the stretches that scalars and names cover.
    leaves: Vec<usize>,
    /// The same for arrays and objects.
    branches: Vec<usize>,
}

#[derive(Serialize)]
struct Row {
    document: Option<usize>,
    path: String,
    kind: &'static str,
    preview: String,
    span: [usize; 2],
}

pub(crate) fn matches(source: &Source, query: &Query, listing: Listing) -> Result<Found, Problem> {
    let mut search = Search {
        source,
        listing,
        found: Found::default(),
        leaves: Cover::default(),
        branches: Cover::default(),
    };
    for root in source.roots() {
        search.run(query, root).map_err(|problem| problem.in_document(root.number))?;
    }
    let Search { mut found, leaves, branches, .. } = search;
    found.values.push_str(if found.written == 0 { "[]" } else { "\n]" });
    Ok(Found { leaves: leaves.finish(source), branches: branches.finish(source), ..found })
}

struct Search<'a> {
    source: &'a Source,
    listing: Listing,
    found: Found,
    leaves: Cover,
    branches: Cover,
}

impl Search<'_> {
    fn run(&mut self, query: &Query, root: Root<'_>) -> Result<(), Problem> {
        // This keeps nothing, so a query meets the work limit before it meets the end of memory.
        let first = self.found.count;
        self.found.count += query.count(queried(root))?;
        for (number, selection) in (first..).zip(query.iter_selections(queried(root))) {
            let selection = selection?;
            let (Selection::Node(node) | Selection::Name(node)) = &selection;
            let Some(value) = node.value().unchanged() else { continue };
            let is_name = matches!(selection, Selection::Name(_));
            // A YAML value may be left out, and then only its name can show it.
            let name = (is_name || value.span().is_empty()).then(|| name_span(node)).flatten();
            let span = root.in_text(name.clone().unwrap_or_else(|| value.span()));
            if name.is_none() && value.has_children() {
                for span in own_spans(value) {
                    self.branches.add(root.in_text(span));
                }
            } else {
                self.leaves.add(span.clone());
            }
            let row = |source: &Source, kind, preview| Row {
                document: root.number,
                path: selection.to_string(),
                kind,
                preview,
                span: source.positions(span),
            };
            let name = || Value::from(node.key().as_ref().and_then(|key| key.as_name()));
            let [start, end] = self.listing.rows;
            if (start..end).contains(&number) {
                self.found.rows.push(if is_name {
                    row(self.source, "name", preview(&name()))
                } else {
                    row(self.source, value.kind().name(), preview(value))
                });
            }
            if self.listing.values && self.found.values.len() <= VALUES_SIZE {
                if is_name { self.write(&name()) } else { self.write(value) }?;
            }
        }
        Ok(())
    }

    fn write<'doc>(&mut self, value: impl JsonLike<'doc>) -> Result<(), Problem> {
        let Found { values, written, .. } = &mut self.found;
        values.push_str(if *written == 0 { "[\n  " } else { ",\n  " });
        values.push_str(&indent(value)?.replace('\n', "\n  "));
        *written += 1;
        Ok(())
    }
}

/// Edits need the engine for this type of node, so queries use that copy of it too.
type Queried<'doc> = DraftNode<'doc, 'doc, Tree<'doc>>;

fn queried(root: Root<'_>) -> Queried<'_> {
    DraftNode::of(root.node)
}

fn name_span<'doc>(member: &Node<'doc, Queried<'doc>>) -> Option<Range<usize>> {
    member.parent()?.value().unchanged()?.name_span(member.key()?.as_name()?)
}

/// The bytes that any of some spans has. It stays small however often a node is matched.
#[derive(Default)]
struct Cover {
    spans: Vec<Range<usize>>,
    /// How many there were after the last merge.
    merged: usize,
}

impl Cover {
    fn add(&mut self, span: Range<usize>) {
        self.spans.push(span);
        if self.spans.len() > 2 * self.merged + 1024 {
            self.merge();
        }
    }

    fn merge(&mut self) {
        self.spans.retain(|span| !span.is_empty());
        self.spans.sort_by_key(|span| span.start);
        self.spans.dedup_by(|next, last| {
            let overlaps = next.start < last.end;
            if overlaps {
                last.end = last.end.max(next.end);
            }
            overlaps
        });
        self.merged = self.spans.len();
    }

    fn finish(mut self, source: &Source) -> Vec<usize> {
        self.merge();
        self.spans.into_iter().flat_map(|span| source.positions(span)).collect()
    }
}

/// The names that could follow `query`.
pub(crate) fn names(source: &Source, query: &Query) -> Vec<String> {
    let matches = source.roots().flat_map(|root| query.iter_selections(queried(root)));
    let objects = matches.map_while(Result::ok).filter_map(|selection| match selection {
        Selection::Node(node) => node.value().members(),
        Selection::Name(_) => None,
    });
    let members = objects.take(SAMPLE).flat_map(|members| members.take(SAMPLE));
    let names: BTreeSet<_> = members.map(|(name, _)| name).collect();
    names.into_iter().take(SAMPLE).map(Cow::into_owned).collect()
}

/// The text with a line for each value, unless that would lose a comment.
pub(crate) fn indented(source: &Source) -> Option<String> {
    indent(jp_text::Document::parse(source.text().as_str()).ok()?.root())
        .ok()
        .map(|text| text + "\n")
}

fn indent<'doc>(value: impl JsonLike<'doc>) -> Result<String, Problem> {
    let (mut text, style) = (Vec::new(), JsonStyle::default().indented(true));
    let written = JsonWriter::new(&mut text, style.max_depth(DEFAULT_MAX_DEPTH)).value(value);
    written.map_err(|error| Problem::new(Part::Result, error))?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
