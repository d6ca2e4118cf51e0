//! The vector scanner on its own. Through a `Parser`, the portable one would cover for it whenever
//! it declines a text that it should read.

use std::io::{self, Write};
use std::thread;

use fastrand::Rng;

use super::{Avx2, BATCH, BLOCK, Outcome, Valid, WORD, WORDS};
use crate::scan::portable::{self, Cursor};
use crate::scan::{Buffers, Fault};
use crate::{ErrorKind, Input};

/// The scanner, or else a line that says that this test is skipped.
fn detect_or_skip() -> Option<Avx2> {
    Avx2::detect().or_else(|| {
        let test = thread::current().name().unwrap_or(module_path!()).to_owned();
        // The test harness hides what `eprintln!` writes in a test that passes.
        writeln!(io::stderr(), "SKIPPED {test}: this CPU has no AVX2").unwrap();
        None
    })
}

/// Checks that both scanners make the same of a text, and says whether that is a document.
fn agree(avx2: Avx2, text: &[u8]) -> bool {
    let (mut expected, mut found) = (Buffers::default(), Buffers::default());
    let mut cursor = Cursor { text, at: 0, input: Input::Complete, comments: false };
    let outcome = avx2.scan(text, 0, &mut found.entries, found.batch.get_or_insert_default());
    let shown = text.escape_ascii();
    match portable::scan(&mut cursor, &mut expected) {
        Ok(summary) if str::from_utf8(&text[..cursor.at]).is_ok() => {
            assert_eq!(
                outcome,
                Outcome::Closed(Valid { text, span: 0..cursor.at }, summary),
                "{shown}"
            );
            assert_eq!(found.entries[..summary.entries], expected.entries, "{shown}");
            return true;
        }
        Err(Fault::Expected(_) | Fault::Other(ErrorKind::UnexpectedEnd))
            if cursor.at == text.len() =>
        {
            assert!(matches!(outcome, Outcome::Unclosed | Outcome::Declined), "{shown}");
        }
        _ => assert_eq!(outcome, Outcome::Declined, "{shown}"),
    }
    false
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
fn count_valid(avx2: Avx2, frame: [&str; 2], pieces: &[&str], length: u32) -> usize {
    let mut rng = Rng::with_seed(0);
    let valid = sequences(pieces, length).filter(|middle| {
        let inner = format!("{}{middle}{}", frame[0], frame[1]);
        let blanks = " ".repeat(boundary(&mut rng) - 1 - rng.usize(..=inner.len()));
        agree(avx2, format!("[{blanks}{inner}]").as_bytes())
    });
    valid.count()
}

#[test]
fn all_short_sequences_of_tokens_are_judged_alike() {
    let Some(avx2) = detect_or_skip() else { return };
    let tokens = ["[", "]", "{", "}", ",", ":", "\"a\"", "1 "];
    assert!(count_valid(avx2, ["", ""], &tokens, 5) > 1000);
    assert!(count_valid(avx2, ["{\"a\":", "}"], &tokens, 5) > 100);
}

#[test]
fn all_short_numbers_are_judged_alike() {
    let Some(avx2) = detect_or_skip() else { return };
    assert!(count_valid(avx2, ["", ""], &["0", "7", "-", "+", ".", "e", "E", ","], 5) > 100);
}

#[test]
fn all_short_strings_are_judged_alike() {
    let Some(avx2) = detect_or_skip() else { return };
    let pieces = ["\\", "\"", "n", "\\u", "d83d", "de00", "\t", "]"];
    assert!(count_valid(avx2, ["\"", "\""], &pieces, 5) > 500);
    assert!(count_valid(avx2, ["{\"", "\":0}"], &pieces, 4) > 100);
}

#[test]
fn every_byte_is_judged_alike_in_every_place() {
    let Some(avx2) = detect_or_skip() else { return };
    let inner = r#"{"a\n": [-10.25e+3, 0, true, false, null, "\ud83d\ude00\\"], "b": {}}"#;
    for (place, byte) in (0..inner.len()).flat_map(|place| (0..=255).map(move |b| (place, b))) {
        let blanks = BLOCK - place - usize::from(byte % 3);
        let mut text = format!("[{}{inner}]", " ".repeat(blanks)).into_bytes();
        text[1 + blanks + place] = byte;
        agree(avx2, &text);
    }
}

#[test]
fn tokens_may_span_several_blocks() {
    let Some(avx2) = detect_or_skip() else { return };
    for length in 1..2 * BLOCK + WORD {
        let [digits, blanks, pairs] = ["9", " ", "\\\\"].map(|piece| piece.repeat(length));
        let number = format!("-{digits}.{digits}e{digits}");
        let text = format!("{{{blanks}\"{blanks}\"{blanks}:{blanks}[{number},\"{pairs}\"]}}");
        assert!(agree(avx2, text.as_bytes()));
        assert!(!agree(avx2, text.replace('e', ".").as_bytes()));
        assert!(!agree(avx2, text.replace("\\\"", "\"").as_bytes()));
        assert!(!agree(avx2, text.replace(':', ",").as_bytes()));
        assert!(!agree(avx2, &text.as_bytes()[..length]));
    }
}

/// `Valid::text_up_to` is sound only if this holds.
#[test]
fn utf_8_is_what_the_standard_library_says() {
    let Some(avx2) = detect_or_skip() else { return };
    let mut rng = Rng::with_seed(0);
    let seconds = [b'a', 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC2, 0xE1, 0xF1];
    let tails: [&[u8]; 6] = [b"", b"\x80", b"\xBF\x80", b"\x80\xBF\x80", b"a\x80", b"\x80\xC2\x80"];
    let mut valid = 0;
    for (first, second) in (0x7F..=0xFF).flat_map(|first| seconds.map(|second| (first, second))) {
        for tail in tails {
            let before = " ".repeat(boundary(&mut rng) - rng.usize(2..7));
            let text = [b"[\"", before.as_bytes(), &[first, second], tail, b"\"]"].concat();
            valid += usize::from(agree(avx2, &text));
        }
    }
    assert!(valid > 300);
}

#[test]
fn a_fault_is_found_in_every_word_of_a_full_batch() {
    let Some(avx2) = detect_or_skip() else { return };
    let record = r#"{"é": [null, -1.5e3, {"\"": false}], "text": "😀 [\\"},"#;
    let text = format!("[{}true]", record.repeat(3 * BATCH * BLOCK / record.len())).into_bytes();
    assert!(agree(avx2, &text));
    for place in (text.len() - BATCH * BLOCK..text.len()).step_by(WORD - 1) {
        let mut damaged = text.clone();
        damaged[place] = if place % 2 == 0 { 0x01 } else { 0xFF };
        assert!(!agree(avx2, &damaged));
    }
}
