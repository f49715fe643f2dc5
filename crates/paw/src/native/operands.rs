//! Lowers terms to IR. Whatever involves an object becomes a request to the interpreter.

use super::host_calls::{Input, Job, Request, host_call};
use super::lowering::{Lowering, Scalar};
use super::scalar::{self, ReturnCode, cells, tag};
use crate::bytecode::{Filler, Plan};
use crate::run::Variable;
use crate::syntax::embedding::Origin;
use crate::syntax::{Binding, HoleRole, Part, Step, Term};
use crate::value::Value;
use crate::value::number::FIRST_WITH_EXPONENT;
use hotline_ir::{Binary, Cell, Condition, Operand, Type, Unary, Writes};

/// A planned command whose braces have been evaluated.
pub struct FilledPlan<'a> {
    pub plan: &'a Plan,
    pub braces: Vec<Scalar>,
}

/// A term that has been evaluated, except for a hole's round trip through text.
#[derive(Clone)]
pub enum Evaluated {
    Object(Value),
    Direct(Scalar),
    Hole(Scalar, Origin, HoleRole),
}

impl Lowering<'_> {
    pub fn evaluate(
        &mut self,
        term: &Term,
        role: HoleRole,
        filled: &FilledPlan,
    ) -> Option<Evaluated> {
        Some(Evaluated::Direct(match term {
            // Code that held a block could come to own itself.
            Term::Constant(Value::Block(_)) => return None,
            Term::Constant(value) => match scalar::parts(value) {
                Some((tag, number)) => Scalar {
                    tag: tag.into(),
                    number: number.into(),
                    may_be_negative_zero: number.is_sign_negative() && number == 0.0,
                },
                None => return Some(Evaluated::Object(value.clone())),
            },
            Term::Variable(variable) => self.value_of(variable)?,
            Term::Hole(hole) => return self.hole(*hole, role, filled),
            Term::Path(start, steps) => {
                let mut container = self.evaluate(start, HoleRole::Container, filled)?;
                for step in steps {
                    container = Evaluated::Direct(self.follow(container, step, filled)?);
                }
                return Some(container);
            }
            Term::Exists(path) if matches!(**path, Term::Path(..)) => {
                let found = self.evaluate(path, HoleRole::Value, filled)?;
                self.request_value(Job::Exists, &[found])?
            }
            Term::String(parts) => {
                let parts = parts
                    .iter()
                    .filter(|part| !matches!(part, Part::Literal(text) if text.is_empty()));
                let parts = parts.map(|part| match part {
                    Part::Literal(text) => Some(Evaluated::Object(Value::string(&text[..]))),
                    Part::Variable(variable) => self.value_of(variable).map(Evaluated::Direct),
                    Part::Hole(hole) => self.hole(*hole, HoleRole::Quoted, filled),
                    Part::Exists(_) => None,
                });
                let parts = parts.collect::<Option<Vec<_>>>()?;
                self.request_value(Job::Interpolate, &parts)?
            }
            Term::Exists(_) | Term::Indirect(_) | Term::Invalid(_) => return None,
        }))
    }

    pub fn evaluate_all(&mut self, terms: &[Term], filled: &FilledPlan) -> Option<Vec<Evaluated>> {
        terms
            .iter()
            .map(|term| self.evaluate(term, HoleRole::Value, filled))
            .collect()
    }

    fn value_of(&mut self, variable: &Variable) -> Option<Scalar> {
        self.variable(variable)
            .map(|slot| self.require(slot.into(), tag::UNSET))
    }

    fn hole(&mut self, hole: usize, role: HoleRole, filled: &FilledPlan) -> Option<Evaluated> {
        let filler = filled.plan.fillers[hole];
        let origin = if let Filler::Brace(_) = filler {
            Origin::Brace
        } else {
            Origin::Argument
        };
        Some(Evaluated::Hole(self.filling(filler, filled)?, origin, role))
    }

    pub fn filling(&mut self, filler: Filler, filled: &FilledPlan) -> Option<Scalar> {
        let index = match filler {
            Filler::Brace(index) => return Some(filled.braces[index]),
            Filler::Argument(number) => number.checked_sub(1)?,
            Filler::Count => return Some(Scalar::integer((self.argument_count? as f64).into())),
            Filler::List => return None,
        };
        if index >= self.argument_count.unwrap_or(cells::MAX_ARGUMENTS) {
            return None;
        }
        let value = self.read(Cell::Frame, cells::argument(index));
        if self.argument_count.is_some() {
            return Some(value);
        }
        self.builder.unit.arguments = self.builder.unit.arguments.max(index + 1);
        Some(self.require(value, tag::UNSET))
    }

    /// Returns the value after its round trip through text. That is right only if its tag turns out
    /// to be below [`tag::OTHER`].
    pub fn as_scalar(&mut self, evaluated: &Evaluated) -> Option<Scalar> {
        match *evaluated {
            Evaluated::Object(_) => None,
            Evaluated::Direct(value) => Some(value),
            Evaluated::Hole(value, ..) => {
                let tag = self.ir.binary(Binary::And, value.tag, !tag::FLOAT);
                let number = if value.may_be_negative_zero {
                    self.ir.binary(Binary::Add, value.number, 0.0)
                } else {
                    value.number
                };
                Some(Scalar {
                    tag,
                    number,
                    may_be_negative_zero: false,
                })
            }
        }
    }

    pub fn number(&mut self, evaluated: &Evaluated) -> Option<Operand> {
        self.as_scalar(evaluated)
            .map(|value| self.require(value, tag::BOOL).number)
    }

    /// Returns the handle of a list, and takes a side exit for any other value.
    pub fn list(&mut self, evaluated: &Evaluated) -> Option<Operand> {
        let list = match evaluated {
            Evaluated::Object(_) => self.value(evaluated)?,
            _ => self.as_scalar(evaluated)?,
        };
        self.ir
            .guard(Condition::Equal, list.tag, tag::LIST, self.side_exit);
        Some(self.ir.unary(Unary::FloatToInt, list.number))
    }

    pub fn term(&mut self, term: &Term, filled: &FilledPlan) -> Option<Scalar> {
        self.evaluate(term, HoleRole::Value, filled)
            .and_then(|evaluated| self.value(&evaluated))
    }

    pub fn value(&mut self, evaluated: &Evaluated) -> Option<Scalar> {
        let inputs = std::slice::from_ref(evaluated);
        let Some(scalar) = self.as_scalar(evaluated) else {
            return self.request_value(Job::Copy, inputs);
        };
        if !self.builder.unit.with_objects || matches!(evaluated, Evaluated::Direct(_)) {
            return Some(scalar);
        }
        let slot = self.slot();
        self.assign(slot, scalar);
        self.if_tag_reaches(scalar, tag::OTHER, |lowering| {
            let copy = lowering.request_value(Job::Copy, inputs)?;
            lowering.assign(slot, copy);
            Some(())
        })?;
        Some(slot.into())
    }

    /// Lowers `then` as code that runs only if the value's tag is at least `bound`.
    pub fn if_tag_reaches(
        &mut self,
        value: Scalar,
        bound: i64,
        then: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let after = self.ir.block();
        self.ir
            .guard(Condition::GreaterOrEqual, value.tag, bound, after);
        then(self)?;
        self.continue_at(after);
        Some(())
    }

    fn follow(&mut self, container: Evaluated, step: &Step, filled: &FilledPlan) -> Option<Scalar> {
        match step {
            Step::Key(key) => {
                let key = self.evaluate(key, HoleRole::Name, filled)?;
                self.request_value(Job::Member(Value::Undefined), &[container, key])
            }
            Step::Index(index) => {
                let container = self.as_scalar(&container)?;
                let index = self.evaluate(index, HoleRole::Index, filled)?;
                self.ir.guard(
                    Condition::GreaterOrEqual,
                    container.tag,
                    tag::LIST,
                    self.side_exit,
                );
                let handle = self.ir.unary(Unary::FloatToInt, container.number);
                let index = self.index(&index)?;
                self.item(host_call::ITEM_OR_UNDEFINED, handle, index)
            }
        }
    }

    /// Returns an index. It takes a side exit if the number is not integral, or is too large to be
    /// read back as an integer.
    pub fn index(&mut self, evaluated: &Evaluated) -> Option<Operand> {
        let number = self.number(evaluated)?;
        let floor = self.ir.unary(Unary::Floor, number);
        let size = self.ir.unary(Unary::Abs, number);
        self.ir
            .guard(Condition::Equal, floor, number, self.side_exit);
        let limit = if let Evaluated::Hole(_, _, HoleRole::Index) = evaluated {
            FIRST_WITH_EXPONENT
        } else {
            u32::MAX.into()
        };
        self.ir.guard(Condition::Less, size, limit, self.side_exit);
        Some(self.ir.unary(Unary::FloatToInt, number))
    }

    pub fn item(&mut self, host_call: u32, handle: Operand, index: Operand) -> Option<Scalar> {
        self.call_host(host_call, handle, index)?;
        Some(self.read(Cell::Global, cells::OUTPUT))
    }

    /// Assigns a list's members to the bindings. It returns the list, which an assignment to the
    /// variable that held it has not changed.
    pub fn unpack(&mut self, bindings: &[Binding], list: &Evaluated) -> Option<Scalar> {
        let handle = self.list(list)?;
        let mut next = 0;
        let number = self.ir.unary(Unary::IntToFloat, handle);
        let list = Scalar {
            tag: tag::LIST.into(),
            number,
            may_be_negative_zero: false,
        };
        for Binding { key, variable } in bindings {
            let value = match key {
                Some(key) => {
                    let inputs = [
                        Evaluated::Direct(list),
                        Evaluated::Object(Value::string(&key[..])),
                    ];
                    self.request_value(Job::Member(Value::Nil), &inputs)?
                }
                None => self.item(host_call::ITEM_OR_NIL, handle, Operand::Int(next))?,
            };
            next += i64::from(key.is_none());
            let slot = self.variable(variable)?;
            self.assign(slot, value);
        }
        Some(list)
    }

    /// Asks the interpreter for a job that always succeeds, and returns the result.
    pub fn request_value(&mut self, job: Job, inputs: &[Evaluated]) -> Option<Scalar> {
        let (result, _) = self.request(job, inputs)?;
        Some(result)
    }

    /// Asks the interpreter for a job, and returns the result and the status.
    pub fn request(&mut self, job: Job, inputs: &[Evaluated]) -> Option<(Scalar, Operand)> {
        if inputs.len() > cells::MAX_INPUTS {
            return None;
        }
        let inputs = inputs.iter().enumerate().map(|(index, evaluated)| {
            let (value, input) = match *evaluated {
                Evaluated::Object(ref object) => return Input::Constant(object.clone()),
                Evaluated::Direct(value) => (value, Input::Direct),
                Evaluated::Hole(value, origin, role) => (value, Input::Hole(origin, role)),
            };
            self.write(Cell::Global, cells::input(index), value);
            input
        });
        let request = Request {
            job,
            inputs: inputs.collect(),
        };
        let number = Operand::Int(self.builder.unit.requests.len() as i64);
        self.builder.unit.requests.push(request);
        let status = self.call_host(host_call::REQUEST, number, Operand::Int(0))?;
        Some((self.read(Cell::Global, cells::OUTPUT), status))
    }

    /// Makes a host call, and takes a side exit if it fails. Code that is only for numbers can make
    /// none.
    pub fn call_host(&mut self, host_call: u32, a: Operand, b: Operand) -> Option<Operand> {
        if !self.builder.unit.with_objects {
            return None;
        }
        let listed = [cells::OBJECTS, cells::OUTPUT, cells::OUTPUT + 8]
            .map(Cell::Global)
            .into();
        let writes = Writes {
            listed,
            ..Writes::default()
        };
        let answer = self.ir.host_call(host_call, a, b, writes);
        self.ir.guard(
            Condition::NotEqual,
            answer,
            ReturnCode::SIDE_EXIT,
            self.side_exit,
        );
        Some(answer)
    }

    /// Returns the handle that the next object will have.
    pub fn next_handle(&mut self) -> Operand {
        self.ir.read(Type::Int, Cell::Global(cells::OBJECTS))
    }
}
