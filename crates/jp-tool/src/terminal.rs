//! Whether a terminal obeys escape sequences. A Windows console does only once it is asked to.

pub(crate) mod progress;

use std::io::{self, IsTerminal};

#[derive(Clone, Copy)]
pub(crate) enum Terminal {
    Output,
    Error,
}

impl Terminal {
    /// Switches them on if need be, and says whether the stream is a terminal that has them.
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
