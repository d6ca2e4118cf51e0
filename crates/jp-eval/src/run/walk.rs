//! What segments and selectors mean (RFC 9535 sections 2.3 and 2.5), written once for every way to
//! run a query.
//!
//! The walk is plain recursion, which keeps iterators in registers and allocates nothing. It can
//! also be interrupted: each level then saves what it had left to do as a [`Frame`] while the
//! recursion unwinds, and the frames are resumed innermost first. That one mechanism gives lazy
//! iterators, and bounds the native stack on deep documents.

use std::iter::Enumerate;

use jp_syntax::ast::Slice;
use jp_value::{JsonLike, Kind};

use super::children::{self, SliceElements, SliceIndices};
use super::filter::Candidate;
use super::sink::Sink;
use super::{ChildKey, Result, Run, Trail};
use crate::EvalError;
use crate::plan::{Filter, Lookup, Path, Start, Step};

/// How many levels of a document a top-level walk recurses through before it unwinds.
pub(super) const STACK_LEVELS: usize = 32;

pub(crate) type Flow = std::result::Result<(), Stop>;

/// Why a walk is unwinding.
pub(crate) enum Stop {
    /// The receiver will ask for more later.
    Pause,
    /// The receiver has seen enough.
    Enough,
    /// The walk goes on from an empty native stack.
    Restack,
    Failed(EvalError),
}

impl From<EvalError> for Stop {
    #[inline]
    fn from(error: EvalError) -> Self {
        Self::Failed(error)
    }
}

/// A result: a node, or with `name` set, the name of that member.
pub(crate) struct Found<'doc, C: JsonLike<'doc>, Place> {
    pub(crate) node: C,
    pub(crate) place: Place,
    pub(crate) name: Option<C::Name>,
}

/// A node that the walk has reached.
#[derive(Clone, Copy)]
struct At<C, Place> {
    node: C,
    place: Place,
    depth: usize,
}

