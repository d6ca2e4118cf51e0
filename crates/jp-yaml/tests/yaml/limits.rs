//! Hostile texts and patches end in an error, on the stack that a test has.

use jp_layout::work::is_not_quadratic;
use jp_yaml::patch::{ErrorKind as PatchErrorKind, Limits, PatchBuilder};
use jp_yaml::{Document, ErrorKind, JsonLike, Patch};

fn refusal(text: &str) -> ErrorKind {
    Document::parse(text).unwrap_err().kind().clone()
}

#[test]
fn aliases_and_keys_cannot_explode() {
    let levels = (1..40).map(|n| format!("- &n{n} [*n{0}, *n{0}]\n", n - 1));
    assert_eq!(
        refusal(&levels.fold("- &n0 x\n".to_owned(), |all, line| all + &line)),
        ErrorKind::AliasLimit(64 << 20)
    );
    let (wide, keys) = (
        format!("[&a {}, {}]", "x".repeat(99_000), "*a, ".repeat(999)),
        "{".repeat(60) + &"}".repeat(60),
    );
    assert_eq!(
        [refusal(&wide), refusal(&keys)],
        [ErrorKind::AliasLimit(64 << 20), ErrorKind::AliasLimit(64 << 20)]
    );
}

#[test]
fn depth_is_limited_with_aliases_counted() {
    assert_eq!(refusal(&"- ".repeat(100_000)), ErrorKind::DepthLimit(1024));
    assert_eq!(refusal(&"[".repeat(100_000)), ErrorKind::DepthLimit(255));
    assert_eq!(
        refusal(&format!("- &a\n  {0}x\n- {0}*a", "- ".repeat(600))),
        ErrorKind::DepthLimit(1024)
    );
}

#[test]
fn the_deepest_text_can_be_edited_and_written() {
    let text = "- ".repeat(1024) + "&a x\n";
    let document = Document::parse(&text).unwrap();
    let patch = Patch::builder().replace("/0".repeat(1024), "z").build().unwrap();
    assert_eq!(
        document.patched(&document.following_aliases(patch).unwrap()).unwrap(),
        text.replace('x', "z")
    );
    assert_eq!(jp_yaml::to_string(document.root()).unwrap(), text.replace("&a ", ""));

    let deeper = Patch::builder()
        .copy("/0", "/0/0/-")
        .build()
        .unwrap()
        .with_limits(Limits::default().max_depth(9_999));
    assert!(matches!(
        document.patched(&deeper).unwrap_err().kind(),
        PatchErrorKind::DepthLimit(1024)
    ));
}

#[test]
fn copies_count_with_their_comments() {
    let text = format!("- - 1\n  #{}\n  - 2\n", "c".repeat(999));
    let patch = (0..9).fold(Patch::builder(), |patch, _| patch.copy("/0", "/-")).build().unwrap();
    let error = Document::parse(&text)
        .unwrap()
        .patched(&patch.with_limits(Limits::default().max_copied_bytes(2_000)));
    assert!(matches!(error.unwrap_err().kind(), PatchErrorKind::CopiedBytesLimit(2_000)));
}

#[test]
fn work_on_one_long_line_is_not_quadratic() {
    let line = |width| format!("{{a: [{}y]}}", "{k: 'x'}, ".repeat(width));
    is_not_quadratic("printing", |width| {
        let text = line(width);
        let document = Document::parse(&text).unwrap();
        let (_, all) = document.root().member("a").unwrap();
        assert_eq!(jp_yaml::to_string(all).unwrap().matches("'x'").count(), width);
        assert!(all.elements().unwrap().take(width).all(|it| it.to_string() == "{k: 'x'}\n"));
    });
    let each: [fn(PatchBuilder, usize) -> PatchBuilder; 4] = [
        |patch, n| patch.replace(format!("/a/{n}/k"), "z"),
        |patch, n| patch.add(format!("/a/{n}/j"), n),
        |patch, n| patch.move_value(format!("/a/{n}/k"), format!("/a/{n}/j")),
        |patch, _| patch.move_value("/a/0", "/a/-"),
    ];
    for (number, change) in each.into_iter().enumerate() {
        is_not_quadratic(&format!("edit {number}"), |width| {
            let (text, patch) = (line(width), (1..width).fold(Patch::builder(), change));
            let new = Document::parse(&text).unwrap().patched(&patch.build().unwrap()).unwrap();
            assert_ne!(new, text);
        });
    }
}
