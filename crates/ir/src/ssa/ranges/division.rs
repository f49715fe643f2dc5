//! Divides by a constant by multiplying by its scaled reciprocal (Granlund and Montgomery).

use super::walk::Walk;
use crate::Binary::{Add, And, Multiply, ShiftRightSigned, Subtract};
use crate::Unary;
use crate::ssa::node::{Node, Value};

/// Finds a multiplier and the smallest shift from `min_shift` up that together divide every number
/// of `bits` bits by `divisor`.
fn reciprocal(divisor: u64, bits: u32, min_shift: u32) -> (u128, u32) {
    let multiplier = |shift: u32| (1 << shift) / u128::from(divisor) + 1;
    let is_close = |&shift: &u32| {
        multiplier(shift) * u128::from(divisor) - (1 << shift) <= 1 << (shift - bits)
    };
    let shift = (min_shift..)
        .find(is_close)
        .expect("the divisor's length in bits is enough to add");
    (multiplier(shift), shift)
}

impl Walk<'_> {
    /// Emits `a / divisor`. The divisor must not be -1, 0 or 1.
    pub(super) fn quotient(&mut self, a: Value, divisor: i64) -> Value {
        let magnitude = divisor.unsigned_abs();
        let quotient = if magnitude.is_power_of_two() {
            let sign = self.emit_with(ShiftRightSigned, a, 63);
            let bias = self.emit_with(And, sign, (magnitude - 1) as i64);
            let biased = self.emit(Node::Binary(Add, a, bias));
            self.emit_with(ShiftRightSigned, biased, magnitude.ilog2().into())
        } else {
            let floor = self.scaled_down(a, magnitude);
            let sign = self.emit_with(ShiftRightSigned, a, 63);
            self.emit(Node::Binary(Subtract, floor, sign))
        };
        if divisor < 0 {
            self.emit(Node::Unary(Unary::Negate, quotient))
        } else {
            quotient
        }
    }

    /// Emits the quotient, except that it is one less for a negative dividend.
    fn scaled_down(&mut self, a: Value, divisor: u64) -> Value {
        let range = self.ints(a);
        let bits = 64 - range.high.max(!range.low).max(1).leading_zeros();
        let (multiplier, shift) = reciprocal(divisor, bits, bits);
        if multiplier << bits < 1 << 63 {
            let product = self.emit_with(Multiply, a, multiplier as i64);
            return self.emit_with(ShiftRightSigned, product, shift.min(63).into());
        }
        let (multiplier, shift) = reciprocal(divisor, bits, 64);
        let constant = self.graph.int(multiplier as i64);
        let mut high = self.emit(Node::MultiplyHigh(a, constant));
        if multiplier >= 1 << 63 {
            high = self.emit(Node::Binary(Add, high, a));
        }
        self.emit_with(ShiftRightSigned, high, (shift - 64).into())
    }

    /// Emits `a % divisor`. The divisor must not be -1, 0 or 1.
    pub(super) fn remainder(&mut self, a: Value, divisor: i64) -> Value {
        let max = (divisor.unsigned_abs() - 1) as i64;
        if self.ints(a).is_within(-max, max) {
            return a;
        }
        if divisor.unsigned_abs().is_power_of_two() && self.ints(a).low >= 0 {
            return self.emit_with(And, a, max);
        }
        let quotient = self.quotient(a, divisor);
        let product = self.emit_with(Multiply, quotient, divisor);
        self.emit(Node::Binary(Subtract, a, product))
    }
}
