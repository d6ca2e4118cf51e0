//! `jp query`.

mod conversion;
mod group;
mod table;

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Arc;

use jp_edit::Tree;
use jp_eval::split::{Part, Split};
use jp_eval::{EvalError, JsonLike, NormalizedPath, Projection, Query, Selection};
use jp_pointer::Pointer;
use jp_text::Document;

use self::conversion::Conversion;
use self::group::Group;
use self::table::Table;
use super::{check_stdin, inputs};
use crate::args::{QueryArgs, ResultArgs, ResultFormat, Shape};
use crate::failure::{Failure, Result, Status};
use crate::files::{Entry, Files, Next};
use crate::formats::{self, json};
use crate::job::{Job, Tally};
use crate::language::Language;
use crate::output::convert::Notation;
use crate::output::printer::{Printable, Printer, Style};
use crate::output::table::Dialect;
use crate::output::{Output, Stdout};

/// By how many bytes the output may outgrow a document before the query is checked to its end.
const TRUSTED_OUTPUT: usize = 1 << 20;

pub(super) fn run(args: &QueryArgs) -> Result<Status> {
    let (text, first_file) = args.query.read(args.input.encoding)?;
    let language = Language::new(&args.language, args.input.max_depth)?;
    let query = language.compile(&text)?;
    let selects = args.results.select.iter().map(|text| language.compile(&text.as_str().into()));
    let selects = selects.collect::<Result<Vec<_>>>()?;
    if !selects.is_empty() && selects.iter().chain([&query]).any(Query::selects_names) {
        return Err(Failure::new("--select works on values, not on names selected by `~`"));
    }
    let files = inputs("query", first_file, &args.files)?;
    check_stdin(args.query.query_file.as_deref(), &files)?;

    let files = Files::new(files, &args.folders, args.input)?;

    let results = &args.results;
    let is_labelled = results.with_filename
        || results.files_with_matches
        || !results.no_filename && files.has_folder();
    let (status, matches) = match results.to {
        format @ (ResultFormat::Csv | ResultFormat::Tsv) if !results.files_with_matches => {
            let dialect = if format == ResultFormat::Csv { Dialect::Csv } else { Dialect::Tsv };
            Table::new(query, selects, dialect, args)?.over(&files, is_labelled, args)?
        }
        format => {
            let search = Search::new(query, selects, args)?;
            let convert =
                |search, notation| Conversion { search, notation }.over(&files, is_labelled);
            match format {
                _ if search.wanted == Wanted::Count => search.over(&files, is_labelled, results),
                ResultFormat::Yaml => convert(search, Notation::Yaml)?,
                ResultFormat::Toml => convert(search, Notation::Toml)?,
                _ => search.over(&files, is_labelled, results),
            }
        }
    };
    // A check that a closed pipe has cut short has not passed.
    let is_negative = if matches > 0 || Stdout::is_closed() {
        args.fail_on_match
    } else {
        args.matches.are_required
    };
    Ok(if is_negative { status.max(Status::Negative) } else { status })
}

/// Whether to go on to the next file, with this many `matches` of all so far. Files that are named count
/// each by itself.
fn next(matches: usize, enough: usize, is_labelled: bool) -> Next {
    if is_labelled || matches < enough { Next::Continue(()) } else { Next::Break(()) }
}

#[derive(Clone)]
struct Search {
    query: Query,
    selects: Arc<[Query]>,
    projection: Option<Arc<Projection>>,
    /// Whether a match's value alone does not say what to print.
    needs_locations: bool,
    wanted: Wanted,
    frame: Frame,
    /// How many matches are enough.
    enough: usize,
    style: Style,
    /// What `-H` puts first.
    label: String,
    /// What follows each result.
    end: u8,
    /// What `query` is of, in a piece of a large document.
    part: Option<Part>,
}

/// What is printed of each match.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Value,
    Path,
    Pointer,
    Located,
    Count,
}

/// How the results are set apart.
#[derive(Clone, Copy, PartialEq)]
enum Frame {
    Lines,
    /// Lines, with strings as they are.
    BareLines,
    Array,
}

