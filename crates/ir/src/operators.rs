//! The arithmetic of the IR. `fold` defines each operator, and every back end must agree with it.
//!
//! Bytecode handlers call `fold` with a constant operator, and need it inlined to end in a jump.

use crate::{Operand, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Wraps on integers; flips the sign bit of a float.
    Negate,
    /// Wraps on integers.
    Abs,
    Sqrt,
    Floor,
    /// Rounds a float toward zero.
    Truncate,
    IntToFloat,
    /// Rounds toward zero. It saturates, and gives 0 for NaN.
    FloatToInt,
    /// Rounds to the nearest integer: it adds a half away from zero, and then is `FloatToInt`.
    RoundToInt,
    FloatToBits,
    BitsToFloat,
    /// Extends the sign of the low 16 bits.
    Wrap16,
    /// Extends the sign of the low 32 bits.
    Wrap32,
}

/// Both operands have the same type, which the result has too. Integers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Integers round toward zero, and give 0 for a divisor of 0.
    Divide,
    /// Takes the dividend's sign, and gives 0 for a divisor of 0. This operator and those below it
    /// take only integers.
    Remainder,
    And,
    Or,
    Xor,
    /// Shifts use the low 6 bits of their count.
    ShiftLeft,
    ShiftRightLogical,
    ShiftRightSigned,
}

/// With a NaN only `NotEqual` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `Less` for integers that are read as unsigned, which checks both bounds of an index.
    Below,
}

impl Unary {
    pub fn result_type(self, operand: Type) -> Type {
        match self {
            Self::IntToFloat | Self::BitsToFloat => Type::Float,
            Self::FloatToInt | Self::RoundToInt | Self::FloatToBits => Type::Int,
            _ => operand,
        }
    }

    /// The result, if the operand is a constant of a type that the operator takes.
    #[inline(always)]
    pub fn fold(self, a: Operand) -> Option<Operand> {
        use Operand::{Float, Int};
        Some(match (self, a) {
            (Self::Negate, Int(a)) => Int(a.wrapping_neg()),
            (Self::Negate, Float(a)) => Float(-a),
            (Self::Abs, Int(a)) => Int(a.wrapping_abs()),
            (Self::Abs, Float(a)) => Float(a.abs()),
            (Self::Sqrt, Float(a)) => Float(a.sqrt()),
            (Self::Floor, Float(a)) => Float(a.floor()),
            (Self::Truncate, Float(a)) => Float(a.trunc()),
            (Self::IntToFloat, Int(a)) => Float(a as f64),
            (Self::FloatToInt, Float(a)) => Int(a as i64),
            (Self::RoundToInt, Float(a)) => Int((a + 0.5_f64.copysign(a)) as i64),
            (Self::FloatToBits, Float(a)) => Int(a.to_bits() as i64),
            (Self::BitsToFloat, Int(a)) => Float(f64::from_bits(a as u64)),
            (Self::Wrap16, Int(a)) => Int(i64::from(a as i16)),
            (Self::Wrap32, Int(a)) => Int(i64::from(a as i32)),
            _ => return None,
        })
    }
}

impl Binary {
    /// The result, if both operands are constants of a type that the operator takes.
    #[inline(always)]
    pub fn fold(self, a: Operand, b: Operand) -> Option<Operand> {
        match (a, b) {
            (Operand::Int(a), Operand::Int(b)) => Some(Operand::Int(match self {
                Self::Add => a.wrapping_add(b),
                Self::Subtract => a.wrapping_sub(b),
                Self::Multiply => a.wrapping_mul(b),
                Self::Divide | Self::Remainder if b == 0 => 0,
                Self::Divide => a.wrapping_div(b),
                Self::Remainder => a.wrapping_rem(b),
                Self::And => a & b,
                Self::Or => a | b,
                Self::Xor => a ^ b,
                Self::ShiftLeft => a.wrapping_shl(b as u32),
                Self::ShiftRightLogical => (a as u64).wrapping_shr(b as u32) as i64,
                Self::ShiftRightSigned => a.wrapping_shr(b as u32),
            })),
            (Operand::Float(a), Operand::Float(b)) => Some(Operand::Float(match self {
                Self::Add => a + b,
                Self::Subtract => a - b,
                Self::Multiply => a * b,
                Self::Divide => a / b,
                _ => return None,
            })),
            _ => None,
        }
    }
}

impl Condition {
    /// The condition that says the same when the operands are swapped, if there is one.
    pub fn mirrored(self) -> Option<Self> {
        Some(match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Below => return None,
        })
    }

    /// The condition that holds exactly when this does not, if there is one.
    pub fn negated(self, ty: Type) -> Option<Self> {
        Some(match (self, ty) {
            (Self::Equal, _) => Self::NotEqual,
            (Self::NotEqual, _) => Self::Equal,
            (Self::Below, _) | (_, Type::Float) => return None,
            (Self::Less, _) => Self::GreaterOrEqual,
            (Self::LessOrEqual, _) => Self::Greater,
            (Self::Greater, _) => Self::LessOrEqual,
            (Self::GreaterOrEqual, _) => Self::Less,
        })
    }

    /// The outcome, if both operands are constants.
    #[inline(always)]
    pub fn fold(self, a: Operand, b: Operand) -> Option<bool> {
        match (a, b) {
            (Operand::Int(a), Operand::Int(b)) if self == Self::Below => {
                Some((a as u64) < b as u64)
            }
            (Operand::Int(a), Operand::Int(b)) => self.compare(a, b),
            (Operand::Float(a), Operand::Float(b)) => self.compare(a, b),
            _ => None,
        }
    }

    #[inline(always)]
    fn compare<T: PartialOrd>(self, a: T, b: T) -> Option<bool> {
        Some(match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
            Self::Below => return None,
        })
    }
}
