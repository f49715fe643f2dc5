//! Intervals of integers.

use crate::{Binary, Condition, Type};

/// From `low` to `high`, both included.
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

    /// All of them if a bound is out of range, since the operation wraps.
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

    /// Covers `more`, moving each bound that must move a long way, so that it cannot move often.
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
        Self::new(
            if more.low < self.low { low } else { self.low },
            if more.high > self.high {
                high
            } else {
                self.high
            },
        )
    }

    fn wide(self) -> (i128, i128) {
        (self.low.into(), self.high.into())
    }

    pub fn negate(self) -> Self {
        Self::wrapping(-self.wide().1, -self.wide().0)
    }

    pub fn abs(self) -> Self {
        let (low, high) = self.wide();
        Self::wrapping(low.max(-high).max(0), high.max(-low))
    }

    /// For an operation that is monotonic in each operand.
    fn corners(self, other: Self, op: impl Fn(i128, i128) -> i128) -> Self {
        let a = self.wide();
        let b = other.wide();
        let corners = [op(a.0, b.0), op(a.0, b.1), op(a.1, b.0), op(a.1, b.1)];
        Self::wrapping(
            corners.into_iter().fold(i128::MAX, i128::min),
            corners.into_iter().fold(i128::MIN, i128::max),
        )
    }

    pub fn binary(self, op: Binary, b: Self) -> Self {
        let a = self;
        let natural = self.low >= 0 && b.low >= 0;
        let counts = if b.is_within(0, 63) {
            b
        } else {
            Self::new(0, 63)
        };
        match op {
            Binary::Add => Self::wrapping(a.wide().0 + b.wide().0, a.wide().1 + b.wide().1),
            Binary::Subtract => Self::wrapping(a.wide().0 - b.wide().1, a.wide().1 - b.wide().0),
            Binary::Multiply => a.corners(b, |a, b| a * b),
            Binary::Divide if !b.has(0) => a.corners(b, |a, b| a / b),
            Binary::Divide if natural => Self::new(0, a.high),
            Binary::Divide => a.join(a.negate()),
            Binary::Remainder => {
                let most = b
                    .low
                    .unsigned_abs()
                    .max(b.high.unsigned_abs())
                    .saturating_sub(1) as i64;
                Self::new(a.low.clamp(-most, 0), a.high.clamp(0, most))
            }
            Binary::And if a.low >= 0 || b.low >= 0 => {
                Self::new(0, (a.natural_high()).min(b.natural_high()))
            }
            Binary::Or | Binary::Xor if natural => Self::new(
                0,
                u64::MAX.unbounded_shr((a.high | b.high).leading_zeros()) as i64,
            ),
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

    fn natural_high(self) -> i64 {
        if self.low >= 0 { self.high } else { i64::MAX }
    }

    pub fn without(self, other: Self) -> Option<Self> {
        match other.single() {
            Some(value) if value == self.low => {
                self.meet(Self::new(value.checked_add(1)?, i64::MAX))
            }
            Some(value) if value == self.high => Some(Self::new(self.low, value - 1)),
            _ => Some(self),
        }
    }

    /// What the operands can be if `condition` comes out as `holds`. None if it cannot.
    pub fn given(self, condition: Condition, holds: bool, b: Self) -> Option<(Self, Self)> {
        let (a, swap) = (self, |(b, a)| (a, b));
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
