//! An edit of a whole text: a patch for each document, applied by the format's crate.

mod change;
mod operand;

use std::collections::BTreeSet;

use jp_patch::{ErrorKind, Operation, Patch};
use jp_value::JsonLike;
use serde::Serialize;

pub(crate) use self::change::Change;
use crate::diff::Diff;
use crate::problem::{Part, Problem};
use crate::source::{Documents, Source};
use crate::text_node::TextNode;

#[derive(Serialize)]
pub(crate) struct Edited {
    /// The JSON Patch of each document that has one, with a line for each operation.
    patches: Vec<Listed>,
    text: String,
    diff: Diff,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct Listed {
    document: Option<usize>,
    text: String,
}

/// What is gathered over the documents of a text.
#[derive(Default)]
struct Tally {
    patches: Vec<Patch>,
    /// The first place where `--create` found something else in the way.
    obstacle: Option<String>,
    matched_actions: BTreeSet<usize>,
    followed_aliases: usize,
}

impl Change {
    pub(crate) fn apply(&self, source: &Source) -> Result<Edited, Problem> {
        let (mut tally, count) = (Tally::default(), source.documents().count());
        let text = match source.documents() {
            Documents::Yaml(stream) if count == 0 && self.starts_document() => {
                let blank = jp_yaml::Document::parse(stream.text());
                let blank = blank.map_err(|error| Problem::new(Part::Document, error))?;
                blank.patched(&self.yaml_patch(&blank, &mut tally)?)?
            }
            _ if count == 0 => {
                return Err(Problem::new(Part::Result, "there is no document to edit")
                    .hint("type `{}` to start from an empty object"));
            }
            Documents::Json(documents) => self.json_text(source.text(), documents, &mut tally)?,
            Documents::Yaml(stream) => {
                let derive = |document: &_| self.yaml_patch(document, &mut tally);
                match self.redacting_query() {
                    Some(query) => stream.redacted(derive, query)?,
                    None => stream.redacted_all(derive, &self.redacting_queries())?,
                }
            }
            Documents::Toml(document) => {
                let patch = self.patch_for(TextNode::Toml(document.root()), &mut tally)?;
                let text = document.patched(&patch)?;
                tally.patches.push(patch);
                text
            }
        };
        let patches = (1..).zip(&tally.patches).filter(|(_, patch)| !patch.is_empty());
        let listed =
            |(number, patch)| Listed { document: (count > 1).then_some(number), text: list(patch) };
        Ok(Edited {
            patches: patches.map(listed).collect(),
            diff: Diff::between(source.text(), &text),
            text,
            remarks: self.remarks(tally),
        })
    }

    fn yaml_patch(
        &self,
        document: &jp_yaml::Document<'_>,
        tally: &mut Tally,
    ) -> Result<Patch, Problem> {
        let mut patch = self.patch_for(TextNode::Yaml(document.root()), tally)?;
        if !self.drops(&patch) && patch.iter().any(removes_root) {
            return Err(Problem::new(Part::Result, ErrorKind::RemoveRoot));
        }
        if self.follows_aliases() {
            let asked = patch.len();
            patch = document.following_aliases(patch)?;
            tally.followed_aliases += patch.len() - asked;
        }
        tally.patches.push(patch.clone());
        Ok(patch)
    }

    fn json_text(
        &self,
        old: &str,
        documents: &[(usize, jp_text::Document<'_>)],
        tally: &mut Tally,
    ) -> Result<String, Problem> {
        let (mut new, mut done) = (String::new(), 0);
        for (start, document) in documents {
            let patch = self.patch_for(TextNode::Json(document.root()), tally)?;
            let span = document.root().span();
            new.push_str(&old[done..start + span.start]);
            done = start + span.end;
            if self.drops(&patch) && documents.len() > 1 {
                done += leave_out(&mut new, &old[done..]);
            } else {
                let text = match self.redacting_query() {
                    Some(query) => document.redacted(&patch, query)?,
                    None => document.redacted_all(&patch, &self.redacting_queries())?,
                };
                let value = &text[span.start..text.len() - (document.text().len() - span.end)];
                // Two numbers would become one.
                let is_bare = |it: char| it.is_ascii_alphanumeric() || it == '-';
                new.extend((new.ends_with(is_bare) && value.starts_with(is_bare)).then_some('\n'));
                new.push_str(value);
            }
            tally.patches.push(patch);
        }
        Ok(new + &old[done..])
    }

    fn remarks(&self, tally: Tally) -> Vec<String> {
        let mut remarks = Vec::from_iter(tally.obstacle);
        if let Self::Overlay(overlay) = self {
            let targets = overlay.targets().enumerate();
            let unmatched = targets.filter(|(index, _)| !tally.matched_actions.contains(index));
            let remark = |(index, target)| format!("actions[{index}] ({target}) matches nothing");
            remarks.extend(unmatched.map(remark));
        }
        match tally.followed_aliases {
            0 => {}
            1 => remarks.push("1 other place changes through an alias".into()),
            count => remarks.push(format!("{count} other places change through aliases")),
        }
        remarks
    }

    /// Whether `patch`, which this derived, removes its document from the stream.
    fn drops(&self, patch: &Patch) -> bool {
        matches!(self, Self::Delete(_)) && patch.iter().any(removes_root)
    }
}

fn removes_root(operation: &Operation) -> bool {
    matches!(operation, Operation::Remove { path } if path.is_root())
}

/// Closes the gap of a JSON document that is dropped, and returns how much of the `rest` goes too.
fn leave_out(before: &mut String, rest: &str) -> usize {
    before.truncate(before.trim_end_matches([' ', '\t', '\x1e']).len());
    if !(before.is_empty() || before.ends_with('\n')) {
        return 0;
    }
    let after = rest.trim_start_matches([' ', '\t', '\r']);
    rest.len() - after.strip_prefix('\n').unwrap_or(after).len()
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
