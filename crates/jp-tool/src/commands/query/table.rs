//! `--to csv` and `--to tsv`: a row for each match.

use std::io::Write;
use std::sync::Arc;

use csv::ByteRecord;
use jp_edit::Tree;
use jp_eval::split::{Part, Split};
use jp_eval::{Query, Selection};
use jp_value::{JsonLike, View};

use super::Sources;
use crate::args::{QueryArgs, ResultArgs};
use crate::failure::{Failure, Result, Status};
use crate::files::Entry;
use crate::job::{Job, Subject, Tally};
use crate::output::printer::{Printable, Printer, Style};
use crate::output::table::{Dialect, Waiting};
use crate::output::{Output, Stdout};
use crate::places::{Place, Places};

/// The column of a match that is no object.
const VALUE: &str = "value";
/// The column that `-H` puts first.
const FILE: &str = "file";

#[derive(Clone)]
pub(super) struct Table {
    query: Query,
    /// The columns. With none, they are the rows' members, and the rows have to wait.
    selects: Vec<Query>,
    dialect: Dialect,
    guards_formulas: bool,
    /// How many matches are enough.
    enough: usize,
    /// Of a nested value in its cell.
    style: Style,
    /// The file's name, under `-H`.
    label: Option<Vec<u8>>,
    is_placed: bool,
}

impl Table {
    pub(super) fn new(
        query: Query,
        selects: Vec<Query>,
        dialect: Dialect,
        args: &QueryArgs,
    ) -> Result<Self> {
        let ResultArgs { array, paths, pointers, located, count, nul, .. } = args.results;
        if array || paths || pointers || located || count || nul {
            return Err(Failure::new(
                "a table does not go with --array, --paths, --pointers, --located, --count or -0",
            ));
        }
        Ok(Self {
            query,
            selects,
            dialect,
            guards_formulas: !args.results.raw,
            enough: if args.results.first { 1 } else { usize::MAX },
            style: Style::plain(args.input.max_depth),
            label: None,
            is_placed: args.results.line_number,
        })
    }

    /// Prints one table for all of `files`, and returns the number of matches.
    pub(super) fn over(&self, sources: &Sources, args: &QueryArgs) -> Result<(Status, usize)> {
        let mut added = Vec::from_iter(sources.is_labelled.then_some(FILE));
        added.extend(Place::NAMES.into_iter().filter(|_| self.is_placed));
        if !self.selects.is_empty() {
            let names = self.selects.iter().zip(&args.results.select).map(column_name);
            self.print_header(&added, &names.collect::<Vec<_>>())?;
        }
        let (mut waiting, mut matches) = (Waiting::new(added.len()), 0);
        let work = |entry: &Entry, sink: &mut dyn Write| {
            let label = sources.is_labelled.then(|| self.text(entry.name().as_bytes()));
            let job = Arc::new(Self { label, ..self.clone() });
            sources.read(entry, job, sink)
        };
        let status = sources.files.each(&work, &mut |file| {
            let read = |sink: &mut dyn Write| file.print_to(sink);
            let tally = if self.selects.is_empty() { waiting.add(read) } else { read(&mut Stdout) };
            matches += tally?.matches;
            Ok(sources.next(matches, self.enough))
        });
        let mut print_waiting = || {
            let columns = waiting.columns()?;
            self.print_header(&added, &columns)?;
            waiting.write(&columns, self.dialect, Stdout)
        };
        if self.selects.is_empty()
            && matches > 0
            && let Err(failure) = print_waiting()
        {
            return Ok((status.max(failure.report()), matches));
        }
        Ok((status, matches))
    }

    /// A column gets a number if one that is `added` before them has its name.
    fn print_header(&self, added: &[&str], columns: &[Vec<u8>]) -> Result {
        let added: Vec<_> = added.iter().map(|name| name.as_bytes()).collect();
        let name = |name: &Vec<u8>| {
            if !added.contains(&&name[..]) {
                return self.text(name);
            }
            let mut numbered = (2_usize..).map(|it| [name, format!("_{it}").as_bytes()].concat());
            numbered.find(|it| !columns.contains(it)).unwrap_or_default()
        };
        let columns: Vec<_> = columns.iter().map(name).collect();
        let mut line = Vec::new();
        self.dialect
            .write_row(added.iter().copied().chain(columns.iter().map(Vec::as_slice)), &mut line);
        Ok(Stdout.write_all(&line)?)
    }

