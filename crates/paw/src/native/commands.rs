//! The commands that machine code can carry out.

use super::lowering::{Lowering, Scalar};
use super::operands::{Filled, Given};
use super::scalar::{Verdict, cells, tag};
use super::services::{Job, service};
use crate::library::loops::{self, Ordinals, Targets};
use crate::library::{Builtin, Numeric};
use crate::run::{Handler, Macro, Role, Variable};
use crate::syntax::{Arguments, Block, Command, Form, Statement, Target, Term, Use};
use crate::value::{Named, Value};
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
    /// Gives the command's status.
    pub fn command(&mut self, command: &Command) -> Option<Operand> {
        if let Form::Group(block) = command.form() {
            return self.script(block, Role::Script);
        }
        let mut filled = Filled {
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
                self.give(value).and(Some(succeeded))
            }
            Statement::Assign(Target::Pattern(bindings), term) => {
                let list = self.given(term, Use::Value, &filled)?;
                self.unpack(bindings, &list)
                    .and_then(|list| self.give(list))
            }
            Statement::Fetch(term) => self.term(term, &filled).and_then(|value| self.give(value)),
            Statement::Test(term) => self.term(term, &filled).and_then(|found| self.test(found)),
            Statement::Call {
                name, arguments, ..
            } => match self.linker.resolve(name, self.environment, self.is_root)? {
                Handler::Builtin(builtin) if builtin.name == "for" => self.each(arguments, &filled),
                Handler::Builtin(builtin) if builtin.pure && !builtin.uses_frame => {
                    self.function(builtin, arguments, &filled)
                }
                _ if !arguments.named.is_empty() => None,
                Handler::Builtin(builtin) => {
                    self.control(builtin.name, &arguments.positional, &filled)
                }
                Handler::Macro(callee) => self
                    .terms(&arguments.positional, &filled)
                    .and_then(|values| self.call(&callee, &values)),
                Handler::Host(_) => None,
            },
            _ => None,
        }
    }

    /// A number or a boolean always is.
    fn require_inert_arguments(&mut self, filled: &Filled) -> Option<()> {
        for &(filler, quoted) in &filled.plan.open_reads {
            let value = self.filling(filler, filled)?;
            if self.linker.unit.with_objects {
                self.if_tag_reaches(
                    value,
                    if quoted { tag::LIST } else { tag::OTHER },
                    |lowering| {
                        lowering
                            .request(Job::RequireInert(quoted), &[Given::Direct(value)])
                            .map(drop)
                    },
                )?;
            }
        }
        Some(())
    }

    pub fn give(&mut self, result: Scalar) -> Option<Operand> {
        self.assign(self.context.result, result);
        SUCCESS
    }

    fn terms(&mut self, terms: &[Term], filled: &Filled) -> Option<Vec<Scalar>> {
        terms.iter().map(|term| self.term(term, filled)).collect()
    }

    /// `if` of a number or a boolean.
    fn test(&mut self, value: Scalar) -> Option<Operand> {
        let truth = self.ir.compare(Condition::NotEqual, value.number, 0.0);
        self.answer(truth)
    }

    /// A command whose result and status follow from its arguments.
    fn function(
        &mut self,
        builtin: &'static Builtin,
        arguments: &Arguments,
        filled: &Filled,
    ) -> Option<Operand> {
        let mut inputs = self.all_given(&arguments.positional, filled)?;
        let count = arguments.positional.len();
        for (key, value) in &arguments.named {
            inputs.extend([
                self.given(key, Use::Name, filled)?,
                self.given(value, Use::Value, filled)?,
            ]);
        }
        // A comparator is a script.
        if count < builtin.least || (builtin.name == "sort" && count > 1) {
            return None;
        }
        let in_general = |lowering: &mut Self| {
            let (result, status) = lowering.request(Job::Command(builtin, count), &inputs)?;
            lowering.give(result).and(Some(status))
        };
        let plain = inputs
            .iter()
            .map(|given| self.unless_other(given))
            .collect::<Option<Vec<_>>>();
        match (
            plain.filter(|_| arguments.named.is_empty()),
            builtin.numeric,
        ) {
            (Some(values), Some(numeric @ Numeric::Compare(comparison))) if count == 2 => {
                let bound = if comparison.is_of_order() {
                    tag::BOOL
                } else {
                    tag::LIST
                };
                self.choose(
                    &[values[0].tag, values[1].tag],
                    bound,
                    |lowering| lowering.calculate(numeric, &values),
                    in_general,
                )
            }
            (Some(values), Some(numeric)) if numeric.has_instructions_for(count) => {
                self.calculate(numeric, &values)
            }
            (Some(values), _) if builtin.name == "if" && count == 1 => self.choose(
                &[values[0].tag],
                tag::LIST,
                |lowering| lowering.test(values[0]),
                in_general,
            ),
            (Some(values), _) if builtin.name == "len" && count == 1 => {
                let other = self
                    .ir
                    .compare(Condition::NotEqual, values[0].tag, tag::LIST);
                let length = |lowering: &mut Self| {
                    let list = lowering.ir.unary(Unary::FloatToInt, values[0].number);
                    let length = lowering.ask(service::LENGTH, list, Operand::Int(0))?;
                    let length = lowering.ir.unary(Unary::IntToFloat, length);
                    lowering.give(Scalar::whole(length))
                };
                self.choose(&[other], 1, length, in_general)
            }
            _ => in_general(self),
        }
    }

    /// Takes the short way if every tag is below `bound`. Gives the status.
    fn choose(
        &mut self,
        tags: &[Operand],
        bound: i64,
        short: impl FnOnce(&mut Self) -> Option<Operand>,
        long: impl FnOnce(&mut Self) -> Option<Operand>,
    ) -> Option<Operand> {
        if !self.linker.unit.with_objects {
            return short(self);
        }
        let status = self.ir.reg(Type::Int);
        let otherwise = self.ir.cold_block();
        let after = self.ir.block();
        tags.iter()
            .for_each(|&tag| self.ir.guard(Condition::Less, tag, bound, otherwise));
        short(self).map(|outcome| self.ir.assign(status, outcome))?;
        self.ir.jump(after);
        self.ir.switch_to(otherwise);
        long(self).map(|outcome| self.ir.assign(status, outcome))?;
        self.go_on_at(after);
        Some(status.into())
    }

    fn control(&mut self, name: &str, terms: &[Term], filled: &Filled) -> Option<Operand> {
        match (name, terms) {
            ("true" | "false", []) => Some(Operand::Int((name == "true").into())),
            ("get_result", []) => Some(self.ir.compare(
                Condition::NotEqual,
                Scalar::from(self.context.result).tag,
                tag::UNSET,
            )),
            ("set_result", [term]) => self.term(term, filled).and_then(|value| self.give(value)),
            ("argv", [_, _]) => {
                let given = self.all_given(terms, filled)?;
                let list = self.list(&given[0])?;
                let number = self.index(&given[1])?;
                let index = self.ir.binary(Binary::Subtract, number, 1);
                self.item(service::ITEM_OR_NIL, list, index)
                    .and_then(|item| self.give(item))
            }
            ("ret", [] | [_]) if !self.context.in_brace => {
                self.terms(terms, filled)?
                    .into_iter()
                    .for_each(|value| self.assign(self.context.result, value));
                let status = self.ir.binary(
                    Binary::Xor,
                    self.context.status,
                    i64::from(self.context.inverted),
                );
                self.ir.assign(self.returned, status);
                self.leave_for(self.finish)
            }
            ("break" | "continue", [] | [Term::Constant(_)]) => {
                let levels = loops::levels(terms.first().and_then(constant));
                let (head, end) = *self
                    .context
                    .loops
                    .iter()
                    .rev()
                    .nth(usize::from(levels) - 1)?;
                self.leave_for(if name == "break" { end } else { head })
            }
            ("while", [condition, body]) => {
                let is_endless = matches!(constant(condition), Some(Value::True));
                self.repeat_while(
                    if is_endless {
                        None
                    } else {
                        Some(block(condition)?)
                    },
                    block(body)?,
                    None,
                )
                .and(SUCCESS)
            }
            _ => None,
        }
    }

    /// What follows goes in a block that nothing reaches.
    fn leave_for(&mut self, target: hotline_ir::BlockId) -> Option<Operand> {
        self.ir.jump(target);
        let unreachable = self.ir.block();
        self.ir.switch_to(unreachable);
        SUCCESS
    }

    fn each(&mut self, arguments: &Arguments, filled: &Filled) -> Option<Operand> {
        let [source, names @ .., body] = &arguments.positional[..] else {
            return None;
        };
        if matches!(names, [last, _] if constant(last).is_none_or(|last| last.to_number().is_some()))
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
            Some(items) => Given::Object(items.as_data().into()),
            None => self.given(source, Use::Value, filled)?,
        };
        if let Targets::Pair(_) = targets {
            source = Given::Direct(self.request(Job::Pairs, &[source])?.0);
        }
        let list = self.list(&source)?;
        self.visit(
            (list, 0.0.into()),
            &targets,
            &Ordinals::new(&options),
            block(body)?,
            None,
        )
        .and(SUCCESS)
    }

    fn counting_loop(&mut self, arguments: &Arguments, filled: &Filled) -> Option<Operand> {
        let [first, last, name, body] = &arguments.positional[..] else {
            return None;
        };
        let mut number = |term| {
            self.given(term, Use::Value, filled)
                .and_then(|given| self.number(&given))
        };
        let first = number(first)?;
        let last = number(last)?;
        let given = match &arguments.named[..] {
            [] => None,
            [(key, step)] if constant(key)?.text() == "by" => Some(number(step)?),
            _ => return None,
        };
        let rises = self.ir.compare(Condition::GreaterOrEqual, last, first);
        let toward = self.ir.select(rises, 1.0, -1.0);
        // A step that leads away is warned of.
        let progress = self
            .ir
            .binary(Binary::Multiply, given.unwrap_or(toward), toward);
        self.ir
            .guard(Condition::Greater, progress, 0.0, self.give_up);
        let variable = Variable::new(constant(name)?.as_text()?.clone());
        self.count(
            [first, last, given.unwrap_or(toward)],
            &variable,
            block(body)?,
            None,
        )
        .and(SUCCESS)
    }

    fn call(&mut self, callee: &Rc<Macro>, values: &[Scalar]) -> Option<Operand> {
        let function = self.linker.function_of(callee, values.len())?;
        let frame = cells::FRAME_SIZE;
        for (index, &value) in values.iter().enumerate() {
            self.write(Cell::Frame, frame + cells::argument(index), value);
        }
        // The nesting of scripts is at least that of the open calls and loops.
        let left = self.ir.read(Type::Int, Cell::Frame(cells::DEPTH_LEFT));
        let left = self.ir.binary(Binary::Subtract, left, self.nesting as i64);
        self.ir.write(Cell::Frame(frame + cells::DEPTH_LEFT), left);
        let writes = Writes {
            all_globals: self.linker.unit.with_objects,
            frame_from: Some(frame),
            listed: [Cell::Global(cells::STEPS_LEFT)].into(),
        };
        let status = self.ir.define(Type::Int, |to| Op::Call {
            to,
            function,
            frame,
            writes,
        });
        self.ir
            .guard(Condition::NotEqual, status, Verdict::GAVE_UP, self.give_up);
        let result = self.read(Cell::Frame, frame + cells::RETURNED);
        let after = self.ir.block();
        self.ir
            .guard(Condition::NotEqual, result.tag, tag::UNSET, after);
        self.give(result);
        self.go_on_at(after);
        Some(status)
    }
}
