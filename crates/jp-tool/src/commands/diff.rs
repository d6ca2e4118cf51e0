//! `jp diff`.

mod tags;

use std::io::Write;
use std::path::Path;
use std::slice;
use std::sync::{Arc, Mutex};

use jp_edit::Tree;
use jp_patch::{Diff, Limits, Pointer, Query};
use jp_text::Document;

use self::tags::Tags;
use super::check_stdin;
use crate::args::{DiffArgs, InputArgs};
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, json};
use crate::input;
use crate::job::{Job, Tally};
use crate::language::Language;
use crate::output::convert::Notation;
use crate::output::printer::{Printer, Style};
use crate::output::{Output, Stdout};

/// Ends each document in the text that [`documents`] gives. JSON text cannot hold it.
const END: char = '\0';

pub(super) fn run(args: &DiffArgs) -> Result<Status> {
    let language = Language::new(&args.language, args.input.max_depth)?;
    let ignored = args.ignore.iter().map(|text| language.compile_for_edit(&text.as_str().into()));
    let ignored = ignored.collect::<Result<Vec<_>>>()?;
    check_stdin(Some(&args.old), slice::from_ref(&args.new))?;
    let (olds, old_count, old_tags) = documents(&args.old, args.input, &ignored)?;
    let (news, new_count, new_tags) = documents(&args.new, args.input, &ignored)?;
    if old_count != new_count {
        let (old, new) = (input::name_of(&args.old), input::name_of(&args.new));
        return Err(Failure::new(format_args!(
            "documents are compared in pairs, but {old} has {old_count} and {new} has {new_count}"
        )));
    }

    if args.overlay && old_count > 1 {
        return Err(Failure::new(format_args!(
            "an overlay is for one document, not for {old_count}"
        )));
    }

    let style = Style::new(args.style, usize::MAX);
    let (mut status, mut output) = (Status::Done, Output::held(usize::MAX));
    let mut tags = old_tags.iter().zip(&new_tags);
    let mut follows = false;
    let mut compare = |old: &Document<'_>, new: &Document<'_>| {
        if let Some(tags) = tags.next() {
            Tags::tell_differences(tags.into(), old.root(), new.root());
        }
        let diff = Diff::new(old.root(), new.root());
        let diff = diff.with_limits(Limits::default().max_depth(args.input.max_depth));
        let diff = ignored.iter().try_fold(diff, Diff::ignore_all)?;
        // `{}` is a merge patch for equal objects, but also for an array that became `{}`.
        let patch = diff.patch()?;
        if !patch.is_empty() {
            status = Status::Negative;
        }
        let print = |mut printer: Printer<'_>| {
            if args.merge {
                printer.value(diff.merge_patch()?.value().root())
            } else if args.overlay {
                printer.value(diff.overlay()?.value().root())
            } else {
                printer.patch(&patch)
            }
        };
        let Some(notation) = Notation::of(args.to) else {
            return output.line(|text| print(Printer::new(text, style)));
        };
        if std::mem::replace(&mut follows, true) {
            output.write(notation.separator()?.as_bytes())?;
        }
        let mut text = Vec::new();
        print(Printer::new(&mut text, Style::plain(usize::MAX)))?;
        output
            .write(json::with_text(&text, |it| notation.node(it.root(), Pointer::root))?.as_bytes())
    };
    for (old, new) in olds.split_terminator(END).zip(news.split_terminator(END)) {
        json::with_text(old, |old| json::with_text(new, |new| compare(old, new)))?;
    }
    let written = Stdout.write_all(&output.into_buffer());
    Ok(written.map_or_else(|error| status.max(Failure::from(error).report()), |()| status))
}

/// The documents of a file as JSON text, their number, and their tags if they are YAML.
fn documents(
    path: &Path,
    args: InputArgs,
    ignored: &[Query],
) -> Result<(String, usize, Vec<Tags>)> {
    let read = || {
        let collect = Arc::new(Collect { ignored: ignored.to_vec(), tags: Mutex::default() });
        let (mut text, job): (_, Arc<dyn Job>) = (Vec::new(), collect.clone());
        let count = formats::read(path, args, &job, &mut text)?.documents;
        if count == 0 {
            return Err(formats::no_document());
        }
        let tags =
            collect.tags.lock().map(|mut tags| std::mem::take(&mut *tags)).unwrap_or_default();
        Ok((String::from_utf8(text).map_err(Failure::new)?, count, tags))
    };
    read().map_err(|failure| failure.in_file(input::name_of(path)))
}

struct Collect {
    ignored: Vec<Query>,
    tags: Mutex<Vec<Tags>>,
}

impl Job for Collect {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, _: &mut Tally) -> Result {
        output.write(document.root().source().as_bytes())?;
        output.write(&[END as u8])
    }

    fn run_tree(&self, root: Tree<'_>, output: &mut Output<'_>, _: &mut Tally) -> Result {
        self.tags.lock().map_err(Failure::new)?.extend(Tags::of(root, &self.ignored)?);
        output.write(format!("{}{END}", jp_text::to_string(root)).as_bytes())
    }
}
