//! Exact arithmetic order on the digits of JSON numbers.

use std::cmp::Ordering;

/// The parts of a JSON number.
#[derive(Clone, Copy)]
pub(crate) struct Decimal<'a> {
    negative: bool,
    integer: &'a [u8],
    fraction: &'a [u8],
    /// With its sign, if it has one.
    exponent: &'a [u8],
}

impl<'a> Decimal<'a> {
    #[inline]
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix('-');
        let (integer, rest) = split_digits(unsigned.unwrap_or(text).as_bytes())?;
        let (fraction, rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest)?,
            _ => (&[][..], rest),
        };
        let exponent = match rest {
            [] => rest,
            [b'e' | b'E', b'+' | b'-', digits @ ..] | [b'e' | b'E', digits @ ..] => {
                split_digits(digits)?.1.is_empty().then_some(&rest[1..])?
            }
            _ => return None,
        };
        let leading_zero = matches!(integer, [b'0', _, ..]);
        (!leading_zero).then_some(Self {
            negative: unsigned.is_some(),
            integer,
            fraction,
            exponent,
        })
    }

    pub(crate) fn order(left: &str, right: &str) -> Option<Ordering> {
        let (left, right) = (Decimal::parse(left)?, Decimal::parse(right)?);
        let by_magnitude = || {
            let by_digits = || left.significant().cmp(right.significant());
            left.scale().cmp(&right.scale()).then_with(by_digits)
        };
        Some(match (left.sign(), right.sign()) {
            (1, 1) => by_magnitude(),
            (-1, -1) => by_magnitude().reverse(),
            (left, right) => left.cmp(&right),
        })
    }

    #[inline]
    pub(crate) fn is_plain_integer(self) -> bool {
        self.fraction.is_empty() && self.exponent.is_empty()
    }

    /// The value, if it is whole and fits.
    pub(crate) fn whole(self) -> Option<i128> {
        if self.sign() == 0 {
            return Some(0);
        }
        let mut zeros = self.scale();
        let mut value = 0_i128;
        for digit in self.significant() {
            value = value.checked_mul(10)?.checked_add((digit - b'0').into())?;
            zeros = zeros.saturating_sub(1);
        }
        value.checked_mul(10_i128.checked_pow(zeros.try_into().ok()?)? * self.sign())
    }

    fn digits(self) -> impl DoubleEndedIterator<Item = u8> {
        self.integer.iter().chain(self.fraction).copied()
    }

    fn sign(self) -> i128 {
        match (self.digits().all(is_zero), self.negative) {
            (true, _) => 0,
            (false, true) => -1,
            (false, false) => 1,
        }
    }

    fn leading_zeros(self) -> usize {
        self.digits().take_while(|&digit| is_zero(digit)).count()
    }

    /// The digits without zeros at either end.
    fn significant(self) -> impl Iterator<Item = u8> {
        let trailing = self.digits().rev().take_while(|&digit| is_zero(digit)).count();
        let end = self.integer.len() + self.fraction.len() - trailing;
        self.digits().take(end).skip(self.leading_zeros())
    }

    /// The `n` for which the magnitude is `0.significant × 10^n`. Exponents saturate at 38 digits.
    fn scale(self) -> i128 {
        let digits = self.exponent.iter().filter(|byte| byte.is_ascii_digit());
        let size = digits.fold(0_i128, |size, digit| {
            size.saturating_mul(10).saturating_add((digit - b'0').into())
        });
        let exponent = if self.exponent.starts_with(b"-") { -size } else { size };
        exponent.saturating_add(self.integer.len() as i128 - self.leading_zeros() as i128)
    }
}

fn is_zero(digit: u8) -> bool {
    digit == b'0'
}

/// Splits off the leading digits, of which there must be some.
#[inline]
fn split_digits(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    // Eight at a time: a digit is 0x3_, and still is with six added.
    let all_digits = |word: &&[u8; 8]| {
        let (word, each) = (u64::from_le_bytes(**word), u64::from_le_bytes([1; 8]));
        [word, word.wrapping_add(6 * each)].iter().all(|it| it & (0xF0 * each) == 0x30 * each)
    };
    let mut count = 8 * bytes.as_chunks().0.iter().take_while(all_digits).count();
    count += bytes[count..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0).then(|| bytes.split_at(count))
}
