//! What a command does with each document, apart from where documents come from.

use jp_edit::{Format, JsonRun, Report, Tree};
use jp_text::Document;
use jp_text::split::{Part, Split};

use crate::args::InputArgs;
use crate::failure::Result;
use crate::formats::json;
use crate::message::Remark;
use crate::output::Output;
use crate::places::{Place, Places};

/// Runs on any thread, and may run on a document more than once, so all that it does goes into
/// `output` and `tally`.
pub(crate) trait Job: Send + Sync {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result;

    /// Whether its subjects are to have [`places`](Subject::places).
    fn needs_places(&self) -> bool {
        false
    }

    /// Is given the blanks and comments around documents.
    fn between(&self, _text: &[u8], _output: &mut Output<'_>) -> Result {
        Ok(())
    }

    /// Whether its output is the input's text with changes, and not results.
    fn keeps_text(&self) -> bool {
        false
    }

    /// How it goes through a large document. Without a split, it is given all of the document.
    fn split(&self) -> Option<Split> {
        None
    }

    /// The same job for a piece of a large document, with the query of `part` in place of its own.
    fn in_part(&self, _part: &Part) -> Box<dyn Job> {
        unreachable!("a job that has a split provides this")
    }

    /// Whether there is no need to read on.
    fn is_satisfied(&self, _tally: &Tally) -> bool {
        false
    }
}

/// A document in any format, as a job is given it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) root: Tree<'a>,
    /// Where its values are in the file, if the job needs that.
    pub(crate) places: Option<Places<'a>>,
    json: Option<&'a Document<'a>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn of_tree(root: Tree<'a>) -> Self {
        Self { root, places: None, json: None }
    }

    pub(crate) fn of_json(document: &'a Document<'a>) -> Self {
        Self { root: Tree::Json(document.root()), places: None, json: Some(document) }
    }

    pub(crate) fn placed(self, places: Option<&'a impl Fn(usize) -> Place>) -> Self {
        Self { places: places.map(|it| it as _), ..self }
    }

    /// Calls `work` with its JSON text, which is made if it is in another format.
    #[inline]
    pub(crate) fn with_json(self, work: &mut dyn FnMut(&Document<'_>) -> Result) -> Result {
        match self.json {
            Some(document) => work(document),
            None => json::with_text(&jp_text::to_string(self.root), work),
        }
    }
}

/// The job that only has its documents read.
pub(crate) struct Idle;

impl Job for Idle {
    fn run(&self, _: Subject<'_>, _: &mut Output<'_>, _: &mut Tally) -> Result {
        Ok(())
    }

    /// One that selects nothing, so that a large document need not be held.
    fn split(&self) -> Option<Split> {
        jp_eval::Query::parse("$[0:0]").ok().map(|query| Split::new(&query))
    }

    fn in_part(&self, _: &Part) -> Box<dyn Job> {
        Box::new(Self)
    }
}

/// The job that writes each document as JSON, and this text after it.
pub(crate) struct Listing(pub(crate) &'static str);

impl Job for Listing {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, _: &mut Tally) -> Result {
        subject.with_json(&mut |document| output.write(document.root().source().as_bytes()))?;
        output.write(self.0.as_bytes())
    }
}

/// What a job has seen so far.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) documents: usize,
    /// How many of them were cut in pieces.
    pub(crate) cut: usize,
    pub(crate) matches: usize,
    /// Why the first document without a match has none, where a job can say.
    pub(crate) first_miss: Option<String>,
    pub(crate) edit: JsonRun,
    /// What the file of an edit was read as.
    pub(crate) format: Option<Format>,
    /// Whether `--diff` has found something to show.
    pub(crate) differs: bool,
}

impl Tally {
    /// That of an edit of a whole text.
    pub(crate) fn of(documents: usize, report: &Report) -> Self {
        let mut tally = Self { documents, ..Self::default() };
        tally.edit.report_mut().clone_from(report);
        tally
    }

    pub(crate) fn report(&self) -> &Report {
        self.edit.report()
    }

    /// Counts one more document, from the sum of its pieces.
    pub(crate) fn add_document(&mut self, pieces: Self) {
        self.add(Self { documents: 1, cut: 1, ..pieces });
    }

    pub(crate) fn add(&mut self, later: Self) {
        self.edit.report_mut().add(later.report(), self.documents);
        self.documents += later.documents;
        self.cut += later.cut;
        self.matches += later.matches;
        self.differs |= later.differs;
        self.first_miss = self.first_miss.take().or(later.first_miss);
    }

    /// Under `--debug`, says which way a file has taken.
    pub(crate) fn debug(&self, file: &str, format: Format, args: InputArgs) {
        let (Self { documents, cut, .. }, spliced) = (self, self.report().spliced());
        if args.debug {
            let ways = format!("format={format} documents={documents} cut={cut} spliced={spliced}");
            Remark::new(format_args!("debug: {ways}")).in_file(file).tell();
        }
    }
}
