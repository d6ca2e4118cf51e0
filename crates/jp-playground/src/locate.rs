//! The path of the value at a place in the text.

use std::iter::successors;
use std::ops::Range;

use jp_eval::{Key, NormalizedPath, Pointer};
use jp_value::JsonLike;
use serde::Serialize;

use crate::source::{Root, Source};
use crate::text_node::TextNode;

#[derive(Serialize)]
pub(crate) struct Place {
    document: Option<usize>,
    /// With dots, where its names allow them.
    short: String,
    normalized: String,
    pointer: String,
}

/// A node whose name or span has the byte.
struct Link<'doc> {
    node: TextNode<'doc>,
    /// The number of its parent's link, and its key there.
    parent: Option<(usize, Key<'doc>)>,
    is_named: bool,
}

pub(crate) fn place_at(source: &Source, position: usize) -> Option<Place> {
    let byte = source.byte_at(position);
    source.documents().roots().filter_map(|root| place_in(root, byte)).last()
}

/// The deepest node that has `byte` in its name or its own text. TOML's tables interleave, so several
/// children may have to be tried.
fn place_in(root: Root<'_>, byte: usize) -> Option<Place> {
    // A click on the right half of a value's last character puts the cursor after it.
    let has_byte = |span: Range<usize>| {
        let span = root.in_text(span);
        span.start <= byte && byte <= span.end
    };
    let root_link = Link { node: root.node, parent: None, is_named: true };
    let mut links = vec![has_byte(root.node.span()).then_some(root_link)?];
    // Breadth first, so the last that has the byte is the deepest.
    let mut next = 0;
    while let Some(&Link { node, .. }) = links.get(next) {
        let link = |key, node, is_named| Link { node, parent: Some((next, key)), is_named };
        for (index, element) in node.elements().into_iter().flatten().enumerate() {
            if has_byte(element.span()) {
                links.push(link(Key::Index(index), element, false));
            }
        }
        for (name, value) in node.members().into_iter().flatten() {
            let reach = |name: Range<usize>| name.start..name.end.max(value.span().start);
            let is_named = node.name_span(&name).map(reach).is_some_and(has_byte);
            if is_named || has_byte(value.span()) {
                links.push(link(Key::Name(name), value, is_named));
            }
        }
        next += 1;
    }
    let deepest = links
        .iter()
        .rfind(|link| link.is_named || link.node.own_spans().into_iter().any(has_byte))?;
    let upwards = successors(deepest.parent.as_ref(), |(parent, _)| links[*parent].parent.as_ref());
    let mut keys: Vec<_> = upwards.map(|(_, key)| key.clone()).collect();
    keys.reverse();
    let path = NormalizedPath::from(keys);
    Some(Place {
        document: root.number,
        short: path.short().to_string(),
        normalized: path.to_string(),
        pointer: Pointer::from(path.clone()).to_string(),
    })
}
