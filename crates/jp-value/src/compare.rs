//! Equality and order of values, across document types.

use std::cmp::Ordering;
use std::convert::Infallible;

use crate::json_like::sorted_by_name;
use crate::{JsonLike, Kind};

const METERED_BYTES: usize = 256;

/// Containers that lie a multiple of this many levels down are put off, to bound the stack.
const STACK_LEVELS: usize = 16;

/// Whether two values are equal, as RFC 9535 section 2.3.5.2.2 and RFC 6902 section 4.6 define it:
/// `1 == 1.0`, `true != 1`, and member order does not count. Depth costs no stack.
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
    meter: impl FnMut(usize) -> Result<(), E>,
) -> Result<bool, E> {
    let mut comparison = Comparison { meter, put_off: Vec::new(), error: None };
    let mut is_equal = comparison.values(left, right, 0);
    while is_equal && let Some((left, right, depth)) = comparison.put_off.pop() {
        is_equal = comparison.containers(left, right, depth);
    }
    comparison.error.map_or(Ok(is_equal), Err)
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

/// Each method says whether to go on: it has met no difference, and no error.
struct Comparison<A, B, M, E> {
    meter: M,
    put_off: Vec<(A, B, usize)>,
    error: Option<E>,
}

impl<'a, 'b, A, B, M, E> Comparison<A, B, M, E>
where
    A: JsonLike<'a>,
    B: JsonLike<'b>,
    M: FnMut(usize) -> Result<(), E>,
{
    #[inline(always)]
    fn meter(&mut self, depth: usize) -> bool {
        (self.meter)(depth).map_err(|error| self.error = Some(error)).is_ok()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn values(&mut self, left: A, right: B, depth: usize) -> bool {
        match left.kind() {
            kind if kind != right.kind() => false,
            Kind::Null => true,
            Kind::Bool => left.as_bool() == right.as_bool(),
            Kind::Number => left.as_number() == right.as_number(),
            Kind::String => left.as_string().zip(right.as_string()).is_some_and(|(left, right)| {
                let pieces = left.len().min(right.len()) / METERED_BYTES;
                (0..pieces).all(|_| self.meter(depth)) && left == right
            }),
            Kind::Array | Kind::Object if depth % STACK_LEVELS == STACK_LEVELS - 1 => {
                self.put_off.push((left, right, depth));
                true
            }
            Kind::Array | Kind::Object => self.containers(left, right, depth),
        }
    }

    #[inline(always)]
    fn containers(&mut self, left: A, right: B, depth: usize) -> bool {
        match left.kind() {
            Kind::Array => self.arrays(left, right, depth + 1),
            _ => self.objects(left, right, depth + 1),
        }
    }

    #[inline(never)]
    fn arrays(&mut self, left: A, right: B, depth: usize) -> bool {
        let (Some(lefts), Some(mut rights)) = (left.elements(), right.elements()) else {
            return false;
        };
        if differ_in_length(&lefts, &rights) {
            return false;
        }
        for left in lefts {
            let Some(right) = rights.next() else { return false };
            if !(self.meter(depth) && self.values(left, right, depth)) {
                return false;
            }
        }
        rights.next().is_none()
    }

    /// Takes the members side by side for as long as the names agree, which they mostly do.
    #[inline(never)]
    fn objects(&mut self, left: A, right: B, depth: usize) -> bool {
        if A::MAY_REPEAT_NAMES || B::MAY_REPEAT_NAMES {
            return self.by_name(left, right, 0, depth);
        }
        let (Some(lefts), Some(mut rights)) = (left.members(), right.members()) else {
            return false;
        };
        if differ_in_length(&lefts, &rights) {
            return false;
        }
        for (agreed, (name, value)) in lefts.enumerate() {
            let Some((other_name, other)) = rights.next() else { return false };
            let name = name.into();
            if name != other_name.into() {
                return right.member(&name).is_some() && self.by_name(left, right, agreed, depth);
            }
            if !(self.meter(depth) && self.values(value, other, depth)) {
                return false;
            }
        }
        rights.next().is_none()
    }

    /// Compares the members after the first `skipped`, in any order.
    #[inline(never)]
    fn by_name(&mut self, left: A, right: B, skipped: usize, depth: usize) -> bool {
        let (lefts, rights) = (sorted_by_name(left, skipped), sorted_by_name(right, skipped));
        (0..lefts.len().max(rights.len())).all(|_| self.meter(depth))
            && lefts.iter().map(|left| &left.0).eq(rights.iter().map(|right| &right.0))
            && lefts.iter().zip(&rights).all(|(left, right)| self.values(left.1, right.1, depth))
    }
}

/// Whether that is known without counting.
#[inline(always)]
fn differ_in_length(left: &impl Iterator, right: &impl Iterator) -> bool {
    let ((left_least, left_most), (right_least, right_most)) =
        (left.size_hint(), right.size_hint());
    left_most.is_some_and(|most| most < right_least)
        || right_most.is_some_and(|most| most < left_least)
}
