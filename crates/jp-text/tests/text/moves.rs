//! Children that move or trade places keep their comments, however the text is laid out.

use std::borrow::Cow;

use jp_text::patch::{Operation, Pointer};
use jp_text::{JsonLike, Patch};
use test_support::patches::pointers;
use test_support::random::{document, for_seeds, pick};

use crate::generate::Speller;
use crate::{read, value};

fn comment_counts(text: &str) -> [usize; 4] {
    ["/**/", "] // */", "// , }", "//é"].map(|comment| text.matches(comment).count())
}

#[test]
fn no_comment_is_lost_or_doubled() {
    for_seeds(1000, |rng| {
        let mut wanted = document(rng, 3);
        let text = Speller { rng, comments: true, repeats: false }.spell(&wanted);
        let old = read(&text, true).unwrap();
        let all = pointers(&wanted);
        let [from, at] = [(); 2].map(|()| Pointer::parse(&pick(rng, &all)).unwrap().into_owned());
        let (container, mut edit) = (at.resolve(old.root()).unwrap(), Patch::default());
        let mut order: Vec<_> = (0..container.child_count()).collect();
        rng.shuffle(&mut order);
        if rng.bool() {
            let is_array = container.elements().is_some();
            let path = if is_array { at.child(rng.usize(..=order.len())) } else { at.child("new") };
            edit.push(Operation::Move { from, path });
        } else if let Some(elements) = container.elements() {
            edit.order_elements(at, &elements.collect::<Vec<_>>(), order);
        } else if let Some(members) = container.members() {
            let names: Vec<_> = members.map(|(name, _)| Cow::from(name).into_owned()).collect();
            edit.order_members(at, order.iter().map(|&index| names[index].clone()).collect());
        }
        if edit.apply(&mut wanted).is_ok() {
            let new = old.patched(&edit).unwrap();
            assert!(jp_value::equal(&value(&new), &wanted), "{edit}\n{text}\nbecame\n{new}");
            assert_eq!(
                comment_counts(&new),
                comment_counts(&text),
                "{edit}\n{text}\nbecame\n{new}"
            );
        }
    });
}

#[test]
fn a_comment_can_be_set_on_any_value() {
    for_seeds(500, |rng| {
        let wanted = document(rng, 3);
        let text = Speller { rng, comments: true, repeats: true }.spell(&wanted);
        let at = Pointer::parse(&pick(rng, &pointers(&wanted))).unwrap().into_owned();
        let (said, mut edit) = (pick(rng, &["said", "said */ 1"]), Patch::default());
        edit.set_comment(at, said).unwrap();
        let new = read(&text, true).unwrap().patched(&edit).unwrap();
        assert!(
            jp_value::equal(&value(&new), &wanted) && new.contains(said),
            "{text}\nbecame\n{new}"
        );
    });
}
