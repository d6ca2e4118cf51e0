//! A container that is being cut, and what its excerpts have around it.

use std::ops::Range;

use jp_patch::eval::split::Lanes;
use jp_value::{JsonLike, Kind};

use super::{kind_of, sample};
use crate::edit::Surroundings;
use crate::token::trivia_end;
use crate::{Document, Input};

/// How far to look ahead for a member's name, or for examples of a container's layout.
const LOOKAHEAD: usize = 64 << 10;

/// The answer depends on text that is yet to come.
pub(super) struct Unseen;

#[derive(Debug)]
pub(super) struct Level {
    pub(super) lanes: Lanes,
    /// Where its opening bracket is in the document, or zero for the root.
    pub(super) offset: u64,
    /// What an excerpt has up to its opening bracket, and from its closing one on.
    pub(super) opening: Vec<u8>,
    pub(super) closing: Vec<u8>,
    pub(super) surroundings: Surroundings,
}

/// The beginning of a child that is a container.
pub(super) struct Head {
    pub(super) name: Option<String>,
    spelled_name: Range<usize>,
    /// Up to its opening bracket.
    pub(super) length: usize,
    pub(super) kind: Kind,
    pub(super) has_comments: bool,
}

impl Level {
    /// `text` begins with the root's bracket.
    pub(super) fn root(lanes: Lanes, text: &[u8], input: Input) -> Result<Self, Unseen> {
        let (surroundings, is_sure) = Surroundings::of_root(&text[..text.len().min(LOOKAHEAD)]);
        wait_unless(is_sure, text, input)?;
        let (opening, closing) = (vec![text[0]], vec![closer_of(text[0])]);
        Ok(Self { lanes, offset: 0, opening, closing, surroundings })
    }

    /// The child whose `head` is at the start of `text`, and that at `offset` of the document.
    pub(super) fn inner(
        &self,
        lanes: Lanes,
        head: &Head,
        (text, offset): (&[u8], u64),
        input: Input,
    ) -> Result<Self, Unseen> {
        let (name, own) = (&text[head.spelled_name.clone()], &text[head.length..]);
        let (surroundings, is_sure) = self.surroundings.inner(&own[..own.len().min(LOOKAHEAD)]);
        wait_unless(is_sure, own, input)?;
        let colon: &[u8] = if self.is_object() { b":" } else { b"" };
        Ok(Self {
            lanes,
            offset: offset + head.length as u64,
            opening: [&self.opening, name, colon, &own[..1]].concat(),
            closing: [&[closer_of(own[0])], &self.closing[..]].concat(),
            surroundings,
        })
    }

    pub(super) fn is_object(&self) -> bool {
        self.closing[0] == b'}'
    }

    /// A child for an excerpt to have where the document has one that came before.
    pub(super) fn placeholder(&self) -> &'static [u8] {
        if self.is_object() { b"\"\":[]" } else { b"[]" }
    }
}

impl Head {
    /// Reads the child after the bracket or comma that `text` begins with. Gives `None` if it is a
    /// scalar or faulty.
    pub(super) fn read(text: &[u8], outer: &Level, input: Input) -> Result<Option<Self>, Unseen> {
        let seen = &text[..text.len().min(LOOKAHEAD)];
        let wanted = 1 + usize::from(outer.is_object());
        let tokens: Vec<_> = sample::tokens(seen, 1).take(wanted).collect();
        wait_unless(tokens.len() == wanted, text, input)?;
        let read = || {
            let length = tokens.get(wanted - 1)?.start;
            let spelled_name = if outer.is_object() { tokens[0].clone() } else { 1..1 };
            let mut gap = trivia_end(seen, spelled_name.end);
            let mut name = None;
            if outer.is_object() {
                let spelled = Document::parse(&seen[spelled_name.clone()]).ok()?;
                name = Some(spelled.root().as_string()?.into_owned());
                gap = (seen[gap] == b':').then(|| trivia_end(seen, gap + 1))?;
            }
            let kind = kind_of(seen[gap]).filter(|_| gap == length)?;
            let around = [&seen[..spelled_name.start], &seen[spelled_name.end..length]];
            let has_comments = around.iter().any(|gap| gap.contains(&b'/'));
            Some(Self { name, spelled_name, length, kind, has_comments })
        };
        Ok(read())
    }
}

fn wait_unless(is_sure: bool, text: &[u8], input: Input) -> Result<(), Unseen> {
    if is_sure || input == Input::Complete || text.len() >= LOOKAHEAD {
        Ok(())
    } else {
        Err(Unseen)
    }
}

fn closer_of(opener: u8) -> u8 {
    opener + (b']' - b'[')
}
