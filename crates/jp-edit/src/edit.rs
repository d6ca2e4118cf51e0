//! An edit: a list of steps, and the options of each.

mod comment;
mod drafting;
#[cfg(feature = "unstable")]
mod elements;
mod json;
#[cfg(any(feature = "toml", feature = "yaml"))]
mod passes;
mod sort;
mod step;
mod sync;
mod transfer;
#[cfg(feature = "unstable")]
mod unstable;
mod whole;

use std::sync::Arc;

use jp_eval::{CompileError, NormalizedPath, Query};
use jp_patch::{
    Change, Creation, ExtendedPatch, Limits, MergePatch, Overlay, Patch, Payload, Substitution,
};
use jp_value::JsonLike;
use jp_value::serde_json::Value;

use self::drafting::Drafting;
#[cfg(feature = "unstable")]
pub use self::elements::{Element, Slurped};
#[cfg(feature = "unstable")]
pub use self::json::{JsonRun, Written};
use self::step::{Action, Decide, Options, Scope, Step, Verb};
use crate::Report;
use crate::error::Result;

/// A list of steps, each of which sees the results of those before it.
///
/// [`Text::edited`](crate::Text::edited) applies it to a text, and [`to_patch`](Self::to_patch) to a
/// value of any type. Each step selects first and changes afterwards, and one without a match does
/// nothing. The options, such as [`aliases`](Self::aliases), hold for the steps that the edit has when
/// they are given.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Edit {
    steps: Vec<Step>,
}

/// Where a value is to be set or appended: at the matches of a query, into which one converts.
#[derive(Clone, Debug)]
pub struct Target {
    query: Query,
    creation: Option<Creation>,
}

/// What becomes of YAML's aliases and merge keys when their anchor changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aliases {
    /// They show the new value. This is the default, except for a JSON Patch, whose result is exact.
    Follow,
    /// They keep the value that they had.
    Keep,
}

/// What becomes of an earlier copy of a repeated name, which no reader sees, if it holds a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shadowed {
    /// It goes, so that no old value stays in the text. This is the default, except for the steps
    /// that keep all values, such as [`Edit::append`] and [`Edit::rename`].
    Remove,
    /// It stays.
    Keep,
}

impl Target {
    /// The matches, and also the places where the names that end the query are missing or null.
    /// Any other value in their way stays, and is [reported](Report::obstacles).
    pub fn creating(query: Query) -> Self {
        Self { creation: Some(Creation::new(&query).fill_nulls(true)), query }
    }
}

impl From<Query> for Target {
    fn from(query: Query) -> Self {
        Self { query, creation: None }
    }
}

impl Edit {
    /// The edit that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces each match with `value`. For a name selected with `~`, it renames the member.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Target, Text};
    ///
    /// let edit = Edit::new().set(Target::creating(Query::parse("$.log.level")?), "info");
    /// let outcome = Text::parse("{}", Format::Json)?.edited(&edit)?;
    /// assert_eq!(outcome.text(), r#"{"log":{"level":"info"}}"#);
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    pub fn set(self, target: impl Into<Target>, value: impl Into<Payload>) -> Self {
        self.each(target, Verb::Set(value.into()))
    }

    /// Removes each match. A filter that selects the root drops the document from its stream.
    pub fn delete(self, query: Query) -> Self {
        self.each(query, Verb::Delete)
    }

    /// Adds `value` to the end of each match, which has to be an array.
    pub fn append(self, target: impl Into<Target>, value: impl Into<Payload>) -> Self {
        self.each(target, Verb::Append(value.into()))
    }

    /// Like [`append`](Self::append), but leaves an array alone that has an equal element.
    pub fn append_unique(self, target: impl Into<Target>, value: impl Into<Payload>) -> Self {
        self.each(target, Verb::AppendUnique(value.into()))
    }

    /// Gives each matched member a new name, which its object may not have yet.
    pub fn rename(self, query: Query, name: impl Into<String>) -> Self {
        self.each(query, Verb::Rename(name.into()))
    }

    /// Makes a substitution in each match that is a string.
    pub fn replace(self, query: Query, substitution: Substitution) -> Self {
        self.each(query, Verb::Replace(Box::new(substitution)))
    }

    /// Does to each match what `decide` says, as [`Patch::update`] does.
    pub fn update(
        self,
        query: Query,
        decide: impl Fn(&Value) -> Result<Change, Box<dyn std::error::Error + Send + Sync>>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.each(query, Verb::Update(Decide(Arc::new(decide))))
    }

    /// Applies a merge patch (RFC 7396) to each document.
    pub fn merge(self, merge: MergePatch) -> Self {
        self.with(Action::Merge(merge))
    }

    /// Applies a JSON Patch (RFC 6902) to each document.
    pub fn patch(self, patch: Patch) -> Self {
        self.with(Action::Patch(patch))
    }

    /// Applies the first patch to the first document, and so on, as [`Outcome::patches`] gives
    /// them. One that only removes the root drops its document. Another count is an error.
    ///
    /// [`Outcome::patches`]: crate::Outcome::patches
    pub fn patches(self, patches: impl IntoIterator<Item = Patch>) -> Self {
        self.with(Action::Patches(patches.into_iter().collect()))
    }

