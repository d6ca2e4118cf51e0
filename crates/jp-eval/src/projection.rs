//! Keeping only some parts of each match.

use std::collections::BTreeMap;

use jp_syntax::Key;
use jp_value::{JsonLike, Kind};
use serde_json::Value;

use crate::error::Cause;
use crate::{EvalError, Node, Query};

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
    queries: Vec<Query>,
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
struct Part<'doc, J> {
    node: J,
    is_whole: bool,
    children: BTreeMap<Key<'doc>, usize>,
}

impl Projection {
    /// A projection that keeps what any of `queries` selects.
    pub fn new(shape: Shape, queries: impl IntoIterator<Item = Query>) -> Self {
        Self { shape, queries: queries.into_iter().collect() }
    }

    /// Copies the parts of one node.
    ///
    /// # Errors
    ///
    /// As for [`Query::values`], and if a number does not fit a `Value`.
    pub fn apply<'doc, J: JsonLike<'doc>>(&self, node: &Node<'doc, J>) -> Result<Value, EvalError> {
        match self.shape {
            Shape::Flat => self.flat(node.value()),
            Shape::Relative => self.relative(node.value()),
            Shape::Root => {
                let keys = node.path().into_iter().rev();
                Ok(keys.fold(self.relative(node.value())?, |inner, key| match key {
                    Key::Index(_) => Value::Array(vec![inner]),
                    Key::Name(name) => Value::from_iter([(name, inner)]),
                }))
            }
        }
    }

    fn flat<'doc>(&self, node: impl JsonLike<'doc>) -> Result<Value, EvalError> {
        let mut values = Vec::new();
        for query in &self.queries {
            for value in query.values(node)? {
                values.push(self.copy(value)?);
            }
        }
        Ok(Value::Array(values))
    }

    fn relative<'doc, J: JsonLike<'doc>>(&self, node: J) -> Result<Value, EvalError> {
        let parts = self.parts(node)?;
        let mut is_needed = vec![false; parts.len()];
        is_needed[0] = true;
        for (at, part) in parts.iter().enumerate() {
            let needs_children = is_needed[at] && !part.is_whole;
            part.children.values().for_each(|&child| is_needed[child] = needs_children);
        }
        let mut built: Vec<Option<Value>> = vec![None; parts.len()];
        for (at, part) in parts.iter().enumerate().rev().filter(|&(at, _)| is_needed[at]) {
            let mut take = |key: &Key<'doc>| built[*part.children.get(key)?].take();
            built[at] = Some(match part.node.kind() {
                _ if part.is_whole => self.copy(part.node)?,
                Kind::Array => part.children.keys().filter_map(take).collect(),
                Kind::Object => {
                    let names =
                        part.node.members().into_iter().flatten().map(|(name, _)| name.into());
                    names.filter_map(|name| Some((name.clone(), take(&Key::Name(name))?))).collect()
                }
                _ => Value::Null,
            });
        }
        Ok(built[0].take().unwrap_or_default())
    }

    fn parts<'doc, J: JsonLike<'doc>>(&self, root: J) -> Result<Vec<Part<'doc, J>>, EvalError> {
        let part = |node| Part { node, is_whole: false, children: BTreeMap::new() };
        let mut parts = vec![part(root)];
        for query in &self.queries {
            for selected in query.nodes(root)? {
                let way_up: Vec<_> = std::iter::successors(Some(selected), Node::parent).collect();
                let mut at = 0;
                for (key, node) in
                    way_up.iter().rev().filter_map(|node| Some((node.key()?, node.value())))
                {
                    let new = parts.len();
                    at = *parts[at].children.entry(key).or_insert(new);
                    if at == new {
                        parts.push(part(node));
                    }
                    // Of the copies of a repeated name, the last counts.
                    parts[at].node = node;
                }
                parts[at].is_whole = true;
            }
        }
        Ok(parts)
    }

    fn copy<'doc>(&self, value: impl JsonLike<'doc>) -> Result<Value, EvalError> {
        let max_depth = self.queries.iter().map(|query| query.settings().limits.depth).max();
        let copy = jp_value::to_value(value, max_depth.unwrap_or(jp_value::DEFAULT_MAX_DEPTH));
        copy.map_err(|error| EvalError::new(Cause::Copy(error)))
    }
}
