//! The options of a comparison, apart from any document.

#[cfg(feature = "query")]
use jp_eval::Query;
use jp_pointer::NormalizedPath;
use jp_value::JsonLike;

use super::Source;
#[cfg(feature = "query")]
use super::marks::Mark;
use super::tolerance::Tolerance;
use crate::{Error, ErrorKind, Limits};

/// What counts as a difference, and which elements belong together.
///
/// ```
/// use jp_patch::{Comparison, Diff};
/// use serde_json::json;
///
/// let old = json!([{"sku": "a", "price": 1.5}, {"sku": "b", "price": 2.0}]);
/// let new = json!([{"sku": "b", "price": 2.001}, {"sku": "a", "price": 1.5}]);
/// let comparison = Comparison::new().key("sku").tolerance(0.01)?;
/// let patch = Diff::new(&old, &new).under(&comparison)?.patch()?;
/// assert_eq!(patch.to_string(), r#"[{"op":"move","from":"/0","path":"/1"}]"#);
/// # Ok::<(), jp_patch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Comparison {
    pub(super) rules: Rules,
    pub(super) limits: Limits,
    #[cfg(feature = "query")]
    marked: Vec<(Query, Mark)>,
}

/// The options that hold at every location.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    pub(super) keys: Vec<NormalizedPath<'static>>,
    pub(super) tolerance: Option<Tolerance>,
    /// Whether two YAML nodes differ if their tags do.
    pub(super) has_tags: bool,
}

impl Comparison {
    /// Compares as the `test` operation does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Pairs the elements of arrays by this member, wherever they stand. Two that differ in it are
    /// never paired.
    ///
    /// Of several keys, an array goes by the first that all its elements have. While that leaves
    /// two of them alike, the next such key counts too. If no key is in all elements, they pair if
    /// they agree in every key, present or not. Those that have none pair as they do without keys.
    pub fn key(mut self, name: impl Into<String>) -> Self {
        self.rules.keys.push([name.into()].into_iter().collect());
        self
    }

    /// A [`key`](Self::key) that lies deeper in each element, such as `$.metadata.name`.
    ///
    /// # Errors
    ///
    /// If the query has anything but single names, and indices that count from the start.
    #[cfg(feature = "query")]
    pub fn key_at(mut self, query: &Query) -> Result<Self, Error> {
        use jp_eval::ast::{Segment, SelectorKind};

        let key = |segment: &Segment| match &segment.selectors.first()?.kind {
            SelectorKind::Name(name) => Some(jp_pointer::Key::from(name.clone())),
            SelectorKind::Index(index) => usize::try_from(*index).ok().map(Into::into),
            _ => None,
        };
        let keys: Option<_> = query.ast().path.segments.iter().map(key).collect();
        self.rules.keys.push(keys.filter(|_| query.is_singular()).ok_or_else(|| {
            let rule = "a key is a singular query without negative indices";
            ErrorKind::Malformed(format!("{rule}, which {:?} is not", query.source()))
        })?);
        Ok(self)
    }

    /// Overlooks the order of the arrays that `query` selects. The number of copies still counts.
    #[cfg(feature = "query")]
    pub fn unordered(mut self, query: Query) -> Self {
        self.marked.push((query, Mark::Unordered));
        self
    }

    /// Leaves out what `query` selects, as [`Diff::ignore_all`](crate::Diff::ignore_all) does.
    #[cfg(feature = "query")]
    pub fn ignore(mut self, query: Query) -> Self {
        self.marked.push((query, Mark::Ignored));
        self
    }

    /// Takes numbers for equal if they differ by at most this much.
    ///
    /// # Errors
    ///
    /// If it is negative or not finite.
    pub fn tolerance(mut self, tolerance: f64) -> Result<Self, Error> {
        if !(0.0..=f64::MAX).contains(&tolerance) {
            let reason = format!("a tolerance is a finite number, zero or more, not {tolerance}");
            return Err(ErrorKind::Malformed(reason).into());
        }
        self.rules.tolerance = (tolerance > 0.0).then_some(Tolerance(tolerance));
        Ok(self)
    }

    /// Compares under other limits, which a resulting patch keeps.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    #[cfg_attr(
        not(feature = "query"),
        expect(unused_mut, clippy::unused_self, clippy::unnecessary_wraps)
    )]
    #[inline(never)]
    pub(super) fn marked<'doc, J: JsonLike<'doc>>(
        &self,
        mut source: Source<J>,
    ) -> Result<Source<J>, Error> {
        #[cfg(feature = "query")]
        for (query, mark) in &self.marked {
            crate::query::mark_matches(&mut source, query, *mark)?;
        }
        Ok(source)
    }
}
