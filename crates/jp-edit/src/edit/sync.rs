//! A sync as a step: it sees all documents of a text at once, and may add some or reorder them.

use std::ops::Range;

use jp_patch::draft::DraftNode;
use jp_patch::streams::Planned;
use jp_patch::{Patch, Payload};
use jp_value::{JsonLike, equal};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Edit;
use super::drafting::joined;
use super::step::{Action, Step, is_removal, removal};
use super::whole::Goal;
use crate::error::Result;
use crate::text::Documents;
use crate::tree::Tree;
use crate::wanted::{Traits, Values};
use crate::{ErrorKind, Format, Outcome, Text, Wanted};

/// What a sync wants, and its code for texts. Only [`Edit::sync`] names that code, which is large,
/// so a program that never syncs is linked without it.
#[derive(Clone, Debug)]
pub(super) struct Syncing {
    pub(super) wanted: Wanted,
    pub(super) in_text: for<'text> fn(&Text<'text>, &Edit, Goal) -> Result<Outcome<'text>>,
    pub(super) in_draft: for<'doc> fn(&Wanted, DraftNode<'_, 'doc, Tree<'doc>>) -> Result<Patch>,
}

impl Edit {
    /// Makes the text hold what is `wanted`, with the least change to it.
    ///
    /// An equal value keeps its spelling, and members keep their order. A new member goes after the
    /// one that it follows in the wanted value, and an element that moves takes its comments along.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Text, Wanted, serde_json::json};
    ///
    /// let text = Text::parse(r#"{"rate": 1.50, /* open */ "ports": [80]}"#, Format::Jsonc)?;
    /// let sync = Edit::new().sync(Wanted::new(json!({"ports": [80, 443], "rate": 1.5})));
    /// assert_eq!(text.edited(&sync)?.text(), r#"{"rate": 1.50, /* open */ "ports": [80, 443]}"#);
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    ///
    /// The wanted documents are the whole stream, in order. Dropping one is an error unless the sync
    /// has a base or is forced. [`Outcome::patches`] cannot show a document that is added or moved.
    pub fn sync(self, wanted: Wanted) -> Self {
        self.with(Action::Sync(Box::new(Syncing {
            wanted,
            in_text: |text, edit, goal| text.edit_with_syncs(edit, goal),
            in_draft: |wanted, value| patch_for(wanted, value),
        })))
    }
}

