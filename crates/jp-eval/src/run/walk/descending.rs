//! The descendant segment (RFC 9535 section 2.5.2): a selector for a node, and then for its
//! descendants, parents first.

use jp_value::{JsonLike, Kind};

use super::Walk;
use super::state::{At, Task, Unvisited, Work};
use crate::plan::{Descent, Hop, Reach};
use crate::run::sink::{Flow, Stop};
use crate::run::{ChildKey, Trail, children};

/// A larger object is not read ahead: the first of its members may be all that is wanted.
const FEW_MEMBERS: usize = 64;

/// How many members with children are noted while an object is read ahead.
const FEW_PARENTS: usize = 8;

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Walk<'_, 'q, 'doc, J, T> {
    #[inline(never)]
    pub(super) fn start_descent(
        &mut self,
        descent: &'q Descent,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        self.descend(descent, rest, at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend(&mut self, descent: &'q Descent, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        match at.node.kind() {
            _ if at.depth >= self.ceiling => self.descend_plainly(descent, rest, at),
            Kind::Array => self.descend_array(descent, rest, at),
            Kind::Object => self.descend_object(descent, rest, at),
            _ => Ok(()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn descend_into(
        &mut self,
        descent: &'q Descent,
        key: ChildKey<J::Name>,
        child: J,
        rest: &'q [Hop],
        parent: At<J, T::Mark>,
    ) -> Flow {
        if !child.has_children() {
            return Ok(());
        }
        let at = self.enter(parent, key, child);
        self.descend(descent, rest, at)
    }

    /// Most arrays hold only scalars, and are not worth a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend_array(&mut self, descent: &'q Descent, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        let Some(elements) = at.node.elements().filter(|_| descent.elements != Reach::Any) else {
            return self.descend_elements(descent, rest, at);
        };
        let mut scalars = 0;
        for element in elements {
            if element.kind().is_container() {
                return self.descend_elements(descent, rest, at);
            }
            scalars += 1;
        }
        Ok(self.run.spend(scalars)?)
    }

    #[inline(never)]
    fn descend_elements(
        &mut self,
        descent: &'q Descent,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        let task = Task::Descend(descent);
        if descent.elements != Reach::None
            && let Err(stop) = self.apply(&descent.selector, rest, at)
        {
            return self.unwind_before_children(stop, task, rest, at);
        }
        let Some(elements) = at.node.elements() else { return Ok(()) };
        self.each(
            elements.enumerate(),
            (ChildKey::Index, Unvisited::Elements),
            task,
            rest,
            at,
            #[inline(always)]
            |walk, key, child| walk.descend_into(descent, key, child, rest, at),
        )
    }

    /// Reads the members once, to see whether the selector has anything to find and to list those
    /// with children.
    #[inline(never)]
    fn descend_object(
        &mut self,
        descent: &'q Descent,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        let Some(members) = at.node.members() else { return Ok(()) };
        let count = members.size_hint().1.unwrap_or(usize::MAX);
        if self.shuffles {
            return self.descend_plainly(descent, rest, at);
        }
        if !J::MATCHES_NAMES_EXACTLY || J::MAY_REPEAT_NAMES || count > FEW_MEMBERS {
            let Hop::Child(lookup) = &descent.selector else {
                return self.descend_plainly(descent, rest, at);
            };
            if let named @ Some(_) = children::child(at.node, lookup) {
                self.select_members(descent, named, rest, at)?;
            }
            return self.each(
                members,
                (ChildKey::Name, Unvisited::Members),
                Task::Descend(descent),
                rest,
                at,
                #[inline(always)]
                |walk, key, child| walk.descend_into(descent, key, child, rest, at),
            );
        }
        let (mut parents, mut listed, mut named) = ([const { None }; FEW_PARENTS], 0, None);
        for (name, child) in members {
            if descent.has_name(&name.clone().into()) {
                named = Some((ChildKey::Name(name.clone()), child));
            }
            if child.has_children() {
                let Some(free) = parents.get_mut(listed) else {
                    return self.descend_plainly(descent, rest, at);
                };
                *free = Some((name, child));
                listed += 1;
            }
        }
        self.run.spend(count)?;
        let needed = if listed == 0 { Reach::Any } else { Reach::Parents };
        if named.is_some() || descent.members >= needed {
            self.select_members(descent, named, rest, at)?;
        }
        let mut parents = parents.iter();
        while let Some(Some((name, child))) = parents.next() {
            let below = self.enter(at, ChildKey::Name(name.clone()), *child);
            if let Err(stop) = self.descend(descent, rest, below) {
                return self.unwind_descent(stop, descent, parents.as_slice(), rest, at);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn select_members(
        &mut self,
        descent: &'q Descent,
        named: Option<(ChildKey<J::Name>, J)>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        let flow = match &descent.selector {
            Hop::Child(_) => self.one(named, rest, at),
            selector => self.apply(selector, rest, at),
        };
        flow.or_else(|stop| self.unwind_before_children(stop, Task::Descend(descent), rest, at))
    }

    #[cold]
    #[inline(never)]
    fn unwind_descent(
        &mut self,
        stop: Stop,
        descent: &'q Descent,
        parents: &[Option<(J::Name, J)>],
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        if matches!(stop, Stop::Enough) {
            return Err(stop);
        }
        let unvisited =
            Unvisited::Listed(parents.iter().flatten().cloned().collect::<Vec<_>>().into_iter());
        self.unwind(stop, Work::Children(Task::Descend(descent), unvisited), rest, at)
    }

    #[inline(never)]
    fn descend_plainly(
        &mut self,
        descent: &'q Descent,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        match self.apply(&descent.selector, rest, at) {
            Ok(()) => self.children(Task::Descend(descent), rest, at),
            Err(stop) => self.unwind_before_children(stop, Task::Descend(descent), rest, at),
        }
    }
}
