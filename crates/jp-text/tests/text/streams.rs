//! JSON Lines and concatenated documents.

use jp_text::{ErrorKind, Input};

use crate::parsers;

/// Reads a stream to its end, and compares its documents and then any error with `expected`.
#[track_caller]
fn gives(stream: &[u8], input: Input, expected: &[&str]) {
    for mut parser in parsers(true) {
        let (mut rest, mut found) = (stream, Vec::new());
        while let Some(outcome) = parser.parse_next(rest, input).transpose() {
            match outcome {
                Ok(document) => {
                    found.push(document.root().source().to_owned());
                    rest = &rest[document.text().len()..];
                }
                Err(error) => {
                    found.push(error.kind().to_string());
                    break;
                }
            }
        }
        assert_eq!(found, expected);
    }
}

#[test]
fn documents_need_no_line_of_their_own() {
    let stream = b"{}[1]\"a\"2 3\r\n\n// note\nnull{\"b\":\n4}/**/";
    let expected = ["{}", "[1]", "\"a\"", "2", "3", "null", "{\"b\":\n4}"];
    gives(stream, Input::Complete, &expected);
}

#[test]
fn scalars_do_not_run_into_each_other() {
    gives(b"1-2", Input::Complete, &["expected the end of the value, found '-'"]);
    gives(b"nulltrue", Input::Complete, &["expected the end of the value, found 't'"]);
}

#[test]
fn what_could_go_on_is_unfinished_only_if_more_may_follow() {
    let unfinished = ErrorKind::UnexpectedEnd.to_string();
    gives(b"[] 12", Input::Partial, &["[]", &unfinished]);
    gives(b"[] 12", Input::Complete, &["[]", "12"]);
    gives(b"[] // no", Input::Partial, &["[]", &unfinished]);
    gives(b"[] // no", Input::Complete, &["[]"]);
    gives(b"[] [\"\xe2\x82", Input::Partial, &["[]", &unfinished]);
    gives(b"[] /* \xe2", Input::Partial, &["[]", &unfinished]);
}

#[test]
fn a_fault_does_not_reach_back_to_the_document_before_it() {
    gives(b"[1]\n[\"\xff\"]", Input::Partial, &["[1]", "the text is not valid UTF-8"]);
    gives(b"[1]\n[\"\\x\"]", Input::Partial, &["[1]", "invalid escape"]);
    gives(b"[1]]", Input::Partial, &["[1]", "expected a value, found ']'"]);
}
