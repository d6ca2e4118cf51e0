//! The difference between two texts, in the form that `patch` and `git apply` take.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Component, Path};

use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};

/// How many unchanged lines stand on each side of a change.
const CONTEXT: u32 = 3;

const BOLD: &str = "\x1b[1m";
const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";
const CYAN: &str = "\x1b[36m";
const RESET: &str = "\x1b[0m";

pub(crate) struct UnifiedDiff<W> {
    pub(crate) sink: W,
    pub(crate) is_coloured: bool,
}

impl<W: Write> UnifiedDiff<W> {
    /// The crate finds the changes. Its own printer takes only UTF-8, and does not mark a last line
    /// that has no end.
    pub(crate) fn write(&mut self, path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
        let input = InternedInput::new(old, new);
        let mut diff = Diff::compute(Algorithm::Myers, &input);
        diff.postprocess_lines(&input);
        let changes: Vec<Hunk> = diff.hunks().collect();
        let length = u32::try_from(input.before.len()).unwrap_or(u32::MAX);

        self.line(BOLD, "--- ", &file_name("a", path))?;
        self.line(BOLD, "+++ ", &file_name("b", path))?;
        for hunk in changes.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT)
        {
            let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
            let above = first.before.start.min(CONTEXT);
            let below = (length - last.before.end).min(CONTEXT);
            let before = first.before.start - above..last.before.end + below;
            let after = first.after.start - above..last.after.end + below;
            let ranges = format!("-{} +{} @@\n", numbered(&before), numbered(&after));
            self.line(CYAN, "@@ ", ranges.as_bytes())?;

            let mut lines = |colour, mark, tokens: &[Token], range: Range<u32>| {
                let tokens = &tokens[range.start as usize..range.end as usize];
                tokens.iter().try_for_each(|&line| self.line(colour, mark, input.interner[line]))
            };
            let mut shown = before.start;
            for change in hunk {
                lines("", " ", &input.before, shown..change.before.start)?;
                lines(RED, "-", &input.before, change.before.clone())?;
                lines(GREEN, "+", &input.after, change.after.clone())?;
                shown = change.before.end;
            }
            lines("", " ", &input.before, shown..before.end)?;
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

/// Lines count from 1, and an empty range is given by the line before it.
fn numbered(range: &Range<u32>) -> String {
    match range.len() {
        0 => format!("{},0", range.start),
        1 => format!("{}", range.start + 1),
        count => format!("{},{count}", range.start + 1),
    }
}

/// The rest of a header line, as git writes it.
fn file_name(side: &str, path: &Path) -> Vec<u8> {
    let folder = std::env::current_dir().unwrap_or_default();
    let mut name = side.as_bytes().to_vec();
    for part in path.strip_prefix(folder).unwrap_or(path).components() {
        if matches!(part, Component::Normal(_) | Component::ParentDir) {
            name.push(b'/');
            name.extend(part.as_os_str().as_encoded_bytes());
        }
    }
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if name.iter().any(is_special) {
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
