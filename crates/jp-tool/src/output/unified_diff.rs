//! The difference between two texts, in the form that `patch` and `git apply` take.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Component, Path};
use std::time::{Duration, Instant};

use similar::{ChangeTag, DiffOp, group_diff_ops};

use crate::input;

/// How many unchanged lines stand on each side of a change.
const CONTEXT: usize = 3;
/// Many changes among lines that repeat take quadratic time to align. After this long, the rest is
/// shown as removed and added, which is as true.
const PATIENCE: Duration = Duration::from_secs(2);

const BOLD: &str = "\x1b[1m";
const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";
const CYAN: &str = "\x1b[36m";
const RESET: &str = "\x1b[0m";

pub(crate) struct UnifiedDiff<'a> {
    pub(crate) sink: &'a mut dyn Write,
    pub(crate) is_coloured: bool,
}

impl UnifiedDiff<'_> {
    /// As for `patch`, a lone carriage return does not end a line.
    pub(crate) fn write(&mut self, path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
        let [old, new] =
            [old, new].map(|text| text.split_inclusive(|byte| *byte == b'\n').collect::<Vec<_>>());
        let deadline = Some(Instant::now() + PATIENCE);
        let changes = jp_edit::line_diff(&old, &new, deadline);

        self.line(BOLD, "--- ", &file_name("a", path))?;
        self.line(BOLD, "+++ ", &file_name("b", path))?;
        for hunk in group_diff_ops(changes, CONTEXT) {
            let (olds, news) = (lines(&hunk, DiffOp::old_range), lines(&hunk, DiffOp::new_range));
            self.line(CYAN, "", format!("@@ -{olds} +{news} @@\n").as_bytes())?;
            for change in hunk.iter().flat_map(|run| run.iter_changes(&old, &new)) {
                let (colour, mark) = match change.tag() {
                    ChangeTag::Equal => ("", " "),
                    ChangeTag::Delete => (RED, "-"),
                    ChangeTag::Insert => (GREEN, "+"),
                };
                self.line(colour, mark, change.value())?;
            }
        }
        self.sink.flush()
    }

    fn line(&mut self, colour: &str, mark: &str, line: &[u8]) -> io::Result<()> {
        let (on, off) =
            if self.is_coloured && !colour.is_empty() { (colour, RESET) } else { ("", "") };
        let (text, end) = match line.strip_suffix(b"\n") {
            Some(text) => (text, "\n"),
            None => (line, "\n\\ No newline at end of file\n"),
        };
        let parts = [on.as_bytes(), mark.as_bytes(), text, off.as_bytes(), end.as_bytes()];
        parts.into_iter().try_for_each(|part| self.sink.write_all(part))
    }
}

/// The lines of a hunk on one `side`, as its header names them.
fn lines(hunk: &[DiffOp], side: fn(&DiffOp) -> Range<usize>) -> String {
    let start = hunk.first().map_or(0, |run| side(run).start);
    match hunk.iter().map(|run| side(run).len()).sum::<usize>() {
        0 => format!("{start},0"),
        1 => format!("{}", start + 1),
        count => format!("{},{count}", start + 1),
    }
}

/// The rest of a header line.
fn file_name(side: &str, path: &Path) -> Vec<u8> {
    let folder = std::env::current_dir().unwrap_or_default();
    // git goes neither through `..` nor through a symbolic link.
    let real = |path: &Path| path.canonicalize().ok().filter(|_| !input::is_stdin(path));
    let inside = real(path).and_then(|it| Some(it.strip_prefix(real(&folder)?).ok()?.to_owned()));
    let path = inside.as_deref().unwrap_or(path);
    let mut name = side.as_bytes().to_vec();
    for part in path.strip_prefix(folder).unwrap_or(path).components() {
        if matches!(part, Component::Normal(_) | Component::ParentDir) {
            name.push(b'/');
            name.extend(part.as_os_str().as_encoded_bytes());
        }
    }
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    // Apple's `patch` knows no quotes, and only a control character needs them.
    if name.iter().any(u8::is_ascii_control) {
        let spelled = name.iter().flat_map(|byte| {
            if is_special(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![*byte] }
        });
        name = [b'"'].into_iter().chain(spelled).chain([b'"']).collect();
    } else if name.contains(&b' ') {
        name.push(b'\t');
    }
    name.push(b'\n');
    name
}
