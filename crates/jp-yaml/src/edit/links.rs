//! Where the anchors, aliases and merge keys of the old text are in a draft.

use foldhash::HashMap;
use jp_patch::draft::Draft;
use jp_patch::{JsonLikeMut, Key, NodeMut, NormalizedPath};
use jp_value::JsonLike;

use super::{Dropped, Value};
use crate::Node;

/// Calls `visit` with each value, its path, and the node that the text had in its place. It goes
/// into those for which `visit` says so, but never through an alias or a merge key.
pub(super) fn walk<'a>(
    value: Value<'a>,
    old: Node<'a>,
    mut visit: impl FnMut(&NormalizedPath<'a>, Value<'a>, Option<Node<'a>>) -> bool,
) {
    let mut path = NormalizedPath::root();
    let mut pending = vec![(0, None, value, Some(old))];
    while let Some((depth, key, value, old)) = pending.pop() {
        while path.keys().len() > depth {
            path.pop();
        }
        if let Some(key) = key {
            path.push(key);
        }
        let origin = value.origin();
        if !visit(&path, value, old) || origin.is_some_and(Node::is_alias) {
            continue;
        }
        for (index, child) in value.children().into_iter().enumerate().rev() {
            let old = origin.zip(child.place).and_then(|(origin, place)| origin.row(place));
            let old = old.map(|(_, old)| old).filter(|old| !old.is_shared);
            let key = child.name.map_or(Key::Index(index), Key::Name);
            if !child.value.origin().is_some_and(|origin| origin.is_shared) {
                pending.push((path.keys().len(), Some(key), child.value, old));
            }
        }
    }
}

/// By their positions, the mappings that stand right after a merge key, as in `<<: &base {a: 1}`,
/// and have changed. No pointer leads to one, so it changes with the members that it passes on.
pub(super) type Inline<'a> = HashMap<usize, Draft<'a, Node<'a>>>;

pub(super) fn changed_inline<'a>(
    value: Value<'a>,
    root: Node<'a>,
    dropped: &Dropped,
) -> Inline<'a> {
    let mut changed = Inline::default();
    walk(value, root, |_, value, _| {
        if let Some(mapping) = value.origin().filter(|_| value.unchanged().is_none()) {
            for source in mapping.inline_sources() {
                changed.entry(source.position).or_insert_with(|| revised(source, mapping, value));
            }
        }
        value.unchanged().is_none()
    });
    let mappings = root.positions().take_while(|_| !dropped.is_empty()).map(|it| root.at(it));
    for source in mappings.flat_map(Node::inline_sources) {
        for (key, _) in source.rows() {
            if !dropped.contains(&key.position) || !source.positions().contains(&key.position) {
                continue;
            }
            let draft = changed.entry(source.position).or_insert_with(|| Draft::of(source));
            draft.root_mut().remove_member(key.as_name());
        }
    }
    changed
}

/// By their positions, what the nodes with anchors have become.
pub(super) fn anchored<'a>(
    value: Value<'a>,
    root: Node<'a>,
    inline: &'a Inline<'a>,
) -> HashMap<usize, Value<'a>> {
    let mut anchored = HashMap::default();
    walk(value, root, |_, value, old| {
        let origin = value.origin();
        let own = origin.or(old).map(|node| (node, value));
        let sources = origin.into_iter().flat_map(Node::inline_sources).map(|source| {
            (source, inline.get(&source.position).map_or(Value::of(source), Draft::root))
        });
        for (node, value) in own.into_iter().chain(sources).filter(|it| it.0.anchor().is_some()) {
            anchored.entry(node.position).or_insert(value);
        }
        value.unchanged().is_none_or(|node| node.entry().has_links)
    });
    anchored
}

/// `source` with the changes that made `mapping` into `value`.
pub(super) fn revised<'a>(
    source: Node<'a>,
    mapping: Node<'a>,
    value: Value<'a>,
) -> Draft<'a, Node<'a>> {
    let mut draft = Draft::of(source);
    let children = value.children().into_iter();
    let names: HashMap<_, _> = children.filter_map(|it| Some((it.place?, it.name?))).collect();
    for (name, old) in source.members().into_iter().flatten() {
        let mut name: &str = name;
        let shown = mapping.row_named(name).filter(|(_, (_, it))| it.position == old.position);
        let Some((row, _)) = shown else { continue };
        if let Some(new_name) = names.get(&row).filter(|it| source.member(it).is_none())
            && let Some((slot, member)) = draft.root_mut().remove_member(name)
        {
            draft.root_mut().restore_member(Draft::<Node<'_>>::rename(&slot, new_name), member);
            name = new_name;
        }
        match value.member(name).map(|(_, new)| new) {
            Some(new) if new.unchanged().is_some_and(|it| it.position == old.position) => {}
            Some(new) => {
                _ = Draft::duplicate(new).map(|new| draft.root_mut().set_member(name, new));
            }
            None => _ = draft.root_mut().remove_member(name),
        }
    }
    draft
}
