//! Reading and writing the legacy encodings, with their [rare spellings](super::spellings).

use std::collections::HashMap;

use encoding_rs::{DecoderResult, Encoding, ISO_2022_JP};

use super::Spelled;
use crate::failure::{Failure, Result};

/// ISO-2022-JP's switches to ASCII, and to the variant of it that has `¥` and `‾` for `\` and `~`.
const TO_ASCII: &[u8] = b"\x1b(B";
const TO_ROMAN: &[u8] = b"\x1b(J";
const ESCAPE: u8 = 0x1b;

/// All of a text, or else what comes before its first invalid byte.
pub(super) fn decode(encoding: &'static Encoding, bytes: &[u8]) -> Result<Spelled, String> {
    let (decoder, mut text) = (encoding.new_decoder_without_bom_handling(), Spelled::default());
    let mut decoder =
        NotingDecoder { decoder, bytes: Vec::new(), unit: String::new(), usual: HashMap::new() };
    let is_valid = decoder.decode(bytes, &mut text);
    decoder.end_unit(&mut text);
    if is_valid && decoder.feed(&[]) { Ok(text) } else { Err(text.text) }
}

/// Decodes, and notes each unit that the encoder would not spell as it was.
///
/// A unit is a character's bytes. In ISO-2022-JP it is all between two ASCII characters, with the
/// escape sequences that lead there and back.
struct NotingDecoder {
    decoder: encoding_rs::Decoder,
    /// The bytes of the current unit, and what they have given so far.
    bytes: Vec<u8>,
    unit: String,
    /// Remembered since encoding is a search through tables.
    usual: HashMap<char, Vec<u8>>,
}

impl NotingDecoder {
    /// Returns whether all bytes were valid.
    fn decode(&mut self, mut bytes: &[u8], text: &mut Spelled) -> bool {
        let is_stateful = self.decoder.encoding() == ISO_2022_JP;
        while let Some((&byte, rest)) = bytes.split_first() {
            let ascii = if is_stateful { 0 } else { Encoding::ascii_valid_up_to(bytes) };
            if ascii > 0 && self.bytes.is_empty() {
                text.text.extend(bytes[..ascii].iter().copied().map(char::from));
                bytes = &bytes[ascii..];
                continue;
            }
            if !self.feed(&[byte]) {
                return false;
            }
            if let Some(ascii) = self.unit.chars().next_back().filter(char::is_ascii) {
                self.unit.pop();
                self.end_unit(text);
                text.text.push(ascii);
            } else {
                self.bytes.push(byte);
                if !is_stateful && !self.unit.is_empty() {
                    self.end_unit(text);
                }
            }
            bytes = rest;
        }
        true
    }

    fn feed(&mut self, bytes: &[u8]) -> bool {
        self.unit.reserve(16);
        let is_last = bytes.is_empty();
        let (result, _) =
            self.decoder.decode_to_string_without_replacement(bytes, &mut self.unit, is_last);
        result == DecoderResult::InputEmpty
    }

    fn end_unit(&mut self, text: &mut Spelled) {
        let spell = || self.decoder.encoding().encode(&self.unit).0;
        let mut characters = self.unit.chars();
        let is_usual = match (characters.next(), characters.next()) {
            (None, _) => true,
            // After these the encoder would stay in the Roman set.
            _ if self.decoder.encoding() == ISO_2022_JP && self.unit.contains(['¥', '‾']) => {
                false
            }
            (Some(one), None) => {
                *self.usual.entry(one).or_insert_with(|| spell().into()) == self.bytes
            }
            _ => spell() == self.bytes,
        };
        text.text += &self.unit;
        if !is_usual {
            text.rare.push((text.text.len(), self.bytes.clone()));
        }
        self.bytes.clear();
        self.unit.clear();
    }
}

/// Encodes the pieces of one text.
pub(super) struct Encoder {
    encoding: &'static Encoding,
    /// Whether noted bytes have left ISO-2022-JP in its Roman set.
    is_roman: bool,
}

