//! gzip and zstd, where the cases in `input.json` cannot say it.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};

use crate::Folder;

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(text, Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

#[test]
fn an_edit_in_place_packs_the_file_again() {
    let (old, new) = ("{\"a\": 1, \"b\": 2}\n".repeat(9), "{\"b\": 2}\n".repeat(9));
    let folder = Folder::with("a.gz", gzip(old.as_bytes()));
    folder.write("a.zst", zstd::encode_all(old.as_bytes(), 0).unwrap());
    assert_eq!(folder.ok(&["delete", "$.a", "a.gz"]), new);
    folder.ok(&["delete", "-i", "$.a", "a.gz", "a.zst"]);
    assert_eq!(std::io::read_to_string(GzDecoder::new(&*folder.read("a.gz"))).unwrap(), new);
    assert_eq!(zstd::decode_all(&*folder.read("a.zst")).unwrap(), new.as_bytes());
}

#[test]
fn an_archive_may_come_through_a_pipe_and_hold_any_encoding() {
    let text: Vec<u8> = "\u{feff}[\"é\"]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for packed in [gzip(&text), zstd::encode_all(&*text, 0).unwrap()] {
        assert_eq!(Folder::new().pipe(&["$[0]"], &packed).stdout, "\"é\"\n");
    }
}

/// The limit is 32 MiB in a debug build.
#[test]
fn an_endless_value_meets_the_limit() {
    let frame = zstd::encode_all(&*vec![b'a'; 1 << 20], 0).unwrap();
    for (start, format) in [("[\"", "json"), ("\"", "jsonl"), ("a: ", "yaml")] {
        let mut child = Folder::new().start(&["--from", format, "$[*]"]);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&zstd::encode_all(start.as_bytes(), 0).unwrap()).unwrap();
        while stdin.write_all(&frame).is_ok() {}
        let stderr = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(stderr.contains("size limit") && stderr.contains("for archives"), "{stderr}");
    }
}
