//! Finding the matches, and printing what is wanted of each as JSON.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use jp_edit::Tree;
use jp_eval::split::{Part, Split};
use jp_eval::{EvalError, JsonLike, NormalizedPath, Projection, Query, Selection};
use jp_pointer::Pointer;

use super::Sources;
use super::group::Group;
use crate::args::{QueryArgs, ResultArgs, ResultFormat, Shape};
use crate::failure::{Failure, Result, Status};
use crate::files::Entry;
use crate::formats::json;
use crate::job::{Job, Subject, Tally};
use crate::output::printer::{Printable, Printer, Style};
use crate::output::{Output, Stdout};
use crate::places::{Place, Places};

/// By how many bytes the output may outgrow a document before the query is checked to its end.
const TRUSTED_OUTPUT: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Search {
    pub(super) query: Query,
    pub(super) selects: Arc<[Query]>,
    pub(super) projection: Option<Arc<Projection>>,
    /// Whether a match's value alone does not say what to print.
    needs_locations: bool,
    pub(super) wanted: Wanted,
    pub(super) frame: Frame,
    /// How many matches are enough.
    pub(super) enough: usize,
    pub(super) style: Style,
    /// What `-H` puts first.
    pub(super) label: String,
    /// Whether `-n` is given, and has results to go with.
    pub(super) is_placed: bool,
    /// What follows each result.
    pub(super) end: u8,
    /// What `query` is of, in a piece of a large document.
    part: Option<Part>,
}

/// What is printed of each match.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Value,
    Path,
    Pointer,
    Located,
    Count,
}

/// How the results are set apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    Lines,
    /// Lines, with strings as they are.
    BareLines,
    Array,
}

impl Search {
    pub(super) fn new(query: Query, selects: Vec<Query>, all: &QueryArgs) -> Result<Self> {
        let (args, style) = (&all.results, Style::new(all.style, all.input.max_depth));
        let wanted = match args {
            ResultArgs { paths: true, .. } => Wanted::Path,
            ResultArgs { pointers: true, .. } => Wanted::Pointer,
            ResultArgs { located: true, .. } => Wanted::Located,
            ResultArgs { count: true, .. } | ResultArgs { files_with_matches: true, .. } => {
                Wanted::Count
            }
            _ => Wanted::Value,
        };
        let frame = match wanted {
            _ if args.array => Frame::Array,
            Wanted::Path | Wanted::Pointer => Frame::BareLines,
            Wanted::Value if args.raw => Frame::BareLines,
            _ => Frame::Lines,
        };
        if wanted == Wanted::Pointer && query.selects_names() {
            return Err(Failure::new("a name selected by `~` has no pointer").hint("try --paths"));
        }
        let is_placed = args.line_number && wanted != Wanted::Count;
        if is_placed
            && frame == Frame::Array
            && wanted != Wanted::Located
            && args.to == ResultFormat::Json
        {
            return Err(
                Failure::new("an array has no place for line numbers").hint("try --located")
            );
        }
        let shape = match args.shape {
            Shape::Relative => jp_eval::Shape::Relative,
            Shape::Root => jp_eval::Shape::Root,
            Shape::Flat => jp_eval::Shape::Flat,
        };
        // Only a query that is not singular, or is `$`, can keep all of a string.
        let is_inner =
            |select: &Query| select.is_singular() && !select.ast().path.segments.is_empty();
        let is_bare = frame == Frame::BareLines;
        let needs_locations = query.selects_names()
            || is_placed
            || shape == jp_eval::Shape::Root
            || is_bare && (args.nul || !selects.iter().all(is_inner));
        let projection =
            (!selects.is_empty()).then(|| Projection::new(shape, selects.clone()).into());
        // Whether a file is to be skipped shows only at its end.
        let needs_one = args.first || args.files_with_matches && !all.folders.skip_invalid;
        let enough = if needs_one { 1 } else { usize::MAX };
        let end = if args.nul { 0 } else { b'\n' };
        Ok(Self {
            query,
            selects: selects.into(),
            projection,
            needs_locations,
            wanted,
            frame,
            enough,
            style,
            label: String::new(),
            is_placed,
            end,
            part: None,
        })
    }

