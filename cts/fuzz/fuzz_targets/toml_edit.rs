//! Input: a TOML text. It is edited at random, with the text's length as the seed, and each new text
//! must be written and read as the patched value.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    cts::verdict::survives_edits(cts::Format::Toml, text);
});
