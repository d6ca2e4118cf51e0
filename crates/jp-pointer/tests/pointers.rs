//! RFC 6901 section by section, assignment, and relative pointers.

use jp_pointer::ResolveErrorKind::{
    BadIndex, DepthLimit, MissingMember, NoParent, NotAContainer, NotAnElement, OffsetOutOfRange,
    OutOfRange,
};
use jp_pointer::{Key, Kind, ParseErrorKind, Pointer, Referent, RelativePointer, ResolveErrorKind};
use serde_json::{Value, json};

fn pointer(text: &str) -> Pointer<'_> {
    Pointer::parse(text).unwrap()
}

#[test]
fn both_forms_reach_every_awkward_name() {
    for (name, text, fragment) in [
        ("", "/", "#/"),
        ("a/b", "/a~1b", "#/a~1b"),
        ("m~n", "/m~0n", "#/m~0n"),
        ("~1", "/~01", "#/~01"),
        ("c%d", "/c%d", "#/c%25d"),
        ("e^f|\\\" ", "/e^f|\\\" ", "#/e%5Ef%7C%5C%22%20"),
        ("é\0#", "/é\0#", "#/%C3%A9%00%23"),
        ("-", "/-", "#/-"),
        ("01", "/01", "#/01"),
    ] {
        assert_eq!(pointer(text).resolve(&json!({name: 7})).unwrap(), 7);
        assert_eq!(Pointer::from_iter([name]), pointer(text));
        assert_eq!(pointer(text).to_fragment(), fragment);
        assert_eq!(Pointer::from_fragment(fragment).unwrap(), pointer(text));
    }
    assert!(Pointer::from_fragment("#").unwrap().is_root());
    assert_eq!(Pointer::from_fragment("#%2fa%2F{b}").unwrap(), pointer("/a/{b}"));
}

