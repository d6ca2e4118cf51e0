//! What a plain scalar is: null, a boolean, a number or a string.

use std::borrow::Cow;
use std::fmt::Write;

use jp_value::Number;

/// The rules by which a scalar without quotes gets its type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schema {
    /// The core schema of YAML 1.2: `no` is a string, and `0555` is 555.
    #[default]
    Core,
    /// YAML 1.1, much as PyYAML reads it: `no` and `off` are false, `0555` is octal, `1_000` and
    /// `1:30` are numbers, and `1e3` is a string. So are `y`, `n` and dates. Unlike in PyYAML, `._5`
    /// is a number, and the earlier of two `<<` keys counts most.
    Yaml1_1,
}

pub(crate) enum Plain<'a> {
    Null,
    Bool(bool),
    /// As JSON spells it.
    Number(Cow<'a, str>),
    /// JSON has no such numbers, so they read as this string.
    NotFinite(&'static str),
    String,
}

/// Changing the base of a number takes quadratic time, so one of more digits stays a string.
const MAX_DIGITS: usize = 4096;

impl Schema {
    #[inline]
    pub(crate) fn resolve(self, text: &str) -> Plain<'_> {
        let is_old = self == Self::Yaml1_1;
        match text {
            "" | "~" | "null" | "Null" | "NULL" => Plain::Null,
            "true" | "True" | "TRUE" => Plain::Bool(true),
            "false" | "False" | "FALSE" => Plain::Bool(false),
            "yes" | "Yes" | "YES" | "on" | "On" | "ON" if is_old => Plain::Bool(true),
            "no" | "No" | "NO" | "off" | "Off" | "OFF" if is_old => Plain::Bool(false),
            _ if !matches!(text.as_bytes()[0], b'0'..=b'9' | b'+' | b'-' | b'.') => Plain::String,
            ".nan" | ".NaN" | ".NAN" => Plain::NotFinite(".nan"),
            _ if matches!(unsigned(text), ".inf" | ".Inf" | ".INF") => {
                Plain::NotFinite(if text.starts_with('-') { "-.inf" } else { ".inf" })
            }
            _ if is_old => old_number(text).map_or(Plain::String, |it| Plain::Number(it.into())),
            _ => core_number(text).map_or(Plain::String, Plain::Number),
        }
    }
}

/// Whether any reader might take `text`, without quotes, for something other than that string.
pub(crate) fn looks_typed(text: &str) -> bool {
    let is_typed = |text: &str| {
        [Schema::Core, Schema::Yaml1_1].iter().any(|it| !matches!(it.resolve(text), Plain::String))
    };
    // Go's readers allow a sign and underscores in every number, and prefixes in capitals.
    let is_loose_number = || {
        let digits = unsigned(text).replace('_', "").to_ascii_lowercase();
        let is_bare_prefix = matches!(&*digits, "" | "0x" | "0b" | ".") && text.contains('_');
        is_bare_prefix || !digits.starts_with(char::is_alphabetic) && is_typed(&digits)
    };
    let starts_as_date = || {
        let mut parts = text.split(['T', 't', ' ', '\t']).next().unwrap_or(text).split('-');
        [4..=4, 1..=2, 1..=2].iter().all(|lengths| {
            parts.next().is_some_and(|part| lengths.contains(&part.len()) && is_digits(part, 10))
        }) && parts.next().is_none()
    };
    matches!(text, "y" | "Y" | "n" | "N" | "<<" | "=")
        || is_typed(text)
        || text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
            && (is_loose_number() || starts_as_date())
}

/// YAML 1.2 section 10.3.2. A number keeps its digits wherever JSON allows them.
fn core_number(text: &str) -> Option<Cow<'_, str>> {
    let as_json = |text| Number::parse(text).map(|_| Cow::Borrowed(text));
    match text.split_at_checked(2) {
        _ if is_digits(text, 10) && !text.starts_with('0') => return Some(text.into()),
        Some(("0x", digits)) => return in_base(digits, 16).map(Cow::Owned),
        Some(("0o", digits)) => return in_base(digits, 8).map(Cow::Owned),
        _ if !is_decimal(unsigned(text)) => return None,
        _ => {}
    }
    as_json(text).or_else(|| as_json(text.trim_start_matches(['+', '0']))).or_else(|| {
        let float = || Number::from_f64(text.parse().ok()?);
        Some(text.parse::<i64>().ok().map(Number::from).or_else(float)?.to_string().into())
    })
}

