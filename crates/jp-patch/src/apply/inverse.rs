//! Writing the inverse patch as the operations apply. All of it does nothing unless one is wanted.

use jp_layout::LeanSort;
use jp_pointer::{Index, Pointer};
use jp_value::{JsonLike, JsonLikeMut, Kind};

use super::shifts::Origin;
use super::{Mode, Transaction};
use crate::{ErrorKind, Operation, Payload};

impl<D: JsonLikeMut> Transaction<'_, D> {
    #[inline]
    pub(super) fn record(&mut self, operation: Option<Operation>) {
        if let Some(inverse) = &mut self.inverse {
            inverse.extend(operation);
        }
    }

    /// Call it before the removal.
    #[inline]
    pub(super) fn invert_removal(&mut self, path: &Pointer<'static>) -> Result<(), ErrorKind> {
        if self.inverse.is_some() {
            let value = self.removed(path)?;
            self.record(Some(Operation::Add { path: path.clone(), value }));
        }
        Ok(())
    }

    /// Call it before a run of removals from one array.
    pub(super) fn invert_removals(
        &mut self,
        array: &Pointer<'_>,
        origins: &[Origin],
        run: &[Operation],
    ) -> Result<(), ErrorKind> {
        if self.inverse.is_some() {
            let mut in_turn = origins.to_vec();
            in_turn.lean_sort_by_key(|(_, number)| *number);
            for ((index, _), removal) in in_turn.into_iter().zip(run) {
                let value = self.removed(&array.child(index))?;
                self.record(Some(Operation::Add { path: removal.path().clone(), value }));
            }
        }
        Ok(())
    }

    /// What will undo putting a value at `path`. Call it before that is done.
    #[inline]
    pub(super) fn inverse_of_put(
        &self,
        path: &Pointer<'static>,
        mode: Mode,
    ) -> Result<Option<Operation>, ErrorKind> {
        if self.inverse.is_none() {
            return Ok(None);
        }
        if let (Mode::Add, Some((parent, token))) = (mode, path.split_last()) {
            let container = parent.resolve(self.document.root())?;
            let is_array = container.kind() == Kind::Array;
            if is_array && token.index() == Some(Index::End) {
                return Ok(Some(Operation::Remove { path: parent.child(container.child_count()) }));
            }
            if is_array || token.select(container).is_none() {
                return Ok(Some(Operation::Remove { path: path.clone() }));
            }
        }
        Ok(Some(Operation::Replace { path: path.clone(), value: self.saved(path)? }))
    }

    /// Call it after the move, with the inverse of its second half.
    pub(super) fn invert_move(
        &mut self,
        from: &Pointer<'static>,
        put: Option<Operation>,
    ) -> Result<(), ErrorKind> {
        match put {
            None => {}
            Some(Operation::Remove { path }) if !path.is_ancestor_of(from) => {
                self.record(Some(Operation::Move { from: path, path: from.clone() }));
            }
            // The value overwrote another, or moving it back would look like a move into itself.
            Some(put) => {
                let value = self.saved(put.path())?;
                self.record(Some(Operation::Add { path: from.clone(), value }));
                self.record(Some(put));
            }
        }
        Ok(())
    }

    pub(super) fn invert_renames(&mut self, renames: &[Operation]) {
        if let Some(inverse) = &mut self.inverse {
            inverse.extend(renames.iter().filter_map(|rename| {
                Some(Operation::Move {
                    from: rename.path().clone(),
                    path: rename.source()?.clone(),
                })
            }));
        }
    }

    /// A removal leaves the comments above its value, so to bring them back would double them.
    fn removed(&self, path: &Pointer<'_>) -> Result<Payload, ErrorKind> {
        Ok(self.saved(path)?.respelled(|spelling| spelling.above = "".into()))
    }

    fn saved(&self, path: &Pointer<'_>) -> Result<Payload, ErrorKind> {
        let value = Payload::copy_of(path.resolve(self.document.root())?);
        self.limits.check_depth(path.tokens().count() + value.depth())?;
        Ok(value)
    }
}
