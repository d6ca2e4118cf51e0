//! Each limit from both sides.

use std::thread;

use jp_text::patch::{ErrorKind as PatchErrorKind, Limits, Payload};
use jp_text::{Document, ErrorKind, Input, Patch};
use serde_json::Value;

use crate::{parsers, read};

const DEEP: usize = 200_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(depth: usize, core: &str) -> String {
    format!("{}{core}{}", "[".repeat(depth), "]".repeat(depth))
}

#[test]
fn any_depth_is_read_and_written() {
    on_small_stack(|| {
        let text = format!("{}1{}", "[{\"a\":".repeat(DEEP / 2), "}]".repeat(DEEP / 2));
        let document = read(&text, false).unwrap();
        assert_eq!(document.root().to_string(), text);
        let shallow = Patch::builder().add("/0/b", 2).build().unwrap();
        assert!(document.patched(&shallow).unwrap().ends_with("}],\"b\":2}]"));
        assert_eq!(read(&text[..DEEP], false).unwrap_err().kind(), &ErrorKind::UnexpectedEnd);
    });
}

#[test]
fn a_deep_document_meets_the_depth_limit_of_queries_and_patches() {
    on_small_stack(|| {
        let text = nested(DEEP, "1");
        let document = Document::parse(&text).unwrap();
        let query = jp_text::Query::parse("$..*").unwrap();
        assert!(query.count(document.root()).unwrap_err().to_string().contains("1024"));
        let copy = Patch::builder().copy("/0", "/1").build().unwrap();
        let error = document.patched(&copy).unwrap_err();
        assert!(matches!(error.kind(), PatchErrorKind::DepthLimit(1024)));
    });
}

#[test]
fn with_that_limit_raised_an_edit_reaches_any_depth() {
    on_small_stack(|| {
        let depth = DEEP / 10;
        let text = nested(depth, "1");
        let document = Document::parse(&text).unwrap();
        let deep = Payload::copy_of(document.root());
        let patch = Patch::builder().replace("/0".repeat(depth), deep).copy("/0", "/1").build();
        let patched =
            document.patched(&patch.unwrap().with_limits(Limits::default().max_depth(DEEP)));
        assert!(patched.unwrap() == format!("[{0},{0}]", nested(2 * depth - 1, "1")));
    });
}

#[test]
fn deserializing_stops_at_128_levels() {
    on_small_stack(|| {
        let outcome = |depth| Document::parse(&nested(depth, "1"))?.root().deserialize::<Value>();
        assert!(outcome(128).is_ok());
        assert_eq!(outcome(129).unwrap_err().kind(), &ErrorKind::DepthLimit(128));
        assert_eq!(outcome(DEEP).unwrap_err().kind(), &ErrorKind::DepthLimit(128));
    });
}

#[test]
#[cfg(target_pointer_width = "64")]
fn four_gibibytes_are_too_many() {
    // Zeroed memory that is never touched takes no room.
    let mut text = vec![0; 4 << 30];
    text[..2].copy_from_slice(b"[]");
    let too_large = ErrorKind::SizeLimit(u32::MAX as usize);
    assert_eq!(Document::parse(&text).unwrap_err().kind(), &too_large);
    for mut parser in parsers(false) {
        assert_eq!(parser.parse_next(&text, Input::Complete).unwrap().unwrap().text(), "[]");
    }
}

#[test]
fn the_size_limit_is_for_each_document() {
    for parser in parsers(false) {
        let mut parser = parser.max_size(5);
        assert!(parser.parse("[1,2]").is_ok());
        assert_eq!(parser.parse("[1,22]").unwrap_err().kind(), &ErrorKind::SizeLimit(5));
        for stream in ["[1,2][3]", "1234 5"] {
            assert!(parser.parse_next(stream, Input::Complete).unwrap().is_some());
        }
        for stream in ["[1,22]", "123456", "      1"] {
            let error = parser.parse_next(stream, Input::Complete).unwrap_err();
            assert_eq!(error.kind(), &ErrorKind::SizeLimit(5));
        }
    }
}

#[test]
fn copied_comments_count_against_the_copy_limit() {
    let text = format!("[/*{}*/]", " ".repeat(100_000));
    let copies = |count| (0..count).fold(Patch::builder(), |patch, _| patch.copy("", "/-")).build();
    let document = read(&text, true).unwrap();
    assert!(document.patched(&copies(3).unwrap()).unwrap().len() > 800_000);
    let limits = Limits::default().max_copied_bytes(1 << 20);
    let error = document.patched(&copies(15).unwrap().with_limits(limits)).unwrap_err();
    assert!(matches!(error.kind(), PatchErrorKind::CopiedBytesLimit(0x10_0000)));
}
