//! Queries on a tree of your own, here one whose names match in any case, as HTTP headers do.

use std::iter::Map;
use std::slice::Iter;

use jp_eval::Query;
use jp_value::{JsonLike, View, check_contract};
use serde_json::json;

enum Field {
    Count(u64),
    Text(&'static str),
    List(Vec<Field>),
    Group(Vec<(&'static str, Field)>),
}

type Member<'doc> = (&'doc str, &'doc Field);

impl<'doc> JsonLike<'doc> for &'doc Field {
    type Name = &'doc str;
    type Elements = Iter<'doc, Field>;
    type Members =
        Map<Iter<'doc, (&'static str, Field)>, fn(&'doc (&'static str, Field)) -> Member<'doc>>;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        match self {
            Field::Count(count) => View::Number((*count).into()),
            Field::Text(text) => View::String((*text).into()),
            Field::List(fields) => View::Array(fields.iter()),
            Field::Group(fields) => View::Object(fields.iter().map(|(name, field)| (name, field))),
        }
    }

    fn member(self, name: &str) -> Option<Member<'doc>> {
        self.members()?.find(|(candidate, _)| candidate.eq_ignore_ascii_case(name))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let responses = Field::List(vec![
        Field::Group(vec![("Content-Length", Field::Count(12)), ("ETag", Field::Text("a1"))]),
        Field::Group(vec![("content-length", Field::Count(4096)), ("Etag", Field::Text("b2"))]),
    ]);

    // This belongs in the tests of whoever implements the trait.
    let expected =
        json!([{"Content-Length": 12, "ETag": "a1"}, {"content-length": 4096, "Etag": "b2"}]);
    check_contract(&responses, &expected)?;

    // Paths spell the names as the tree does, not as the query does.
    let large = Query::parse("$[?@['CONTENT-LENGTH'] > 1000].etag")?.nodes(&responses)?;
    let found: Vec<_> =
        large.entries().map(|(path, tag)| (path.to_string(), tag.as_string())).collect();
    assert_eq!(found, [("$[1]['Etag']".to_owned(), Some("b2".into()))]);
    println!("{found:?}");
    Ok(())
}
