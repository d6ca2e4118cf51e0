//! The step that sorts members by name, and elements by value.

use std::cmp::Ordering;

use jp_eval::{Key, NormalizedPath, Query};
use jp_layout::LeanSort;
use jp_patch::{Patch, Pointer};
use jp_value::{JsonLike, Kind, View, order};

use super::Edit;
use super::step::{Action, Scope, below};
use crate::error::Result;
use crate::{Error, ErrorKind};

impl Edit {
    /// Sorts each matched object by name, and each array by value. Other matches stay as they are.
    ///
    /// ```
    /// use jp_edit::{Edit, Format, Query, Text};
    ///
    /// let text = Text::parse("# Pinned.\ntokio = '1'\nbytes = '1'\n", Format::Toml)?;
    /// let outcome = text.edited(&Edit::new().sort(Query::parse("$")?))?;
    /// assert_eq!(outcome.text(), "bytes = '1'\n# Pinned.\ntokio = '1'\n");
    /// # Ok::<(), jp_edit::Error>(())
    /// ```
    ///
    /// The sort is stable, and each child takes the comments on and directly above it. Names and
    /// strings go by code point. An array has to hold only numbers, or only strings. The order of
    /// members is no part of a value, so to sort them adds nothing to the patch.
    pub fn sort(self, query: Query) -> Self {
        self.at(query, Self::new().with(Action::Sort(None)))
    }

    /// Like [`sort`](Self::sort), but an element goes by what `key` selects in it. Of several
    /// matches, each decides where those before it are equal. An element without any is an error.
    pub fn sort_by(self, query: Query, key: Query) -> Self {
        self.at(query, Self::new().with(Action::Sort(Some(key))))
    }
}

/// The patch that sorts the children of `root`.
pub(super) fn patch_for<'doc, J: JsonLike<'doc>>(
    root: J,
    key: Option<&Query>,
    scope: &Scope<'_>,
) -> Result<Patch> {
    let mut patch = Patch::default();
    match root.view() {
        View::Object(members) => {
            let mut names: Vec<_> = members.map(|(name, _)| name.into().into_owned()).collect();
            if !names.is_sorted() {
                names.sort_unstable();
                patch.order_members(Pointer::root(), names);
            }
        }
        View::Array(elements) => {
            let elements: Vec<_> = elements.collect();
            let keys = keys_of(&elements, key, scope)?;
            let mut indices: Vec<_> = (0..keys.len()).collect();
            indices.lean_sort_by(|&one, &other| compare(&keys[one], &keys[other]));
            if !indices.is_sorted() {
                patch.order_elements(Pointer::root(), &elements, indices);
            }
        }
        _ => {}
    }
    Ok(patch)
}

/// What each element is sorted by. The keys in one position are all numbers, or all strings.
fn keys_of<'doc, J: JsonLike<'doc>>(
    elements: &[J],
    key: Option<&Query>,
    scope: &Scope<'_>,
) -> Result<Vec<Vec<J>>> {
    let (mut all, mut kinds) = (Vec::new(), Vec::new());
    for (index, &element) in elements.iter().enumerate().filter(|_| elements.len() > 1) {
        let keys = match key {
            Some(key) => key.nodes(element)?.values().collect(),
            None => vec![element],
        };
        let fault = |reason: String| {
            let path: NormalizedPath<'_> = [Key::Index(index)].into_iter().collect();
            Error::from(ErrorKind::Unordered(reason)).within(&below(scope.base, path))
        };
        if keys.is_empty() {
            return Err(fault("the key selects nothing in it".into()));
        }
        kinds.extend(keys.iter().skip(kinds.len()).map(|key| key.kind()));
        for (own, &usual) in keys.iter().map(|key| key.kind()).zip(&kinds) {
            if !matches!(own, Kind::Number | Kind::String) {
                return Err(fault(format!("values of type {own} have no order")));
            }
            if own != usual {
                return Err(fault(format!("a {own} and a {usual} have no order")));
            }
        }
        // As with a date among Python's objects, which is a string without any text.
        if keys.iter().any(|key| order(*key, *key).is_none()) {
            return Err(fault("this value has no order".into()));
        }
        all.push(keys);
    }
    Ok(all)
}

fn compare<'doc, J: JsonLike<'doc>>(one: &[J], other: &[J]) -> Ordering {
    let mut orders = one.iter().zip(other).filter_map(|(one, other)| order(*one, *other));
    orders.find(|order| order.is_ne()).unwrap_or(one.len().cmp(&other.len()))
}
