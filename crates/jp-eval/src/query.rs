//! A compiled query, and what it can tell without a document.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use jp_functions::pattern::PatternCache;
use jp_syntax::CompileError;
use jp_syntax::ast::{self, Root, SelectorKind};
use serde_json::Value;

use crate::EvalError;
use crate::error::Cause;
use crate::plan::{Plan, lower};
use crate::settings::Settings;

/// A compiled query. It is cheap to clone, can be shared between threads, and runs on any
/// [`JsonLike`](crate::JsonLike) document.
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
    settings: Arc<Settings>,
    patterns: PatternCache,
    in_every_copy: OnceLock<Option<Arc<Self>>>,
    /// The query as it was written, if this is one with the values of its variables put in.
    written: Option<Arc<Self>>,
    /// Whether names select every copy, so that those from variables have to as well.
    is_widened: bool,
}

impl Query {
    /// This query with a value for the `_` of the extended syntax, which is otherwise `{}`. Nothing
    /// is compiled again, unless a name or an index comes from a variable, as in `$.a[_.name]`.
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
        let context = context.into();
        let compiled = Compiled::bound(self.written(), &context);
        Self { compiled, context: Context(Some(context)) }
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

    /// The syntax tree, which can also print the [short form](ast::Query::short). A name or an
    /// index that the context gives stands in the place of its variable.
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
            ..Self::new(&source, tree, &self.compiled.settings)?
        })
    }

    /// The query whose names select every copy of a repeated name, as wildcards do, and not only the
    /// last. The names within its filters are as before. It is made once, and then kept.
    #[must_use]
    pub fn in_every_copy(&self) -> Self {
        let widened = self.compiled.in_every_copy.get_or_init(|| {
            let mut tree = self.written().tree.clone();
            crate::every_copy::widen(&mut tree);
            let source = tree.short().to_string();
            let widened = Compiled::new(&source, tree, &self.compiled.settings).ok()?;
            let widened = Arc::new(Compiled { is_widened: true, ..widened });
            Some(Compiled::bound(&widened, self.context()))
        });
        Self { compiled: Arc::clone(widened.as_ref().unwrap_or(&self.compiled)), ..self.clone() }
    }

    #[inline]
    pub(crate) fn new(
        source: &str,
        tree: ast::Query,
        settings: &Arc<Settings>,
    ) -> Result<Self, CompileError> {
        let compiled = Compiled::new(source, tree, settings)?;
        Ok(Self { compiled: Arc::new(compiled), context: Context(None) })
    }

    fn written(&self) -> &Arc<Compiled> {
        self.compiled.written.as_ref().unwrap_or(&self.compiled)
    }

    fn canonical(&self) -> &str {
        self.written().canonical.get_or_init(|| self.to_string())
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
        &self.compiled.settings
    }

    #[inline]
    pub(crate) fn patterns(&self) -> &PatternCache {
        &self.compiled.patterns
    }

    pub(crate) fn context(&self) -> &Value {
        static EMPTY: LazyLock<Value> = LazyLock::new(|| Value::Object(serde_json::Map::new()));
        self.given_context().unwrap_or(&EMPTY)
    }

    pub(crate) fn given_context(&self) -> Option<&Value> {
        self.context.0.as_deref()
    }
}

impl Compiled {
    #[inline]
    fn new(source: &str, tree: ast::Query, settings: &Arc<Settings>) -> Result<Self, CompileError> {
        Ok(Self {
            plan: lower(&tree, settings)?,
            source: source.into(),
            canonical: OnceLock::new(),
            tree,
            settings: Arc::clone(settings),
            patterns: PatternCache::new(settings.patterns),
            in_every_copy: OnceLock::new(),
            written: None,
            is_widened: false,
        })
    }

    /// `written`, with the names and indices that it takes from variables.
    fn bound(written: &Arc<Self>, context: &Value) -> Arc<Self> {
        if !written.plan.awaits_variables {
            return Arc::clone(written);
        }
        let mut tree = written.tree.clone();
        crate::variables::bind(&mut tree, context);
        if written.is_widened {
            crate::every_copy::widen(&mut tree);
        }
        match Self::new(&written.source, tree, &written.settings) {
            Ok(bound) => Arc::new(Self { written: Some(Arc::clone(written)), ..bound }),
            // Only a function that prepares differently each time gets here.
            Err(_) => Arc::clone(written),
        }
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
        self.written().tree.fmt(f)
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