    /// Prints one list, array or count for all files, or for each if it is labelled. Returns the number
    /// of matches.
    pub(super) fn over(&self, sources: &Sources, args: &ResultArgs) -> (Status, usize) {
        let label = |entry: &Entry| format!("{}:", entry.name());
        let work = |entry: &Entry, sink: &mut dyn Write| {
            let label = if sources.is_labelled { label(entry) } else { String::new() };
            let job = Arc::new(Self { label, ..self.clone() });
            let tally = sources.read(entry, job, sink)?;
            json::slurp::suggest(&self.query, &tally, &entry.path);
            Ok(tally)
        };
        let (mut all, mut matches) = (Group::new(self, String::new()), 0);
        let status = sources.files.each(&work, &mut |file| {
            let entry = file.entry;
            if args.files_with_matches {
                if file.print_to(&mut Stdout)?.matches > 0 {
                    matches += 1;
                    Stdout.write_all(&[entry.path_bytes(), &[self.end]].concat())?;
                }
            } else if sources.is_labelled {
                let mut own = Group::new(self, label(entry));
                let added = own.add(file);
                matches += own.matches.unwrap_or(0);
                added.and(own.close())?;
            } else {
                all.add(file)?;
                matches = all.matches.unwrap_or(0);
            }
            Ok(sources.next(matches, self.enough))
        });
        (all.close().map_or_else(|failure| status.max(failure.report()), |()| status), matches)
    }

    /// Prints one result, and returns how many bytes that took.
    fn emit(
        &self,
        output: &mut Output<'_>,
        place: Option<Place>,
        print: impl FnOnce(&mut Printer<'_>) -> Result,
    ) -> Result<usize> {
        let mut length = 0;
        let write = |text: &mut Vec<u8>| {
            let start = text.len();
            if self.frame == Frame::Array {
                print(&mut Printer::in_array(text, self.style))?;
            } else {
                if !self.label.is_empty() {
                    text.extend_from_slice(self.label.as_bytes());
                }
                if let Some(place) = place.filter(|_| self.wanted != Wanted::Located) {
                    write!(text, "{}:", place.position)?;
                }
                print(&mut Printer::new(text, self.style))?;
                text.push(self.end);
            }
            length = text.len() - start;
            Ok(())
        };
        output.whole(write)?;
        Ok(length)
    }

    /// Prints the matches in one document as they are found.
    ///
    /// The limits bound the search but not the printing, which can take far longer. So once the
    /// output has outgrown the document, this makes sure that the query will end within them.
    fn emit_all<'doc, T>(
        &self,
        matches: impl FnOnce(&mut dyn FnMut(T) -> ControlFlow<()>) -> Result<(), EvalError>,
        print: impl Fn(&mut Output<'_>, T) -> Result<usize>,
        root: impl Printable<'doc>,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let (mut count, mut printed, mut outcome) = (0, 0, Ok(()));
        let mut is_checked = false;
        let mut emit = |found| -> Result {
            if printed > TRUSTED_OUTPUT
                && !is_checked
                && printed - TRUSTED_OUTPUT > root.tree().span().len()
            {
                is_checked = true;
                self.query.count(root)?;
            }
            printed += print(output, found)?;
            Ok(())
        };
        matches(&mut |found| {
            (count, outcome) = (count + 1, emit(found));
            if outcome.is_ok() && count < self.enough {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        outcome.map(|()| count)
    }

    fn selection<'doc>(
        &self,
        printer: &mut Printer<'_>,
        found: &Selection<'doc, impl Printable<'doc>>,
        place: Option<Place>,
    ) -> Result {
        let string = |printer: &mut Printer<'_>, text: &str| {
            self.check_for_nul(text, found).map(|()| self.string(printer, text))
        };
        let value = |printer: &mut Printer<'_>| match (found, &self.projection) {
            (Selection::Name(node), _) => {
                let key = node.key();
                string(printer, key.as_ref().and_then(|key| key.as_name()).unwrap_or_default())
            }
            (Selection::Node(node), None) => match node.value().as_string() {
                Some(text) => string(printer, &text),
                None => self.value(printer, node.value()),
            },
            (Selection::Node(node), Some(projection)) => {
                let kept = projection.view(node)?;
                match kept.root().as_string() {
                    Some(text) => string(printer, &text),
                    None => printer.value(kept.root()),
                }
            }
        };
        match (self.wanted, found) {
            (Wanted::Value | Wanted::Count, _) => value(printer),
            (Wanted::Located, _) => printer.located(&self.describe(found), place, value),
            (Wanted::Path, _) => string(printer, &self.describe(found)),
            (Wanted::Pointer, Selection::Node(node) | Selection::Name(node)) => {
                string(printer, Pointer::from(self.locate(node.path())).as_str())
            }
        }
    }

    pub(super) fn check_for_nul<'doc>(
        &self,
        text: &str,
        found: &Selection<'doc, impl JsonLike<'doc>>,
    ) -> Result {
        if self.end == 0 && self.frame == Frame::BareLines && text.contains('\0') {
            let path = self.describe(found);
            return Err(Failure::new(format_args!("{path} has a NUL, which -0 takes for its end")));
        }
        Ok(())
    }