impl Encoder {
    pub(super) fn new(encoding: &'static Encoding) -> Self {
        Self { encoding, is_roman: false }
    }

    pub(super) fn encode(&mut self, text: &str, rare: &[(usize, Vec<u8>)]) -> Result<Vec<u8>> {
        let (mut bytes, mut done) = (Vec::with_capacity(text.len()), 0);
        for (end, noted) in rare {
            let (plain, rest) = (&text[done..*end], &text[*end..]);
            // An edit of the string may have left the note without what it is about.
            let Some(start) = self.start_of(noted, plain, rest, done > 0) else { continue };
            self.encode_plain(&plain[..start], &mut bytes)?;
            self.append(noted, &mut bytes);
            done = *end;
        }
        self.encode_plain(&text[done..], &mut bytes).map(|()| bytes)
    }

    /// Where the end of `plain` that `noted` spells starts, if those bytes can stand before `rest`.
    fn start_of(&self, noted: &[u8], plain: &str, rest: &str, follows_note: bool) -> Option<usize> {
        let decode =
            |bytes| self.encoding.decode_without_bom_handling_and_without_replacement(bytes);
        if self.encoding != ISO_2022_JP {
            return plain.strip_suffix(&*decode(noted)?).map(str::len);
        }
        let state = if noted.first() == Some(&ESCAPE) { &[] } else { TO_ROMAN };
        let whole = [state, noted].concat();
        let before = plain.strip_suffix(&*decode(&whole)?)?;
        let needs_escape = |it: char| !it.is_ascii() || it == '\\' || it == '~';
        let has_state = state.is_empty() || self.is_roman && !before.contains(needs_escape);
        // Two escape sequences in a row are an error.
        let touches = before.chars().next_back().map_or(follows_note, |it| !it.is_ascii())
            || rest.starts_with(|it: char| !it.is_ascii())
            || noted.ends_with(TO_ROMAN) && rest.starts_with(needs_escape);
        let returns =
            [TO_ASCII, TO_ROMAN].iter().any(|escape| last_escape(&whole).starts_with(escape));
        (has_state && returns && !touches).then_some(before.len())
    }

    fn encode_plain(&mut self, text: &str, bytes: &mut Vec<u8>) -> Result {
        let encoded = self.usual_bytes(text)?;
        let special = encoded.iter().position(|byte| matches!(*byte, b'\\' | b'~' | ESCAPE));
        match special.filter(|&at| self.is_roman && encoded[at] != ESCAPE) {
            Some(at) => self.append(&[&encoded[..at], TO_ASCII, &encoded[at..]].concat(), bytes),
            None => self.append(&encoded, bytes),
        }
        Ok(())
    }

    fn append(&mut self, more: &[u8], bytes: &mut Vec<u8>) {
        if self.encoding == ISO_2022_JP && more.contains(&ESCAPE) {
            self.is_roman = last_escape(more).starts_with(TO_ROMAN);
        }
        bytes.extend(more);
    }

    fn usual_bytes(&self, text: &str) -> Result<Vec<u8>> {
        // Some characters are silently written as others: in Shift_JIS, `¥` as a backslash.
        let exactly = |text: &str| {
            let (bytes, ..) = self.encoding.encode(text);
            (self.encoding.decode_without_bom_handling(&bytes).0 == text)
                .then(|| bytes.into_owned())
        };
        exactly(text).ok_or_else(|| {
            let missing = text.chars().find(|it| exactly(&it.to_string()).is_none());
            let (name, missing) = (self.encoding.name(), missing.unwrap_or_default());
            Failure::new(format_args!("{name} cannot hold `{missing}`"))
                .hint("convert the file to UTF-8 first")
        })
    }
}

/// The bytes from the last escape on.
fn last_escape(bytes: &[u8]) -> &[u8] {
    &bytes[memchr::memrchr(ESCAPE, bytes).unwrap_or(bytes.len())..]
}
