//! Numbers as text, and text as numbers, with the board's digits.

use crate::Value;
use arrayvec::ArrayVec;

/// Room for the 309 digits of the largest float, with padding and decimals.
pub type Digits = ArrayVec<u8, 384>;

/// How STR$ lays a number out.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The minimum width before the point, at most 128 either way. Below zero it also asks for a
    /// `+`.
    pub width: i32,
    /// The digits after the point, at most 20 either way. Below zero it asks for an exponent.
    pub decimals: Option<i32>,
    pub padding: u8,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            width: 0,
            decimals: None,
            padding: b' ',
        }
    }
}

/// With no style given, a float shows this many digits after its first.
const FURTHER_DIGITS: i32 = 9;

pub fn write_int(out: &mut Digits, value: i64, style: Style) {
    match style.decimals {
        Some(..0) => write_float(out, value as f64, style),
        decimals => {
            let mut room = [0; 20];
            let digits = decimal_digits(value.unsigned_abs(), &mut room);
            write_integral(out, value < 0, digits, style);
            if let Some(count @ 1..) = decimals {
                out.push(b'.');
                out.extend((0..count).map(|_| b'0'));
            }
        }
    }
}

pub fn write_float(out: &mut Digits, value: f64, style: Style) {
    if !value.is_finite() {
        let word = if value.is_nan() {
            "NAN"
        } else if value > 0.0 {
            "INF"
        } else {
            "-INF"
        };
        return out.extend(word.bytes());
    }
    let needs_exponent = match style.decimals {
        Some(decimals) => decimals < 0,
        None => value != 0.0 && !(1e-4..1e6).contains(&value.abs()),
    };
    if !needs_exponent {
        return write_fixed(out, value, style);
    }
    let mut exponent = exponent_of(value);
    // The smallest floats have no power of ten beside them that is not also imprecise.
    let mut mantissa = if exponent < -300 {
        value * 1e100 / power_of_ten(exponent + 100)
    } else {
        value / power_of_ten(exponent)
    };
    if mantissa.abs() >= 10.0 {
        mantissa /= 10.0;
        exponent += 1;
    }
    let decimals = style.decimals.map(i32::abs);
    write_fixed(out, mantissa, Style { decimals, ..style });
    out.extend([b'e', if exponent < 0 { b'-' } else { b'+' }]);
    let two_digits = Style {
        width: 2,
        decimals: None,
        padding: b'0',
    };
    write_int(out, exponent.abs().into(), two_digits);
}

/// Writes a number as PRINT shows it, with a space where there is no minus.
pub fn write_printed(out: &mut Digits, number: Value) {
    match number {
        Value::Int(value) => {
            if value >= 0 {
                out.push(b' ');
            }
            write_int(out, value, Style::default());
        }
        Value::Float(value) => {
            if value >= 0.0 {
                out.push(b' ');
            }
            write_float(out, value, Style::default());
        }
        _ => {}
    }
}

fn exponent_of(value: f64) -> i32 {
    if value == 0.0 {
        0
    } else {
        value.abs().log10().floor() as i32
    }
}

fn power_of_ten(exponent: i32) -> f64 {
    match exponent {
        // These are exact.
        0..=19 => 10_u64.pow(exponent as u32) as f64,
        _ => 10_f64.powf(exponent.into()),
    }
}

/// Rounds by adding half of the last place and cutting off, which is where the board's digits come
/// from.
fn write_fixed(out: &mut Digits, value: f64, style: Style) {
    if style.decimals.is_none() && value == f64::from(value as i32) {
        return write_int(out, value as i64, style);
    }
    let decimals = style
        .decimals
        .unwrap_or_else(|| (FURTHER_DIGITS - exponent_of(value)).max(0));
    let size = if value == 0.0 {
        0.0
    } else {
        value.abs() + 0.5 / power_of_ten(decimals)
    };
    if size < u64::MAX as f64 {
        let mut room = [0; 20];
        let digits = decimal_digits(size as u64, &mut room);
        write_integral(out, value < 0.0, digits, style);
    } else {
        write_integral(out, value < 0.0, format!("{size:.0}").as_bytes(), style);
    }
    if decimals == 0 {
        return;
    }
    out.push(b'.');
    let mut fraction = size.fract();
    for _ in 0..decimals {
        fraction *= 10.0;
        let digit = fraction as u8;
        out.push(b'0' + digit);
        fraction -= f64::from(digit);
    }
    if style.decimals.is_none() {
        while out.last() == Some(&b'0') {
            out.pop();
        }
        if out.last() == Some(&b'.') {
            out.pop();
        }
    }
}

