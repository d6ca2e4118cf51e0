//! `--array`: the results of many threads as one array.

use std::io::{self, Write};

use crate::output::Stdout;

/// Workers cannot know which element is the first, so each begins with a comma. This turns the
/// first comma into the opening bracket.
pub(super) struct ArraySink {
    pub(super) opening: Option<String>,
}

impl Write for ArraySink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.opening.take_if(|_| !bytes.is_empty()) {
            Some(opening) => Stdout.write_all(opening.as_bytes()).map(|()| 1),
            None => Stdout.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
