//! Runs of like operations on one container, applied in one pass over it.
//!
//! A run holds only operations that are sure to succeed. The one that ends it is applied on its
//! own, and fails there if it must.

use std::mem::discriminant;

use foldhash::HashSet;
use jp_pointer::{Index, Pointer, Token};
use jp_value::{JsonLike, JsonLikeMut, Kind, NodeMut};

use super::shifts::{Origin, origins};
use super::undo::{Run, Undo, borrow, last_names, rename};
use super::{Mode, Transaction};
use crate::{ErrorKind, Operation};

impl<D: JsonLikeMut> Transaction<'_, D> {
    /// Applies the first of `operations` and as many more as go with it. Returns how many.
    pub(super) fn apply_run(&mut self, operations: &[Operation]) -> Result<usize, ErrorKind> {
        let first = &operations[0];
        let count = match first.path().parent().filter(|parent| may_start_run(parent, operations)) {
            Some(parent) => self.try_run(&parent, operations)?,
            None => 0,
        };
        if count > 0 { Ok(count) } else { self.apply(first).map(|()| 1) }
    }

    fn try_run(
        &mut self,
        parent: &Pointer<'_>,
        operations: &[Operation],
    ) -> Result<usize, ErrorKind> {
        let first = &operations[0];
        let depth = self.checked_depth(first.path())?;
        let Ok(container) = parent.resolve(self.document.root()) else { return Ok(0) };
        let alike =
            operations.iter().map_while(|next| Some((next, sibling_token(parent, first, next)?)));
        match (first, container.kind()) {
            (Operation::Remove { .. }, Kind::Array) => {
                let lengths = (0..=container.child_count()).rev();
                let exists = |((_, token), len)| position(token).filter(|index| *index < len);
                let origins = origins(alike.zip(lengths).map_while(exists));
                self.remove_elements(parent, &origins, operations)
            }
            (Operation::Remove { .. }, Kind::Object) => {
                let mut seen = HashSet::default();
                let removable = |token: &Token<'_>| token.select(container).is_some();
                let tokens = alike.map(|(_, token)| token).take_while(removable);
                let count = tokens.take_while(|token| seen.insert(*token)).count();
                self.remove_members(parent, &operations[..count])
            }
            (Operation::Add { .. }, Kind::Array) => {
                let (len, mut elements) = (container.child_count(), Vec::new());
                for (operation, token) in alike {
                    let fits = |index: &usize| *index <= len + elements.len();
                    let Some(index) = position(token).filter(fits) else { break };
                    let Some(Ok(value)) = operation
                        .value()
                        .map(|value| self.growth.build::<D>(value, depth, &self.limits))
                    else {
                        break;
                    };
                    elements.push((index, value));
                }
                self.insert_elements(parent, elements, operations)
            }
            (Operation::Move { .. }, Kind::Object) => {
                let mut seen = HashSet::default();
                let count = alike
                    .map_while(|(next, new)| Some((child_token(parent, next.source()?)?, new)))
                    .take_while(|(old, new)| {
                        old.select(container).is_some() && new.select(container).is_none()
                    })
                    .take_while(|(old, new)| seen.insert(*old) && seen.insert(*new))
                    .count();
                self.rename_members(parent, &operations[..count])
            }
            _ => Ok(0),
        }
    }

    fn remove_elements(
        &mut self,
        parent: &Pointer<'_>,
        origins: &[Origin],
        operations: &[Operation],
    ) -> Result<usize, ErrorKind> {
        let run = &operations[..origins.len()];
        self.invert_removals(parent, origins, run)?;
        let indices: Vec<_> = origins.iter().map(|(index, _)| *index).collect();
        let values = parent.resolve_mut(self.document)?.remove_elements(&indices);
        Ok(self.log_run(Run::RemovedElements(indices, values), run))
    }

    fn remove_members(
        &mut self,
        parent: &Pointer<'_>,
        run: &[Operation],
    ) -> Result<usize, ErrorKind> {
        run.iter().try_for_each(|operation| self.invert_removal(operation.path()))?;
        let names = last_names(run.iter().map(Operation::path));
        let members = parent.resolve_mut(self.document)?.remove_members(&borrow(&names));
        Ok(self.log_run(Run::RemovedMembers(members), run))
    }

    fn insert_elements(
        &mut self,
        parent: &Pointer<'_>,
        elements: Vec<(usize, D::Owned)>,
        operations: &[Operation],
    ) -> Result<usize, ErrorKind> {
        let run = &operations[..elements.len()];
        for operation in run {
            let inverse = self.inverse_of_put(operation.path(), Mode::Add)?;
            self.record(inverse);
        }
        let last_first = origins(elements.iter().rev().map(|(index, _)| *index));
        let mut values: Vec<_> = elements.into_iter().rev().map(|(_, value)| Some(value)).collect();
        let placed = |(index, number): Origin| Some((index, values[number].take()?));
        let elements: Vec<_> = last_first.into_iter().filter_map(placed).collect();
        let indices = elements.iter().map(|(index, _)| *index).collect();
        parent.resolve_mut(self.document)?.insert_elements(elements);
        Ok(self.log_run(Run::InsertedElements(indices), run))
    }

    fn rename_members(
        &mut self,
        parent: &Pointer<'_>,
        run: &[Operation],
    ) -> Result<usize, ErrorKind> {
        if run.is_empty() {
            return Ok(0);
        }
        let old_names = last_names(run.iter().filter_map(Operation::source));
        let new_names = last_names(run.iter().map(Operation::path));
        let mut slots = Vec::with_capacity(run.len());
        rename(&mut parent.resolve_mut(self.document)?, &old_names, |slot| {
            let renamed = D::rename(&slot, &new_names[slots.len()]);
            slots.push(slot);
            renamed
        });
        self.invert_renames(run);
        Ok(self.log_run(Run::Renamed(slots), run))
    }

    fn log_run(&mut self, changes: Run<D>, run: &[Operation]) -> usize {
        self.log.push((self.done, Undo::Run(Box::new(changes))));
        run.len()
    }
}

/// A quick look that spares most lone operations the rest. A rename is a run even on its own.
#[inline]
fn may_start_run(parent: &Pointer<'_>, operations: &[Operation]) -> bool {
    match operations {
        [Operation::Move { from, .. }, ..] => child_token(parent, from).is_some(),
        [first @ (Operation::Add { .. } | Operation::Remove { .. }), second, ..] => {
            sibling_token(parent, first, second).is_some()
        }
        _ => false,
    }
}

/// The last token of `next`, if it is the same kind of operation as `first` on a child of `parent`.
#[inline]
fn sibling_token<'p>(
    parent: &Pointer<'_>,
    first: &Operation,
    next: &'p Operation,
) -> Option<Token<'p>> {
    (discriminant(first) == discriminant(next)).then(|| child_token(parent, next.path())).flatten()
}

#[inline]
fn child_token<'p>(parent: &Pointer<'_>, path: &'p Pointer<'_>) -> Option<Token<'p>> {
    path.split_last().filter(|(its_parent, _)| its_parent == parent).map(|(_, token)| token)
}

fn position(token: Token<'_>) -> Option<usize> {
    if let Index::At(index) = token.index()? { Some(index) } else { None }
}
