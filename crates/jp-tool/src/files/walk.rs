//! Finding the files in a folder.

use std::path::Path;
use std::{fs, iter};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder};

use super::{Entry, Files};
use crate::args::InputArgs;
use crate::failure::{Failure, Result, describe};
use crate::formats::{self, Format};
use crate::input;

pub(super) fn is_folder(operand: &Path) -> bool {
    !input::is_stdin(operand) && operand.is_dir()
}

/// As in ripgrep, a pattern with a slash starts from the working folder.
pub(super) fn globs(patterns: &[String]) -> Result<Override> {
    if patterns.is_empty() {
        return Ok(Override::empty());
    }
    let invalid = |error| Failure::new(format_args!("--glob: {error}"));
    let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
    for pattern in patterns {
        globs.add(pattern).map_err(invalid)?;
    }
    globs.build().map_err(invalid)
}

type Entries<'a> = Box<dyn Iterator<Item = Result<Entry>> + Send + 'a>;

impl Files {
    /// The operands in their order, with the files below each folder in the order of their paths.
    pub(super) fn entries(&self) -> impl Iterator<Item = Result<Entry>> + Send {
        self.operands.iter().flat_map(|operand| -> Entries<'_> {
            if is_folder(operand) {
                Box::new(self.below(operand))
            } else {
                Box::new(iter::once(Ok(Entry { path: operand.clone(), input: self.input })))
            }
        })
    }

    fn below(&self, folder: &Path) -> impl Iterator<Item = Result<Entry>> + Send {
        // As the walk's own overrides, they would admit ignored files.
        let globs = self.globs.clone();
        let is_wanted = move |found: &DirEntry| {
            let is_folder = found.file_type().is_some_and(|kind| kind.is_dir());
            found.file_name() != ".git" && !globs.matched(found.path(), is_folder).is_ignore()
        };
        let walk = WalkBuilder::new(folder)
            .standard_filters(false)
            .git_ignore(true)
            .parents(true)
            // Only then does the walk leave out the rules from above the repository.
            .require_git(is_in_repository(folder))
            .filter_entry(is_wanted)
            // Among siblings this is the order of their names, which would cost more to find.
            .sort_by_file_path(|left, right| left.as_os_str().cmp(right.as_os_str()))
            .build();
        walk.filter_map(|found| match found {
            Ok(found) => self.entry(found).map(Ok),
            Err(error) => unreadable(&error).map(Err),
        })
    }

    fn entry(&self, found: DirEntry) -> Option<Entry> {
        found.file_type().filter(fs::FileType::is_file)?;
        let named = formats::named(found.path())?;
        let from = self.input.from.filter(|&dialect| is_dialect(dialect, named));
        let [lenient, skip_errors] = [self.input.lenient, self.input.skip_errors]
            .map(|is_given| is_given && named.is_json());
        Some(Entry {
            path: found.into_path(),
            input: InputArgs { from, skip_errors, lenient, ..self.input },
        })
    }
}

/// Whether `--from` names a way to read a file whose name says `named`.
fn is_dialect(from: Format, named: Format) -> bool {
    formats::is_same_family(from, named)
        && (from == Format::JsonLines) == (named == Format::JsonLines)
}

fn is_in_repository(folder: &Path) -> bool {
    fs::canonicalize(folder).is_ok_and(|it| it.ancestors().any(|it| it.join(".git").exists()))
}

/// What to report of an error of the walk. As for git, a line of `.gitignore` that is no pattern is none.
fn unreadable(error: &ignore::Error) -> Option<Failure> {
    match error {
        ignore::Error::WithPath { path, err } => Some(unreadable(err)?.in_file(path.display())),
        ignore::Error::WithDepth { err, .. } => unreadable(err),
        ignore::Error::Io(error) => {
            // The walk wraps the system's error in one that repeats the path.
            let cause = std::error::Error::source(error).and_then(|it| it.downcast_ref());
            Some(Failure::new(describe(cause.unwrap_or(error))))
        }
        _ => None,
    }
}
