//! Finding a member of a `serde_json` object, where most of a query's time goes.
//!
//! `Map::get` calls `memcmp` on every name that it passes. Names are short and mostly differ in
//! their length or their first byte, so those are compared inline.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use serde_json::{Map, Value};

/// A scan of this many members, comparing lengths first, is no slower than a search.
const SCANNED: usize = 16;

type Member<'m> = (&'m String, &'m Value);

#[cfg_attr(not(debug_assertions), inline(always))]
#[expect(clippy::manual_find, reason = "`find` is not inlined without link-time optimization")]
pub(crate) fn find_member<'m>(members: &'m Map<String, Value>, name: &str) -> Option<Member<'m>> {
    if members.len() > SCANNED {
        return members.get_key_value(&name as &dyn Name);
    }
    for member in members {
        if same(member.0.as_bytes(), name.as_bytes()) {
            return Some(member);
        }
    }
    None
}

/// The order of the bytes, found a word at a time.
#[inline(always)]
fn order(left: &[u8], right: &[u8]) -> Ordering {
    let shared = left.len().min(right.len());
    let (start, other) = (&left[..shared], &right[..shared]);
    let long = |(first, last)| (u64::from_be_bytes(first), u64::from_be_bytes(last));
    let short = |(first, last)| (u32::from_be_bytes(first), u32::from_be_bytes(last));
    let order = match shared {
        4..8 => ends(start).map(short).cmp(&ends(other).map(short)),
        8..=16 => ends(start).map(long).cmp(&ends(other).map(long)),
        _ => return left.cmp(right),
    };
    order.then(left.len().cmp(&right.len()))
}

/// Compares whole words, of which the last may overlap.
#[inline(always)]
fn same(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    match left.len() {
        ..4 => left.iter().zip(right).all(|(left, right)| left == right),
        4..8 => ends::<4>(left) == ends(right),
        length => ends::<8>(left) == ends(right) && (length <= 16 || left == right),
    }
}

#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

/// A name with the order and hash of `str`. Searching a map by `dyn Name` is how safe code gives it
/// another comparison routine. A dynamic call costs less than one of `memcmp`.
trait Name {
    fn text(&self) -> &str;
}

impl<T: AsRef<str>> Name for T {
    #[inline(always)]
    fn text(&self) -> &str {
        self.as_ref()
    }
}

impl<'a> Borrow<dyn Name + 'a> for String {
    #[inline(always)]
    fn borrow(&self) -> &(dyn Name + 'a) {
        self
    }
}

impl Ord for dyn Name + '_ {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = (self.text().as_bytes(), other.text().as_bytes());
        match (left.first(), right.first()) {
            (Some(left), Some(right)) if left > right => Ordering::Greater,
            (Some(left), Some(right)) if left < right => Ordering::Less,
            _ => order(left, right),
        }
    }
}

impl PartialOrd for dyn Name + '_ {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for dyn Name + '_ {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        same(self.text().as_bytes(), other.text().as_bytes())
    }
}

impl Eq for dyn Name + '_ {}

impl Hash for dyn Name + '_ {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_get_finds() {
        let with_mark =
            |length: usize, at: usize| format!("{}s{}", "r".repeat(at), "r".repeat(length - at));
        let names: Vec<String> = (0..40)
            .flat_map(|length| (0..=length).map(move |at| with_mark(length, at)))
            .chain([String::new(), "é".into()])
            .collect();
        for stride in [1, 2, 7, 40] {
            let members: Map<_, _> = names
                .iter()
                .rev()
                .step_by(stride)
                .map(|name| (name.clone(), Value::Null))
                .collect();
            for name in &names {
                assert_eq!(find_member(&members, name), members.get_key_value(name), "{name}");
            }
        }
    }
}
