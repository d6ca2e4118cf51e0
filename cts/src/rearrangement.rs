//! Random sorts, moves, copies and comments, and whether one came out clean.
//!
//! One is clean if the new text reads as the patched value and has every comment of the old. A sort
//! must also keep every line, but for dashes, what is in brackets and where an anchor changes hands.

use std::collections::HashMap;

use fastrand::Rng;
use jp_patch::{Operation, Patch, Pointer};
use jp_value::equal;
use serde_json::Value;
use test_support::random::pick;

use crate::verdict::{Verdict, pointers};
use crate::{Format, formats};

/// The comment that is set.
pub const COMMENT: &str = "said */ #: here";

/// An edit that is to keep all comments.
#[derive(Clone, Debug)]
pub enum Rearrangement {
    /// Puts the children of a container in this order.
    Sort(Pointer<'static>, Vec<usize>),
    /// Moves a value to where none is.
    Move(Pointer<'static>, Pointer<'static>),
    /// Copies a value to where none is.
    Copy(Pointer<'static>, Pointer<'static>),
    /// Sets [`COMMENT`].
    Comment(Pointer<'static>),
}

impl Rearrangement {
    /// One that applies to `document`, unless that has no children.
    pub fn random(rng: &mut Rng, document: &Value) -> Option<Self> {
        let all = pointers(document);
        let (_, children) = all.split_first().filter(|(_, children)| !children.is_empty())?;
        (0..20).find_map(|_| {
            let (child, parent) = (pick(rng, children), pick(rng, &all));
            let (len, new) = match parent.resolve(document).ok()? {
                Value::Array(all) => (all.len(), parent.child(rng.usize(..=all.len()))),
                Value::Object(all) if !all.contains_key("moved") => {
                    (all.len(), parent.child("moved"))
                }
                _ => return None,
            };
            let mut order: Vec<_> = (0..len).collect();
            rng.shuffle(&mut order);
            let edit = match rng.u8(..8) {
                0..3 => Self::Sort(parent, order),
                3..6 => Self::Move(child, new),
                6 => Self::Copy(child, new),
                _ => Self::Comment(child),
            };
            let overwrites = |value: Value| pointers(&value).len() < all.len();
            (!overwrites(edit.patch(document).apply_to_copy(document).ok()?)).then_some(edit)
        })
    }

    /// The patch for it, where the document has this value.
    pub fn patch(&self, document: &Value) -> Patch {
        let mut patch = Patch::default();
        match self.clone() {
            Self::Sort(at, order) => match at.resolve(document).unwrap() {
                Value::Object(members) => {
                    let names: Vec<_> = members.keys().collect();
                    patch.order_members(at, order.iter().map(|&it| names[it].clone()).collect());
                }
                array => {
                    let elements: Vec<_> = array.as_array().into_iter().flatten().collect();
                    patch.order_elements(at, &elements, order);
                }
            },
            Self::Move(from, to) => patch.push(Operation::Move { from, path: to }),
            Self::Copy(from, to) => patch.push(Operation::Copy { from, path: to }),
            Self::Comment(at) => patch.set_comment(at, COMMENT).unwrap(),
        }
        patch
    }

    /// Makes it in one document of `text`.
    pub fn judge(&self, format: Format, text: &str, document: usize) -> Verdict {
        let mut wanted = formats::read(format, text).unwrap();
        let (patch, data) = (self.patch(&wanted[document]), Value::from(&*wanted).to_string());
        let new = match formats::patched(format, text, document, &patch) {
            Ok(new) => new,
            Err(error) => return Verdict::Refused(error.to_string()),
        };
        patch.apply(&mut wanted[document]).unwrap();
        let is_read = formats::second_opinion(format, text).is_none()
            || formats::second_opinion(format, &new).is_some();
        if !is_read
            || !formats::read(format, &new)
                .is_ok_and(|it| equal(&Value::from(it), &Value::from(wanted)))
        {
            return Verdict::Wrong(new);
        }
        let is_clean = match self {
            Self::Sort(..) => {
                missing(comments(text, &data), comments(&new, &data)) == 0
                    && (text.contains('*')
                        || missing(comments(&new, &data), comments(text, &data)) == 0)
                    && (text.contains('*') || missing(plain_lines(text), plain_lines(&new)) == 0)
            }
            // Shadowed and overridden copies of a key go when the last moves. The second reader refuses
            // the former.
            Self::Move(..)
                if text.contains("<<") || formats::second_opinion(format, text).is_none() =>
            {
                true
            }
            Self::Move(..) | Self::Copy(..) => {
                missing(comments(text, &data), comments(&new, &data)) == 0
            }
            Self::Comment(_) => {
                new.matches(COMMENT).count() == 1 && missing(text.lines(), new.lines()) == 1
            }
        };
        if is_clean { Verdict::Clean(new) } else { Verdict::Noisy(new) }
    }
}

/// The last comment of each line, or what looks like one and is not part of the `data`.
fn comments<'t>(text: &'t str, data: &str) -> impl Iterator<Item = &'t str> {
    let last = |line| str::rsplit_once(line, '#').map(|(_, comment)| comment.trim());
    text.lines()
        .filter_map(last)
        .filter(|it| !it.contains(['"', '\'', ']', '}']) && !data.contains(it))
}

/// The lines that are not blank, without their dashes, unless they may be in brackets.
fn plain_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.lines().filter_map(move |line| {
        let was_outside = depth == 0;
        depth += line.matches(['[', '{']).count();
        depth -= line.matches([']', '}']).count().min(depth);
        let line = line.trim_start_matches([' ', '-', '\u{feff}']).trim_end();
        Some(line).filter(|it| was_outside && !it.is_empty() && !it.contains(['[', '{']))
    })
}

/// How many of `old` are not among `new`.
fn missing<'t>(old: impl Iterator<Item = &'t str>, new: impl Iterator<Item = &'t str>) -> usize {
    let mut counts = HashMap::<_, usize>::new();
    old.for_each(|it| *counts.entry(it).or_default() += 1);
    new.for_each(|it| _ = counts.entry(it).and_modify(|count| *count = count.saturating_sub(1)));
    counts.into_values().sum()
}
