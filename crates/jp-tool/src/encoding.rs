//! Character encodings: recognising one, reading it as UTF-8, and writing it back.

mod legacy;
mod spellings;

use std::io::{self, BufRead, Read, Write};
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use jp_layout::Position;

pub(crate) use self::spellings::Spelled;
use crate::failure::{Failure, Result};

pub(crate) const MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    Legacy(&'static encoding_rs::Encoding),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Turns big-endian bytes into this order, or back.
    fn arrange<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self == Self::Little {
            bytes.reverse();
        }
        bytes
    }
}

impl FromStr for Charset {
    type Err = &'static str;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        let label = label.to_ascii_lowercase();
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        Ok(match known(&label).or_else(|| known(&label.replace(['-', '_'], ""))) {
            Some(known) if known == UTF_8 => Self::Utf8,
            Some(known) if known == UTF_16LE => Self::Utf16(ByteOrder::Little),
            Some(known) if known == UTF_16BE => Self::Utf16(ByteOrder::Big),
            Some(known) => Self::Legacy(known),
            None if matches!(&*label, "utf-32" | "utf-32le") => Self::Utf32(ByteOrder::Little),
            None if label == "utf-32be" => Self::Utf32(ByteOrder::Big),
            None => return Err("try a label such as windows-1252, iso-8859-2, shift_jis or gbk"),
        })
    }
}

impl Charset {
    fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(_) => "UTF-16",
            Self::Utf32(_) => "UTF-32",
            Self::Legacy(encoding) => encoding.name(),
        }
    }
}

/// How a file spells its characters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Encoding {
    pub(crate) charset: Charset,
    /// The length of its byte-order mark, which is zero without one.
    pub(crate) mark: usize,
}

impl Encoding {
    /// Whether more bytes could change what [`Self::detect`] says of `start`.
    pub(crate) fn needs_more(start: &[u8]) -> bool {
        match start {
            [1..0x80, 1..=0xff, ..] => false,
            _ => start.len() < 4,
        }
    }

    /// Goes by a byte-order mark, else by the user's word, else by where the zeros of a first
    /// ASCII character fall (YAML 1.2 section 5.2). No format read here allows a NUL, so that is
    /// not a guess.
    pub(crate) fn detect(start: &[u8], declared: Option<Charset>) -> Self {
        use ByteOrder::{Big, Little};
        let (charset, mark) = match (start, declared) {
            ([0xef, 0xbb, 0xbf, ..], _) => (Charset::Utf8, 3),
            ([0xff, 0xfe, 0, 0, ..], _) => (Charset::Utf32(Little), 4),
            ([0, 0, 0xfe, 0xff, ..], _) => (Charset::Utf32(Big), 4),
            ([0xff, 0xfe, ..], _) => (Charset::Utf16(Little), 2),
            ([0xfe, 0xff, ..], _) => (Charset::Utf16(Big), 2),
            (_, Some(declared)) => (declared, 0),
            ([1..0x80, 0, 0, 0, ..], _) => (Charset::Utf32(Little), 0),
            ([0, 0, 0, 1..0x80, ..], _) => (Charset::Utf32(Big), 0),
            ([1..0x80, 0, ..], _) => (Charset::Utf16(Little), 0),
            ([0, 1..0x80, ..], _) => (Charset::Utf16(Big), 0),
            _ => (Charset::Utf8, 0),
        };
        Self { charset, mark }
    }

    /// Whether a character can have other bytes than the encoder would give it.
    pub(crate) fn has_rare_spellings(self) -> bool {
        matches!(self.charset, Charset::Legacy(it) if !it.is_single_byte())
    }

    /// Decodes a text that is to be written back. The encoding has to have rare spellings.
    pub(crate) fn decode_spelled(self, bytes: &[u8]) -> Result<Spelled> {
        let Charset::Legacy(encoding) = self.charset else { unreachable!("it has none") };
        legacy::decode(encoding, bytes)
            .map_err(|valid| self.mismatch().at(Position::after(valid.as_bytes())))
    }

    /// The failure for bytes that do not belong to it.
    pub(crate) fn mismatch(self) -> Failure {
        let failure =
            Failure::new(format_args!("the text is not valid {}", self.charset.name())).unparsed();
        match self.charset {
            Charset::Utf8 if self.mark > 0 => {
                failure.note("it starts with the byte-order mark of UTF-8")
            }
            Charset::Utf8 => failure.hint("name its encoding, as in `--encoding windows-1252`"),
            Charset::Legacy(_) => failure.hint("check the label given to --encoding"),
            Charset::Utf16(_) | Charset::Utf32(_) => failure,
        }
    }

