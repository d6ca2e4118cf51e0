//! The containers around one position after another.

use smallvec::SmallVec;

use crate::edit::style::{CONTAINER_SAMPLE, DOCUMENT_SAMPLE, Style};
use crate::{JsonLike, Kind, Name, Node, lookup};

/// Finds the parents of ascending positions. On the way it looks up each name, so that the document takes
/// note if one is repeated. Its other methods are about the latest parent, and give `None` to decline.
pub(super) struct Descent<'doc> {
    way: SmallVec<[Level<'doc>; 8]>,
    max_depth: usize,
    /// In an excerpt, how many levels are the cut container and its ancestors.
    cut_levels: usize,
}

#[derive(Clone, Copy)]
struct Level<'doc> {
    container: Node<'doc>,
    /// The position of the latest child that was reached, or zero.
    child: usize,
    is_one_line: bool,
    #[cfg(feature = "unstable")]
    has_new_name: bool,
}

impl<'doc> Level<'doc> {
    fn of(container: Node<'doc>) -> Self {
        Self {
            container,
            child: 0,
            is_one_line: false,
            #[cfg(feature = "unstable")]
            has_new_name: false,
        }
    }
}

impl<'doc> Descent<'doc> {
    #[inline]
    pub(super) fn from(root: Node<'doc>, max_depth: usize) -> Option<Self> {
        let cut_levels = root.document.surroundings.map_or(0, |it| it.depth + 1);
        let way = SmallVec::from_buf_and_len([Level::of(root); 8], 1);
        root.kind().is_container().then_some(Self { way, max_depth, cut_levels })
    }

    /// The parent of a closing bracket is the container that it closes.
    #[inline]
    pub(super) fn parent_of(&mut self, position: usize) -> Option<Node<'doc>> {
        while self.way.last()?.container.last().position < position {
            self.way.pop();
        }
        while self.way.len() < self.max_depth && position > 0 {
            let Level { container, child, .. } = self.way.last_mut()?;
            let (container, names) = (*container, usize::from(container.kind() == Kind::Object));
            let closer = container.last().position;
            let mut next = if *child == 0 { container.position + 1 + names } else { *child };
            while next < closer
                && let after = next + container.at(next).entry().extent()
                && after <= position
                && after < closer
            {
                next = after + names;
            }
            let is_new = next < closer && std::mem::replace(child, next) != next;
            if is_new && names == 1 && position < closer {
                lookup::member(container, &Name(container.at(next - 1)).text());
            }
            if position == next || position == closer {
                return Some(container);
            }
            self.way.push(Level::of(container.at(next)));
        }
        None
    }

    /// Whether its other children may be in other excerpts.
    pub(super) fn is_in_cut(&self) -> bool {
        self.way.len() <= self.cut_levels
    }

    /// Takes a name for one of its members.
    #[cfg(feature = "unstable")]
    pub(super) fn give_name(&mut self, name: &str) -> Option<()> {
        let is_in_cut = self.is_in_cut();
        let Level { container, has_new_name, .. } = self.way.last_mut()?;
        let is_free = container.member(name).is_none() && !std::mem::replace(has_new_name, true);
        (is_free && container.kind() == Kind::Object && !is_in_cut).then_some(())
    }

    /// After its closing bracket was reached, the child that a new one would follow on the same line.
    #[expect(clippy::option_option, reason = "the outer one declines, as everywhere here")]
    pub(super) fn last_child(&mut self) -> Option<Option<Node<'doc>>> {
        let Level { container, child, .. } = *self.way.last().filter(|_| !self.is_in_cut())?;
        self.keep_to_line(1).map(|()| (child > 0).then(|| container.at(child)))
    }

    /// Checks that a new child of this many levels would be on one line, and within the depth limit.
    pub(super) fn keep_to_line(&mut self, levels: usize) -> Option<()> {
        let depth = self.way.len();
        // An empty container is laid out as its place in its parent suggests.
        let level = match &mut self.way[..] {
            [.., parent, empty] if !empty.container.has_children() => parent,
            way => way.last_mut()?,
        };
        level.is_one_line = level.is_one_line
            || memchr::memchr2(b'\n', b'\r', level.container.source().as_bytes()).is_none();
        (level.is_one_line && depth + levels < self.max_depth).then_some(())
    }

    /// The style of its children, in which each container has the say before those around it.
    pub(super) fn style(&self) -> Option<Style<'doc>> {
        let root = self.way.first()?.container;
        let own = self.way.get(self.cut_levels..)?.iter().rev();
        let samples = own.map(|level| (level.container, CONTAINER_SAMPLE));
        Some(match root.document.surroundings {
            Some(surroundings) => Style::on_one_line(samples).or(surroundings.style()),
            None => Style::on_one_line(samples.chain([(root, DOCUMENT_SAMPLE)])),
        })
    }
}
