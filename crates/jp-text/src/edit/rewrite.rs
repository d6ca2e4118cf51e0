//! One simple edit from a query, for many small documents.

use std::ops::ControlFlow;

use jp_patch::{Payload, Query};
use smallvec::SmallVec;

use super::splice::{self, Scalar};
use crate::Document;

/// What [`Patch::remove_all`](crate::Patch::remove_all) or [`set_all`](crate::Patch::set_all) and then
/// [`Document::patched`] give, without making the patch. On a record with few matches it allocates nothing.
///
/// ```
/// use jp_text::{Document, Query, Rewrite};
///
/// let rewrite = Rewrite::removing(&Query::parse("$..email")?).unwrap();
/// let mut text = Vec::new();
/// let record = Document::parse(r#"{"id": 7, "user": {"email": "a@b.c", "age": 30}}"#)?;
/// assert_eq!(rewrite.write(&record, &mut text), Some(1));
/// assert_eq!(text, br#"{"id": 7, "user": {"age": 30}}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rewrite {
    query: Query,
    value: Option<Scalar<'static>>,
}

impl Rewrite {
    /// Removes every match. There is none for a query that selects names.
    pub fn removing(query: &Query) -> Option<Self> {
        (!query.selects_names()).then(|| Self { query: query.clone(), value: None })
    }

    /// Replaces every match. There is none for an array or an object either.
    pub fn setting(query: &Query, value: &Payload) -> Option<Self> {
        Some(Self { value: Some(Scalar::of(value)?.into_owned()), ..Self::removing(query)? })
    }

    /// Appends the new text of `document` to `output`, and returns the number of matches.
    ///
    /// Gives `None` and appends nothing where a patch has to decide: if the text has comments, the query
    /// fails or selects the root, or a name on its way is repeated.
    pub fn write(&self, document: &Document<'_>, output: &mut Vec<u8>) -> Option<usize> {
        let mut positions = SmallVec::<[usize; 16]>::new();
        let outcome = self.query.for_each_value(document.root(), |node| {
            positions.push(node.position);
            // Only `..` after `..` finds more matches than there are values.
            let is_explosive = positions.len() > document.entries.len();
            if is_explosive { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if outcome.is_err() || positions.len() > document.entries.len() || document.has_comments {
            return None;
        }
        positions.sort_unstable();
        let start = output.len();
        let written = if positions.is_empty() {
            output.extend_from_slice(document.written(document.text).as_bytes());
            (!document.has_repeated_name()).then_some(())
        } else {
            let changes = positions.iter().map(|&position| (position, self.value.as_ref()));
            splice::write(document, changes, self.query.max_depth(), output)
        };
        if written.is_none() {
            output.truncate(start);
        }
        written.map(|()| positions.len())
    }
}
