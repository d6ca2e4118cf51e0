//! What an edit says of its work.

use jp_edit::{Edit, ErrorKind, Format, JsonRun, Slurped, Substitution, Target, Text};

use crate::query;

#[test]
fn obstacles_have_their_documents_and_whole_paths() {
    let create = Edit::new().set(Target::creating(query("$.a.b")), 1);
    let edit = Edit::new().at(query("$.*"), create).delete(query("$.none"));
    let outcome =
        Text::parse("x: {}\n---\nx: {a: 5}\n", Format::Yaml).unwrap().edited(&edit).unwrap();
    let [obstacle] = outcome.report().obstacles() else { panic!("{outcome:?}") };
    assert_eq!(obstacle.document(), 1);
    assert_eq!(obstacle.to_string(), "cannot create a member of $['x']['a'], which is a number");
    assert!(outcome.report().unmatched_steps().eq([1]));
}

#[test]
fn an_error_names_its_step_and_its_document() {
    let edit = Edit::new().delete(query("$.b")).append(query("$.a"), 1);
    for (source, format) in
        [("a: []\n---\na: 1\n", Format::Yaml), ("{}\n{\"a\": 1}", Format::JsonLines)]
    {
        let error = Text::parse(source, format).unwrap().edited(&edit).unwrap_err();
        assert_eq!((error.step(), error.position().unwrap().line()), (Some(1), 2));
        assert!(error.to_string().starts_with("step 2: "), "{error}");
    }
}

#[test]
fn a_blank_text_is_an_error_only_for_an_edit_that_needs_a_document() {
    let text = Text::parse("// Nothing.\n", Format::AnyJson).unwrap();
    assert!(!text.edited(&Edit::new().delete(query("$.a"))).unwrap().is_changed());
    let error = text.edited(&Edit::new().set(Target::creating(query("$.a")), 1)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NoDocument));
}

#[test]
fn splices_turn_the_old_text_into_the_new_one() {
    let old = "é: 1\nb: 2\nc: [é]\nd: 4\ne: 5";
    let edit = Edit::new()
        .delete(query("$.b"))
        .set(query("$.c[0]"), "è")
        .append(Target::creating(query("$.f")), 6);
    let outcome = Text::parse(old, Format::Yaml).unwrap().edited(&edit).unwrap();
    let (mut new, splices) = (old.to_owned(), outcome.splices());
    splices.iter().rev().for_each(|it| new.replace_range(it.range(), it.text()));
    assert_eq!((&*new, splices.len()), (outcome.text(), 2));
}

#[test]
fn every_simple_step_is_spliced_unless_that_is_switched_off() {
    let edit = Edit::new()
        .set(query("$.a"), "x")
        .set(Target::creating(query("$.b")), 1)
        .append(query("$.c"), 2)
        .append_unique(query("$.c"), 3)
        .replace(query("$.a"), Substitution::new("x", "y").unwrap())
        .rename(query("$.a"), "d")
        .delete(query("$.b"));
    for (edit, spliced) in [(edit.clone(), 7), (edit.without_splicing(), 0)] {
        let (mut output, mut run) = (Vec::new(), JsonRun::default());
        let document = jp_text::Document::parse(r#"{"a":0,"c":[1]}"#).unwrap();
        edit.write_json(&document, &mut output, &mut run).unwrap();
        assert_eq!((&*output, run.report().spliced()), (&br#"{"d":"y","c":[1,2,3]}"#[..], spliced));
    }
}

#[test]
fn only_an_edit_that_treats_each_element_alone_is_streamed_as_one_of_an_array() {
    let is_streamed = |edit: Edit| matches!(edit.slurped(), Slurped::Each(_));
    assert!(is_streamed(Edit::new().delete(query("$[?@.a]")).sort(query("$..b"))));
    for place in ["$[0].a", "$[?@ == $[0]]", "$[?# > 0]", "$..[1]", "$"] {
        assert!(!is_streamed(Edit::new().delete(query(place))), "{place}");
    }
    assert!(!is_streamed(Edit::new().copy(query("$[*].a"), query("$[*].b"))));
}
