//! The memory and the patterns that a function can use while it runs.

mod erase;

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::VecDeque;

use bumpalo::Bump;
use jp_value::{JsonLike, Number, View};
use smallvec::SmallVec;

use self::erase::Erased;
use crate::pattern::{Extent, Pattern, PatternCache, PatternError, Usage};
use crate::{Array, Json, Nodes, Object};

/// The last argument of every function. It builds values that live as long as the arguments do, so
/// they can be returned and can hold the document's own nodes.
#[derive(Debug)]
pub struct CallContext<'a> {
    arena: Bump,
    patterns: &'a PatternCache,
    work: Cell<usize>,
}

impl<'a> CallContext<'a> {
    /// A context for an evaluator, or a test, to call functions with. Allocates nothing yet.
    #[inline]
    pub fn new(patterns: &'a PatternCache) -> Self {
        Self { arena: Bump::new(), patterns, work: Cell::new(0) }
    }

    /// A view of a node of any document.
    #[inline]
    pub fn json<'doc: 'a>(&'a self, node: impl JsonLike<'doc>) -> Json<'a> {
        match node.view() {
            View::Null => Json::Null,
            View::Bool(value) => Json::Bool(value),
            View::Number(number) => Json::Number(number),
            View::String(text) => Json::String(self.keep(text)),
            View::Array(_) => Json::Array(Array(self.arena.alloc(Erased::new(node, self)))),
            View::Object(_) => Json::Object(Object(self.arena.alloc(Erased::new(node, self)))),
        }
    }

    /// A copy of a value that does not live long enough for a [view](Self::json), such as a
    /// `serde_json::Value` that the function has made. Does not recurse.
    ///
    /// ```
    /// use jp_functions::{Registry, ValueType, serde_json};
    ///
    /// Registry::standard().register("parse", (ValueType,), ValueType, |(text,), call| {
    ///     let value: serde_json::Value = text?.as_str()?.parse().ok()?;
    ///     Some(call.copy(&value))
    /// })?;
    /// # Ok::<(), jp_functions::RegistryError>(())
    /// ```
    pub fn copy<'doc, J: JsonLike<'doc>>(&'a self, value: J) -> Json<'a> {
        // Listed breadth first and copied backwards, the children of a node are the oldest copies.
        let (mut nodes, mut listed) = (vec![value], 0);
        while let Some(&node) = nodes.get(listed) {
            nodes.extend(node.elements().into_iter().flatten());
            nodes.extend(node.members().into_iter().flatten().map(|(_, child)| child));
            listed += 1;
        }
        self.count_work(listed);
        let mut copies = VecDeque::new();
        for node in nodes.into_iter().rev() {
            let children: Vec<Json<'a>> = copies.drain(..node.child_count()).rev().collect();
            let copy = match node.view() {
                View::Null => Json::Null,
                View::Bool(value) => Json::Bool(value),
                View::Number(number) => Number::parse(self.arena.alloc_str(&number.to_string()))
                    .map_or(Json::Null, Json::Number),
                View::String(text) => self.string(text),
                View::Array(_) => self.array(children),
                View::Object(members) => {
                    self.object(members.map(|(name, _)| name.into()).zip(children))
                }
            };
            copies.push_back(copy);
        }
        copies[0]
    }

    /// Builds a string.
    pub fn string(&'a self, text: impl AsRef<str>) -> Json<'a> {
        Json::String(self.arena.alloc_str(text.as_ref()))
    }

    /// Builds an array.
    pub fn array(&'a self, elements: impl IntoIterator<Item = impl Into<Json<'a>>>) -> Json<'a> {
        let elements = self.collect(elements.into_iter().map(Into::into));
        Json::Array(Array(self.arena.alloc(elements)))
    }

    /// Builds an object.
    pub fn object(
        &'a self,
        members: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Json<'a>>)>,
    ) -> Json<'a> {
        let members = members.into_iter();
        let members =
            members.map(|(name, value)| (&*self.arena.alloc_str(name.as_ref()), value.into()));
        Json::Object(Object(self.arena.alloc(self.collect(members))))
    }

    /// Builds a nodelist.
    pub fn nodes(&'a self, values: impl IntoIterator<Item = Json<'a>>) -> Nodes<'a> {
        Nodes(self.collect(values))
    }

    /// A pattern that is known only now, compiled through the query's cache under the
    /// environment's options.
    ///
    /// # Errors
    ///
    /// If it is too large, or if it is invalid and the options make that an error.
    pub fn pattern(&self, text: &str, extent: Extent) -> Result<Pattern, PatternError> {
        self.patterns.get(text, Usage::Argument(extent), |size| self.count_work(size))
    }

    /// The same for the right side of `=~`, which has the wide syntax and matches a whole text.
    ///
    /// # Errors
    ///
    /// If it is too large or invalid.
    #[cfg(feature = "unstable")]
    pub fn regex(&self, text: &str) -> Result<Pattern, PatternError> {
        self.patterns.get(text, Usage::Operand, |size| self.count_work(size))
    }

    /// Counts steps against the work limit, which is checked when the function returns. Reading a
    /// child of an argument already counts as one.
    pub fn count_work(&self, steps: usize) {
        self.work.update(|work| work.saturating_add(steps));
    }

    /// Matches a pattern, and counts the work.
    pub(crate) fn is_match(&self, pattern: &Pattern, text: &str) -> Result<bool, PatternError> {
        self.count_work(pattern.cost(text)?);
        Ok(pattern.is_match(text))
    }

    /// The steps counted since this was last called.
    #[inline]
    pub fn take_work(&self) -> usize {
        self.work.take()
    }

    #[inline]
    pub(crate) fn keep(&'a self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(&text),
        }
    }

    fn collect<T: Copy>(&'a self, items: impl IntoIterator<Item = T>) -> &'a [T] {
        self.arena.alloc_slice_copy(&items.into_iter().collect::<SmallVec<[T; 8]>>())
    }
}
