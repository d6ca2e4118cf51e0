//! The commonest edits without a draft: removing values, and putting scalars in their place.
//!
//! They give the bytes that the draft would, by copying the stretches in between. Wherever more could be
//! involved, such as a comment or a repeated name, they decline.

use std::borrow::Cow;
use std::collections::HashMap;

use jp_patch::{Operation, Patch, Payload, Pointer};
use jp_value::to_json_string;
use smallvec::SmallVec;

use super::seam::Seam;
use super::surroundings::REMOVED;
use crate::{Document, JsonLike, Kind, Name, Node, lookup, string};

/// A value that is no container, ready to be written.
#[derive(Clone, Debug)]
pub(super) struct Scalar<'a> {
    json: String,
    /// A text that has this string keeps its own spelling of it.
    string: Option<Cow<'a, str>>,
}

impl<'a> Scalar<'a> {
    pub(super) fn of(payload: &'a Payload) -> Option<Self> {
        let value = Some(payload.root()).filter(|value| !value.kind().is_container())?;
        Some(Self { json: to_json_string(value), string: value.as_string() })
    }

    #[cfg(feature = "unstable")]
    pub(super) fn into_owned(self) -> Scalar<'static> {
        Scalar { json: self.json, string: self.string.map(|text| text.into_owned().into()) }
    }

    fn is_at(&self, node: Node<'_>) -> bool {
        let is_there = |text: &str| string::equals(node.bytes(), node.start(), text);
        node.first_byte() == b'"' && self.string.as_deref().is_some_and(is_there)
    }
}

/// Applies a patch, if it is of such operations and none affects the path of another.
pub(super) fn patched(document: &Document<'_>, patch: &Patch) -> Option<String> {
    let is_simple =
        |it: &Operation| matches!(it, Operation::Remove { .. } | Operation::Replace { .. });
    if document.has_comments || !patch.iter().all(is_simple) {
        return None;
    }
    let mut resolver =
        Resolver { way: vec![(0, document.root())], path: "", shifted: HashMap::new() };
    let mut changes = Vec::with_capacity(patch.len());
    for operation in patch {
        let position = resolver.resolve(operation.path())?.position;
        if let Operation::Replace { value, .. } = operation {
            changes.push((position, Some(Scalar::of(value)?)));
        } else {
            resolver.note_removal();
            changes.push((position, None));
        }
    }
    changes.sort_by_key(|(position, _)| *position);
    let extent = |position| document.root().at(position).entry().extent();
    if changes.windows(2).any(|pair| pair[1].0 < pair[0].0 + extent(pair[0].0)) {
        return None;
    }
    let changes = changes.iter().map(|(position, new)| (*position, new.as_ref()));
    let mut text = Vec::with_capacity(document.text.len());
    write(document, changes, patch.limits().depth(), &mut text)?;
    String::from_utf8(text).ok()
}

/// Resolves one path after another, each from where it parts from the one before.
struct Resolver<'a> {
    path: &'a str,
    /// The nodes along `path`, each with the length of its own path.
    way: Vec<(usize, Node<'a>)>,
    /// For each array that has lost elements, the position of the first of those.
    shifted: HashMap<usize, usize>,
}

impl<'a> Resolver<'a> {
    fn resolve(&mut self, pointer: &'a Pointer<'_>) -> Option<Node<'a>> {
        let path = pointer.as_str();
        let shared =
            path.bytes().zip(self.path.bytes()).take_while(|(new, old)| new == old).count();
        // The last node may be gone, and any other is shared only if a slash follows it in both.
        self.way.truncate(self.way.iter().filter(|(length, _)| *length < shared).count().max(1));
        self.path = path;
        let &(mut length, mut node) = self.way.last()?;
        for token in path[length..].split('/').skip(1) {
            let outer = node;
            node = if outer.kind() == Kind::Array {
                let is_plain =
                    token == "0" || token.starts_with(|first| matches!(first, '1'..='9'));
                let element = outer.element(token.parse().ok().filter(|_| is_plain)?)?;
                let first_gone = self.shifted.get(&outer.position);
                Some(element).filter(|it| first_gone.is_none_or(|gone| it.position < *gone))?
            } else if token.contains('~') {
                outer.member(&token.replace("~1", "/").replace("~0", "~"))?.1
            } else {
                outer.member(token)?.1
            };
            length += 1 + token.len();
            self.way.push((length, node));
        }
        Some(node)
    }

    fn note_removal(&mut self) {
        if let [.., (_, array), (_, element)] = self.way[..]
            && array.kind() == Kind::Array
        {
            self.shifted.insert(array.position, element.position);
        }
    }
}

/// Appends the text of `document` with `changes`: ascending positions, each with a new value unless it is
/// removed. One inside an earlier one is passed over. If this declines, it may have appended something.
pub(super) fn write<'a>(
    document: &Document<'_>,
    changes: impl Iterator<Item = (usize, Option<&'a Scalar<'a>>)>,
    max_depth: usize,
    output: &mut Vec<u8>,
) -> Option<()> {
    let (root, text) = (document.root(), document.written(document.text).as_bytes());
    let cut = document.surroundings.map(|surroundings| surroundings.container(root).position);
    let mut write = |bytes: &[u8]| output.extend_from_slice(bytes);
    let (mut descent, mut seam) = (Descent::from(root)?, Seam::default());
    let (mut copied, mut passed) = (0, 0);
    for (position, new) in changes {
        if position < passed {
            continue;
        }
        let (node, parent) = (root.at(position), descent.parent_of(position, max_depth)?);
        passed = position + node.entry().extent();
        if new.is_some_and(|new| new.is_at(node)) {
            continue;
        }
        let takes_name = new.is_none() && parent.kind() == Kind::Object;
        let kept = &text[copied..root.at(position - usize::from(takes_name)).start()];
        if new.is_some() && seam.is_idle() {
            write(kept);
        } else {
            seam.keep(kept, &mut write);
        }
        match new {
            Some(new) => seam.keep(new.json.as_bytes(), &mut write),
            None if cut == Some(parent.position) => seam.keep(REMOVED.as_bytes(), &mut write),
            None => seam.remove(),
        }
        copied = node.span().end;
    }
    seam.keep(&text[copied..], &mut write);
    seam.finish(&mut write);
    (!document.has_repeated_name()).then_some(())
}

/// Finds the parents of ascending positions. On the way it looks up each name, so that the document takes
/// note if one is repeated.
struct Descent<'doc> {
    /// The containers around the latest position, each with its child that holds it.
    way: SmallVec<[(Node<'doc>, usize); 8]>,
}

impl<'doc> Descent<'doc> {
    fn from(root: Node<'doc>) -> Option<Self> {
        root.has_children().then(|| Self { way: [(root, 0)].into_iter().collect() })
    }

    #[inline]
    fn parent_of(&mut self, position: usize, max_depth: usize) -> Option<Node<'doc>> {
        while self.way.last()?.0.last().position <= position {
            self.way.pop();
        }
        while self.way.len() < max_depth && position > 0 {
            let (container, child) = self.way.last_mut()?;
            let (container, names) = (*container, usize::from(container.kind() == Kind::Object));
            let mut next = if *child == 0 { container.position + 1 + names } else { *child };
            while let after = next + container.at(next).entry().extent()
                && after <= position
            {
                next = after + names;
            }
            if std::mem::replace(child, next) != next && names == 1 {
                lookup::member(container, &Name(container.at(next - 1)).text());
            }
            if next == position {
                return Some(container);
            }
            self.way.push((container.at(next), 0));
        }
        None
    }
}
