//! A query on compressed JSON Lines, beside the compressor's own command, which only unpacks them.

use std::fs;
use std::path::Path;

use harness::{Table, duration, race};

use crate::records::{fill, shapes};
use crate::{run, silent, version_of};

const SIZE: usize = 100_000_000;

pub fn compare(jp: &Path, folder: &Path) {
    let [_, nested, _] = shapes();
    let (plain, query) = (folder.join("records.jsonl"), format!("${}", nested.field));
    fs::write(&plain, fill(nested.records, SIZE).join("\n") + "\n").unwrap();
    let headings = ["Compressor", "jp", "Unpacking alone", "jp, not compressed"];
    let mut table = Table::new("One field from 100 MB of compressed records", &headings);
    for (name, extension) in [("gzip", "jsonl.gz"), ("zstd", "jsonl.zst")] {
        let Some(version) = version_of(name) else { continue };
        let (packed, query) = (plain.with_extension(extension), [query.as_str()]);
        fs::write(&packed, run(name.as_ref(), &["-c"], &plain)).unwrap();
        assert!(run(jp, &query, &packed) == run(jp, &query, &plain), "the answers differ");
        let times = race([
            silent(jp, &query, &packed),
            silent(name.as_ref(), &["-dc"], &packed),
            silent(jp, &query, &plain),
        ]);
        table.row(&version, times.map(duration));
    }
    println!("{table}");
}
