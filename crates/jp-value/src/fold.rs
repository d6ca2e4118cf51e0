//! Making one tree from another, children first and without recursion.

use crate::{JsonLike, View};

/// Collects what was made of an object's members.
pub(crate) trait Object<Name, T>: Default {
    fn add(&mut self, name: Name, value: T);
}

/// Calls `build` for every node of `root`, with what was made of its children. `check_depth` can refuse
/// a node first. After an error, the unfinished containers are in `open`.
pub(crate) fn fold<'doc, J: JsonLike<'doc>, T, O: Object<J::Name, T>, E>(
    open: &mut Vec<Open<'doc, J, T, O>>,
    root: J,
    check_depth: impl Fn(usize) -> Result<(), E>,
    build: impl Fn(J, View<'doc, Vec<T>, O>) -> Result<T, E>,
) -> Result<T, E> {
    let mut next = Some(root);
    loop {
        let made = if let Some(node) = next {
            check_depth(open.len())?;
            match node.view() {
                View::Array(rest) => {
                    open.push(Open::Array(node, Vec::with_capacity(rest.size_hint().0), rest));
                    None
                }
                View::Object(rest) => {
                    open.push(Open::Object(node, O::default(), rest, None));
                    None
                }
                scalar => Some(build(node, scalar.map(|_| Vec::new(), |_| O::default()))?),
            }
        } else {
            open.pop().map(Open::close).map(|(node, level)| build(node, level)).transpose()?
        };
        next = match (open.last_mut(), made) {
            (Some(parent), made) => parent.advance(made),
            (None, made) => return Ok(made.expect("the root is made last")),
        };
    }
}

/// A container, what was made of its children so far, and the rest of them.
pub(crate) enum Open<'doc, J: JsonLike<'doc>, T, O> {
    Array(J, Vec<T>, J::Elements),
    /// With the name of the member that is being made.
    Object(J, O, J::Members, Option<J::Name>),
}

impl<'doc, J: JsonLike<'doc>, T, O: Object<J::Name, T>> Open<'doc, J, T, O> {
    /// Takes what was made of the last child, and gives the next.
    #[inline(always)]
    fn advance(&mut self, made: Option<T>) -> Option<J> {
        match self {
            Self::Array(_, elements, rest) => {
                if let Some(made) = made {
                    elements.push(made);
                }
                rest.next()
            }
            Self::Object(_, members, rest, name) => {
                if let Some(made) = made
                    && let Some(name) = name.take()
                {
                    members.add(name, made);
                }
                let (next_name, child) = rest.next()?;
                *name = Some(next_name);
                Some(child)
            }
        }
    }

    #[inline(always)]
    pub(crate) fn close(self) -> (J, View<'doc, Vec<T>, O>) {
        match self {
            Self::Array(node, elements, _) => (node, View::Array(elements)),
            Self::Object(node, members, ..) => (node, View::Object(members)),
        }
    }
}
