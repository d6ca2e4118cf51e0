//! Reading what is nearly JSON, and giving its own bytes back after an edit.
//!
//! There are two texts of one length. The parser and queries see the first, and an edit copies from its
//! twin, which still tells what was there. With `·` for [`FILLER`] and `!` for [`STRAY`]:
//!
//! ```text
//! original    [NaN, "\ud83d", "caf<0xE9>"]
//! repaired    ["NaN", "\ufffd", "caf\ufffd"]
//! twin        [NaN··, "\ud83d", "caf!NI···"]
//! ```

use std::collections::{HashMap, HashSet};

use jp_value::serde_json;

use crate::bytes::skip;
use crate::string::{self, BadEscape};
use crate::token::{trivia, trivia_end};
use crate::{Document, Error, Parser};

/// Neither is ever in a twin for itself.
const FILLER: u8 = 2;
const STRAY: u8 = 3;

const REPLACEMENT: &[u8; 6] = br"\ufffd";
const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];

/// A text in which `NaN`, `Infinity` and `-Infinity` have become those strings, and each half of a
/// surrogate pair and each stray byte U+FFFD. Any other fault is still there.
///
/// Where that would make two names of an object one, the later ends in another U+FFFD and a number.
///
/// ```
/// use jp_text::{Parser, Patch, Repaired};
///
/// let repaired = Repaired::new(b"{\"step\": 1, \"loss\": NaN, \"by\": \"Ren\xe9\"}");
/// let mut parser = Parser::new();
/// let document = repaired.parse(&mut parser)?;
/// assert_eq!(document.root().to_string(), r#"{"step":1,"loss":"NaN","by":"Ren\ufffd"}"#);
///
/// let edited = repaired.marking(document).patched(&Patch::builder().remove("/step").build()?)?;
/// assert_eq!(Repaired::restore(edited.as_bytes()), b"{\"loss\": NaN, \"by\": \"Ren\xe9\"}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Repaired {
    pub(crate) text: Vec<u8>,
    pub(crate) twin: Vec<u8>,
}

impl Repaired {
    /// Repairs `bytes`, which begin between tokens and may end anywhere.
    pub fn new(bytes: &[u8]) -> Self {
        let (mut repaired, mut at, mut objects) = (Self::default(), 0, Vec::new());
        while at < bytes.len() {
            let plain = skip(bytes, at, |byte| !b"\"/NI-{}".contains(&byte));
            repaired.keep(&bytes[at..plain]);
            let start = repaired.text.len();
            at = plain + repaired.token(&bytes[plain..]);
            match (&bytes[plain..at], objects.last_mut()) {
                (b"{", _) => objects.push(Names::default()),
                (b"}", _) => drop(objects.pop()),
                (name @ [b'"', ..], Some(names))
                    if bytes.get(trivia_end(bytes, at)) == Some(&b':') =>
                {
                    if let Some(suffix) = names.suffix(&repaired.text[start..], name) {
                        repaired.lengthen_string(&suffix);
                    }
                }
                _ => {}
            }
        }
        repaired
    }

    /// The text for a parser.
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// Validates and indexes a text that is exactly one document.
    ///
    /// # Errors
    ///
    /// The first fault that is left, with its position in the original.
    pub fn parse<'a>(&'a self, parser: &'a mut Parser) -> Result<Document<'a>, Error> {
        parser.parse(&self.text).map_err(|error| error.before_repair(&self.twin))
    }

    /// What the first `length` bytes of the repaired text were made from.
    pub fn original(&self, length: usize) -> Vec<u8> {
        Self::restore(&self.twin[..length.min(self.twin.len())])
    }

    /// Makes the edits of `document`, which was read from the start of [`as_bytes`](Self::as_bytes), mark
    /// each repair that they keep. Their text is then fit only for [`restore`](Self::restore).
    pub fn marking<'a>(&'a self, mut document: Document<'a>) -> Document<'a> {
        document.twin = twin_of(&document, &self.text, &self.twin);
        document
    }

    /// A text with marks, in which each repair is undone.
    pub fn restore(marked: &[u8]) -> Vec<u8> {
        let (mut original, mut at) = (Vec::with_capacity(marked.len()), 0);
        while at < marked.len() {
            let mark = skip(marked, at, |byte| byte != FILLER && byte != STRAY);
            original.extend_from_slice(&marked[at..mark]);
            at = mark + 1;
            if let [STRAY, high, low, rest @ ..] = &marked[mark..] {
                let continuations = rest.iter().take(3).take_while(|&&byte| byte != FILLER);
                original.push(high << 4 | low & 0xF);
                original.extend(continuations.map(|byte| byte.wrapping_add(0x80 - b'0')));
                at = mark + REPLACEMENT.len();
            }
        }
        original
    }

    /// Takes the token that `rest` begins with, or its first byte, and returns its length.
    fn token(&mut self, rest: &[u8]) -> usize {
        if let Some(word) = WORDS.into_iter().find(|word| rest.starts_with(word)) {
            self.put(&[b"\"", word, b"\""].concat(), word);
            return word.len();
        }
        match rest {
            [] => 0,
            [b'"', ..] => self.string(rest),
            [b'/', b'/' | b'*', ..] => {
                let end = trivia(rest).comment_end(0).unwrap_or(rest.len());
                self.characters(&rest[..end], end == rest.len());
                end
            }
            // As the start of a string, it tells the parser to wait for more.
            _ if rest != b"-" && WORDS.iter().any(|word| word.starts_with(rest)) => {
                self.put(&[b"\"", rest].concat(), rest);
                rest.len()
            }
            _ => self.keep(&rest[..1]),
        }
    }

