//! Writing a projection as JSON. One of names and indices comes straight from the node, with no allocation.

use jp_syntax::Key;
use jp_value::{JsonLike, JsonWriter, Kind};

use super::{Projected, Projection, Shape};
use crate::ast::{Root, SingularStep};
use crate::error::Cause;
use crate::{EvalError, Query};

/// Where [`Projection::write`] writes, and what a type of node can do faster than any.
pub trait PartWriter<'doc, 'text, J: JsonLike<'doc>> {
    /// Why a part could not be written.
    type Error: From<EvalError>;

    /// The text so far.
    fn json(&mut self) -> &mut JsonWriter<'text>;

    /// Writes a value that is kept whole.
    ///
    /// # Errors
    ///
    /// As the writer sees fit.
    fn part(&mut self, value: J) -> Result<(), Self::Error>;

    /// Whether a member has this name.
    fn is_name(name: &J::Name, wanted: &str) -> bool;
}

impl Projection {
    /// Writes what [`view`](Self::view) would give, if `value` were the root.
    ///
    /// # Errors
    ///
    /// As for [`Query::values`], and those of the writer.
    pub fn write<'doc, 'text, J: JsonLike<'doc>, W: PartWriter<'doc, 'text, J>>(
        &self,
        value: J,
        writer: &mut W,
    ) -> Result<(), W::Error> {
        match &self.picks {
            Some(Picks::Relative(kept)) => kept.write(value, writer),
            Some(Picks::Flat(paths)) => {
                writer.json().open_array();
                let mut parts = paths.iter().filter_map(|path| path.iter().try_fold(value, child));
                parts.try_for_each(|part| writer.part(part))?;
                writer.json().close_array();
                Ok(())
            }
            None => {
                let mut projected = Projected::new();
                self.retain(value, &mut projected)?;
                Ok(writer
                    .json()
                    .value(projected.root())
                    .map_err(|it| EvalError::new(Cause::Copy(it)))?)
            }
        }
    }
}

/// With more keys in one container, or more levels, the general way is taken.
const MOST: usize = 16;

/// What a projection of names and indices keeps.
#[derive(Clone, Debug)]
pub(super) enum Picks {
    Relative(Kept),
    Flat(Vec<Vec<Key<'static>>>),
}

/// The children to keep of a container: all of each, or in turn some of its children. Indices ascend.
#[derive(Clone, Debug, Default)]
pub(super) struct Kept(Vec<(Key<'static>, Option<Kept>)>);

impl Picks {
    pub(super) fn new(shape: Shape, queries: &[Query]) -> Option<Self> {
        let paths = queries.iter().map(keys_of).collect::<Option<Vec<_>>>()?;
        let mut kept = Kept::default();
        match shape {
            _ if paths.is_empty() => None,
            Shape::Flat => Some(Self::Flat(paths)),
            Shape::Relative | Shape::Root => {
                paths.iter().try_for_each(|it| kept.add(it)).map(|()| Self::Relative(kept))
            }
        }
    }
}

fn keys_of(query: &Query) -> Option<Vec<Key<'static>>> {
    let path = &query.ast().path;
    // A limit that has been lowered is for the queries to enforce.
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

fn child<'doc, J: JsonLike<'doc>>(node: J, key: &Key<'_>) -> Option<J> {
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

    fn has_any_of<'doc>(kept: Option<&Self>, node: impl JsonLike<'doc>) -> bool {
        let has = |(key, inner): &(_, Option<_>)| {
            child(node, key).is_some_and(|child| Self::has_any_of(inner.as_ref(), child))
        };
        kept.is_none_or(|kept| kept.0.iter().any(has))
    }

    fn write<'doc, 'text, J: JsonLike<'doc>, W: PartWriter<'doc, 'text, J>>(
        &self,
        node: J,
        writer: &mut W,
    ) -> Result<(), W::Error> {
        let write = |writer: &mut W, (key, inner): &(Key<'_>, Option<Self>), child| {
            if !Self::has_any_of(inner.as_ref(), child) {
                return Ok(());
            }
            if let Key::Name(name) = key {
                writer.json().name(name);
            }
            match inner {
                Some(inner) => inner.write(child, writer),
                None => writer.part(child),
            }
        };
        if node.kind() == Kind::Array {
            writer.json().open_array();
            let mut elements = self.0.iter().filter_map(|it| Some((it, child(node, &it.0)?)));
            elements.try_for_each(|it| write(writer, it.0, it.1))?;
            writer.json().close_array();
            return Ok(());
        }
        let Some(members) = node.members() else {
            let null = writer.json().value(&serde_json::Value::Null);
            return Ok(null.map_err(|it| EvalError::new(Cause::Copy(it)))?);
        };
        // Of a repeated name, the first copy gives the place and the last one the value.
        let (mut values, mut order, mut count) = ([None; MOST], [0; MOST], 0);
        for (name, value) in members {
            let is_wanted = |key: &Key<'_>| key.as_name().is_some_and(|it| W::is_name(&name, it));
            if let Some(at) = self.0.iter().position(|(key, _)| is_wanted(key))
                && values[at].replace(value).is_none()
            {
                order[count] = at;
                count += 1;
            }
        }
        let mut found = order[..count].iter().filter_map(|&at| Some((&self.0[at], values[at]?)));
        writer.json().open_object();
        found.try_for_each(|it| write(writer, it.0, it.1))?;
        writer.json().close_object();
        Ok(())
    }
}
