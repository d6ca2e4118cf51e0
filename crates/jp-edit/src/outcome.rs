//! What an edit of a text gives.

use std::ops::Range;

use jp_patch::Patch;
use similar::DiffTag;

use crate::Report;
use crate::line_diff::line_diff;

/// The new text, and how it came about.
#[derive(Clone, Debug)]
pub struct Outcome<'text> {
    pub(crate) old: &'text str,
    pub(crate) new: String,
    pub(crate) patches: Vec<Patch>,
    pub(crate) report: Report,
}

/// A range of the old text, and what takes its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice<'a> {
    range: Range<usize>,
    text: &'a str,
}

impl Outcome<'_> {
    /// The new text.
    pub fn text(&self) -> &str {
        &self.new
    }

    /// The same, to keep.
    pub fn into_text(self) -> String {
        self.new
    }

    /// Whether it differs from the old one.
    pub fn is_changed(&self) -> bool {
        self.new != self.old
    }

    /// The JSON Patch of each document of the old text. That of a dropped one removes its root.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// What happened on the way.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What turns the old text into the new one, for an editor or a linter's fix. The ranges ascend
    /// and do not overlap, and each lies within lines that have changed.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Text};
    ///
    /// let edit = Edit::new().set(Query::parse("$.port")?, 81);
    /// let outcome = Text::parse(r#"{"port": 80}"#, Format::Json)?.edited(&edit)?;
    /// let splices = outcome.splices();
    /// assert_eq!((splices[0].range(), splices[0].text()), (10..11, "1"));
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    pub fn splices(&self) -> Vec<Splice<'_>> {
        let [old, new] = [self.old, &self.new]
            .map(|it| it.split_inclusive('\n').map(str::as_bytes).collect::<Vec<_>>());
        let (mut splices, mut from, mut to) = (Vec::new(), 0, 0);
        for run in line_diff(&old, &new, None) {
            let (tag, gone, come) = run.as_tag_tuple();
            let [gone, come] = [&old[gone], &new[come]]
                .map(|lines| lines.iter().map(|it| it.len()).sum::<usize>());
            if tag != DiffTag::Equal {
                splices.push(Splice::least(
                    from,
                    &self.old[from..][..gone],
                    &self.new[to..][..come],
                ));
            }
            (from, to) = (from + gone, to + come);
        }
        splices
    }
}

impl<'a> Splice<'a> {
    /// The one that makes `new` of `old`, which is at `start`, and leaves the ends that they share.
    fn least(start: usize, old: &str, new: &'a str) -> Self {
        let (head, tail) = shared_ends(old, new);
        Self { range: start + head..start + old.len() - tail, text: &new[head..new.len() - tail] }
    }

    /// The bytes of the old text that go. For an insertion it is empty.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// What comes in their place.
    pub fn text(&self) -> &'a str {
        self.text
    }
}

/// How many bytes two texts share at their start, and how many of the rest at their end.
pub(crate) fn shared_ends(old: &str, new: &str) -> (usize, usize) {
    fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(it, _)| it.len_utf8()).sum()
    }
    let head = shared(old.chars().zip(new.chars()));
    (head, shared(old[head..].chars().rev().zip(new[head..].chars().rev())))
}
