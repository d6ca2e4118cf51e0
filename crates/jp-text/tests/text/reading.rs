//! Nodes, names and errors.

use jp_text::{Document, JsonLike, Node};

use crate::{parsers, read};

#[track_caller]
fn fails(text: &(impl AsRef<[u8]> + ?Sized), message: &str) {
    assert_eq!(read(text, false).unwrap_err().to_string(), message);
}

#[track_caller]
fn finds(text: &str, name: &str, expected: Option<&str>) {
    let document = read(text, true).unwrap();
    assert_eq!(document.root().member(name).map(|(_, value)| value.source()), expected);
}

#[test]
fn an_error_says_what_and_where() {
    fails("", "unexpected end of input at line 1, column 1");
    fails("{\n  \"é\": [1,\n", "unexpected end of input at line 3, column 1");
    fails("{\r\n\"é😀\" 1}", "expected ':', found '1' at line 2, column 6");
    fails("[1 2]", "expected ',' or ']', found '2' at line 1, column 4");
    fails("{'a': 1}", "expected a name in double quotes, found '\\'' at line 1, column 2");
    fails("[NaN]", "expected a value, found 'N' at line 1, column 2");
    fails("[tru]", "expected `true`, found ']' at line 1, column 5");
    fails("{} {}", "expected the end of the text, found '{' at line 1, column 4");
    fails("\u{feff}1", "expected a value, found '\\u{feff}' at line 1, column 1");
    fails("[012]", "invalid number at line 1, column 3");
    fails("[\"a\\x\"]", "invalid escape at line 1, column 4");
    fails("[\"\\ud83d.\"]", "the escape is half of a surrogate pair at line 1, column 3");
    fails("[\"a\nb\"]", "a control character in a string must be escaped at line 1, column 4");
    fails("[1, // one\n2]", "JSON does not allow comments at line 1, column 5");
    fails("[1,\n]", "JSON does not allow a trailing comma at line 1, column 3");
}

#[test]
fn bytes_that_are_not_utf_8_are_the_first_fault() {
    fails(b"[\"caf\xe9\"]", "the text is not valid UTF-8 at line 1, column 6");
    fails(b"[\"caf\xe9\" oops]", "the text is not valid UTF-8 at line 1, column 6");
    fails(b"\xff\xfe[\0]\0", "the text is not valid UTF-8 at line 1, column 1");
    fails(b"[\"\xed\xa0\x80\"]", "the text is not valid UTF-8 at line 1, column 3");
    fails(b"[oops, \"\xe9\"]", "expected a value, found 'o' at line 1, column 2");
    let in_comment = read(b"1 // \xe2\x82", true).unwrap_err();
    assert_eq!(in_comment.to_string(), "the text is not valid UTF-8 at line 1, column 6");
}

#[test]
fn commas_need_a_child_before_them_even_where_they_may_trail() {
    for text in ["[,]", "{,}", "[1,,]", "1,", "{\"a\":,}", "[1 /]", "[1] /* open"] {
        assert!(read(text, true).is_err(), "{text}");
    }
}

#[test]
fn names_compare_however_they_are_escaped() {
    finds(r#"{"\u0061\/": 1}"#, "a/", Some("1"));
    finds(r#"{"\ud83d\ude00": 1}"#, "😀", Some("1"));
    finds(r#"{"a\n": 1}"#, "a\\n", None);
    finds(r#"{"a\\n": 1}"#, "a\\n", Some("1"));
    finds(r#"{"a":"b"}"#, "a\":\"b", None);
    finds(r#"{"a"/*"*/:1}"#, "a\"/*", None);
    finds(r#"{"":"", "a":1}"#, "", Some("\"\""));
}

#[test]
fn a_repeated_name_selects_its_last_copy() {
    finds(r#"{"a": 1, "b": 2, "\u0061": 3}"#, "a", Some("3"));
    let wide: Vec<_> = (0..300).map(|n| format!("\"{}\": {n}", n % 100)).collect();
    let text = format!("{{{}}}", wide.join(","));
    let document = Document::parse(&text).unwrap();
    for n in 0..100 {
        let (_, value) = document.root().member(&n.to_string()).unwrap();
        assert_eq!(value.source(), (200 + n).to_string());
    }
    assert_eq!(document.root().child_count(), 300);
}

#[test]
fn a_node_gives_its_source_and_span() {
    let document = read(" [ 1.10e+2 , \"a\\\"\" , { \"b\" : null } /**/ ] ", true).unwrap();
    let children: Vec<_> = document.root().elements().unwrap().collect();
    let sources: Vec<_> = children.iter().copied().map(Node::source).collect();
    assert_eq!(sources, ["1.10e+2", "\"a\\\"\"", "{ \"b\" : null }"]);
    assert_eq!(document.root().span(), 1..42);
    assert_eq!(children[2].member("b").unwrap().0.as_node().span(), 23..26);
}

#[test]
fn numbers_keep_all_their_digits() {
    let text = "[123456789012345678901234567890, 123456789012345678901234567891, 1e999, -0]";
    let document = Document::parse(text).unwrap();
    let numbers: Vec<_> = document.root().elements().unwrap().filter_map(Node::as_number).collect();
    assert!(numbers[0] < numbers[1] && numbers[1] < numbers[2]);
    assert_eq!([numbers[2].to_string(), numbers[3].to_string()], ["1e999", "-0"]);
}

#[test]
fn a_parser_keeps_nothing_of_an_earlier_document() {
    let long = format!("{:?}", vec![vec![7; 40]; 40]);
    for mut parser in parsers(true) {
        for text in [&long, "[[1]]", "[[[", "2", "[3,]", &long, "{}"] {
            let reused = parser.parse(text).map(|it| (it.root().to_string(), it.index_size()));
            assert_eq!(reused, read(text, true).map(|it| (it.root().to_string(), it.index_size())));
        }
    }
}

#[test]
fn threads_can_share_a_document() {
    let text = format!("{:?}", (0..500).collect::<Vec<_>>());
    let document = Document::parse(&text).unwrap();
    std::thread::scope(|scope| {
        for index in [100, 400] {
            let root = document.root();
            scope.spawn(move || assert_eq!(root.element(index).unwrap().deserialize(), Ok(index)));
        }
    });
}
