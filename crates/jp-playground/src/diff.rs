//! The lines that an edit changes, as rows to show.

use jp_edit::line_diff;
use serde::Serialize;
use similar::udiff::UnifiedHunkHeader;
use similar::{DiffOp, DiffTag, DiffableStr, group_diff_ops};

/// How many unchanged lines stand on each side of a change, as in `jp --diff`.
const CONTEXT: usize = 3;
const MAX_ROWS: usize = 500;
/// How many bytes of a long line are shown at each end of what changes in it, and on each side.
const REACH: usize = 150;

#[derive(Default, Serialize)]
pub(crate) struct Diff {
    rows: Vec<Row>,
    /// How many more there are.
    omitted: usize,
    added: usize,
    removed: usize,
}

#[derive(Serialize)]
struct Row {
    tag: Tag,
    /// Before, in and after the stretch in which the line differs from its counterpart.
    parts: [String; 3],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Tag {
    Hunk,
    Kept,
    Removed,
    Added,
}

/// The first and the end of some old lines, and of the new ones that take their place.
pub(crate) type Run = [usize; 4];

impl Diff {
    pub(crate) fn between(old: &str, new: &str) -> (Self, Vec<Run>) {
        let [old, new] = [old, new].map(DiffableStr::tokenize_lines);
        let aligned = line_diff(&as_bytes(&old), &as_bytes(&new), None);
        let (mut diff, mut runs) = (Self::default(), Vec::new());
        for hunk in group_diff_ops(aligned, CONTEXT) {
            diff.push(Tag::Hunk, &UnifiedHunkHeader::new(&hunk).to_string(), None);
            for (tag, before, after) in hunk.iter().map(DiffOp::as_tag_tuple) {
                let run = [before.start, before.end, after.start, after.end];
                let (old, new) = (&old[before], &new[after]);
                if tag == DiffTag::Equal {
                    diff.extend(Tag::Kept, old, &[]);
                } else {
                    diff.extend(Tag::Removed, old, new);
                    diff.extend(Tag::Added, new, old);
                    (diff.removed, diff.added) = (diff.removed + old.len(), diff.added + new.len());
                    runs.push(run);
                }
            }
        }
        (diff, runs)
    }

    fn extend(&mut self, tag: Tag, lines: &[&str], others: &[&str]) {
        for (index, line) in lines.iter().enumerate() {
            self.push(tag, line, (lines.len() == others.len()).then(|| others[index]));
        }
    }

    fn push(&mut self, tag: Tag, line: &str, counterpart: Option<&str>) {
        if self.rows.len() == MAX_ROWS {
            self.omitted += 1;
            return;
        }
        let content = |line| str::trim_end_matches(line, ['\r', '\n']);
        let line = content(line);
        let parts = counterpart.map_or([line, "", ""], |other| split(line, content(other)));
        self.rows.push(Row { tag, parts: parts.map(shortened) });
    }
}

fn as_bytes<'a>(lines: &[&'a str]) -> Vec<&'a [u8]> {
    lines.iter().copied().map(str::as_bytes).collect()
}

/// `line` in three, of which `other` also has the first and the last.
fn split<'a>(line: &'a str, other: &str) -> [&'a str; 3] {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(own, other)| own == other).map(|(own, _)| own.len_utf8()).sum()
    };
    let (before, rest) = line.split_at(shared(&mut line.chars().zip(other.chars())));
    let after = shared(&mut rest.chars().rev().zip(other[before.len()..].chars().rev()));
    let (changed, after) = rest.split_at(rest.len() - after);
    [before, changed, after]
}

fn shortened(text: &str) -> String {
    if text.len() <= 3 * REACH {
        return text.to_owned();
    }
    let (end, start) =
        (text.floor_char_boundary(REACH), text.ceil_char_boundary(text.len() - REACH));
    format!("{} … {}", &text[..end], &text[start..])
}
