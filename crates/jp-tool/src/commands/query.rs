//! `jp query`.

mod conversion;
mod picks;
mod table;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use jp_eval::split::{Part, Split};
use jp_eval::{EvalError, JsonLike, NormalizedPath, Projection, Query, Selection};
use jp_pointer::Pointer;
use jp_text::Document;

use self::conversion::Conversion;
use self::picks::Picks;
use self::table::Table;
use super::{check_stdin, each_file, inputs};
use crate::args::{InputArgs, QueryArgs, ResultArgs, ResultFormat, Shape};
use crate::failure::{Failure, Result, Status};
use crate::formats::json;
use crate::job::{Job, Tally};
use crate::language::Language;
use crate::output::convert::Notation;
use crate::output::printer::{Printable, Printer, Style};
use crate::output::table::Dialect;
use crate::output::{Output, Separated, Stdout};
use crate::tree::Tree;
use crate::{formats, input};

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

    let (status, matches) = match args.results.to {
        ResultFormat::Csv => Table::new(query, selects, Dialect::Csv, args)?.over(&files, args)?,
        ResultFormat::Tsv => Table::new(query, selects, Dialect::Tsv, args)?.over(&files, args)?,
        format => {
            let style = Style::new(args.style, args.input.max_depth);
            let search = Search::new(query, selects, &args.results, style)?;
            let convert = |search, notation| Conversion { search, notation }.over(&files, args);
            match format {
                ResultFormat::Yaml if !args.results.count => convert(search, Notation::Yaml)?,
                ResultFormat::Toml if !args.results.count => convert(search, Notation::Toml)?,
                _ => search.over_groups(&files, args),
            }
        }
    };
    let is_missed = args.matches.are_required && matches == 0 && !Stdout::is_closed();
    Ok(if is_missed { status.max(Status::Negative) } else { status })
}

#[derive(Clone)]
struct Search {
    query: Query,
    selects: Vec<Query>,
    projection: Option<Projection>,
    /// The same, if it is of names and indices only.
    picks: Option<Picks>,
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
    fn new(query: Query, selects: Vec<Query>, args: &ResultArgs, style: Style) -> Result<Self> {
        let wanted = match args {
            ResultArgs { paths: true, .. } => Wanted::Path,
            ResultArgs { pointers: true, .. } => Wanted::Pointer,
            ResultArgs { located: true, .. } => Wanted::Located,
            ResultArgs { count: true, .. } => Wanted::Count,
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
        let picks = Picks::new(shape, &selects);
        let projection = (!selects.is_empty()).then(|| Projection::new(shape, selects.clone()));
        let enough = if args.first { 1 } else { usize::MAX };
        let end = if args.nul { 0 } else { b'\n' };
        Ok(Self {
            query,
            selects,
            projection,
            picks,
            wanted,
            frame,
            enough,
            style,
            label: String::new(),
            end,
            part: None,
        })
    }

    /// Takes all files together, or under `-H` each by itself. Returns the number of matches.
    fn over_groups(mut self, files: &[PathBuf], args: &QueryArgs) -> (Status, usize) {
        let (mut status, mut matches) = (Status::Done, 0);
        let group_size = if args.results.with_filename { 1 } else { files.len() };
        for files in files.chunks(group_size).take_while(|_| !Stdout::is_closed()) {
            if args.results.with_filename {
                self.label = format!("{}:", input::name_of(&files[0]));
            }
            let (outcome, found) = self.over(files, args.input);
            (status, matches) = (status.max(outcome), matches + found);
        }
        (status, matches)
    }

    /// Prints one list, array or count for all of `files`, and returns the number of matches.
    fn over(&self, files: &[PathBuf], input: InputArgs) -> (Status, usize) {
        let job: Arc<dyn Job> = Arc::new(self.clone());
        let mut array = Separated::by(",");
        array.opening = format!("{}[", self.label);
        let sink: &mut dyn Write =
            if self.frame == Frame::Array { &mut array } else { &mut Stdout };
        let (mut matches, mut any_read) = (0, false);
        let status = each_file(files, |file| {
            if matches < self.enough {
                let tally = formats::read(file, input, &job, sink)?;
                json::slurp::suggest(&self.query, &tally, file);
                matches += tally.matches;
                any_read = true;
            }
            Ok(())
        });
        let end = char::from(self.end);
        let ending = match (self.wanted, self.frame, &*array.opening) {
            (_, Frame::Array, "") => {
                format!("{}]{end}", if self.style.indented { "\n" } else { "" })
            }
            (_, Frame::Array, opening) if any_read => format!("{opening}]{end}"),
            (Wanted::Count, ..) if any_read => format!("{}{matches}{end}", self.label),
            _ => String::new(),
        };
        match Stdout.write_all(ending.as_bytes()) {
            Ok(()) => (status, matches),
            Err(error) => (status.max(Failure::from(error).report()), matches),
        }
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

    fn checks_for_nul(&self) -> bool {
        self.end == 0 && self.frame == Frame::BareLines
    }

    fn check_for_nul<'doc>(
        &self,
        text: &str,
        found: &Selection<'doc, impl JsonLike<'doc>>,
    ) -> Result {
        if self.checks_for_nul() && text.contains('\0') {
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
            Wanted::Value
                if (self.projection.is_none() || self.picks.is_some())
                    && !query.selects_names()
                    && !self.checks_for_nul() =>
            {
                let print = |printer: &mut Printer<'_>, value| match &self.picks {
                    Some(picks) => picks.print(printer, value),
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
            root.warn_of_leading_zero(&self.query, &self.selects, self.enough);
        }
        self.search(root, root.size(), output, tally)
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