    fn rows<'doc>(
        &self,
        root: impl Printable<'doc>,
        places: Option<Places<'_>>,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result {
        let mut row = Row::default();
        for found in self.query.iter_selections(root).take(self.enough) {
            let found = found?;
            row.cells.clear();
            row.cells.extend(&self.label);
            if let Some(places) = places {
                row.cells.extend(Place::of(&found, places).fields().map(|(_, it)| it.to_string()));
            }
            let dialect = match found {
                Selection::Node(node) if !self.selects.is_empty() => {
                    self.selected(node.value(), &mut row).map(|()| self.dialect)?
                }
                found => {
                    row.cells.push_field(b"");
                    self.members(&found, &mut row).map(|()| Dialect::Csv)?
                }
            };
            output.whole(|text| {
                dialect.write_row(&row.cells, text);
                Ok(())
            })?;
            tally.matches += 1;
        }
        Ok(())
    }

    /// Adds a cell for each query: empty, or its one value, or an array of several.
    fn selected<'doc>(&self, value: impl JsonLike<'doc>, row: &mut Row) -> Result {
        for select in &self.selects {
            match select.values(value)?[..] {
                [] => {}
                [one] => self.write_cell(one, &mut row.cell)?,
                ref several => {
                    for (index, value) in several.iter().enumerate() {
                        row.cell.push(if index == 0 { b'[' } else { b',' });
                        Printer::new(&mut row.cell, self.style).value(*value)?;
                    }
                    row.cell.push(b']');
                }
            }
            row.end_cell();
        }
        Ok(())
    }

    /// Adds names and cells in turn.
    fn members<'doc, J: JsonLike<'doc>>(
        &self,
        found: &Selection<'doc, J>,
        row: &mut Row,
    ) -> Result {
        let node = match found {
            Selection::Node(node) => node,
            Selection::Name(member) => {
                let key = member.key();
                let name = key.as_ref().and_then(|key| key.as_name()).unwrap_or_default();
                row.cells.extend([VALUE.as_bytes(), &self.text(name.as_bytes())]);
                return Ok(());
            }
        };
        let mut add = |name: &str, value| {
            row.cells.push_field(name.as_bytes());
            self.write_cell(value, &mut row.cell).map(|()| row.end_cell())
        };
        match node.value().view() {
            View::Object(mut members) => members.try_for_each(|(name, it)| add(&name.into(), it)),
            View::Array(_) => Err(Failure::new(format_args!("{found} is an array, which is no row"))
                .hint("end the query in [*] for a row for each element, or name the columns with --select")),
            _ => add(VALUE, node.value()),
        }
    }

    fn write_cell<'doc>(&self, value: impl JsonLike<'doc>, cell: &mut Vec<u8>) -> Result {
        match value.view() {
            View::Null => {}
            View::String(text) => self.write_text(text.as_bytes(), cell),
            _ => Printer::new(cell, self.style).value(value)?,
        }
        Ok(())
    }

    fn write_text(&self, text: &[u8], cell: &mut Vec<u8>) {
        cell.extend((self.guards_formulas && self.dialect.needs_guard(text)).then_some(b'\''));
        cell.extend_from_slice(text);
    }

    fn text(&self, text: &[u8]) -> Vec<u8> {
        let mut cell = Vec::new();
        self.write_text(text, &mut cell);
        cell
    }
}

#[derive(Default)]
struct Row {
    cells: ByteRecord,
    /// The one being written.
    cell: Vec<u8>,
}

impl Row {
    fn end_cell(&mut self) {
        self.cells.push_field(&self.cell);
        self.cell.clear();
    }
}

impl Job for Table {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        match subject.root {
            Tree::Json(root) => self.rows(root, subject.places, output, tally),
            root => {
                crate::octal::warn_of_matches(root, &self.query, &self.selects, self.enough);
                self.rows(root, subject.places, output, tally)
            }
        }
    }

    fn needs_places(&self) -> bool {
        self.is_placed
    }

    fn split(&self) -> Option<Split> {
        Some(Split::new(&self.query))
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        Box::new(Self { query: part.query().clone(), ..self.clone() })
    }

    fn is_satisfied(&self, tally: &Tally) -> bool {
        tally.matches >= self.enough
    }
}

/// `$.a['b c']` is `a.b c`. A query of anything but names is given as it was typed, less its `$.`.
fn column_name((query, typed): (&Query, &String)) -> Vec<u8> {
    let (rest, names) = query.split_trailing_names();
    let name = match typed.as_str() {
        "$" => VALUE.to_owned(),
        _ if rest.to_string() == "$" => names.join("."),
        _ if typed.starts_with("$..") => typed.clone(),
        _ => typed.strip_prefix("$.").unwrap_or(typed).to_owned(),
    };
    name.into_bytes()
}
