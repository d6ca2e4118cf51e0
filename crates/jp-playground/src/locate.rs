//! The path of the value at a place in the text.

use std::borrow::Cow;
use std::iter::successors;
use std::ops::Range;

use jp_edit::eval::{Key, NormalizedPath, Pointer};
use jp_edit::{JsonLike, Tree};
use serde::Serialize;

use crate::source::{Root, Source, own_spans};

#[derive(Serialize)]
pub(crate) struct Place {
    document: Option<usize>,
    /// With dots, where its names allow them.
    short: String,
    normalized: String,
    pointer: String,
    /// Whether a later member of the same name hides this one.
    shadowed: bool,
}

/// A node whose name or span has the byte.
struct Link<'doc> {
    node: Tree<'doc>,
    /// The number of its parent's link, and its key there.
    parent: Option<(usize, Key<'doc>)>,
    is_named: bool,
    is_shadowed: bool,
}

pub(crate) fn place_at(source: &Source, position: usize) -> Option<Place> {
    let byte = source.byte_at(position);
    source.roots().filter_map(|root| place_in(root, byte)).last()
}

/// The deepest node that has `byte` in its name or its own text. TOML's tables interleave, so several
/// children may have to be tried.
fn place_in(root: Root<'_>, byte: usize) -> Option<Place> {
    // A click on the right half of a value's last character puts the cursor after it.
    let has_byte = |span: Range<usize>| {
        let span = root.in_text(span);
        span.start <= byte && byte <= span.end
    };
    let root_link = Link { node: root.node, parent: None, is_named: true, is_shadowed: false };
    let mut links = vec![has_byte(root.node.span()).then_some(root_link)?];
    // Breadth first, so the last that has the byte is the deepest.
    let mut next = 0;
    while let Some(&Link { node, is_shadowed, .. }) = links.get(next) {
        let link =
            |key, node, is_named| Link { node, parent: Some((next, key)), is_named, is_shadowed };
        for (index, element) in node.elements().into_iter().flatten().enumerate() {
            if has_byte(element.span()) {
                links.push(link(Key::Index(index), element, false));
            }
        }
        let shown = node.members().into_iter().flatten().map(|(name, value)| {
            let name = Cow::from(name);
            (node.name_span(&name), name, value, false)
        });
        let hidden = node.shadowed().into_iter();
        let hidden = hidden.map(|copy| (Some(copy.name_span), copy.name, copy.value, true));
        for (name_span, name, value, is_hidden) in hidden.chain(shown) {
            let reach = |name: Range<usize>| name.start..name.end.max(value.span().start);
            let is_named = name_span.map(reach).is_some_and(has_byte);
            if is_named || has_byte(value.span()) {
                let link = link(Key::Name(name), value, is_named);
                links.push(Link { is_shadowed: is_shadowed || is_hidden, ..link });
            }
        }
        next += 1;
    }
    let deepest = links
        .iter()
        .rfind(|link| link.is_named || own_spans(link.node).into_iter().any(has_byte))?;
    let upwards = successors(deepest.parent.as_ref(), |(parent, _)| links[*parent].parent.as_ref());
    let mut keys: Vec<_> = upwards.map(|(_, key)| key.clone()).collect();
    keys.reverse();
    let path = NormalizedPath::from(keys);
    Some(Place {
        document: root.number,
        short: path.short().to_string(),
        normalized: path.to_string(),
        pointer: Pointer::from(path.clone()).to_string(),
        shadowed: deepest.is_shadowed,
    })
}
