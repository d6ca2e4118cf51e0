//! The vector scanner on its own. Through a `Parser`, the portable one would cover for it whenever
//! it declines a text that it should read.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use fastrand::Rng;

use super::{BATCH, BLOCK, Outcome, Valid, Vector, WORD, WORDS};
use crate::scan::portable::{self, Cursor};
use crate::scan::{Buffers, Fault, Skim};
use crate::{Document, ErrorKind, Input, Scanner};

/// Whether there is no vector scanner, which a line then says.
fn is_skipped() -> bool {
    let is_skipped = Vector::available().next().is_none();
    if is_skipped {
        let test = thread::current().name().unwrap_or(module_path!()).to_owned();
        // The test harness hides what `eprintln!` writes in a test that passes.
        writeln!(io::stderr(), "SKIPPED {test}: this CPU has no vector scanner").unwrap();
    }
    is_skipped
}

/// Checks that all scanners make the same of a text, and says whether that is a document.
fn agree(text: &[u8]) -> bool {
    let mut expected = Buffers::default();
    let mut cursor =
        Cursor { text, at: 0, input: Input::Complete, comments: false, has_comments: false };
    let read = portable::scan(&mut cursor, &mut expected);
    let summary = read.as_ref().ok().filter(|_| str::from_utf8(&text[..cursor.at]).is_ok());
    let has_run_out = cursor.at == text.len()
        && matches!(read, Err(Fault::Expected(_) | Fault::Other(ErrorKind::UnexpectedEnd)));
    for vector in Vector::available() {
        let (mut found, name, shown) = (Buffers::default(), vector.name(), text.escape_ascii());
        let outcome = vector.scan(text, 0, &mut found.entries, found.batch.get_or_insert_default());
        if let Some(&summary) = summary {
            let valid = Valid { text, span: 0..cursor.at };
            assert_eq!(outcome, Outcome::Closed(valid, summary), "{name}: {shown}");
            assert_eq!(found.entries[..summary.entries], expected.entries, "{name}: {shown}");
        } else {
            let is_refused =
                outcome == Outcome::Declined || has_run_out && outcome == Outcome::Unclosed;
            assert!(is_refused, "{name}: {shown}");
        }
    }
    summary.is_some()
}

/// Every sequence of up to `length` of the `pieces`.
fn sequences(pieces: &[&str], length: u32) -> impl Iterator<Item = String> {
    let base = pieces.len();
    (0..=length).flat_map(move |length| {
        let spell = move |number: usize| (0..length).map(move |n| number / base.pow(n) % base);
        (0..base.pow(length)).map(move |number| spell(number).map(|digit| pieces[digit]).collect())
    })
}

/// The end of a word of a mask, or of a whole block.
fn boundary(rng: &mut Rng) -> usize {
    if rng.bool() { BLOCK } else { WORD * rng.usize(1..WORDS) }
}

/// Puts each sequence in a frame, with a boundary at some place in it, and counts the valid.
fn count_valid(frame: [&str; 2], pieces: &[&str], length: u32) -> usize {
    let mut rng = Rng::with_seed(0);
    let valid = sequences(pieces, length).filter(|middle| {
        let inner = format!("{}{middle}{}", frame[0], frame[1]);
        let blanks = " ".repeat(boundary(&mut rng) - 1 - rng.usize(..=inner.len()));
        agree(format!("[{blanks}{inner}]").as_bytes())
    });
    valid.count()
}

#[test]
fn all_short_sequences_of_tokens_are_judged_alike() {
    if is_skipped() {
        return;
    }
    let tokens = ["[", "]", "{", "}", ",", ":", "\"a\"", "1 "];
    assert!(count_valid(["", ""], &tokens, 5) > 1000);
    assert!(count_valid(["{\"a\":", "}"], &tokens, 5) > 100);
}

#[test]
fn all_short_numbers_are_judged_alike() {
    if is_skipped() {
        return;
    }
    assert!(count_valid(["", ""], &["0", "7", "-", "+", ".", "e", "E", ","], 5) > 100);
}

#[test]
fn all_short_strings_are_judged_alike() {
    if is_skipped() {
        return;
    }
    let pieces = ["\\", "\"", "n", "\\u", "d83d", "de00", "\t", "]"];
    assert!(count_valid(["\"", "\""], &pieces, 5) > 500);
    assert!(count_valid(["{\"", "\":0}"], &pieces, 4) > 100);
}

#[test]
fn every_byte_is_judged_alike_in_every_place() {
    if is_skipped() {
        return;
    }
    let inner = r#"{"a\n": [-10.25e+3, 0, true, false, null, "\ud83d\ude00\\"], "b": {}}"#;
    for (place, byte) in (0..inner.len()).flat_map(|place| (0..=255).map(move |b| (place, b))) {
        let blanks = BLOCK - place - usize::from(byte % 3);
        let mut text = format!("[{}{inner}]", " ".repeat(blanks)).into_bytes();
        text[1 + blanks + place] = byte;
        agree(&text);
    }
}

