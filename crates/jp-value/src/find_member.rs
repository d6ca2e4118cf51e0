//! Finding a member of a `serde_json` object, where most of a query's time goes.
//!
//! `Map::get` calls `memcmp` on every name that it passes. Names are short and mostly differ in
//! their length or their first byte, so comparing those inline is two to seven times as fast.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use serde_json::{Map, Value};

/// A scan of this many members, comparing lengths first, is no slower than a search.
const SCANNED: usize = 8;

type Member<'m> = (&'m String, &'m Value);

#[inline]
pub(crate) fn find_member<'m>(members: &'m Map<String, Value>, name: &str) -> Option<Member<'m>> {
    if members.len() <= SCANNED { scan_small(members, name) } else { search_large(members, name) }
}

/// On its own, this needs hardly any registers saved.
#[inline(never)]
fn scan_small<'m>(members: &'m Map<String, Value>, name: &str) -> Option<Member<'m>> {
    scan(members.iter(), name)
}

#[inline(never)]
fn search_large<'m>(members: &'m Map<String, Value>, name: &str) -> Option<Member<'m>> {
    // A B-tree searches each node from the left, so it is slowest for names late in the alphabet.
    if name.as_bytes().first() >= Some(&b'r')
        && let Some(member) = scan(members.iter().rev().take(SCANNED), name)
    {
        return Some(member);
    }
    members.get_key_value(&name as &dyn Name)
}

#[inline(always)]
fn scan<'m>(mut members: impl Iterator<Item = Member<'m>>, name: &str) -> Option<Member<'m>> {
    members.find(|(candidate, _)| same(candidate.as_bytes(), name.as_bytes()))
}

/// Compares whole words, of which the last may overlap, and calls nothing.
#[inline(always)]
fn same(left: &[u8], right: &[u8]) -> bool {
    fn same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    match left.len() {
        length if length != right.len() => false,
        0..4 => left.iter().zip(right).all(|(left, right)| left == right),
        4..8 => same_ends::<4>(left, right),
        8..=16 => same_ends::<8>(left, right),
        _ => {
            same_ends::<16>(left, right)
                && left.as_chunks::<16>().0.iter().eq(right.as_chunks::<16>().0)
        }
    }
}

/// A name with the order and hash of `str`. Searching a map by `dyn Name` is how safe code gives it
/// another comparison routine; the compiler removes the dynamic calls.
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
            (Some(left), Some(right)) if left != right => left.cmp(right),
            _ if same(left, right) => Ordering::Equal,
            _ => left.iter().cmp(right),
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
