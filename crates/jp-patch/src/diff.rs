//! The difference between two documents.
//!
//! One [`Pairer`] says which children of two values belong together. Three walks follow it: `walk`
//! writes a patch, `streams::changes` lists what a person would call the changes, and
//! `streams::sync` makes one value take over another's.

mod align;
mod census;
mod comparison;
mod copies;
mod difference;
mod digest;
mod identity;
mod likeness;
mod marks;
mod matching;
mod merge;
mod myers;
#[cfg_attr(not(feature = "unstable"), expect(dead_code))]
mod pairing;
mod rearrange;
mod side;
#[cfg(feature = "unstable")]
pub mod streams;
mod tolerance;
mod walk;

use jp_pointer::Pointer;
use jp_value::JsonLike;

use crate::{Error, Limits, MergePatch, Patch};
pub use comparison::Comparison;
use comparison::Rules;
pub(crate) use difference::Difference;
#[cfg(feature = "query")]
pub(crate) use difference::Effect;
pub(crate) use marks::Mark;
use marks::Marks;
use pairing::{Manner, Pairer};
use side::Side;

/// A comparison of two documents, which may be of different types.
///
/// Values are compared as the `test` operation does, so member order and `1` against `1.0` make no
/// difference. Arrays are aligned: one insertion is one operation, and a changed element is patched
/// inside. The time is close to linear; where the best alignment would cost more, the patch is
/// longer instead. [`under`](Self::under) adds keys, unordered arrays and a tolerance.
///
/// ```
/// use jp_patch::{Diff, Pointer};
/// use serde_json::json;
///
/// let old = json!({"at": "09:00", "queue": ["b", "c"]});
/// let new = json!({"at": "09:05", "queue": ["a", "b", "c"]});
/// let patch = Diff::new(&old, &new).ignore(&Pointer::parse("/at")?).patch()?;
/// assert_eq!(patch.to_string(), r#"[{"op":"add","path":"/queue/0","value":"a"}]"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Diff<Old, New> {
    pub(crate) old: Source<Old>,
    pub(crate) new: Source<New>,
    pub(crate) limits: Limits,
    rules: Rules,
}

#[derive(Clone, Debug)]
pub(crate) struct Source<J> {
    pub(crate) root: J,
    pub(crate) marks: Marks,
}

impl<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Diff<Old, New> {
    /// Compares all of both documents.
    pub fn new(old: Old, new: New) -> Self {
        Self {
            old: Source::new(old),
            new: Source::new(new),
            limits: Limits::default(),
            rules: Rules::default(),
        }
    }

    /// Leaves out a location of both documents: the patch does not change, add or remove what is
    /// there, unless it adds or removes a value around it.
    pub fn ignore(mut self, location: &Pointer<'_>) -> Self {
        self.old.ignore(location);
        self.new.ignore(location);
        self
    }

    /// Compares by the keys, tolerance and limits of `comparison`, and runs its queries on each
    /// document.
    ///
    /// # Errors
    ///
    /// If a query fails.
    pub fn under(self, comparison: &Comparison) -> Result<Self, Error> {
        let (old, new) = (comparison.marked(self.old)?, comparison.marked(self.new)?);
        Ok(Self { old, new, limits: comparison.limits, rules: comparison.rules.clone() })
    }

    /// Compares under other limits, which the result keeps.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The RFC 6902 patch that turns the old document into the new one.
    ///
    /// # Errors
    ///
    /// If the documents pass the depth limit.
    pub fn patch(&self) -> Result<Patch, Error> {
        Ok(Patch::from(self.differences()?).with_limits(self.limits))
    }

    pub(crate) fn differences<N: Difference<'doc>>(&self) -> Result<Vec<N>, Error> {
        let mut pairer = Pairer::new(&self.rules, self.limits, Manner::Plain);
        Ok(walk::operations(self.old.side(), self.new.side(), &mut pairer)?)
    }

    /// The RFC 7396 merge patch that turns the old document into the new one.
    ///
    /// # Errors
    ///
    /// If a member would have to be set to null, or the documents pass the depth limit.
    pub fn merge_patch(&self) -> Result<MergePatch, Error> {
        let value = merge::merge_patch(self.old.side(), self.new.side(), &self.rules, self.limits)?;
        Ok(MergePatch::new(value).with_limits(self.limits))
    }
}

impl<'doc, J: JsonLike<'doc>> Source<J> {
    fn new(root: J) -> Self {
        Self { root, marks: Marks::new() }
    }

    fn ignore(&mut self, location: &Pointer<'_>) {
        let node = location.tokens().fold(0, |node, token| self.marks.grow(node, &token.into()));
        self.marks.set(node, Mark::Ignored);
    }

    fn side(&self) -> Side<'_, J> {
        Side::root(self.root, &self.marks)
    }
}

impl Patch {
    /// A small patch that turns `old` into `new`. [`Diff`] has the details and the options.
    ///
    /// # Errors
    ///
    /// If the documents pass the depth limit.
    pub fn diff<'doc>(old: impl JsonLike<'doc>, new: impl JsonLike<'doc>) -> Result<Self, Error> {
        Diff::new(old, new).patch()
    }
}

impl MergePatch {
    /// The merge patch that turns `old` into `new`. [`Diff`] has the options.
    ///
    /// # Errors
    ///
    /// If a member would have to be set to null, or the documents pass the depth limit.
    pub fn diff<'doc>(old: impl JsonLike<'doc>, new: impl JsonLike<'doc>) -> Result<Self, Error> {
        Diff::new(old, new).merge_patch()
    }
}
