//! Differences in YAML tags, which no patch can show.

use std::collections::{BTreeMap, BTreeSet};

use jp_edit::Tree;
use jp_eval::Query;
use jp_pointer::Pointer;
use jp_text::Node;

use crate::failure::{Failure, Result};

/// The tags of one YAML document, by their places.
pub(super) struct Tags(BTreeMap<Pointer<'static>, String>);

impl Tags {
    /// All but those on or within what `ignored` selects. TOML has no such thing.
    pub(super) fn of(root: Tree<'_>, ignored: &[Query]) -> Result<Option<Self>> {
        let Tree::Yaml(yaml) = root else { return Ok(None) };
        let mut tags = BTreeMap::from_iter(yaml.tag().map(|tag| (Pointer::root(), tag.to_owned())));
        if yaml.source().contains('!') {
            for node in Query::parse("$..*").map_err(Failure::new)?.iter(root) {
                let node = node?;
                let Tree::Yaml(value) = node.value() else { continue };
                tags.extend(value.tag().map(|tag| (node.path().into(), tag.to_owned())));
            }
        }
        for query in ignored.iter().filter(|_| yaml.source().contains('!')) {
            let places: BTreeSet<Pointer<'_>> =
                query.nodes(root)?.paths().map(Pointer::from).collect();
            tags.retain(|place, _| {
                !(0..=place.tokens().count())
                    .any(|depth| places.contains(&place.tokens().take(depth).collect()))
            });
        }
        Ok(Some(Self(tags)))
    }

    /// Tells the user where `old` and `new`, which have these tags, differ in nothing else.
    pub(super) fn tell_differences([olds, news]: [&Self; 2], old: Node<'_>, new: Node<'_>) {
        let is_equal = |place: &Pointer<'_>| {
            place
                .resolve(old)
                .ok()
                .zip(place.resolve(new).ok())
                .is_some_and(|(old, new)| jp_value::equal(old, new))
        };
        let places: BTreeSet<_> = olds.0.keys().chain(news.0.keys()).collect();
        for place in
            places.into_iter().filter(|it| olds.0.get(it) != news.0.get(it) && is_equal(it))
        {
            let [before, after] =
                [olds, news].map(|tags| tags.0.get(place).map_or("none", String::as_str));
            let what = "the tag differs, which a patch cannot show";
            Failure::new(format!("warning: at {place:?}, {what}: {before}, then {after}")).tell();
        }
    }
}
