//! Intervals of floats. Rounding is monotonic, so working on the bounds in floats is exact.

use super::ints::Ints;
use crate::{Binary, Condition, Type};

const INFINITY: f64 = f64::INFINITY;
/// Every integer of a smaller magnitude than this is exactly a float.
const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;

/// The numbers from `low` to `high`, both included, and what else a value may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floats {
    pub low: f64,
    pub high: f64,
    /// Whether it may be NaN.
    pub nan: bool,
    /// Whether it may have a fractional part.
    pub fraction: bool,
    /// Whether it may be -0.0.
    pub negative_zero: bool,
}

impl Floats {
    pub const ALL: Self = Self {
        low: -INFINITY,
        high: INFINITY,
        nan: true,
        fraction: true,
        negative_zero: true,
    };

    pub fn constant(value: f64) -> Self {
        let negative_zero = value == 0.0 && value.is_sign_negative();
        let only = Self {
            low: value,
            high: value,
            nan: false,
            fraction: value != value.trunc(),
            negative_zero,
        };
        if value.is_nan() { Self::ALL } else { only }
    }

    pub fn from_ints(ints: Ints) -> Self {
        Self {
            low: ints.low as f64,
            high: ints.high as f64,
            nan: false,
            fraction: false,
            negative_zero: false,
        }
    }

    /// `convert` must be monotonic, and give 0 for NaN.
    pub fn to_ints(self, convert: impl Fn(f64) -> i64) -> Ints {
        let ints = Ints::new(convert(self.low), convert(self.high));
        if self.nan {
            ints.join(Ints::new(0, 0))
        } else {
            ints
        }
    }

    pub fn single(self) -> Option<f64> {
        (self.low == self.high && !self.nan && !self.negative_zero).then_some(self.low + 0.0)
    }

    /// Whether the range lies where every integer is exactly a float.
    pub fn is_small(self) -> bool {
        -EXACT_LIMIT < self.low && self.high < EXACT_LIMIT
    }

    /// Whether each value equals an integer that converts back to it, apart from a zero's sign.
    pub fn is_integer(self) -> bool {
        self.is_small() && !self.nan && !self.fraction
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    fn has_infinity(self) -> bool {
        self.low == -INFINITY || self.high == INFINITY
    }

    pub fn has_minus_sign(self) -> bool {
        self.low < 0.0 || self.negative_zero
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            nan: self.nan || other.nan,
            fraction: self.fraction || other.fraction,
            negative_zero: self.negative_zero || other.negative_zero,
        }
    }

    /// The intersection, or `None` if no number is in it, even if NaN is.
    pub fn meet(self, other: Self) -> Option<Self> {
        let fraction = self.fraction && other.fraction;
        let mut low = self.low.max(other.low);
        let mut high = self.high.min(other.high);
        if !fraction {
            low = low.ceil();
            high = high.floor();
        }
        let negative_zero = self.negative_zero && other.negative_zero && low <= 0.0 && 0.0 <= high;
        (low <= high).then_some(Self {
            low,
            high,
            nan: self.nan && other.nan,
            fraction,
            negative_zero,
        })
    }

