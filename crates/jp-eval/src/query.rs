//! A compiled query, and the ways to run it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::{Arc, LazyLock, OnceLock};

use jp_functions::pattern::PatternCache;
use jp_syntax::CompileError;
use jp_syntax::ast::{self, Root, SelectorKind};
use jp_value::JsonLike;
use serde::de::DeserializeSeed;
use serde_json::Value;

use crate::environment::Settings;
use crate::error::Cause;
use crate::node_list::Places;
use crate::plan::{Plan, lower};
use crate::run::{Direct, Evaluation, Links, Stop, Tracked, Untracked};
use crate::{
    Environment, Error, EvalError, Iter, IterSelections, IterValues, Node, NodeList, Selection,
};

/// A compiled query. It is cheap to clone, can be shared between threads, and runs on any
/// [`JsonLike`] document.
///
/// Results are in document order, descendants parent first, and duplicates stay. It displays and
/// serializes in the canonical form, and deserializes like [`parse`](Self::parse).
///
/// Queries are equal, and hash alike, if their canonical forms are: `$.a` equals `$["a"]`. Their
/// environments and contexts do not count.
#[derive(Clone)]
pub struct Query {
    compiled: Arc<Compiled>,
    context: Context,
}

/// The value of `_`, if one was given. Whoever holds it last drops it without recursion.
#[derive(Clone)]
struct Context(Option<Arc<Value>>);

impl Drop for Context {
    fn drop(&mut self) {
        if let Some(value) = self.0.take().and_then(Arc::into_inner) {
            jp_value::discard(value);
        }
    }
}