impl<'text> Text<'text> {
    /// Reads the only document into a serde type, as [`Node::deserialize`](crate::Node::deserialize) does.
    ///
    /// # Errors
    ///
    /// If the text has no document or several, or the value does not fit the type.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        match self.documents.count() {
            0 => Err(ErrorKind::NoDocument.into()),
            1 => self.root(0).deserialize(),
            documents => Err(ErrorKind::NotOneDocument { documents }.into()),
        }
    }

    /// The text with the changes that `value` has had since it was [read](Self::deserialize) from it.
    /// Members that the type lacks stay, and its defaults are not written unless they have changed.
    ///
    /// # Errors
    ///
    /// If the text does not read as this type, or its format cannot hold a new value.
    pub fn saved<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<String> {
        let base = Wanted::serialized(&self.deserialize::<T>()?)?;
        let sync = Edit::new().sync(Wanted::serialized(value)?.since(base).forced());
        Ok(self.edit(&sync, Goal::Text)?.into_text())
    }

    /// Runs each sync of `edit` by itself, and the other steps together as far as they are adjacent.
    fn edit_with_syncs(&self, edit: &Edit, goal: Goal) -> Result<Outcome<'text>> {
        let (old, count) = (self.as_str(), self.documents.count());
        let (patches, report) = (vec![Patch::default(); count], edit.blank_report());
        let mut total = Outcome { old, new: String::new(), patches, report };
        // Which document of this text each of the present one is.
        let (mut origins, mut first) = ((0..count).map(Some).collect::<Vec<_>>(), 0);
        for steps in edit.steps.chunk_by(|this, next| this.sync().or(next.sync()).is_none()) {
            let reread = (first > 0).then(|| Text::parse(&total.new, self.format())).transpose()?;
            let text: &Text<'_> = reread.as_ref().unwrap_or(self);
            let needs_patches = goal == Goal::Patches;
            let goal = if edit.steps.len() == steps.len() { goal } else { Goal::Both };
            let done = match &steps[0].action {
                Action::Sync(sync) => text.synced(&sync.wanted, goal, needs_patches),
                _ => text.edit(&Edit { steps: steps.to_vec() }, goal).map(|outcome| {
                    let kept = outcome.patches.iter().enumerate().filter(|it| !is_removal(it.1));
                    let order = kept.map(|(index, _)| Some(index)).collect();
                    (outcome, order)
                }),
            };
            let (Outcome { new, patches, mut report, .. }, order) = done.map_err(|error| {
                let step = first + error.step().unwrap_or(0);
                error.in_step(step, edit.steps.len())
            })?;
            for (patch, origin) in patches.into_iter().zip(&origins) {
                if let Some(earlier) = origin.map(|origin| &mut total.patches[origin]) {
                    *earlier = joined(std::mem::take(earlier), patch);
                }
            }
            origins = order.into_iter().map(|index| *origins.get(index?)?).collect();
            report.steps.splice(..0, edit.blank_report().steps.drain(..first));
            total.report.absorb(&report, 0);
            drop(reread);
            (total.new, first) = (new, first + steps.len());
        }
        Ok(total)
    }

    /// The outcome, and for each of its documents, which of this text it is.
    fn synced(
        &self,
        wanted: &Wanted,
        goal: Goal,
        needs_patches: bool,
    ) -> Result<(Outcome<'text>, Vec<Option<usize>>)> {
        let roots = self.roots();
        if roots.is_empty() && self.format() == Format::FrontMatter {
            // Empty front matter is filled, and a page without any is passed over.
            let [only] = &wanted.values.documents[..] else {
                let documents = wanted.values.documents.len();
                return Err(ErrorKind::NotOneDocument { documents }.into());
            };
            let fill = Edit::new().patch(Patch::builder().replace("", only.clone()).build()?);
            let outcome =
                self.edit(&fill.configured(&|it| it.options.starts_blank = true), goal)?;
            let order = vec![None; outcome.patches.len()];
            return Ok((outcome, order));
        }
        let lacks_null = roots.first().and_then(|it| it.spelling()).map(|it| it.notation)
            == Some(jp_value::Notation::Toml);
        let targets: Vec<_> = roots.iter().copied().map(DraftNode::of).collect();
        let plan =
            wanted.plan(&targets, Traits { may_have_tags: self.may_have_tags(), lacks_null })?;
        if !self.is_stream() && plan.len() != 1 {
            return Err(ErrorKind::NotOneDocument { documents: plan.len() }.into());
        }

        let (mut patches, mut order, mut news) =
            (vec![removal(); roots.len()], Vec::new(), Vec::new());
        for planned in plan {
            match planned {
                Planned::Kept(index, patch) => {
                    patches[index] = patch;
                    order.push(Some(index));
                }
                Planned::New(index) => {
                    news.push(index);
                    order.push(None);
                }
            }
        }
        let patching = if roots.is_empty() { Edit::new() } else { Edit::new().patches(patches) };
        let mut outcome = self.edit(&patching, goal)?;
        if !news.is_empty() || !order.is_sorted() {
            if needs_patches {
                return Err(ErrorKind::Unarrangeable("no patch can say that").into());
            }
            let reread = Text::parse(&outcome.new, self.format())?;
            outcome.new = reread.arranged(&order, &news, &wanted.values)?;
            outcome.report.is_changed = true;
        }
        Ok((outcome, order))
    }

    /// The text with its documents in `order`, where they have any ascending numbers. Each `None` is
    /// the next of `news`. The text between documents stays where it is.
    fn arranged(&self, order: &[Option<usize>], news: &[usize], values: &Values) -> Result<String> {
        let (source, spans) = (self.as_str(), self.document_spans());
        let mut numbers: Vec<_> = order.iter().flatten().collect();
        numbers.sort_unstable();
        let (mut places, mut news) = (spans.iter(), news.iter());
        let mut done = spans.first().map_or(source.len(), |first| first.start);
        let (mut text, mut expected) = (source[..done].to_owned(), Vec::new());
        for number in order {
            let follows = !expected.is_empty();
            if let Some(index) = number.and_then(|it| numbers.binary_search(&&it).ok())
                && let Some(place) = places.next()
            {
                text.push_str(&source[done..place.start]);
                done = place.end;
                self.push_document(&mut text, &source[spans[index].clone()], follows);
                expected.push(Ok(self.documents.root(index)));
            } else if let Some(&index) = news.next() {
                self.push_document(&mut text, &self.new_document(values, index)?, follows);
                expected.push(Err(values.documents[index].root()));
            }
        }
        text.push_str(&source[done..]);

        let reread = Text::parse(&text, self.format()).ok();
        let roots = reread.as_ref().map(Text::roots).unwrap_or_default();
        let is_right = roots.len() == expected.len()
            && roots
                .iter()
                .zip(expected)
                .all(|(root, it)| it.map_or_else(|new| equal(*root, new), |old| equal(*root, old)));
        drop(reread);
        if is_right {
            Ok(text)
        } else {
            Err(ErrorKind::Unarrangeable("they would read as other values").into())
        }
    }

    /// Appends a document on lines of its own, and what keeps it apart from one that it `follows`.
    fn push_document(&self, text: &mut String, document: &str, follows: bool) {
        let is_at_line_start =
            text.trim_start_matches('\u{feff}').is_empty() || text.ends_with(['\n', '\r', '\x1e']);
        text.push_str(if is_at_line_start { "" } else { self.line_end() });
        match &self.documents {
            #[cfg(feature = "yaml")]
            Documents::Yaml(..) if follows => {
                let separator = jp_yaml::Stream::separator_before(document);
                text.push_str(&separator.replace('\n', self.line_end()));
            }
            Documents::Json(_)
                if follows && self.as_str().starts_with('\x1e') && !text.ends_with('\x1e') =>
            {
                text.push('\x1e');
            }
            _ => {}
        }
        text.push_str(document);
    }

    #[cfg_attr(not(feature = "yaml"), expect(clippy::unnecessary_wraps))]
    fn new_document(&self, values: &Values, index: usize) -> Result<String> {
        let value: &Payload = &values.documents[index];
        let spans_lines = || self.documents().next().is_some_and(|it| it.source().contains('\n'));
        let text = match (&self.documents, values.source(index, self.format())) {
            #[cfg(feature = "yaml")]
            (Documents::Yaml(..), Some(source)) => source.to_owned(),
            #[cfg(feature = "yaml")]
            (Documents::Yaml(..), None) => jp_yaml::to_string(value.root())?,
            _ if spans_lines() => format!("{value:#}"),
            _ => value.to_string(),
        };
        Ok(text.lines().flat_map(|line| [line, self.line_end()]).collect())
    }

    fn line_end(&self) -> &'static str {
        let first = self.as_str().split_inclusive('\n').next();
        if first.is_some_and(|line| line.ends_with("\r\n")) { "\r\n" } else { "\n" }
    }

    /// Where each document is, with the comments and the line end that belong to it.
    pub(crate) fn document_spans(&self) -> Vec<Range<usize>> {
        match &self.documents {
            #[cfg(feature = "yaml")]
            Documents::Yaml(stream, _) => {
                let start = self.body.start;
                stream.iter().map(|it| start + it.span().start..start + it.span().end).collect()
            }
            _ => (self.documents())
                .map(|root| {
                    let rest = &self.as_str()[root.span().end..];
                    let after = rest.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n');
                    root.span().start..self.as_str().len() - after.unwrap_or(rest).len()
                })
                .collect(),
        }
    }
}

impl Step {
    pub(super) fn sync(&self) -> Option<&Syncing> {
        if let Action::Sync(sync) = &self.action { Some(sync) } else { None }
    }
}

/// The patch that syncs a value which is in no stream.
pub(super) fn patch_for<'doc, J: JsonLike<'doc>>(
    wanted: &Wanted,
    root: DraftNode<'_, 'doc, J>,
) -> Result<Patch> {
    let lacks_null = root.spelling().is_some_and(|it| it.notation == jp_value::Notation::Toml);
    match <[_; 1]>::try_from(wanted.plan(&[root], Traits { may_have_tags: true, lacks_null })?) {
        Ok([Planned::Kept(_, patch)]) => Ok(patch),
        Ok([Planned::New(index)]) => {
            Ok(Patch::builder().replace("", wanted.values.documents[index].clone()).build()?)
        }
        Err(plan) => Err(ErrorKind::NotOneDocument { documents: plan.len() }.into()),
    }
}
