//! `test` operations that tie a patch to the document it was made for.
//!
//! The tests come first, so their paths are those of the original document, while an operation's
//! path is one of the document as the operations before it left it. The two differ in two ways:
//!
//! - Something was put there. But then what it replaced, or its container, is tested whole already,
//!   and whatever the path finds in the original lies within that.
//! - Elements before it were removed. After `remove /0`, `/0` is the original's `/1`. That matters
//!   only in an outermost array, since its elements are tested whole.

use std::collections::{BTreeMap, VecDeque};

use jp_layout::LeanSort;
use jp_pointer::{Index, Pointer, Token};
use jp_value::{JsonLike, Kind};

use crate::{Operation, Patch, Payload};

impl Patch {
    /// Puts `test` operations first, so that the patch refuses a document that differs from this
    /// one where it matters.
    ///
    /// On `document`, the guarded patch does what the patch does. On any other it fails, or else
    /// each operation removes, overwrites, moves and copies a value equal to the one it does on
    /// `document`, inserts into an equal array, and adds a member only where there is none. The
    /// exception is an array in place of an object whose names are indices, or the reverse, which a
    /// pointer cannot tell apart.
    ///
    /// So each such value is tested, and each container that the patch adds to, since nothing else
    /// can test that a member is absent. Inside arrays, the whole element of the outermost is
    /// tested, since any index may have come to mean another.
    #[must_use]
    pub fn guarded<'doc>(self, document: impl JsonLike<'doc>) -> Self {
        let mut guards = Guards { document, tested: Vec::new(), removed: BTreeMap::new() };
        for operation in &self.operations {
            match operation {
                Operation::Add { path, .. } => guards.cover(path, Effect::Adds),
                Operation::Remove { path } => guards.cover(path, Effect::Removes),
                Operation::Replace { path, .. } => guards.cover(path, Effect::Stays),
                Operation::Move { from, path } => {
                    guards.cover(from, Effect::Removes);
                    guards.cover(path, Effect::Adds);
                }
                Operation::Copy { from, path } => {
                    guards.cover(from, Effect::Stays);
                    guards.cover(path, Effect::Adds);
                }
                Operation::Test { .. } => {}
            }
        }
        let mut tested = guards.tested;
        tested.lean_sort_by(|(left, _), (right, _)| left.cmp(right));
        tested.dedup_by(|(inner, _), (outer, _)| outer == inner || outer.is_ancestor_of(inner));
        let test = |(path, value)| Operation::Test { path, value: Payload::copy_of(value) };
        let guarded: Self = tested.into_iter().map(test).chain(self.operations).collect();
        guarded.with_limits(self.limits)
    }
}

/// What an operation does to the number of children at one of its pointers.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Adds,
    Removes,
    Stays,
}

struct Guards<J> {
    document: J,
    tested: Vec<(Pointer<'static>, J)>,
    /// The original indices, ascending, that each outermost array has lost so far.
    removed: BTreeMap<Pointer<'static>, VecDeque<usize>>,
}

impl<'doc, J: JsonLike<'doc>> Guards<J> {
    /// Tests the value on which the next operation depends at `path`.
    fn cover(&mut self, path: &Pointer<'_>, effect: Effect) {
        let (mut reached, mut value) = (Pointer::root(), self.document);
        let mut tokens = path.tokens().peekable();
        while value.kind() == Kind::Object
            && let Some(token) = tokens.next()
            && let Some(member) = token.select(value)
        {
            reached.push(token);
            value = member;
        }
        if value.kind() == Kind::Array
            && let Some(Index::At(index)) = tokens.next().and_then(Token::index)
            && let effect = if tokens.peek().is_none() { effect } else { Effect::Stays }
            && effect != Effect::Adds
        {
            let removed = self.removed.entry(reached.clone()).or_default();
            let shift = count_before(removed, index);
            let original = index.saturating_add(shift);
            if let Some(element) = value.element(original) {
                if effect == Effect::Removes {
                    removed.insert(shift, original);
                }
                reached.push(original);
                value = element;
            }
        }
        self.tested.push((reached, value));
    }
}

/// How many of the `removed` stood before the element that is now at `index`.
fn count_before(removed: &VecDeque<usize>, index: usize) -> usize {
    let (mut low, mut high) = (0, removed.len());
    while low < high {
        let middle = low.midpoint(high);
        // This many of the remaining elements stand before that gap.
        if removed[middle] - middle <= index { low = middle + 1 } else { high = middle }
    }
    low
}
