//! What a text reads as.

use jp_yaml::{Document, ErrorKind, JsonLike, Parser, Schema, Stream};

#[track_caller]
fn reads(schema: Schema, text: &str, json: &str) {
    let document = Parser::new().schema(schema).parse(text).unwrap();
    assert_eq!(jp_value::to_json_string(document.root()), json);
}

#[test]
fn scalars_have_the_types_of_the_core_schema() {
    let core = |text, json| reads(Schema::Core, text, json);
    core(
        "[~, Null, TRUE, no, 0555, 0o17, 1_000, 1e3, +.5, 1.10]",
        r#"[null,null,true,"no",555,15,"1_000",1e3,0.5,1.10]"#,
    );
    core(
        "[0xFFFFFFFFFFFFFFFF, 0x100000000000000000, 0x]",
        r#"[18446744073709551615,295147905179352825856,"0x"]"#,
    );
    core("[.inf, -.Inf, +.INF, .NaN]", r#"[".inf","-.inf",".inf",".nan"]"#);
    core(
        "[!!str 1, !<tag:yaml.org,2002:str> 2, ! 3, !!int '4', !x 5, !!binary 6]",
        r#"["1","2","3",4,5,"6"]"#,
    );
    core("%TAG !y! tag:yaml.org,2002:\n--- !y!str 1", r#""1""#);
}

#[test]
fn yaml_1_1_has_other_booleans_and_numbers() {
    let old = |text, json| reads(Schema::Yaml1_1, text, json);
    old(
        "[yes, Off, y, 0555, 08, 0b11, -0x1F, 1_000, 1:30, 0:30]",
        r#"[true,false,"y",365,"08",3,-31,1000,90,"0:30"]"#,
    );
    old(
        "[1e3, 1.0e3, 1.0e+3, 1_0.5, 1:30.5, .5, 0o17, 2001-01-01]",
        r#"["1e3","1.0e3",1.0e+3,10.5,90.5,0.5,"0o17","2001-01-01"]"#,
    );
}

#[test]
fn any_key_is_a_name() {
    reads(
        Schema::Core,
        "200: a\n0x10: b\n~: c\n[1, a]: d\n",
        r#"{"200":"a","0x10":"b","~":"c","[1,\"a\"]":"d"}"#,
    );
    reads(Schema::Core, "a: {{ name }}", r#"{"a":{"{\"name\":null}":null}}"#);
    reads(Schema::Core, "a: 1\nb: 2\n'a': 3", r#"{"a":3,"b":2}"#);
}

#[test]
fn own_members_count_before_inherited_ones_and_earlier_sources_before_later() {
    let text = "- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {x: 3, <<: [*a, *b]}\n- {<<: 1, '<<': 2}";
    reads(Schema::Core, text, r#"[{"x":1,"y":1},{"y":2,"z":2},{"x":3,"y":1,"z":2},{"<<":2}]"#);
}

#[test]
fn many_children_are_found_as_few_are() {
    let text: String = (0..40)
        .flat_map(|n| {
            ["k".into(), (n * 7 % 40).to_string(), ": [".into(), "0, ".repeat(n), "1]\n".into()]
        })
        .collect();
    let document = Document::parse(&text).unwrap();
    let expected = jp_value::to_value(document.root(), 9).unwrap();
    jp_value::check_contract(document.root(), &expected).unwrap();
    assert_eq!(document.root().member("k33").unwrap().1.element(39).unwrap().source(), "1");
}

#[test]
fn a_span_has_the_properties_and_no_comment() {
    let document =
        Document::parse("a: &x !t [1]  # c\nb: |  # c\n  t\n\nc:\nd: *x\ne:\n- 1  # c\n").unwrap();
    let sources: Vec<_> = document.root().members().unwrap().map(|(_, it)| it.source()).collect();
    assert_eq!(sources, ["&x !t [1]", "|  # c\n  t", "", "*x", "- 1"]);
    assert_eq!(document.root().member("d").unwrap().1.tag(), Some("!t"));
}

#[test]
fn a_stream_passes_over_empty_documents_and_byte_order_marks() {
    let stream =
        Stream::parse("\u{feff}a: 1\n---\n# none\n\u{feff}# b\n---\nb: 2\n...\nc: 3").unwrap();
    let roots: Vec<_> = stream.documents().iter().map(|it| it.root().source()).collect();
    assert_eq!(roots, ["a: 1", "b: 2", "c: 3"]);
}

#[test]
fn an_error_has_its_place_and_cause() {
    let error = |text| Document::parse(text).unwrap_err();
    assert_eq!(
        error("é: 1\nb: *c").to_string(),
        "invalid YAML: while parsing node, found unknown anchor at line 2, column 4"
    );
    assert_eq!((error("&a [*a]").kind(), error("&a [*a]").offset()), (&ErrorKind::Cycle, 4));
    assert_eq!(
        (error("a\n---\nb").kind(), error("a\n---\nb").line()),
        (&ErrorKind::SeveralDocuments, 2)
    );
}

#[test]
fn a_text_can_be_replaced_after_the_last_use_of_its_documents() {
    let mut text = String::from("a: &a [1]\nb: *a\n---\nc: ~\n");
    let stream = jp_yaml::Stream::parse(&text).unwrap();
    let roots: Vec<_> = (&stream).into_iter().map(Document::root).collect();
    text = jp_yaml::serde_json::to_string(&roots).unwrap();
    assert_eq!(text, r#"[{"a":[1],"b":[1]},{"c":null}]"#);
}