struct Compiled {
    source: Box<str>,
    /// Printed when it is first needed.
    canonical: OnceLock<String>,
    tree: ast::Query,
    plan: Plan,
    environment: Environment,
    patterns: PatternCache,
    in_every_copy: OnceLock<Option<Arc<Self>>>,
}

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
    /// Compiles a standard query with the default [`Environment`].
    ///
    /// # Errors
    ///
    /// If it is malformed, ill-typed or past a limit.
    pub fn parse(query: &str) -> Result<Self, CompileError> {
        Environment::standard().compile(query)
    }

    /// The selected values. Nothing is spent on their locations.
    ///
    /// # Errors
    ///
    /// On a limit or a custom function's error, and if the query
    /// [selects names](Self::selects_names).
    pub fn values<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<Vec<J>, EvalError> {
        if let Some(direct) = Direct::of(self) {
            return Ok(direct.look_up(document).map_or_else(Vec::new, |node| vec![node]));
        }
        self.refuse_names()?;
        Evaluation::<J, Untracked>::new(self, document).collect(Vec::new())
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
            let place = direct.locate(document, &mut links);
            return Ok(NodeList::new(Arc::new(links), Places::AtMostOne(place)));
        }
        self.refuse_names()?;
        let mut evaluation = Evaluation::<J, Tracked<J>>::new(self, document);
        let places = evaluation.collect(Vec::new())?;
        Ok(NodeList::new(Arc::new(evaluation.trail.links), places.into()))
    }

    /// The nodes that this selects with `start` as its `$`. Their paths, parents and root are those of
    /// the whole document, so they can be edited like any other match.
    ///
    /// ```
    /// let doc = serde_json::json!({"pods": [{"ports": [80, 8080]}]});
    /// let pod = jp_eval::query("$.pods[0]", &doc)?.exactly_one()?;
    /// let low = jp_eval::Query::parse("$.ports[?@ < 1024]")?.nodes_from(&pod)?;
    /// assert_eq!(low.exactly_one()?.pointer(), "/pods/0/ports/0");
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
            trail.keep(found.place);
            Ok(run.hold(&mut results, (found.place, Selection::maker(&found)))?)
        })?;
        let links = Arc::new(evaluation.trail.links);
        Ok(results.into_iter().map(|(place, make)| make(Node::new(links.clone(), place))).collect())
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

    /// The selected nodes one by one, doing only the work for those that are taken.
    pub fn iter<'doc, J: JsonLike<'doc>>(&self, document: J) -> Iter<'_, 'doc, J> {
        Iter::new(self, document)
    }

    /// Like [`iter`](Self::iter), with nothing spent on locations.
    pub fn iter_values<'doc, J: JsonLike<'doc>>(&self, document: J) -> IterValues<'_, 'doc, J> {
        IterValues::new(self, document)
    }

    /// Like [`iter`](Self::iter), for any query, the names of the extended `~` included.
    pub fn iter_selections<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> IterSelections<'_, 'doc, J> {
        IterSelections::new(self, document)
    }

    /// This query with a value for the `_` of the extended syntax, which is otherwise `{}`. Nothing
    /// is compiled again.
    ///
    /// ```
    /// use serde_json::json;
    ///
    /// let query = jp_eval::Environment::builder().extended().build().compile("$[?@ > _.floor]")?;
    /// assert_eq!(query.with_context(json!({"floor": 5})).values(&json!([2, 9]))?, [9]);
    /// # Ok::<(), jp_eval::Error>(())
    /// ```
    #[must_use]
    pub fn with_context(&self, context: impl Into<Arc<Value>>) -> Self {
        Self { compiled: self.compiled.clone(), context: Context(Some(context.into())) }
    }

    /// Whether this selects at most one node of any document.
    pub fn is_singular(&self) -> bool {
        self.ast().is_singular()
    }

    /// Whether this can select names with the extended `~`. They are not nodes of the document, so
    /// only [`selections`](Self::selections) and its lazy form return them.
    pub fn selects_names(&self) -> bool {
        self.plan().selects_names
    }

    /// The [depth limit](crate::Limits::max_depth) that this runs under.
    pub fn max_depth(&self) -> usize {
        self.settings().limits.depth
    }

    /// The text that this was compiled from. For a query that was made in code, its short form.
    pub fn source(&self) -> &str {
        &self.compiled.source
    }

    /// The syntax tree, which can also print the [short form](ast::Query::short).
    pub fn ast(&self) -> &ast::Query {
        &self.compiled.tree
    }

    /// Splits `$.a[*].b.c` into `$.a[*]` and `["b", "c"]`: the names are those that could be
    /// created where they are missing. A query with `|` or `&` has none.
    pub fn split_trailing_names(&self) -> (Self, Vec<String>) {
        let mut tree = self.ast().clone();
        let mut names = Vec::new();
        let needed = usize::from(tree.path.root == Root::Above);
        while tree.joined.is_empty()
            && let Some(last) =
                tree.path.segments[needed..].last().filter(|last| last.is_singular())
            && let SelectorKind::Name(name) = &last.selectors[0].kind
        {
            names.push(name.clone());
            tree.path.segments.pop();
        }
        names.reverse();
        match self.with_tree(tree) {
            Ok(parents) => (parents, names),
            // Only a function that prepares differently each time gets here.
            Err(_) => (self.clone(), Vec::new()),
        }
    }

    /// Another query, made of this one's parts, with the same environment and context.
    pub(crate) fn with_tree(&self, tree: ast::Query) -> Result<Self, CompileError> {
        let source = tree.short().to_string();
        Ok(Self {
            context: self.context.clone(),
            ..Self::new(&source, tree, &self.compiled.environment)?
        })
    }

    /// The query whose names select every copy of a repeated name, as wildcards do, and not only the
    /// last. The names within its filters are as before. It is made once, and then kept.
    #[must_use]
    pub fn in_every_copy(&self) -> Self {
        let widened = self.compiled.in_every_copy.get_or_init(|| {
            let mut tree = self.ast().clone();
            crate::every_copy::widen(&mut tree);
            self.with_tree(tree).ok().map(|query| query.compiled)
        });
        Self { compiled: Arc::clone(widened.as_ref().unwrap_or(&self.compiled)), ..self.clone() }
    }

    #[inline]
    pub(crate) fn new(
        source: &str,
        tree: ast::Query,
        environment: &Environment,
    ) -> Result<Self, CompileError> {
        let plan = lower(&tree, &environment.0)?;
        let patterns = PatternCache::new(environment.0.patterns);
        let compiled = Compiled {
            source: source.into(),
            canonical: OnceLock::new(),
            tree,
            plan,
            environment: environment.clone(),
            patterns,
            in_every_copy: OnceLock::new(),
        };
        Ok(Self { compiled: Arc::new(compiled), context: Context(None) })
    }

    pub(crate) fn canonical(&self) -> &str {
        self.compiled.canonical.get_or_init(|| self.to_string())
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

    #[inline]
    pub(crate) fn refuse_names(&self) -> Result<(), EvalError> {
        if self.selects_names() { Err(EvalError::new(Cause::SelectsNames)) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn plan(&self) -> &Plan {
        &self.compiled.plan
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.compiled.environment.0
    }

    #[inline]
    pub(crate) fn patterns(&self) -> &PatternCache {
        &self.compiled.patterns
    }

    pub(crate) fn context(&self) -> &Value {
        static EMPTY: LazyLock<Value> = LazyLock::new(|| Value::Object(serde_json::Map::new()));
        self.context.0.as_deref().unwrap_or(&EMPTY)
    }
}

impl FromStr for Query {
    type Err = CompileError;

    fn from_str(query: &str) -> Result<Self, CompileError> {
        Self::parse(query)
    }
}

impl TryFrom<&str> for Query {
    type Error = CompileError;

    fn try_from(query: &str) -> Result<Self, CompileError> {
        Self::parse(query)
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        self.canonical() == other.canonical()
    }
}

impl Eq for Query {}

impl Hash for Query {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical().hash(state);
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ast().fmt(f)
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Query({self})")
    }
}

impl serde::Serialize for Query {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Query {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Environment::standard().deserialize(deserializer)
    }
}
