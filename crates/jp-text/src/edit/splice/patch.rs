//! A patch as changes to splice in.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use jp_patch::{Operation, Patch, Payload};
use jp_value::serde_json;

use super::{Alteration, NewValue, write};
use crate::{Document, JsonLike, Kind, Node};

/// Applies a patch, if it only removes, replaces and appends, and no operation affects the path of another.
pub(in crate::edit) fn patched(document: &Document<'_>, patch: &Patch) -> Option<String> {
    if document.has_comments || patch.has_layout() {
        return None;
    }
    let (root, new) = (document.root(), |value: &Payload| Cow::Owned(NewValue::of(value.clone())));
    let mut resolver = Resolver { way: vec![(0, root)], path: "", shifted: HashMap::new() };
    let (mut changes, mut added) = (Vec::with_capacity(patch.len()), HashSet::new());
    for operation in patch {
        let target = operation.path().as_str();
        changes.push(match operation {
            Operation::Remove { .. } => {
                let position = resolver.resolve(target)?.position;
                resolver.note_removal();
                (position, Alteration::Remove)
            }
            Operation::Replace { value, .. } => {
                (resolver.resolve(target)?.position, Alteration::Put(new(value)))
            }
            Operation::Add { path: pointer, value } => {
                let parent = resolver.resolve(target.rsplit_once('/')?.0)?;
                let key = pointer.tokens().next_back()?.name();
                let (closer, is_object) = (parent.last().position, parent.kind() == Kind::Object);
                let is_first = added.insert((closer, is_object.then(|| key.clone())));
                match parent.member(&key) {
                    Some((_, old)) => (old.position, Alteration::Put(new(value))),
                    None if is_object && is_first => {
                        let name = serde_json::to_string(&key).ok()?;
                        (closer, Alteration::Add(Some(name.into()), new(value)))
                    }
                    None if parent.kind() == Kind::Array
                        && (key == "-" || is_first && key == parent.child_count().to_string()) =>
                    {
                        (closer, Alteration::Add(None, new(value)))
                    }
                    None => return None,
                }
            }
            _ => return None,
        });
    }
    changes.sort_by_key(|(position, _)| *position);
    let end = |(position, change): &(usize, Alteration<'_>)| match change {
        Alteration::Add(..) => *position,
        _ => position + root.at(*position).entry().extent(),
    };
    if changes.windows(2).any(|pair| pair[1].0 < end(&pair[0])) {
        return None;
    }
    let mut text = Vec::with_capacity(document.text.len() + document.text.len() / 8);
    write(document, &changes, patch.limits().depth(), &mut text)?;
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
    fn resolve(&mut self, path: &'a str) -> Option<Node<'a>> {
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
