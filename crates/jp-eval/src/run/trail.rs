//! Recording the way from the root, or not.

use jp_syntax::Key;
use jp_value::JsonLike;

/// A child's key, with its name as the document hands it out.
#[derive(Clone)]
pub(crate) enum ChildKey<Name> {
    Index(usize),
    Name(Name),
}

impl<'doc, Name: Clone + Into<std::borrow::Cow<'doc, str>>> From<&ChildKey<Name>> for Key<'doc> {
    fn from(key: &ChildKey<Name>) -> Self {
        match key {
            ChildKey::Index(index) => Self::Index(*index),
            ChildKey::Name(name) => Self::Name(name.clone().into()),
        }
    }
}

pub(crate) trait Trail<'doc, J: JsonLike<'doc>> {
    /// Stands for the way to one node.
    type Mark: Copy;
    /// A result in a list: its value, or a mark that stays valid.
    type Kept: Copy;
    const ROOT: Self::Mark;

    fn new(root: J) -> Self;
    fn enter(&mut self, parent: Self::Mark, key: ChildKey<J::Name>, node: J) -> Self::Mark;
    fn keep_found(&mut self, node: J, mark: Self::Mark) -> Self::Kept;
    fn recall(&self, kept: Self::Kept) -> (J, Self::Mark);
}

/// Records nothing, and compiles away.
pub(crate) struct Untracked;

impl<'doc, J: JsonLike<'doc>> Trail<'doc, J> for Untracked {
    type Mark = ();
    type Kept = J;
    const ROOT: () = ();

    #[inline]
    fn new(_: J) -> Self {
        Self
    }

    #[inline]
    fn enter(&mut self, (): (), _: ChildKey<J::Name>, _: J) {}

    #[inline(always)]
    fn keep_found(&mut self, node: J, (): ()) -> J {
        node
    }

    #[inline(always)]
    fn recall(&self, node: J) -> (J, ()) {
        (node, ())
    }
}

/// A node, and the position of its parent's link. The root's link is the first, and its key and
/// parent mean nothing.
#[derive(Clone)]
pub(crate) struct Link<'doc, J: JsonLike<'doc>> {
    pub(crate) parent: usize,
    pub(crate) key: ChildKey<J::Name>,
    pub(crate) node: J,
}

impl<'doc, J: JsonLike<'doc>> Link<'doc, J> {
    #[inline]
    pub(crate) fn root(node: J) -> Self {
        Self { parent: 0, key: ChildKey::Index(0), node }
    }
}

/// The links of some results. Not a `SmallVec`, whose destructor would keep the document borrowed
/// until a result goes out of scope, so that it could not be edited after the result's last use.
pub(crate) type Links<'doc, J> = Vec<Link<'doc, J>>;

/// Records a tree of links in which locations share their prefixes. A way that led to no result is
/// overwritten by the next. After `$[*].a` on `[{"a": 1}, {"b": 2}, {"a": 3}]`, the results have the
/// marks 2 and 4, and `[2]` has overwritten `[1]`:
///
/// ```text
/// mark    0  1    2   3    4
/// key     $  [0]  .a  [2]  .a
/// parent     0    1   0    3
/// ```
pub(crate) struct Tracked<'doc, J: JsonLike<'doc>> {
    pub(crate) links: Vec<Link<'doc, J>>,
    /// The links before this one are needed by results.
    kept: usize,
}

impl<'doc, J: JsonLike<'doc>> Tracked<'doc, J> {
    /// Keeps the way to `mark` for good.
    #[inline]
    pub(crate) fn keep(&mut self, mark: usize) {
        self.kept = self.kept.max(mark + 1);
    }
}

/// A copy of just the way to `mark`, which is its last link.
pub(crate) fn way_to<'doc, J: JsonLike<'doc>>(
    links: &[Link<'doc, J>],
    mark: usize,
) -> Links<'doc, J> {
    let up = std::iter::successors(Some(mark), |&at| (at > 0).then(|| links[at].parent));
    let mut way: Links<'doc, J> = up.map(|at| links[at].clone()).collect();
    way.reverse();
    for (depth, link) in way.iter_mut().enumerate() {
        link.parent = depth.saturating_sub(1);
    }
    way
}

impl<'doc, J: JsonLike<'doc>> Trail<'doc, J> for Tracked<'doc, J> {
    type Mark = usize;
    type Kept = usize;
    const ROOT: usize = 0;

    #[inline]
    fn new(root: J) -> Self {
        let mut links = Vec::with_capacity(32);
        links.push(Link::root(root));
        Self { links, kept: 1 }
    }

    #[inline]
    fn enter(&mut self, parent: usize, key: ChildKey<J::Name>, node: J) -> usize {
        // The walk is depth first, so whatever came after the parent is finished.
        self.links.truncate(self.kept.max(parent + 1));
        self.links.push(Link { parent, key, node });
        self.links.len() - 1
    }

    #[inline(always)]
    fn keep_found(&mut self, _: J, mark: usize) -> usize {
        self.keep(mark);
        mark
    }

    #[inline(always)]
    fn recall(&self, mark: usize) -> (J, usize) {
        (self.links[mark].node, mark)
    }
}