    pub(super) fn with_part(&self, part: &Part) -> Self {
        Self { query: part.query().clone(), part: Some(part.clone()), ..self.clone() }
    }

    pub(super) fn locate<'doc>(&self, path: NormalizedPath<'doc>) -> NormalizedPath<'doc> {
        if let Some(part) = &self.part { part.locate(path) } else { path }
    }

    pub(super) fn describe<'doc>(&self, found: &Selection<'doc, impl JsonLike<'doc>>) -> String {
        match found {
            Selection::Node(node) => self.locate(node.path()).to_string(),
            Selection::Name(_) => found.to_string(),
        }
    }

    fn value<'doc>(&self, printer: &mut Printer<'_>, value: impl Printable<'doc>) -> Result {
        if self.frame == Frame::BareLines { printer.bare_node(value) } else { printer.node(value) }
    }

    fn string(&self, printer: &mut Printer<'_>, text: &str) {
        if self.frame == Frame::BareLines { printer.bare(text) } else { printer.string(text) }
    }

    /// Prints the results for one document.
    fn search<'doc>(
        &self,
        root: impl Printable<'doc>,
        places: Option<Places<'_>>,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result {
        let query = &self.query;
        tally.matches += match self.wanted {
            Wanted::Count if self.enough == 1 => query.exists(root)?.into(),
            Wanted::Count => query.count(root)?,
            Wanted::Value if !self.needs_locations => {
                let print = |output: &mut Output<'_>, value| {
                    self.emit(output, None, |printer| match &self.projection {
                        Some(projection) => projection.write(value, printer),
                        None => self.value(printer, value),
                    })
                };
                self.emit_all(|emit| query.for_each_value(root, emit), print, root, output)?
            }
            _ => {
                let print = |output: &mut Output<'_>, found| {
                    let place = places.map(|places| Place::of(&found, places));
                    self.emit(output, place, |printer| self.selection(printer, &found, place))
                };
                let matches = |emit: &mut dyn FnMut(_) -> ControlFlow<()>| {
                    let mut stops = query.iter_selections(root).map(|found| found.map(&mut *emit));
                    stops
                        .find(|it| !matches!(it, Ok(ControlFlow::Continue(()))))
                        .transpose()
                        .map(drop)
                };
                self.emit_all(matches, print, root, output)?
            }
        };
        Ok(())
    }
}

impl Job for Search {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        match subject.root {
            Tree::Json(root) => self.search(root, subject.places, output, tally),
            root => {
                if matches!(self.wanted, Wanted::Value | Wanted::Located) {
                    crate::octal::warn_of_matches(root, &self.query, &self.selects, self.enough);
                }
                self.search(root, subject.places, output, tally)
            }
        }
    }

    fn needs_places(&self) -> bool {
        self.is_placed
    }

    fn split(&self) -> Option<Split> {
        let locates_names =
            self.query.selects_names() && !matches!(self.wanted, Wanted::Value | Wanted::Count);
        (!locates_names).then(|| Split::new(&self.query))
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        Box::new(self.with_part(part))
    }

    fn is_satisfied(&self, tally: &Tally) -> bool {
        tally.matches >= self.enough
    }
}
