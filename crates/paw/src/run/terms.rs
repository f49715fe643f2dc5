//! Evaluates the terms of arguments.

use super::{Task, Variable};
use crate::bytecode::Filler;
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Part, Step, Term};
use crate::value::{Value, display, memory};
use std::borrow::Cow;

/// Where a statement's holes are filled from.
#[derive(Clone, Copy)]
pub struct Holes<'a> {
    pub fillers: &'a [Filler],
    /// The index of the command's first brace among the task's temporaries.
    pub base: usize,
    /// The statement was parsed for this one run.
    pub substituted: bool,
}

impl Holes<'_> {
    pub const NONE: Self = Self {
        fillers: &[],
        base: usize::MAX,
        substituted: false,
    };
}

/// Why a term has no value.
pub enum Miss {
    Variable(Variable),
    Item,
    Misuse(&'static str),
}

impl Task<'_> {
    /// Returns what fills a hole, before its round trip through text. It is `None` for an argument
    /// that was not given.
    #[inline]
    pub fn filling(&self, filler: Filler, base: usize) -> Option<(Cow<'_, Value>, Origin)> {
        Some(match filler {
            Filler::Brace(index) => (
                Cow::Borrowed(&self.temporaries[base + index].value),
                Origin::Brace,
            ),
            Filler::Argument(number) => (
                Cow::Borrowed(self.frame.argument(number)?),
                Origin::Argument,
            ),
            Filler::Count => (
                Cow::Owned(self.frame.arguments.len().into()),
                Origin::Argument,
            ),
            Filler::List => (Cow::Owned(self.frame.argument_list()), Origin::Argument),
        })
    }

    #[inline]
    pub fn evaluate(&mut self, term: &Term, holes: Holes) -> Value {
        match term {
            Term::Constant(value) => return value.clone(),
            Term::Variable(variable) if let Some(value) = self.frame.variables.get(variable) => {
                return value.clone();
            }
            Term::Hole(index)
                if let Some((value, origin)) = self.filling(holes.fillers[*index], holes.base) =>
            {
                return embedding::reread(&value, origin);
            }
            _ => {}
        }
        self.try_evaluate(term, holes)
            .unwrap_or_else(|miss| self.report_miss(miss))
    }

    /// Logs why a term has no value, and returns the value that stands in for it.
    #[cold]
    fn report_miss(&mut self, miss: Miss) -> Value {
        match miss {
            Miss::Variable(variable) => {
                let message = format!("Variable not found: {}", variable.name);
                self.log_error("variable", &message);
                return Value::Nil;
            }
            Miss::Misuse(message) => self.log_error("list", message),
            Miss::Item => {}
        }
        Value::Undefined
    }

    #[inline(never)]
    fn try_evaluate(&mut self, term: &Term, holes: Holes) -> Result<Value, Miss> {
        match term {
            Term::Constant(_) | Term::Hole(_) => Ok(self.evaluate(term, holes)),
            Term::Variable(variable) => self
                .frame
                .read(variable)
                .ok_or_else(|| Miss::Variable(variable.clone())),
            Term::Indirect(name) => {
                let variable = Variable::new(self.try_evaluate(name, holes)?.to_text());
                self.frame.read(&variable).ok_or(Miss::Variable(variable))
            }
            Term::Path(start, steps) => {
                let mut value = self.try_evaluate(start, holes)?;
                for step in steps {
                    value = match step {
                        Step::Key(key) => member(&value, &self.evaluate(key, holes).text())?,
                        Step::Index(index) => item(&value, &self.evaluate(index, holes))?,
                    };
                }
                Ok(value)
            }
            Term::Exists(inner) => {
                let found = self.try_evaluate(inner, holes);
                Ok(found.is_ok_and(|value| !value.is_undefined()).into())
            }
            Term::String(parts) => Ok(self.interpolate(parts, holes)),
            Term::Invalid(message) => {
                self.log_error("argument", message);
                Ok(Value::Nil)
            }
        }
    }

    fn interpolate(&mut self, parts: &[Part], holes: Holes) -> Value {
        let mut out = String::new();
        for part in parts {
            let read = |variable| {
                self.frame
                    .variables
                    .get(variable)
                    .cloned()
                    .or_else(|| self.frame.object(&variable.name))
            };
            match part {
                _ if memory::overflows(out.len()) => break,
                Part::Literal(text) => out += text,
                Part::Variable(variable) => match read(variable) {
                    Some(value) => display::write(&mut out, &value),
                    None => drop(self.report_miss(Miss::Variable(variable.clone()))),
                },
                Part::Exists(variable) => {
                    let exists = read(variable).is_some_and(|value| !value.is_undefined());
                    display::write(&mut out, &exists.into());
                }
                Part::Hole(index) => {
                    if let Some((value, origin)) = self.filling(holes.fillers[*index], holes.base) {
                        embedding::write_characters(&mut out, &value, origin);
                    }
                }
            }
        }
        Value::string(out)
    }
}

pub fn member(container: &Value, key: &str) -> Result<Value, Miss> {
    match container {
        Value::List(list) => list.named().get(key).cloned().ok_or(Miss::Item),
        Value::Record(record) => record.field(key).ok_or(Miss::Item),
        _ => Err(Miss::Misuse("Only a list or a struct has keys")),
    }
}

pub fn item(container: &Value, index: &Value) -> Result<Value, Miss> {
    let index = index
        .as_number()
        .ok_or(Miss::Misuse("An index must be a number"))?;
    let index = usize::try_from(index as i64).unwrap_or(usize::MAX);
    let found = match container {
        Value::List(list) => list.get(index),
        Value::Bytes(bytes) => bytes.get(index).map(|&byte| Value::Int(byte.into())),
        Value::Record(record) if let Some(count) = record.count => {
            (index < count).then(|| record.part(index, None))
        }
        _ => {
            return Err(Miss::Misuse(
                "Only a list, bytes or an array of structs has numbered items",
            ));
        }
    };
    found.ok_or(Miss::Item)
}
