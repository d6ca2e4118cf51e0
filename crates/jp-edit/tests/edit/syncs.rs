//! That a sync gives a text the wanted value, and keeps the rest of it.

use jp_edit::serde_json::{Value, json};
use jp_edit::{Edit, ErrorKind, Format, JsonLike, Payload, Query, Text, Wanted};
use serde::{Deserialize, Serialize};
use test_support::patches::{relative, wide_document};
use test_support::random::for_seeds;

fn yaml(source: &str) -> Wanted {
    Wanted::of_text(&Text::parse(source, Format::Yaml).unwrap())
}

/// The new text, or the error's message.
fn synced(source: &str, format: Format, wanted: Wanted) -> String {
    let outcome = Text::parse(source, format).unwrap().edited(&Edit::new().sync(wanted));
    outcome.map_or_else(|error| error.to_string(), jp_edit::Outcome::into_text)
}

fn resource(kind: &str, rest: &str) -> String {
    format!("# The {kind}.\nkind: {kind}\nmetadata: {{name: web}}\n{rest}")
}

#[test]
fn a_text_reads_as_the_wanted_stream_and_is_then_left_alone() {
    for_seeds(300, |rng| {
        let olds: Vec<_> = (0..rng.usize(2..4)).map(|_| json!({"a": wide_document(rng)})).collect();
        let mut news: Vec<_> =
            olds.iter().map(|it| json!({"a": relative(rng, &it["a"])})).collect();
        news.extend(rng.bool().then(|| json!([1])));
        rng.shuffle(&mut news);
        news.truncate(rng.usize(1..6));
        let wanted = |all: &[Value]| Wanted::documents(all.iter().map(Payload::copy_of)).forced();
        for format in [Format::Yaml, Format::JsonLines] {
            let new = synced(&synced("", format, wanted(&olds)), format, wanted(&news));
            let read = Text::parse(&new, format).unwrap();
            let read: Vec<_> = read.documents().map(Payload::copy_of).collect();
            assert_eq!(read, news, "{new}");
            assert_eq!(synced(&new, format, wanted(&news)), new);
        }
    });
}

#[test]
fn equal_values_keep_their_spelling() {
    let source = "a: &x 0x1F\nb: *x\nc: !Ref 'env'\nd: 1.50\n";
    let wanted = json!({"d": 1.5, "c": "env", "b": 31, "a": 31});
    assert_eq!(synced(source, Format::Yaml, Wanted::new(wanted)), source);
}

#[test]
fn an_alias_follows_its_anchor_only_if_that_is_wanted() {
    let sync = |wanted| synced("a: &x 1\nb: *x\n", Format::Yaml, Wanted::new(wanted));
    assert_eq!(sync(json!({"a": 2, "b": 2})), "a: &x 2\nb: *x\n");
    assert_eq!(sync(json!({"a": 2, "b": 1})), "a: 2\nb: &x 1\n");
}

#[test]
fn tags_count_only_between_yaml_and_yaml() {
    let source = "a: [!Ref x]\nb: !Ref x\n";
    let through_json = Wanted::new(json!({"a": ["x"], "b": "y"}));
    assert_eq!(synced(source, Format::Yaml, through_json), "a: [!Ref x]\nb: !Ref \"y\"\n");
    assert_eq!(synced(source, Format::Yaml, yaml("a: [!Sub x]\nb: x")), "a: [!Sub x]\nb: x\n");
}

#[test]
fn a_changed_element_keeps_its_comment_beside_a_new_one() {
    let wanted = Wanted::new(json!(["attrs", "flask==3.1"]));
    assert_eq!(
        synced("- flask==3.0  # pin\n", Format::Yaml, wanted),
        "- attrs\n- flask==3.1  # pin\n"
    );
}

