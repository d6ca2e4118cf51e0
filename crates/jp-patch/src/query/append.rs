//! Adding a value to the end of arrays.

use jp_eval::Query;
use jp_pointer::Key;
use jp_value::{JsonLike, Kind, equal};

use super::create::{Creation, Obstacle};
use super::locations::Location;
use super::nesting::innermost_first;
use super::plan::{Action, Precedence};
use super::{Edits, limits_of};
use crate::payload::Writer;
use crate::{Error, ErrorKind, Patch, Payload};

/// A value to add to the end of arrays, once each.
///
/// ```
/// use jp_patch::{Append, Creation, Query};
/// use serde_json::json;
///
/// let mut posts = json!([{"tags": ["a"]}, {"tags": ["b"]}, {}]);
/// let (tags, append) = (Query::parse("$[*].tags")?, Append::new("b").unique(true));
/// append.to_all(&tags, &posts)?.apply(&mut posts)?;
/// assert_eq!(posts, json!([{"tags": ["a", "b"]}, {"tags": ["b"]}, {}]));
/// append.to_all_creating(&Creation::new(&tags), &posts, |_| {})?.apply(&mut posts)?;
/// assert_eq!(posts, json!([{"tags": ["a", "b"]}, {"tags": ["b"]}, {"tags": ["b"]}]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Append {
    value: Payload,
    is_unique: bool,
}

impl Append {
    /// Appends `value` as one element, even if it is an array.
    pub fn new(value: impl Into<Payload>) -> Self {
        Self { value: value.into(), is_unique: false }
    }

    /// Whether an array that has an equal element is left alone.
    #[must_use]
    pub fn unique(self, is_unique: bool) -> Self {
        Self { is_unique, ..self }
    }

    /// The patch that appends to every match.
    ///
    /// # Errors
    ///
    /// If the query fails, or a match is not an array.
    pub fn to_all<'doc>(
        &self,
        query: &Query,
        document: impl JsonLike<'doc>,
    ) -> Result<Patch, Error> {
        let mut edits = Edits::new(document).with_limits(limits_of(query));
        for found in innermost_first(query, document, &mut edits.locator)? {
            let array = found.value()?;
            self.push(&mut edits, found.location, array)?;
        }
        edits.finish()
    }

    /// Like [`to_all`](Self::to_all), but makes the arrays that are missing. If `creation` fills
    /// nulls, a match that is null counts as missing. `blocked` is shown each value that is in the
    /// way, which stays as it is.
    ///
    /// # Errors
    ///
    /// As for [`to_all`](Self::to_all).
    pub fn to_all_creating<'doc, J: JsonLike<'doc>>(
        &self,
        creation: &Creation,
        document: J,
        blocked: impl FnMut(Obstacle<'_, 'doc, J>),
    ) -> Result<Patch, Error> {
        let mut writer = Writer::default();
        writer.open_array();
        writer.value(self.value.root());
        writer.close();
        let alone = writer.finish();
        let present = |edits: &mut Edits<'doc, J>, location, found: J| {
            if found.kind() == Kind::Null && creation.fills_nulls {
                edits.add(location, Action::Put(alone.clone()), None);
                return Ok(());
            }
            self.push(edits, location, found)
        };
        if !creation.creates_nothing() {
            return creation.edit(document, &alone, blocked, present);
        }
        let mut edits = Edits::new(document).with_limits(limits_of(creation.query()));
        for found in innermost_first(creation.query(), document, &mut edits.locator)? {
            let value = found.value()?;
            present(&mut edits, found.location, value)?;
        }
        edits.finish()
    }

    fn push<'doc, J: JsonLike<'doc>>(
        &self,
        edits: &mut Edits<'doc, J>,
        location: Location<'doc>,
        array: J,
    ) -> Result<(), Error> {
        let Some(mut elements) = array.elements() else {
            let wrong = ErrorKind::WrongKind { expected: Kind::Array, found: array.kind() };
            return Err(wrong.at(edits.locator.locations.path(&location)));
        };
        let is_there = |it: J| equal(it, self.value.root()) || self.value.stands_for(it);
        if !(self.is_unique && elements.any(is_there)) {
            let container = edits.locator.locations.enter(location);
            let end = Location { container, key: Key::Index(array.child_count()) };
            edits.add(end, Action::Insert(self.value.clone(), Precedence::Last), None);
        }
        Ok(())
    }
}
