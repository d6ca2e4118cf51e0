//! Keeping only some parts of each match.

#[cfg(feature = "unstable")]
mod picks;
mod projected;

use std::collections::BTreeMap;

use jp_syntax::Key;
use jp_value::{JsonLike, Kind};
use serde_json::Value;

#[cfg(feature = "unstable")]
pub use self::picks::PartWriter;
pub use self::projected::Projected;
use self::projected::{Retained, RetainedId};
use crate::error::Cause;
use crate::{EvalError, Node, Query, QuerySet, SetError};

/// Queries that say what to keep of a node. In them, `$` is that node.
///
/// ```
/// use jp_eval::{Projection, Query, Shape};
/// use serde_json::json;
///
/// let doc = json!({"u": [{"n": 1, "t": [5, 6, 7]}]});
/// let user = jp_eval::query("$.u[0]", &doc)?.exactly_one()?;
/// let parts = [Query::parse("$.n")?, Query::parse("$.t[2]")?];
/// let project = |shape| Projection::new(shape, parts.clone()).apply(&user);
///
/// assert_eq!(project(Shape::Relative)?, json!({"n": 1, "t": [7]}));
/// assert_eq!(project(Shape::Root)?, json!({"u": [{"n": 1, "t": [7]}]}));
/// assert_eq!(project(Shape::Flat)?, json!([1, 7]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Projection {
    shape: Shape,
    queries: QuerySet,
    /// The same, if it is of names and indices only.
    #[cfg(feature = "unstable")]
    picks: Option<picks::Picks>,
}

/// How the kept values are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// As they are in the node, in document order, with the gaps in arrays closed. If nothing is
    /// kept, that is `{}` or `[]`, or `null` for a scalar.
    #[default]
    Relative,
    /// The same, inside the containers that lead from the root to the node.
    Root,
    /// In one array, in the order of the queries.
    Flat,
}

/// A node on the way to something that is kept. Children come after their parents.
struct Waypoint<'doc, J> {
    node: J,
    is_whole: bool,
    children: BTreeMap<Key<'doc>, usize>,
}

impl Projection {
    /// A projection that keeps what any of `queries` selects.
    pub fn new(shape: Shape, queries: impl IntoIterator<Item = Query>) -> Self {
        let queries: QuerySet = queries.into_iter().collect();
        Self {
            shape,
            #[cfg(feature = "unstable")]
            picks: picks::Picks::new(shape, queries.queries()),
            queries,
        }
    }

    /// Copies the parts of one node.
    ///
    /// # Errors
    ///
    /// As for [`Query::values`], and if a number does not fit a `Value`.
    pub fn apply<'doc, J: JsonLike<'doc>>(&self, node: &Node<'doc, J>) -> Result<Value, EvalError> {
        let max_depth = self.queries.queries().iter().map(Query::max_depth).max();
        // The way from the root, and the array of the flat shape, are no part of what is copied.
        let wrapping = match self.shape {
            Shape::Relative => 0,
            Shape::Root => node.depth(),
            Shape::Flat => 1,
        };
        let max_depth = max_depth.unwrap_or(jp_value::DEFAULT_MAX_DEPTH).saturating_add(wrapping);
        let copy = jp_value::to_value(self.view(node)?.root(), max_depth);
        copy.map_err(|error| EvalError::new(Cause::Copy(error)))
    }

    /// Like [`apply`](Self::apply), but refers to the document instead of copying from it, so
    /// numbers keep their spelling.
    ///
    /// # Errors
    ///
    /// As for [`Query::values`].
    pub fn view<'doc, J: JsonLike<'doc>>(
        &self,
        node: &Node<'doc, J>,
    ) -> Result<Projected<'doc, J>, EvalError> {
        let mut projected = Projected::new();
        let mut root = self.retain(node.value(), &mut projected)?;
        if self.shape == Shape::Root {
            for key in node.path().into_iter().rev() {
                root = projected.add(match key {
                    Key::Index(_) => Retained::Array(vec![root]),
                    Key::Name(name) => Retained::Object(vec![(name, root)]),
                });
            }
        }
        Ok(projected)
    }

    fn retain<'doc, J: JsonLike<'doc>>(
        &self,
        node: J,
        projected: &mut Projected<'doc, J>,
    ) -> Result<RetainedId, EvalError> {
        match self.shape {
            Shape::Flat => self.flat(node, projected),
            Shape::Relative | Shape::Root => self.relative(node, projected),
        }
    }

    fn flat<'doc, J: JsonLike<'doc>>(
        &self,
        node: J,
        projected: &mut Projected<'doc, J>,
    ) -> Result<RetainedId, EvalError> {
        let values = self.queries.values(node).map_err(SetError::into_error)?;
        let kept = values.iter().flatten().map(|it| projected.add(Retained::Whole(*it))).collect();
        Ok(projected.add(Retained::Array(kept)))
    }

    fn relative<'doc, J: JsonLike<'doc>>(
        &self,
        node: J,
        projected: &mut Projected<'doc, J>,
    ) -> Result<RetainedId, EvalError> {
        let waypoints = self.waypoints(node)?;
        let mut built: Vec<Option<RetainedId>> = vec![None; waypoints.len()];
        for (at, waypoint) in waypoints.iter().enumerate().skip(1).rev() {
            built[at] = Some(projected.add(waypoint.retained(&mut built)));
        }
        Ok(projected.add(waypoints[0].retained(&mut built)))
    }

    fn waypoints<'doc, J: JsonLike<'doc>>(
        &self,
        root: J,
    ) -> Result<Vec<Waypoint<'doc, J>>, EvalError> {
        let waypoint = |node| Waypoint { node, is_whole: false, children: BTreeMap::new() };
        let mut waypoints = vec![waypoint(root)];
        for (_, nodes) in self.queries.nodes(root).map_err(SetError::into_error)?.matches() {
            for selected in nodes {
                let way_up: Vec<_> = std::iter::successors(Some(selected), Node::parent).collect();
                let mut at = 0;
                for (key, node) in
                    way_up.iter().rev().filter_map(|node| Some((node.key()?, node.value())))
                {
                    let new = waypoints.len();
                    at = *waypoints[at].children.entry(key).or_insert(new);
                    if at == new {
                        waypoints.push(waypoint(node));
                    }
                    // Of the copies of a repeated name, the last counts.
                    waypoints[at].node = node;
                }
                waypoints[at].is_whole = true;
            }
        }
        Ok(waypoints)
    }
}

impl<'doc, J: JsonLike<'doc>> Waypoint<'doc, J> {
    /// Takes its children out of `built`.
    fn retained(&self, built: &mut [Option<RetainedId>]) -> Retained<'doc, J> {
        let mut take = |key: &Key<'doc>| built[*self.children.get(key)?].take();
        match self.node.kind() {
            _ if self.is_whole => Retained::Whole(self.node),
            Kind::Array => Retained::Array(self.children.keys().filter_map(take).collect()),
            Kind::Object => {
                let names = self.node.members().into_iter().flatten().map(|(name, _)| name.into());
                let kept = names.filter_map(|name| Some((name.clone(), take(&Key::Name(name))?)));
                Retained::Object(kept.collect())
            }
            _ => Retained::Null,
        }
    }
}