#[test]
fn a_new_member_goes_after_the_one_that_it_follows() {
    let wanted =
        || Wanted::of_text(&Text::parse(r#"{"a":1,"d":1,"e":1,"b":1}"#, Format::Json).unwrap());
    assert_eq!(synced("b: 1\nc: 1\nd: 1\n", Format::Yaml, wanted()), "a: 1\nb: 1\nd: 1\ne: 1\n");
    assert_eq!(synced("d = 1\nb = 1\n", Format::Toml, wanted()), "a = 1\nd = 1\ne = 1\nb = 1\n");
    assert_eq!(synced(r#"{"d":1,"b":1}"#, Format::Json, wanted()), r#"{"a":1,"d":1,"e":1,"b":1}"#);
}

#[test]
fn an_element_that_moves_takes_its_comments() {
    let source = "l:\n# Of a.\n- a\n- b\n# Of c.\n- c  # last\n";
    let new = synced(source, Format::Yaml, Wanted::new(json!({"l": ["c", "a", "b"]})));
    assert_eq!(new, "l:\n# Of c.\n- c  # last\n# Of a.\n- a\n- b\n");
}

#[test]
fn many_elements_move_in_one_operation() {
    let line = |id: u32, size: u32| format!("- {{id: {id}, size: {size}}}  # {id}\n");
    let source: String = (0..600).map(|id| line(id, 0)).collect();
    let ids = || (1..600).rev().filter(|id| *id != 300);
    let size = |id| u32::from(id == 7);
    let mut wanted: Vec<_> = ids().map(|id| json!({"id": id, "size": size(id)})).collect();
    let mut lines: Vec<_> = ids().map(|id| line(id, size(id))).collect();
    wanted.insert(5, json!(true));
    lines.insert(5, "- true\n".into());
    let text = Text::parse(&source, Format::Yaml).unwrap();
    let outcome = text.edited(&Edit::new().sync(Wanted::new(wanted))).unwrap();
    assert_eq!(outcome.text(), lines.concat());
    assert!(outcome.patches()[0].len() <= 5);
}

#[test]
fn a_renamed_member_keeps_what_is_in_it() {
    let wanted = Wanted::new(json!({"new": {"a": 1, "b": 2, "c": 4}}));
    let new = synced("old:\n  a: 1  # one\n  b: 2\n  c: 3\n", Format::Yaml, wanted);
    assert_eq!(new, "new:\n  a: 1  # one\n  b: 2\n  c: 4\n");
}

#[test]
fn documents_take_the_wanted_order_with_their_comments() {
    let [service, secret] = [resource("Service", "port: 80\n"), resource("Secret", "")];
    let (job, changed) = (resource("Job", ""), service.replace("80", "81"));
    let wanted = yaml(&format!("{secret}---\n{job}---\n{changed}"));
    let new = synced(&format!("{service}---\n{secret}"), Format::Yaml, wanted);
    assert_eq!(new, format!("---\n{secret}---\n{job}---\n{changed}"));
}

#[test]
fn a_document_is_dropped_only_on_purpose() {
    let both = format!("{}---\n{}", resource("Service", ""), resource("Secret", ""));
    let one = || yaml(&resource("Service", ""));
    assert!(synced(&both, Format::Yaml, one()).contains("would be dropped"));
    for wanted in [one().forced(), one().since(yaml(&both))] {
        assert_eq!(synced(&both, Format::Yaml, wanted), resource("Service", ""));
    }
    assert!(synced(&both, Format::Yaml, yaml("# nothing\n").forced()).contains("no document"));
}

#[test]
fn a_format_refuses_what_it_cannot_hold() {
    assert!(synced("a = 1\n", Format::Toml, Wanted::new(json!({"a": [null]}))).contains("/a"));
    for (source, format) in [("a = 1\n", Format::Toml), ("{}", Format::AnyJson)] {
        assert!(synced(source, format, yaml("a: 1\n---\na: 2\n")).contains("one document"));
    }
}

#[test]
fn conflicts_are_named_unless_the_wanted_value_may_win() {
    let wanted = || yaml("env: [{name: A, value: mine}]").since(yaml("env: [{name: A, value: a}]"));
    let text = Text::parse("env: [{name: N}, {name: A, value: b}]\n", Format::Yaml).unwrap();
    let error = text.edited(&Edit::new().sync(wanted())).unwrap_err();
    let ErrorKind::Conflicts(conflicts) = error.kind() else { panic!("{error}") };
    let message = r#"$.env[?@.name == 'A'].value is "b" here, but "mine" is wanted"#;
    assert_eq!(conflicts[0].to_string(), message);
    let forced = synced(text.as_str(), Format::Yaml, wanted().forced());
    assert_eq!(forced, "env: [{name: N}, {name: A, value: mine}]\n");
}

#[test]
fn a_sync_is_a_step_like_any_other() {
    let query = |text| Query::parse(text).unwrap();
    let edit = Edit::new()
        .delete(query("$.none"))
        .sync(yaml("a: {b: 1}\nc: 1"))
        .at(query("$.a"), Edit::new().sync(Wanted::new(json!({"b": 2}))))
        .delete(query("$.c"));
    let outcome = Text::parse("a: {b: 0}  # kept\n", Format::Yaml).unwrap().edited(&edit).unwrap();
    assert_eq!(outcome.text(), "a: {b: 2}  # kept\n");
    assert_eq!(outcome.report().unmatched_steps().collect::<Vec<_>>(), [0]);
    let old = json!({"a": {"b": 0}});
    for patch in [&outcome.patches()[0], &edit.to_patch(&old).unwrap().0] {
        assert_eq!(patch.apply_to_copy(&old).unwrap(), json!({"a": {"b": 2}}));
    }
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Config {
    ratio: f32,
    retries: u8,
    proxy: Option<String>,
    servers: Vec<Server>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Server {
    name: String,
    port: u16,
    note: Option<String>,
}

#[test]
fn a_struct_is_saved_without_its_defaults_and_with_what_it_lacks() {
    let source = "ratio = 0.10 # low\nproxy = 'p'\n\n[[servers]]\nname = 'a'\nunknown = 1\n";
    let text = Text::parse(source, Format::Toml).unwrap();
    let mut config: Config = text.deserialize().unwrap();
    assert_eq!(text.saved(&config).unwrap(), source);

    (config.proxy, config.servers[0].name) = (None, "b".into());
    config.servers.push(Server { name: "c".into(), port: 1, note: None });
    let saved = text.saved(&config).unwrap();
    assert!(
        saved.starts_with("ratio = 0.10 # low\n\n[[servers]]\nname = 'b'\nunknown = 1\n"),
        "{saved}"
    );
    let saved = Text::parse(&saved, Format::Toml).unwrap();
    let added = saved.documents().next().unwrap().member("servers").unwrap().1.element(1).unwrap();
    assert_eq!(Payload::copy_of(added), json!({"name": "c", "port": 1}));
}
