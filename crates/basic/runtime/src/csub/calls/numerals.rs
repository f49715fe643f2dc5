//! The routines that turn numbers into text, and text into numbers.

use super::Call;
use crate::number_text::{self, Digits, Style};
use crate::{Result, Value, within};

/// In place of a number of decimals, these ask for as many as the number needs.
const AUTOMATIC_DECIMALS: [i64; 2] = [998, 999];

/// Reads a width, a number of decimals and the character to pad with.
fn take_style(call: &mut Call) -> Result<Style> {
    let [width, decimals, padding] = call.take_ints()?;
    let is_given = !AUTOMATIC_DECIMALS.contains(&decimals);
    Ok(Style {
        width: width.clamp(-128, 128) as i32,
        decimals: is_given.then_some(decimals.clamp(-20, 20) as i32),
        padding: padding as u8,
    })
}

/// Only a decimal number has a sign.
pub fn of_integer(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let number: i64 = call.take()?;
    let [base] = call.take_ints()?;
    let base = within(base, 2, 36)? as u64;
    if base == 10 {
        return call.write_terminated(destination, number.to_string().as_bytes());
    }
    let mut digits = Vec::new();
    let mut rest = number.cast_unsigned();
    while rest != 0 || digits.is_empty() {
        digits.push(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(rest % base) as usize]);
        rest /= base;
    }
    digits.reverse();
    call.write_terminated(destination, &digits)
}

pub fn of_float(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let number = call.take()?;
    let mut digits = Digits::new();
    number_text::write_float(&mut digits, number, take_style(call)?);
    call.write_terminated(destination, &digits)
}

/// Carries out STR$, of the float or of the integer.
pub fn format(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let float = call.take()?;
    let int = call.take()?;
    let is_int = call.take::<i32>()? != 0;
    let style = take_style(call)?;
    let mut digits = Digits::new();
    if is_int {
        number_text::write_int(&mut digits, int, style);
    } else {
        number_text::write_float(&mut digits, float, style);
    }
    call.write_string(destination, &digits)
}

/// Carries out VAL of a C string. The result tells whether the number is a float.
pub fn value(call: &mut Call) -> Result<()> {
    let source = call.take()?;
    let float_address = call.take()?;
    let int_address = call.take()?;
    let number = number_text::read_number(&call.read_terminated(source)?);
    let float = number.float()?;
    let (int, is_float) = match number {
        Value::Int(int) => (int, false),
        _ => (float as i64, true),
    };
    call.write(float_address, &float.to_le_bytes())?;
    call.write(int_address, &int.to_le_bytes())?;
    call.give(u32::from(is_float))
}
