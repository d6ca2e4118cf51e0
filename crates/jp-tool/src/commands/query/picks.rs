//! `--select` with nothing but names, printed straight from the match with no allocation.

use std::borrow::Cow;

use jp_eval::ast::{Root, SingularStep};
use jp_eval::{Kind, Query, Shape};

use crate::failure::Result;
use crate::output::printer::{Printable, Printer};

/// With more names in one object, or more levels, a `Projection` does the work.
const MOST: usize = 16;

/// What a [`Projection`](jp_eval::Projection) of such queries keeps.
#[derive(Clone)]
pub(super) enum Picks {
    Relative(Names),
    Flat(Vec<Vec<String>>),
}

/// The members to keep of an object: all of each, or in turn some of its members.
#[derive(Clone, Default)]
pub(super) struct Names(Vec<(String, Option<Names>)>);

impl Picks {
    pub(super) fn new(shape: Shape, queries: &[Query]) -> Option<Self> {
        let paths = queries.iter().map(names_of).collect::<Option<Vec<_>>>()?;
        let mut names = Names::default();
        match shape {
            _ if paths.is_empty() => None,
            Shape::Flat => Some(Self::Flat(paths)),
            Shape::Relative => {
                paths.iter().try_for_each(|it| names.add(it)).map(|()| Self::Relative(names))
            }
            _ => None,
        }
    }

    pub(super) fn print<'doc>(
        &self,
        printer: &mut Printer<'_>,
        node: impl Printable<'doc>,
    ) -> Result {
        match self {
            Self::Relative(names) if node.kind() == Kind::Object => names.print(printer, node),
            Self::Relative(_) if node.kind() == Kind::Array => {
                printer.value(&serde_json::json!([]))
            }
            Self::Relative(_) => printer.value(&serde_json::Value::Null),
            Self::Flat(paths) => printer.array(paths.iter().filter_map(|path| {
                path.iter().try_fold(node, |node, name| Some(node.member(name)?.1))
            })),
        }
    }
}

fn names_of(query: &Query) -> Option<Vec<String>> {
    let path = &query.ast().path;
    // A limit that has been lowered is for the projection to enforce.
    let is_plain = query.is_singular()
        && path.root == Root::Document
        && (1..=MOST).contains(&path.segments.len())
        && query.max_depth() >= jp_value::DEFAULT_MAX_DEPTH;
    let name = |step| if let SingularStep::Name(name) = step { Some(name) } else { None };
    path.singular_steps().filter(|_| is_plain)?.into_iter().map(name).collect()
}

impl Names {
    fn add(&mut self, path: &[String]) -> Option<()> {
        let (name, rest) = path.split_first()?;
        let known = self.0.iter().position(|(known, _)| known == name);
        if known.is_none() {
            self.0.push((name.clone(), Some(Self::default())));
        }
        let at = known.unwrap_or(self.0.len() - 1);
        match &mut self.0[at].1 {
            inner if rest.is_empty() => *inner = None,
            Some(inner) => inner.add(rest)?,
            None => {}
        }
        (self.0.len() <= MOST).then_some(())
    }

    fn keep_any_of<'doc>(&self, node: impl Printable<'doc>) -> bool {
        self.0.iter().any(|(name, inner)| {
            node.member(name)
                .is_some_and(|(_, value)| inner.as_ref().is_none_or(|it| it.keep_any_of(value)))
        })
    }

    /// Of a repeated name, the first copy gives the place and the last one the value.
    fn print<'doc>(&self, printer: &mut Printer<'_>, object: impl Printable<'doc>) -> Result {
        let (mut values, mut order, mut count) = ([None; MOST], [0; MOST], 0);
        for (name, value) in object.members().into_iter().flatten() {
            let name: Cow<'_, str> = name.into();
            // The first byte mostly saves the call that compares all.
            let is_wanted = |(wanted, _): &(String, _)| {
                wanted.bytes().next() == name.bytes().next() && *wanted == name
            };
            if let Some(at) = self.0.iter().position(is_wanted)
                && values[at].replace(value).is_none()
            {
                order[count] = at;
                count += 1;
            }
        }
        printer.object(|printer| {
            order[..count].iter().try_for_each(|&at| match (&self.0[at], values[at]) {
                ((name, None), Some(value)) => printer.member(name).node(value),
                ((name, Some(inner)), Some(value)) if inner.keep_any_of(value) => {
                    inner.print(printer.member(name), value)
                }
                _ => Ok(()),
            })
        })
    }
}
