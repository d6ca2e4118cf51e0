//! The work of an edit on one document.

use std::borrow::Cow;

use jp_eval::Query;
use jp_eval::split::{Part, Split};
use jp_patch::{
    Append, Creation, ErrorKind, ExtendedPatch, Limits, MergePatch, Operation, Patch, Payload,
    Pointer, Substitution,
};
use jp_text::{Document, Rewrite, Rewritten};
use jp_value::JsonLike;

use super::overlay::OverlayFile;
use crate::args::Aliases;
use crate::failure::Result;
use crate::formats::json;
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::output::printer::{Printer, Style};
use crate::tree::Tree;

pub(super) enum Change {
    Set(Query, Payload),
    Create(Creation, Payload),
    Delete(Query),
    Append(Query, Element),
    AppendCreating(Creation, Element),
    Rename(Query, String),
    Substitute(Query, Substitution),
    Merge(Option<Query>, MergePatch),
    Patch(Patch),
    Extended(ExtendedPatch),
    Overlay(OverlayFile),
}

/// What `append` adds.
#[derive(Clone)]
pub(super) struct Element {
    pub(super) value: Payload,
    pub(super) is_unique: bool,
}

impl Element {
    fn append(&self) -> Append {
        Append::new(self.value.clone()).unique(self.is_unique)
    }
}

impl Change {
    fn rewrite(&self) -> Option<Rewrite> {
        match self {
            Self::Delete(query) => Some(Rewrite::removing(query)),
            Self::Set(query, value) => Some(Rewrite::setting(query, value)),
            Self::Create(creation, value) => Rewrite::creating(creation.query(), value),
            Self::Rename(query, name) => Some(Rewrite::renaming(query, name)),
            Self::Append(query, Element { value, is_unique: false }) => {
                Some(Rewrite::appending(query, value))
            }
            Self::Append(query, Element { value, is_unique: true }) => {
                Some(Rewrite::appending_unique(query, value))
            }
            Self::Substitute(query, substitution) => {
                Some(Rewrite::substituting(query, substitution))
            }
            _ => None,
        }
    }

    pub(super) fn query(&self) -> Option<&Query> {
        match self {
            Self::Set(query, _)
            | Self::Delete(query)
            | Self::Append(query, _)
            | Self::Rename(query, _)
            | Self::Substitute(query, _) => Some(query),
            Self::Create(creation, _) | Self::AppendCreating(creation, _) => Some(creation.query()),
            Self::Merge(query, _) => query.as_ref(),
            Self::Patch(_) | Self::Extended(_) | Self::Overlay(_) => None,
        }
    }

    /// The query whose matches must not survive in the shadowed copies of a repeated name.
    pub(super) fn redacting_query(&self) -> Option<&Query> {
        let keeps_values =
            matches!(self, Self::Append(..) | Self::AppendCreating(..) | Self::Rename(..));
        self.query().filter(|_| !keeps_values)
    }

    /// The same for a change that has several.
    pub(super) fn redacting_queries(&self) -> Vec<&Query> {
        match self {
            Self::Extended(patch) => patch.queries().collect(),
            Self::Overlay(file) => file.overlay.queries().collect(),
            _ => Vec::new(),
        }
    }

    /// The same change from another query, if it is one that treats each match by itself.
    fn with_query(&self, query: &Query) -> Option<Self> {
        let (query, creation) = (query.clone(), || Creation::new(query).fill_nulls(true));
        Some(match self {
            Self::Set(_, value) => Self::Set(query, value.clone()),
            Self::Create(_, value) => Self::Create(creation(), value.clone()),
            Self::Delete(_) => Self::Delete(query),
            Self::Append(_, element) => Self::Append(query, element.clone()),
            Self::AppendCreating(_, element) => Self::AppendCreating(creation(), element.clone()),
            Self::Rename(_, name) => Self::Rename(query, name.clone()),
            Self::Substitute(_, substitution) => Self::Substitute(query, substitution.clone()),
            Self::Merge(Some(_), merge) => Self::Merge(Some(query), merge.clone()),
            Self::Merge(None, _) | Self::Patch(_) | Self::Extended(_) | Self::Overlay(_) => {
                return None;
            }
        })
    }

    /// Whether this would add to or test even an empty object, so that doing nothing is no success.
    pub(super) fn needs_a_document(&self) -> bool {
        self.query().is_none() || matches!(self, Self::Create(..) | Self::AppendCreating(..))
    }
}

pub(super) struct Edit {
    pub(super) change: Change,
    pub(super) limits: Limits,
    pub(super) product: Product,
    pub(super) aliases: Aliases,
    /// A quicker way to the same text, for most JSON documents.
    rewrite: Option<Rewrite>,
}

#[derive(Clone, Copy)]
pub(super) enum Product {
    /// The new text, with every untouched byte as it was.
    Text,
    /// The new document, laid out afresh.
    Document(Style),
    Patch(Style),
}

impl Edit {
    pub(super) fn new(change: Change, limits: Limits, product: Product, aliases: Aliases) -> Self {
        let rewrite = change.rewrite().filter(|_| matches!(product, Product::Text));
        Self { change, limits, product, aliases, rewrite }
    }

