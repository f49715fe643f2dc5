//! Intervals of integers.

use crate::{Binary, Condition, Type};

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ints {
    pub low: i64,
    pub high: i64,
}

impl Ints {
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    /// The range between the bounds, or all integers if a bound overflows, since that wraps.
    pub fn wrapping(low: i128, high: i128) -> Self {
        match (low.try_into(), high.try_into()) {
            (Ok(low), Ok(high)) => Self { low, high },
            _ => Self::ALL,
        }
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn has(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn is_within(self, low: i64, high: i64) -> bool {
        low <= self.low && self.high <= high
    }

    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let both = Self::new(self.low.max(other.low), self.high.min(other.high));
        (both.low <= both.high).then_some(both)
    }

    /// Extends the range to cover `more`. A bound that must move goes far, so it moves seldom.
    pub fn widen(self, more: Self) -> Self {
        const STOPS: [i64; 3] = [0, 1 << 32, 3 << 51];
        let low = STOPS
            .into_iter()
            .map(|stop| -stop)
            .find(|&stop| stop <= more.low)
            .unwrap_or(i64::MIN);
        let high = STOPS
            .into_iter()
            .find(|&stop| stop >= more.high)
            .unwrap_or(i64::MAX);
        let low = if more.low < self.low { low } else { self.low };
        let high = if more.high > self.high {
            high
        } else {
            self.high
        };
        Self::new(low, high)
    }

    fn wide(self) -> (i128, i128) {
        (self.low.into(), self.high.into())
    }

    pub fn negate(self) -> Self {
        let (low, high) = self.wide();
        Self::wrapping(-high, -low)
    }

    pub fn abs(self) -> Self {
        let (low, high) = self.wide();
        Self::wrapping(low.max(-high).max(0), high.max(-low))
    }

    /// The range of an operation that is monotonic in each operand.
    fn corners(self, other: Self, op: impl Fn(i128, i128) -> i128) -> Self {
        let (a_low, a_high) = self.wide();
        let (b_low, b_high) = other.wide();
        let corners = [
            op(a_low, b_low),
            op(a_low, b_high),
            op(a_high, b_low),
            op(a_high, b_high),
        ];
        Self::wrapping(
            corners.into_iter().fold(i128::MAX, i128::min),
            corners.into_iter().fold(i128::MIN, i128::max),
        )
    }

    pub fn binary(self, op: Binary, b: Self) -> Self {
        let a = self;
        let (a_low, a_high) = a.wide();
        let (b_low, b_high) = b.wide();
        let natural = a.low >= 0 && b.low >= 0;
        let counts = if b.is_within(0, 63) {
            b
        } else {
            Self::new(0, 63)
        };
        match op {
            Binary::Add => Self::wrapping(a_low + b_low, a_high + b_high),
            Binary::Subtract => Self::wrapping(a_low - b_high, a_high - b_low),
            Binary::Multiply => a.corners(b, |a, b| a * b),
            Binary::Divide if !b.has(0) => a.corners(b, |a, b| a / b),
            Binary::Divide if natural => Self::new(0, a.high),
            Binary::Divide => a.join(a.negate()),
            Binary::Remainder => {
                let max_divisor = b.low.unsigned_abs().max(b.high.unsigned_abs());
                let max = max_divisor.saturating_sub(1) as i64;
                Self::new(a.low.clamp(-max, 0), a.high.clamp(0, max))
            }
            Binary::And if a.low >= 0 || b.low >= 0 => {
                Self::new(0, a.natural_high().min(b.natural_high()))
            }
            Binary::Or | Binary::Xor if natural => {
                let unused_bits = (a.high | b.high).leading_zeros();
                Self::new(0, u64::MAX.unbounded_shr(unused_bits) as i64)
            }
            Binary::ShiftLeft => a.corners(counts, |a, b| a << b),
            Binary::ShiftRightLogical if a.low < 0 => {
                Self::wrapping(0, i128::from(u64::MAX >> counts.low))
            }
            Binary::ShiftRightLogical | Binary::ShiftRightSigned => {
                a.corners(counts, |a, b| a >> b)
            }
            Binary::And | Binary::Or | Binary::Xor => Self::ALL,
        }
    }

    /// The upper bound that this range puts on an `And` whose result is not negative.
    fn natural_high(self) -> i64 {
        if self.low >= 0 { self.high } else { i64::MAX }
    }

    /// Leaves out `other`, if that is a single number at one end of the range.
    pub fn without(self, other: Self) -> Option<Self> {
        match other.single() {
            Some(value) if value == self.low => {
                self.meet(Self::new(value.checked_add(1)?, i64::MAX))
            }
            Some(value) if value == self.high => Some(Self::new(self.low, value - 1)),
            _ => Some(self),
        }
    }

    /// What the operands can be if `condition` comes out as `holds`, or `None` if it cannot.
    pub fn given(self, condition: Condition, holds: bool, b: Self) -> Option<(Self, Self)> {
        let a = self;
        let swap = |(b, a)| (a, b);
        let condition = match condition.negated(Type::Int) {
            None => return a.given_below(holds, b),
            Some(negated) if !holds => negated,
            Some(_) => condition,
        };
        match condition {
            Condition::Equal => a.meet(b).map(|both| (both, both)),
            Condition::NotEqual => a.without(b).zip(b.without(a)),
            Condition::Less => a.given_less(1, b),
            Condition::LessOrEqual => a.given_less(0, b),
            Condition::Greater => b.given_less(1, a).map(swap),
            _ => b.given_less(0, a).map(swap),
        }
    }

    /// What the operands can be if `self` is less than `b` by at least `by`.
    fn given_less(self, by: i64, b: Self) -> Option<(Self, Self)> {
        let at_most = self.meet(Self::new(i64::MIN, b.high.checked_sub(by)?));
        at_most.zip(b.meet(Self::new(self.low.checked_add(by)?, i64::MAX)))
    }

    fn given_below(self, holds: bool, b: Self) -> Option<(Self, Self)> {
        match (b.low >= 0, holds) {
            (true, true) => self.meet(Self::new(0, i64::MAX))?.given_less(1, b),
            (true, false) if self.low >= 0 => self.given(Condition::Less, false, b),
            _ => Some((self, b)),
        }
    }
}
