//! The functions of numbers.

use super::{Inlined, Invocation};
use crate::compiled::Site;
use crate::lower::values::{Lowered, Overflow};
use crate::lower::{Lower, Lowering};
use hotline_host::SplitMix64;
use hotline_ir::{
    Binary, BlockId, Condition, Location, Math, Operand, Type as IrType, Unary, Width, Writes,
};
use hotline_runtime::operators::{atan2, ln};
use hotline_runtime::storage::layout;
use hotline_runtime::{Inline, MIN_ALWAYS_INTEGRAL};

fn float(value: Operand) -> Lowered {
    Lowered::Float(value, Overflow::RuledOut)
}

impl Lowering<'_> {
    pub(super) fn inline_of_numbers(&mut self, inline: Inline, invocation: &Invocation) -> Inlined {
        let first = invocation.value(0).filter(|value| value.ty().is_number());
        Some(match (inline, first) {
            (Inline::Constant(value), _) => Ok(float(Operand::Float(value))),
            (Inline::Random, _) => Ok(float(self.random())),
            (Inline::Abs, Some(number)) => self.absolute(number),
            (Inline::Cint, Some(int)) => Ok(int),
            (Inline::Int, Some(Lowered::Float(number, _))) if self.now.can_retry => {
                self.assume_smaller(number, MIN_ALWAYS_INTEGRAL);
                Ok(Lowered::Integral(self.ir.unary(Unary::Floor, number)))
            }
            (Inline::OfAngle(function), Some(angle)) => self.of_angle(function, angle),
            (Inline::Max | Inline::Min, Some(first)) => {
                let others = (1..invocation.given.len()).map(|at| invocation.value(at));
                let beats = if matches!(inline, Inline::Max) {
                    Condition::Greater
                } else {
                    Condition::Less
                };
                self.best(beats, first, others.collect::<Option<_>>()?)
            }
            (Inline::Atan2, Some(Lowered::Float(y, _))) => {
                let Lowered::Float(x, _) = invocation.value(1)? else {
                    return None;
                };
                let radians = self.math(Math::Two(atan2), y, x);
                Ok(float(self.in_angle_unit(Binary::Multiply, radians)))
            }
            (Inline::Sqr | Inline::Log | Inline::OfRatio(_), Some(Lowered::Float(x, _))) => {
                return self.checked(invocation, |lowering, failed| {
                    Ok(float(lowering.inline_partial(inline, x, failed)))
                });
            }
            (
                Inline::Sgn
                | Inline::Int
                | Inline::Fix
                | Inline::Scale(_)
                | Inline::Shrink(_)
                | Inline::Plain(_)
                | Inline::ToAngle(_),
                Some(number),
            ) => return self.inline_of_float(inline, number).transpose(),
            _ => return None,
        })
    }

    fn random(&mut self) -> Operand {
        let site = self.tables.add_site(Site::Random);
        self.note_effect();
        let steps = self.ir.host_call(site, 0, 0, Writes::default());
        // The mask changes nothing, but shows the optimiser the range.
        let steps = self.ir.binary(Binary::And, steps, SplitMix64::STEPS - 1);
        let steps = self.ir.unary(Unary::IntToFloat, steps);
        self.ir
            .binary(Binary::Multiply, steps, 1.0 / SplitMix64::STEPS as f64)
    }

    fn of_angle(&mut self, function: extern "C" fn(f64) -> f64, angle: Lowered) -> Lower<Lowered> {
        let (angle, overflow) = self.unsettled_float(angle)?;
        let radians = self.in_angle_unit(Binary::Divide, angle);
        let result = self.math(Math::One(function), radians, radians);
        // The test for the positive infinity also fails for a NaN.
        Ok(Lowered::Float(
            result,
            overflow.min(Overflow::AsPlusInfinity),
        ))
    }

    /// Lowers MAX or MIN.
    fn best(&mut self, beats: Condition, first: Lowered, others: Vec<Lowered>) -> Lower<Lowered> {
        let mut best = self.float(first)?;
        for other in others {
            let other = self.float(other)?;
            let is_better = self.ir.compare(beats, other, best);
            best = self.ir.select(is_better, other, best);
        }
        Ok(float(best))
    }

    fn absolute(&mut self, value: Lowered) -> Lower<Lowered> {
        Ok(match value {
            Lowered::Int(int) => Lowered::Int(self.ir.unary(Unary::Abs, int)),
            Lowered::Integral(integral) => Lowered::Integral(self.ir.unary(Unary::Abs, integral)),
            Lowered::Either {
                is_float,
                int,
                float,
            } => {
                let [int, float] = [int, float].map(|part| self.ir.unary(Unary::Abs, part));
                self.one_of(is_float, int, float)
            }
            other => {
                let number = self.float(other)?;
                float(self.ir.unary(Unary::Abs, number))
            }
        })
    }

    fn inline_of_float(&mut self, inline: Inline, value: Lowered) -> Lower<Option<Lowered>> {
        let x = self.float(value)?;
        Ok(Some(match inline {
            Inline::Sgn => {
                let above = self.ir.compare(Condition::Greater, x, 0.0);
                let below = self.ir.compare(Condition::Less, x, 0.0);
                Lowered::Int(self.ir.binary(Binary::Subtract, above, below))
            }
            Inline::Int => {
                self.check_convertible(x);
                let floor = self.ir.unary(Unary::Floor, x);
                Lowered::Int(self.ir.unary(Unary::FloatToInt, floor))
            }
            Inline::Fix => {
                self.check_convertible(x);
                Lowered::Int(self.ir.unary(Unary::FloatToInt, x))
            }
            Inline::Scale(factor) => float(self.ir.binary(Binary::Multiply, x, factor)),
            Inline::Shrink(divisor) => float(self.ir.binary(Binary::Divide, x, divisor)),
            Inline::Plain(function) => float(self.math(Math::One(function), x, x)),
            Inline::ToAngle(function) => {
                let radians = self.math(Math::One(function), x, x);
                float(self.in_angle_unit(Binary::Multiply, radians))
            }
            _ => return Ok(None),
        }))
    }

    /// Lowers a function that fails for some numbers. None of them fails for a NaN.
    fn inline_partial(&mut self, inline: Inline, x: Operand, failed: BlockId) -> Operand {
        let (condition, tested, limit) = match inline {
            Inline::OfRatio(_) => (Condition::Greater, self.ir.unary(Unary::Abs, x), 1.0),
            Inline::Log => (Condition::LessOrEqual, x, 0.0),
            _ => (Condition::Less, x, 0.0),
        };
        let inside = self.ir.continuation();
        self.ir.branch(condition, tested, limit, failed, inside);
        self.ir.switch_to(inside);
        match inline {
            Inline::OfRatio(function) => {
                let radians = self.math(Math::One(function), x, x);
                self.in_angle_unit(Binary::Multiply, radians)
            }
            Inline::Log => self.math(Math::One(ln), x, x),
            _ => self.ir.unary(Unary::Sqrt, x),
        }
    }

    fn in_angle_unit(&mut self, op: Binary, angle: Operand) -> Operand {
        if self.runtime.options().is_angle_volatile() {
            let location = Location::at(i64::from(layout::ANGLE_UNIT), 0);
            let unit = self.ir.load(IrType::Float, Width::Word, location);
            self.ir.binary(op, angle, unit)
        } else if self.runtime.options().degrees {
            self.ir
                .binary(op, angle, self.runtime.options().angle_unit())
        } else {
            angle
        }
    }
}
