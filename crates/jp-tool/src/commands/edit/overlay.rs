//! An overlay's file, and what the user is told about its actions.

use std::collections::BTreeSet;

use jp_layout::Position;
use jp_patch::{CompileError, Environment, Error, ErrorKind, Overlay, Patch};
use jp_value::JsonLike;

use super::{language, limits};
use crate::args::OverlayArgs;
use crate::failure::{Failure, Result};
use crate::formats::{self, Operand};
use crate::input;
use crate::job::Tally;
use crate::language::Language;
use crate::tree::Tree;

pub(super) struct OverlayFile {
    pub(super) overlay: Overlay,
    name: String,
    /// Of each action.
    positions: Vec<Position>,
    /// Whether an action that matches nothing fails the edit.
    pub(super) requires_matches: bool,
}

impl OverlayFile {
    pub(super) fn read(args: &OverlayArgs) -> Result<Self> {
        let Language { environment, context, .. } = language(&args.edit)?;
        let take = |root: Operand<'_>, text: &str| match root {
            Operand::Json(root) => read(root, text, |node| node.span().start, &environment),
            Operand::Tree(root) => read(root, text, Tree::offset, &environment),
        };
        let (overlay, positions) =
            formats::read_operand_with_text(&args.overlay_file, args.edit.input, take)?;
        Ok(Self {
            overlay: overlay.with_context(context).with_limits(limits(&args.edit)),
            name: input::name_of(&args.overlay_file),
            positions,
            requires_matches: args.matches.are_required,
        })
    }

    pub(super) fn patch_for<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        tally: &mut Tally,
    ) -> Result<Patch> {
        let overlaid = self.overlay.expand(root).map_err(|error| {
            let Some(action) = error.action() else { return error.into() };
            let is_incompatible = matches!(error.kind(), ErrorKind::Incompatible { .. });
            let place = format!("the action is at {}:{}", self.name, self.positions[action]);
            let failure = Failure::from(error).note(place);
            if is_incompatible {
                failure.hint("to change a value's structure, remove it and then update its parent")
            } else {
                failure
            }
        })?;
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
            Failure::new(message).in_file(&self.name).at(self.positions[index]).tell();
        }
        if self.requires_matches && matched.len() < self.overlay.targets().len() {
            return Err(Failure::negative(
                "left as it was, since -e requires every action to match",
            ));
        }
        Ok(())
    }
}

/// The overlay, and where each of its actions is in `text`.
fn read<'doc, J: JsonLike<'doc>>(
    root: J,
    text: &str,
    offset: fn(J) -> usize,
    environment: &Environment,
) -> Result<(Overlay, Vec<Position>)> {
    let text = text.as_bytes();
    let overlay = Overlay::from_json(root, environment).map_err(|error| {
        let part = error.origin().and_then(|origin| origin.resolve(root).ok()).unwrap_or(root);
        let failure = match (error.kind(), part.as_string()) {
            (ErrorKind::Compile(cause), Some(query)) => refused_query(&error, cause, &query),
            _ if root.member("paths").is_some() => {
                Failure::new(error).hint("the overlay comes before the file that it changes")
            }
            _ => Failure::new(error),
        };
        failure.at(Position::after(&text[..offset(part)]))
    })?;
    let actions = root.member("actions").and_then(|(_, actions)| actions.elements());
    let (mut done, mut position) = (0, Position::default());
    let positions = actions.into_iter().flatten().map(offset).map(|start| {
        position = position + Position::after(&text[done..start.max(done)]);
        done = start.max(done);
        position
    });
    Ok((overlay, positions.collect()))
}

fn refused_query(error: &Error, cause: &CompileError, query: &str) -> Failure {
    let action = error.action().map(|index| format!("actions[{index}]: ")).unwrap_or_default();
    let failure = Failure::new(format_args!("{action}invalid query: {}", cause.message()))
        .showing(query.as_bytes(), cause.span().into());
    match cause.hint() {
        _ if cause.needs_extended() => {
            failure.hint("-x allows this, as part of the extended syntax")
        }
        Some(hint) => failure.hint(hint),
        None => failure,
    }
}