/// The types `int` and `float` of YAML 1.1.
fn old_number(text: &str) -> Option<String> {
    let (sign, written) = (if text.starts_with('-') { "-" } else { "" }, unsigned(text));
    let digits = Some(written.replace('_', "")).filter(|_| !written.starts_with('_'))?;
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let magnitude = match (whole.as_bytes(), fraction) {
        _ if whole.contains(':') => {
            let is_float =
                !fraction.is_empty() && fraction[1..].bytes().all(|it| it.is_ascii_digit());
            let is_integer = fraction.is_empty() && !whole.starts_with('0');
            let whole = sexagesimal(whole).filter(|_| is_float || is_integer)?;
            core_number(&format!("{whole}{fraction}"))?.into_owned()
        }
        ([b'0', b'x', ..], "") => in_base(&whole[2..], 16)?,
        ([b'0', b'b', ..], "") => in_base(&whole[2..], 2)?,
        ([b'0', ..], "") => in_base(whole, 8)?,
        (_, "") => is_digits(whole, 10).then(|| whole.to_owned())?,
        ([], _) if written.len() < text.len() => return None,
        _ if fraction.contains(['e', 'E']) && !fraction.contains(['+', '-']) => return None,
        _ => core_number(&digits).filter(|_| is_decimal(&digits))?.into_owned(),
    };
    Some(format!("{sign}{magnitude}"))
}

/// Whether a `!!binary` can have this text.
pub(crate) fn is_base64(text: &str) -> bool {
    let packed: String = text.split_ascii_whitespace().collect();
    let digits = packed.trim_end_matches('=');
    packed.len().is_multiple_of(4)
        && packed.len() - digits.len() <= 2
        && digits.bytes().all(|it| it.is_ascii_alphanumeric() || b"+/".contains(&it))
        // A reader passes over spaces, but words are not meant as bytes.
        && !text.trim().contains(' ')
}

/// Whether a `!!timestamp` can have this text: a day, and perhaps a time with seconds and a zone.
pub(crate) fn is_timestamp(text: &str) -> bool {
    fn numbers<const N: usize>(text: &str, separator: char) -> Option<[u32; N]> {
        let number = |part: &str| part.parse().ok().filter(|_| is_digits(part, 10));
        text.split(separator).map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
    let (day, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00:00:00"));
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (clock, fraction) = clock.trim().split_once('.').unwrap_or((clock.trim(), "0"));
    let is_day = |[year, month, day]: [u32; 3]| {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = if month == 2 { 28 + u32::from(is_leap) } else { 30 + (month + month / 8) % 2 };
        year > 0 && (1..=12).contains(&month) && (1..=days).contains(&day)
    };
    let offset = unsigned(zone);
    day.len() == "2001-12-14".len()
        && numbers(day, '-').is_some_and(is_day)
        && matches!(numbers(clock, ':'), Some([..24, ..60, ..60]))
        && is_digits(fraction, 10)
        && (matches!(zone, "" | "Z")
            || matches!(numbers(offset, ':'), Some([..24]))
            || matches!(numbers(offset, ':'), Some([..24, ..60])))
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str, base: u32) -> bool {
    !text.is_empty() && text.bytes().all(|digit| char::from(digit).is_digit(base))
}

/// Digits, with perhaps a point among them and an exponent after them.
fn is_decimal(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    [whole, fraction].iter().all(|part| part.is_empty() || is_digits(part, 10))
        && whole.len() + fraction.len() > 0
        && is_digits(unsigned(exponent), 10)
}

/// `1:30` is 90.
fn sexagesimal(text: &str) -> Option<u128> {
    let (first, rest) = text.split_once(':')?;
    let digits = |part: &str| part.parse::<u128>().ok().filter(|_| is_digits(part, 10));
    rest.split(':').try_fold(digits(first)?, |sum, part| {
        sum.checked_mul(60)?.checked_add(digits(part).filter(|&it| it < 60 && part.len() <= 2)?)
    })
}

/// The decimal digits of a number of any size.
fn in_base(digits: &str, base: u32) -> Option<String> {
    const LIMB: u64 = 1_000_000_000;
    if !is_digits(digits, base) || digits.len() > MAX_DIGITS {
        return None;
    }
    let mut limbs = vec![0];
    for digit in digits.chars().filter_map(|digit| digit.to_digit(base)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            let sum = *limb * u64::from(base) + carry;
            (*limb, carry) = (sum % LIMB, sum / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut decimal = limbs.pop()?.to_string();
    limbs.iter().rev().try_for_each(|limb| write!(decimal, "{limb:09}")).ok()?;
    Some(decimal)
}