    /// Reads `bytes`, which start after the mark, as UTF-8. UTF-8 itself passes unchecked, since
    /// its parser checks it anyway.
    pub(crate) fn reader(self, bytes: impl Read + Send + 'static) -> Box<dyn Read + Send> {
        let by_table = |encoding: &'static encoding_rs::Encoding| {
            Decoder::Table(encoding.new_decoder_without_bom_handling())
        };
        let decoder = match self.charset {
            Charset::Utf8 => return Box::new(bytes),
            Charset::Utf16(ByteOrder::Little) => by_table(UTF_16LE),
            Charset::Utf16(ByteOrder::Big) => by_table(UTF_16BE),
            Charset::Utf32(order) => Decoder::Utf32 { order, partial: Vec::new() },
            Charset::Legacy(encoding) => by_table(encoding),
        };
        Box::new(Decoding {
            bytes: io::BufReader::with_capacity(64 << 10, bytes),
            encoding: self,
            decoder,
            decoded: io::Cursor::default(),
            state: State::Reading,
        })
    }

    /// Writes the mark, and then whatever UTF-8 it is given, in this encoding. Each write must hold
    /// whole characters.
    pub(crate) fn writer<W: Write>(self, bytes: W) -> Encoded<W> {
        let encoder = match self.charset {
            Charset::Utf8 => Encoder::Utf8,
            Charset::Utf16(order) => Encoder::Utf16(order),
            Charset::Utf32(order) => Encoder::Utf32(order),
            Charset::Legacy(encoding) => Encoder::Legacy(legacy::Encoder::new(encoding)),
        };
        Encoded { bytes, encoder, owes_mark: self.mark > 0 }
    }

    pub(crate) fn is_ascii_compatible(self) -> bool {
        matches!(self.charset, Charset::Utf8 | Charset::Legacy(_))
    }
}

enum Decoder {
    Table(encoding_rs::Decoder),
    /// The Encoding Standard, and so `encoding_rs`, leaves UTF-32 out.
    Utf32 {
        order: ByteOrder,
        partial: Vec<u8>,
    },
}

impl Decoder {
    /// Decodes the next bytes, of which there are none at the end, up to the first invalid one.
    /// Returns whether all were valid.
    fn decode(&mut self, bytes: &[u8], text: &mut String) -> bool {
        match self {
            Self::Table(decoder) => {
                let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                text.reserve(room.unwrap_or_default());
                let (result, _) =
                    decoder.decode_to_string_without_replacement(bytes, text, bytes.is_empty());
                result == DecoderResult::InputEmpty
            }
            Self::Utf32 { order, partial } => {
                partial.extend(bytes);
                let (units, rest) = partial.as_chunks();
                for &unit in units {
                    match char::from_u32(u32::from_be_bytes(order.arrange(unit))) {
                        Some(character) => text.push(character),
                        None => return false,
                    }
                }
                *partial = rest.to_vec();
                partial.is_empty() || !bytes.is_empty()
            }
        }
    }
}

struct Decoding<R> {
    bytes: R,
    encoding: Encoding,
    decoder: Decoder,
    decoded: io::Cursor<String>,
    state: State,
}

enum State {
    Reading,
    Ended,
    /// The text before the fault is handed out first, so that the reader knows where it is.
    Malformed,
}

impl<R: BufRead> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let bytes = match self.state {
                State::Reading => self.bytes.fill_buf()?,
                State::Ended => return Ok(0),
                State::Malformed => return Err(self.encoding.mismatch().into()),
            };
            let (mut text, length) = (String::new(), bytes.len());
            if !self.decoder.decode(bytes, &mut text) {
                self.state = State::Malformed;
            } else if length == 0 {
                self.state = State::Ended;
            }
            self.bytes.consume(length);
            self.decoded = io::Cursor::new(text);
        }
        self.decoded.read(buffer)
    }
}

enum Encoder {
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    Legacy(legacy::Encoder),
}

pub(crate) struct Encoded<W> {
    bytes: W,
    encoder: Encoder,
    /// The mark waits for the first text, so that an edit that fails prints nothing.
    owes_mark: bool,
}

impl<W: Write> Encoded<W> {
    /// Writes the mark if there was no text to write it before.
    pub(crate) fn finish(mut self) -> Result {
        self.write_mark()
    }

    /// Writes all of a text, with its rare spellings.
    pub(crate) fn write_spelled(mut self, text: &Spelled) -> Result {
        let Encoder::Legacy(encoder) = &mut self.encoder else { unreachable!("it has none") };
        Ok(self.bytes.write_all(&encoder.encode(&text.text, &text.rare)?)?)
    }

    fn write_mark(&mut self) -> Result {
        if std::mem::take(&mut self.owes_mark) {
            self.write_all(MARK.as_bytes())?;
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoded<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.write_mark()?;
        let checked = || str::from_utf8(text).map_err(io::Error::other);
        let bytes: Vec<u8> = match &mut self.encoder {
            Encoder::Utf8 => return self.bytes.write(text),
            Encoder::Utf16(order) => {
                checked()?.encode_utf16().flat_map(|it| order.arrange(it.to_be_bytes())).collect()
            }
            Encoder::Utf32(order) => checked()?
                .chars()
                .flat_map(|it| order.arrange(u32::from(it).to_be_bytes()))
                .collect(),
            Encoder::Legacy(encoder) => encoder.encode(checked()?, &[])?,
        };
        self.bytes.write_all(&bytes)?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.bytes.flush()
    }
}
