//! Input: two bytes for the sizes of pushes and pieces, a query, NUL, and a text that may have comments.
//! In pieces it gives the results, faults and edits that it gives whole.
#![no_main]

use cts::cutting::Cutting;
use jp_text::split::Split;
use jp_text::{Patch, Query};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [push, piece, rest @ ..] = input else { return };
    let Some(end) = rest.iter().position(|&byte| byte == 0) else { return };
    let Ok(query) = Query::parse(&String::from_utf8_lossy(&rest[..end])) else { return };
    let [push_size, piece_size] = [push, piece].map(|&size| 1 + usize::from(size / 2).pow(2) / 8);
    let cutting =
        Cutting { text: &rest[end + 1..], comments: push % 2 == 0, push_size, piece_size };
    cutting.check_query(&query);
    cutting.check_edit(Split::new(&query), &|query, root| Patch::remove_all(query, root));
    cutting.check_edit(Split::creating(&query), &|query, root| {
        Patch::set_all_creating(query, root, json!({"a": [1, 2]}))
    });
});
