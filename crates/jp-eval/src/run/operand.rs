//! The values and nodelists inside filters, and function calls.

use std::borrow::Cow;

use jp_functions::{CallContext, Instance, Json};
use jp_value::JsonLike;
use smallvec::SmallVec;

use super::children::look_up;
use super::filter::Candidate;
use super::sink::{Flow, Sink, Visitor};
use super::term::{Held, Term, with_term};
use super::walk::Walk;
use super::{ChildKey, Found, Memo, Result, Run, Stop, Untracked};
use crate::EvalError;
use crate::plan::{Argument, Call, Nodes, Operand, Path, Start};

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    /// The value of an operand; `None` is Nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn operand<'a>(
        &'a self,
        operand: &'q Operand,
        candidate: &Candidate<'_, 'doc, J>,
        call: &'a CallContext<'a>,
    ) -> Result<Option<Term<'a, J>>>
    where
        'doc: 'a,
    {
        match operand {
            Operand::Chain(chain) => Ok(look_up(candidate.node, chain).map(Term::Node)),
            Operand::Scalar(scalar) => Ok(Some(Term::Json(scalar.as_json()))),
            Operand::Once(slot, _) => match self.memo(*slot).get() {
                Some(Memo::Value(held)) => Ok(held.as_ref().map(|held| held.term(call))),
                _ => self.computed_operand(operand, candidate, call),
            },
            _ => self.computed_operand(operand, candidate, call),
        }
    }

    fn computed_operand<'a>(
        &'a self,
        operand: &'q Operand,
        candidate: &Candidate<'_, 'doc, J>,
        call: &'a CallContext<'a>,
    ) -> Result<Option<Term<'a, J>>>
    where
        'doc: 'a,
    {
        let number = |number: usize| Term::Json(number.into());
        Ok(match operand {
            Operand::Nothing => None,
            Operand::Scalar(_) | Operand::Chain(_) => self.operand(operand, candidate, call)?,
            Operand::RootChain(chain) => look_up(self.root, chain).map(Term::Node),
            Operand::List(list) => Some(Term::Json(call.json(list.root()))),
            Operand::CurrentKey => Some(match candidate.key {
                ChildKey::Index(index) => number(*index),
                ChildKey::Name(name) => name_term(name.clone(), call),
            }),
            Operand::Length(value) => {
                let Some(term) = self.operand(value, candidate, call)? else { return Ok(None) };
                with_term!(term, |value| self.length(value))?.map(number)
            }
            Operand::Count(path) | Operand::CountChildren(path) => {
                let mut count = 0;
                self.for_each(path, candidate, call, |term| {
                    count += match operand {
                        Operand::Count(_) => 1,
                        _ => with_term!(term, |value| value.child_count()),
                    };
                    Ok(())
                })?;
                Some(number(count))
            }
            Operand::Value(path) => {
                let mut only = None;
                self.for_each(path, candidate, call, |term| {
                    only = only.xor(Some(term));
                    if only.is_some() { Ok(()) } else { Err(Stop::Enough) }
                })?;
                only
            }
            Operand::Call(function) => {
                self.call(function, candidate, call)?.value().map(Term::Json)
            }
            Operand::Once(slot, operand) => {
                let compute =
                    || Ok(Memo::Value(self.operand(operand, candidate, call)?.map(Term::hold)));
                match self.once(*slot, compute)? {
                    Memo::Value(Some(held)) => Some(held.term(call)),
                    _ => None,
                }
            }
        })
    }

    #[inline]
    pub(super) fn length<'v>(&self, value: impl JsonLike<'v>) -> Result<Option<usize>> {
        Ok(match value.as_string() {
            Some(text) => Some(self.spend_on_text(&text).map(|()| text.chars().count())?),
            None => value.kind().is_container().then(|| value.child_count()),
        })
    }

    pub(super) fn call<'a>(
        &'a self,
        Call { name, function, result, arguments }: &'q Call,
        candidate: &Candidate<'_, 'doc, J>,
        call: &'a CallContext<'a>,
    ) -> Result<Instance<'a>>
    where
        'doc: 'a,
    {
        let mut instances = SmallVec::<[Instance<'a>; 3]>::new();
        for argument in arguments {
            instances.push(match argument {
                Argument::Value(operand) => Instance::Value(
                    self.operand(operand, candidate, call)?.map(|term| term.erase(call)),
                ),
                Argument::Logical(filter) => Instance::Logical(self.passes(filter, candidate)?),
                Argument::Nodes(nodes) => {
                    let terms = self.nodes(nodes, candidate, call)?;
                    Instance::Nodes(call.nodes(terms.into_iter().map(|term| term.erase(call))))
                }
            });
        }
        let returned =
            function.call(&instances, call).and_then(|returned| match returned.type_of() {
                actual if actual == *result => Ok(returned),
                actual => Err(format!("it returned {actual} but declares {result}").into()),
            });
        let mut texts = instances.iter().filter_map(|argument| argument.value()?.as_str());
        texts.try_for_each(|text| self.spend_on_text(text))?;
        self.spend(call.take_work().saturating_add(1 + arguments.len()))?;
        returned.map_err(|error| EvalError::in_function(name, error))
    }

    fn nodes<'a>(
        &'a self,
        nodes: &'q Nodes,
        candidate: &Candidate<'_, 'doc, J>,
        call: &'a CallContext<'a>,
    ) -> Result<Vec<Term<'a, J>>>
    where
        'doc: 'a,
    {
        match nodes {
            Nodes::Path(path) => {
                let mut terms = Vec::new();
                self.for_each(path, candidate, call, |term| Ok(self.hold(&mut terms, term)?))?;
                Ok(terms)
            }
            Nodes::Call(function) => Ok(self
                .call(function, candidate, call)?
                .nodes()
                .into_iter()
                .map(Term::Json)
                .collect()),
            Nodes::Once(slot, nodes) => {
                let keep = |terms: Vec<_>| Memo::Nodes(terms.into_iter().map(Term::hold).collect());
                let held: &[Held<J>] =
                    match self.once(*slot, || self.nodes(nodes, candidate, call).map(keep))? {
                        Memo::Nodes(held) => held,
                        _ => &[],
                    };
                self.spend(held.len())?;
                Ok(held.iter().map(|held| held.term(call)).collect())
            }
        }
    }

    /// Hands each result of a path inside a filter to `receive`, until that has had enough.
    #[inline]
    pub(super) fn for_each<'a>(
        &'a self,
        path: &'q Path,
        candidate: &Candidate<'_, 'doc, J>,
        call: &'a CallContext<'a>,
        mut receive: impl FnMut(Term<'a, J>) -> Flow,
    ) -> Result
    where
        'doc: 'a,
    {
        let levels = candidate.stack_levels.div_ceil(2);
        let (start, depth) = match path.start {
            Start::Current => (candidate.node, candidate.depth),
            Start::Document | Start::Above => (self.root, 0),
            Start::Context => {
                return self.in_context(path, levels, call, &mut |it| receive(Term::Json(it)));
            }
        };
        self.walk_within(path, start, depth, levels, &mut |_, _, found| receive(found.term(call)))
    }

    pub(super) fn walk_within(
        &self,
        path: &'q Path,
        start: J,
        depth: usize,
        stack_levels: usize,
        visitor: Visitor<'_, 'doc, J, Untracked>,
    ) -> Result {
        let (trail, frames, sink) = (&mut Untracked, &mut Vec::new(), Sink::showing(visitor));
        match Walk::new(self, trail, frames, sink, stack_levels).start(path, start, depth) {
            Err(Stop::Failed(error)) => Err(error),
            _ => Ok(()),
        }
    }
}

impl<'doc, J: JsonLike<'doc>, Mark> Found<'doc, J, Mark> {
    /// The result as a value: the name, if that is what was selected.
    #[inline]
    pub(super) fn term<'a>(&self, call: &'a CallContext<'a>) -> Term<'a, J>
    where
        'doc: 'a,
    {
        self.name.clone().map_or(Term::Node(self.node), |name| name_term(name, call))
    }
}

fn name_term<'a, 'n: 'a, J>(
    name: impl Into<Cow<'n, str>>,
    call: &'a CallContext<'a>,
) -> Term<'a, J> {
    Term::Json(match name.into() {
        Cow::Borrowed(name) => Json::String(name),
        Cow::Owned(name) => call.string(name),
    })
}
