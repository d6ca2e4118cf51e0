//! The report as git's external diff command. Git gives up at the first failure, so a file that
//! cannot be compared by value is compared by line.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::ColorChoice;
use jp_edit::Comparison;
use jp_layout::Harmless;

use super::source::Source;
use crate::args::DiffArgs;
use crate::commands::usage;
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::output::printer::Style;
use crate::output::unified_diff::UnifiedDiff;

/// What git passes for the side that lacks the file, on every system.
const NO_FILE: &str = "/dev/null";

pub(super) fn write(args: &DiffArgs, comparison: &Comparison, output: &mut Output<'_>) -> Result {
    let mut style = Style::new(args.style, usize::MAX);
    let is_paged = env::var_os("GIT_PAGER_IN_USE").is_some() && env::var_os("NO_COLOR").is_none();
    style.coloured |= is_paged && args.style.color == ColorChoice::Auto;
    let heading = |output: &mut Output<'_>, text: String| {
        let (on, off) = if style.coloured { ("\x1b[1;4m", "\x1b[0m") } else { ("", "") };
        let line = format!("{on}{}{off}\n", Harmless(&text));
        output.write(if args.to.is_none() { line.as_bytes() } else { b"" })
    };

    // See GIT_EXTERNAL_DIFF in git(1). After a rename come the new name and a description.
    let (old_name, old_file, new_file, new_name) = match (&args.new, &args.from_git[..]) {
        (None, _) => return heading(output, format!("{} (unmerged)", args.old.display())),
        (Some(old_file), [_, _, new_file, _, _, renamed @ ..]) => {
            (&args.old, old_file, new_file, renamed.first().unwrap_or(&args.old))
        }
        _ => return Err(usage("diff", "--git takes the seven operands that git passes")),
    };
    let exists = |file: &PathBuf| file != Path::new(NO_FILE);
    let remark = match (exists(old_file), exists(new_file)) {
        (false, _) => " (new)".to_owned(),
        (_, false) => " (deleted)".to_owned(),
        _ if old_name != new_name => format!(" (was {})", old_name.display()),
        _ => String::new(),
    };
    let shown = if exists(new_file) { new_name } else { old_name };
    let title = format!("{}{remark}", shown.display());
    let read = |file, name| {
        if exists(file) { Source::read(file, name, args.input) } else { Ok(Source::nothing()) }
    };
    let compare = || read(old_file, old_name)?.differences(&read(new_file, new_name)?, comparison);
    match compare() {
        Ok(differences) if differences.is_empty() && remark.is_empty() => Ok(()),
        Ok(differences) => {
            heading(output, title)?;
            super::report(&differences, args, style, output)?;
            output.write(if args.to.is_none() { b"\n" } else { b"" })
        }
        Err(failure) if args.to.is_some() => Err(failure),
        Err(failure) => {
            let bytes = |file| {
                let bytes = if exists(file) { fs::read(file) } else { Ok(Vec::new()) };
                bytes.map_err(|error| Failure::from(error).in_file(file.display()))
            };
            let (old, new, mut text) = (bytes(old_file)?, bytes(new_file)?, Vec::new());
            heading(output, format!("{title}, by line: {}", failure.message()))?;
            UnifiedDiff { sink: &mut text, is_coloured: style.coloured }
                .write(shown, &old, &new)?;
            text.write_all(b"\n")?;
            output.write(&text)
        }
    }
}
