//! FORMAT$. It looks like C's `printf`, but has the board's rounding and four digits by default.

use hotline_board::costs::{Cost, Term};
use hotline_runtime::number_text::{Digits, Style, read_int, write_float, write_int};
use hotline_runtime::{
    Arguments, Builtin, Failure, MAX_TEXT_LENGTH, Result, Returns, Runtime, TextBuffer, Value,
    fail, pure,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("FORMAT$(number! [, format$])", Returns::Text,
        "A number laid out by one %f, %e or %g, with flags, a width and a precision.", format)
        .cost(Cost::of(Term::Format)),
];

/// A format string, split up around its one `%` conversion.
struct Specification<'a> {
    before: &'a [u8],
    flags: &'a [u8],
    width: usize,
    precision: i32,
    conversion: u8,
    after: &'a [u8],
}

/// Removes the wanted bytes from the start of `rest`, and returns them.
fn leading<'a>(rest: &mut &'a [u8], wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
    let count = rest.iter().take_while(|byte| wanted(byte)).count();
    let (taken, after) = rest.split_at(count);
    *rest = after;
    taken
}

impl<'a> Specification<'a> {
    fn parse(mut rest: &'a [u8]) -> Result<Self> {
        let before = leading(&mut rest, |&byte| byte != b'%');
        rest = rest.get(1..).unwrap_or_default();
        let flags = leading(&mut rest, |byte| b"-+ 0".contains(byte));
        let width = read_int(leading(&mut rest, u8::is_ascii_digit)).0.min(250) as usize;
        let precision = match leading(&mut rest, |&byte| byte == b'.') {
            [] => 4,
            _ => read_int(leading(&mut rest, u8::is_ascii_digit)).0.min(30) as i32,
        };
        leading(&mut rest, |&byte| byte == b'l');
        let Some((&conversion, after)) = rest.split_first() else {
            fail!("Format specification not found")
        };
        if conversion != b'%' && !b"fegEG".contains(&conversion) {
            fail!("Illegal character in format specification");
        }
        if rest.contains(&b'%') {
            fail!("Only one format specifier (%) allowed");
        }
        Ok(Self {
            before,
            flags,
            width,
            precision,
            conversion,
            after,
        })
    }

    fn digits(&self, number: f64) -> Digits {
        let mut digits = Digits::new();
        let significant = self.precision.max(1);
        match self.conversion.to_ascii_lowercase() {
            b'e' if number.is_finite() => {
                write_scientific(&mut digits, number, self.precision, false)
            }
            b'g' if number.is_finite() => match exponent_of(number) {
                exponent if (-4..significant).contains(&exponent) => {
                    write_fixed(&mut digits, number, significant - 1 - exponent);
                    drop_trailing_zeros(&mut digits);
                }
                _ => write_scientific(&mut digits, number, significant - 1, true),
            },
            _ => write_fixed(&mut digits, number, self.precision),
        }
        if self.conversion.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        digits
    }
}

fn write_fixed(digits: &mut Digits, number: f64, decimals: i32) {
    let style = Style {
        decimals: Some(decimals),
        ..Style::default()
    };
    write_float(digits, number, style);
}

/// Divides the number by a power of ten, in two steps where that power is too small to be precise.
fn mantissa(number: f64, exponent: i32) -> f64 {
    let lift = if exponent < -300 { 100 } else { 0 };
    number * 10_f64.powf(lift.into()) / 10_f64.powf((exponent + lift).into())
}

fn exponent_of(number: f64) -> i32 {
    if number == 0.0 {
        return 0;
    }
    let estimate = number.abs().log10().floor() as i32;
    estimate - i32::from(mantissa(number.abs(), estimate) < 1.0)
}

fn write_scientific(digits: &mut Digits, number: f64, decimals: i32, is_trimmed: bool) {
    let mut exponent = exponent_of(number);
    write_fixed(digits, mantissa(number, exponent), decimals);
    if digits.starts_with(b"10") || digits.starts_with(b"-10") {
        exponent += 1;
        digits.clear();
        write_fixed(digits, number.signum(), decimals);
    }
    if is_trimmed {
        drop_trailing_zeros(digits);
    }
    digits.push(b'e');
    let style = Style {
        width: -3,
        decimals: None,
        padding: b'0',
    };
    write_int(digits, exponent.into(), style);
}

fn drop_trailing_zeros(digits: &mut Digits) {
    if let Some(point) = digits.iter().position(|&byte| byte == b'.') {
        let last = digits
            .iter()
            .rposition(|&byte| byte != b'0')
            .unwrap_or(point);
        digits.truncate(if last == point { point } else { last + 1 });
    }
}

fn format(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let template = if args.has(1) {
        runtime.bytes(args.text(1))
    } else {
        b"%g"
    };
    let layout = Specification::parse(template)?;
    let has = |flag| layout.flags.contains(&flag);
    let digits = layout.digits(args.float(0));
    let (sign, digits): (&[u8], _) = match digits.strip_prefix(b"-") {
        Some(digits) => (b"-", digits),
        None if has(b'+') => (b"+", &digits[..]),
        None if has(b' ') => (b" ", &digits[..]),
        None => (b"", &digits[..]),
    };
    let room = layout.width.saturating_sub(sign.len() + digits.len());
    let spaces = &[b' '; MAX_TEXT_LENGTH][..room];
    let zeros = &[b'0'; MAX_TEXT_LENGTH][..room];
    let [first, second, third] = if has(b'-') {
        [sign, digits, spaces]
    } else if has(b'0') {
        [sign, zeros, digits]
    } else {
        [spaces, sign, digits]
    };
    let mut text = TextBuffer::new();
    for part in [layout.before, first, second, third, layout.after] {
        text.try_extend_from_slice(part)
            .map_err(|_| Failure::StringTooLong)?;
    }
    runtime.new_text(text)
}
