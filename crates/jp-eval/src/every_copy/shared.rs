//! One look at every copy of a repeated name, for many queries.

use std::sync::Arc;

use foldhash::HashMap;
use jp_value::JsonLike;

use crate::limits::STACK_LEVELS;
use crate::plan::{Hop, Lookup, Start};
use crate::run::{At, ChildKey, Run, Sink, Stop, Tracked, Trail, Walk, child};
use crate::{EvalError, Node, Query, Selection};

impl Query {
    /// The nodes that any of `queries` selects [in every copy](Self::in_every_copy), in no order. A
    /// selected name gives its member.
    ///
    /// To find every copy of a name takes a look at all the members of its object. The names with
    /// which the queries start share that look, so that thousands cost little more than one.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error.
    pub fn nodes_in_every_copy<'doc, J: JsonLike<'doc>>(
        queries: &[&Self],
        root: J,
    ) -> Result<Vec<Node<'doc, J>>, EvalError> {
        let (simple, others): (Vec<&Self>, _) = queries.iter().partition(|query| {
            query.ast().joined.is_empty() && query.plan().first.path.start == Start::Document
        });
        let mut nodes = Vec::new();
        for query in others {
            let selections = query.in_every_copy().selections(root)?.into_iter();
            nodes.extend(selections.map(|(Selection::Node(node) | Selection::Name(node))| node));
        }
        let (mut trail, mut marks) = (Tracked::new(root), Vec::new());
        let mut pending = vec![(At { node: root, mark: 0, depth: 0 }, simple)];
        while let Some((at, queries)) = pending.pop() {
            let mut go_on = |trail: &mut Tracked<'doc, J>, key, node, queries| {
                let mark = trail.enter(at.mark, key, node);
                trail.keep(mark);
                pending.push((At { node, mark, depth: at.depth + 1 }, queries));
            };
            let mut by_name = HashMap::<&str, Vec<&Self>>::default();
            let mut by_index = HashMap::<&Lookup, Vec<&Self>>::default();
            for query in queries {
                match query.plan().first.path.hops.get(at.depth) {
                    None => marks.push(at.mark),
                    Some(Hop::Child(lookup)) if at.depth < query.max_depth() => match lookup {
                        Lookup::Name(name) => by_name.entry(name).or_default().push(query),
                        index => by_index.entry(index).or_default().push(query),
                    },
                    Some(_) => marks.extend(walk_rest(&query.in_every_copy(), &mut trail, at)?),
                }
            }
            for (index, queries) in by_index {
                if let Some((key, element)) = child(at.node, index) {
                    go_on(&mut trail, key, element, queries);
                }
            }
            let members = if by_name.is_empty() { None } else { at.node.members() };
            for (name, member) in members.into_iter().flatten() {
                if let Some(queries) = by_name.get(&*name.clone().into()) {
                    go_on(&mut trail, ChildKey::Name(name), member, queries.clone());
                }
            }
        }
        let links = Arc::new(trail.links);
        nodes.extend(marks.into_iter().map(|mark| Node::new(Arc::clone(&links), mark)));
        Ok(nodes)
    }
}

/// The marks of what `query` selects from a node that its first hops have led to, a level each.
fn walk_rest<'doc, J: JsonLike<'doc>>(
    query: &Query,
    trail: &mut Tracked<'doc, J>,
    at: At<J, usize>,
) -> Result<Vec<usize>, EvalError> {
    let (run, frames) = (Run::new(query, trail.links[0].node), &mut Vec::new());
    let mut walk = Walk::new(&run, trail, frames, Sink::appending_to(Vec::new()), STACK_LEVELS);
    match walk.start_at(&query.plan().first.path.hops[at.depth..], at) {
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(walk.sink.list),
    }
}
