//! Rows of CSV and TSV.

use std::collections::HashMap;
use std::io::{self, BufWriter, Seek, Write};

use csv::{ByteRecord, ReaderBuilder};
use jp_layout::LeanSort;
use tempfile::SpooledTempFile;

use crate::failure::Result;

/// Waiting rows go to disk once they have this many bytes.
const IN_MEMORY: usize = 8 << 20;

#[derive(Clone, Copy)]
pub(crate) enum Dialect {
    Csv,
    Tsv,
}

impl Dialect {
    pub(crate) fn write_row<'a>(
        self,
        cells: impl IntoIterator<Item = &'a [u8]>,
        text: &mut Vec<u8>,
    ) {
        let start = text.len();
        for (column, cell) in cells.into_iter().enumerate() {
            match self {
                Self::Csv => {
                    text.extend((column > 0).then_some(b','));
                    write_csv(cell, text);
                }
                Self::Tsv => {
                    text.extend((column > 0).then_some(b'\t'));
                    write_tsv(cell, text);
                }
            }
        }
        // Readers of CSV pass over an empty line.
        if matches!(self, Self::Csv) && text.len() == start {
            text.extend(b"\"\"");
        }
        text.push(b'\n');
    }

    /// Whether a spreadsheet would do more with this text than show it. In TSV it takes a leading quote
    /// for that of CSV: it runs what is inside, and reads on to the next quote, in whatever row.
    pub(crate) fn needs_guard(self, text: &[u8]) -> bool {
        is_formula(text) || matches!((self, text), (Self::Tsv, [b'"', ..]))
    }
}

/// RFC 4180 section 2. The `csv` crate's writer scans the rest of a cell for each buffer that it fills.
fn write_csv(cell: &[u8], text: &mut Vec<u8>) {
    if !cell.iter().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r')) {
        return text.extend_from_slice(cell);
    }
    text.push(b'"');
    for part in cell.split_inclusive(|byte| *byte == b'"') {
        text.extend_from_slice(part);
        text.extend(part.last().filter(|byte| **byte == b'"'));
    }
    text.push(b'"');
}

fn write_tsv(cell: &[u8], text: &mut Vec<u8>) {
    for &byte in cell {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => text.extend(byte.escape_ascii()),
            _ => text.push(byte),
        }
    }
}

fn is_formula(text: &[u8]) -> bool {
    let is_number = || {
        text.iter().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte))
            && str::from_utf8(text).is_ok_and(|text| text.parse::<f64>().is_ok())
    };
    matches!(text, [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..]) && !is_number()
}

/// Rows that wait until every column is known. Each is written to this as a record of CSV: the cells that
/// every row starts with, an empty one so that no record is empty, and then names and cells in turn.
pub(crate) struct Waiting {
    rows: SpooledTempFile,
    /// How many cells every row starts with.
    fixed: usize,
}

impl Waiting {
    pub(crate) fn new(fixed: usize) -> Self {
        Self { rows: SpooledTempFile::new(IN_MEMORY), fixed }
    }

    /// Keeps all the rows that `write` writes, or none if it fails.
    pub(crate) fn add<T>(&mut self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let start = self.rows.stream_position()?;
        let outcome = write(&mut self.rows);
        if outcome.is_err() {
            self.rows.set_len(start)?;
            self.rows.seek(io::SeekFrom::Start(start))?;
        }
        outcome
    }

    /// The names of all rows, in the order first seen.
    pub(crate) fn columns(&mut self) -> Result<Vec<Vec<u8>>> {
        let (mut seen, fixed) = (HashMap::new(), self.fixed);
        self.for_each(|row| {
            for name in row.iter().skip(fixed + 1).step_by(2) {
                if !seen.contains_key(name) {
                    seen.insert(name.to_vec(), seen.len());
                }
            }
            Ok(())
        })?;
        let mut columns: Vec<_> = seen.into_iter().collect();
        columns.lean_sort_by_key(|(_, place)| *place);
        Ok(columns.into_iter().map(|(name, _)| name).collect())
    }

    /// Writes each row with its cells under `columns`, after those that it starts with.
    pub(crate) fn write(
        &mut self,
        columns: &[Vec<u8>],
        dialect: Dialect,
        sink: impl Write,
    ) -> Result {
        let places: HashMap<&[u8], usize> = columns.iter().map(Vec::as_slice).zip(0..).collect();
        let (mut sink, mut line) = (BufWriter::with_capacity(super::PIECE, sink), Vec::new());
        let fixed = self.fixed;
        self.for_each(|row| {
            let mut cells = vec![&[][..]; columns.len()];
            for at in (fixed + 1..row.len()).step_by(2) {
                cells[places[&row[at]]] = &row[at + 1];
            }
            line.clear();
            dialect.write_row(row.iter().take(fixed).chain(cells), &mut line);
            Ok(sink.write_all(&line)?)
        })?;
        Ok(sink.flush()?)
    }

    fn for_each(&mut self, mut visit: impl FnMut(&ByteRecord) -> Result) -> Result {
        self.rows.rewind()?;
        let mut reader =
            ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&mut self.rows);
        let mut row = ByteRecord::new();
        while reader.read_byte_record(&mut row).map_err(io::Error::from)? {
            visit(&row)?;
        }
        Ok(())
    }
}