impl Search {
    fn new(query: Query, selects: Vec<Query>, all: &QueryArgs) -> Result<Self> {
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
            end,
            part: None,
        })
    }

    /// Prints one list, array or count for all files, or for each if it is labelled. Returns the number
    /// of matches.
    fn over(&self, files: &Files, is_labelled: bool, args: &ResultArgs) -> (Status, usize) {
        let label = |entry: &Entry| format!("{}:", entry.name());
        let work = |entry: &Entry, sink: &mut dyn Write| {
            let label = if is_labelled { label(entry) } else { String::new() };
            let job: Arc<dyn Job> = Arc::new(Self { label, ..self.clone() });
            let tally = formats::read(&entry.path, entry.input, &job, sink)?;
            json::slurp::suggest(&self.query, &tally, &entry.path);
            Ok(tally.matches)
        };
        let (mut all, mut matches) = (Group::new(self, String::new()), 0);
        let status = files.each(&work, |file| {
            let entry = file.entry;
            if args.files_with_matches {
                if file.print_to(&mut Stdout)? > 0 {
                    matches += 1;
                    Stdout.write_all(&[entry.path_bytes(), &[self.end]].concat())?;
                }
            } else if is_labelled {
                let mut own = Group::new(self, label(entry));
                let added = own.add(file);
                matches += own.matches.unwrap_or(0);
                added.and(own.close())?;
            } else {
                all.add(file)?;
                matches = all.matches.unwrap_or(0);
            }
            Ok(next(matches, self.enough, is_labelled))
        });
        (all.close().map_or_else(|failure| status.max(failure.report()), |()| status), matches)
    }

    /// Prints one result, and returns how many bytes that took.
    fn emit(
        &self,
        output: &mut Output<'_>,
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
        print: impl Fn(&mut Printer<'_>, T) -> Result,
        (root, size): (impl JsonLike<'doc>, usize),
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let (mut count, mut printed, mut outcome) = (0, 0, Ok(()));
        let mut trusted = Some(size + TRUSTED_OUTPUT);
        let mut emit = |found| -> Result {
            if trusted.take_if(|trusted| printed > *trusted).is_some() {
                self.query.count(root)?;
            }
            printed += self.emit(output, |printer| print(printer, found))?;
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
            (Wanted::Located, _) => printer.located(&self.describe(found), value),
            (Wanted::Path, _) => string(printer, &self.describe(found)),
            (Wanted::Pointer, Selection::Node(node) | Selection::Name(node)) => {
                string(printer, Pointer::from(self.locate(node.path())).as_str())
            }
        }
    }

    fn check_for_nul<'doc>(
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

    fn with_part(&self, part: &Part) -> Self {
        Self { query: part.query().clone(), part: Some(part.clone()), ..self.clone() }
    }

    fn locate<'doc>(&self, path: NormalizedPath<'doc>) -> NormalizedPath<'doc> {
        if let Some(part) = &self.part { part.locate(path) } else { path }
    }

    fn describe<'doc>(&self, found: &Selection<'doc, impl JsonLike<'doc>>) -> String {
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

    /// Prints the results for a document whose text has `size` bytes.
    fn search<'doc>(
        &self,
        root: impl Printable<'doc>,
        size: usize,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result {
        let query = &self.query;
        tally.matches += match self.wanted {
            Wanted::Count if self.enough == 1 => query.exists(root)?.into(),
            Wanted::Count => query.count(root)?,
            Wanted::Value if !self.needs_locations => {
                let print = |printer: &mut Printer<'_>, value| match &self.projection {
                    Some(projection) => projection.write(value, printer),
                    None => self.value(printer, value),
                };
                self.emit_all(|emit| query.for_each_value(root, emit), print, (root, size), output)?
            }
            _ => {
                let print = |printer: &mut Printer<'_>, found| self.selection(printer, &found);
                let matches = |emit: &mut dyn FnMut(_) -> ControlFlow<()>| {
                    let mut stops = query.iter_selections(root).map(|found| found.map(&mut *emit));
                    stops
                        .find(|it| !matches!(it, Ok(ControlFlow::Continue(()))))
                        .transpose()
                        .map(drop)
                };
                self.emit_all(matches, print, (root, size), output)?
            }
        };
        Ok(())
    }
}

impl Job for Search {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        self.search(document.root(), document.text().len(), output, tally)
    }

    fn run_tree(&self, root: Tree<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        if matches!(self.wanted, Wanted::Value | Wanted::Located) {
            crate::octal::warn_of_matches(root, &self.query, &self.selects, self.enough);
        }
        self.search(root, root.span().len(), output, tally)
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
