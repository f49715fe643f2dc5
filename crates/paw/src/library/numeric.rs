//! Defines the operations on numbers. The commands, the bytecode and constant folding all use these
//! definitions.

use crate::value::Value;
use crate::value::number::EXACT_LIMIT;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub enum Numeric {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    Divide,
    /// The quotient, rounded down.
    Quotient,
    /// The remainder, with the dividend's sign.
    Remainder,
    /// The remainder, with the divisor's sign.
    Modulo,
    /// Another operation that needs a divisor other than zero.
    Dividing(extern "C" fn(f64, f64) -> f64),
    /// Any other function of two numbers.
    Two(extern "C" fn(f64, f64) -> f64),
    Floor,
    Truncate,
    Abs,
    /// Any other function of one number.
    One(extern "C" fn(f64) -> f64),
    Compare(Comparison),
    Bits(Bits),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bits {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Comparison {
    pub fn is_of_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Whether the comparison holds for two values that are in this order.
    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::Greater => order.is_gt(),
            Self::AtMost => order.is_le(),
            Self::AtLeast => order.is_ge(),
            Self::Equal | Self::NotEqual => order.is_eq() == (self == Self::Equal),
        }
    }
}

impl Bits {
    pub fn apply(self, a: i64, b: i64) -> i64 {
        let distance = b.clamp(0, 64) as u32;
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.unbounded_shl(distance),
            Self::ShiftRight => (a as u64).unbounded_shr(distance) as i64,
        }
    }
}

impl Numeric {
    pub fn is_unary(self) -> bool {
        matches!(
            self,
            Self::Floor | Self::Truncate | Self::Abs | Self::One(_)
        )
    }

    pub fn divides(self) -> bool {
        matches!(
            self,
            Self::Divide | Self::Quotient | Self::Remainder | Self::Modulo | Self::Dividing(_)
        )
    }

    /// Applies an operation whose result is a float. A unary one ignores `b`.
    #[inline(always)]
    pub fn on_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Min if b < a => b,
            Self::Max if b > a => b,
            Self::Divide => a / b,
            Self::Quotient => (a / b).floor(),
            Self::Remainder => a - (a / b).trunc() * b,
            Self::Modulo => a - (a / b).floor() * b,
            Self::Dividing(function) | Self::Two(function) => function(a, b),
            Self::Floor => a.floor(),
            Self::Truncate => a.trunc(),
            Self::Abs => a.abs(),
            Self::One(function) => function(a),
            Self::Min | Self::Max | Self::Compare(_) | Self::Bits(_) => a,
        }
    }

    /// Returns the result and the status. It returns `None` for an error, and where the operands
    /// may have been integers that their floats no longer tell apart.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> Option<(Value, bool)> {
        let truth = match self {
            Self::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual)) => {
                if a == b && a.abs() >= EXACT_LIMIT {
                    return None;
                }
                (a == b) == (comparison == Comparison::Equal)
            }
            Self::Compare(comparison) => {
                comparison.accepts(a.partial_cmp(&b).unwrap_or(Ordering::Equal))
            }
            Self::Bits(bits) => {
                let exact = a.abs() < EXACT_LIMIT && b.abs() < EXACT_LIMIT;
                return exact.then(|| (Value::Int(bits.apply(a as i64, b as i64)), true));
            }
            _ if b == 0.0 && self.divides() => return None,
            _ => return Some((Value::from(self.on_floats(a, b)), true)),
        };
        Some((Value::from(truth), truth))
    }
}
