//! How names and strings are written.

use std::fmt::{self, Write};

/// Writes `text` in single quotes with the escapes of a normalized path (RFC 9535 section 2.7).
pub(crate) fn write_quoted(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_char('\'')?;
    let mut written = 0;
    for (at, byte) in text.bytes().enumerate() {
        if !matches!(byte, b'\'' | b'\\' | ..b' ') {
            continue;
        }
        out.write_str(&text[written..at])?;
        written = at + 1;
        match byte {
            0x08 => out.write_str("\\b"),
            0x0c => out.write_str("\\f"),
            b'\n' => out.write_str("\\n"),
            b'\r' => out.write_str("\\r"),
            b'\t' => out.write_str("\\t"),
            b'\'' => out.write_str("\\'"),
            b'\\' => out.write_str("\\\\"),
            _ => write!(out, "\\u{byte:04x}"),
        }?;
    }
    out.write_str(&text[written..])?;
    out.write_char('\'')
}

/// Whether a shorthand name may start with this byte. Every non-ASCII character may.
pub(crate) const fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}

#[inline]
pub(crate) fn continues_name(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0);
        while byte < 128 {
            table[byte as usize] = starts_name(byte) || byte.is_ascii_digit();
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// Whether the name can follow a dot in a standard query.
pub(crate) fn is_shorthand(name: &str) -> bool {
    name.bytes().next().is_some_and(starts_name) && name.bytes().all(continues_name)
}
