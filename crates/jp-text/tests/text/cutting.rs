//! A document in pieces, held against the same document read whole. `cts/` and the fuzz target `split`
//! compile this file too.
#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

use jp_text::eval::Selection;
use jp_text::split::{Joiner, Part, Piece, Ranking, Split, Splitter};
use jp_text::{Document, ErrorKind, Node, Parser, Patch, Query, patch};

/// One way to cut a text.
#[derive(Clone, Copy, Debug)]
pub struct Cutting<'a> {
    /// The document, which need not be valid.
    pub text: &'a [u8],
    /// Whether it may have comments and trailing commas.
    pub comments: bool,
    /// How many bytes the splitter gets at a time.
    pub push_size: usize,
    /// How many it puts in a piece.
    pub piece_size: usize,
}

/// Makes a patch from a query.
pub type Derive<'a> = &'a dyn Fn(&Query, Node<'_>) -> Result<Patch, patch::Error>;

/// The kind and offset of a fault in the text.
type Fault = (ErrorKind, u64);

impl Cutting<'_> {
    fn parser(&self) -> Parser {
        Parser::new().allow_comments(self.comments)
    }

    fn pieces(&self, split: Split) -> Vec<Piece> {
        let (mut splitter, mut pieces) = (Splitter::new(split).piece_size(self.piece_size), vec![]);
        for bytes in self.text.chunks(self.push_size) {
            splitter.push(bytes);
            pieces.extend(std::iter::from_fn(|| splitter.next_piece()));
        }
        splitter.finish();
        pieces.extend(std::iter::from_fn(|| splitter.next_piece()));
        pieces
    }

    /// Checks the paths, values and order of the results, or else the fault in the text. Returns the
    /// number of pieces.
    pub fn check_query(&self, query: &Query) -> usize {
        let (pieces, mut parser) = (self.pieces(Split::new(query)), self.parser());
        let mut ranking = Ranking::new();
        let streamed = pieces.iter().try_for_each(|piece| -> Result<(), Fault> {
            let fault = |error: jp_text::Error| {
                (error.kind().clone(), piece.offset() + error.offset() as u64)
            };
            let excerpt = piece.parse(&mut parser).map_err(fault)?;
            for part in piece.parts().unwrap() {
                ranking.insert(&part.rank(excerpt.root()), Some(results(&part, &excerpt)));
            }
            Ok(())
        });
        let context = || format!("{query} on {} as {pieces:?}", self.text.escape_ascii());
        match self.parser().parse(self.text) {
            Err(error) => {
                assert_eq!(
                    streamed,
                    Err((error.kind().clone(), error.offset() as u64)),
                    "{}",
                    context()
                );
            }
            Ok(document) => {
                assert_eq!(streamed, Ok(()), "{}", context());
                assert!(
                    pieces.iter().flat_map(Piece::source).flatten().eq(self.text),
                    "{}",
                    context()
                );
                if let Some(whole) = results(&Split::new(query).whole(), &document) {
                    let streamed = ranking.into_iter().collect::<Option<Vec<_>>>();
                    assert_eq!(streamed.map(|it| it.concat()), Some(whole), "{}", context());
                }
            }
        }
        pieces.len()
    }

    /// Checks the bytes of an edit of a valid text. Returns the number of pieces, unless the edit
    /// fails or has to be made on the whole document.
    pub fn check_edit(&self, split: Split, derive: Derive<'_>) -> Option<usize> {
        let edit = |query: &Query, document: &Document<'_>| {
            derive(query, document.root()).and_then(|patch| document.patched(&patch)).ok()
        };
        let query = split.whole().query().clone();
        let whole = edit(&query, &self.parser().parse(self.text).ok()?);
        let (pieces, mut parser) = (self.pieces(split), self.parser());
        let (mut joiner, mut text) = (Joiner::new(), Vec::new());
        for piece in &pieces {
            let excerpt = piece.parse(&mut parser).unwrap();
            let new = match Part::union(&piece.parts().unwrap()) {
                Some(part) => Some(edit(part.query(), &excerpt)?.into_bytes()),
                None => None,
            };
            joiner.push(piece.edited(&excerpt, new).ok()?, |it| text.extend_from_slice(it)).ok()?;
        }
        joiner.finish(|it| text.extend_from_slice(it)).ok()?;
        assert_eq!(String::from_utf8(text).ok(), whole, "{query} on {pieces:?}");
        Some(pieces.len())
    }
}

/// The path and source of each result, unless the query passes a limit.
fn results<'doc>(part: &Part, document: &'doc Document<'_>) -> Option<Vec<String>> {
    let describe = |selection: Selection<'doc, Node<'doc>>| {
        let is_name = matches!(selection, Selection::Name(_));
        let (Selection::Node(node) | Selection::Name(node)) = selection;
        format!("{} {is_name} {}", part.locate(node.path()), node.value().source())
    };
    Some(part.query().selections(document.root()).ok()?.into_iter().map(describe).collect())
}
