//! An overlay's file, and what the user is told about its actions.

use std::collections::BTreeSet;

use jp_patch::{Environment, ErrorKind, Overlay, Patch};
use jp_value::JsonLike;

use super::{language, limits};
use crate::args::OverlayArgs;
use crate::failure::{Failure, Result};
use crate::formats::{self, Operand};
use crate::input;
use crate::job::Tally;
use crate::language::Language;

pub(super) struct OverlayFile {
    overlay: Overlay,
    name: String,
    /// Whether an action that matches nothing fails the edit.
    pub(super) requires_matches: bool,
}

impl OverlayFile {
    pub(super) fn read(args: &OverlayArgs) -> Result<Self> {
        let Language { environment, context, .. } = language(&args.edit)?;
        let overlay =
            formats::read_operand(&args.overlay_file, args.edit.input, |root| match root {
                Operand::Json(root) => read(root, &environment),
                Operand::Tree(root) => read(root, &environment),
            })?;
        Ok(Self {
            overlay: overlay.with_context(context).with_limits(limits(&args.edit)),
            name: input::name_of(&args.overlay_file),
            requires_matches: args.require_match,
        })
    }

    pub(super) fn patch_for<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        tally: &mut Tally,
    ) -> Result<Patch> {
        let overlaid = self.overlay.expand(root)?;
        let actions = 0..self.overlay.targets().len();
        let has_matched = |action: &usize| overlaid.unmatched.binary_search(action).is_err();
        tally.matched_actions.extend(actions.filter(has_matched));
        Ok(overlaid.patch)
    }

    /// Names the actions that matched nothing in any document of `file`.
    pub(super) fn check_matches(&self, matched: &BTreeSet<usize>, file: &str) -> Result {
        let level = if self.requires_matches { "" } else { "warning: " };
        let targets = self.overlay.targets().enumerate();
        for (index, target) in targets.filter(|(index, _)| !matched.contains(index)) {
            let message = format!("{level}actions[{index}] ({target}) matches nothing in {file}");
            Failure::new(message).in_file(&self.name).tell();
        }
        if self.requires_matches && matched.len() < self.overlay.targets().len() {
            return Err(Failure::negative(
                "left as it was, since -e requires every action to match",
            ));
        }
        Ok(())
    }
}

fn read<'doc>(root: impl JsonLike<'doc>, environment: &Environment) -> Result<Overlay> {
    Overlay::from_json(root, environment).map_err(|error| match error.kind() {
        ErrorKind::Compile(cause) if cause.needs_extended() => {
            Failure::new(error).hint("-x allows this, as part of the extended syntax")
        }
        _ if root.member("paths").is_some() => {
            Failure::new(error).hint("the overlay comes before the file that it changes")
        }
        _ => Failure::new(error),
    })
}
