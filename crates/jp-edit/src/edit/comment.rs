//! The step that sets a value together with the comment on its line.

use jp_patch::{Patch, Payload, Pointer};

use super::step::{Action, Step, Verb};
use super::transfer::way_to;
use super::{Edit, Target};
use crate::error::Result;

impl Edit {
    /// Like [`set`](Self::set), and also sets the comment that ends the line of each value. An empty
    /// one removes it.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Text};
    ///
    /// let edit = Edit::new().set_with_comment(Query::parse("$.uses")?, "a@222", "v2");
    /// let outcome = Text::parse("uses: a@111  # v1\n", Format::Yaml)?.edited(&edit)?;
    /// assert_eq!(outcome.text(), "uses: a@222  # v2\n");
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    ///
    /// The step fails if `comment` has a line end. It also fails in JSON, unless the text has a
    /// comment already or is [`Jsonc`](crate::Format::Jsonc). A comment adds nothing to the patch.
    pub fn set_with_comment(
        self,
        target: impl Into<Target>,
        value: impl Into<Payload>,
        comment: impl Into<String>,
    ) -> Self {
        self.each(target, Verb::SetWithComment(value.into(), comment.into()))
    }
}

/// A `patch` that sets `value`, with `comment` in each of its places.
pub(super) fn added(mut patch: Patch, value: &Payload, comment: &str) -> Result<Patch> {
    let places: Vec<_> = patch.iter().filter_map(|it| way_to(it, value).pop()).collect();
    if places.is_empty() {
        // A comment that cannot be written is an error also where nothing matches.
        Patch::default().set_comment(Pointer::root(), comment)?;
    }
    for place in places {
        patch.set_comment(place, comment)?;
    }
    Ok(patch)
}

impl Step {
    /// Whether it can give its document a comment.
    pub(super) fn comments(&self) -> bool {
        match &self.action {
            Action::Each(_, verb) => matches!(verb, Verb::SetWithComment(..)),
            Action::At(_, inner) => inner.steps.iter().any(Self::comments),
            _ => false,
        }
    }
}
