//! A fast path for the commonest commands: an assignment or a standard command whose terms are all
//! simple.

use super::{Filler, Plan};
use crate::library::{self, Builtin};
use crate::run::{Counter, HandlerCache, Outcome, Task, Variable};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Position, Statement, Target, Term};
use crate::value::{Named, Value};

/// The arguments are passed in an array on the stack, so their number is limited.
const MAX_ARGUMENTS: usize = 3;

pub enum Direct {
    Assign(Variable, Simple),
    Call(&'static Builtin, HandlerCache, Vec<Simple>),
}

/// A term that logs nothing and has nothing inside it.
pub enum Simple {
    Constant(Value),
    Variable(Variable),
    Brace(usize),
    Argument(usize),
}

impl Direct {
    pub fn of(plan: &Plan) -> Option<Self> {
        let simple = |term: &Term| match term {
            Term::Constant(value) => Some(Simple::Constant(value.clone())),
            Term::Variable(variable) => Some(Simple::Variable(variable.clone())),
            Term::Hole(hole) => match plan.fillers[*hole] {
                Filler::Brace(index) => Some(Simple::Brace(index)),
                Filler::Argument(number) => Some(Simple::Argument(number)),
                Filler::Count | Filler::List => None,
            },
            _ => None,
        };
        match &plan.statement {
            Statement::Assign(Target::Variable(variable), term) => {
                Some(Self::Assign(variable.clone(), simple(term)?))
            }
            Statement::Call {
                name, arguments, ..
            } if arguments.named.is_empty() && plan.open_loop.is_none() => {
                let builtin = library::builtin(name)?;
                if arguments.positional.len() > MAX_ARGUMENTS {
                    return None;
                }
                let terms = arguments
                    .positional
                    .iter()
                    .map(simple)
                    .collect::<Option<_>>()?;
                Some(Self::Call(builtin, HandlerCache::default(), terms))
            }
            _ => None,
        }
    }
}

impl Task<'_> {
    /// Runs a command whose braces start at `base`. If it returns `None`, nothing has changed and
    /// the general path must run the command.
    #[inline(always)]
    pub(super) fn run_directly(
        &mut self,
        direct: &Direct,
        plan: &Plan,
        at: Position,
        base: usize,
    ) -> Option<Outcome> {
        match direct {
            Direct::Assign(variable, term) => {
                let value = self.simple(term, base)?;
                let succeeded = self.note_braces(base);
                Some(Ok(self.assign(variable, value, succeeded)))
            }
            Direct::Call(builtin, cache, terms) => {
                let Statement::Call { arguments, .. } = &plan.statement else {
                    return None;
                };
                let mut values = [const { Value::Nil }; MAX_ARGUMENTS];
                for (value, term) in values.iter_mut().zip(terms) {
                    *value = self.simple(term, base)?;
                }
                if !self.resolves_to(builtin, cache) {
                    return None;
                }
                self.shared.count(Counter::HandlerHits);
                self.at = at;
                self.note_braces(base);
                let values = &values[..terms.len()];
                let named = Named::default();
                Some(self.call_builtin(builtin, values, &named, &arguments.positional))
            }
        }
    }

    #[inline(always)]
    fn simple(&self, term: &Simple, base: usize) -> Option<Value> {
        let (value, origin) = match term {
            Simple::Constant(value) => return Some(value.clone()),
            Simple::Variable(variable) => return self.frame.variables.get(variable).cloned(),
            Simple::Brace(index) => (&self.temporaries[base + index].value, Origin::Brace),
            Simple::Argument(number) => (self.frame.argument(*number)?, Origin::Argument),
        };
        (!embedding::is_pasted(value, origin)).then(|| embedding::reread(value, origin))
    }
}
