//! Reading the numbers that most documents have, in one pass: up to 19 digits, and no exponent.

/// Any 19 digits fit a `u64`.
const MAX_DIGITS: usize = 19;

const POWERS_OF_TEN: [u64; MAX_DIGITS + 1] = {
    let (mut powers, mut exponent) = ([1; MAX_DIGITS + 1], 1);
    while exponent <= MAX_DIGITS {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

pub(super) enum Short {
    Integer(i64),
    /// The nearest float to a number with a point.
    Fraction(f64),
}

/// Gives `None` for any other text, whether or not that is a number.
#[inline]
pub(super) fn read(text: &[u8]) -> Option<Short> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let is_negative = unsigned.len() < text.len();
    if unsigned.len() > MAX_DIGITS + 1
        || matches!(unsigned, [] | [b'.', ..] | [b'0', b'0'..=b'9', ..])
    {
        return None;
    }
    match digits(0, unsigned) {
        (whole, []) if unsigned.len() <= MAX_DIGITS && (whole > 0 || !is_negative) => {
            i64::try_from(whole).ok().map(|it| Short::Integer(if is_negative { -it } else { it }))
        }
        (mut value, [b'.', fraction @ ..]) if !fraction.is_empty() => {
            let (eights, rest) = fraction.as_chunks();
            for &eight in eights {
                value = value * POWERS_OF_TEN[8] + eight_digits(eight)?;
            }
            let (value, []) = digits(value, rest) else { return None };
            let nearest = quotient(value, POWERS_OF_TEN[fraction.len()]);
            Some(Short::Fraction(if is_negative { -nearest } else { nearest }))
        }
        _ => None,
    }
}

/// Appends the digits that `text` begins with to `value`.
#[inline]
fn digits(mut value: u64, mut text: &[u8]) -> (u64, &[u8]) {
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        (value, text) = (value.wrapping_mul(10).wrapping_add((digit - b'0').into()), rest);
    }
    (value, text)
}

/// Joins neighbours three times over: digits into pairs, those into fours, and those into all eight.
#[inline]
fn eight_digits(bytes: [u8; 8]) -> Option<u64> {
    let repeated = |byte| u64::from_le_bytes([byte; 8]);
    let ones = u64::from_le_bytes(bytes) ^ repeated(b'0');
    if (ones.wrapping_add(repeated(0x80 - 10)) | ones) & repeated(0x80) != 0 {
        return None;
    }
    let pairs = (ones * 10 + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xFFFF_FFFF)
}

/// The nearest float to `dividend / divisor`.
#[inline]
#[expect(
    clippy::cast_precision_loss,
    clippy::cast_possible_truncation,
    reason = "each cast is exact, or the one rounding"
)]
fn quotient(dividend: u64, divisor: u64) -> f64 {
    if dividend < 1 << f64::MANTISSA_DIGITS {
        // Both are floats exactly, as powers of ten are up to 10^22.
        return dividend as f64 / divisor as f64;
    }
    // With both shifted to the top, the quotient has 63 or 64 bits. Its last one stands for any remainder.
    let (up, down) = (dividend.leading_zeros(), divisor.leading_zeros());
    let (wide, divisor) = (u128::from(dividend << up) << 63, u128::from(divisor << down));
    let bits = wide / divisor;
    let rounded = (bits as u64 | u64::from(bits * divisor != wide)) as f64;
    rounded * f64::from_bits(u64::from(1023 + down - up - 63) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_what_the_standard_library_reads() {
        let mut state = 1_u64;
        for round in 0..60_000 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            // With one digit after the point, this is halfway between two floats or next to that.
            let halfway = (1 << 53 | state >> 11 | 1) * 10 + state % 3 - 1;
            let mut text =
                if round % 2 == 0 { state >> (1 + round % 63) } else { halfway }.to_string();
            assert!(
                matches!(read(text.as_bytes()), Some(Short::Integer(it)) if it.to_string() == text)
            );
            text.insert(text.len() - if round % 2 == 0 { round / 2 % text.len() } else { 1 }, '.');
            text.insert(0, '-');
            match read(text.as_bytes()) {
                Some(Short::Fraction(it)) => {
                    assert_eq!(it.to_bits(), text.parse::<f64>().unwrap().to_bits(), "{text}");
                }
                other => assert!(other.is_none() && text.ends_with('.'), "{text}"),
            }
        }
    }

    #[test]
    fn it_declines_all_else() {
        for text in [
            "",
            "-",
            "-0",
            "01",
            "-.5",
            "1.",
            "1e3",
            "1.5e3",
            "1.2345678x",
            "9223372036854775808",
            "+1",
        ] {
            assert!(read(text.as_bytes()).is_none(), "{text}");
        }
    }
}
