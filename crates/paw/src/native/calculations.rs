//! Lowers [`Numeric`] operations to IR. The tests that compare the tiers keep the two definitions
//! in step.

use super::lowering::{Lowering, Scalar};
use super::scalar::tag;
use crate::library::{Bits, Comparison, Numeric};
use hotline_ir::{Binary, Condition, Math, Op, Operand, Type, Unary};

impl Numeric {
    /// Whether [`Lowering::calculate`] can lower this operation for `count` numbers. Comparisons
    /// are decided separately.
    pub(super) fn has_instructions_for(self, count: usize) -> bool {
        match self {
            Self::Compare(_) => false,
            Self::Add | Self::Subtract | Self::Multiply | Self::Min | Self::Max => count >= 2,
            _ => count == if self.is_unary() { 1 } else { 2 },
        }
    }
}

impl Lowering<'_> {
    /// Sets the result, and returns the status.
    pub fn calculate(&mut self, numeric: Numeric, values: &[Scalar]) -> Option<Operand> {
        if let (Numeric::Compare(comparison), &[a, b]) = (numeric, values) {
            let truth = self.compare(comparison, a, b);
            return self.answer(truth);
        }
        let numbers: Vec<_> = values
            .iter()
            .map(|&value| self.require(value, tag::BOOL).number)
            .collect();
        let number = match (numeric, &numbers[..]) {
            (Numeric::Compare(_), _) => return None,
            (Numeric::Bits(bits), &[a, b]) => {
                let number = self.bits(bits, a, b);
                return self.set_result(Scalar::integer(number));
            }
            (_, &[a]) if numeric.is_unary() => self.float_operation(numeric, a, a),
            (_, &[a, b]) if !numeric.is_unary() => self.float_operation(numeric, a, b),
            (
                Numeric::Add | Numeric::Subtract | Numeric::Multiply | Numeric::Min | Numeric::Max,
                [first, _, ..],
            ) => numbers[1..].iter().fold(*first, |so_far, &next| {
                self.float_operation(numeric, so_far, next)
            }),
            _ => return None,
        };
        self.set_result(Scalar {
            tag: tag::FLOAT.into(),
            number,
            may_be_negative_zero: true,
        })
    }

    /// Makes 0 or 1 both the result and the status.
    pub fn answer(&mut self, truth: Operand) -> Option<Operand> {
        let number = self.ir.unary(Unary::IntToFloat, truth);
        self.set_result(Scalar {
            tag: tag::BOOL.into(),
            number,
            may_be_negative_zero: false,
        })?;
        Some(truth)
    }

    fn compare(&mut self, comparison: Comparison, a: Scalar, b: Scalar) -> Operand {
        let holds = if !comparison.is_of_order() {
            let [a_is_bool, b_is_bool] =
                [a, b].map(|value| self.ir.compare(Condition::Equal, value.tag, tag::BOOL));
            let alike = self.ir.compare(Condition::Equal, a_is_bool, b_is_bool);
            let equal = self.ir.compare(Condition::Equal, a.number, b.number);
            self.ir.binary(Binary::And, alike, equal)
        } else {
            let [a, b] = [a, b].map(|value| self.require(value, tag::BOOL).number);
            let is_less = matches!(comparison, Comparison::Less | Comparison::AtLeast);
            let condition = if is_less {
                Condition::Less
            } else {
                Condition::Greater
            };
            self.ir.compare(condition, a, b)
        };
        // NaN counts as equal in order, so these are the negations of the strict comparisons.
        let is_negated = matches!(
            comparison,
            Comparison::NotEqual | Comparison::AtMost | Comparison::AtLeast
        );
        if is_negated {
            self.ir.binary(Binary::Xor, holds, 1)
        } else {
            holds
        }
    }

    fn float_operation(&mut self, numeric: Numeric, a: Operand, b: Operand) -> Operand {
        let ir = &mut self.ir;
        if numeric.divides() {
            ir.guard(Condition::NotEqual, b, 0.0, self.side_exit);
        }
        match numeric {
            Numeric::Add => ir.binary(Binary::Add, a, b),
            Numeric::Subtract => ir.binary(Binary::Subtract, a, b),
            Numeric::Multiply => ir.binary(Binary::Multiply, a, b),
            Numeric::Divide => ir.binary(Binary::Divide, a, b),
            Numeric::Min | Numeric::Max => {
                let condition = match numeric {
                    Numeric::Min => Condition::Less,
                    _ => Condition::Greater,
                };
                let replaces = ir.compare(condition, b, a);
                ir.select(replaces, b, a)
            }
            Numeric::Quotient | Numeric::Remainder | Numeric::Modulo => {
                let ratio = ir.binary(Binary::Divide, a, b);
                let rounding = match numeric {
                    Numeric::Remainder => Unary::Truncate,
                    _ => Unary::Floor,
                };
                let quotient = ir.unary(rounding, ratio);
                if let Numeric::Quotient = numeric {
                    return quotient;
                }
                let taken = ir.binary(Binary::Multiply, quotient, b);
                ir.binary(Binary::Subtract, a, taken)
            }
            Numeric::Floor => ir.unary(Unary::Floor, a),
            Numeric::Truncate => ir.unary(Unary::Truncate, a),
            Numeric::Abs => ir.unary(Unary::Abs, a),
            Numeric::One(function) => ir.define(Type::Float, |to| Op::Math {
                to,
                function: Math::One(function),
                a,
                b,
            }),
            Numeric::Two(function) | Numeric::Dividing(function) => {
                ir.define(Type::Float, |to| Op::Math {
                    to,
                    function: Math::Two(function),
                    a,
                    b,
                })
            }
            Numeric::Compare(_) | Numeric::Bits(_) => a,
        }
    }

    fn bits(&mut self, bits: Bits, a: Operand, b: Operand) -> Operand {
        let [a, b] = [a, b].map(|number| self.ir.unary(Unary::FloatToInt, number));
        let operator = match bits {
            Bits::And => Binary::And,
            Bits::Or => Binary::Or,
            Bits::Xor => Binary::Xor,
            Bits::ShiftLeft => Binary::ShiftLeft,
            Bits::ShiftRight => Binary::ShiftRightLogical,
        };
        if let Bits::ShiftLeft | Bits::ShiftRight = bits {
            self.ir.guard(Condition::Below, b, 64, self.side_exit);
        }
        let integer = self.ir.binary(operator, a, b);
        let number = self.ir.unary(Unary::IntToFloat, integer);
        self.require_exact(number);
        number
    }
}
