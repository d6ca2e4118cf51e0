//! Numbers and their order.

mod short;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use self::short::Short;
use crate::decimal::Decimal;

/// A finite number: a 64-bit integer, a float, or the digits that a document kept.
///
/// Numbers compare by value, so `1 == 1.0`, and exactly, however many digits they have. The one
/// exception is a float against digits that are not a 64-bit integer: the float was rounded when
/// it was read, so the digits are rounded too, and `0.1` equals `0.1` wherever each came from.
/// Two spellings that differ can so equal one float, which is why there is no `Eq`.
///
/// ```
/// use jp_value::Number;
///
/// let id = Number::parse("123456789012345678901234567890").unwrap();
/// assert!(id < Number::parse("123456789012345678901234567891").unwrap());
/// assert_eq!(Number::parse("1.50"), Number::from_f64(1.5));
/// ```
#[derive(Clone, Copy)]
pub struct Number<'doc>(Repr<&'doc str>);

/// A [`Number`] that owns its digits.
#[derive(Clone, Debug)]
pub struct NumberBuf(Repr<Box<str>>);

#[derive(Clone, Copy, Debug)]
enum Repr<S> {
    Integer(i64),
    /// Above `i64::MAX`.
    Large(u64),
    Float(f64),
    /// A JSON number that is not a plain 64-bit integer, and the nearest float, which may be
    /// infinite.
    Digits(S, f64),
}

impl<S> Repr<S> {
    #[inline]
    fn map<'a, T>(&'a self, convert: impl FnOnce(&'a S) -> T) -> Repr<T> {
        match *self {
            Self::Integer(value) => Repr::Integer(value),
            Self::Large(value) => Repr::Large(value),
            Self::Float(value) => Repr::Float(value),
            Self::Digits(ref digits, nearest) => Repr::Digits(convert(digits), nearest),
        }
    }
}

impl<'doc> Number<'doc> {
    /// Reads a JSON number (RFC 8259 section 6), keeping its spelling.
    #[inline]
    pub fn parse(text: &'doc str) -> Option<Self> {
        match short::read(text.as_bytes()) {
            Some(Short::Integer(integer)) => Some(integer.into()),
            Some(Short::Fraction(nearest)) => Some(Self(Repr::Digits(text, nearest))),
            None => Self::parse_any(text),
        }
    }

    fn parse_any(text: &'doc str) -> Option<Self> {
        if Decimal::parse(text)?.is_plain_integer() && text != "-0" {
            if let Ok(integer) = text.parse::<i64>() {
                return Some(integer.into());
            }
            if let Ok(integer) = text.parse::<u64>() {
                return Some(integer.into());
            }
        }
        Some(Self(Repr::Digits(text, text.parse().ok()?)))
    }

    /// The float as a number, unless it is infinite or NaN.
    #[inline]
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self(Repr::Float(value)))
    }

    /// The nearest float, which is infinite for digits beyond the range of `f64`.
    #[inline]
    #[expect(clippy::cast_precision_loss, reason = "rounding is what is asked for")]
    pub fn to_f64(self) -> f64 {
        match self.0 {
            Repr::Integer(value) => value as f64,
            Repr::Large(value) => value as f64,
            Repr::Float(value) | Repr::Digits(_, value) => value,
        }
    }

    /// The value, if it is whole and fits. `2.0` gives 2.
    #[inline]
    pub fn as_i64(self) -> Option<i64> {
        self.whole()?.try_into().ok()
    }

    /// The value, if it is whole and fits. `2.0` gives 2.
    #[inline]
    pub fn as_u64(self) -> Option<u64> {
        self.whole()?.try_into().ok()
    }

    /// Whether this is held or spelled as an integer: `2` is, `2.0` and `2e0` are not.
    pub fn is_integer(self) -> bool {
        match self.0 {
            Repr::Integer(_) | Repr::Large(_) => true,
            Repr::Float(_) => false,
            Repr::Digits(digits, _) => !digits.contains(['.', 'e', 'E']),
        }
    }

    /// The `serde_json` number for this one, which keeps all digits under `arbitrary_precision`.
    /// Without that feature, there is none for digits beyond the range of `f64`.
    pub fn to_json(self) -> Option<serde_json::Number> {
        match self.0 {
            Repr::Integer(value) => Some(value.into()),
            Repr::Large(value) => Some(value.into()),
            Repr::Float(value) => serde_json::Number::from_f64(value),
            Repr::Digits(digits, _) if json_keeps_digits() => digits.parse().ok(),
            Repr::Digits(_, nearest) => serde_json::Number::from_f64(nearest),
        }
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "callers reject a saturated cast")]
    fn whole(self) -> Option<i128> {
        match self.0 {
            Repr::Integer(value) => Some(value.into()),
            Repr::Large(value) => Some(value.into()),
            Repr::Float(value) => (value.fract() == 0.0).then_some(value as i128),
            Repr::Digits(digits, _) => Decimal::parse(digits)?.whole(),
        }
    }

    /// Orders two numbers that round to the same float.
    fn break_tie(self, other: Self) -> Option<Ordering> {
        use Repr::{Digits, Float};
        match (self.0, other.0) {
            (Float(_), Float(_) | Digits(..)) | (Digits(..), Float(_)) => Some(Ordering::Equal),
            (Digits(left, _), Digits(right, _)) => Decimal::order(left, right),
            (Digits(left, _), _) => Decimal::order(left, &other.to_string()),
            (_, Digits(right, _)) => Decimal::order(&self.to_string(), right),
            _ => Some(self.whole()?.cmp(&other.whole()?)),
        }
    }
}

