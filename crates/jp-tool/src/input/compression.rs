//! gzip and zstd: recognising them, unpacking them, and packing an edited file again.

use std::error::Error;
use std::io::{self, BufReader, Read, Write};
use std::iter;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use structured_zstd::decoding::{ContentChecksum, FrameDecoder, StreamingDecoder};
use structured_zstd::encoding::{CompressionLevel, StreamingEncoder};

use crate::failure::{Failure, describe};

/// What `zstd --long=31` needs, with which large dumps are often published.
const ZSTD_WINDOW: u64 = if usize::BITS < 64 { 1 << 30 } else { 1 << 31 };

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
    pub(super) fn reader(
        self,
        packed: impl Read + Send + 'static,
    ) -> io::Result<Box<dyn Read + Send>> {
        let packed = BufReader::with_capacity(128 << 10, packed);
        Ok(match self {
            Self::Gzip => Box::new(Unpacking("gzip", MultiGzDecoder::new(packed))),
            Self::Zstd => {
                let mut decoder = FrameDecoder::new();
                decoder.set_max_window_size(ZSTD_WINDOW).map_err(io::Error::other)?;
                decoder.set_content_checksum(ContentChecksum::Verify);
                Box::new(Unpacking("zstd", StreamingDecoder::new_with_decoder(packed, decoder)))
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
            } else if is_early_end(&error) {
                Failure::new(format_args!("the {} archive is cut short", self.0)).into()
            } else {
                let reason = describe(&error);
                Failure::new(format_args!("the {} archive is corrupt: {reason}", self.0)).into()
            }
        })
    }
}

/// zstd's decoder wraps an early end in errors of its own.
fn is_early_end(error: &io::Error) -> bool {
    iter::successors(Some(error as &dyn Error), |&error| error.source())
        .filter_map(|error| error.downcast_ref::<io::Error>())
        .any(|error| error.kind() == io::ErrorKind::UnexpectedEof)
}

/// Packs what it is given as its input was, at the usual level of that compression.
pub(crate) enum Packed<W: Write> {
    Plain(W),
    Gzip(Box<GzEncoder<W>>),
    Zstd(Box<StreamingEncoder<W>>),
}

impl<W: Write> Packed<W> {
    pub(crate) fn new(compression: Option<Compression>, bytes: W) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(bytes),
            Some(Compression::Gzip) => {
                Self::Gzip(Box::new(GzEncoder::new(bytes, flate2::Compression::default())))
            }
            Some(Compression::Zstd) => {
                let mut encoder = StreamingEncoder::new(bytes, CompressionLevel::Default);
                encoder.set_content_checksum(true)?;
                Self::Zstd(Box::new(encoder))
            }
        })
    }

    pub(crate) fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(bytes) => Ok(bytes),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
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
