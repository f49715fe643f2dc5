//! Runs bytecode. Whatever has no fast path is handed to the code that the interpret tier uses.

use super::compile::{Calculation, Constant, Operand, Operation, Site};
use super::{Code, Plan};
use crate::run::{Counter, Exit, HandlerCache, Holes, Outcome, Role, Task, Temporary};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Command, Form, Script};
use crate::value::Value;
use std::rc::Rc;

impl Task<'_> {
    pub fn run_bytecode(&mut self, script: &Rc<Script>, code: &Code, role: Role) -> Outcome {
        let mut next = 0;
        let mut status = true;
        let records = role.records_status(script);
        let base = self.temporaries.len();
        while let Some(instruction) = code.0.get(next) {
            next += 1;
            let outcome = match &instruction.operation {
                Operation::JumpUnless(needed, otherwise) => {
                    if status != *needed {
                        next = *otherwise;
                    }
                    continue;
                }
                Operation::Count(at) => {
                    self.note_command(*at);
                    continue;
                }
                Operation::Constant(constant, past) => {
                    if self.push_constant(constant) {
                        next = *past;
                    }
                    continue;
                }
                Operation::Compute(calculation, _)
                    if let Some((value, status)) = self.calculate(calculation) =>
                {
                    self.drop_temporaries(calculation.braces);
                    self.temporaries.push(Temporary {
                        value,
                        succeeded: status != instruction.inverted,
                    });
                    continue;
                }
                Operation::Compute(_, site) | Operation::Evaluate(site) => {
                    self.evaluate_site(site, instruction.inverted)?;
                    continue;
                }
                Operation::Brace(body) => {
                    self.push_block(body)?;
                    continue;
                }
                Operation::Test(calculation, _)
                    if let Some((value, status)) = self.calculate(calculation) =>
                {
                    self.note_braces(base);
                    self.drop_temporaries(calculation.braces);
                    self.frame.result = Some(value);
                    Ok(status)
                }
                Operation::Store(variable, _)
                    if !embedding::is_pasted(&self.temporaries[base].value, Origin::Brace) =>
                {
                    let succeeded = self.note_braces(base);
                    let brace = self
                        .temporaries
                        .pop()
                        .expect("a brace comes before each store");
                    let value = embedding::reread(&brace.value, Origin::Brace);
                    Ok(self.assign(variable, value, succeeded))
                }
                Operation::Test(_, site) | Operation::Store(_, site) | Operation::Execute(site) => {
                    self.execute_site(site)
                }
                Operation::Group(block) => self.run_block(block, Role::Script),
                Operation::Substitute(command) => {
                    self.shared.count(Counter::Fallbacks);
                    self.interpret_command(command)
                }
            };
            let succeeded =
                outcome.map_err(|exit| self.leave(script, instruction.command, exit))?;
            status = succeeded != instruction.inverted;
            if records {
                self.frame.status = status;
            }
        }
        Ok(status)
    }

    /// Pushes the constant, and returns true, if the commands that it was folded from still have
    /// their names.
    fn push_constant(&mut self, constant: &Constant) -> bool {
        if constant.checked.get() != self.version() {
            let is_unchanged =
                |builtin: &&'static _| self.resolves_to(builtin, &HandlerCache::default());
            if !constant.commands.iter().all(is_unchanged) {
                return false;
            }
            constant.checked.set(self.version());
        }
        self.temporaries.push(Temporary {
            value: constant.value.clone(),
            succeeded: constant.succeeded,
        });
        true
    }

    /// Returns the result and the status. If it returns `None`, nothing has changed and the command
    /// itself must run.
    #[inline(always)]
    fn calculate(&self, calculation: &Calculation) -> Option<(Value, bool)> {
        let base = self.temporaries.len() - calculation.braces;
        let a = self.number(&calculation.operands[0], base)?;
        let b = self.number(&calculation.operands[1], base)?;
        if self.resolves_to(calculation.builtin, &calculation.cache) {
            calculation.numeric.apply(a, b)
        } else {
            None
        }
    }

    #[inline(always)]
    fn number(&self, operand: &Operand, base: usize) -> Option<f64> {
        match operand {
            Operand::Number(number) => Some(*number),
            Operand::Variable(variable) => self.frame.variables.get(variable)?.as_number(),
            Operand::Brace(index) => Operand::passed(&self.temporaries[base + index].value),
            Operand::Argument(number) => Operand::passed(self.frame.argument(*number)?),
            Operand::Item(list, index) => {
                self.item_number(self.frame.variables.get(list)?, index, base)
            }
        }
    }

    #[inline(never)]
    fn item_number(&self, list: &Value, index: &Operand, base: usize) -> Option<f64> {
        let (Value::List(list), index) = (list, self.number(index, base)?) else {
            return None;
        };
        let integer = index as usize;
        if integer as f64 != index {
            return None;
        }
        list.items().get(integer)?.as_number()
    }

    #[inline(never)]
    fn evaluate_site(&mut self, site: &Site, inverted: bool) -> Result<(), Exit> {
        self.push_brace(|task| task.execute_site(site).map(|status| status != inverted))
    }

    /// Runs a command whose braces have been evaluated.
    #[inline(never)]
    fn execute_site(&mut self, site: &Site) -> Outcome {
        let Site {
            command,
            plan,
            direct,
        } = site;
        let base = self.temporaries.len() - plan.braces;
        let outcome = match direct {
            Some(direct)
                if let Some(outcome) = self.run_directly(direct, plan, command.at, base) =>
            {
                outcome
            }
            _ => self.execute_plan(command, plan, base),
        };
        self.drop_temporaries(self.temporaries.len() - base);
        outcome
    }

    #[inline(never)]
    fn execute_plan(&mut self, command: &Command, plan: &Plan, base: usize) -> Outcome {
        match command.form() {
            Form::Template(template) if !self.plan_holds(plan, base) => {
                self.shared.count(Counter::Fallbacks);
                self.substitute_and_execute(command, template, base)
            }
            _ => {
                let holes = Holes {
                    fillers: &plan.fillers,
                    base,
                    substituted: false,
                };
                self.execute(command, &plan.statement, holes)
            }
        }
    }

    /// Most commands have no brace or one, for which `truncate` is slow.
    #[inline(always)]
    fn drop_temporaries(&mut self, count: usize) {
        for _ in 0..count {
            self.temporaries.pop();
        }
    }
}