#[test]
fn bad_text_is_refused_at_its_offset() {
    use ParseErrorKind::{BadEscape, BadPercent, MissingHash, MissingSlash, NotUtf8};
    for (text, kind, offset) in [
        ("a", MissingSlash, 0),
        ("#/a", MissingSlash, 0),
        ("/~0~", BadEscape, 3),
        ("/~2", BadEscape, 1),
    ] {
        let error = Pointer::parse(text).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
    for (text, kind, offset) in [
        ("/a", MissingHash, 0),
        ("#a", MissingSlash, 1),
        ("#/%", BadPercent, 2),
        ("#/%+1", BadPercent, 2),
        ("#/%aé", BadPercent, 2),
        ("#/%20%FF", NotUtf8, 5),
        ("#/%20%7E", BadEscape, 5),
    ] {
        let error = Pointer::from_fragment(text).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
}

#[test]
fn errors_name_the_token_and_the_reason() {
    let mut document = json!({"a": [1, null]});
    for (text, token, kind) in [
        ("/b/c", "b", MissingMember),
        ("/a/01", "01", BadIndex),
        ("/a/", "", BadIndex),
        ("/a/+1", "+1", BadIndex),
        ("/a/-1", "-1", BadIndex),
        ("/a/2/x", "2", OutOfRange { len: 2 }),
        ("/a/-", "-", OutOfRange { len: 2 }),
        ("/a/18446744073709551616", "18446744073709551616", OutOfRange { len: 2 }),
        ("/a/1/0", "0", NotAContainer(Kind::Null)),
    ] {
        let error = pointer(text).resolve(&document).unwrap_err();
        assert_eq!((error.token().unwrap().name(), error.kind()), (token.into(), &kind));
        assert_eq!(pointer(text).resolve_mut(&mut document).unwrap_err(), error);
        assert_eq!(pointer(text).remove(&mut document).unwrap_err(), error);
        assert!(!pointer(text).exists(&document));
    }
    let message = pointer("/\u{1b}[2J").resolve(&document).unwrap_err().to_string();
    assert_eq!(message, r#"the object at the root has no member "\u{1b}[2J""#);
}

#[test]
fn pointers_are_related_by_whole_tokens() {
    assert!(pointer("/a").is_ancestor_of(&pointer("/a/")));
    assert!(Pointer::root().is_ancestor_of(&pointer("/a")));
    assert!(!pointer("/a").is_ancestor_of(&pointer("/ab")));
    assert!(!pointer("/a").is_ancestor_of(&pointer("/a")));
    assert_eq!(pointer("/a/b~1c").parent(), Some(pointer("/a")));
    assert_eq!(Pointer::root().parent(), None);
    assert_eq!(pointer("/a").join(&pointer("//b")).child(3), pointer("/a//b/3"));
    assert!(pointer("//é~1/").tokens().rev().map(jp_pointer::Token::name).eq(["", "é/", ""]));
}

#[test]
fn the_document_tells_an_index_from_a_name() {
    let document = json!({"0": [true]});
    assert_eq!(pointer("/0/0").to_path(&document).unwrap().to_string(), "$['0'][0]");
    let child = pointer("/0/0").resolve_with_parent(&document).unwrap();
    assert_eq!(
        (child.parent, child.key, child.value),
        (&json!([true]), Key::Index(0), &json!(true))
    );
    assert_eq!(Pointer::root().resolve_with_parent(&document).unwrap_err().kind(), &NoParent);
}

#[test]
fn serde_checks_the_text() {
    assert_eq!(serde_json::from_value::<Pointer>(json!("/a~1")).unwrap(), pointer("/a~1"));
    assert_eq!(serde_json::to_value(pointer("/a~1")).unwrap(), "/a~1");
    assert!(serde_json::from_value::<Pointer>(json!("a")).is_err());
    let relative: RelativePointer = serde_json::from_value(json!("1-2#")).unwrap();
    assert_eq!(serde_json::to_value(relative).unwrap(), "1-2#");
}

#[test]
fn assigning_replaces_adds_and_appends() {
    let mut document = json!({"a": [1]});
    let mut assign = |text, value| pointer(text).assign(&mut document, value);
    assert_eq!(assign("/a/0", json!(2)), Ok(Some(json!(1))));
    assert_eq!(assign("/a/1", json!(3)), Ok(None));
    assert_eq!(assign("/a/-", json!(4)), Ok(None));
    assert_eq!(assign("/b", json!(5)), Ok(None));
    assert_eq!(assign("/a/4", json!(0)).unwrap_err().kind(), &OutOfRange { len: 3 });
    assert_eq!(assign("/b/0", json!(0)).unwrap_err().kind(), &NotAContainer(Kind::Number));
    assert_eq!(assign("/c/d", json!(0)).unwrap_err().kind(), &MissingMember);
    assert_eq!(assign("", json!(0)), Ok(Some(json!({"a": [2, 3, 4], "b": 5}))));
}

#[test]
fn parents_are_created_but_nothing_is_overwritten_for_them() {
    let created = |text: &str| -> Result<Value, ResolveErrorKind> {
        let mut document = json!({"a": [1]});
        let outcome = pointer(text).assign_creating(&mut document, json!(9));
        assert!(outcome.is_ok() || document == json!({"a": [1]}));
        outcome.map(|_| document).map_err(|error| error.kind().clone())
    };
    assert_eq!(created("/b/1/c"), Ok(json!({"a": [1], "b": {"1": {"c": 9}}})));
    assert_eq!(created("/a/-/-/0/x"), Ok(json!({"a": [1, [[{"x": 9}]]]})));
    assert_eq!(created("/a/1/-"), Ok(json!({"a": [1, [9]]})));
    assert_eq!(created("/a/-"), Ok(json!({"a": [1, 9]})));
    assert_eq!(created("/a/0/x/y"), Err(NotAContainer(Kind::Number)));
    assert_eq!(created("/a/5/x"), Err(OutOfRange { len: 1 }));
    assert!(created(&"/x".repeat(1024)).is_ok());
    assert_eq!(created(&"/x".repeat(1025)), Err(DepthLimit(1024)));
}

#[test]
fn removing_keeps_the_order_of_the_rest() {
    let mut document = json!({"a": 1, "b": [2, 3], "c": 4});
    assert_eq!(pointer("/a").remove(&mut document).unwrap(), 1);
    assert_eq!(pointer("/b/0").remove(&mut document).unwrap(), 2);
    assert_eq!(document.to_string(), r#"{"b":[3],"c":4}"#);
    assert_eq!(Pointer::root().remove(&mut document).unwrap_err().kind(), &NoParent);
}

#[test]
fn relative_pointers_go_up_sideways_and_down() {
    let document = json!({"n": (0..20).collect::<Value>(), "o": {"0": "x", "1": "y"}});
    let from = |origin, text| {
        let outcome = RelativePointer::parse(text).unwrap().resolve(&pointer(origin), &document);
        outcome.map_err(|error| error.kind().clone())
    };
    assert_eq!(from("/n/1", "0"), Ok(Referent::Value(&json!(1))));
    assert_eq!(from("/n/1", "0+12"), Ok(Referent::Value(&json!(13))));
    assert_eq!(from("/n/15", "0-15#"), Ok(Referent::Key(Key::Index(0))));
    assert_eq!(from("/n/1", "2/o/1"), Ok(Referent::Value(&json!("y"))));
    assert_eq!(from("/o/0", "0#"), Ok(Referent::Key(Key::from("0"))));
    assert_eq!(from("/o/0", "0+1"), Err(NotAnElement));
    assert_eq!(from("/n/1", "2+1"), Err(NotAnElement));
    assert_eq!(from("/n/1", "0-2"), Err(OffsetOutOfRange));
    assert_eq!(from("/n/0", "0+99999999999999999999999"), Err(OffsetOutOfRange));
    assert_eq!(from("/n/1", "0+19#"), Err(OutOfRange { len: 20 }));
    assert_eq!(from("/n/1", "3"), Err(NoParent));
    assert_eq!(from("/n/1", "2#"), Err(NoParent));
    assert_eq!(from("/gone", "1"), Err(MissingMember));
}

#[test]
fn relative_pointers_are_parsed_strictly() {
    for text in ["", "/a", "#", "01", "-1", "+1", "0+", "0+0", "0-01", "0##", "0#/a", "1a", "0/~"] {
        assert!(RelativePointer::parse(text).is_err(), "{text}");
    }
    assert_eq!(RelativePointer::parse("10+2/~").unwrap_err().offset(), 5);
}

#[test]
fn descendants_sort_right_after_their_ancestor() {
    let mut pointers = ["/a-x", "/a/b", "", "/a"].map(|text| Pointer::parse(text).unwrap());
    pointers.sort();
    assert_eq!(pointers.map(|pointer| pointer.to_string()), ["", "/a", "/a/b", "/a-x"]);
}

#[test]
fn popping_reverses_pushing() {
    let mut pointer = Pointer::from_iter(["", "a/b"]);
    assert_eq!([(); 3].map(|()| pointer.pop()), [Some("a/b".into()), Some(String::new()), None]);
    assert!(pointer.is_root());
}

#[test]
fn ancestors_and_prefixes_go_by_whole_tokens() {
    let deep = pointer("/a~1b//c");
    assert_eq!(deep.ancestors().collect::<Vec<_>>(), ["/a~1b/", "/a~1b", ""]);
    assert_eq!(Pointer::root().ancestors().count(), 0);
    for above in deep.ancestors().chain([deep.clone()]) {
        assert_eq!(above.join(&deep.strip_prefix(&above).unwrap()), deep);
    }
    assert_eq!(deep.strip_prefix(&pointer("/a")), None);
    assert!("/a~1b//c" == deep && deep != "/a/b//c");
}

#[test]
fn a_copy_is_assigned_unless_it_is_too_deep() {
    let nested = |depth| (0..depth).fold(json!(0), |inner, _| Value::Array(vec![inner]));
    let mut document = json!({"a": 1});
    assert_eq!(pointer("/a").assign_copy(&mut document, &json!([2])), Ok(Some(json!(1))));
    assert_eq!(pointer("/b/c").assign_copy_creating(&mut document, &json!(3)), Ok(None));
    let refusal = pointer("/a").assign_copy(&mut document, &nested(1025)).unwrap_err();
    assert_eq!(refusal.kind(), &DepthLimit(1024));
    assert_eq!(document, json!({"a": [2], "b": {"c": 3}}));
    assert!(pointer("/a").assign_copy(&mut document, &nested(1024)).is_ok());
}

#[test]
fn creating_many_parents_takes_little_stack() {
    let create = || {
        let mut document = json!({});
        assert_eq!(pointer(&"/a".repeat(1000)).assign_creating(&mut document, json!(1)), Ok(None));
        jp_value::discard(document);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(create).unwrap().join().unwrap();
}