/// What is done with each child of a container.
#[derive(Clone, Copy)]
enum Task<'q> {
    Select,
    Filter(&'q Filter),
    Descend(&'q Step),
    SelectName(Option<&'q Filter>),
}

/// Work that was interrupted at a node. The steps in `rest` follow it.
pub(super) struct Frame<'q, 'doc, C: JsonLike<'doc>, Place> {
    work: Work<'q, 'doc, C>,
    rest: &'q [Step],
    at: At<C, Place>,
}

enum Work<'q, 'doc, C: JsonLike<'doc>> {
    /// Selectors that are still to be applied to the node.
    Selectors(&'q [Step]),
    /// The node is selected.
    Proceed,
    /// All the node's children.
    Children(Task<'q>),
    Elements(Task<'q>, Enumerate<C::Elements>),
    Members(Task<'q>, C::Members),
    Shuffled(Task<'q>, std::vec::IntoIter<(C::Name, C)>),
    Slice(Task<'q>, SliceElements<C>),
}

/// A walk over nodes of type `C`, in a run on a document of type `J`. The two differ only for a path
/// into the context value.
pub(super) struct Walk<'w, 'q, 'c, J, C: JsonLike<'c>, T: Trail<'c, C>, S> {
    run: &'w Run<'q, J>,
    trail: &'w mut T,
    frames: &'w mut Vec<Frame<'q, 'c, C, T::Place>>,
    pub(super) sink: S,
    /// How many levels it may recurse through. Each filter around a walk halves this.
    stack_levels: usize,
    /// The depth at which it must unwind or fail. Set whenever it starts on an empty stack.
    ceiling: usize,
}

impl<'w, 'q, 'doc, 'c, J, C, T, S> Walk<'w, 'q, 'c, J, C, T, S>
where
    J: JsonLike<'doc>,
    C: JsonLike<'c>,
    T: Trail<'c, C>,
    S: Sink<'c, J, C, T>,
{
    #[inline]
    pub(super) fn new(
        run: &'w Run<'q, J>,
        trail: &'w mut T,
        frames: &'w mut Vec<Frame<'q, 'c, C, T::Place>>,
        sink: S,
        stack_levels: usize,
    ) -> Self {
        Self { run, trail, frames, sink, stack_levels, ceiling: 0 }
    }

    /// Walks `path` from `node`, which lies `depth` levels down.
    #[inline]
    pub(super) fn start(&mut self, path: &'q Path, node: C, depth: usize) -> Flow {
        let at = At { node, place: T::ROOT, depth };
        match (path.start, &path.steps[..]) {
            (Start::Above, [first, rest @ ..]) => self.start_above(first, rest, at)?,
            (_, steps) => self.on_empty_stack(depth, |walk| walk.proceed(steps, at))?,
        }
        self.resume()
    }

    /// Carries on with the saved frames.
    #[inline]
    pub(super) fn resume(&mut self) -> Flow {
        while let Some(frame) = self.frames.pop() {
            self.on_empty_stack(frame.at.depth, |walk| walk.resume_frame(frame))?;
        }
        Ok(())
    }

    #[inline]
    fn on_empty_stack(&mut self, depth: usize, work: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.ceiling = self.run.budget.max_depth.min(depth + self.stack_levels);
        let older = self.frames.len();
        let flow = work(self);
        // Unwinding saved the innermost frame first, and it must be resumed first.
        self.frames[older..].reverse();
        if matches!(flow, Err(Stop::Restack)) { Ok(()) } else { flow }
    }

    #[inline(never)]
    fn resume_frame(&mut self, Frame { work, rest, at }: Frame<'q, 'c, C, T::Place>) -> Flow {
        match work {
            Work::Selectors(selectors) => self.apply_each(selectors, rest, at),
            Work::Proceed => self.proceed(rest, at),
            Work::Children(task) => self.children(task, rest, at),
            Work::Elements(task, left) => {
                self.each(left, ChildKey::Index, Work::Elements, task, rest, at)
            }
            Work::Members(task, left) => {
                self.each(left, ChildKey::Name, Work::Members, task, rest, at)
            }
            Work::Shuffled(task, left) => {
                self.each(left, ChildKey::Name, Work::Shuffled, task, rest, at)
            }
            Work::Slice(task, left) => {
                self.each(left, ChildKey::Index, Work::Slice, task, rest, at)
            }
        }
    }

    /// Passes a stop on, first saving what is left unless the walk is over.
    #[cold]
    #[inline(never)]
    fn unwind(
        &mut self,
        stop: Stop,
        work: Work<'q, 'c, C>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        if matches!(stop, Stop::Pause | Stop::Restack) {
            self.frames.push(Frame { work, rest, at });
        }
        Err(stop)
    }

    /// Takes a selected node through the remaining steps. A chain of names and indices is a loop,
    /// whose work is counted when it reaches the ceiling.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn proceed(&mut self, mut steps: &'q [Step], mut at: At<C, T::Place>) -> Flow {
        loop {
            match steps {
                [] => {
                    return self.sink.receive(
                        self.run,
                        self.trail,
                        Found { node: at.node, place: at.place, name: None },
                    );
                }
                [Step::Child(step), rest @ ..] if at.depth < self.ceiling => {
                    let Some((key, child)) = children::child(at.node, step) else { return Ok(()) };
                    (steps, at) = (rest, self.enter(at, key, child));
                }
                [step, rest @ ..] => return self.apply(step, rest, at),
            }
        }
    }

    #[inline]
    fn enter(
        &mut self,
        parent: At<C, T::Place>,
        key: ChildKey<C::Name>,
        node: C,
    ) -> At<C, T::Place> {
        At { node, place: self.trail.enter(parent.place, key, node), depth: parent.depth + 1 }
    }

    #[inline(never)]
    fn apply(&mut self, step: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        match step {
            _ if at.depth >= self.ceiling => self.at_ceiling(step, rest, at),
            Step::Wildcard => self.wildcard(rest, at),
            Step::Filter(filter) => self.filter(filter, rest, at),
            Step::Slice(slice) => self.slice(slice, rest, at),
            Step::Union(selectors) => self.apply_each(selectors, rest, at),
            Step::Descend(selector) => self.descend(selector, rest, at),
            Step::Child(lookup) => {
                self.one(children::child(at.node, lookup), Task::Select, rest, at)
            }
            Step::Names(filter) => self.names(filter.as_ref(), rest, at),
            Step::NameOf(name) => {
                self.one(children::member(at.node, name), Task::SelectName(None), rest, at)
            }
            Step::Indirect(chain) => {
                let child =
                    self.indirect(chain)?.and_then(|lookup| children::child(at.node, &lookup));
                self.one(child, Task::Select, rest, at)
            }
        }
    }

    // Each task has a function of its own, in which the compiler specializes the loops for it.

    #[inline(never)]
    fn wildcard(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.children(Task::Select, rest, at)
    }

    #[inline(never)]
    fn filter(&mut self, filter: &'q Filter, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.children(Task::Filter(filter), rest, at)
    }

    #[inline(never)]
    fn slice(&mut self, slice: &Slice, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        let Some(elements) = SliceElements::of(at.node, slice) else { return Ok(()) };
        self.each(elements, ChildKey::Index, Work::Slice, Task::Select, rest, at)
    }

    #[inline(never)]
    fn names(&mut self, filter: Option<&'q Filter>, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        if at.node.kind() == Kind::Object {
            self.children(Task::SelectName(filter), rest, at)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn at_ceiling(&mut self, step: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        if !at.node.has_children() {
            Ok(())
        } else if at.depth >= self.run.budget.max_depth {
            Err(self.run.too_deep().into())
        } else {
            self.run.spend(self.stack_levels)?;
            self.unwind(Stop::Restack, Work::Selectors(std::slice::from_ref(step)), rest, at)
        }
    }

    #[inline(never)]
    fn apply_each(
        &mut self,
        mut selectors: &'q [Step],
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        while let [selector, later @ ..] = selectors {
            self.run.spend(1)?;
            if let Err(stop) = self.apply(selector, rest, at) {
                return self.unwind(stop, Work::Selectors(later), rest, at);
            }
            selectors = later;
        }
        Ok(())
    }

    /// Applies `selector` to a node, and then to its descendants, parents first.
    #[inline(never)]
    fn descend(&mut self, selector: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        let task = Task::Descend(selector);
        let own = match selector {
            Step::Child(lookup) if at.depth < self.ceiling => {
                self.one(children::child(at.node, lookup), Task::Select, rest, at)
            }
            _ => self.apply(selector, rest, at),
        };
        match own {
            Ok(()) => self.children(task, rest, at),
            Err(stop) => self.unwind(stop, Work::Children(task), rest, at),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(&mut self, task: Task<'q>, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        if let Some(elements) = at.node.elements() {
            return self.each(
                elements.enumerate(),
                ChildKey::Index,
                Work::Elements,
                task,
                rest,
                at,
            );
        }
        match at.node.members() {
            Some(members) if self.run.shuffle.is_some() => self.shuffled(members, task, rest, at),
            Some(members) => self.each(members, ChildKey::Name, Work::Members, task, rest, at),
            None => Ok(()),
        }
    }

    #[cold]
    fn shuffled(
        &mut self,
        members: C::Members,
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        let mut members: Vec<_> = members.collect();
        if let Some(random) = &self.run.shuffle {
            random.borrow_mut().shuffle(&mut members);
        }
        self.resume_frame(Frame { work: Work::Shuffled(task, members.into_iter()), rest, at })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<K, I: Iterator<Item = (K, C)>>(
        &mut self,
        mut children: I,
        key: impl Fn(K) -> ChildKey<C::Name>,
        left_over: impl FnOnce(Task<'q>, I) -> Work<'q, 'c, C>,
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        let mut visited = 0;
        while let Some((raw_key, child)) = children.next() {
            visited += 1;
            if let Err(stop) = self.perform(task, key(raw_key), child, rest, at) {
                self.run.spend(visited)?;
                return self.unwind(stop, left_over(task, children), rest, at);
            }
        }
        Ok(self.run.spend(visited)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn one(
        &mut self,
        child: Option<(ChildKey<C::Name>, C)>,
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        child.map_or(Ok(()), |(key, child)| self.perform(task, key, child, rest, at))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform(
        &mut self,
        task: Task<'q>,
        key: ChildKey<C::Name>,
        child: C,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        match task {
            Task::Filter(test) if !self.passes(test, &key, child, parent.depth + 1)? => Ok(()),
            Task::Select | Task::Filter(_) => {
                let at = self.enter(parent, key, child);
                self.proceed(rest, at)
            }
            Task::Descend(selector) if child.has_children() => {
                let at = self.enter(parent, key, child);
                self.descend(selector, rest, at)
            }
            Task::Descend(_) => Ok(()),
            Task::SelectName(test) => self.select_name(test, key, child, rest, parent),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn passes(
        &self,
        test: &'q Filter,
        key: &ChildKey<C::Name>,
        node: C,
        depth: usize,
    ) -> Result<bool> {
        self.run.passes(test, node, || Candidate {
            node,
            key,
            depth,
            stack_levels: self.stack_levels,
        })
    }

    #[inline(never)]
    fn select_name(
        &mut self,
        test: Option<&'q Filter>,
        key: ChildKey<C::Name>,
        node: C,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        // A name has no children, so any further step selects nothing.
        let (ChildKey::Name(name), []) = (&key, rest) else { return Ok(()) };
        if let Some(test) = test
            && !self.passes(test, &key, node, parent.depth + 1)?
        {
            return Ok(());
        }
        let name = Some(name.clone());
        let place = self.enter(parent, key, node).place;
        self.sink.receive(self.run, self.trail, Found { node, place, name })
    }

    #[inline(never)]
    fn indirect(&self, chain: &[Lookup]) -> Result<Option<Lookup>> {
        self.run.spend(chain.len())?;
        Ok(children::look_up(self.run.root, chain).and_then(|key| match key.as_string() {
            Some(name) => Some(Lookup::Name(name.into())),
            None => key.as_number()?.as_i64().map(Lookup::index),
        }))
    }

    /// Applies a segment to the imagined array of `^`, by saving frames for what it selects.
    #[cold]
    fn start_above(&mut self, first: &'q Step, rest: &'q [Step], root: At<C, T::Place>) -> Flow {
        let mut selector = first;
        if let Step::Descend(inner) = first {
            self.frames.push(Frame {
                work: Work::Selectors(std::slice::from_ref(first)),
                rest,
                at: root,
            });
            selector = inner;
        }
        let selectors =
            if let Step::Union(all) = selector { all } else { std::slice::from_ref(selector) };
        for selector in selectors {
            if self.selects_only_element(selector, root.node)? {
                self.frames.push(Frame { work: Work::Proceed, rest, at: root });
            }
        }
        Ok(())
    }

    fn selects_only_element(&self, selector: &'q Step, element: C) -> Result<bool> {
        let is_only_index =
            |lookup: &Lookup| matches!(lookup, Lookup::Index(0) | Lookup::FromEnd(1));
        match selector {
            Step::Wildcard => Ok(true),
            Step::Child(step) => Ok(is_only_index(step)),
            Step::Indirect(key) => Ok(self.indirect(key)?.as_ref().is_some_and(is_only_index)),
            Step::Slice(slice) => Ok(SliceIndices::new(slice, 1).next().is_some()),
            Step::Filter(test) => self.passes(test, &ChildKey::Index(0), element, 0),
            Step::Union(_) | Step::Descend(_) | Step::Names(_) | Step::NameOf(_) => Ok(false),
        }
    }
}
