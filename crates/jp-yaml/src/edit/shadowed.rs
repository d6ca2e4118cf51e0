//! Edits that also take their matches out of the members that a mapping lists but does not show.

use std::collections::BTreeSet;

use foldhash::HashSet;
use jp_patch::{BuildError, Error, ErrorKind, Patch, Query};

use super::{Dropped, Value};
use crate::{Document, Node, Parser, Schema, Stream};

impl Document<'_> {
    /// Like [`patched`](Self::patched), for a patch that was derived from `query`.
    ///
    /// Where a mapping repeats a key, no patch can reach the earlier copies. This looks for matches
    /// in those too, and removes each one that holds any. That does not change the value.
    /// An overridden member of a mapping right after a merge key goes likewise, unless an alias
    /// still shows the match.
    ///
    /// ```
    /// use jp_yaml::{Document, Patch, Query};
    ///
    /// let document = Document::parse("db: {pin: 1}\ndb: {pin: 2}\n")?;
    /// let query = Query::parse("$.db.pin")?;
    /// let patch = Patch::set_all(&query, document.root(), 0)?;
    /// assert_eq!(document.redacted(&patch, &query)?, "db: {pin: 0}\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if the query fails.
    #[inline]
    pub fn redacted(&self, patch: &Patch, query: &Query) -> Result<String, Error> {
        self.redacted_all(patch, &[query])
    }

    /// Like [`redacted`](Self::redacted), for the queries of an extended patch or an overlay. As
    /// each of those sees the results of the others, this looks both before and after the edit.
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if a query fails.
    #[inline]
    pub fn redacted_all(&self, patch: &Patch, queries: &[&Query]) -> Result<String, Error> {
        if queries.is_empty() {
            return self.patched(patch);
        }
        let find: Finder<'_> = &|root| every_match(queries, root);
        let text = self.rewritten(patch, &|it, value| hidden_matches(it, value, find))?;
        if can_hide(self) { swept(text, self.schema, find) } else { Ok(text) }
    }
}

impl<'text> Stream<'text> {
    /// Like [`patched`](Self::patched), with each document [redacted](Document::redacted).
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if the query fails.
    pub fn redacted<E: From<Error>>(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
        query: &Query,
    ) -> Result<String, E> {
        self.redacted_all(derive, &[query])
    }

    /// Like [`patched`](Self::patched), with [`Document::redacted_all`] for each document.
    ///
    /// # Errors
    ///
    /// As for [`patched`](Self::patched), or if a query fails.
    pub fn redacted_all<E: From<Error>>(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
        queries: &[&Query],
    ) -> Result<String, E> {
        if queries.is_empty() {
            return self.patched(derive);
        }
        self.redacted_by(derive, &|root| every_match(queries, root))
    }

    pub(crate) fn redacted_by<E: From<Error>>(
        &self,
        derive: impl FnMut(&Document<'text>) -> Result<Patch, E>,
        find: Finder<'_>,
    ) -> Result<String, E> {
        let text = self.rewritten(derive, &|it, value| hidden_matches(it, value, find))?;
        Ok(if self.documents.iter().any(can_hide) { swept(text, self.schema, find)? } else { text })
    }
}

/// Gives the matches below a root that shows its hidden members.
pub(crate) type Finder<'f> = &'f dyn for<'a> Fn(Node<'a>) -> Result<Vec<Node<'a>>, Error>;

/// It is inline so that the engine is compiled for it only in a program that needs it.
#[inline]
fn every_match<'a>(queries: &[&Query], root: Node<'a>) -> Result<Vec<Node<'a>>, Error> {
    Ok(Query::nodes_in_every_copy(queries, root)?.iter().map(jp_patch::eval::Node::value).collect())
}

/// `text` once no hidden member holds a match. An edit can bring a match into one: it may move the
/// member into a query's reach, or write an alias within it out.
fn swept(mut text: String, schema: Schema, find: Finder<'_>) -> Result<String, Error> {
    loop {
        let stream = Parser::new().schema(schema).parse_stream(&text);
        let stream = stream.map_err(|it| ErrorKind::from(BuildError::new(it.to_string())))?;
        let no_patch = |_: &Document<'_>| Ok::<_, Error>(Patch::default());
        let new = stream.rewritten(no_patch, &|it, value| hidden_matches(it, value, find))?;
        if new == text {
            return Ok(text);
        }
        text = new;
    }
}

/// Whether it repeats a key, or has a mapping right after a merge key.
pub(crate) fn can_hide(document: &Document<'_>) -> bool {
    let mut nodes = document.root().positions().map(|position| document.root().at(position));
    nodes.any(|node| node.shadowed().next().is_some() || node.inline_sources().next().is_some())
}

/// The hidden members that hold a match, except for overridden ones whose matches `patched` shows.
fn hidden_matches<'a>(
    document: &'a Document<'a>,
    patched: Value<'a>,
    find: Finder<'_>,
) -> Result<Dropped, Error> {
    let (root, mut matches) = (Node { shows_shadowed: true, ..document.root() }, BTreeSet::new());
    let hidden: Vec<_> = root.positions().flat_map(|position| root.at(position).hidden()).collect();
    if !hidden.is_empty() {
        matches.extend(find(root)?.iter().map(|node| node.position));
    }
    let shown = if matches.is_empty() { HashSet::default() } else { shown_unchanged(patched) };
    let must_go = |(key, value): &&(Node<'_>, Node<'_>)| {
        matches.range(value.positions()).any(|it| !key.is_shared || !shown.contains(it))
    };
    Ok(hidden.iter().filter(must_go).map(|(key, _)| key.position).collect())
}

/// The positions of the nodes that are part of `value` just as the text has them.
fn shown_unchanged(value: Value<'_>) -> HashSet<usize> {
    let (mut shown, mut pending) = (HashSet::default(), vec![value]);
    while let Some(value) = pending.pop() {
        if let Some(node) = value.unchanged() {
            if !shown.insert(node.position) {
                continue;
            }
            if node.is_alias() {
                pending.push(Value::of(node.resolved()));
                continue;
            }
        }
        pending.extend(value.children().into_iter().map(|child| child.value));
    }
    shown
}
