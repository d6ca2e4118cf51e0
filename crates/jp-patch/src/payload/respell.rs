//! Giving a value back the spellings that a trip through `serde_json::Value` took from it.

use foldhash::HashMap;
use jp_value::{JsonLike, Kind, Notation, Spelling, equal};

use super::{Entry, Payload, PayloadNode};
use crate::members::MemberIndex;

impl Payload {
    /// Spells each node as `original` does in the same place, if that has the same scalar or type of
    /// container there. A string that has moved, such as a date, is spelled as all its like were.
    /// A member whose value has changed keeps its comments, unless elements on its way have shifted.
    pub(super) fn with_spellings_of(self, original: PayloadNode<'_>) -> Self {
        let strings = spelled_strings(original);
        let mut tape = Vec::new();
        // A container is pending twice: to be opened, and then, by where it starts, to be closed.
        let mut pending = vec![Pending::Copy(None, self.root(), Some(original), true)];
        while let Some(next) = pending.pop() {
            let (name, new, old, is_aligned) = match next {
                Pending::Copy(name, new, old, is_aligned) => (name, new, old, is_aligned),
                Pending::Close(start) => {
                    Entry::close(&mut tape[start..]);
                    continue;
                }
            };
            let is_container = new.kind().is_container();
            let replaced =
                old.filter(|_| name.is_some() && is_aligned).and_then(JsonLike::spelling);
            let old = old.filter(|&it| it.kind() == new.kind() && (is_container || equal(it, new)));
            let moved = || strings.get(&*new.as_string()?)?.clone();
            let spelling =
                old.map_or_else(|| with_comments(moved(), replaced, new), JsonLike::spelling);
            let keeps_indices = old.is_some_and(|old| old.child_count() == new.child_count());
            tape.extend(name.map(|name| Entry::String(name.into())));
            tape.extend(spelling.map(|it| Entry::Spelling(Box::new(it.into_owned()))));
            pending.extend(is_container.then_some(Pending::Close(tape.len())));
            tape.push(new.entry.clone());

            let first = pending.len();
            let mut olds = old.and_then(JsonLike::elements).into_iter().flatten();
            let elements = new.elements().into_iter().flatten();
            pending.extend(
                elements
                    .map(|new| Pending::Copy(None, new, olds.next(), is_aligned && keeps_indices)),
            );
            let olds = old.map(|old| MemberIndex::new(old, new.child_count()));
            let members = new.members().into_iter().flatten();
            pending.extend(members.map(|(name, new)| {
                Pending::Copy(
                    Some(name),
                    new,
                    olds.as_ref().and_then(|olds| olds.get(name)),
                    is_aligned,
                )
            }));
            pending[first..].reverse();
        }
        Self { tape: tape.into(), ..self }
    }
}

enum Pending<'a, 'b> {
    Copy(Option<&'a str>, PayloadNode<'a>, Option<PayloadNode<'b>>, bool),
    Close(usize),
}

/// The `own` spelling of a member's `new` value, with the key and comments of the value it `replaced`.
fn with_comments<'a>(
    own: Option<Spelling<'a>>,
    replaced: Option<Spelling<'a>>,
    new: PayloadNode<'_>,
) -> Option<Spelling<'a>> {
    let Some(mut spelling) = replaced.filter(|it| !it.above.is_empty() || !it.beside.is_empty())
    else {
        return own;
    };
    // Without a text, a scalar is spelled anew.
    let text = match (new.kind(), spelling.notation) {
        (Kind::Null, _) => "null",
        (Kind::Array, Notation::Toml) => "[",
        (Kind::Object, Notation::Toml) => "{",
        _ => "",
    };
    (spelling.text, spelling.tag) = own.map_or((text.into(), "".into()), |it| (it.text, it.tag));
    Some(spelling)
}

/// The strings within `value`, each with its spelling if all that are equal have the same one.
fn spelled_strings(value: PayloadNode<'_>) -> HashMap<String, Option<Spelling<'_>>> {
    let (mut strings, mut pending) = (HashMap::default(), vec![value]);
    while let Some(node) = pending.pop() {
        if node.kind() == Kind::String {
            let spelling = node.spelling().map(|placed| {
                let mut spelling = Spelling::new(placed.notation, placed.text);
                spelling.tag = placed.tag;
                spelling
            });
            let text = node.as_string().unwrap_or_default().into_owned();
            strings
                .entry(text)
                .or_insert(spelling.clone())
                .take_if(|it| Some(&*it) != spelling.as_ref());
        }
        pending.extend(node.elements().into_iter().flatten());
        pending.extend(node.members().into_iter().flatten().map(|(_, child)| child));
    }
    strings
}