/// Only under `arbitrary_precision` does a `serde_json` number own a `String`.
fn json_keeps_digits() -> bool {
    std::mem::needs_drop::<serde_json::Number>()
}

impl PartialOrd for Number<'_> {
    /// Always `Some`.
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if let (Repr::Integer(left), Repr::Integer(right)) = (self.0, other.0) {
            return Some(left.cmp(&right));
        }
        // Rounding never reverses an order, so only a tie needs the exact values.
        match self.to_f64().partial_cmp(&other.to_f64()) {
            Some(Ordering::Equal) => self.break_tie(*other),
            decided => decided,
        }
    }
}

impl PartialEq for Number<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.0, other.0) {
            (Repr::Integer(left), Repr::Integer(right)) => left == right,
            (Repr::Float(left), Repr::Float(right)) => left == right,
            _ => self.partial_cmp(other) == Some(Ordering::Equal),
        }
    }
}

impl Hash for Number<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero turns -0.0 into 0.0.
        state.write_u64((self.to_f64() + 0.0).to_bits());
    }
}

impl fmt::Display for Number<'_> {
    /// Writes a JSON number, in the document's spelling where that was kept.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Repr::Integer(value) => value.fmt(f),
            Repr::Large(value) => value.fmt(f),
            Repr::Float(value) => fmt::Debug::fmt(&value, f),
            Repr::Digits(digits, _) => f.pad(digits),
        }
    }
}

impl fmt::Debug for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Number({self})")
    }
}

impl Default for Number<'_> {
    fn default() -> Self {
        Self(Repr::Integer(0))
    }
}

impl From<i64> for Number<'_> {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Repr::Integer(value))
    }
}

impl From<i32> for Number<'_> {
    #[inline]
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

impl From<u32> for Number<'_> {
    #[inline]
    fn from(value: u32) -> Self {
        i64::from(value).into()
    }
}

impl From<u64> for Number<'_> {
    #[inline]
    fn from(value: u64) -> Self {
        Self(i64::try_from(value).map_or(Repr::Large(value), Repr::Integer))
    }
}

impl From<usize> for Number<'_> {
    #[inline]
    fn from(value: usize) -> Self {
        (value as u64).into()
    }
}

impl<'doc> From<&'doc serde_json::Number> for Number<'doc> {
    #[inline]
    #[allow(clippy::useless_conversion, reason = "the type of `as_str` depends on a feature")]
    fn from(number: &'doc serde_json::Number) -> Self {
        if let Some(exact) = Option::<&str>::from(number.as_str()).and_then(Number::parse) {
            exact
        } else if let Some(integer) = number.as_i64() {
            integer.into()
        } else if let Some(integer) = number.as_u64() {
            integer.into()
        } else {
            // Without `arbitrary_precision`, whatever is not an integer is a finite float.
            Self(Repr::Float(number.as_f64().unwrap_or_default()))
        }
    }
}

/// Stands in for `Number::as_str`, which exists only when some crate in the build switches on
/// `serde_json/arbitrary_precision`. An inherent method wins over a trait's, so the compiler picks
/// the real one whenever it is there.
#[allow(dead_code, reason = "unused when the inherent method exists")]
trait WithoutDigits {
    #[inline]
    fn as_str(&self) -> Option<&str> {
        None
    }
}

impl WithoutDigits for serde_json::Number {}

impl NumberBuf {
    /// Borrows the number.
    #[inline]
    pub fn as_number(&self) -> Number<'_> {
        Number(self.0.map(|digits| &**digits))
    }
}

impl PartialEq for NumberBuf {
    fn eq(&self, other: &Self) -> bool {
        self.as_number() == other.as_number()
    }
}

impl fmt::Display for NumberBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_number().fmt(f)
    }
}

impl From<Number<'_>> for NumberBuf {
    fn from(number: Number<'_>) -> Self {
        Self(number.0.map(|digits| Box::from(*digits)))
    }
}
