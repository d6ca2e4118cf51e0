//! Edits of names, and of parts of strings.

use jp_eval::functions::pattern::Substitution;
use jp_eval::{Query, Selection};
use jp_pointer::Key;
use jp_value::JsonLike;

use super::{edit_each, limits_of};
use crate::{Error, ErrorKind, Patch};

/// The results of one substitution may take this many times the strings that it reads, and this many
/// bytes more.
const GROWTH: usize = 10;
const SPARE_BYTES: usize = 256 << 20;

impl Patch {
    /// The patch that gives every matched member this name. Each keeps its position.
    ///
    /// ```
    /// use jp_patch::{Patch, Query};
    /// use serde_json::json;
    ///
    /// let mut pens = json!([{"colour": "red"}, {"size": 2}]);
    /// Patch::rename_all(&Query::parse("$..colour")?, &pens, "color")?.apply(&mut pens)?;
    /// assert_eq!(pens, json!([{"color": "red"}, {"size": 2}]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the query fails, a match is not a member, or its object has or gets that name already.
    pub fn rename_all<'doc>(
        query: &Query,
        document: impl JsonLike<'doc>,
        name: &str,
    ) -> Result<Self, Error> {
        edit_each(query, document, limits_of(query), |edits, selection| {
            let (Selection::Node(member) | Selection::Name(member)) = selection;
            edits.rename(member, name);
        })
    }

    /// The patch that makes a substitution in every matched string. Other values stay. For a name
    /// selected with `~`, it renames the member.
    ///
    /// ```
    /// use jp_patch::{Patch, Query, Substitution};
    /// use serde_json::json;
    ///
    /// let mut images = json!(["old/web:1", "other/db", 7]);
    /// let moved = Substitution::new("^old/(.*)", "new/$1")?;
    /// Patch::substitute_all(&Query::parse("$[*]")?, &images, &moved)?.apply(&mut images)?;
    /// assert_eq!(images, json!(["new/web:1", "other/db", 7]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the query fails, a name would become one that is taken, or the new strings together take
    /// more than 256 MiB beyond ten times the old ones.
    pub fn substitute_all<'doc>(
        query: &Query,
        document: impl JsonLike<'doc>,
        substitution: &Substitution,
    ) -> Result<Self, Error> {
        let (mut limit, mut spent, mut is_past_limit) = (SPARE_BYTES, 0, false);
        let mut changed = |old: &str| {
            if is_past_limit {
                return None;
            }
            limit = limit.saturating_add(old.len().saturating_mul(GROWTH));
            let new = substitution.apply_within(old, limit - spent);
            is_past_limit = new.is_err();
            new.ok()?.filter(|new| new != old).inspect(|new| spent += new.len())
        };
        let patch =
            edit_each(query, document, limits_of(query), |edits, selection| match selection {
                Selection::Node(node) => {
                    if let Some(new) = node.value().as_string().and_then(|old| changed(&old)) {
                        edits.replace(node, new);
                    }
                }
                Selection::Name(member) => {
                    if let Some(new) =
                        member.key().as_ref().and_then(Key::as_name).and_then(&mut changed)
                    {
                        edits.rename(member, &new);
                    }
                }
            });
        if is_past_limit { Err(ErrorKind::SubstitutionLimit(limit).into()) } else { patch }
    }
}
