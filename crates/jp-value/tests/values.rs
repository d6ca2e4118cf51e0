//! Number order, equality, fingerprints and copies.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::hash::RandomState;

use jp_value::{CopyError, Number, discard, equal, fingerprint, order, to_value};
use serde_json::{Value, json};

fn digits(text: &str) -> Number<'_> {
    Number::parse(text).unwrap()
}

fn float(value: f64) -> Number<'static> {
    Number::from_f64(value).unwrap()
}

#[track_caller]
fn ordered(left: Number<'_>, expected: Ordering, right: Number<'_>) {
    assert_eq!(left.partial_cmp(&right), Some(expected));
    assert_eq!(right.partial_cmp(&left), Some(expected.reverse()));
}

fn nested(depth: usize) -> Value {
    (0..depth).fold(json!(0), |inner, _| Value::Array(vec![inner]))
}

#[test]
fn integers_compare_exactly_against_floats() {
    ordered(1.into(), Equal, float(1.0));
    ordered(0.into(), Equal, float(-0.0));
    ordered(((1_i64 << 54) + 1).into(), Greater, float(2_f64.powi(54)));
    ordered(u64::MAX.into(), Less, float(2_f64.powi(64)));
    ordered(i64::MIN.into(), Equal, float(-(2_f64.powi(63))));
    ordered(i64::MAX.into(), Less, (1_u64 << 63).into());
}

#[test]
fn kept_digits_compare_exactly() {
    ordered(digits("1e400"), Less, digits("2e400"));
    ordered(digits("-1e400"), Greater, digits("-1e401"));
    ordered(digits("10e399"), Equal, digits("0.10E+401"));
    ordered(digits("1e-400"), Greater, 0.into());
    ordered(digits("-0.0e7"), Equal, digits("-0"));
    ordered(digits("0.1"), Less, digits("0.10000000000000000000001"));
    ordered(digits("18446744073709551616"), Greater, u64::MAX.into());
    ordered(digits("9007199254740993.0"), Equal, digits("9007199254740993"));
}

#[test]
fn digits_are_rounded_to_meet_a_float() {
    ordered(digits("0.1"), Equal, float(0.1));
    ordered(digits("1e23"), Equal, float(1e23));
    ordered(digits("1e400"), Greater, float(f64::MAX));
}

#[test]
fn only_json_numbers_parse() {
    for text in ["", "-", "+1", "01", "1.", ".5", "1e", "1e+", "1e+-1", "inf", "NaN", "1 ", "0x1"] {
        assert_eq!(Number::parse(text), None, "{text}");
    }
    for text in ["-0", "1.10", "1E+2", "123456789012345678901234567890"] {
        assert_eq!(digits(text).to_string(), text);
    }
}

#[test]
fn whole_values_convert_however_they_are_spelled() {
    assert_eq!(digits("-1.50e1").as_i64(), Some(-15));
    assert_eq!(digits("1e19").as_u64(), Some(10_u64.pow(19)));
    assert_eq!(float(2.0).as_i64(), Some(2));
    for number in [digits("1.5"), digits("1e19"), digits("1e99"), digits("1e-99"), float(1e300)] {
        assert_eq!(number.as_i64(), None);
    }
}

#[test]
fn equal_values_share_a_fingerprint_and_unequal_ones_do_not() {
    let hasher = RandomState::new();
    for (left, right, expected) in [
        (json!({"a": 1, "b": [2.0]}), json!({"b": [2], "a": 1.0}), true),
        (json!([0]), json!([-0.0]), true),
        (json!([1, 2]), json!([2, 1]), false),
        (json!([1]), json!([1, 1]), false),
        (json!({"a": 1}), json!({"b": 1}), false),
        (json!({"a": 1}), json!({"a": 1, "b": 1}), false),
        (json!([true]), json!([1]), false),
        (json!([[]]), json!([{}]), false),
    ] {
        assert_eq!(equal(&left, &right), expected, "{left} {right}");
        assert_eq!(fingerprint(&left, &hasher) == fingerprint(&right, &hasher), expected);
    }
}

#[test]
fn strings_order_by_code_point_and_other_pairs_not_at_all() {
    assert_eq!(order(&json!("\u{ffff}"), &json!("\u{10000}")), Some(Less));
    assert_eq!(order(&json!("1"), &json!(1)), None);
    assert_eq!(order(&json!(false), &json!(true)), None);
}

#[test]
fn depth_costs_no_stack() {
    let deep = nested(200_000);
    let copy = to_value(&deep, usize::MAX).unwrap();
    assert!(equal(&deep, &copy));
    discard(deep);
    discard(copy);
}

#[test]
fn a_copy_stops_at_the_depth_limit() {
    let document = json!({"a": [1, {"b": null}], "c": "d"});
    assert_eq!(to_value(&document, 3).as_ref(), Ok(&document));
    assert_eq!(to_value(&document, 2), Err(CopyError::DepthLimit(2)));
}
