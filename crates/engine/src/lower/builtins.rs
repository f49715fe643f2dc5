//! Built-ins and PRINT: worked out in place where that is simple, and otherwise a call of the runtime.

use super::numbers::Overflow;
use super::places::{At, Bound};
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::tiers::{Request, Site, Slot, Work};
use hotline_ir::{
    Binary, Cell, Condition, Location, Math, Operand, Reach, Slice, Type as IrType, Unary, Width, Writes,
};
use hotline_runtime::library::numbers;
use hotline_runtime::storage::layout;
use hotline_runtime::{ALWAYS_WHOLE, Action, Arg, Builtin, Effect, Inline, OfInts, Returns, Text};
use hotline_syntax::*;
use std::rc::Rc;

/// An evaluated argument.
#[derive(Clone)]
enum Given {
    Fixed(Arg),
    Value(Lowered),
    Bound(Bound),
}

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
                && let Some(value) = lowering.inline_builtin(inline, &given)?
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

    /// `None` where the function must be called after all, as it must to raise an error after an effect.
    fn inline_builtin(&mut self, inline: Inline, given: &[Given]) -> Lower<Option<Lowered>> {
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
            (Inline::Rgb, [Lowered::Int(red), Lowered::Int(green), Lowered::Int(blue)]) if can_retry => {
                Lowered::Int([*red, *green, *blue].into_iter().fold(Operand::Int(0), |colour, part| {
                    self.assume(Condition::Below, part, 256);
                    let shifted = self.ir.binary(Binary::ShiftLeft, colour, 8);
                    self.plus(shifted, part)
                }))
            }
            (Inline::Chr, [Lowered::Int(code)]) if can_retry => Lowered::Text(self.character(*code)?),
            (_, [Lowered::Text(rope), numbers @ ..]) => {
                return self.inline_of_text(inline, rope.clone(), numbers);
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
            Inline::Sqr if self.now.can_retry => {
                self.assume(Condition::GreaterOrEqual, x, 0.0);
                float(self.ir.unary(Unary::Sqrt, x))
            }
            Inline::Log if self.now.can_retry => {
                self.assume(Condition::Greater, x, 0.0);
                float(self.math(Math::One(numbers::ln), x, x))
            }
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

    fn in_angle_unit(&mut self, op: Binary, angle: Operand) -> Operand {
        if self.runtime.options.degrees {
            self.ir.binary(op, angle, self.runtime.options.angle_unit())
        } else {
            angle
        }
    }

    fn inline_of_text(
        &mut self,
        inline: Inline,
        rope: super::text::Rope,
        numbers: &[Lowered],
    ) -> Lower<Option<Lowered>> {
        Ok(Some(match (inline, numbers) {
            (Inline::Len, []) => Lowered::Int(rope.length),
            (Inline::Asc, []) => Lowered::Int(self.first_code(rope)?),
            _ if !self.now.can_retry => return Ok(None),
            (Inline::Left, [Lowered::Int(count)]) => {
                Lowered::Text(self.part(rope, Operand::Int(0), *count)?)
            }
            (Inline::Right, [Lowered::Int(count)]) => Lowered::Text(self.last_part(rope, *count)?),
            (Inline::Mid, [Lowered::Int(start), count @ ..]) => {
                let count = if let [Lowered::Int(count)] = count { *count } else { Operand::Int(255) };
                let skipped = self.ir.binary(Binary::Subtract, *start, 1);
                Lowered::Text(self.part(rope, skipped, count)?)
            }
            _ => return Ok(None),
        }))
    }

    /// All the items are evaluated first, so none may depend on the column or print by itself.
    pub(super) fn print(&mut self, print: &Print) -> Lower<()> {
        if self.now.has_effects {
            return Err(Unsupported("what it prints has effects"));
        }
        let channel = print.channel.as_ref().map(|channel| self.expression_as(channel, Scalar::Int));
        let mut given = vec![Given::Value(channel.unwrap_or(Ok(Lowered::Int(Operand::Int(0))))?)];
        for item in &print.items {
            given.push(match item {
                PrintItem::Value(value) => match self.expression(value)? {
                    Lowered::Structure(..) => return Err(Unsupported::FAILS),
                    value => Given::Value(self.settled(value)),
                },
                PrintItem::Tab => Given::Fixed(Arg::Omitted),
            });
        }
        self.request(Work::Print { ends_line: print.ends_line }, Effect::Devices, given, None).map(drop)
    }

    /// Has the engine do work of its own.
    pub(super) fn request_of_values(
        &mut self,
        work: Work,
        values: Vec<Lowered>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let effect = if matches!(work, Work::Power) { Effect::Pure } else { Effect::Devices };
        self.request(work, effect, values.into_iter().map(Given::Value).collect(), returns)
    }

    /// Stores the arguments in the frame, and calls the runtime. The result comes back over them.
    fn request(
        &mut self,
        work: Work,
        effect: Effect,
        given: Vec<Given>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let writes = self.writes_of(effect, &given);
        let mut words = Vec::new();
        let slots = given.into_iter().map(|one| self.slot(one, &mut words)).collect::<Lower<_>>()?;
        let result_size = if returns == Some(Returns::Text) { 256 } else { 16 };
        let room = self.temporary(result_size.max(8 * words.len() as u32))?;
        let address = self.ir.frame_address(room);
        for (at, word) in (0..).zip(words) {
            self.ir.store(Location::at(address, 8 * at), Width::Word, word);
        }
        let request = Request { work, slots, returns, span: self.now.blame };
        let site = self.tiers.add_site(Site::Request(Rc::new(request)));
        if effect > Effect::Pure {
            self.note_effect();
        }
        let status = self.ir.service_at(room, site, 0, 0, writes);
        self.check_status(status);
        let mut word = |ty, offset| self.ir.load(ty, Width::Word, Location::at(address, offset));
        Ok(match returns {
            None | Some(Returns::Any) => Lowered::Int(Operand::Int(0)),
            Some(Returns::Int) => Lowered::Int(word(IrType::Int, 0)),
            Some(Returns::Float) => float(word(IrType::Float, 0)),
            Some(Returns::Number) => {
                Lowered::Either { is_float: status, int: word(IrType::Int, 8), float: word(IrType::Float, 0) }
            }
            Some(Returns::Text) => Lowered::Text(Slice { address, length: status }.into()),
        })
    }

    fn writes_of(&self, effect: Effect, given: &[Given]) -> Writes {
        if effect != Effect::Devices {
            return if effect == Effect::Pure { Writes::default() } else { Writes::everything() };
        }
        let (mut listed, mut all_globals) = (vec![Cell::Global(layout::FUEL)], false);
        for one in given {
            match one {
                Given::Bound(Bound::Place(place)) => match place.at {
                    At::Cell(cell) => listed.push(cell),
                    At::Memory(location) => all_globals |= location.reach == Reach::GlobalCells,
                },
                _ => continue,
            }
        }
        listed.sort_unstable();
        Writes { all_globals, frame_from: None, listed: listed.into() }
    }

    /// Adds an argument's words, as [`Slot`] describes them.
    fn slot(&mut self, given: Given, words: &mut Vec<Operand>) -> Lower<Slot> {
        let (slot, parts) = match given {
            Given::Fixed(arg) => (Slot::Fixed(arg), vec![]),
            Given::Value(Lowered::Int(Operand::Int(value))) => {
                (Slot::Fixed(Arg::Value(value.into())), vec![])
            }
            Given::Value(value @ (Lowered::Int(_) | Lowered::Whole(_))) => {
                (Slot::Int, vec![self.int(value)?])
            }
            Given::Value(value @ Lowered::Float(..)) => (Slot::Float, vec![self.float(value)?]),
            Given::Value(Lowered::Either { is_float, int, float }) => {
                (Slot::Either, vec![is_float, int, float])
            }
            Given::Value(Lowered::Text(rope)) => {
                let slice = self.flattened(rope)?;
                (Slot::Text, vec![slice.address, slice.length])
            }
            Given::Value(Lowered::Structure(id, address)) => (Slot::Structure(id), vec![address]),
            Given::Bound(Bound::Place(place)) => {
                (Slot::Place { ty: place.ty, constant: place.constant }, vec![self.address_of(&place)])
            }
            Given::Bound(Bound::Array(array)) => {
                let slot = Slot::Array { element: array.element, rank: array.counts.len() as u8 };
                (slot, [array.address].into_iter().chain(array.counts).collect())
            }
        };
        words.extend(parts);
        Ok(slot)
    }
}
