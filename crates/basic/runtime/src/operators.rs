//! What each operator gives. Compiled code must agree with this file.

use crate::{Failure, Result, Runtime, Text, Value, fail};
use hotline_board::Change;
use hotline_syntax::{Comparison, Operator, UnaryOperator};

pub fn unary(runtime: &Runtime, operator: UnaryOperator, value: Value) -> Result<Value> {
    Ok(match (operator, value) {
        (UnaryOperator::Negate, Value::Int(a)) => Value::Int(a.wrapping_neg()),
        (UnaryOperator::Negate, _) => Value::Float(-value.float()?),
        (UnaryOperator::Not, Value::Int(a)) => (a == 0).into(),
        (UnaryOperator::Not, _) => Value::Float(if value.float()? == 0.0 { 1.0 } else { 0.0 }),
        (UnaryOperator::Inv, _) => Value::Int(!runtime.int_of(value)?),
    })
}

#[inline]
pub fn binary(
    runtime: &mut Runtime,
    operator: Operator,
    left: Value,
    right: Value,
) -> Result<Value> {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => of_ints(operator, a, b),
        (Value::Text(a), Value::Text(b)) => of_texts(runtime, operator, a, b),
        (Value::Text(_), _) | (_, Value::Text(_)) => fail!("Incompatible types in expression"),
        (Value::Structure(..), _) | (_, Value::Structure(..)) => fail!("Invalid operator"),
        _ if takes_ints(operator) => {
            of_ints(operator, runtime.int_of(left)?, runtime.int_of(right)?)
        }
        _ if operator == Operator::Subtract => difference(runtime, left.float()?, right.float()?),
        _ => of_floats(operator, left.float()?, right.float()?),
    }
}

/// Before firmware 7.00, a difference is not checked for overflow.
#[inline]
fn difference(runtime: &Runtime, a: f64, b: f64) -> Result<Value> {
    let difference = a - b;
    if difference.is_infinite() && runtime.firmware().has(Change::SubtractionOverflow) {
        return Err(Failure::Overflow.into());
    }
    Ok(Value::Float(difference))
}

/// Whether the operator rounds its operands to integers.
pub fn takes_ints(operator: Operator) -> bool {
    use Operator::{And, IntDivide, Mod, Or, ShiftLeft, ShiftRight, Xor};
    matches!(
        operator,
        IntDivide | Mod | ShiftLeft | ShiftRight | And | Or | Xor
    )
}

#[inline]
fn of_ints(operator: Operator, a: i64, b: i64) -> Result<Value> {
    Ok(Value::Int(match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Divide => return of_floats(operator, a as f64, b as f64),
        Operator::Power if b < 0 => return Ok(Value::Float(power(a as f64, b as f64))),
        Operator::Power => wrapping_power(a, b as u64),
        Operator::IntDivide | Operator::Mod if b == 0 => return Err(Failure::DivideByZero.into()),
        Operator::IntDivide => a.wrapping_div(b),
        Operator::Mod => a.wrapping_rem(b),
        Operator::ShiftLeft | Operator::ShiftRight if b as u64 >= 64 => 0,
        Operator::ShiftLeft => a << b,
        Operator::ShiftRight => (a as u64 >> b) as i64,
        Operator::And => a & b,
        Operator::Or => a | b,
        Operator::Xor => a ^ b,
        Operator::Compare(comparison) => compare(comparison, a, b).into(),
    }))
}

#[inline]
fn of_floats(operator: Operator, a: f64, b: f64) -> Result<Value> {
    let result = match operator {
        Operator::Compare(comparison) => return Ok(compare(comparison, a, b).into()),
        Operator::Add => a + b,
        Operator::Multiply => a * b,
        Operator::Divide if b == 0.0 => return Err(Failure::DivideByZero.into()),
        Operator::Divide => a / b,
        Operator::Power => power(a, b),
        _ => fail!("Invalid operator"),
    };
    // As on the board, an overflow below zero is no error.
    if result < f64::INFINITY {
        Ok(Value::Float(result))
    } else if result == f64::INFINITY {
        Err(Failure::Overflow.into())
    } else if is_commutative(operator) && a.is_nan() {
        Ok(Value::Float(a + a))
    } else {
        Ok(Value::Float(result))
    }
}

/// Whether a compiler may swap the operator's operands. Of two NaNs a processor passes on the
/// first, so every tier must then pick that one by itself.
pub fn is_commutative(operator: Operator) -> bool {
    matches!(operator, Operator::Add | Operator::Multiply)
}

/// Adds to a float as INC does. It never overflows, and of two NaNs it gives the amount.
#[inline]
pub fn incremented(old: f64, amount: f64) -> f64 {
    if amount.is_nan() {
        amount
    } else {
        old + amount
    }
}

fn of_texts(runtime: &mut Runtime, operator: Operator, a: Text, b: Text) -> Result<Value> {
    match operator {
        Operator::Add => runtime.concatenate(a, b).map(Value::Text),
        Operator::Compare(comparison) => {
            Ok(compare(comparison, runtime.bytes(a), runtime.bytes(b)).into())
        }
        _ => fail!("Invalid operator"),
    }
}

#[inline]
pub fn compare<T: PartialOrd>(comparison: Comparison, a: T, b: T) -> bool {
    match comparison {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::LessOrEqual => a <= b,
        Comparison::Greater => a > b,
        Comparison::GreaterOrEqual => a >= b,
    }
}

/// Raises to a power. A square is a product by definition, so that compiled code may multiply.
pub extern "C" fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else {
        base.powf(exponent)
    }
}

pub fn wrapping_power(mut base: i64, mut exponent: u64) -> i64 {
    let mut result = 1_i64;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    result
}

pub extern "C" fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

/// Compiled code calls this directly.
pub extern "C" fn ln(x: f64) -> f64 {
    x.ln()
}