    /// Takes the quick way, and says whether that has done all.
    fn rewrites(
        &self,
        document: &Document<'_>,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result<bool> {
        // Only a scalar could run into the document before it.
        let rewrite = self.rewrite.as_ref().filter(|_| document.root().kind().is_container());
        let mut outcome = None;
        output.document(|text| outcome = rewrite.and_then(|it| it.write(document, text)))?;
        tally.matches += usize::from(outcome.is_some_and(|it| it != Rewritten::Unmatched));
        tally.patched += usize::from(outcome == Some(Rewritten::Patched));
        Ok(outcome.is_some())
    }

    pub(super) fn patch_for<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        tally: &mut Tally,
    ) -> Result<Patch> {
        let patch = match &self.change {
            Change::Set(query, value) => Patch::set_all(query, root, value.clone())?,
            Change::Create(creation, value) => creation.set(root, value.clone(), |obstacle| {
                tally.obstacles.note(tally.documents, &obstacle);
            })?,
            Change::Delete(query) => match Patch::remove_all(query, root) {
                // A bare `$` would empty the file, which is nobody's aim.
                Err(error)
                    if matches!(error.kind(), ErrorKind::RemoveRoot)
                        && query.to_string() != "$" =>
                {
                    tally.dropped += 1;
                    vec![Operation::Remove { path: Pointer::root() }].into()
                }
                patch => patch?,
            },
            Change::Append(query, element) => element.append().to_all(query, root)?,
            Change::AppendCreating(creation, element) => {
                element.append().to_all_creating(creation, root, |obstacle| {
                    tally.obstacles.note(tally.documents, &obstacle);
                })?
            }
            Change::Rename(query, name) => Patch::rename_all(query, root, name)?,
            Change::Substitute(query, substitution) => {
                Patch::substitute_all(query, root, substitution)?
            }
            Change::Merge(Some(query), merge) => Patch::merge_all(query, root, merge)?,
            Change::Merge(None, merge) => merge.to_patch(root)?,
            Change::Patch(patch) => patch.clone(),
            Change::Extended(patch) => patch.expand(root)?,
            Change::Overlay(overlay) => overlay.patch_for(root, tally)?,
        };
        // The query is run again only until one document has matched.
        let has_matched = match self.change.query() {
            Some(query) if patch.is_empty() && tally.matches == 0 => query.exists(root)?,
            _ => true,
        };
        tally.matches += usize::from(has_matched);
        tally.patched += usize::from(!patch.is_empty());
        Ok(patch.with_limits(self.limits))
    }

    /// The text after `patch`, and without the query's matches in shadowed copies of a name.
    fn new_text<'t>(
        &self,
        document: &Document<'t>,
        patch: &Patch,
        tally: &mut Tally,
    ) -> Result<Cow<'t, str>> {
        let queries = self.change.redacting_queries();
        let text = match self.change.redacting_query() {
            Some(query)
                if !patch.is_empty() || query.in_every_copy().exists(document.root())? =>
            {
                document.redacted(patch, query)?
            }
            _ if patch.is_empty() && queries.is_empty() => return Ok(document.text().into()),
            _ => document.redacted_all(patch, &queries)?,
        };
        tally.patched += usize::from(patch.is_empty() && text != document.text());
        Ok(text.into())
    }

    /// Whether `patch`, which this derived, removes its document from the stream.
    pub(super) fn drops(&self, patch: &Patch) -> bool {
        matches!(self.change, Change::Delete(_))
            && patch.iter().any(|it| it.path().as_str().is_empty())
    }
}

impl Job for Edit {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        if self.rewrites(document, output, tally)? {
            return Ok(());
        }
        let patch = self.patch_for(document.root(), tally)?;
        match self.product {
            Product::Text if self.drops(&patch) => {
                let (text, span) = (document.text().as_bytes(), document.root().span());
                output.write(&text[..span.start])?;
                output.leave_out_document();
                output.write(&text[span.end..])
            }
            Product::Document(_) if self.drops(&patch) => Ok(()),
            Product::Text => output.write_apart(self.new_text(document, &patch, tally)?.as_bytes()),
            Product::Document(style) => {
                json::with_text(&*self.new_text(document, &patch, tally)?, |new| {
                    output.line(|text| Printer::new(text, style).node(new.root()))
                })
            }
            Product::Patch(style) => {
                // A patch that was given, and not derived, has yet to show that it applies.
                if matches!(self.change, Change::Patch(_)) {
                    document.patched(&patch)?;
                }
                output.line(|text| Printer::new(text, style).patch(&patch))
            }
        }
    }

    /// Prints the patch. The text of such a document is [rewritten](Self::rewrite) with all others.
    fn run_tree(&self, root: Tree<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        let (Product::Patch(style) | Product::Document(style)) = self.product else {
            return Ok(());
        };
        let patch = self.patch_for_tree(root, tally)?;
        if matches!(self.change, Change::Patch(_)) {
            patch.apply(&mut jp_patch::draft::Draft::of(root))?;
        }
        output.line(|text| Printer::new(text, style).patch(&patch))
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        if self.keeps_text() { output.write(text) } else { Ok(()) }
    }

    fn keeps_text(&self) -> bool {
        matches!(self.product, Product::Text)
    }

    fn split(&self) -> Option<Split> {
        let query = self.change.query().filter(|_| self.keeps_text())?;
        Some(match self.change.with_query(query)? {
            Change::Create(..) | Change::AppendCreating(..) => Split::creating(query),
            _ => Split::new(query),
        })
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        let change = self.change.with_query(part.query()).expect("it has a split");
        Box::new(Self::new(change, self.limits, self.product, self.aliases))
    }
}
