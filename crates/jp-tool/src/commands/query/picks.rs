//! `--select` with nothing but names and indices, printed straight from the match with no allocation.

use jp_eval::ast::{Root, SingularStep};
use jp_eval::{Key, Kind, Query, Shape};

use crate::failure::Result;
use crate::output::printer::{Printable, Printer};

/// With more keys in one container, or more levels, a `Projection` does the work.
const MOST: usize = 16;

/// What a [`Projection`](jp_eval::Projection) of such queries keeps.
#[derive(Clone)]
pub(super) enum Picks {
    Relative(Kept),
    Flat(Vec<Vec<Key<'static>>>),
}

/// The children to keep of a container: all of each, or in turn some of its children. Indices ascend.
#[derive(Clone, Default)]
pub(super) struct Kept(Vec<(Key<'static>, Option<Kept>)>);

impl Picks {
    pub(super) fn new(shape: Shape, queries: &[Query]) -> Option<Self> {
        let paths = queries.iter().map(keys_of).collect::<Option<Vec<_>>>()?;
        let mut kept = Kept::default();
        match shape {
            _ if paths.is_empty() => None,
            Shape::Flat => Some(Self::Flat(paths)),
            Shape::Relative => {
                paths.iter().try_for_each(|it| kept.add(it)).map(|()| Self::Relative(kept))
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
            Self::Relative(kept) => kept.print(printer, node),
            Self::Flat(paths) => {
                printer.array(paths.iter().filter_map(|path| path.iter().try_fold(node, child)))
            }
        }
    }
}

fn keys_of(query: &Query) -> Option<Vec<Key<'static>>> {
    let path = &query.ast().path;
    // A limit that has been lowered is for the projection to enforce.
    let is_plain = query.is_singular()
        && path.root == Root::Document
        && (1..=MOST).contains(&path.segments.len())
        && query.max_depth() >= jp_value::DEFAULT_MAX_DEPTH;
    let key = |step| match step {
        SingularStep::Name(name) => Some(Key::Name(name.into())),
        SingularStep::Index(index) => usize::try_from(index).ok().map(Key::Index),
    };
    path.singular_steps().filter(|_| is_plain)?.into_iter().map(key).collect()
}

fn child<'doc, J: Printable<'doc>>(node: J, key: &Key<'_>) -> Option<J> {
    match key {
        Key::Name(name) => Some(node.member(name)?.1),
        Key::Index(index) => node.element(*index),
    }
}

impl Kept {
    fn add(&mut self, path: &[Key<'static>]) -> Option<()> {
        let (key, rest) = path.split_first()?;
        let at = self.0.binary_search_by(|(known, _)| known.cmp(key)).unwrap_or_else(|at| {
            self.0.insert(at, (key.clone(), Some(Self::default())));
            at
        });
        match &mut self.0[at].1 {
            inner if rest.is_empty() => *inner = None,
            Some(inner) => inner.add(rest)?,
            None => {}
        }
        (self.0.len() <= MOST).then_some(())
    }

    fn has_any_of<'doc>(kept: Option<&Self>, node: impl Printable<'doc>) -> bool {
        let has = |(key, inner): &(_, Option<_>)| {
            child(node, key).is_some_and(|child| Self::has_any_of(inner.as_ref(), child))
        };
        kept.is_none_or(|kept| kept.0.iter().any(has))
    }

    fn print<'doc, J: Printable<'doc>>(&self, printer: &mut Printer<'_>, node: J) -> Result {
        let print = |printer: &mut Printer<'_>, (key, inner): &(Key<'_>, Option<Self>), child| {
            if !Self::has_any_of(inner.as_ref(), child) {
                return Ok(());
            }
            if let Key::Name(name) = key {
                printer.member(name);
            }
            match inner {
                Some(inner) => inner.print(printer, child),
                None => printer.node(child),
            }
        };
        if node.kind() == Kind::Array {
            let mut elements = self.0.iter().filter_map(|it| Some((it, child(node, &it.0)?)));
            return printer
                .elements(|printer| elements.try_for_each(|it| print(printer, it.0, it.1)));
        }
        let Some(members) = node.members() else { return printer.value(&serde_json::Value::Null) };
        // Of a repeated name, the first copy gives the place and the last one the value.
        let (mut values, mut order, mut count) = ([None; MOST], [0; MOST], 0);
        for (name, value) in members {
            let is_wanted = |key: &Key<'_>| key.as_name().is_some_and(|it| J::is_name(&name, it));
            if let Some(at) = self.0.iter().position(|(key, _)| is_wanted(key))
                && values[at].replace(value).is_none()
            {
                order[count] = at;
                count += 1;
            }
        }
        let mut found = order[..count].iter().filter_map(|&at| Some((&self.0[at], values[at]?)));
        printer.object(|printer| found.try_for_each(|it| print(printer, it.0, it.1)))
    }
}
