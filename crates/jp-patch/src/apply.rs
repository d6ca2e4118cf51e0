//! Applying operations in place, all or nothing (RFC 6902 sections 4 and 5).

mod growth;
mod inverse;
mod runs;
mod shifts;
mod undo;

use jp_pointer::{Index, Pointer, Token};
use jp_value::{BuildError, JsonLike, JsonLikeMut, Kind, NodeMut};

use crate::{Error, ErrorKind, Limits, Operation, TestFailure};
use growth::Growth;
use undo::{Undo, Vacancy};

/// Operations applied so far, and what it takes to reverse them.
///
/// Every method that takes `operations` expects the same list, to which more may be appended.
pub(crate) struct Transaction<'doc, D: JsonLikeMut> {
    document: &'doc mut D,
    limits: Limits,
    /// How many operations have been applied, and so the index of the current one.
    done: usize,
    /// Each change, with the index of the operation that made it.
    log: Vec<(usize, Undo<D>)>,
    /// The value that is between two places, when a `move` fails or is reversed.
    held: Option<D::Owned>,
    growth: Growth,
    /// The inverse patch, last operation first, if it is wanted.
    inverse: Option<Vec<Operation>>,
}

/// What putting a value at a pointer does to one that is there.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// An element moves up; a member is overwritten, or may be missing.
    Add,
    /// It must exist, and is overwritten.
    Replace,
}

impl<'doc, D: JsonLikeMut> Transaction<'doc, D> {
    pub(crate) fn new(document: &'doc mut D, limits: Limits) -> Self {
        let growth = Growth::default();
        Self { document, limits, done: 0, log: Vec::new(), held: None, growth, inverse: None }
    }

    pub(crate) fn inverting(mut self) -> Self {
        self.inverse = Some(Vec::new());
        self
    }

    /// Has the values that operations carry count as copies.
    #[cfg(feature = "query")]
    pub(crate) fn counting_values(mut self) -> Self {
        self.growth.counts_values = true;
        self
    }

