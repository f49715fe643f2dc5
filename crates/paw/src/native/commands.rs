//! The commands that machine code can carry out.

use super::lowering::{Lowering, Scalar};
use super::scalar::{self, Verdict, cells, tag};
use crate::bytecode::{Filler, Plan};
use crate::library::loops;
use crate::run::{Handler, Macro, Role, Variable};
use crate::syntax::{Arguments, Block, Command, Form, Statement, Target, Term};
use crate::value::Value;
use hotline_ir::{Binary, Cell, Condition, Op, Operand, Type, Writes};
use std::rc::Rc;

/// A planned command whose braces have been evaluated.
struct Filled<'a> {
    plan: &'a Plan,
    braces: Vec<Scalar>,
}

const SUCCESS: Option<Operand> = Some(Operand::Int(1));

fn constant(term: &Term) -> Option<&Value> {
    if let Term::Constant(value) = term { Some(value) } else { None }
}

fn block(term: &Term) -> Option<&Block> {
    if let Value::Block(block) = constant(term)? { Some(block) } else { None }
}

impl Lowering<'_> {
    /// Gives the command's status.
    pub fn command(&mut self, command: &Command) -> Option<Operand> {
        if let Form::Group(block) = command.form() {
            return self.script(block, Role::Script);
        }
        let mut filled = Filled { plan: command.plan(self.scope)?, braces: Vec::new() };
        let mut succeeded = Operand::Int(1);
        for body in command.braces() {
            let (value, status) = self.brace(body)?;
            filled.braces.push(value);
            succeeded = self.ir.binary(Binary::And, succeeded, status);
        }
        if !filled.braces.is_empty() && !self.context.in_brace {
            self.ir.assign(self.braces_succeeded, succeeded);
        }
        // Arguments that machine code can hold are all inert.
        filled.plan.open_reads.iter().try_for_each(|&(filler, _)| self.filling(filler, &filled).map(drop))?;
        match &filled.plan.statement {
            Statement::Assign(Target::Variable(variable), term) => {
                let (value, slot) = (self.term(term, &filled)?, self.variable(variable)?);
                self.assign(slot, value);
                self.give(value).and(Some(succeeded))
            }
            Statement::Fetch(term) => self.term(term, &filled).and_then(|value| self.give(value)),
            Statement::Call { name, arguments, .. } => {
                match self.linker.resolve(name, self.environment, self.is_root)? {
                    Handler::Builtin(builtin) if builtin.name == "for" => {
                        self.counting_loop(arguments, &filled)
                    }
                    _ if !arguments.named.is_empty() => None,
                    Handler::Builtin(builtin) if let Some(numeric) = builtin.numeric => {
                        let values = self.terms(&arguments.positional, &filled)?;
                        self.calculate(numeric, &values)
                    }
                    Handler::Builtin(builtin) => self.control(builtin.name, &arguments.positional, &filled),
                    Handler::Macro(callee) => self
                        .terms(&arguments.positional, &filled)
                        .and_then(|values| self.call(&callee, &values)),
                    Handler::Host(_) => None,
                }
            }
            _ => None,
        }
    }

    pub fn give(&mut self, result: Scalar) -> Option<Operand> {
        self.assign(self.context.result, result);
        SUCCESS
    }

    fn terms(&mut self, terms: &[Term], filled: &Filled) -> Option<Vec<Scalar>> {
        terms.iter().map(|term| self.term(term, filled)).collect()
    }

    fn term(&mut self, term: &Term, filled: &Filled) -> Option<Scalar> {
        match term {
            Term::Constant(value) => {
                let (tag, number) = scalar::parts(value)?;
                Some(Scalar {
                    tag: tag.into(),
                    number: number.into(),
                    may_be_negative_zero: number.is_sign_negative() && number == 0.0,
                })
            }
            Term::Variable(variable) => {
                self.variable(variable).map(|slot| self.require(slot.into(), tag::UNSET))
            }
            Term::Hole(hole) => {
                let value = self.filling(filled.plan.fillers[*hole], filled)?;
                let tag = self.ir.binary(Binary::And, value.tag, !tag::FLOAT);
                let number = if value.may_be_negative_zero {
                    self.ir.binary(Binary::Add, value.number, 0.0)
                } else {
                    value.number
                };
                Some(Scalar { tag, number, may_be_negative_zero: false })
            }
            _ => None,
        }
    }

    fn filling(&mut self, filler: Filler, filled: &Filled) -> Option<Scalar> {
        let index = match filler {
            Filler::Brace(index) => return Some(filled.braces[index]),
            Filler::Argument(number) => number.checked_sub(1)?,
            Filler::Count | Filler::List => return None,
        };
        (index < self.argument_count.unwrap_or(cells::MOST_ARGUMENTS)).then_some(())?;
        let value = self.read(Cell::Frame, cells::argument(index));
        if self.argument_count.is_some() {
            return Some(value);
        }
        self.linker.unit.arguments = self.linker.unit.arguments.max(index + 1);
        Some(self.require(value, tag::UNSET))
    }

    fn control(&mut self, name: &str, terms: &[Term], filled: &Filled) -> Option<Operand> {
        match (name, terms) {
            ("true" | "false", []) => Some(Operand::Int((name == "true").into())),
            ("get_result", []) => {
                Some(self.ir.compare(Condition::NotEqual, Scalar::from(self.context.result).tag, tag::UNSET))
            }
            ("set_result", [term]) => self.term(term, filled).and_then(|value| self.give(value)),
            ("if", [term]) => {
                let number = self.term(term, filled)?.number;
                let truth = self.ir.compare(Condition::NotEqual, number, 0.0);
                self.answer(truth)
            }
            ("ret", [] | [_]) if !self.context.in_brace => {
                self.terms(terms, filled)?
                    .into_iter()
                    .for_each(|value| self.assign(self.context.result, value));
                let status =
                    self.ir.binary(Binary::Xor, self.context.status, i64::from(self.context.inverted));
                self.ir.assign(self.returned, status);
                self.leave_for(self.finish)
            }
            ("break" | "continue", [] | [Term::Constant(_)]) => {
                let levels = loops::levels(terms.first().and_then(constant));
                let (head, end) = *self.context.loops.iter().rev().nth(usize::from(levels) - 1)?;
                self.leave_for(if name == "break" { end } else { head })
            }
            ("while", [condition, body]) => {
                let is_endless = matches!(constant(condition), Some(Value::Bool(true)));
                self.repeat_while(if is_endless { None } else { Some(block(condition)?) }, block(body)?, None)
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

    fn counting_loop(&mut self, arguments: &Arguments, filled: &Filled) -> Option<Operand> {
        let [first, last, name, body] = &arguments.positional[..] else { return None };
        let mut number = |term| self.term(term, filled).map(|value| self.require(value, tag::BOOL).number);
        let (first, last) = (number(first)?, number(last)?);
        let given = match &arguments.named[..] {
            [] => None,
            [(key, step)] if constant(key)?.text() == "by" => Some(number(step)?),
            _ => return None,
        };
        let rises = self.ir.compare(Condition::GreaterOrEqual, last, first);
        let toward = self.ir.select(rises, 1.0, -1.0);
        // A step that leads away is warned of.
        let progress = self.ir.binary(Binary::Multiply, given.unwrap_or(toward), toward);
        self.ir.guard(Condition::Greater, progress, 0.0, self.give_up);
        let variable = Variable::new(constant(name)?.as_text()?.clone());
        self.count([first, last, given.unwrap_or(toward)], &variable, block(body)?, None).and(SUCCESS)
    }

    fn call(&mut self, callee: &Rc<Macro>, values: &[Scalar]) -> Option<Operand> {
        let (function, frame) = (self.linker.function_of(callee, values.len())?, cells::FRAME_SIZE);
        for (index, &value) in values.iter().enumerate() {
            self.write(Cell::Frame, frame + cells::argument(index), value);
        }
        // The nesting of scripts is at least that of the open calls and loops.
        let left = self.ir.read(Type::Int, Cell::Frame(cells::DEPTH_LEFT));
        let left = self.ir.binary(Binary::Subtract, left, self.nesting as i64);
        self.ir.write(Cell::Frame(frame + cells::DEPTH_LEFT), left);
        let writes = Writes {
            frame_from: Some(frame),
            listed: [Cell::Global(cells::STEPS_LEFT)].into(),
            ..Writes::default()
        };
        let status = self.ir.define(Type::Int, |to| Op::Call { to, function, frame, writes });
        self.ir.guard(Condition::NotEqual, status, Verdict::GAVE_UP, self.give_up);
        let (result, after) = (self.read(Cell::Frame, frame + cells::RETURNED), self.ir.block());
        self.ir.guard(Condition::NotEqual, result.tag, tag::UNSET, after);
        self.give(result);
        self.go_on_at(after);
        Some(status)
    }
}
