//! Tests that work is linear, measured in looks at the index.

use std::cell::Cell;

use crate::{Document, JsonLike};

thread_local! {
    static LOOKS: Cell<usize> = const { Cell::new(0) };
}

pub(crate) fn count_look() {
    LOOKS.set(LOOKS.get() + 1);
}

/// Gives `work` an array of `[n]` and an object of `"n": n`, and then the same ten times as wide.
#[track_caller]
fn is_not_quadratic(work: impl Fn(&Document<'_>, usize)) {
    let [narrow, wide] = [300, 3000].map(|width| {
        let list = |child: fn(usize) -> String| (0..width).map(child).collect::<Vec<_>>().join(",");
        let text =
            format!("[[{}],{{{}}}]", list(|n| format!("[{n}]")), list(|n| format!("\"{n}\":{n}")));
        let document = Document::parse(&text).unwrap();
        LOOKS.set(0);
        work(&document, width);
        LOOKS.get()
    });
    // A binary search may add its logarithm.
    assert!(wide < 15 * narrow, "{narrow} looks, and then {wide}");
}

#[test]
fn look_ups_in_a_loop_are_not_quadratic() {
    is_not_quadratic(|document, width| {
        let [array, object] = [0, 1].map(|index| document.root().element(index).unwrap());
        for n in (0..width).rev() {
            assert_eq!([array.child_count(), object.child_count()], [width; 2]);
            let name = array.element(n).unwrap().element(0).unwrap().source();
            assert_eq!(object.member(name).unwrap().1.source(), n.to_string());
        }
    });
}

#[cfg(feature = "edit")]
#[test]
fn many_edits_of_one_container_are_not_quadratic() {
    is_not_quadratic(|document, width| {
        let remove =
            |patch: jp_patch::PatchBuilder, n| patch.remove("/0/0").remove(format!("/1/{n}"));
        let patch = (1..width).fold(crate::Patch::builder(), remove).build().unwrap();
        assert_eq!(document.patched(&patch).unwrap(), format!(r#"[[[{}]],{{"0":0}}]"#, width - 1));
    });
}
