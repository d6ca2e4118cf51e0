//! The merge of `update` and `copy` (Overlay 1.1, "Action Object"). Unlike that of RFC 7396, it
//! concatenates arrays, takes null as a value, and refuses to change a value's structure.

use jp_pointer::Pointer;
use jp_value::{JsonLike, Kind};

use crate::limits::PathBudget;
use crate::members::MemberIndex;
use crate::{Error, ErrorKind, Operation, Payload, PayloadNode};

pub(super) struct Merge<'a> {
    pub(super) value: PayloadNode<'a>,
    /// Whether the value is from the document, so that its comments are about another place.
    pub(super) is_copy: bool,
    pub(super) paths: &'a mut PathBudget,
    pub(super) operations: &'a mut Vec<Operation>,
}

impl Merge<'_> {
    /// Appends the operations that merge the value into `target`, which lies at `path`.
    pub(super) fn at<'doc, J: JsonLike<'doc>>(
        &mut self,
        target: J,
        path: Pointer<'static>,
    ) -> Result<(), Error> {
        // Only the target itself takes a lone element.
        if target.kind() == Kind::Array && self.value.kind() != Kind::Array {
            return self.add(path.child(target.child_count()), self.value);
        }
        let mut pending = vec![(self.value, target, self.paths.spend(path)?)];
        while let Some((value, target, path)) = pending.pop() {
            if !are_alike(value.kind(), target.kind()) {
                let (value, target) = (value.kind(), target.kind());
                return Err(ErrorKind::Incompatible { value, target }.at(path));
            }
            if let Some(members) = value.members() {
                let (existing, first) =
                    (MemberIndex::new(target, value.child_count()), pending.len());
                for (name, value) in members {
                    match existing.get(name) {
                        Some(old) => pending.push((value, old, self.paths.child(&path, name)?)),
                        None => self.add(path.child(name), value)?,
                    }
                }
                pending[first..].reverse();
            } else if let Some(elements) = value.elements() {
                for (index, value) in (target.child_count()..).zip(elements) {
                    self.add(path.child(index), value)?;
                }
            } else {
                let mut value = Payload::copy_of(value);
                if self.is_copy && target.spelling().is_some_and(|it| !it.beside.is_empty()) {
                    value = value.respelled(|spelling| spelling.beside = "".into());
                }
                self.operations.push(Operation::Replace { path, value });
            }
        }
        Ok(())
    }

    fn add(&mut self, path: Pointer<'static>, value: PayloadNode<'_>) -> Result<(), Error> {
        let path = self.paths.spend(path)?;
        self.operations.push(Operation::Add { path, value: Payload::copy_of(value) });
        Ok(())
    }
}

/// Whether both are objects, both arrays, or both primitives.
pub(crate) fn are_alike(left: Kind, right: Kind) -> bool {
    left == right || !left.is_container() && !right.is_container()
}
