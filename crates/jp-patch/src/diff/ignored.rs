//! The locations that a diff leaves out.

use std::borrow::Cow;

use foldhash::HashMap;
use jp_pointer::Key;

/// A tree of tokens, whose nodes go by number. The root is zero.
#[derive(Clone, Debug)]
pub(crate) struct Ignored(Vec<Branch>);

#[derive(Clone, Debug, Default)]
struct Branch {
    is_ignored: bool,
    children: HashMap<Box<str>, usize>,
}

impl Ignored {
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

    pub(crate) fn ignore(&mut self, node: usize) {
        self.0[node].is_ignored = true;
    }

    /// The root, unless nothing is ignored.
    pub(super) fn root(&self) -> Option<usize> {
        (self.0.len() > 1 || self.is_ignored(0)).then_some(0)
    }

    pub(super) fn child(&self, parent: usize, key: &Key<'_>) -> Option<usize> {
        self.0[parent].children.get(&*token(key)).copied()
    }

    pub(super) fn is_ignored(&self, node: usize) -> bool {
        self.0[node].is_ignored
    }
}

fn token<'a>(key: &'a Key<'_>) -> Cow<'a, str> {
    key.as_name().map_or_else(|| key.to_string().into(), Cow::Borrowed)
}
