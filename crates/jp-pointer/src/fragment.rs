//! Pointers as URI fragments (RFC 6901 section 6).

use std::fmt::Write;

use crate::{ParseError, ParseErrorKind, Pointer};

/// What RFC 3986 allows in a fragment, besides letters and digits.
const PLAIN: &[u8] = b"-._~!$&'()*+,;=:@/?";

impl Pointer<'_> {
    /// Reads the URI fragment form, such as `#/a%20b`. A character that should have been
    /// percent-encoded stands for itself, as in the `#/paths/~1users~1{id}` of many `$ref`s.
    ///
    /// # Errors
    ///
    /// If the `#` is missing, a `%` is not part of percent-encoded UTF-8, or the decoded text is
    /// not a pointer. The error's offset counts bytes of `fragment`.
    pub fn from_fragment(fragment: &str) -> Result<Pointer<'static>, ParseError> {
        if !fragment.starts_with('#') {
            return Err(ParseError::new(ParseErrorKind::MissingHash, 0));
        }
        let (mut decoded, mut offsets) = (Vec::new(), Vec::new());
        let mut offset = 1;
        while let Some(&byte) = fragment.as_bytes().get(offset) {
            offsets.push(offset);
            if byte == b'%' {
                let encoded = fragment.get(offset + 1..offset + 3).and_then(hex_byte);
                decoded.push(encoded.ok_or(ParseError::new(ParseErrorKind::BadPercent, offset))?);
                offset += 3;
            } else {
                decoded.push(byte);
                offset += 1;
            }
        }
        let text = str::from_utf8(&decoded)
            .map_err(|error| ParseError::new(ParseErrorKind::NotUtf8, error.valid_up_to()));
        text.and_then(str::parse)
            .map_err(|error| ParseError::new(error.kind(), offsets[error.offset()]))
    }

    /// The URI fragment form, with its `#`.
    pub fn to_fragment(&self) -> String {
        let mut fragment = String::from("#");
        for byte in self.as_str().bytes() {
            if byte.is_ascii_alphanumeric() || PLAIN.contains(&byte) {
                fragment.push(byte.into());
            } else {
                // Writing to a `String` cannot fail.
                _ = write!(fragment, "%{byte:02X}");
            }
        }
        fragment
    }
}

fn hex_byte(digits: &str) -> Option<u8> {
    // `from_str_radix` would accept a sign.
    u8::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
