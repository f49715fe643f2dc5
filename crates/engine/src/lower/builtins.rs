//! Built-ins: worked out in place where that is simple, and otherwise a call of the runtime.

use super::numbers::Overflow;
use super::places::Bound;
use super::requests::Given;
use super::text::Rope;
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::tiers::{Leaving, Site, Work};
use hotline_ir::{Binary, BlockId, Condition, Location, Math, Operand, Type as IrType, Unary, Width, Writes};
use hotline_runtime::library::{numbers, random};
use hotline_runtime::storage::layout;
use hotline_runtime::{ALWAYS_WHOLE, Action, Arg, Builtin, Effect, Inline, OfInts, Returns, Text, Type};
use hotline_syntax::*;

pub(super) fn writes_variables(effect: Effect, call: &BuiltinCall) -> bool {
    let has_references = call.arguments.iter().any(|argument| matches!(argument, Argument::Variable(_)));
    effect > Effect::Devices || (effect > Effect::Pure && has_references)
}

fn float(value: Operand) -> Lowered {
    Lowered::Float(value, Overflow::RuledOut)
}

impl Lowering<'_> {
    /// A command gives 0.
    pub(super) fn builtin(&mut self, call: &BuiltinCall) -> Lower<Lowered> {
        let builtin = self.runtime.library.get(call.builtin);
        let returns = match (builtin.action, builtin.effect) {
            (_, Effect::Waits | Effect::Rebinds) => {
                return Err(Unsupported("this command is always interpreted"));
            }
            (Action::Function(Returns::Any, _), _) => {
                return Err(Unsupported("a result's type is not known beforehand"));
            }
            (Action::Function(returns, _), _) => Some(returns),
            (Action::Command(_), _) => None,
        };
        self.blaming(call.span, |lowering| {
            let arguments = call.arguments.iter().enumerate();
            let given = arguments.map(|(at, argument)| lowering.builtin_argument(builtin, at, argument));
            let given: Vec<Given> = given.collect::<Lower<_>>()?;
            if let Some(inline) = builtin.inline
                && let Some(value) = lowering.inline_builtin(builtin, inline, &given)?
            {
                return Ok(value);
            }
            lowering.request(Work::Builtin(builtin), builtin.effect, given, returns)
        })
    }

    fn builtin_argument(&mut self, builtin: &Builtin, at: usize, argument: &Argument) -> Lower<Given> {
        Ok(match argument {
            Argument::Value(Expression { kind: ExpressionKind::Text(pattern), .. }, _)
                if builtin.pattern_parameter.map(usize::from) == Some(at) =>
            {
                Given::Value(self.literal_text(pattern)?)
            }
            // INT tests the size of its argument, which shows an overflow too.
            Argument::Value(value, _)
                if matches!(builtin.inline, Some(Inline::Int)) && self.defers_overflow() =>
            {
                let number = Some(self.expression(value)?).filter(|value| value.ty().is_number());
                Given::Value(number.ok_or(Unsupported::FAILS)?)
            }
            Argument::Value(value, Some(ty)) => Given::Value(self.expression_as(value, *ty)?),
            Argument::Value(value, None) => {
                Given::Value(self.expression(value).map(|value| self.settled(value))?)
            }
            Argument::Variable(variable) => Given::Bound(self.find(variable)?),
            Argument::Raw(bytes) => {
                let address = self.tiers.literals.address_of(&mut self.runtime.memory, bytes);
                let text = address.zip(u8::try_from(bytes.len()).ok()).ok_or(Unsupported::FAILS)?;
                Given::Fixed(Arg::Raw(Text { address: text.0, length: text.1 }))
            }
            Argument::Omitted => Given::Fixed(Arg::Omitted),
            Argument::Word(word) => Given::Fixed(Arg::Word(*word)),
            Argument::Name(name) => Given::Fixed(Arg::Name(*name)),
            Argument::Handler(handler) => Given::Fixed(Arg::Handler(*handler)),
        })
    }

    /// The block for arguments that make a built-in fail. After an effect the built-in is called to say how.
    pub(super) fn way_to_fail(&mut self, builtin: &'static Builtin, given: &[Given]) -> Lower<BlockId> {
        if self.now.can_retry {
            return Ok(self.retry());
        }
        let mut outcome = Ok(());
        let block = self.cold(|lowering| {
            outcome = lowering.request(Work::Builtin(builtin), Effect::Pure, given.to_vec(), None).map(drop);
            lowering.leave(Leaving::AfterCall(lowering.now.at));
        });
        outcome.map(|()| block)
    }

    /// `None` where the function must be called after all.
    fn inline_builtin(
        &mut self,
        builtin: &'static Builtin,
        inline: Inline,
        given: &[Given],
    ) -> Lower<Option<Lowered>> {
        let values = given
            .iter()
            .map_while(|one| if let Given::Value(value) = one { Some(value.clone()) } else { None });
        let values: Vec<Lowered> = values.collect();
        let can_retry = self.now.can_retry;
        Ok(Some(match (inline, &values[..]) {
            (Inline::Constant(value), _) => float(Operand::Float(value)),
            (Inline::OfWord(value), _) => match given {
                [Given::Fixed(Arg::Word(word))] => Lowered::Int(Operand::Int(value(*word))),
                _ => return Ok(None),
            },
            (Inline::OfInts(function), [a, b, third @ ..]) => {
                self.call_with_ints(function, [a, b], third.first())?
            }
            (Inline::Abs, [value]) if value.ty().is_number() => self.absolute(value.clone())?,
            (Inline::Cint, [int]) => int.clone(),
            (Inline::Int, [Lowered::Float(number, _)]) if can_retry => {
                self.assume_smaller(*number, ALWAYS_WHOLE);
                Lowered::Whole(self.ir.unary(Unary::Floor, *number))
            }
            (Inline::Max | Inline::Min, [first, others @ ..]) if values.len() == given.len() => {
                let beats = if matches!(inline, Inline::Max) { Condition::Greater } else { Condition::Less };
                let mut best = self.float(first.clone())?;
                for other in others {
                    let other = self.float(other.clone())?;
                    let is_better = self.ir.compare(beats, other, best);
                    best = self.ir.select(is_better, other, best);
                }
                float(best)
            }
            (Inline::Atan2, [Lowered::Float(y, _), Lowered::Float(x, _)]) => {
                let radians = self.math(Math::Two(numbers::atan2), *y, *x);
                float(self.in_angle_unit(Binary::Multiply, radians))
            }
            (Inline::Random, _) => {
                let site = self.tiers.add_site(Site::Random);
                self.note_effect();
                let steps = self.ir.service(site, 0, 0, Writes::default());
                // The mask changes nothing, but shows the range.
                let steps = self.ir.binary(Binary::And, steps, random::STEPS - 1);
                let steps = self.ir.unary(Unary::IntToFloat, steps);
                float(self.ir.binary(Binary::Multiply, steps, 1.0 / random::STEPS as f64))
            }
            (Inline::Rgb, [Lowered::Int(red), Lowered::Int(green), Lowered::Int(blue)]) => {
                let failed = self.way_to_fail(builtin, given)?;
                Lowered::Int([*red, *green, *blue].into_iter().fold(Operand::Int(0), |colour, part| {
                    self.ir.guard(Condition::Below, part, 256, failed);
                    let shifted = self.ir.binary(Binary::ShiftLeft, colour, 8);
                    self.plus(shifted, part)
                }))
            }
            (Inline::Bit, [Lowered::Int(bits), Lowered::Int(bit)]) => {
                let failed = self.way_to_fail(builtin, given)?;
                self.ir.guard(Condition::Below, *bit, 64, failed);
                let shifted = self.ir.binary(Binary::ShiftRightLogical, *bits, *bit);
                Lowered::Int(self.ir.binary(Binary::And, shifted, 1))
            }
            (Inline::Chr, [Lowered::Int(code)]) => {
                let failed = self.way_to_fail(builtin, given)?;
                self.ir.guard(Condition::Below, *code, 256, failed);
                Lowered::Text(self.character(*code)?)
            }
            (Inline::Byte | Inline::ReplaceMiddle, _) if can_retry => {
                return self.inline_of_string_variable(inline, given);
            }
            (Inline::Len, [Lowered::Text(rope)]) => Lowered::Int(rope.length),
            (Inline::Asc, [Lowered::Text(rope)]) => Lowered::Int(self.first_code(rope.clone())?),
            (Inline::Left | Inline::Right | Inline::Mid, [Lowered::Text(rope), numbers @ ..]) => {
                let failed = self.way_to_fail(builtin, given)?;
                return Ok(self.inline_part(inline, rope.clone(), numbers, failed)?.map(Lowered::Text));
            }
            (Inline::Sqr | Inline::Log | Inline::OfRatio(_), [Lowered::Float(x, _)]) => {
                let failed = self.way_to_fail(builtin, given)?;
                float(self.inline_partial(inline, *x, failed))
            }
            (_, [number]) if number.ty().is_number() => return self.inline_of_float(inline, number.clone()),
            _ => return Ok(None),
        }))
    }

    fn call_with_ints(
        &mut self,
        function: OfInts,
        [a, b]: [&Lowered; 2],
        third: Option<&Lowered>,
    ) -> Lower<Lowered> {
        let (a, b, room) = (self.int(a.clone())?, self.int(b.clone())?, self.temporary(8)?);
        let word = Location::at(self.ir.frame_address(room), 0);
        if let Some(third) = third {
            let third = self.int(third.clone())?;
            self.ir.store(word, Width::Word, third);
        }
        let site =
            self.tiers.add_site(Site::Ints { function, has_third: third.is_some(), span: self.now.blame });
        self.note_effect();
        let status = self.ir.service_at(room, site, a, b, Writes::default());
        self.check_status(status);
        Ok(Lowered::Int(self.ir.load(IrType::Int, Width::Word, word)))
    }

    fn absolute(&mut self, value: Lowered) -> Lower<Lowered> {
        Ok(match value {
            Lowered::Int(int) => Lowered::Int(self.ir.unary(Unary::Abs, int)),
            Lowered::Whole(whole) => Lowered::Whole(self.ir.unary(Unary::Abs, whole)),
            Lowered::Either { is_float, int, float } => {
                let [int, float] = [int, float].map(|part| self.ir.unary(Unary::Abs, part));
                self.one_of(is_float, int, float)
            }
            other => self.float(other).map(|number| float(self.ir.unary(Unary::Abs, number)))?,
        })
    }

    fn inline_of_float(&mut self, inline: Inline, value: Lowered) -> Lower<Option<Lowered>> {
        let x = self.float(value)?;
        Ok(Some(match inline {
            Inline::Sgn => {
                let [above, below] =
                    [Condition::Greater, Condition::Less].map(|side| self.ir.compare(side, x, 0.0));
                Lowered::Int(self.ir.binary(Binary::Subtract, above, below))
            }
            Inline::Int => {
                let floor = self.ir.unary(Unary::Floor, x);
                Lowered::Int(self.ir.unary(Unary::FloatToInt, floor))
            }
            Inline::Fix => Lowered::Int(self.ir.unary(Unary::FloatToInt, x)),
            Inline::Scale(factor) => float(self.ir.binary(Binary::Multiply, x, factor)),
            Inline::Shrink(divisor) => float(self.ir.binary(Binary::Divide, x, divisor)),
            Inline::Plain(function) => float(self.math(Math::One(function), x, x)),
            Inline::OfAngle(function) => {
                let radians = self.in_angle_unit(Binary::Divide, x);
                float(self.math(Math::One(function), radians, radians))
            }
            Inline::ToAngle(function) => {
                let radians = self.math(Math::One(function), x, x);
                float(self.in_angle_unit(Binary::Multiply, radians))
            }
            _ => return Ok(None),
        }))
    }

    /// The functions that some numbers are outside of. NaN is not one of those.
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
            Inline::Log => self.math(Math::One(numbers::ln), x, x),
            _ => self.ir.unary(Unary::Sqrt, x),
        }
    }

    fn in_angle_unit(&mut self, op: Binary, angle: Operand) -> Operand {
        if self.runtime.options.is_angle_restless() {
            let unit =
                self.ir.load(IrType::Float, Width::Word, Location::at(i64::from(layout::ANGLE_UNIT), 0));
            self.ir.binary(op, angle, unit)
        } else if self.runtime.options.degrees {
            self.ir.binary(op, angle, self.runtime.options.angle_unit())
        } else {
            angle
        }
    }

    fn inline_part(
        &mut self,
        inline: Inline,
        rope: Rope,
        numbers: &[Lowered],
        failed: BlockId,
    ) -> Lower<Option<Rope>> {
        Ok(Some(match (inline, numbers) {
            (Inline::Left, [Lowered::Int(count)]) => self.part(rope, Operand::Int(0), *count, failed)?,
            (Inline::Right, [Lowered::Int(count)]) => self.last_part(rope, *count, failed)?,
            (Inline::Mid, [Lowered::Int(start), count @ ..]) => {
                let count = if let [Lowered::Int(count)] = count { *count } else { Operand::Int(255) };
                let skipped = self.ir.binary(Binary::Subtract, *start, 1);
                self.part(rope, skipped, count, failed)?
            }
            _ => return Ok(None),
        }))
    }

    /// BYTE and the MID$ command, where they stay inside the string.
    fn inline_of_string_variable(&mut self, inline: Inline, given: &[Given]) -> Lower<Option<Lowered>> {
        let [Given::Bound(Bound::Place(place)), Given::Value(Lowered::Int(start)), rest @ ..] = given else {
            return Ok(None);
        };
        let Type::Text(capacity) = place.ty else { return Ok(None) };
        let skipped = self.ir.binary(Binary::Subtract, *start, 1);
        Ok(Some(Lowered::Int(match (inline, rest) {
            (Inline::Byte, []) => {
                self.assume(Condition::Below, skipped, i64::from(capacity));
                let address = self.address_inside(place, skipped, Operand::Int(1));
                self.ir.load(IrType::Int, Width::Byte, Location::at(address, 0))
            }
            (Inline::ReplaceMiddle, [count, Given::Value(Lowered::Text(rope))]) if !place.constant => {
                if let Given::Value(Lowered::Int(count)) = count {
                    self.assume(Condition::Equal, *count, rope.length);
                }
                self.overwrite(place, capacity, skipped, rope.clone())?;
                Operand::Int(0)
            }
            _ => return Ok(None),
        })))
    }
}
