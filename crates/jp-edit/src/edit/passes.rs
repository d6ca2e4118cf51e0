//! Editing YAML and TOML, which take long to read: many steps share one reading and one writing.
//!
//! A draft knows values, but not which are aliases once it is written, nor the shadowed copies. So a
//! step that changes an anchor has a pass to itself, and so has every step while there are such copies.

use std::mem;

use jp_eval::NormalizedPath;
use jp_patch::Patch;

use super::Edit;
use super::drafting::{Drafting, joined};
use super::step::{Scope, Step, is_removal};
use super::whole::Goal;
use crate::Report;
use crate::error::Result;
use crate::text::Documents;
use crate::tree::Tree;

#[cfg(feature = "yaml")]
mod yaml;

pub(super) struct Passes<'a> {
    steps: &'a [Step],
    goal: Goal,
    /// The index of the step that is to run next.
    next: usize,
    /// For each document, what that step has made already, in a pass that had to end before it.
    carried: Option<Vec<Vec<Patch>>>,
    /// Which document of the first text each of the present one is.
    origins: Vec<usize>,
    /// For each document of the first text.
    pub(super) patches: Vec<Patch>,
    pub(super) report: Report,
}

impl<'a> Passes<'a> {
    pub(super) fn new(edit: &'a Edit, goal: Goal, documents: usize) -> Self {
        Self {
            steps: &edit.steps,
            goal,
            next: 0,
            carried: None,
            origins: (0..documents).collect(),
            patches: vec![Patch::default(); documents],
            report: edit.blank_report(),
        }
    }

    /// The text after all steps. If the goal is only the patches, it lacks the last pass.
    pub(super) fn run(&mut self, documents: &Documents<'_>) -> Result<String> {
        let mut text = self.pass(documents)?;
        while self.next < self.steps.len() {
            let read = documents.parse_alike(&text).map_err(|(kind, _)| kind)?;
            text = self.pass(&read)?;
        }
        Ok(text)
    }

    fn pass(&mut self, documents: &Documents<'_>) -> Result<String> {
        match documents {
            #[cfg(feature = "yaml")]
            Documents::Yaml(stream, parser) => self.yaml_pass(stream, *parser),
            #[cfg(feature = "toml")]
            Documents::Toml(document) => {
                let patch = self.derive(&[Tree::Toml(document.root())], |_| Ok(false))?.remove(0);
                if is_removal(&patch) {
                    return Err(self.blame(jp_patch::ErrorKind::RemoveRoot.into()));
                }
                let text = if self.writes() { document.patched(&patch) } else { Ok(String::new()) };
                self.record(vec![patch]);
                text.map_err(|error| self.blame(error.into()))
            }
            Documents::Json(_) => unreachable!("JSON takes no passes"),
        }
    }

    /// Runs steps for as long as they can share a pass, and gives the patch of each document.
    /// `needs_own_pass` says of a draft whether the step that it has just taken cannot.
    fn derive<'doc>(
        &mut self,
        roots: &[Tree<'doc>],
        needs_own_pass: impl Fn((&mut Drafting<'doc, Tree<'doc>>, Tree<'doc>)) -> Result<bool>,
    ) -> Result<Vec<Patch>> {
        let mut drafts: Vec<_> = roots.iter().map(|root| Drafting::of_tree(*root)).collect();
        let (first, count) = (self.next, self.steps.len());
        while let Some(step) = self.steps.get(self.next) {
            let (index, base) = (self.next, &NormalizedPath::default());
            let marks: Vec<_> = drafts.iter().map(|it| it.patches.len()).collect();
            let mut carried = self.carried.take().map(Vec::into_iter);
            let mut is_apart = false;
            for ((draft, root), origin) in drafts.iter_mut().zip(roots).zip(&self.origins) {
                self.report.document = *origin;
                let outcome = match carried.as_mut().and_then(Iterator::next) {
                    Some(patches) => {
                        draft.patches = patches;
                        Ok(())
                    }
                    None => draft.run(step, &mut Scope { index, base, report: &mut self.report }),
                };
                let is_in_doubt = !is_apart && count - first > 1 && !draft.is_dropped();
                let outcome =
                    outcome.and_then(|()| Ok(is_in_doubt && needs_own_pass((draft, *root))?));
                is_apart |= outcome.map_err(|error| error.in_step(index, count))?;
            }
            if is_apart && index > first {
                let later = drafts.iter_mut().zip(marks).filter_map(|(draft, mark)| {
                    let later = draft.patches.split_off(mark);
                    (!draft.is_dropped()).then_some(later)
                });
                self.carried = Some(later.collect());
                break;
            }
            self.next += 1;
            if is_apart {
                break;
            }
        }
        Ok(drafts.into_iter().map(Drafting::finish).collect())
    }

    /// Whether the text of this pass is needed.
    fn writes(&self) -> bool {
        self.goal != Goal::Patches || self.next < self.steps.len()
    }

    /// Takes note of the patches that a pass has written.
    fn record(&mut self, patches: Vec<Patch>) {
        let mut patches = patches.into_iter();
        self.origins.retain(|origin| {
            let patch = patches.next().unwrap_or_default();
            let is_dropped = is_removal(&patch);
            self.report.dropped += usize::from(is_dropped);
            self.patches[*origin] = joined(mem::take(&mut self.patches[*origin]), patch);
            !is_dropped
        });
    }

    /// Names the step for an error in writing, which any step of its pass may have caused.
    fn blame(&self, error: crate::Error) -> crate::Error {
        if self.steps.len() == 1 { error.in_step(0, 1) } else { error }
    }
}
