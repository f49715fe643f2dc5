//! The routines of arithmetic that are more than one operator.

use super::Call;
use crate::{Failure, Result, round};

/// A NaN is equal to everything.
pub fn compare<T: PartialOrd>(a: T, b: T) -> i32 {
    a.partial_cmp(&b).map_or(0, |order| order as i32)
}

pub fn round_double(call: &mut Call) -> Result<()> {
    let double = call.take()?;
    call.give(round(double)?)
}

pub fn round_single(single: f32) -> i64 {
    (single + 0.5_f32.copysign(single)) as i64
}

/// A board goes on after a division of 32 bits by zero. This gives what the RP2350 does.
pub fn quotient(dividend: i32, divisor: i32) -> i32 {
    if divisor == 0 {
        0
    } else {
        dividend.wrapping_div(divisor)
    }
}

pub fn remainder(dividend: i32, divisor: i32) -> i32 {
    dividend.wrapping_sub(quotient(dividend, divisor).wrapping_mul(divisor))
}

/// Carries out BASIC's `\` or MOD.
pub fn divide(call: &mut Call, operation: fn(i64, i64) -> i64) -> Result<()> {
    let dividend = call.take()?;
    let divisor = call.take()?;
    if divisor == 0 {
        return Err(Failure::DivideByZero.into());
    }
    call.give(operation(dividend, divisor))
}
