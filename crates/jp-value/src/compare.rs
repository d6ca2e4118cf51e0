//! Equality and order of values, across document types.

use std::cmp::Ordering;
use std::convert::Infallible;

use smallvec::SmallVec;

use crate::json_like::sorted_by_name;
use crate::{JsonLike, Kind, View};

const METERED_BYTES: usize = 256;

/// Whether two values are equal, as RFC 9535 section 2.3.5.2.2 and RFC 6902 section 4.6 define it:
/// `1 == 1.0`, `true != 1`, and member order does not count. Does not recurse.
pub fn equal<'a, 'b>(left: impl JsonLike<'a>, right: impl JsonLike<'b>) -> bool {
    let Ok(answer) = try_equal(left, right, |_| Ok::<(), Infallible>(()));
    answer
}

/// [`equal`] under limits of the caller's: `meter` is called for each pair of children that is
/// looked at, with their depth below `left` and `right`, and again for every few hundred bytes of
/// a string.
///
/// # Errors
///
/// The first error that `meter` returns.
pub fn try_equal<'a, 'b, A: JsonLike<'a>, B: JsonLike<'b>, E>(
    left: A,
    right: B,
    mut meter: impl FnMut(usize) -> Result<(), E>,
) -> Result<bool, E> {
    if left.kind() != right.kind() {
        return Ok(false);
    }
    let mut open = SmallVec::<[Pairs<'a, 'b, A, B>; 4]>::new();
    let mut next = Next::Pair(left, right);
    loop {
        match next {
            Next::Pair(left, right) => match (left.view(), right.view()) {
                (View::Null, View::Null) => {}
                (View::Bool(left), View::Bool(right)) if left == right => {}
                (View::Number(left), View::Number(right)) if left == right => {}
                (View::String(left), View::String(right)) => {
                    (0..left.len().min(right.len()) / METERED_BYTES)
                        .try_for_each(|_| meter(open.len()))?;
                    if left != right {
                        return Ok(false);
                    }
                }
                (View::Array(left), View::Array(right)) => open.push(Pairs::Elements(left, right)),
                (View::Object(left), View::Object(right)) => open.push(Pairs::Members(left, right)),
                _ => return Ok(false),
            },
            Next::Mismatch => return Ok(false),
            Next::End => drop(open.pop()),
        }
        let depth = open.len();
        let Some(pairs) = open.last_mut() else { return Ok(true) };
        next = pairs.next(|| meter(depth))?;
    }
}

/// The order of two numbers, or of two strings by code point. Other values have none.
#[inline]
pub fn order<'a, 'b>(left: impl JsonLike<'a>, right: impl JsonLike<'b>) -> Option<Ordering> {
    match left.kind() {
        Kind::Number => left.as_number()?.partial_cmp(&right.as_number()?),
        Kind::String => Some(left.as_string()?.cmp(&right.as_string()?)),
        _ => None,
    }
}

/// The children of two containers that are still to be compared.
enum Pairs<'a, 'b, A: JsonLike<'a>, B: JsonLike<'b>> {
    Elements(A::Elements, B::Elements),
    /// Taken side by side for as long as the names agree, which they mostly do.
    Members(A::Members, B::Members),
    Matched(std::vec::IntoIter<(A, B)>),
}

enum Next<A, B> {
    Pair(A, B),
    Mismatch,
    End,
}

impl<'a, 'b, A: JsonLike<'a>, B: JsonLike<'b>> Pairs<'a, 'b, A, B> {
    #[inline]
    fn next<E>(&mut self, mut meter: impl FnMut() -> Result<(), E>) -> Result<Next<A, B>, E> {
        Ok(match self {
            Self::Elements(left, right) => match (left.next(), right.next()) {
                (Some(left), Some(right)) => meter().map(|()| Next::Pair(left, right))?,
                (None, None) => Next::End,
                _ => Next::Mismatch,
            },
            Self::Members(lefts, rights) => match (lefts.next(), rights.next()) {
                (Some(left), Some(right)) if Self::side_by_side(&left.0, &right.0) => {
                    meter().map(|()| Next::Pair(left.1, right.1))?
                }
                (Some(left), Some(right)) => {
                    let lefts = sorted_by_name::<A>([left].into_iter().chain(lefts));
                    let rights = sorted_by_name::<B>([right].into_iter().chain(rights));
                    (0..lefts.len().max(rights.len())).try_for_each(|_| meter())?;
                    if !lefts.iter().map(|left| &left.0).eq(rights.iter().map(|right| &right.0)) {
                        return Ok(Next::Mismatch);
                    }
                    let pairs = lefts.iter().zip(&rights).map(|(left, right)| (left.1, right.1));
                    *self = Self::Matched(pairs.collect::<Vec<_>>().into_iter());
                    return self.next(meter);
                }
                (None, None) => Next::End,
                _ => Next::Mismatch,
            },
            Self::Matched(pairs) => {
                pairs.next().map_or(Next::End, |(left, right)| Next::Pair(left, right))
            }
        })
    }

    /// Whether two members can be compared as they come, with no later copy to shadow either.
    #[inline]
    fn side_by_side(left: &A::Name, right: &B::Name) -> bool {
        !A::MAY_REPEAT_NAMES && !B::MAY_REPEAT_NAMES && left.clone().into() == right.clone().into()
    }
}
