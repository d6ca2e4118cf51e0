//! What holds for every edit of every generated text.

use cts::rearrangement::Rearrangement;
use cts::verdict::{self, Verdict, patched};
use cts::{Format, formats};
use fastrand::Rng;
use jp_patch::draft::Draft;
use jp_patch::{Operation, Patch, Payload};
use jp_value::equal;
use serde_json::{Value, json};
use test_support::random::for_seeds;

use crate::{toml_texts, yaml_texts};

/// Calls `check` with a text, the number of one of its documents, and the value of that.
fn for_texts(count: u64, mut check: impl FnMut(&mut Rng, Format, &str, usize, &Value)) {
    for_seeds(count, |rng| {
        for (format, text) in
            [(Format::Yaml, yaml_texts::text(rng)), (Format::Toml, toml_texts::text(rng))]
        {
            let documents =
                formats::read(format, &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            let number = rng.usize(..documents.len());
            check(rng, format, &text, number, &documents[number]);
        }
    });
}

#[test]
fn an_edit_changes_only_its_own_lines() {
    for_texts(400, |rng, format, text, number, document| {
        for operation in (0..4).filter_map(|_| verdict::operation(rng, document)) {
            match verdict::judge(format, text, number, &operation) {
                Verdict::Clean(_) => {}
                Verdict::Noisy(new) => panic!("noisy: {operation}\n{text}\nbecame\n{new}"),
                Verdict::Wrong(new) => panic!("wrong: {operation}\n{text}\nbecame\n{new}"),
                Verdict::Refused(error) => panic!("{error}: {operation}\n{text}"),
            }
        }
    });
}

#[test]
fn what_moves_takes_its_comments_along() {
    for_texts(400, |rng, format, text, number, document| {
        for edit in (0..4).filter_map(|_| Rearrangement::random(rng, document)) {
            match edit.judge(format, text, number) {
                Verdict::Clean(_) => {}
                Verdict::Noisy(new) => panic!("noisy: {edit:?}\n{text}\nbecame\n{new}"),
                Verdict::Wrong(new) => panic!("wrong: {edit:?}\n{text}\nbecame\n{new}"),
                Verdict::Refused(error) => panic!("{error}: {edit:?}\n{text}"),
            }
        }
    });
}

#[test]
fn layout_can_come_between_any_operations() {
    for_texts(400, |rng, format, text, number, document| {
        let (mut all, mut value, mut steps) = (Patch::default(), document.clone(), Vec::new());
        for _ in 0..5 {
            let edit = Rearrangement::random(rng, &value).filter(|_| rng.u8(..3) > 0);
            let next = match &edit {
                Some(edit) => edit.patch(&value),
                None => Patch::from_iter(verdict::operation(rng, &value)),
            };
            next.apply(&mut value).unwrap();
            steps.push(format!("{edit:?} {next}"));
            all.append(next);
        }
        let new = formats::patched(format, text, number, &all);
        let new = new.unwrap_or_else(|error| panic!("{error}: {steps:#?}\n{text}"));
        assert!(equal(&formats::read(format, &new).unwrap()[number], &value), "{steps:#?}\n{text}");
    });
}

#[test]
fn patching_and_then_reading_is_reading_and_then_patching() {
    for_texts(400, |rng, format, text, number, document| {
        let (patch, wanted) = verdict::patch(rng, document);
        let new = patched(format, text, number, &patch, &wanted);
        assert!(
            formats::second_opinion(format, text).is_none()
                || formats::second_opinion(format, &new).is_some(),
            "{patch}\n{text}\nbecame\n{new}"
        );
    });
}

#[test]
fn the_inverse_patch_gives_the_value_back() {
    for_texts(200, |rng, format, text, number, document| {
        let (patch, wanted) = verdict::patch(rng, document);
        let inverse = match format {
            Format::Yaml => patch.apply_and_invert(&mut Draft::of(
                jp_yaml::Stream::parse(text).unwrap().documents()[number].root(),
            )),
            _ => patch
                .apply_and_invert(&mut Draft::of(jp_toml::Document::parse(text).unwrap().root())),
        };
        let back = patched(
            format,
            &patched(format, text, number, &patch, &wanted),
            number,
            &inverse.unwrap(),
            document,
        );
        // Dates are dates again, and no strings.
        assert!(
            format == Format::Yaml || back.parse::<toml::Table>() == text.parse(),
            "{patch}\n{text}\nbecame\n{back}"
        );
    });
}

#[test]
fn a_value_of_one_text_can_be_put_anywhere_in_another() {
    for_texts(200, |rng, format, text, number, document| {
        let other =
            if format == Format::Yaml { yaml_texts::text(rng) } else { toml_texts::text(rng) };
        let from =
            rng.choice(verdict::pointers(&formats::read(format, &other).unwrap()[0])).unwrap();
        let value = match format {
            Format::Yaml => Payload::copy_of(
                from.resolve(jp_yaml::Stream::parse(&other).unwrap().documents()[0].root())
                    .unwrap(),
            ),
            _ => Payload::copy_of(
                from.resolve(jp_toml::Document::parse(&other).unwrap().root()).unwrap(),
            ),
        };
        let patch =
            Patch::from_iter(verdict::operation(rng, document).map(|operation| match operation {
                Operation::Add { path, .. } => Operation::Add { path, value },
                Operation::Replace { path, .. } => Operation::Replace { path, value },
                other => other,
            }));
        patched(format, text, number, &patch, &patch.apply_to_copy(document).unwrap());
    });
}

#[test]
fn aliases_that_follow_a_new_scalar_leave_the_rest_of_the_text_alone() {
    for_seeds(400, |rng| {
        let text = yaml_texts::text(rng);
        let stream = jp_yaml::Stream::parse(&text).unwrap();
        let (document, value) =
            (&stream.documents()[0], &formats::read(Format::Yaml, &text).unwrap()[0]);
        let (any, _) = verdict::patch(rng, value);
        let followed = document.following_aliases(any.clone()).unwrap();
        assert!(followed.operations().starts_with(any.operations()));
        patched(Format::Yaml, &text, 0, &followed, &followed.apply_to_copy(value).unwrap());

        let place = rng.choice(verdict::pointers(value)).unwrap();
        let node = place.resolve(document.root()).unwrap();
        if jp_value::JsonLike::identity(node) != 0
            && node.source() == "x"
            && formats::second_opinion(Format::Yaml, &text).is_some()
        {
            let patch = document
                .following_aliases(Patch::builder().replace(&place, "z").build().unwrap())
                .unwrap();
            let mut wanted = text.clone();
            wanted.replace_range(node.span(), "z");
            assert_eq!(
                formats::patched(Format::Yaml, &text, 0, &patch).unwrap(),
                wanted,
                "{patch}"
            );
        }
    });
}

#[test]
fn a_node_displays_as_a_document_of_its_own() {
    for_seeds(200, |rng| {
        let text = yaml_texts::text(rng);
        let (stream, value) = (
            jp_yaml::Stream::parse(&text).unwrap(),
            &formats::read(Format::Yaml, &text).unwrap()[0],
        );
        for path in verdict::pointers(value) {
            let node = path.resolve(stream.documents()[0].root()).unwrap();
            let shown = node.to_string();
            assert!(
                jp_yaml::Document::parse(&shown).is_ok_and(|it| equal(it.root(), node)),
                "{path}\n{text}\nbecame\n{shown}"
            );
        }
    });
}

#[test]
fn toml_is_refused_exactly_where_another_reader_refuses_it() {
    const PIECES: [&str; 16] = [
        "\n",
        "[",
        "]",
        "{",
        "}",
        "=",
        ".",
        ",",
        "\"",
        "a",
        "9999999999999999999",
        "e999",
        "\r",
        "\n[a]\n",
        "\n[[t]]\n",
        "\na.b = 1\n",
    ];
    let mut refused = 0;
    for_seeds(2000, |rng| {
        // Long enough, now and then, for several batches of events.
        let mut text = "\n".repeat(if rng.u8(..4) == 0 { rng.usize(900..1024) } else { 0 });
        text += &toml_texts::text(rng);
        let line = rng.choice(text.lines().collect::<Vec<_>>()).unwrap_or_default();
        let piece = if rng.bool() { format!("\n{line}\n") } else { PIECES[rng.usize(..16)].into() };
        let ends = text.char_indices().filter(|it| it.1 == '\n' || !piece.starts_with('\n'));
        let at = rng.choice(ends.collect::<Vec<_>>()).map_or(0, |(at, _)| at);
        text.insert_str(at, &piece);
        let (ours, theirs) = (jp_toml::Document::parse(&text), toml_edit::Document::parse(&text));
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{ours:?}\n{text}");
        refused += usize::from(ours.is_err());
    });
    assert!(refused > 0);
}

#[test]
fn what_is_written_means_the_same_to_other_readers() {
    for_seeds(400, |rng| {
        let value = json!({"v": verdict::value(rng, 4)});
        let (yaml, toml) =
            (jp_yaml::to_string(&value).unwrap(), jp_toml::to_string(&value).unwrap());
        let old = jp_yaml::Parser::new().schema(jp_yaml::Schema::Yaml1_1).parse(&yaml).unwrap();
        assert!(
            equal(old.root(), &value)
                && equal(&formats::second_opinion(Format::Yaml, &yaml).unwrap()[0], &value),
            "{yaml}"
        );
        assert!(equal(&formats::second_opinion(Format::Toml, &toml).unwrap()[0], &value), "{toml}");
    });
}