#[test]
fn tokens_may_span_several_blocks() {
    if is_skipped() {
        return;
    }
    for length in 1..2 * BLOCK + WORD {
        let [digits, blanks, pairs] = ["9", " ", "\\\\"].map(|piece| piece.repeat(length));
        let number = format!("-{digits}.{digits}e{digits}");
        let text = format!("{{{blanks}\"{blanks}\"{blanks}:{blanks}[{number},\"{pairs}\"]}}");
        assert!(agree(text.as_bytes()));
        assert!(!agree(text.replace('e', ".").as_bytes()));
        assert!(!agree(text.replace("\\\"", "\"").as_bytes()));
        assert!(!agree(text.replace(':', ",").as_bytes()));
        assert!(!agree(&text.as_bytes()[..length]));
    }
}

/// `Valid::text_up_to` is sound only if this holds.
#[test]
fn utf_8_is_what_the_standard_library_says() {
    if is_skipped() {
        return;
    }
    let mut rng = Rng::with_seed(0);
    let seconds = [b'a', 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC2, 0xE1, 0xF1];
    let tails: [&[u8]; 6] = [b"", b"\x80", b"\xBF\x80", b"\x80\xBF\x80", b"a\x80", b"\x80\xC2\x80"];
    let mut valid = 0;
    for (first, second) in (0x7F..=0xFF).flat_map(|first| seconds.map(|second| (first, second))) {
        for tail in tails {
            let before = " ".repeat(boundary(&mut rng) - rng.usize(2..7));
            let text = [b"[\"", before.as_bytes(), &[first, second], tail, b"\"]"].concat();
            valid += usize::from(agree(&text));
        }
    }
    assert!(valid > 300);
}

#[test]
fn a_fault_is_found_in_every_word_of_a_full_batch() {
    if is_skipped() {
        return;
    }
    let record = r#"{"é": [null, -1.5e3, {"\"": false}], "text": "😀 [\\"},"#;
    let text = format!("[{}true]", record.repeat(3 * BATCH * BLOCK / record.len())).into_bytes();
    assert!(agree(&text));
    for place in (text.len() - BATCH * BLOCK..text.len()).step_by(WORD - 1) {
        let mut damaged = text.clone();
        damaged[place] = if place % 2 == 0 { 0x01 } else { 0xFF };
        assert!(!agree(&damaged));
    }
}

#[test]
fn a_sequence_ends_before_anything_that_is_no_document() {
    if is_skipped() {
        return;
    }
    let mut rng = Rng::with_seed(0);
    for (vector, gap) in Vector::available()
        .flat_map(|it| sequences(&[",", ":", "1", "\"\"", "}", " "], 3).map(move |gap| (it, gap)))
    {
        let blanks = " ".repeat(boundary(&mut rng) - rng.usize(2..8));
        let (text, mut buffers) = (format!("{blanks}[]{gap}{{}}"), Buffers::default());
        let (valid, _) = vector.scan_many(
            text.as_bytes(),
            &mut buffers.entries,
            buffers.batch.get_or_insert_default(),
        );
        assert_eq!(valid.end() > blanks.len() + 2, gap.trim().is_empty(), "{gap}");
    }
}

#[test]
fn skims_are_those_of_the_portable_code() {
    if is_skipped() {
        return;
    }
    let common = ["[", "]", "{[1],2}", ",", r#""\"]""#, r#""\\""#, r#""[/,""#, "       "];
    let rare = ["\"", "\\", "/*]*/", "//\"\n"];
    let mut rng = Rng::with_seed(0);
    for _ in 0..300 {
        let text: String = (0..400)
            .map(|_| {
                let pieces = if rng.u8(..) == 0 { &rare[..] } else { &common };
                pieces[rng.usize(..pieces.len())]
            })
            .collect();
        let skim = |vector| {
            let mut skim = Skim::default();
            (skim.find_closer(text.as_bytes(), Scanner { vector }), skim)
        };
        Vector::available().for_each(|vector| assert_eq!(skim(Some(vector)), skim(None), "{text}"));
    }
}

/// `cts` runs the suite in full. This is here for a CPU on which only this crate is built.
#[test]
fn json_test_suite_is_judged_alike() {
    let fetched = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/data");
    let data = env::var_os("JP_DATA").map_or_else(fetched, PathBuf::from);
    let Ok(files) = fs::read_dir(data.join("JSONTestSuite/test_parsing")) else {
        assert!(env::var_os("JP_DATA").is_none(), "JP_DATA has no JSONTestSuite");
        return writeln!(io::stderr(), "SKIPPED JSONTestSuite: there is no data").unwrap();
    };
    let mut accepted = 0;
    for file in files.map(Result::unwrap) {
        let (text, name) =
            (fs::read(file.path()).unwrap(), file.file_name().into_string().unwrap());
        let is_accepted = Document::parse(&text).is_ok();
        assert!(name.starts_with("i_") || is_accepted == name.starts_with("y_"), "{name}");
        // In an array, a lone scalar meets the vector scanner too.
        assert!(agree(&[b"[", &text[..], b"]"].concat()) || !is_accepted, "{name}");
        accepted += usize::from(is_accepted);
    }
    assert!(accepted >= 95);
}
