//! `--slurp`: a file's documents as the elements of one array.
//!
//! One thread reads the documents as usual, and writes them into a pipe with a comma after each. The job
//! runs on what comes out, as on any other document, so a long stream is never held. For an edit, all
//! that lay between the documents goes along, and the brackets and commas are taken off again:
//!
//! ```text
//! the stream    {"a": 1}\n oops\n{"a": 2}\n
//! the array     [\n{"a": 1},\n /*~6f6f7073*/\n{"a": 2},\n]
//! ```

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::thread;

use jp_eval::Query;
use jp_eval::ast::{Root, Segment, SegmentKind, SelectorKind};
use jp_text::Document;

use super::large::Outlook;
use super::{Options, Scanner, stream};
use crate::failure::{Failure, Result};
use crate::input;
use crate::input::block::Source;
use crate::input::limit::Limit;
use crate::input::queue::thread_failed;
use crate::job::{Job, Tally};
use crate::output::Output;

/// Begins a comment that holds, in hexadecimal, bytes that no array could.
const WRAPPED: &str = "/*~";

/// Runs `job` on the array of the documents that `read` gives to the job that it is handed.
pub(crate) fn run(
    read: impl FnOnce(Arc<dyn Job>, &mut dyn Write) -> Result<Tally> + Send,
    (options, limit): (Options, Limit),
    job: Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let (array, mut pipe) = io::pipe()?;
    let keeps_text = job.keeps_text();
    thread::scope(|scope| {
        let gather = move || -> Result {
            pipe.write_all(b"[\n")?;
            read(Arc::new(Gather { keeps_text }), &mut pipe)?;
            Ok(pipe.write_all(b"]")?)
        };
        let gathering =
            thread::Builder::new().stack_size(crate::STACK).spawn_scoped(scope, gather)?;
        let mut stream = Scatter { sink, state: State::Start, depth: 0, comment: Vec::new() };
        let mut output = Output::to(if keeps_text { &mut stream } else { stream.sink });
        let mut scanner = Scanner::new(options.of_array(), job, limit);
        let array = Source::new(None, Box::new(array));
        let outcome = stream::run(array, Outlook::Small, &mut scanner, &mut output);
        let outcome = output.flush().and(outcome);
        // A fault in a document leaves the array unclosed, and says more than that does.
        match gathering.join().map_err(|_| thread_failed())? {
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ => outcome.map(|()| scanner.tally),
        }
    })
}

/// On a terminal, explains why a filter on `$` has found nothing in a stream.
pub(crate) fn suggest(query: &Query, tally: &Tally, file: &Path) {
    let is_filter = |segment: &Segment| {
        let mut selectors = segment.selectors.iter();
        segment.kind == SegmentKind::Child
            && selectors.any(|it| matches!(it.kind, SelectorKind::Filter(_)))
    };
    let path = &query.ast().path;
    let filters_root = path.root == Root::Document && path.segments.first().is_some_and(is_filter);
    if filters_root && tally.matches == 0 && tally.documents > 1 && io::stderr().is_terminal() {
        Failure::new("nothing matches; `$[?...]` tests what is in each document")
            .hint("with --slurp, it tests the documents themselves")
            .in_file(input::name_of(file))
            .tell();
    }
}

struct Gather {
    keeps_text: bool,
}

impl Job for Gather {
    fn run(&self, document: &Document<'_>, output: &mut Output<'_>, _: &mut Tally) -> Result {
        // A line's text may end in blanks, and a whole file's in a comment.
        let (text, end) = (document.text().as_bytes(), document.root().span().end);
        if self.keeps_text {
            output.write(text)?;
            output.write(if text[end..].contains(&b'/') { b"\n," } else { b"," })
        } else {
            output.write(document.root().source().as_bytes())?;
            output.write(b",\n")
        }
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        let is_blank = |byte: &u8| b" \t\r\n".contains(byte);
        let mut stretches = text.chunk_by(|left, right| is_blank(left) == is_blank(right));
        stretches.try_for_each(|stretch| match stretch {
            _ if !self.keeps_text => Ok(()),
            [first, ..] if is_blank(first) => output.write(stretch),
            _ => {
                let mut comment = WRAPPED.to_owned();
                for byte in stretch {
                    _ = write!(comment, "{byte:02x}");
                }
                output.write((comment + "*/").as_bytes())
            }
        })
    }

    fn keeps_text(&self) -> bool {
        self.keeps_text
    }
}

/// Turns the text of the array back into a stream.
struct Scatter<'a> {
    sink: &'a mut dyn Write,
    state: State,
    depth: usize,
    comment: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Start,
    /// After the opening bracket, where the line end is not the stream's.
    Opened,
    Between,
    String,
    Escape,
    Comment,
    /// The edit has put something else in the array's place.
    NoArray,
}

impl Scatter<'_> {
    fn pass(&mut self, byte: u8, stream: &mut Vec<u8>) {
        let (state, is_kept) = match (self.state, byte) {
            (State::Start, b'[') => (State::Opened, false),
            (State::Start | State::NoArray, _) => (State::NoArray, true),
            (State::Opened, b'\n') => (State::Between, false),
            (State::String, b'"') => (State::Between, true),
            (State::String, b'\\') => (State::Escape, true),
            (State::String | State::Escape, _) | (State::Opened | State::Between, b'"') => {
                (State::String, true)
            }
            (State::Comment, _) | (_, b'/') => (self.comment(byte, stream), false),
            (_, b',' | b']') if self.depth == 0 => (State::Between, false),
            (_, _) => {
                self.depth += usize::from(matches!(byte, b'[' | b'{'));
                self.depth -= usize::from(matches!(byte, b']' | b'}'));
                (State::Between, true)
            }
        };
        self.state = state;
        stream.extend(is_kept.then_some(byte));
    }

    fn comment(&mut self, byte: u8, stream: &mut Vec<u8>) -> State {
        self.comment.push(byte);
        if !matches!(
            self.comment[..],
            [b'/', b'/', .., b'\n' | b'\r'] | [b'/', b'*', .., b'*', b'/']
        ) {
            return State::Comment;
        }
        let unwrapped = || -> Option<Vec<u8>> {
            let digits = self.comment.strip_prefix(WRAPPED.as_bytes())?.strip_suffix(b"*/")?;
            digits
                .chunks(2)
                .map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok())
                .collect()
        };
        stream.extend(unwrapped().as_ref().unwrap_or(&self.comment));
        self.comment.clear();
        State::Between
    }
}

impl Write for Scatter<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let mut stream = Vec::with_capacity(text.len());
        for &byte in text {
            self.pass(byte, &mut stream);
        }
        self.sink.write_all(&stream).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
