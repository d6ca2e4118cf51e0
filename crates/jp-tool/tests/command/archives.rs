//! gzip and zstd, where the cases in `input.json` cannot say it.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};

use crate::{Folder, Outcome};

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(text, Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

fn zstd(text: &[u8]) -> Vec<u8> {
    zstd::encode_all(text, 1).unwrap()
}

#[test]
fn an_edit_in_place_packs_the_file_again() {
    let (old, new) = ("{\"a\": 1, \"b\": 2}\n".repeat(9), "{\"b\": 2}\n".repeat(9));
    let folder = Folder::with("a.gz", gzip(old.as_bytes()));
    folder.write("a.zst", zstd(old.as_bytes()));
    assert_eq!(folder.ok(&["delete", "$.a", "a.gz"]), new);
    folder.ok(&["delete", "-i", "$.a", "a.gz", "a.zst"]);
    assert_eq!(std::io::read_to_string(GzDecoder::new(&*folder.read("a.gz"))).unwrap(), new);
    assert_eq!(zstd::decode_all(&*folder.read("a.zst")).unwrap(), new.as_bytes());
}

#[test]
fn an_archive_may_come_through_a_pipe_and_hold_any_encoding() {
    let text: Vec<u8> = "\u{feff}[\"é\"]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for packed in [gzip(&text), zstd(&text)] {
        assert_eq!(Folder::new().pipe(&["$[0]"], &packed).stdout, "\"é\"\n");
    }
}

#[test]
fn zstd_is_written_with_a_checksum_that_is_checked() {
    let folder = Folder::with("a.zst", zstd(b"[1, 2]"));
    folder.ok(&["delete", "-i", "$[0]", "a.zst"]);
    let mut packed = folder.read("a.zst");
    *packed.last_mut().unwrap() ^= 1;
    let stderr = folder.pipe(&["$"], &packed).stderr;
    assert!(stderr.contains("the zstd archive is corrupt"), "{stderr}");
}

#[test]
fn an_archive_that_is_cut_anywhere_says_so() {
    let (folder, text) = (Folder::new(), "{\"level\": \"info\"}\n".repeat(20));
    for packed in [gzip(text.as_bytes()), zstd(text.as_bytes())] {
        for end in 4..packed.len() {
            let stderr = folder.pipe(&["$.level"], &packed[..end]).stderr;
            assert!(stderr.contains("archive is cut short"), "{end}: {stderr}");
        }
    }
}

#[test]
fn gzip_may_be_padded_with_zeros_but_with_nothing_else() {
    let (folder, zeros) = (Folder::new(), vec![0; 300_000]);
    let padded = [gzip(b"[1]"), zeros.clone(), gzip(b"[2]"), zeros].concat();
    let Outcome { status, stdout, .. } = folder.pipe(&["$[0]"], &padded);
    assert_eq!((status, &*stdout), (0, "1\n2\n"));
    let stderr = folder.pipe(&["$[0]"], &[&padded, &b"not an archive"[..]].concat()).stderr;
    assert!(stderr.contains("the gzip archive is corrupt"), "{stderr}");
}

#[test]
fn a_zstd_window_may_have_two_gibibytes() {
    // RFC 8878 section 3.1.1: a header with the window's exponent, and one raw block.
    let frame = |bits: u8| [0x28, 0xb5, 0x2f, 0xfd, 0, (bits - 10) << 3, 9, 0, 0, b'7'];
    assert_eq!(Folder::new().pipe(&["$"], &frame(31)).stdout, "7\n");
    assert_eq!(Folder::new().pipe(&["$"], &frame(32)).status, 2);
}

/// The limit is 32 MiB in a debug build.
#[test]
fn an_endless_value_meets_the_limit() {
    let frame = zstd(&vec![b'a'; 1 << 20]);
    for (start, format) in [("[\"", "json"), ("\"", "jsonl"), ("a: ", "yaml")] {
        let mut child = Folder::new().start(&["--from", format, "$[*]"]);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&zstd(start.as_bytes())).unwrap();
        while stdin.write_all(&frame).is_ok() {}
        let stderr = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(stderr.contains("size limit") && stderr.contains("for archives"), "{stderr}");
    }
}
