//! An overlay's file, and what the user is told about its actions.

use std::path::Path;

use jp_edit::{Node, Overlay, Payload, Position};
use jp_patch::{CompileError, Error, ErrorKind};
use jp_value::JsonLike;

use super::{language, limits};
use crate::args::EditArgs;
use crate::failure::{Failure, Result};
use crate::language::{self, Language};
use crate::message::Remark;
use crate::{formats, input};

pub(super) struct OverlayFile {
    name: String,
    /// The target and the position of each.
    actions: Vec<(String, Position)>,
}

impl OverlayFile {
    pub(super) fn read(path: &Path, args: &EditArgs) -> Result<(Overlay, Self)> {
        let (Language { environment, context, .. }, name) = (language(args)?, input::name_of(path));
        formats::read_operand(path, args.input, |text| {
            let root = formats::only_document(text)?;
            let overlay = Overlay::from_json(Payload::copy_of(root.tree().0).root(), &environment);
            let overlay = overlay.map_err(|error| refused(&error, root))?;
            let overlay = overlay.with_context(context).with_limits(limits(args));
            overlay.queries().for_each(|query| language::warn(query, Some(&name)));
            let actions = root.member("actions").and_then(|(_, actions)| actions.elements());
            let positions = actions.into_iter().flatten().map(Node::position);
            let actions = overlay.targets().map(String::from).zip(positions).collect();
            Ok((overlay, Self { name, actions }))
        })
    }

    /// Says where an action is that has failed.
    pub(super) fn locate(&self, action: usize, failure: Failure) -> Failure {
        failure.note(format_args!("the action is at {}:{}", self.name, self.actions[action].1))
    }

    /// Names the actions that matched nothing in any document of `file`.
    pub(super) fn tell_unmatched(
        &self,
        unmatched: impl Iterator<Item = usize>,
        file: &str,
        is_refused: bool,
    ) -> Result {
        let (level, mut outcome) = (if is_refused { "" } else { "warning: " }, Ok(()));
        for index in unmatched {
            let (target, position) = &self.actions[index];
            let message = format!("{level}actions[{index}] ({target}) matches nothing in {file}");
            Remark::new(message).in_file(&self.name).at(position).tell();
            if is_refused {
                let reason = "left as it was, since -e requires every action to match";
                outcome = Err(Failure::negative(reason));
            }
        }
        outcome
    }
}

fn refused(error: &Error, root: Node<'_>) -> Failure {
    let part = error.origin().and_then(|origin| origin.resolve(root).ok()).unwrap_or(root);
    let failure = match (error.kind(), part.as_string()) {
        (ErrorKind::Compile(cause), Some(query)) => refused_query(error, cause, &query),
        _ if root.member("paths").is_some() => {
            Failure::new(error).hint("the overlay comes before the file that it changes")
        }
        _ => Failure::new(error),
    };
    failure.at(part.position())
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
