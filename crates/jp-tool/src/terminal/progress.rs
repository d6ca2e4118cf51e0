//! A line on the terminal that shows how far long work has come.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use jp_layout::Harmless;

use super::Terminal;

/// Work that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
/// A pipe that has brought fewer bytes is waiting for its writer, as after `tail -f`.
const BUSY_PIPE: u64 = 4 << 20;
const REFRESH: Duration = Duration::from_millis(100);
const ERASE: &str = "\r\x1b[K";
/// Keeps the line narrow enough not to wrap, as only the last row could be erased.
const NAME_LENGTH: usize = 24;

/// What is on the cursor's line.
#[derive(PartialEq)]
pub(crate) enum Line {
    Empty,
    Progress,
    Output,
}

static LINE: Mutex<Line> = Mutex::new(Line::Empty);

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Erases the progress line and holds it off while the caller writes to the terminal; and after
/// that too, unless what it writes `ends_line`.
pub(crate) fn make_way(ends_line: bool) -> MutexGuard<'static, Line> {
    let mut line = line();
    if *line == Line::Progress {
        draw("");
    }
    *line = if ends_line { Line::Empty } else { Line::Output };
    line
}

fn draw(text: &str) {
    // Progress is a courtesy, and no reason to stop.
    let _ = io::stderr().write_all(format!("{ERASE}{text}").as_bytes());
}

/// Shows progress until it is dropped.
pub(crate) struct Progress {
    ticker: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Follows `done`, which counts up to `total` bytes if that is known, if standard error is a terminal.
    pub(crate) fn start(name: &str, done: Arc<AtomicU64>, total: Option<u64>) -> Option<Self> {
        if super::is_holding() || !Terminal::Error.enable_escapes() {
            return None;
        }
        let name = Harmless(name).to_string();
        let (stop, stopped) = mpsc::channel();
        let start = Instant::now();
        let tick = move || {
            while stopped.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let mut line = line();
                let done = done.load(Ordering::Relaxed);
                let is_long = start.elapsed() >= PATIENCE && (total.is_some() || done >= BUSY_PIPE);
                if is_long && *line != Line::Output {
                    draw(&describe(&name, done, total.unwrap_or(done), start.elapsed()));
                    *line = Line::Progress;
                }
            }
        };
        Some(Self { ticker: Some((stop, crate::threads::spawn(tick).ok()?)) })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, ticker)) = self.ticker.take() {
            drop(stop);
            let _ = ticker.join();
            drop(make_way(true));
        }
    }
}

/// Counts files on the progress line until it is dropped.
pub(crate) struct FileProgress {
    done: usize,
    start: Instant,
    /// When to draw next, if at all.
    due: Option<Duration>,
}

impl FileProgress {
    pub(crate) fn new() -> Self {
        let due = Terminal::Error.enable_escapes().then_some(PATIENCE);
        Self { done: 0, start: Instant::now(), due }
    }

    pub(crate) fn count_one(&mut self) {
        self.done += 1;
        let Some(due) = self.due.filter(|_| self.done > 1) else { return };
        let (elapsed, mut line) = (self.start.elapsed(), line());
        if elapsed >= due && *line != Line::Output {
            draw(&format!("jp: {} files, {} s", self.done, elapsed.as_secs()));
            (*line, self.due) = (Line::Progress, Some(elapsed + REFRESH));
        }
    }
}

impl Drop for FileProgress {
    fn drop(&mut self) {
        if self.due.is_some_and(|due| due > PATIENCE) {
            drop(make_way(true));
        }
    }
}

fn describe(name: &str, done: u64, total: u64, elapsed: Duration) -> String {
    let name = match name.char_indices().nth_back(NAME_LENGTH) {
        Some((at, _)) => format!("...{}", &name[name.ceil_char_boundary(at + 4)..]),
        None => name.to_owned(),
    };
    // A pipe has no share to show, and nor has a document that is read all at once.
    let share = match (done * 100).checked_div(total) {
        Some(percent @ 1..100) => format!("{percent}% of "),
        _ => String::new(),
    };
    format!("jp: {name}: {share}{} MB, {} s", total.div_ceil(1_000_000), elapsed.as_secs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_gives_the_share_and_stays_short() {
        let line = |name, done| describe(name, done, 4_000_000_000, Duration::from_secs(2));
        assert_eq!(line("app.log", 1_000_000_000), "jp: app.log: 25% of 4000 MB, 2 s");
        assert_eq!(
            line("/var/log/gateway/2024/access.jsonl", 0),
            "jp: ...way/2024/access.jsonl: 4000 MB, 2 s"
        );
    }
}
