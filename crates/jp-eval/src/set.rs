//! Many queries that run in one walk.

mod answers;
mod build;
mod guard;
mod lookups;
mod names;
mod tree;
mod walk;

use std::fmt;
use std::sync::Arc;

use jp_syntax::CompileError;
use jp_value::JsonLike;

use self::answers::{Answer, Answers, Few, OwnValues, Sorted, Source};
pub use self::answers::{SetIter, SetNodes, SetValues};
use self::tree::Tree;
use self::walk::{Finds, SharedWalk, Wanted};
use crate::run::{Direct, Tracked, Trail, Untracked};
use crate::{EvalError, Query, SetError};

/// Queries that run together and share their work. It is cheap to clone, can be shared between
/// threads, and runs on any [`JsonLike`] document.
///
/// Queries are numbered from zero in the order in which they were given, and each one's answer is the
/// one that it gives alone. They may come from any [`Environment`](crate::Environment). A set can
/// succeed where a query alone would pass its work limit, on nodes that the set's index rules out.
///
/// ```
/// use jp_eval::QuerySet;
/// use serde_json::json;
///
/// let rules = QuerySet::parse(["$..password", "$.ports[?@ < 1024]", "$.debug"])?;
/// let doc = json!({"ports": [80, 8080, 443], "db": {"password": "x"}});
///
/// assert_eq!(rules.matches(&doc)?, [0, 1]);
/// assert_eq!(rules.values(&doc)?[1], [80, 443]);
/// let secret = rules.nodes(&doc)?.get(0).unwrap().exactly_one()?;
/// assert_eq!(secret.path().to_string(), "$['db']['password']");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct QuerySet(Arc<Compiled>);

#[derive(Default)]
struct Compiled {
    queries: Vec<Query>,
    /// None if the queries are quicker one by one.
    sharing: Option<Sharing>,
}

struct Sharing {
    tree: Tree,
    /// For each query.
    sources: Vec<Source>,
    /// The numbers of the queries that are not in the tree.
    apart: Vec<usize>,
}

impl QuerySet {
    /// A set of compiled queries.
    pub fn new(queries: impl IntoIterator<Item = Query>) -> Self {
        let queries: Vec<Query> = queries.into_iter().collect();
        Self(Arc::new(Compiled { sharing: build::share(&queries), queries }))
    }

    /// Compiles standard queries with the default [`Environment`](crate::Environment). For another,
    /// collect what it compiles.
    ///
    /// # Errors
    ///
    /// For the first query that is malformed, ill-typed or past a limit.
    pub fn parse(queries: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, CompileError> {
        queries.into_iter().map(|query| Query::parse(query.as_ref())).collect()
    }

    /// The queries, by number.
    pub fn queries(&self) -> &[Query] {
        &self.0.queries
    }

    /// The number of queries.
    pub fn len(&self) -> usize {
        self.0.queries.len()
    }

    /// Whether there are no queries.
    pub fn is_empty(&self) -> bool {
        self.0.queries.is_empty()
    }

    /// The numbers of the queries that select anything, in ascending order. The work for a query
    /// stops at its first match.
    ///
    /// # Errors
    ///
    /// For the first query on which [`Query::exists`] fails.
    pub fn matches<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Vec<usize>, SetError> {
        let shared = self.walk::<_, Untracked>(document, Wanted::First);
        let mut matches = Vec::new();
        for (number, query) in self.queries().iter().enumerate() {
            let is_match = if let Some((sharing, _, finds)) = &shared
                && let Source::Shared(member) = sharing.sources[number]
            {
                finds.counts[member] > 0
            } else {
                query.exists(document).map_err(|error| SetError::new(number, error))?
            };
            if is_match {
                matches.push(number);
            }
        }
        Ok(matches)
    }

    /// Each query's first value. The work for a query stops there.
    ///
    /// # Errors
    ///
    /// For the first query on which [`Query::first`] fails.
    pub fn first<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<Vec<Option<J>>, SetError> {
        let shared = self.walk::<J, Untracked>(document, Wanted::First);
        let shared = shared.map(|(sharing, _, finds)| (sharing, Sorted::new(finds)));
        let answers = self.answers(shared, |query| query.first(document))?;
        let first = |answer: Answer<'_, J, Option<J>>| match answer {
            Answer::Shared(values) => values.first().copied(),
            Answer::Own(first) => *first,
        };
        Ok(answers.iter().map(first).collect())
    }

    /// Each query's values. Nothing is spent on their locations.
    ///
    /// # Errors
    ///
    /// For the first query on which [`Query::values`] fails.
    pub fn values<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<SetValues<'_, J>, SetError> {
        let shared = self.walk::<J, Untracked>(document, Wanted::All);
        let shared = shared.map(|(sharing, _, finds)| (sharing, Sorted::new(finds)));
        let own = |query: &Query| match Direct::of(query) {
            Some(direct) => Ok(OwnValues::Singular(direct.look_up(document))),
            None => query.values(document).map(OwnValues::List),
        };
        self.answers(shared, own).map(SetValues::new)
    }

    /// Each query's nodes: values with their locations.
    ///
    /// # Errors
    ///
    /// For the first query on which [`Query::nodes`] fails.
    pub fn nodes<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<SetNodes<'_, 'doc, J>, SetError> {
        let shared = self.walk::<J, Tracked<J>>(document, Wanted::All);
        let (links, shared) = shared
            .map(|(sharing, trail, finds)| (Arc::new(trail.links), (sharing, Sorted::new(finds))))
            .unzip();
        let answers = self.answers(shared, |query| query.nodes(document))?;
        Ok(SetNodes::new(answers, links))
    }

    /// None if the queries have to run one by one. That is also how a failure is traced to its query,
    /// and how queries get through that pass a limit only together.
    #[inline]
    fn walk<'doc, J: JsonLike<'doc>, T: Trail<'doc, J>>(
        &self,
        document: J,
        wanted: Wanted,
    ) -> Option<(&Sharing, T, Finds<T::Kept>)> {
        let sharing = self.0.sharing.as_ref()?;
        let (trail, finds) = SharedWalk::<J, T>::run(&sharing.tree, document, wanted)?;
        Some((sharing, trail, finds))
    }

    /// Completes what the shared walk found by running the other queries.
    #[inline]
    fn answers<'s, Item, Own>(
        &'s self,
        shared: Option<(&'s Sharing, Sorted<Item>)>,
        run: impl Fn(&Query) -> Result<Own, EvalError>,
    ) -> Result<Answers<'s, Item, Own>, SetError> {
        let mut own = Few::new();
        let mut run = |number: usize| {
            let answer = run(&self.0.queries[number]);
            answer.map(|answer| own.push(answer)).map_err(|error| SetError::new(number, error))
        };
        match &shared {
            Some((sharing, _)) => sharing.apart.iter().copied().try_for_each(&mut run)?,
            None => (0..self.len()).try_for_each(&mut run)?,
        }
        Ok(Answers { shared: shared.map(|(sharing, found)| (&*sharing.sources, found)), own })
    }
}

impl FromIterator<Query> for QuerySet {
    fn from_iter<I: IntoIterator<Item = Query>>(queries: I) -> Self {
        Self::new(queries)
    }
}

impl fmt::Debug for QuerySet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("QuerySet").field(&self.queries()).finish()
    }
}
