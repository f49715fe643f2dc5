//! Lowers expressions. A value is a 64-bit integer, wrapped to the run's width.

use super::lower::Lowering;
use super::syntax::Expression;
use crate::options::Bits;
use hotline_ir::{Binary, Condition, Operand, Unary};

impl Lowering<'_, '_> {
    pub fn wrap(&mut self, value: Operand) -> Operand {
        let operator = if self.machine.bits == Bits::Sixteen {
            Unary::Wrap16
        } else {
            Unary::Wrap32
        };
        self.ir.unary(operator, value)
    }

    /// Lowers the last value of an action. No side exit can follow it, so its outermost service may
    /// have an effect.
    pub fn last_value(&mut self, expression: &Expression) -> Operand {
        match expression {
            Expression::Service(arguments) => self.service(arguments, true),
            _ => self.value(expression),
        }
    }

    /// Lowers an expression that a side exit may follow. The machine would then evaluate it again,
    /// so it must have no lasting effect.
    pub fn value(&mut self, expression: &Expression) -> Operand {
        let unwrapped = match expression {
            Expression::Variable(variable) => return self.read(variable.cell()),
            Expression::Service(arguments) => return self.service(arguments, false),
            Expression::Binary(operator @ (Binary::Divide | Binary::Remainder), operands) => {
                let a = self.value(&operands[0]);
                let b = self.value(&operands[1]);
                return self.divide(*operator, a, b);
            }
            Expression::Number(number) => Operand::Int(*number),
            Expression::Abs(inner) => {
                let inner = self.value(inner);
                self.ir.unary(Unary::Abs, inner)
            }
            Expression::Binary(..) => self.low_bits(expression),
        };
        self.wrap(unwrapped)
    }

    /// Lowers an expression of which only the low bits need be right. Sums and products keep those
    /// right, so a chain of them is wrapped only once.
    fn low_bits(&mut self, expression: &Expression) -> Operand {
        match expression {
            Expression::Binary(
                operator @ (Binary::Add | Binary::Subtract | Binary::Multiply),
                operands,
            ) => {
                let a = self.low_bits(&operands[0]);
                let b = self.low_bits(&operands[1]);
                self.ir.binary(*operator, a, b)
            }
            _ => self.value(expression),
        }
    }

    pub fn divide(&mut self, operator: Binary, a: Operand, b: Operand) -> Operand {
        self.require(Condition::NotEqual, b, 0);
        let result = self.ir.binary(operator, a, b);
        // Only the lowest integer divided by -1 can overflow.
        if operator == Binary::Remainder || matches!(b, Operand::Int(1..)) {
            result
        } else {
            self.wrap(result)
        }
    }
}