    fn string(&mut self, text: &[u8]) -> usize {
        let mut at = self.keep(b"\"");
        loop {
            let end = string::plain_end(text, at);
            self.characters(&text[at..end], end == text.len());
            at = end;
            at += match (text.get(at), string::escape(&text[at..])) {
                (None, _) => return at,
                (Some(b'\\'), Ok((_, length))) => self.keep(&text[at..at + length]),
                (Some(b'\\'), Err(BadEscape::LoneSurrogate)) => {
                    self.put(REPLACEMENT, &text[at..at + REPLACEMENT.len()]);
                    REPLACEMENT.len()
                }
                // The closing quote, or a fault after which nothing counts.
                _ => return at + self.keep(&text[at..=at]),
            };
        }
    }

    /// The inside of a string or a comment. Its last character `may_be_cut` short.
    fn characters(&mut self, text: &[u8], may_be_cut: bool) {
        let mut chunks = text.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            for stretch in chunk.valid().split_inclusive([char::from(FILLER), char::from(STRAY)]) {
                match stretch.as_bytes() {
                    [before @ .., mark @ (FILLER | STRAY)] => {
                        self.keep(before);
                        self.stray(&[*mark]);
                    }
                    plain => _ = self.keep(plain),
                }
            }
            if may_be_cut && chunks.peek().is_none() {
                self.stray_or_cut(chunk.invalid());
            } else {
                self.stray(chunk.invalid());
            }
        }
    }

    fn stray_or_cut(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Err(error) if error.error_len().is_none() => _ = self.keep(bytes),
            _ => self.stray(bytes),
        }
    }

    /// One byte, or the first two or three of a character.
    fn stray(&mut self, bytes: &[u8]) {
        let [first, continuations @ ..] = bytes else { return };
        let mut twin = vec![STRAY, b'@' | first >> 4, b'@' | first & 0xF];
        twin.extend(continuations.iter().map(|byte| byte - (0x80 - b'0')));
        self.put(REPLACEMENT, &twin);
    }

    /// Adds to the string that has just ended something that the original does not have.
    fn lengthen_string(&mut self, suffix: &str) {
        self.text.pop();
        self.twin.pop();
        self.put(suffix.as_bytes(), b"");
        self.keep(b"\"");
    }

    fn keep(&mut self, bytes: &[u8]) -> usize {
        self.put(bytes, bytes);
        bytes.len()
    }

    fn put(&mut self, repaired: &[u8], twin: &[u8]) {
        self.text.extend_from_slice(repaired);
        self.twin.extend_from_slice(twin);
        self.twin.resize(self.text.len(), FILLER);
    }
}

/// The names with U+FFFD that one object has had so far.
#[derive(Default)]
struct Names<'a> {
    taken: HashSet<String>,
    /// By how each is written.
    suffixes: HashMap<&'a [u8], Option<String>>,
}

impl<'a> Names<'a> {
    /// What the `repaired` name needs at its end, so that it equals only copies of its `original`.
    fn suffix(&mut self, repaired: &[u8], original: &'a [u8]) -> Option<String> {
        memchr::memchr2(b'\\', 0xEF, repaired)?;
        let name =
            serde_json::from_slice::<String>(repaired).ok().filter(|it| it.contains('\u{fffd}'))?;
        let suffix = self.suffixes.entry(original).or_insert_with(|| {
            let mut numbered = (self.taken.len() + 1..).map(|number| format!("\u{fffd}{number}"));
            if self.taken.insert(name.clone()) {
                return None;
            }
            numbered.find(|suffix| self.taken.insert(format!("{name}{suffix}")))
        });
        suffix.clone()
    }
}

/// The part of `twin` that goes with a document that was read from the start of `text`.
pub(crate) fn twin_of<'a>(document: &Document<'_>, text: &[u8], twin: &'a [u8]) -> Option<&'a str> {
    let twin = twin.get(..document.text.len()).filter(|_| document.text.as_ptr() == text.as_ptr());
    str::from_utf8(twin?).ok()
}

#[cfg(feature = "unstable")]
impl Document<'_> {
    /// Its text to count columns in. If it has [marks](Repaired::marking), that is one of the same length in
    /// which each repair is as wide as what it was made from.
    pub fn visible_text(&self) -> std::borrow::Cow<'_, [u8]> {
        /// As the rest of a character, it has no width.
        const UNSEEN: u8 = 0x80;
        let Some(twin) = self.twin else { return self.text.as_bytes().into() };
        let mut visible = twin.as_bytes().to_vec();
        for at in 0..visible.len() {
            match visible[at] {
                FILLER => visible[at] = UNSEEN,
                STRAY => visible[at + 1..at + REPLACEMENT.len()].fill(UNSEEN),
                _ => {}
            }
        }
        visible.into()
    }
}

impl Error {
    /// With its position in what the text of this `twin` was made from.
    pub(crate) fn before_repair(&self, twin: &[u8]) -> Self {
        let before = Repaired::restore(&twin[..self.offset()]);
        Self::new(self.kind().clone(), &before, before.len())
    }
}
