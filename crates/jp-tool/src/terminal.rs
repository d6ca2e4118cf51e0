//! Standard error, and whether a terminal obeys escape sequences.

pub(crate) mod progress;

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// What a thread has had to say while it worked ahead of its turn.
#[derive(Default)]
pub(crate) struct Remarks {
    lines: String,
    once: Option<String>,
}

impl Remarks {
    pub(crate) fn say(self) {
        self.once.into_iter().for_each(say_once);
        say(&self.lines);
    }
}

thread_local! {
    static HELD: RefCell<Option<Remarks>> = const { RefCell::new(None) };
}

static HAS_SAID_ONCE: AtomicBool = AtomicBool::new(false);

/// Writes whole lines to standard error.
pub(crate) fn say(lines: &str) {
    let hold = |held: &mut Option<Remarks>| held.as_mut().map(|held| held.lines += lines);
    if !lines.is_empty() && HELD.with_borrow_mut(hold).is_none() {
        let _line = progress::make_way(true);
        // With standard error gone, the exit status is all that is left.
        let _ = io::stderr().write_all(lines.as_bytes());
    }
}

/// The same, unless an earlier file or document has called this.
pub(crate) fn say_once(lines: String) {
    if is_holding() {
        HELD.with_borrow_mut(|held| held.as_mut().map(|held| _ = held.once.get_or_insert(lines)));
    } else if !HAS_SAID_ONCE.swap(true, Ordering::Relaxed) {
        say(&lines);
    }
}

pub(crate) fn has_said_once() -> bool {
    HAS_SAID_ONCE.load(Ordering::Relaxed)
}

/// Calls `work`, and returns what it would have said. It shows no progress.
pub(crate) fn holding<T>(work: impl FnOnce() -> T) -> (T, Remarks) {
    let outer = HELD.replace(Some(Remarks::default()));
    (work(), HELD.replace(outer).unwrap_or_default())
}

fn is_holding() -> bool {
    HELD.with_borrow(Option::is_some)
}

#[derive(Clone, Copy)]
pub(crate) enum Terminal {
    Output,
    Error,
}

impl Terminal {
    /// Says whether the stream is a terminal that has them. A Windows console does once it is asked to.
    pub(crate) fn enable_escapes(self) -> bool {
        let is_terminal = match self {
            Self::Output => io::stdout().is_terminal(),
            Self::Error => io::stderr().is_terminal(),
        };
        is_terminal && std::env::var_os("TERM").is_none_or(|it| it != "dumb") && self.ask_console()
    }

    #[cfg(windows)]
    fn ask_console(self) -> bool {
        use winapi_util::console::Console;
        let console = match self {
            Self::Output => Console::stdout(),
            Self::Error => Console::stderr(),
        };
        // A terminal that is no console, such as that of MSYS, needs no asking.
        console.map_or(true, |mut console| console.set_virtual_terminal_processing(true).is_ok())
    }

    #[cfg(not(windows))]
    #[expect(clippy::unused_self, reason = "the one for Windows uses it")]
    fn ask_console(self) -> bool {
        true
    }
}