    /// Applies a patch whose paths may be queries to each document.
    pub fn extended_patch(self, patch: ExtendedPatch) -> Self {
        self.with(Action::Extended(patch))
    }

    /// Applies an `OpenAPI` Overlay to each document.
    pub fn overlay(self, overlay: Overlay) -> Self {
        self.with(Action::Overlay(overlay))
    }

    /// Runs `edit` on each match, as if that were the document. Inner matches come first.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Text};
    ///
    /// let rename = Edit::new().rename(Query::parse("$.id")?, "key");
    /// let edit = Edit::new().at(Query::parse("$[?@.old]")?, rename);
    /// let text = Text::parse(r#"[{"id": 1, "old": true}, {"id": 2}]"#, Format::Json)?;
    /// assert_eq!(text.edited(&edit)?.text(), r#"[{"key": 1, "old": true}, {"id": 2}]"#);
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    pub fn at(self, query: Query, edit: Self) -> Self {
        match &edit.steps[..] {
            [Step { action: Action::Merge(merge), options, .. }] => {
                let action = Action::Each(query.into(), Verb::Merge(merge.clone()));
                let options = Options { starts_blank: false, ..*options };
                self.then(Self { steps: vec![Step { options, ..Step::new(action) }] })
            }
            _ => self.with(Action::At(query, edit)),
        }
    }

    /// Runs `edit` on the document that each matched string holds, and keeps that text's layout.
    /// Its format is [found from the text](crate::Format::of_text). Any other match is an error.
    pub fn inside(self, query: Query, edit: Self) -> Self {
        self.with(Action::Inside(query, edit))
    }

    /// These steps, and then those of `next`, each with the options that it has.
    pub fn then(mut self, next: Self) -> Self {
        self.steps.extend(next.steps);
        self
    }

    /// Says what becomes of aliases in the steps so far.
    pub fn aliases(self, aliases: Aliases) -> Self {
        self.configured(&|step| step.options.aliases = aliases)
    }

    /// Says what becomes of shadowed copies in the steps so far.
    pub fn shadowed(self, shadowed: Shadowed) -> Self {
        self.configured(&|step| step.options.shadowed = shadowed)
    }

    /// Applies the patches of the steps so far under these limits, and not those of their queries.
    pub fn with_limits(self, limits: Limits) -> Self {
        self.configured(&|step| step.options.limits = Some(limits))
    }

    /// The parts of its queries that can never match, such as an invalid pattern, which RFC 9535
    /// takes for false. Under a `!`, one of those would make a deletion take everything.
    ///
    /// ```
    /// use jp_edit::{Edit, Query};
    ///
    /// let edit = Edit::new().delete(Query::parse(r"$[?!search(@, 'v\\d')]")?);
    /// assert!(edit.warnings()[0].message().ends_with("write `[0-9]`"));
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<CompileError> {
        let mut queries = Vec::new();
        self.steps.iter().for_each(|step| step.list_queries(&mut queries));
        queries.into_iter().flat_map(Query::warnings).collect()
    }

    /// The patch that makes this edit in a value of any type, and what happened on the way.
    ///
    /// ```
    /// use jp_edit::{Edit, Query, serde_json::json};
    ///
    /// let edit = Edit::new().rename(Query::parse("$.a")?, "b").append(Query::parse("$.b")?, 2);
    /// let mut value = json!({"a": [1]});
    /// let (patch, _report) = edit.to_patch(&value)?;
    /// patch.apply(&mut value)?;
    /// assert_eq!(value, json!({"b": [1, 2]}));
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a step fails, or would remove the root.
    pub fn to_patch<'doc>(&self, document: impl JsonLike<'doc>) -> Result<(Patch, Report)> {
        self.check_count(1)?;
        let (mut drafting, mut report) = (Drafting::of(document), self.blank_report());
        for (index, step) in self.steps.iter().enumerate() {
            let base = &NormalizedPath::default();
            let outcome = drafting.run(step, &mut Scope { index, base, report: &mut report });
            let outcome = outcome.and_then(|()| drafting.refuse_drop());
            outcome.map_err(|error| error.in_step(index, self.steps.len()))?;
        }
        Ok((drafting.finish(), report))
    }

    fn each(self, target: impl Into<Target>, verb: Verb) -> Self {
        self.with(Action::Each(target.into(), verb))
    }

    fn with(mut self, action: Action) -> Self {
        self.steps.push(Step::new(action));
        self
    }

    fn configured(mut self, change: &dyn Fn(&mut Step)) -> Self {
        for step in &mut self.steps {
            change(step);
            if let Action::At(_, inner) | Action::Inside(_, inner) = &mut step.action {
                *inner = std::mem::take(inner).configured(change);
            }
        }
        self
    }

    /// The report on no document at all.
    fn blank_report(&self) -> Report {
        let mut report = Report::default();
        report.steps = self.steps.iter().map(Step::blank_reach).collect();
        report
    }
}
