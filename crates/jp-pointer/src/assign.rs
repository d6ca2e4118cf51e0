//! Changing a document at a pointer.

use jp_value::{BuildError, DEFAULT_MAX_DEPTH, JsonLike, JsonLikeMut, Kind, NodeMut};
use serde_json::Value;

use crate::resolve::{fault, position};
use crate::{Index, Pointer, ResolveError, ResolveErrorKind, Token};

impl Pointer<'_> {
    /// Puts `value` where this points, and returns the value that it replaces. The last token may
    /// name a new member, or the end of an array by `-` or by its length.
    ///
    /// # Errors
    ///
    /// If the parent is missing or has no such place. The document is then unchanged.
    pub fn assign<D: JsonLikeMut>(
        &self,
        document: &mut D,
        value: D::Owned,
    ) -> Result<Option<D::Owned>, ResolveError> {
        let Some((parent, token)) = self.split_last() else {
            return document.replace_root(value).map(Some).map_err(|value| {
                D::discard(value);
                let reason = BuildError::new("no document of this format can consist of the value");
                self.error(ResolveErrorKind::Unrepresentable(reason))
            });
        };
        let mut parent = match parent.resolve_mut(document) {
            Ok(parent) => parent,
            Err(error) => return refuse::<D, _>(value, error),
        };
        let kind = parent.as_node().kind();
        if kind == Kind::Object {
            return Ok(parent.set_member(&token.name(), value));
        }
        let len = parent.as_node().child_count();
        match token.index().filter(|_| kind == Kind::Array) {
            Some(Index::At(index)) if index < len => Ok(Some(parent.replace_element(index, value))),
            Some(index) if is_end(index, len) => {
                parent.insert_element(len, value);
                Ok(None)
            }
            _ => refuse::<D, _>(value, self.error(fault(kind, len, token))),
        }
    }

    /// Like [`assign`](Self::assign), but creates missing parents: an array before the token `-`
    /// or `0`, and otherwise an object. It never overwrites a scalar to do so.
    ///
    /// # Errors
    ///
    /// If a scalar or a bad index is in the way, or the parents would lie more than 1,024 levels
    /// deep. The document is then unchanged.
    pub fn assign_creating<D: JsonLikeMut>(
        &self,
        document: &mut D,
        value: D::Owned,
    ) -> Result<Option<D::Owned>, ResolveError> {
        let Some(Err(missing)) =
            self.parent().map(|parent| parent.resolve(document.root()).map(drop))
        else {
            return self.assign(document, value);
        };
        let (outermost, depth) = (missing.pointer(), missing.pointer().tokens().count());
        let created: Vec<Token<'_>> = self.tokens().skip(depth).collect();
        if depth + created.len() > DEFAULT_MAX_DEPTH {
            return refuse::<D, _>(
                value,
                self.error(ResolveErrorKind::DepthLimit(DEFAULT_MAX_DEPTH)),
            );
        }
        let empty = empty_parents(&created);
        let parents = D::build(&empty)
            .map_err(|reason| outermost.error(ResolveErrorKind::Unrepresentable(reason)));
        jp_value::discard(empty);
        if let Err(error) = parents.and_then(|parents| outermost.assign(document, parents)) {
            return refuse::<D, _>(value, error);
        }
        // Each `-` on the way now stands for the element that was just appended.
        let mut target = Pointer::root();
        let mut node = Some(document.root());
        for token in self.tokens() {
            let Some(parent) = node else { break };
            if parent.kind() == Kind::Array {
                let index = position(token).unwrap_or(parent.child_count().saturating_sub(1));
                target.push(index);
                node = parent.element(index);
            } else {
                target.push(token);
                node = parent.member(&token.name()).map(|(_, value)| value);
            }
        }
        target.assign(document, value)
    }

    /// Like [`assign`](Self::assign), for a value of any type: a `&serde_json::Value` into TOML, say.
    ///
    /// # Errors
    ///
    /// As for `assign`, and if the value is more than 1,024 levels deep or the document's format
    /// cannot hold it.
    pub fn assign_copy<'v, D: JsonLikeMut>(
        &self,
        document: &mut D,
        value: impl JsonLike<'v>,
    ) -> Result<Option<D::Owned>, ResolveError> {
        self.assign(document, self.build::<D>(value)?)
    }

    /// Like [`assign_creating`](Self::assign_creating), for a value of any type.
    ///
    /// # Errors
    ///
    /// As for `assign_creating` and [`assign_copy`](Self::assign_copy).
    pub fn assign_copy_creating<'v, D: JsonLikeMut>(
        &self,
        document: &mut D,
        value: impl JsonLike<'v>,
    ) -> Result<Option<D::Owned>, ResolveError> {
        self.assign_creating(document, self.build::<D>(value)?)
    }

    fn build<'v, D: JsonLikeMut>(
        &self,
        value: impl JsonLike<'v>,
    ) -> Result<D::Owned, ResolveError> {
        if is_too_deep(value) {
            return Err(self.error(ResolveErrorKind::DepthLimit(DEFAULT_MAX_DEPTH)));
        }
        D::build(value).map_err(|reason| self.error(ResolveErrorKind::Unrepresentable(reason)))
    }

    /// Takes out the value that this refers to. Other members keep their order.
    ///
    /// # Errors
    ///
    /// If there is no such value, or it is the root.
    pub fn remove<D: JsonLikeMut>(&self, document: &mut D) -> Result<D::Owned, ResolveError> {
        let (parent, token) =
            self.split_last().ok_or_else(|| self.error(ResolveErrorKind::NoParent))?;
        let mut parent = parent.resolve_mut(document)?;
        let kind = parent.as_node().kind();
        if kind == Kind::Object {
            let removed = parent.remove_member(&token.name()).map(|(_, value)| value);
            return removed.ok_or_else(|| self.error(ResolveErrorKind::MissingMember));
        }
        let len = parent.as_node().child_count();
        match position(token) {
            Some(index) if index < len => Ok(parent.remove_element(index)),
            _ => Err(self.error(fault(kind, len, token))),
        }
    }
}

fn is_too_deep<'v>(value: impl JsonLike<'v>) -> bool {
    let mut level = vec![value];
    for _ in 0..=DEFAULT_MAX_DEPTH {
        for node in std::mem::take(&mut level) {
            level.extend(node.elements().into_iter().flatten());
            level.extend(node.members().into_iter().flatten().map(|(_, child)| child));
        }
        if level.is_empty() {
            return false;
        }
    }
    true
}

fn is_end(index: Index, len: usize) -> bool {
    index == Index::End || index == Index::At(len)
}

/// One container for each token, each holding only the next.
fn empty_parents(tokens: &[Token<'_>]) -> Value {
    let wrap = |inner: Option<Value>, token: &Token<'_>| {
        Some(if token.index().is_some_and(|index| is_end(index, 0)) {
            Value::Array(inner.into_iter().collect())
        } else {
            Value::Object(inner.map(|inner| (token.to_string(), inner)).into_iter().collect())
        })
    };
    tokens.iter().rfold(None, wrap).unwrap_or_default()
}

fn refuse<D: JsonLikeMut, T>(value: D::Owned, error: ResolveError) -> Result<T, ResolveError> {
    D::discard(value);
    Err(error)
}
