//! Runs bytecode. Whatever it has no short way for, it hands to the same code that level 0 uses.

use super::Code;
use super::compile::{Calculation, Constant, Operand, Operation, Site};
use crate::run::{Counter, Exit, HandlerCache, Holes, Outcome, Role, Task, Temporary};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Form, Script};
use crate::value::Value;
use std::rc::Rc;

impl Task<'_> {
    pub fn run_bytecode(&mut self, script: &Rc<Script>, code: &Code, role: Role) -> Outcome {
        let (mut next, mut status, records) = (0, true, role.records_status(script));
        let base = self.temporaries.len();
        while let Some(instruction) = code.0.get(next) {
            next += 1;
            let outcome = match &instruction.operation {
                Operation::Require(needed, otherwise) => {
                    next = if status == *needed { next } else { *otherwise };
                    continue;
                }
                Operation::Count(at) => {
                    self.note_command(*at);
                    continue;
                }
                Operation::Constant(constant, past) => {
                    next = if self.push_constant(constant) { *past } else { next };
                    continue;
                }
                Operation::Compute(calculation, _)
                    if let Some((value, status)) = self.calculate(calculation) =>
                {
                    self.temporaries.truncate(self.temporaries.len() - calculation.braces);
                    self.temporaries.push(Temporary { value, succeeded: status != instruction.inverted });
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
                    self.temporaries.truncate(base);
                    self.frame.result = Some(value);
                    Ok(status)
                }
                Operation::Store(variable, _)
                    if !embedding::is_pasted(&self.temporaries[base].value, Origin::Brace) =>
                {
                    let succeeded = self.note_braces(base);
                    let brace = self.temporaries.pop().expect("a brace comes before each store");
                    Ok(self.assign(variable, embedding::reread(&brace.value, Origin::Brace), succeeded))
                }
                Operation::Test(_, site) | Operation::Store(_, site) | Operation::Execute(site) => {
                    self.execute_site(site)
                }
                Operation::Group(block) => self.run_block(block, Role::Script),
                Operation::Substitute(command) => {
                    self.world.count(Counter::Fallbacks);
                    self.interpret_command(command)
                }
            };
            status = outcome.map_err(|exit| self.leave(script, instruction.command, exit))?
                != instruction.inverted;
            if records {
                self.frame.status = status;
            }
        }
        Ok(status)
    }

    fn push_constant(&mut self, constant: &Constant) -> bool {
        if constant.checked.get() != self.stamp() {
            if !constant.commands.iter().all(|builtin| self.means(builtin, &HandlerCache::default())) {
                return false;
            }
            constant.checked.set(self.stamp());
        }
        self.temporaries.push(Temporary { value: constant.value.clone(), succeeded: constant.succeeded });
        true
    }

    /// None leaves everything as it was, for the command itself to deal with.
    #[inline(always)]
    fn calculate(&self, calculation: &Calculation) -> Option<(Value, bool)> {
        let base = self.temporaries.len() - calculation.braces;
        let (a, b) =
            (self.number(&calculation.operands[0], base)?, self.number(&calculation.operands[1], base)?);
        self.means(calculation.builtin, &calculation.cache).then(|| calculation.numeric.apply(a, b))?
    }

    #[inline(always)]
    fn number(&self, operand: &Operand, base: usize) -> Option<f64> {
        match operand {
            Operand::Number(number) => Some(*number),
            Operand::Variable(variable) => self.frame.variables.get(variable)?.as_number(),
            Operand::Brace(index) => Operand::passed(&self.temporaries[base + index].value),
            Operand::Argument(number) => Operand::passed(self.frame.argument(*number)?),
            Operand::Item(list, index) => self.item_number(self.frame.variables.get(list)?, index, base),
        }
    }

    #[inline(never)]
    fn item_number(&self, list: &Value, index: &Operand, base: usize) -> Option<f64> {
        let (Value::List(list), index) = (list, self.number(index, base)?) else { return None };
        let whole = index as usize;
        (whole as f64 == index).then(|| list.items().get(whole)?.as_number())?
    }

    #[inline(never)]
    fn evaluate_site(&mut self, site: &Site, inverted: bool) -> Result<(), Exit> {
        self.push_brace(|task| task.execute_site(site).map(|status| status != inverted))
    }

    /// Runs a command whose braces have been evaluated.
    #[inline]
    fn execute_site(&mut self, Site { command, plan }: &Site) -> Outcome {
        let base = self.temporaries.len() - plan.braces;
        let outcome = match command.form() {
            Form::Template(template) if !self.plan_holds(plan, base) => {
                self.world.count(Counter::Fallbacks);
                self.substitute_and_execute(command, template, base)
            }
            _ => self.execute(
                command,
                &plan.statement,
                Holes { fillers: &plan.fillers, base, substituted: false },
            ),
        };
        self.temporaries.truncate(base);
        outcome
    }
}
