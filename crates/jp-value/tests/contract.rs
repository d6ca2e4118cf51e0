//! The contract check passes a sound implementation and names the fault in each unsound one.

use jp_value::{JsonLike, Kind, View, check_contract};
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    Kind,
    ChildCount,
    ElementWraps,
    MemberMissing,
    MemberInvented,
    RepeatedName,
    SharedIdentity,
}

#[derive(Clone, Copy)]
struct Flawed<'a>(&'a Value, Flaw);

type Children<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

impl<'a> JsonLike<'a> for Flawed<'a> {
    type Name = &'a str;
    type Elements = Children<'a, Self>;
    type Members = Children<'a, (&'a str, Self)>;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        let Self(value, flaw) = self;
        match value.view() {
            View::Null => View::Null,
            View::Bool(value) => View::Bool(value),
            View::Number(number) => View::Number(number),
            View::String(text) => View::String(text),
            View::Array(all) => View::Array(Box::new(all.map(move |value| Self(value, flaw)))),
            View::Object(all) => {
                let again = all.clone().take(usize::from(flaw == Flaw::RepeatedName));
                View::Object(Box::new(all.chain(again).map(move |(n, v)| (n, Self(v, flaw)))))
            }
        }
    }

    fn kind(self) -> Kind {
        if self.1 == Flaw::Kind && self.0.is_null() { Kind::Bool } else { self.0.kind() }
    }

    fn identity(self) -> usize {
        usize::from(self.1 == Flaw::SharedIdentity)
    }

    fn child_count(self) -> usize {
        match self.view() {
            View::Array(elements) => elements.count(),
            View::Object(members) => members.count(),
            _ => usize::from(self.1 == Flaw::ChildCount),
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        self.elements()?.nth(if self.1 == Flaw::ElementWraps { index % 2 } else { index })
    }

    fn member(self, name: &str) -> Option<(&'a str, Self)> {
        self.members()?.find(|(candidate, _)| match self.1 {
            Flaw::MemberMissing => false,
            Flaw::MemberInvented => true,
            _ => *candidate == name,
        })
    }
}

fn verdict(flaw: Flaw) -> String {
    let document = json!({"a/b": [1, null]});
    check_contract(Flawed(&document, flaw), &document)
        .map_or_else(|it| it.to_string(), |()| "ok".into())
}

#[test]
fn each_flaw_is_named_with_its_place() {
    for (flaw, expected) in [
        (Flaw::None, "ok"),
        (Flaw::Kind, r#"at "/a~1b/1": kind() gives Bool, where Null is expected"#),
        (Flaw::ChildCount, r#"at "/a~1b/0": child_count() gives 1, where 0 is expected"#),
        (Flaw::ElementWraps, r#"at "/a~1b": element(2) gives Some("1"), where None is expected"#),
        (Flaw::MemberMissing, r#"at "": member("a/b") gives None, where Some("#),
        (Flaw::MemberInvented, r#"at "": member("zzzz") gives Some("#),
        (Flaw::RepeatedName, r#"at "": the name "a/b" repeats, but MAY_REPEAT_NAMES is false"#),
        (Flaw::SharedIdentity, r#"at "/a~1b": another node has this identity()"#),
    ] {
        assert!(verdict(flaw).starts_with(expected), "{}", verdict(flaw));
    }
}

#[test]
fn a_document_must_hold_what_is_expected() {
    let document = json!({"n": [1, "x"]});
    assert_eq!(check_contract(&document, &json!({"n": [1.0, "x"]})), Ok(()));
    for other in [json!({"n": [2, "x"]}), json!({"n": [1]}), json!({"m": [1, "x"]}), json!([])] {
        assert!(check_contract(&document, &other).is_err(), "{other}");
    }
}
