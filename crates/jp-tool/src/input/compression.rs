//! gzip and zstd: recognising them, unpacking them, and packing an edited file again.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;
use flate2::{Crc, CrcWriter};

use crate::failure::{Failure, describe};

/// What `zstd --long=31` needs, with which large dumps are often published.
const ZSTD_WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    /// Whether more bytes could change what [`Self::detect`] says of `start`.
    pub(super) fn needs_more(start: &[u8]) -> bool {
        matches!(start, [] | [_] | [0x28, 0xb5] | [0x28, 0xb5, _])
            || matches!(start, [0x50..=0x5f, 0x2a] | [0x50..=0x5f, 0x2a, _])
    }

    /// zstd may begin with a frame that is to be skipped (RFC 8878 section 3.1.2).
    pub(super) fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Reads any number of archives that are joined end to end.
    pub(super) fn reader(self, packed: Box<dyn Read + Send>) -> io::Result<Box<dyn Read + Send>> {
        let packed = BufReader::with_capacity(128 << 10, packed);
        Ok(match self {
            Self::Gzip => Box::new(Unpacking("gzip", Members(Some(GzDecoder::new(packed))))),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(ZSTD_WINDOW_BITS)?;
                Box::new(Unpacking("zstd", decoder))
            }
        })
    }
}

/// The name that tells the format of what is in an archive.
pub(crate) fn unpacked_name(path: &Path) -> &Path {
    let is_archive = |extension| ["gz", "zst"].iter().any(|it| it.eq_ignore_ascii_case(extension));
    match (path.extension().and_then(|it| it.to_str()), path.file_stem()) {
        (Some(extension), Some(stem)) if is_archive(extension) => Path::new(stem),
        _ => path,
    }
}

/// Says that it is the archive that is at fault.
struct Unpacking<R>(&'static str, R);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                error
            } else if error.kind() == io::ErrorKind::UnexpectedEof {
                Failure::new(format_args!("the {} archive is cut short", self.0)).into()
            } else {
                let reason = describe(&error);
                Failure::new(format_args!("the {} archive is corrupt: {reason}", self.0)).into()
            }
        })
    }
}

/// The members of a gzip file. Tapes and disk images pad those with zeros, which `gzip` passes over.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            if let length @ 1.. = member.read(buffer)? {
                return Ok(length);
            }
            let rest = member.get_mut();
            match rest.fill_buf()? {
                [] => self.0 = None,
                padding @ [0, ..] => {
                    let zeros = padding.iter().take_while(|byte| **byte == 0).count();
                    rest.consume(zeros);
                }
                _ => self.0 = self.0.take().map(|done| GzDecoder::new(done.into_inner())),
            }
        }
        Ok(0)
    }
}

/// Packs what it is given as its input was, at the usual level of that compression.
pub(crate) enum Packed<W: Write> {
    Plain(W),
    Gzip(Box<CrcWriter<GzEncoder<W>>>),
    Zstd(Box<CrcWriter<zstd::Encoder<'static, W>>>),
}

impl<W: Write> Packed<W> {
    pub(crate) fn new(compression: Option<Compression>, bytes: W) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(bytes),
            Some(Compression::Gzip) => {
                let encoder = GzEncoder::new(bytes, flate2::Compression::default());
                Self::Gzip(Box::new(CrcWriter::new(encoder)))
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(bytes, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(Box::new(CrcWriter::new(encoder)))
            }
        })
    }

    /// Also returns what went into the archive, if it is one.
    pub(crate) fn finish(self) -> io::Result<(W, Option<Contents>)> {
        let contents = |compression, crc| Some(Contents { compression, digest: digest(crc) });
        let contents = match &self {
            Self::Plain(_) => None,
            Self::Gzip(encoder) => contents(Compression::Gzip, encoder.crc()),
            Self::Zstd(encoder) => contents(Compression::Zstd, encoder.crc()),
        };
        let bytes = match self {
            Self::Plain(bytes) => bytes,
            Self::Gzip(encoder) => encoder.into_inner().finish()?,
            Self::Zstd(encoder) => encoder.into_inner().finish()?,
        };
        Ok((bytes, contents))
    }
}

impl<W: Write> Write for Packed<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(bytes) => bytes.write(text),
            Self::Gzip(encoder) => encoder.write(text),
            Self::Zstd(encoder) => encoder.write(text),
        }
    }

    /// Nobody reads the file before it is finished, and a flush would only make it larger.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What an archive has to give back.
pub(crate) struct Contents {
    compression: Compression,
    digest: [u32; 2],
}

fn digest(text: &Crc) -> [u32; 2] {
    [text.amount(), text.sum()]
}

impl Contents {
    /// Unpacks `packed`, and compares its length and checksum with those of what went in.
    pub(crate) fn check(&self, packed: Box<dyn Read + Send>) -> io::Result<()> {
        let mut text = CrcWriter::new(io::sink());
        match io::copy(&mut self.compression.reader(packed)?, &mut text) {
            Err(error) if error.raw_os_error().is_some() => Err(error),
            Ok(_) if digest(text.crc()) == self.digest => Ok(()),
            _ => Err(io::Error::other("the archive does not unpack to the new text")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_archive_of_the_same_text_passes_the_check() {
        for compression in [Compression::Gzip, Compression::Zstd] {
            let pack = |text: &[u8]| {
                let mut packed = Packed::new(Some(compression), Vec::new()).unwrap();
                packed.write_all(text).unwrap();
                packed.finish().unwrap()
            };
            let (archive, contents) = pack(b"[1]");
            let passes = |bytes: &[u8]| {
                contents.as_ref().unwrap().check(Box::new(io::Cursor::new(bytes.to_vec()))).is_ok()
            };
            assert!(passes(&archive));
            assert!(!passes(&pack(b"[2]").0) && !passes(&archive[..archive.len() - 1]));
        }
    }
}
