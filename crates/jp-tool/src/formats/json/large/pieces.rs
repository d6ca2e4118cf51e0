//! Cutting a document into pieces as its text comes in.

use jp_layout::Position;
use jp_text::Query;
use jp_text::split::{Piece, Split, Splitter};

use super::{Feeder, LARGE, PIECE};
use crate::failure::{Failure, Result};
use crate::formats::json::Options;
use crate::input::block::Block;
use crate::input::limit::Limit;
use crate::input::{Handling, SMALL};

/// How the first document of a text is best read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outlook {
    Small,
    Cut,
    /// The job needs nearly all of it at once.
    Held,
}

/// Tries the start of a text that is longer than [`LARGE`].
pub(crate) fn outlook(feeder: &Feeder, text: &[u8]) -> Outlook {
    let mut splitter = splitter(feeder);
    for (number, block) in text.chunks(PIECE).enumerate() {
        splitter.push(block);
        while splitter.next_piece().is_some() {}
        match splitter.rest().len() {
            _ if splitter.is_closed() || splitter.is_done() => return Outlook::Small,
            held if held > LARGE => break,
            held if number * PIECE > held + SMALL => return Outlook::Cut,
            _ => {}
        }
    }
    Outlook::Held
}

fn splitter(feeder: &Feeder) -> Splitter {
    let whole = || Split::new(&Query::parse("$").expect("it is a query"));
    Splitter::new(split(feeder).unwrap_or_else(whole)).piece_size(PIECE)
}

pub(super) fn split(feeder: &Feeder) -> Option<Split> {
    feeder.job.split().filter(|_| feeder.options.handling != Handling::Whole)
}

pub(super) type More<'a> = &'a mut (dyn FnMut() -> Result<Option<Block>> + Send);

/// The pieces of one document, read as they are asked for.
pub(super) struct Pieces<'a> {
    splitter: Splitter,
    limit: Limit,
    options: Options,
    /// One that has been put back.
    first: Option<Piece>,
    block: Block,
    /// How much of `block` the splitter has had.
    fed: usize,
    more: More<'a>,
    /// Why the input ended, unless it simply did.
    failure: Option<Failure>,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(start: Vec<u8>, more: More<'a>, feeder: &Feeder) -> Self {
        Self {
            splitter: splitter(feeder),
            limit: feeder.limit.clone(),
            options: feeder.options,
            first: None,
            block: start.into(),
            fed: 0,
            more,
            failure: None,
        }
    }

    /// All that has been read, if the document turns out to be one piece.
    pub(super) fn take_if_uncut(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(first) = self.next() else {
            return Err(self.failure.take().unwrap_or_else(|| Failure::new("the input has ended")));
        };
        match first.into_document_text() {
            Ok(mut text) => {
                self.rest().iter().for_each(|rest| text.extend_from_slice(rest));
                Ok(Some(text))
            }
            Err(piece) => {
                self.first = Some(*piece);
                Ok(None)
            }
        }
    }

    /// What follows the last piece, which ends at `position`.
    pub(super) fn finish(self, position: Position) -> Result<Vec<u8>> {
        match self.failure {
            Some(failure) => Err(failure.at(position + Position::after(self.splitter.rest()))),
            None => Ok(self.rest().concat()),
        }
    }

    pub(super) fn next(&mut self) -> Option<Piece> {
        self.first.take().or_else(|| self.cut())
    }

    fn cut(&mut self) -> Option<Piece> {
        let mut has_ended = false;
        loop {
            let splitter = &mut self.splitter;
            splitter.set_max_size(self.limit.bytes());
            if self.failure.is_some() || splitter.is_closed() && !self.options.is_one_document() {
                return None;
            }
            match splitter.next_piece() {
                None if !has_ended && !splitter.is_done() => {}
                piece => return piece,
            }
            if let Some(text) = self.block[self.fed..].chunks(3 * PIECE / 2).next() {
                splitter.push(text);
                self.fed += text.len();
                continue;
            }
            match (self.more)() {
                Ok(Some(block)) => (self.block, self.fed) = (block, 0),
                Ok(None) => {
                    splitter.finish();
                    has_ended = true;
                }
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    /// What has been read and is in no piece.
    pub(super) fn rest(&self) -> [&[u8]; 2] {
        [self.splitter.rest(), &self.block[self.fed..]]
    }
}