#[inline]
fn decimal_digits(mut value: u64, room: &mut [u8; 20]) -> &[u8] {
    let mut start = room.len();
    loop {
        start -= 1;
        room[start] = b'0' + (value % 10) as u8;
        value /= 10;
        if value == 0 {
            return &room[start..];
        }
    }
}

#[inline]
fn write_integral(out: &mut Digits, negative: bool, digits: &[u8], style: Style) {
    let sign = if negative {
        Some(b'-')
    } else {
        (style.width < 0).then_some(b'+')
    };
    let length = digits.len() + usize::from(sign.is_some());
    // Zeros go after the sign, and any other padding goes before it.
    let pads_with_zeros = style.padding == b'0';
    if pads_with_zeros && let Some(sign) = sign {
        out.push(sign);
    }
    for _ in length..style.width.unsigned_abs() as usize {
        out.push(style.padding);
    }
    if !pads_with_zeros && let Some(sign) = sign {
        out.push(sign);
    }
    for &digit in digits {
        out.push(digit);
    }
}

/// Reads the number that the text starts with, as VAL does: an integer unless a float reaches
/// further.
pub fn read_number(text: &[u8]) -> Value {
    if let [b'&', rest @ ..] = text {
        let bits = match rest.first().map(u8::to_ascii_uppercase) {
            Some(b'H') => 4,
            Some(b'O') => 3,
            Some(b'B') => 1,
            _ => return Value::Int(0),
        };
        let digits = rest[1..]
            .iter()
            .map_while(|&byte| char::from(byte).to_digit(1 << bits));
        return Value::Int(digits.fold(0, |sum, digit| sum << bits | i64::from(digit)));
    }
    let (int, used) = read_int(text);
    if used > 0 && !matches!(text.get(used), Some(b'.' | b'e' | b'E' | b'x' | b'X')) {
        return Value::Int(int);
    }
    match read_float(text) {
        (float, reached) if reached > used => Value::Float(float),
        _ => Value::Int(int),
    }
}

/// Whether the text, past any spaces, starts with a minus, and where what follows the sign starts.
fn read_sign(text: &[u8]) -> (bool, usize) {
    let start = text.len() - text.trim_ascii_start().len();
    match text.get(start) {
        Some(&sign @ (b'-' | b'+')) => (sign == b'-', start + 1),
        _ => (false, start),
    }
}

fn count_digits(text: &[u8], from: usize) -> usize {
    text.iter()
        .skip(from)
        .take_while(|byte| byte.is_ascii_digit())
        .count()
}

/// Reads the decimal integer that the text starts with, saturating. Returns it and where it ends,
/// or two zeros if there is none.
pub fn read_int(text: &[u8]) -> (i64, usize) {
    let (negative, start) = read_sign(text);
    let end = start + count_digits(text, start);
    let value = text[start..end].iter().fold(0_i64, |sum, digit| {
        let digit = i64::from(digit - b'0');
        sum.saturating_mul(10)
            .saturating_add(if negative { -digit } else { digit })
    });
    (value, if end > start { end } else { 0 })
}

/// Reads the float that the text starts with. Returns it and where it ends, or two zeros if there
/// is none. The board uses C's `strtod`, and so reads back the NAN and INF that it prints.
pub fn read_float(text: &[u8]) -> (f64, usize) {
    let (negative, start) = read_sign(text);
    let (size, end) = match &text[start..] {
        [b'0', b'x' | b'X', digits @ ..] if digits.first().is_some_and(u8::is_ascii_hexdigit) => {
            let digits = digits
                .iter()
                .map_while(|&byte| char::from(byte).to_digit(16));
            digits.fold((0.0, start + 2), |(sum, end), digit| {
                (sum * 16.0 + f64::from(digit), end + 1)
            })
        }
        [b'n' | b'N', b'a' | b'A', b'n' | b'N', ..] => (f64::NAN, start + 3),
        [b'i' | b'I', b'n' | b'N', b'f' | b'F', ..] => (f64::INFINITY, start + 3),
        _ => {
            let end = end_of_decimal(text, start);
            let digits = str::from_utf8(&text[start..end]).ok();
            match digits.and_then(|digits| digits.parse().ok()) {
                Some(size) => (size, end),
                None => return (0.0, 0),
            }
        }
    };
    (if negative { -size } else { size }, end)
}

fn end_of_decimal(text: &[u8], start: usize) -> usize {
    let mut end = start + count_digits(text, start);
    if text.get(end) == Some(&b'.') {
        end += 1 + count_digits(text, end + 1);
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let digits_start = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        if let digits @ 1.. = count_digits(text, digits_start) {
            return digits_start + digits;
        }
    }
    end
}
