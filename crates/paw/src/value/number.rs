//! Converts numbers to text and back.

use super::Value;
use std::fmt::Write;

/// From here up a float is written with an exponent, and so reads back as a float.
pub const FIRST_WITH_EXPONENT: f64 = 1e6;

/// Every integer of smaller magnitude is exactly a float.
pub const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;

pub fn parse(text: &str) -> Option<f64> {
    let float: f64 = text.parse().ok()?;
    let overflowed = float.is_infinite() && text.bytes().any(|byte| byte.is_ascii_digit());
    (!overflowed).then_some(float)
}

pub fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

pub fn parse_with_hex(text: &str) -> Option<f64> {
    match hex_digits(text) {
        Some(digits) => i64::from_str_radix(digits, 16)
            .ok()
            .map(|integer| integer as f64),
        None => parse(text),
    }
}

/// Reads bytes as a big-endian integer. Only the last eight count.
pub fn big_endian<'a>(bytes: impl IntoIterator<Item = &'a u8, IntoIter: 'a>) -> i64 {
    bytes
        .into_iter()
        .fold(0, |integer, &byte| integer << 8 | i64::from(byte))
}

/// Adds the shortest text that reads back as `float`.
pub fn write(out: &mut String, float: f64) {
    // Zero is left to the code below, since it may have a sign.
    if let Value::Int(integer) = reread(float)
        && integer != 0
    {
        return write!(out, "{integer}").unwrap_or(());
    }
    if !float.is_finite() || float == 0.0 || (1e-4..FIRST_WITH_EXPONENT).contains(&float.abs()) {
        return write_without_exponent(out, float);
    }
    let scientific = format!("{float:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0)).ok();
}

pub fn write_without_exponent(out: &mut String, float: f64) {
    if float.is_infinite() {
        out.push_str(if float > 0.0 { "+Inf" } else { "-Inf" });
    } else {
        write!(out, "{float}").ok();
    }
}

/// Returns what `float` becomes when it is written into a command and read again.
#[inline]
pub fn reread(float: f64) -> Value {
    let integer = float as i64;
    if integer as f64 == float && float.abs() < FIRST_WITH_EXPONENT {
        Value::Int(integer)
    } else {
        Value::from(float)
    }
}

/// Returns an integer if `float` is integral, and otherwise a float.
#[inline]
pub fn narrowed(float: f64) -> Value {
    let integer = float as i64;
    if integer as f64 == float && integer != i64::MAX {
        Value::Int(integer)
    } else {
        Value::from(float)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rereading_agrees_with_writing_and_parsing() {
        let reals = [
            0.0,
            -0.0,
            1.5,
            999_999.0,
            1e6,
            -1e6,
            1e-4,
            9e-5,
            1e21,
            0.1 + 0.2,
            1e300,
            f64::INFINITY,
        ];
        for float in reals {
            let slow = Value::of_word(&Value::from(float).text());
            let fast = reread(float);
            assert_eq!(
                (slow.type_name(), slow.text()),
                (fast.type_name(), fast.text()),
                "{float}"
            );
        }
    }

    #[test]
    fn large_and_small_floats_take_an_exponent() {
        let shown =
            [1_235_234.0, 1e-5, 123_456.5].map(|float| Value::from(float).text().into_owned());
        assert_eq!(shown, ["1.235234e+06", "1e-05", "123456.5"]);
    }
}
