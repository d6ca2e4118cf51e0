//! `test` operations that tie a patch to the document it was made for.

use jp_pointer::Pointer;
use jp_value::{JsonLike, Kind};

use crate::{Operation, Patch, Payload};

impl Patch {
    /// Puts `test` operations first, so that the patch refuses a document that differs from this
    /// one where it matters. It is meant for a patch derived from `document`, by a query or a diff.
    ///
    /// Each value that the patch removes, replaces, moves or copies is tested. So is each container
    /// that it adds to, since nothing else can test that a member is absent. Inside arrays, the
    /// whole element of the outermost is tested, since any index may have come to mean another.
    #[must_use]
    pub fn guarded<'doc>(self, document: impl JsonLike<'doc>) -> Self {
        let mut tested = Vec::new();
        for operation in &self.operations {
            let (path, source) = (operation.path(), operation.source());
            let replaces =
                matches!(operation, Operation::Remove { .. } | Operation::Replace { .. });
            if !matches!(operation, Operation::Test { .. }) {
                tested.push(scope(path, document, !replaces));
                tested.extend(source.map(|source| scope(source, document, false)));
            }
        }
        tested.sort_by(|(left, _), (right, _)| left.cmp(right));
        tested.dedup_by(|(inner, _), (outer, _)| outer == inner || outer.is_ancestor_of(inner));
        let test = |(path, value)| Operation::Test { path, value: Payload::copy_of(value) };
        let operations = tested.into_iter().map(test).chain(self.operations).collect();
        Self { operations, ..self }
    }
}

/// The value to test for an operation at `path`, which `adds` there or else needs a value.
fn scope<'doc, J: JsonLike<'doc>>(
    path: &Pointer<'_>,
    document: J,
    adds: bool,
) -> (Pointer<'static>, J) {
    let (mut reached, mut element) = ((0, document), None);
    let mut tokens = path.tokens().peekable();
    while let Some(token) = tokens.next() {
        let (depth, parent) = reached;
        let is_array = parent.kind() == Kind::Array;
        let inserts = is_array && adds && tokens.peek().is_none();
        let Some(child) = token.select(parent).filter(|_| !inserts) else { break };
        reached = (depth + 1, child);
        if is_array {
            element.get_or_insert(reached);
        }
    }
    let (depth, value) = element.unwrap_or(reached);
    (path.tokens().take(depth).collect(), value)
}
