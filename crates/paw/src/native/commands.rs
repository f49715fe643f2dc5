//! Lowers the commands that machine code can carry out.

use super::host_calls::{Job, host_call};
use super::lowering::{Lowering, Scalar};
use super::operands::{Evaluated, FilledPlan};
use super::scalar::{ReturnCode, cells, tag};
use crate::library::Intrinsic;
use crate::library::loops::{self, LoopCounters, Targets};
use crate::library::{Builtin, Numeric};
use crate::run::{Handler, Macro, Role, Variable};
use crate::syntax::{Arguments, Block, Command, Form, HoleRole, Statement, Target, Term};
use crate::value::{Named, Value};
use hotline_ir::BlockId;
use hotline_ir::{Binary, Cell, Condition, Op, Operand, Type, Unary, Writes};
use std::rc::Rc;

const SUCCESS: Option<Operand> = Some(Operand::Int(1));

fn constant(term: &Term) -> Option<&Value> {
    if let Term::Constant(value) = term {
        Some(value)
    } else {
        None
    }
}

fn block(term: &Term) -> Option<&Block> {
    if let Value::Block(block) = constant(term)? {
        Some(block)
    } else {
        None
    }
}

impl Lowering<'_> {
    /// Lowers a command, and returns its status.
    pub fn command(&mut self, command: &Command) -> Option<Operand> {
        if let Form::Group(block) = command.form() {
            return self.script(block, Role::Script);
        }
        let mut filled = FilledPlan {
            plan: command.plan(self.scope)?,
            braces: Vec::new(),
        };
        let mut succeeded = Operand::Int(1);
        for body in command.braces() {
            let (value, status) = self.brace(body)?;
            filled.braces.push(value);
            succeeded = self.ir.binary(Binary::And, succeeded, status);
        }
        if !filled.braces.is_empty() && !self.context.in_brace {
            self.ir.assign(self.braces_succeeded, succeeded);
        }
        self.require_inert_arguments(&filled)?;
        match &filled.plan.statement {
            Statement::Assign(Target::Variable(variable), term) => {
                let value = self.term(term, &filled)?;
                let slot = self.variable(variable)?;
                self.assign(slot, value);
                self.set_result(value)?;
                Some(succeeded)
            }
            Statement::Assign(Target::Pattern(bindings), term) => {
                let list = self.evaluate(term, HoleRole::Value, &filled)?;
                let list = self.unpack(bindings, &list)?;
                self.set_result(list)
            }
            Statement::Fetch(term) => {
                let value = self.term(term, &filled)?;
                self.set_result(value)
            }
            Statement::Test(term) => {
                let found = self.term(term, &filled)?;
                self.test(found)
            }
            Statement::Call {
                name, arguments, ..
            } => match self.builder.resolve(name, self.environment, self.is_root)? {
                Handler::Builtin(builtin) if builtin.intrinsic == Some(Intrinsic::For) => {
                    self.each(arguments, &filled)
                }
                Handler::Builtin(builtin) if builtin.pure && !builtin.uses_frame => {
                    self.function(builtin, arguments, &filled)
                }
                _ if !arguments.named.is_empty() => None,
                Handler::Builtin(builtin) => {
                    self.control(builtin.intrinsic?, &arguments.positional, &filled)
                }
                Handler::Macro(callee) => {
                    let values = self.terms(&arguments.positional, &filled)?;
                    self.call(&callee, &values)
                }
                Handler::Host(_) => None,
            },
            _ => None,
        }
    }

    /// Checks that the arguments which a loop's open blocks read are inert. A number or a boolean
    /// always is.
    fn require_inert_arguments(&mut self, filled: &FilledPlan) -> Option<()> {
        for &(filler, quoted) in &filled.plan.open_reads {
            let value = self.filling(filler, filled)?;
            if self.builder.unit.with_objects {
                let bound = if quoted { tag::LIST } else { tag::OTHER };
                self.if_tag_reaches(value, bound, |lowering| {
                    lowering.request(Job::RequireInert(quoted), &[Evaluated::Direct(value)])?;
                    Some(())
                })?;
            }
        }
        Some(())
    }

    pub fn set_result(&mut self, result: Scalar) -> Option<Operand> {
        self.assign(self.context.result, result);
        SUCCESS
    }

    fn terms(&mut self, terms: &[Term], filled: &FilledPlan) -> Option<Vec<Scalar>> {
        terms.iter().map(|term| self.term(term, filled)).collect()
    }

    /// Lowers `if` of a number or a boolean.
    fn test(&mut self, value: Scalar) -> Option<Operand> {
        let truth = self.ir.compare(Condition::NotEqual, value.number, 0.0);
        self.answer(truth)
    }

    /// Lowers a command whose result and status follow from its arguments.
    fn function(
        &mut self,
        builtin: &'static Builtin,
        arguments: &Arguments,
        filled: &FilledPlan,
    ) -> Option<Operand> {
        let mut inputs = self.evaluate_all(&arguments.positional, filled)?;
        let count = arguments.positional.len();
        for (key, value) in &arguments.named {
            inputs.push(self.evaluate(key, HoleRole::Name, filled)?);
            inputs.push(self.evaluate(value, HoleRole::Value, filled)?);
        }
        // The comparator of `sort` is a script, which may have side effects.
        let has_comparator = builtin.intrinsic == Some(Intrinsic::Sort) && count > 1;
        if count < builtin.min_args || has_comparator {
            return None;
        }
        let slow_path = |lowering: &mut Self| {
            let (result, status) = lowering.request(Job::Command(builtin, count), &inputs)?;
            lowering.set_result(result)?;
            Some(status)
        };
        let scalars = inputs
            .iter()
            .map(|evaluated| self.as_scalar(evaluated))
            .collect::<Option<Vec<_>>>();
        let values = match scalars {
            Some(values) if arguments.named.is_empty() => values,
            _ => return slow_path(self),
        };
        match (builtin.numeric, builtin.intrinsic, &values[..]) {
            (Some(numeric @ Numeric::Compare(comparison)), _, [a, b]) => {
                let bound = if comparison.is_of_order() {
                    tag::BOOL
                } else {
                    tag::LIST
                };
                let compare = |lowering: &mut Self| lowering.calculate(numeric, &values);
                self.choose(&[a.tag, b.tag], bound, compare, slow_path)
            }
            (Some(numeric), ..) if numeric.has_instructions_for(count) => {
                self.calculate(numeric, &values)
            }
            (_, Some(Intrinsic::If), &[value]) => {
                let test = |lowering: &mut Self| lowering.test(value);
                self.choose(&[value.tag], tag::LIST, test, slow_path)
            }
            (_, Some(Intrinsic::Length), &[value]) => {
                let is_not_list = self.ir.compare(Condition::NotEqual, value.tag, tag::LIST);
                let length = |lowering: &mut Self| {
                    let list = lowering.ir.unary(Unary::FloatToInt, value.number);
                    let length = lowering.call_host(host_call::LENGTH, list, Operand::Int(0))?;
                    let length = lowering.ir.unary(Unary::IntToFloat, length);
                    lowering.set_result(Scalar::integer(length))
                };
                self.choose(&[is_not_list], 1, length, slow_path)
            }
            _ => slow_path(self),
        }
    }

    /// Takes the fast path if every tag is below `bound`, and otherwise the slow one. It returns
    /// the status.
    fn choose(
        &mut self,
        tags: &[Operand],
        bound: i64,
        fast: impl FnOnce(&mut Self) -> Option<Operand>,
        slow: impl FnOnce(&mut Self) -> Option<Operand>,
    ) -> Option<Operand> {
        if !self.builder.unit.with_objects {
            return fast(self);
        }
        let status = self.ir.reg(Type::Int);
        let otherwise = self.ir.cold_block();
        let after = self.ir.block();
        for &tag in tags {
            self.ir.guard(Condition::Less, tag, bound, otherwise);
        }
        let fast_status = fast(self)?;
        self.ir.assign(status, fast_status);
        self.ir.jump(after);
        self.ir.switch_to(otherwise);
        let slow_status = slow(self)?;
        self.ir.assign(status, slow_status);
        self.continue_at(after);
        Some(status.into())
    }

    /// Lowers a command that uses the frame or directs control.
    fn control(
        &mut self,
        intrinsic: Intrinsic,
        terms: &[Term],
        filled: &FilledPlan,
    ) -> Option<Operand> {
        match (intrinsic, terms) {
            (Intrinsic::True, []) => Some(Operand::Int(1)),
            (Intrinsic::False, []) => Some(Operand::Int(0)),
            (Intrinsic::GetResult, []) => {
                let result = Scalar::from(self.context.result);
                Some(self.ir.compare(Condition::NotEqual, result.tag, tag::UNSET))
            }
            (Intrinsic::SetResult, [term]) => {
                let value = self.term(term, filled)?;
                self.set_result(value)
            }
            (Intrinsic::Argv, [_, _]) => {
                let evaluated = self.evaluate_all(terms, filled)?;
                let list = self.list(&evaluated[0])?;
                let number = self.index(&evaluated[1])?;
                let index = self.ir.binary(Binary::Subtract, number, 1);
                let item = self.item(host_call::ITEM_OR_NIL, list, index)?;
                self.set_result(item)
            }
            (Intrinsic::Return, [] | [_]) if !self.context.in_brace => {
                for value in self.terms(terms, filled)? {
                    self.assign(self.context.result, value);
                }
                let inverted = i64::from(self.context.inverted);
                let status = self.ir.binary(Binary::Xor, self.context.status, inverted);
                self.ir.assign(self.returned, status);
                self.jump_away(self.finish)
            }
            (Intrinsic::Break | Intrinsic::Continue, [] | [Term::Constant(_)]) => {
                let levels = loops::levels(terms.first().and_then(constant));
                let mut innermost_first = self.context.loops.iter().rev();
                let &(header, end) = innermost_first.nth(usize::from(levels) - 1)?;
                let target = match intrinsic {
                    Intrinsic::Break => end,
                    _ => header,
                };
                self.jump_away(target)
            }
            (Intrinsic::While, [condition, body]) => {
                let condition = match constant(condition) {
                    Some(Value::True) => None,
                    _ => Some(block(condition)?),
                };
                self.repeat_while(condition, block(body)?, None)?;
                SUCCESS
            }
            _ => None,
        }
    }

    /// Jumps to `target`. Whatever is lowered next goes in a block that nothing reaches.
    fn jump_away(&mut self, target: BlockId) -> Option<Operand> {
        self.ir.jump(target);
        let unreachable = self.ir.block();
        self.ir.switch_to(unreachable);
        SUCCESS
    }

    /// Lowers `for`, over numbers or over a list.
    fn each(&mut self, arguments: &Arguments, filled: &FilledPlan) -> Option<Operand> {
        let [source, names @ .., body] = &arguments.positional[..] else {
            return None;
        };
        if let [last, _] = names
            && constant(last).is_none_or(|last| last.to_number().is_some())
        {
            return self.counting_loop(arguments, filled);
        }
        let names = names
            .iter()
            .map(|name| constant(name).cloned())
            .collect::<Option<Vec<_>>>()?;
        let options = arguments
            .named
            .iter()
            .map(|(key, name)| Some((constant(key)?.to_text(), constant(name)?.clone())));
        let options = options
            .collect::<Option<Named>>()
            .filter(|options| options.get("order").is_none())?;
        let targets = Targets::new(&names).ok()?;
        let mut source = match block(source) {
            Some(items) => Evaluated::Object(items.as_data().into()),
            None => self.evaluate(source, HoleRole::Value, filled)?,
        };
        if let Targets::Pair(_) = targets {
            source = Evaluated::Direct(self.request_value(Job::Pairs, &[source])?);
        }
        let list = self.list(&source)?;
        let counters = LoopCounters::new(&options);
        self.visit(list, 0.0.into(), &targets, &counters, block(body)?, None)?;
        SUCCESS
    }

    fn counting_loop(&mut self, arguments: &Arguments, filled: &FilledPlan) -> Option<Operand> {
        let [first, last, name, body] = &arguments.positional[..] else {
            return None;
        };
        let mut number = |term| {
            self.evaluate(term, HoleRole::Value, filled)
                .and_then(|evaluated| self.number(&evaluated))
        };
        let first = number(first)?;
        let last = number(last)?;
        let by = match &arguments.named[..] {
            [] => None,
            [(key, step)] if constant(key)?.text() == "by" => Some(number(step)?),
            _ => return None,
        };
        let rises = self.ir.compare(Condition::GreaterOrEqual, last, first);
        let toward = self.ir.select(rises, 1.0, -1.0);
        let step = by.unwrap_or(toward);
        // A step that leads away from the end needs a warning, which the bytecode gives.
        let progress = self.ir.binary(Binary::Multiply, step, toward);
        self.ir
            .guard(Condition::Greater, progress, 0.0, self.side_exit);
        let variable = Variable::new(constant(name)?.as_text()?.clone());
        self.count([first, last, step], &variable, block(body)?, None)?;
        SUCCESS
    }

    /// Lowers a call of a macro. The arguments and the depth that is left go in the next frame of
    /// the workspace. The callee leaves its result there, and returns its status.
    fn call(&mut self, callee: &Rc<Macro>, values: &[Scalar]) -> Option<Operand> {
        let function = self.builder.function_of(callee, values.len())?;
        let frame = cells::FRAME_SIZE;
        for (index, &value) in values.iter().enumerate() {
            self.write(Cell::Frame, frame + cells::argument(index), value);
        }
        // The nesting of scripts is at least that of the open calls and loops.
        let left = self.ir.read(Type::Int, Cell::Frame(cells::DEPTH_LEFT));
        let left = self.ir.binary(Binary::Subtract, left, self.nesting as i64);
        self.ir.write(Cell::Frame(frame + cells::DEPTH_LEFT), left);
        let writes = Writes {
            all_globals: self.builder.unit.with_objects,
            frame_from: Some(frame),
            listed: [Cell::Global(cells::STEPS_LEFT)].into(),
        };
        let status = self.ir.define(Type::Int, |to| Op::Call {
            to,
            function,
            frame,
            writes,
        });
        self.ir.guard(
            Condition::NotEqual,
            status,
            ReturnCode::SIDE_EXIT,
            self.side_exit,
        );
        let result = self.read(Cell::Frame, frame + cells::RETURNED);
        let after = self.ir.block();
        self.ir
            .guard(Condition::NotEqual, result.tag, tag::UNSET, after);
        self.set_result(result);
        self.continue_at(after);
        Some(status)
    }
}