    /// Any number between the bounds.
    pub fn between(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            nan: false,
            ..Self::ALL
        }
    }

    /// Like [`Ints::widen`]. A range with fractions goes straight to infinity, except that its
    /// lower bound stops at zero.
    pub fn widen(self, more: Self) -> Self {
        let both = self.join(more);
        let ints = self
            .to_ints(|bound| bound as i64)
            .widen(both.to_ints(|bound| bound as i64));
        let stop = |bound: i64, beyond: f64| {
            if both.fraction || bound.unsigned_abs() > 1 << 53 {
                beyond
            } else {
                bound as f64
            }
        };
        let low = if more.low >= 0.0 {
            0.0
        } else {
            stop(ints.low, -INFINITY)
        };
        let high = stop(ints.high, INFINITY);
        let mut widened = Self {
            low: self.low,
            high: self.high,
            ..both
        };
        if more.low < self.low {
            widened.low = low.min(more.low);
        }
        if more.high > self.high {
            widened.high = high.max(more.high);
        }
        widened
    }

    pub fn negate(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
            negative_zero: self.has_zero(),
            ..self
        }
    }

    pub fn abs(self) -> Self {
        Self {
            low: self.low.max(-self.high).max(0.0),
            high: self.high.max(-self.low),
            negative_zero: false,
            ..self
        }
    }

    pub fn sqrt(self) -> Self {
        let low = self.low.max(0.0).sqrt();
        let high = self.high.max(0.0).sqrt();
        Self {
            low,
            high,
            nan: self.nan || self.low < 0.0,
            fraction: true,
            ..self
        }
    }

    pub fn floor(self) -> Self {
        Self {
            low: self.low.floor(),
            high: self.high.floor(),
            fraction: false,
            ..self
        }
    }

    pub fn truncate(self) -> Self {
        let negative_zero =
            self.negative_zero || (self.fraction && self.low < 0.0 && self.high > -1.0);
        Self {
            low: self.low.trunc(),
            high: self.high.trunc(),
            fraction: false,
            negative_zero,
            ..self
        }
    }

    pub fn square(self) -> Self {
        self.abs().multiply(self.abs()).with_nan(self.nan)
    }

    pub fn with_nan(self, nan: bool) -> Self {
        Self { nan, ..self }
    }

    pub fn binary(self, op: Binary, b: Self) -> Self {
        match op {
            Binary::Add => self.add(b),
            Binary::Subtract => self.add(b.negate()),
            Binary::Multiply => self.multiply(b),
            _ if b.has_zero() || (self.has_infinity() && b.has_infinity()) => Self::ALL,
            _ => Self {
                fraction: true,
                ..self.corners(b, |a, b| a / b)
            },
        }
    }

    fn add(self, b: Self) -> Self {
        let opposed = |a: Self, b: Self| a.high == INFINITY && b.low == -INFINITY;
        Self {
            // `max` and `min` replace a NaN.
            low: (self.low + b.low).max(-INFINITY),
            high: (self.high + b.high).min(INFINITY),
            nan: self.nan || b.nan || opposed(self, b) || opposed(b, self),
            fraction: self.fraction || b.fraction,
            negative_zero: self.negative_zero && b.negative_zero,
        }
    }

    fn multiply(self, b: Self) -> Self {
        let mut product = self.corners(b, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b });
        let either = |test: fn(Self, Self) -> bool| test(self, b) || test(b, self);
        product.nan |= either(|a, b| a.has_zero() && b.has_infinity());
        // A product of integral numbers is zero only if one of them is.
        product.negative_zero &= product.fraction
            || either(|a, b| a.negative_zero || (a.has_zero() && b.has_minus_sign()));
        product
    }

    /// The range of an operation that is monotonic in each operand.
    fn corners(self, b: Self, op: impl Fn(f64, f64) -> f64) -> Self {
        let corners = [
            op(self.low, b.low),
            op(self.low, b.high),
            op(self.high, b.low),
            op(self.high, b.high),
        ];
        let low = corners.into_iter().fold(INFINITY, f64::min);
        let high = corners.into_iter().fold(-INFINITY, f64::max);
        let negative_zero =
            low <= 0.0 && 0.0 <= high && (self.has_minus_sign() || b.has_minus_sign());
        Self {
            low,
            high,
            nan: self.nan || b.nan,
            fraction: self.fraction || b.fraction,
            negative_zero,
        }
    }

    /// What the operands can be if `condition` comes out as `holds`, or `None` if it cannot.
    pub fn given(self, condition: Condition, holds: bool, b: Self) -> Option<(Self, Self)> {
        let relation = if holds {
            condition
        } else {
            condition.negated(Type::Int)?
        };
        let numbers = self.given_numbers(relation, b);
        let nan_fits = holds == (condition == Condition::NotEqual);
        if !nan_fits || !(self.nan || b.nan) {
            return numbers;
        }
        let (a_number, b_number) = numbers.unwrap_or((self, b));
        // If one operand may be NaN, that alone can give the outcome, whatever the other is.
        let a_range = if b.nan { self } else { a_number.with_nan(true) };
        let b_range = if self.nan { b } else { b_number.with_nan(true) };
        Some((a_range, b_range))
    }

    /// What the operands can be if neither is NaN and `relation` holds.
    fn given_numbers(self, relation: Condition, b: Self) -> Option<(Self, Self)> {
        let a = self;
        let swap = |(b, a)| (a, b);
        let less = |a: Self, b: Self, strictly: bool| {
            let high = if strictly { b.high.next_down() } else { b.high };
            let low = if strictly { a.low.next_up() } else { a.low };
            a.meet(Self::between(-INFINITY, high))
                .zip(b.meet(Self::between(low, INFINITY)))
        };
        let equal = |a: Self, b: Self| {
            a.meet(Self {
                nan: false,
                negative_zero: true,
                ..b
            })
        };
        match relation {
            Condition::Equal => equal(a, b).zip(equal(b, a)),
            Condition::NotEqual => a.without(b).zip(b.without(a)),
            Condition::Less | Condition::LessOrEqual => less(a, b, relation == Condition::Less),
            _ => less(b, a, relation == Condition::Greater).map(swap),
        }
    }

    /// Leaves out `other`, if that is a single number at one end of the range.
    fn without(self, other: Self) -> Option<Self> {
        let is_excluded = |bound| other.low == bound && other.high == bound;
        let low = if is_excluded(self.low) {
            self.low.next_up()
        } else {
            self.low
        };
        let high = if is_excluded(self.high) {
            self.high.next_down()
        } else {
            self.high
        };
        self.meet(Self::between(low, high))
    }
}
