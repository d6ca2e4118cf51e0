//! Why work has ended early, and the exit status that follows from it.

use std::fmt::Display;
use std::io;

use jp_eval::{EvalError, EvalErrorKind};
use jp_layout::Position;

use crate::message::Message;
use crate::terminal;

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done = 0,
    /// The command worked, and its answer is no.
    Negative = 1,
    Error = 2,
}

/// Why a command, or its work on one file, ended early.
pub(crate) type Failure = Message<Cause>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Cause {
    #[default]
    Fault,
    /// The input is not in the format or encoding that it is read in.
    Unparsed,
    Io,
    NegativeAnswer,
    ClosedPipe,
    /// The work on a large document has to start again, with all of it in memory.
    NeedsWhole,
}

impl Failure {
    pub(crate) fn negative(message: impl Display) -> Self {
        let mut failure = Self::new(message);
        failure.0.kind = Cause::NegativeAnswer;
        failure
    }

    pub(crate) fn too_deep(message: impl Display) -> Self {
        Self::new(message).hint("--max-depth raises the limit")
    }

    /// Gives the position of the document at fault, unless it is the output that failed.
    pub(crate) fn near(self, position: Position) -> Self {
        if matches!(self.0.kind, Cause::Io | Cause::ClosedPipe) { self } else { self.at(position) }
    }

    /// That of an edit with this many steps.
    pub(crate) fn of_edit(error: jp_edit::Error, steps: usize) -> Self {
        let step = error.step().filter(|_| steps > 1).map(|index| format!("edit {}: ", index + 1));
        let position = error.position();
        position.into_iter().fold(Self::of_cause(error).after(step), Self::at)
    }

    /// The same, without the step and the position.
    fn of_cause(error: jp_edit::Error) -> Self {
        let path = error.path().map(|path| format!("in {}: ", path.short()));
        let failure = match error.into_kind() {
            jp_edit::ErrorKind::Inside(inner) => {
                let place = inner
                    .position()
                    .map(|it| format!(" at line {}, column {}", it.line(), it.column()));
                let mut failure = Self::of_cause(inner).after(Some("in the string: ".into()));
                failure.0.message.extend(place);
                failure
            }
            jp_edit::ErrorKind::Patch(cause) => Self::from(cause),
            kind @ jp_edit::ErrorKind::NoDocument => {
                Self::new(kind).hint("put `{}` in it to start from an empty object")
            }
            jp_edit::ErrorKind::Conflicts(conflicts) => {
                let failure = Self::negative("this file and WANTED conflict, so it stays as it is");
                conflicts.iter().fold(failure, Self::note).hint("--force lets WANTED win")
            }
            kind @ jp_edit::ErrorKind::WouldDrop { .. } => {
                Self::new(kind).hint("--force drops them")
            }
            kind => Self::new(kind),
        };
        failure.after(path)
    }

    fn after(mut self, lead: Option<String>) -> Self {
        self.0.message.insert_str(0, &lead.unwrap_or_default());
        self
    }

    /// Gives the position of `offset` in `text`, and shows it.
    pub(crate) fn pointing_at(self, text: &[u8], offset: usize) -> Self {
        let offset = offset.min(text.len());
        self.at(Position::after(&text[..offset])).showing(text, offset..offset)
    }

    /// Marks a fault of syntax or encoding, for which `--skip-invalid` passes over a file.
    pub(crate) fn unparsed(mut self) -> Self {
        self.0.kind = Cause::Unparsed;
        self
    }

    pub(crate) fn is_unparsed(&self) -> bool {
        self.0.kind == Cause::Unparsed
    }

    pub(crate) fn asking_for_whole(mut self) -> Self {
        self.0.kind = Cause::NeedsWhole;
        self
    }

    pub(crate) fn needs_whole(&self) -> bool {
        self.0.kind == Cause::NeedsWhole
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.0.kind == Cause::ClosedPipe
    }

    /// Tells the user, and returns the exit status.
    pub(crate) fn report(&self) -> Status {
        if self.0.kind != Cause::ClosedPipe {
            terminal::say(&self.to_string());
        }
        match self.0.kind {
            Cause::Fault | Cause::Unparsed | Cause::Io | Cause::NeedsWhole => Status::Error,
            Cause::NegativeAnswer => Status::Negative,
            Cause::ClosedPipe => Status::Done,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        let mut failure = error.downcast().unwrap_or_else(|error| Self::new(describe(&error)));
        if !failure.is_unparsed() {
            failure.0.kind = if is_closed { Cause::ClosedPipe } else { Cause::Io };
        }
        failure
    }
}

/// Lets a failure pass through `Read` and `Write` with its hints.
impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        match failure.0.kind {
            Cause::ClosedPipe => Self::new(io::ErrorKind::BrokenPipe, failure),
            _ => Self::other(failure),
        }
    }
}

impl From<EvalError> for Failure {
    fn from(error: EvalError) -> Self {
        Self::from(&error)
    }
}

impl From<&EvalError> for Failure {
    fn from(error: &EvalError) -> Self {
        match error.kind() {
            EvalErrorKind::DepthLimit => Self::too_deep(error),
            EvalErrorKind::WorkLimit => Self::new(error).hint("--max-steps raises the limit"),
            _ => Self::new(error),
        }
    }
}

impl From<jp_edit::Error> for Failure {
    fn from(error: jp_edit::Error) -> Self {
        Self::of_edit(error, 1)
    }
}

impl From<jp_patch::Error> for Failure {
    fn from(error: jp_patch::Error) -> Self {
        use jp_patch::ErrorKind;
        match (error.kind(), error.path()) {
            (ErrorKind::TestFailed(_), _) => Self::negative(error),
            (ErrorKind::DepthLimit(_), _) => Self::too_deep(error),
            (ErrorKind::Eval(cause), _) => {
                let mut failure = Self::from(cause);
                if error.action().is_some() {
                    failure.0.message = error.to_string();
                }
                failure
            }
            (ErrorKind::NullMember, _) => {
                Self::new(error).hint("a JSON Patch can: leave out --merge")
            }
            // The operation's index means nothing to someone who gave a query.
            (ErrorKind::Unrepresentable(reason), Some(path)) => {
                Self::new(format_args!("at {path:?}: {reason}"))
            }
            _ => Self::new(error),
        }
    }
}

/// The system's words for an error, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

impl std::error::Error for Failure {}
