//! Arithmetic, as `hotline_runtime::operators` defines it.

use super::values::{Lowered, Overflow, Test};
use super::{Lower, Lowering};
use crate::compiled::{Unsupported, Work};
use hotline_board::Change;
use hotline_ir::{Binary, Condition, Location, Math, Op, Operand, Type, Unary, Width};
use hotline_runtime::{Failure, MAX_CONVERTIBLE, MIN_ALWAYS_INTEGRAL, Returns, operators};
use hotline_syntax::{Operator, UnaryOperator};

impl Lowering<'_> {
    /// Tests for any overflow on the way to the value, and returns the value.
    pub(super) fn settled(&mut self, value: Lowered) -> Lowered {
        let Lowered::Float(float, overflow) = value else {
            return value;
        };
        match overflow {
            Overflow::RuledOut => {}
            Overflow::AsPlusInfinity => self.assume(Condition::Less, float, f64::INFINITY),
            Overflow::AsEitherInfinity => self.assume_smaller(float, f64::INFINITY),
        }
        Lowered::Float(float, Overflow::RuledOut)
    }

    pub(super) fn defers_overflow(&self) -> bool {
        self.now.can_retry && !self.now.has_effects
    }

    pub(super) fn assume_smaller(&mut self, float: Operand, bound: f64) {
        let size = self.ir.unary(Unary::Abs, float);
        self.assume(Condition::Less, size, bound);
    }

    pub(super) fn float(&mut self, value: Lowered) -> Lower<Operand> {
        let value = self.settled(value);
        self.unsettled_float(value).map(|(float, _)| float)
    }

    pub(super) fn unsettled_float(&mut self, value: Lowered) -> Lower<(Operand, Overflow)> {
        let float = match value {
            Lowered::Float(float, overflow) => return Ok((float, overflow)),
            Lowered::Int(int) => self.ir.unary(Unary::IntToFloat, int),
            Lowered::Integral(float) => self.ir.binary(Binary::Add, float, 0.0),
            Lowered::Either { float, .. } => float,
            Lowered::Text(_) | Lowered::Structure(..) => return Err(Unsupported::Fails),
        };
        Ok((float, Overflow::RuledOut))
    }

    pub(super) fn int(&mut self, value: Lowered) -> Lower<Operand> {
        Ok(match value {
            Lowered::Int(int) => int,
            Lowered::Integral(float) => self.ir.unary(Unary::FloatToInt, float),
            Lowered::Float(float, _) => self.rounded(float),
            Lowered::Either {
                is_float,
                int,
                float,
            } => {
                let float = self.ir.select(is_float, float, 0.0);
                let rounded = self.rounded(float);
                self.ir.select(is_float, rounded, int)
            }
            Lowered::Text(_) | Lowered::Structure(..) => return Err(Unsupported::Fails),
        })
    }

    /// Rounds a float to an integer. The test of its size also shows any overflow.
    fn rounded(&mut self, float: Operand) -> Operand {
        if let Operand::Float(constant) = float
            && constant.abs() < MIN_ALWAYS_INTEGRAL
        {
            return self.ir.unary(Unary::RoundToInt, float);
        }
        if self.now.can_retry {
            self.assume_smaller(float, MIN_ALWAYS_INTEGRAL);
            return self.ir.unary(Unary::RoundToInt, float);
        }
        let result = self.ir.reg(Type::Int);
        let size = self.ir.unary(Unary::Abs, float);
        let join = self.ir.continuation();
        let convert = |lowering: &mut Self, conversion| {
            let int = lowering.ir.unary(conversion, float);
            lowering.ir.assign(result, int);
            lowering.ir.jump(join);
        };
        let large = self.cold(|lowering| {
            lowering.check_convertible(float);
            let too_large = lowering.raise(Failure::NumberTooLarge);
            let fits = lowering.cold(|lowering| convert(lowering, Unary::FloatToInt));
            lowering
                .ir
                .branch(Condition::Greater, size, MAX_CONVERTIBLE, too_large, fits);
        });
        self.ir
            .guard(Condition::Less, size, MIN_ALWAYS_INTEGRAL, large);
        convert(self, Unary::RoundToInt);
        self.ir.switch_to(join);
        result.into()
    }

    /// Refuses a NaN or a huge number, if the runtime's `truncate` does.
    pub(super) fn check_convertible(&mut self, float: Operand) {
        if self.runtime.firmware().has(Change::StrictIntegers) {
            let size = self.ir.unary(Unary::Abs, float);
            let failure = Failure::NumberTooLarge;
            self.check(Condition::LessOrEqual, size, MAX_CONVERTIBLE, failure);
        }
    }

    /// Any number as the three parts of [`Lowered::Either`].
    pub(super) fn either(&mut self, value: Lowered) -> Lower<[Operand; 3]> {
        Ok(match value {
            Lowered::Either {
                is_float,
                int,
                float,
            } => [is_float, int, float],
            Lowered::Float(..) => [Operand::Int(1), Operand::Int(0), self.float(value)?],
            _ => [
                Operand::Int(0),
                self.int(value.clone())?,
                self.float(value)?,
            ],
        })
    }

    /// The number that is `float` if `is_float`, and otherwise `int`.
    pub(super) fn one_of(&mut self, is_float: Operand, int: Operand, float: Operand) -> Lowered {
        let converted = self.ir.unary(Unary::IntToFloat, int);
        Lowered::Either {
            is_float,
            int,
            float: self.ir.select(is_float, float, converted),
        }
    }

    pub(super) fn unary(&mut self, operator: UnaryOperator, value: Lowered) -> Lower<Lowered> {
        Ok(match (operator, value) {
            (UnaryOperator::Inv, value) => {
                let int = self.int(value)?;
                Lowered::Int(self.ir.binary(Binary::Xor, int, -1))
            }
            (
                _,
                Lowered::Either {
                    is_float,
                    int,
                    float,
                },
            ) => {
                let of_int = self.unary(operator, Lowered::Int(int))?;
                let of_int = self.int(of_int)?;
                let of_float = self.unary(operator, Lowered::Float(float, Overflow::RuledOut))?;
                let of_float = self.float(of_float)?;
                self.one_of(is_float, of_int, of_float)
            }
            (UnaryOperator::Negate, Lowered::Float(float, overflow)) => {
                Lowered::Float(self.ir.unary(Unary::Negate, float), overflow.negated())
            }
            (UnaryOperator::Not, value @ Lowered::Float(..)) => {
                let float = self.float(value)?;
                let is_zero = self.ir.compare(Condition::Equal, float, 0.0);
                let result = self.ir.unary(Unary::IntToFloat, is_zero);
                Lowered::Float(result, Overflow::RuledOut)
            }
            (_, value) => {
                let int = self.int(value)?;
                Lowered::Int(match operator {
                    UnaryOperator::Negate => self.ir.unary(Unary::Negate, int),
                    _ => self.ir.compare(Condition::Equal, int, 0),
                })
            }
        })
    }

    pub(super) fn compare_numbers(
        &mut self,
        condition: Condition,
        left: Lowered,
        right: Lowered,
    ) -> Lower<Test> {
        Ok(match (&left, &right) {
            (Lowered::Float(..), _) | (_, Lowered::Float(..)) => {
                Test(condition, self.float(left)?, self.float(right)?)
            }
            (Lowered::Either { .. }, _) | (_, Lowered::Either { .. }) => {
                let [a_is_float, a_int, a_float] = self.either(left)?;
                let [b_is_float, b_int, b_float] = self.either(right)?;
                let is_float = self.ir.binary(Binary::Or, a_is_float, b_is_float);
                let of_ints = self.ir.compare(condition, a_int, b_int);
                let of_floats = self.ir.compare(condition, a_float, b_float);
                let holds = self.ir.select(is_float, of_floats, of_ints);
                Test(Condition::NotEqual, holds, Operand::Int(0))
            }
            _ => Test(condition, self.int(left)?, self.int(right)?),
        })
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        left: Lowered,
        right: Lowered,
    ) -> Lower<Lowered> {
        let is_float = |value: &Lowered| matches!(value, Lowered::Float(..));
        let is_either = |value: &Lowered| matches!(value, Lowered::Either { .. });
        let takes_ints = operators::takes_ints(operator);
        if !takes_ints && (operator == Operator::Divide || is_float(&left) || is_float(&right)) {
            return self.of_floats(operator, left, right);
        }
        if operator == Operator::Power {
            return self.power_of_int(left, right);
        }
        if takes_ints || !(is_either(&left) || is_either(&right)) {
            let a = self.int(left)?;
            let b = self.int(right)?;
            return Ok(Lowered::Int(self.of_ints(operator, a, b)));
        }
        let [a_is_float, a_int, a_float] = self.either(left)?;
        let [b_is_float, b_int, b_float] = self.either(right)?;
        let a = Lowered::Float(a_float, Overflow::RuledOut);
        let b = Lowered::Float(b_float, Overflow::RuledOut);
        let float = self.of_floats(operator, a, b)?;
        let float = self.float(float)?;
        let is_float = self.ir.binary(Binary::Or, a_is_float, b_is_float);
        let int = self.of_ints(operator, a_int, b_int);
        Ok(self.one_of(is_float, int, float))
    }

    fn of_ints(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        let op = match operator {
            Operator::Subtract => Binary::Subtract,
            Operator::Multiply => Binary::Multiply,
            Operator::IntDivide => Binary::Divide,
            Operator::Mod => Binary::Remainder,
            Operator::ShiftLeft => Binary::ShiftLeft,
            Operator::ShiftRight => Binary::ShiftRightLogical,
            Operator::And => Binary::And,
            Operator::Or => Binary::Or,
            Operator::Xor => Binary::Xor,
            _ => Binary::Add,
        };
        if matches!(op, Binary::Divide | Binary::Remainder) {
            self.check(Condition::NotEqual, b, 0, Failure::DivideByZero);
        }
        let result = self.ir.binary(op, a, b);
        if !matches!(op, Binary::ShiftLeft | Binary::ShiftRightLogical) {
            return result;
        }
        let keeps_some_bits = self.ir.compare(Condition::Below, b, 64);
        self.ir.select(keeps_some_bits, result, 0)
    }

    fn of_floats(
        &mut self,
        operator: Operator,
        mut left: Lowered,
        mut right: Lowered,
    ) -> Lower<Lowered> {
        let is_square = matches!(
            right,
            Lowered::Int(Operand::Int(2)) | Lowered::Float(Operand::Float(2.0), _)
        );
        // An infinity does not survive as a divisor or in a power.
        if matches!(operator, Operator::Divide | Operator::Power) {
            right = self.settled(right);
        }
        if operator == Operator::Power && !is_square {
            left = self.settled(left);
        }
        let (a, of_a) = self.unsettled_float(left)?;
        let (b, of_b) = self.unsettled_float(right)?;
        let (result, inherited) = match operator {
            Operator::Subtract => {
                let difference = self.ir.binary(Binary::Subtract, a, b);
                return Ok(self.checked_difference(difference, of_a.max(of_b.negated())));
            }
            Operator::Multiply => (
                self.ir.binary(Binary::Multiply, a, b),
                of_a.max(of_b).negated(),
            ),
            Operator::Divide => {
                self.check(Condition::NotEqual, b, 0.0, Failure::DivideByZero);
                (self.ir.binary(Binary::Divide, a, b), of_a.negated())
            }
            Operator::Power if is_square => {
                (self.ir.binary(Binary::Multiply, a, a), Overflow::RuledOut)
            }
            Operator::Power => (
                self.math(Math::Two(operators::power), a, b),
                Overflow::RuledOut,
            ),
            _ => (self.ir.binary(Binary::Add, a, b), of_a.max(of_b)),
        };
        if self.defers_overflow() {
            let overflow = inherited.max(Overflow::AsPlusInfinity);
            return Ok(Lowered::Float(result, overflow));
        }
        let checked = self.checked_result(operator, a, result);
        Ok(Lowered::Float(checked, Overflow::RuledOut))
    }

    /// Before firmware 7.00, a difference can only pass on an overflow of its operands.
    fn checked_difference(&mut self, difference: Operand, inherited: Overflow) -> Lowered {
        if !self.runtime.firmware().has(Change::SubtractionOverflow) {
            return Lowered::Float(difference, inherited);
        }
        if self.defers_overflow() {
            return Lowered::Float(difference, Overflow::AsEitherInfinity);
        }
        let size = self.ir.unary(Unary::Abs, difference);
        self.check(Condition::NotEqual, size, f64::INFINITY, Failure::Overflow);
        Lowered::Float(difference, Overflow::RuledOut)
    }

    /// Raises an overflow, and gives the first of two NaNs, as [`operators::is_commutative`] asks.
    fn checked_result(&mut self, operator: Operator, first: Operand, result: Operand) -> Operand {
        if self.now.can_retry {
            self.assume(Condition::Less, result, f64::INFINITY);
            return result;
        }
        if !operators::is_commutative(operator) {
            self.check(
                Condition::NotEqual,
                result,
                f64::INFINITY,
                Failure::Overflow,
            );
            return result;
        }
        let checked = self.ir.reg(Type::Float);
        let join = self.ir.continuation();
        let unusual = self.cold(|lowering| {
            lowering.check(Condition::NotEqual, result, result, Failure::Overflow);
            lowering.ir.guard(Condition::NotEqual, first, first, join);
            let quiet = lowering.ir.binary(Binary::Add, first, first);
            lowering.ir.assign(checked, quiet);
            lowering.ir.jump(join);
        });
        self.ir.assign(checked, result);
        self.ir
            .branch(Condition::Less, result, f64::INFINITY, join, unusual);
        self.ir.switch_to(join);
        checked.into()
    }

    /// `old + amount`, as [`operators::incremented`] has it.
    pub(super) fn incremented(&mut self, old: Operand, amount: Operand) -> Operand {
        let sum = self.ir.binary(Binary::Add, old, amount);
        if self.now.can_retry {
            self.assume(Condition::Equal, amount, amount);
            return sum;
        }
        let is_nan = self.ir.compare(Condition::NotEqual, amount, amount);
        self.ir.select(is_nan, amount, sum)
    }

    pub(super) fn math(&mut self, function: Math, a: Operand, b: Operand) -> Operand {
        match (function, a, b) {
            (Math::One(function), Operand::Float(a), _) => Operand::Float(function(a)),
            (Math::Two(function), Operand::Float(a), Operand::Float(b)) => {
                Operand::Float(function(a, b))
            }
            _ => self
                .ir
                .define(Type::Float, |to| Op::Math { to, function, a, b }),
        }
    }

    /// Raises a base that may be an integer to a power. With a negative exponent the result is a
    /// float.
    fn power_of_int(&mut self, base: Lowered, exponent: Lowered) -> Lower<Lowered> {
        match (&base, &exponent) {
            (
                Lowered::Int(_) | Lowered::Integral(_),
                Lowered::Int(Operand::Int(exponent @ 1..)),
            ) => {
                let base = self.int(base)?;
                let mut power = base;
                for bit in (0..exponent.ilog2()).rev() {
                    power = self.ir.binary(Binary::Multiply, power, power);
                    if exponent >> bit & 1 == 1 {
                        power = self.ir.binary(Binary::Multiply, power, base);
                    }
                }
                Ok(Lowered::Int(power))
            }
            (Lowered::Int(_) | Lowered::Integral(_), Lowered::Int(_) | Lowered::Integral(_)) => {
                self.power_of_ints(base, exponent)
            }
            _ if base.ty().is_number() && exponent.ty().is_number() => self
                .call_runtime_with_values(Work::Power, vec![base, exponent], Some(Returns::Number)),
            _ => Err(Unsupported::Fails),
        }
    }

    /// Only an exponent from 0 to 63 is worked out in place.
    fn power_of_ints(&mut self, base: Lowered, exponent: Lowered) -> Lower<Lowered> {
        let a = self.int(base.clone())?;
        let b = self.int(exponent.clone())?;
        let power = |lowering: &mut Self, unusual| {
            lowering.ir.guard(Condition::Below, b, 64, unusual);
            Ok(Lowered::Int(match a {
                Operand::Int(2) => lowering.ir.binary(Binary::ShiftLeft, 1, b),
                Operand::Int(base) => {
                    let powers = (0..64).flat_map(|exponent| {
                        operators::wrapping_power(base, exponent).to_le_bytes()
                    });
                    let table = lowering.table(&powers.collect::<Vec<u8>>())?;
                    lowering
                        .ir
                        .load(Type::Int, Width::Word, Location::element(table, b, 8))
                }
                _ => lowering.power_by_squaring(a, b),
            }))
        };
        self.speculate(power, |lowering| {
            lowering.call_runtime_with_values(
                Work::Power,
                vec![base, exponent],
                Some(Returns::Number),
            )
        })
    }

    /// The exponent has at most six bits.
    fn power_by_squaring(&mut self, base: Operand, exponent: Operand) -> Operand {
        let mut power = Operand::Int(1);
        let mut square = base;
        for bit in 0..6 {
            let is_set = self.ir.binary(Binary::And, exponent, 1 << bit);
            let factor = self.ir.select(is_set, square, 1);
            power = self.ir.binary(Binary::Multiply, power, factor);
            square = self.ir.binary(Binary::Multiply, square, square);
        }
        power
    }
}
