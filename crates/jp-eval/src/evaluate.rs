//! The ways to run a query that do not pause.

use std::ops::ControlFlow;
use std::sync::Arc;

use jp_value::JsonLike;

use crate::node_list::Marks;
use crate::run::{Direct, Evaluation, Links, Stop, Tracked, Untracked};
use crate::{Error, EvalError, Node, NodeList, Query, Selection};

/// Compiles a standard query and runs it once.
///
/// ```
/// let doc = serde_json::json!({"a": {"name": "x"}, "name": "y"});
/// let names: Vec<_> = jp_eval::query("$..name", &doc)?.values().collect();
/// assert_eq!(names, ["y", "x"]);
/// # Ok::<(), jp_eval::Error>(())
/// ```
///
/// # Errors
///
/// If the query is refused, or passes a limit.
pub fn query<'doc, J: JsonLike<'doc>>(
    query: &str,
    document: J,
) -> Result<NodeList<'doc, J>, Error> {
    Ok(Query::parse(query)?.nodes(document)?)
}

impl Query {
    /// The selected values. Nothing is spent on their locations.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error, and if the query
    /// [selects names](Self::selects_names).
    pub fn values<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<Vec<J>, EvalError> {
        _ = crate::precompiled::walks;
        if let Some(direct) = Direct::of(self) {
            return Ok(direct.look_up(document).map_or_else(Vec::new, |node| vec![node]));
        }
        self.refuse_names()?;
        Evaluation::<J, Untracked>::new(self, document).collect()
    }

    /// The selected nodes: values with their locations.
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn nodes<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<NodeList<'doc, J>, EvalError> {
        if let Some(direct) = Direct::of(self) {
            let mut links = Links::new();
            let mark = direct.locate(document, &mut links);
            return Ok(NodeList::new(Arc::new(links), Marks::AtMostOne(mark)));
        }
        self.refuse_names()?;
        let mut evaluation = Evaluation::<J, Tracked<J>>::new(self, document);
        let marks = evaluation.collect()?;
        Ok(NodeList::new(Arc::new(evaluation.trail.links), marks.into()))
    }

    /// The nodes that this selects with `start` as its `$`. Their paths, parents and root are those of
    /// the whole document, so they can be edited like any other match.
    ///
    /// ```
    /// let doc = serde_json::json!({"pods": [{"ports": [80, 8080]}]});
    /// let pod = jp_eval::query("$.pods[0]", &doc)?.exactly_one()?;
    /// let low = jp_eval::Query::parse("$.ports[?@ < 1024]")?.nodes_from(&pod)?;
    /// assert_eq!(low.exactly_one()?.pointer().as_str(), "/pods/0/ports/0");
    /// # Ok::<(), jp_eval::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn nodes_from<'doc, J: JsonLike<'doc>>(
        &self,
        start: &Node<'doc, J>,
    ) -> Result<NodeList<'doc, J>, EvalError> {
        Ok(self.nodes(start.value())?.below(start))
    }

    /// What any query selects, the names of the extended `~` included.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error.
    pub fn selections<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<Vec<Selection<'doc, J>>, EvalError> {
        let mut results = Vec::new();
        let mut evaluation = Evaluation::<J, Tracked<J>>::new(self, document);
        evaluation.advance(&mut |run, trail, found| {
            trail.keep(found.mark);
            Ok(run.hold(&mut results, (found.mark, Selection::maker(&found)))?)
        })?;
        let links = Arc::new(evaluation.trail.links);
        Ok(results.into_iter().map(|(mark, make)| make(Node::new(links.clone(), mark))).collect())
    }

    /// The first selected value. The work stops there.
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn first<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<Option<J>, EvalError> {
        self.refuse_names()?;
        self.first_node(document)
    }

    /// Whether anything is selected. The work stops at the first match.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error.
    pub fn exists<'doc>(&self, document: impl JsonLike<'doc>) -> Result<bool, EvalError> {
        Ok(self.first_node(document)?.is_some())
    }

    /// How much is selected. Nothing is collected.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error.
    pub fn count<'doc>(&self, document: impl JsonLike<'doc>) -> Result<usize, EvalError> {
        let mut count = 0;
        Evaluation::<_, Untracked>::new(self, document).advance(&mut |_, _, _| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// Shows `visit` the selected values until it breaks. Nothing is collected, and it is quicker than
    /// [`iter_values`](Self::iter_values), which has to be able to pause.
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn for_each_value<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
        mut visit: impl FnMut(J) -> ControlFlow<()>,
    ) -> Result<(), EvalError> {
        if let Some(direct) = Direct::of(self) {
            _ = direct.look_up(document).map(visit);
            return Ok(());
        }
        self.refuse_names()?;
        Evaluation::<J, Untracked>::new(self, document).advance(&mut |_, _, found| {
            if visit(found.node).is_break() { Err(Stop::Enough) } else { Ok(()) }
        })?;
        Ok(())
    }

    fn first_node<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<Option<J>, EvalError> {
        if let Some(direct) = Direct::of(self) {
            return Ok(direct.look_up(document));
        }
        let mut first = None;
        Evaluation::<J, Untracked>::new(self, document).advance(&mut |_, _, found| {
            first = Some(found.node);
            Err(Stop::Enough)
        })?;
        Ok(first)
    }
}