    /// The document as it is now.
    #[cfg(feature = "query")]
    pub(crate) fn root(&self) -> D::Ref<'_> {
        self.document.root()
    }

    /// Applies the remaining operations and commits, or else rolls back. Returns the inverse, which
    /// is empty unless it was asked for.
    #[inline(never)]
    pub(crate) fn complete(mut self, operations: &[Operation]) -> Result<Vec<Operation>, Error> {
        if let Err(error) = self.advance(operations) {
            self.roll_back(operations);
            return Err(error);
        }
        let mut inverse = self.inverse.take().unwrap_or_default();
        inverse.reverse();
        Ok(inverse)
    }

    /// Applies the operations that have not been applied yet.
    #[inline(never)]
    pub(crate) fn advance(&mut self, operations: &[Operation]) -> Result<(), Error> {
        self.log.reserve(operations.len() - self.done);
        while let Some(operation) = operations.get(self.done) {
            match self.apply_run(&operations[self.done..]) {
                Ok(count) => self.done += count,
                Err(kind) if self.growth.may_allow_more(&kind, &self.limits) => {
                    // Only the document as it was can tell how large it was.
                    self.roll_back(operations);
                    self.growth.allow_for(self.document.root());
                }
                Err(kind) => return Err(kind.at(operation.path().clone()).in_operation(self.done)),
            }
        }
        self.growth
            .check_moves(self.document.root(), &self.limits)
            .map_err(|(index, kind)| kind.at(operations[index].path().clone()).in_operation(index))
    }

    fn apply(&mut self, operation: &Operation) -> Result<(), ErrorKind> {
        let depth = self.checked_depth(operation.path())?;
        match operation {
            Operation::Add { path, value } => self.put_new(path, Mode::Add, |this| {
                this.growth.build::<D>(value, depth, &this.limits)
            }),
            Operation::Replace { path, value } => self.put_new(path, Mode::Replace, |this| {
                this.growth.build::<D>(value, depth, &this.limits)
            }),
            Operation::Copy { from, path } => self.put_new(path, Mode::Add, |this| {
                let deepest = this.checked_depth(from)?.max(depth);
                let source = from.resolve(this.document.root())?;
                this.growth.copy(source, deepest, &this.limits)?;
                Ok(D::duplicate(source)?)
            }),
            Operation::Remove { path } => {
                self.invert_removal(path)?;
                let (vacancy, value) = self.take(path)?;
                self.log.push((self.done, Undo::Took(vacancy, Some(value))));
                Ok(())
            }
            Operation::Move { from, path } => self.move_value(from, path, depth),
            Operation::Test { path, value } => {
                let found = path.resolve(self.document.root());
                let found =
                    found.map_err(TestFailure::Unresolved).map_err(ErrorKind::TestFailed)?;
                let equal =
                    self.limits.equal(found, value.root(), depth)? || value.stands_for(found);
                if equal { Ok(()) } else { Err(ErrorKind::TestFailed(TestFailure::Different)) }
            }
        }
    }

    fn move_value(
        &mut self,
        from: &Pointer<'static>,
        path: &Pointer<'static>,
        depth: usize,
    ) -> Result<(), ErrorKind> {
        let from_depth = self.checked_depth(from)?;
        if from == path {
            return Ok(from.resolve(self.document.root()).map(drop)?);
        }
        if from.is_ancestor_of(path) {
            return Err(ErrorKind::MoveIntoItself);
        }
        let (vacancy, value) = self.take(from)?;
        self.log.push((self.done, Undo::Took(vacancy, None)));
        match self.inverse_of_put(path, Mode::Add) {
            Ok(inverse) => {
                self.put(path, value, Mode::Add)?;
                self.growth.moved(self.done, from_depth, depth);
                self.invert_move(from, inverse)
            }
            Err(kind) => self.refuse(value, kind),
        }
    }

    fn put_new(
        &mut self,
        path: &Pointer<'static>,
        mode: Mode,
        make: impl FnOnce(&mut Self) -> Result<D::Owned, ErrorKind>,
    ) -> Result<(), ErrorKind> {
        let inverse = self.inverse_of_put(path, mode)?;
        let value = make(self)?;
        self.put(path, value, mode)?;
        self.record(inverse);
        Ok(())
    }

    fn put(&mut self, path: &Pointer<'_>, value: D::Owned, mode: Mode) -> Result<(), ErrorKind> {
        let outcome = match path.split_last() {
            None => self.document.replace_root(value).map(Undo::ReplacedRoot),
            Some((parent, token)) => match parent.resolve_mut(self.document) {
                Ok(parent) => put_child(parent, token, value, mode),
                Err(_) => Err(value),
            },
        };
        match outcome {
            Ok(undo) => {
                self.log.push((self.done, undo));
                Ok(())
            }
            Err(value) => self.refuse(value, self.why_not(path)),
        }
    }

    fn take(&mut self, path: &Pointer<'_>) -> Result<(Vacancy<D>, D::Owned), ErrorKind> {
        let (parent, token) = path.split_last().ok_or(ErrorKind::RemoveRoot)?;
        let removed = take_child(parent.resolve_mut(self.document)?, token);
        removed.ok_or_else(|| self.why_not(path))
    }

    #[inline]
    fn checked_depth(&self, path: &Pointer<'_>) -> Result<usize, ErrorKind> {
        let depth = path.tokens().count();
        self.limits.check_depth(depth).map(|()| depth)
    }

    /// Explains why nothing could be put or taken at `path`.
    #[cold]
    fn why_not(&self, path: &Pointer<'_>) -> ErrorKind {
        match path.resolve(self.document.root()) {
            Err(error) => error.into(),
            Ok(_) => BuildError::new("no document of this format can consist of the value").into(),
        }
    }

    /// Fails, and keeps the value for the rollback, which may have to put it back.
    #[cold]
    fn refuse(&mut self, value: D::Owned, kind: ErrorKind) -> Result<(), ErrorKind> {
        self.hold(value);
        Err(kind)
    }
}

/// Hands the value back if `parent` has no place for it.
fn put_child<D: JsonLikeMut>(
    mut parent: impl NodeMut<D>,
    token: Token<'_>,
    value: D::Owned,
    mode: Mode,
) -> Result<Undo<D>, D::Owned> {
    let kind = parent.as_node().kind();
    if kind == Kind::Object {
        let name = token.name();
        if mode == Mode::Replace && parent.as_node().member(&name).is_none() {
            return Err(value);
        }
        return Ok(Undo::SetMember(parent.set_member(&name, value)));
    }
    let len = parent.as_node().child_count();
    let index = match token.index() {
        Some(Index::At(index)) if kind == Kind::Array => index,
        Some(Index::End) if kind == Kind::Array => len,
        _ => return Err(value),
    };
    match mode {
        Mode::Add if index <= len => {
            parent.insert_element(index, value);
            Ok(Undo::InsertedElement(index))
        }
        Mode::Replace if index < len => {
            Ok(Undo::ReplacedElement(index, parent.replace_element(index, value)))
        }
        _ => Err(value),
    }
}

fn take_child<D: JsonLikeMut>(
    mut parent: impl NodeMut<D>,
    token: Token<'_>,
) -> Option<(Vacancy<D>, D::Owned)> {
    if parent.as_node().kind() == Kind::Object {
        let (slot, value) = parent.remove_member(&token.name())?;
        return Some((Vacancy::Member(slot), value));
    }
    let Index::At(index) = token.index()? else { return None };
    let exists = index < parent.as_node().child_count();
    exists.then(|| (Vacancy::Element(index), parent.remove_element(index)))
}
