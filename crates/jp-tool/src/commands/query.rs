//! `jp query`.

mod conversion;
mod group;
mod inside;
mod search;
mod table;

use std::io::Write;
use std::sync::Arc;

use jp_eval::Query;

use self::conversion::Conversion;
use self::inside::Inside;
use self::search::{Search, Wanted};
use self::table::Table;
use super::{check_stdin, inputs};
use crate::args::{QueryArgs, ResultFormat};
use crate::failure::{Failure, Result, Status};
use crate::files::{Entry, Files, Next};
use crate::formats;
use crate::job::{Job, Tally};
use crate::language::Language;
use crate::output::Stdout;
use crate::output::convert::Notation;
use crate::output::table::Dialect;

pub(super) fn run(args: &QueryArgs) -> Result<Status> {
    let (text, first_file) = args.query.read(args.input.encoding)?;
    let language = Language::new(&args.language, args.input.max_depth)?;
    let query = language.compile(&text)?;
    let compile = |texts: &[String]| -> Result<Vec<_>> {
        texts.iter().map(|text| language.compile(&text.as_str().into())).collect()
    };
    let (selects, scopes) = (compile(&args.results.select)?, compile(&args.inside)?);
    if scopes.iter().any(Query::selects_names) {
        return Err(Failure::new("--inside works on values, not on names selected by `~`"));
    }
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
    let sources = Sources { files, scopes, is_labelled };
    let (status, matches) = match results.to {
        format @ (ResultFormat::Csv | ResultFormat::Tsv) if !results.files_with_matches => {
            let dialect = if format == ResultFormat::Csv { Dialect::Csv } else { Dialect::Tsv };
            Table::new(query, selects, dialect, args)?.over(&sources, args)?
        }
        format => {
            let search = Search::new(query, selects, args)?;
            let convert = |search, notation| Conversion { search, notation }.over(&sources);
            match format {
                _ if search.wanted == Wanted::Count => search.over(&sources, results),
                ResultFormat::Yaml => convert(search, Notation::Yaml)?,
                ResultFormat::Toml => convert(search, Notation::Toml)?,
                _ => search.over(&sources, results),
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

/// Where the documents come from.
struct Sources {
    files: Files,
    /// The queries of `--inside`, of which the first is the outermost.
    scopes: Vec<Query>,
    /// Whether results have the names of their files. Each file then counts by itself.
    is_labelled: bool,
}

impl Sources {
    fn read(&self, entry: &Entry, job: Arc<dyn Job>, sink: &mut dyn Write) -> Result<Tally> {
        let wrap = |job, scope: &Query| Arc::new(Inside { scope: scope.clone(), job }) as _;
        formats::read(&entry.path, entry.input, &self.scopes.iter().rfold(job, wrap), sink)
    }

    /// Whether to go on to the next file, with this many `matches` of all so far.
    fn next(&self, matches: usize, enough: usize) -> Next {
        if self.is_labelled || matches < enough { Next::Continue(()) } else { Next::Break(()) }
    }
}
