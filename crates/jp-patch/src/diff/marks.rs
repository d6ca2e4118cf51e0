//! The locations that a diff leaves out, and the arrays whose order it overlooks.

use std::borrow::Cow;

use foldhash::HashMap;
use jp_pointer::Key;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Mark {
    Unordered,
    Ignored,
}

/// A tree of tokens, whose nodes go by number. The root is zero.
#[derive(Clone, Debug)]
pub(crate) struct Marks(Vec<Branch>);

#[derive(Clone, Debug, Default)]
struct Branch {
    mark: Option<Mark>,
    children: HashMap<Box<str>, usize>,
}

impl Marks {
    pub(super) fn new() -> Self {
        Self(vec![Branch::default()])
    }

    /// The node for a child of `parent`, which is added if it is new.
    pub(crate) fn grow(&mut self, parent: usize, key: &Key<'_>) -> usize {
        let next = self.0.len();
        let node = *self.0[parent].children.entry(token(key).into()).or_insert(next);
        if node == next {
            self.0.push(Branch::default());
        }
        node
    }

    /// A node that is ignored stays so.
    pub(crate) fn set(&mut self, node: usize, mark: Mark) {
        if self.0[node].mark < Some(mark) {
            self.0[node].mark = Some(mark);
        }
    }

    /// The root, unless nothing is marked.
    pub(super) fn root(&self) -> Option<usize> {
        (self.0.len() > 1 || self.get(0).is_some()).then_some(0)
    }

    pub(super) fn child(&self, parent: usize, key: &Key<'_>) -> Option<usize> {
        self.0[parent].children.get(&*token(key)).copied()
    }

    pub(super) fn get(&self, node: usize) -> Option<Mark> {
        self.0[node].mark
    }
}

fn token<'a>(key: &'a Key<'_>) -> Cow<'a, str> {
    key.as_name().map_or_else(|| key.to_string().into(), Cow::Borrowed)
}
