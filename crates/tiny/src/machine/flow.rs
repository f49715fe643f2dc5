//! The instructions that choose the next BASIC statement.

use super::{Halt, Machine, Offers, Step};
use crate::error::Fault;
use crate::storage::{GOSUBS, INPUT, PUSHES, STATEMENTS_LEFT, Variable};
use crate::text::{CR, Position, Scan};

/// FS and FE push a line number for a GO. This carries the exact statement along with it, so that a
/// loop may start or end in the middle of a line.
#[derive(Clone, Copy)]
pub struct Landing(Option<Position>);

impl Landing {
    /// 0 past the end of the program.
    fn line(self) -> i32 {
        self.0.map_or(0, |position| position.line.into())
    }
}

impl Machine<'_> {
    pub(super) fn begin_statement(&mut self, opens_line: bool) -> Step {
        self.pointer = self.memory.skip_blanks(self.pointer);
        self.statement = Position {
            line: self.line,
            at: self.pointer,
            opens_line,
        };
        self.landing = None;
        self.cache.forget_miss();
        // A repeated FOR is the second half of its NEXT, which the machine has begun.
        if self.offers.include(self.pointer) && self.repeating.is_none() {
            return Err(Halt::Offer);
        }
        if self.count_statement() {
            Ok(())
        } else {
            Err(Halt::Check)
        }
    }

    /// Returns whether the statement may run. If not, the next check ends the run.
    #[inline]
    pub fn count_statement(&mut self) -> bool {
        if self.statement_limit.is_some() {
            let left = self.memory.int(STATEMENTS_LEFT) - 1;
            self.memory.set_int(STATEMENTS_LEFT, left);
            if left < 0 {
                return false;
            }
        }
        if let Some(profiler) = &self.profiler {
            profiler.count(&mut self.memory, self.line);
        }
        true
    }

    /// Goes to a statement, or with `None` ends the program.
    fn go_to(&mut self, statement: Option<Position>) -> Step {
        let Some(statement) = statement else {
            return Err(self.stop());
        };
        self.counter = self.statement_start.ok_or(Fault::NoStatementStart)?;
        self.line = statement.line;
        self.pointer = statement.at;
        self.begin_statement(statement.opens_line)
    }

    fn here(&self) -> Position {
        Position {
            line: self.line,
            at: self.pointer,
            opens_line: false,
        }
    }

    pub(super) fn next_line(&mut self) -> Step {
        if self.line == 0 {
            Err(Halt::Restart)
        } else {
            self.go_to(self.memory.next_line(self.pointer))
        }
    }

    pub(super) fn next_after_colon(&mut self) -> Step {
        self.pointer = self.memory.find(self.pointer, b':');
        match self.memory.next_statement(self.here()) {
            None if self.line == 0 => Err(Halt::Restart),
            next => self.go_to(next),
        }
    }

    pub(super) fn go(&mut self) -> Step {
        let number = self.pop()?;
        if let Some(landing) = self
            .landing
            .take()
            .filter(|landing| landing.line() == number)
        {
            return self.go_to(landing.0);
        }
        let line = self
            .program
            .find(&self.memory, number)
            .ok_or(Fault::NoSuchLine(number))?;
        if self.line == 0 {
            self.cache.clear();
            // The rest of the command is not input for the program.
            self.saved_pointer = self.memory.find(INPUT, CR);
        }
        self.go_to(Some(line))
    }

    pub(super) fn execute_program(&mut self) -> Step {
        self.statement_start = Some(self.counter);
        if self.line == 0 {
            if self.program.is_poked() {
                self.program.index(&mut self.memory);
                self.text_changed();
            }
            self.forget_run();
            self.cache.clear();
        }
        let first = self
            .program
            .first_line(&self.memory)
            .ok_or(Fault::NoProgram)?;
        self.go_to(Some(first))
    }

    pub fn stop(&mut self) -> Halt {
        self.forget_run();
        Halt::Restart
    }

    /// Drops whatever points into the old text.
    pub fn text_changed(&mut self) {
        self.forget_run();
        self.offers = Offers::Next;
    }

    fn forget_run(&mut self) {
        GOSUBS.clear(&mut self.memory);
        PUSHES.clear(&mut self.memory);
        self.close_loops(|_| true);
    }

    pub(super) fn close_loops(&mut self, chosen: impl Fn(Position) -> bool) {
        for cell in (0..=u8::MAX)
            .step_by(2)
            .map(|name| Variable(name).loop_cell())
        {
            if chosen(Position::unpacked(self.memory.int(cell))) {
                self.memory.set_int(cell, 0);
            }
        }
    }

    pub(super) fn save_return(&mut self) -> Result<(), Fault> {
        let here = self.here();
        GOSUBS
            .push(&mut self.memory, here.packed())
            .ok_or(Fault::TooManyGosubs)?;
        // The line that the GO will find is on top of the stack.
        if self.profiler.is_some() && self.stack.holds_number() {
            let target = self.stack.pop()?;
            self.stack.push(target)?;
            self.note_call(self.line, target as u16);
        }
        Ok(())
    }

    pub(super) fn restore_return(&mut self) -> Result<(), Fault> {
        let caller = Position::unpacked(
            GOSUBS
                .pop(&mut self.memory)
                .ok_or(Fault::ReturnWithoutGosub)?,
        );
        self.line = caller.line;
        self.pointer = caller.at;
        self.note_return();
        Ok(())
    }

    /// Runs for each pass of a loop, since NEXT comes back to its FOR, whose limit and step are
    /// therefore evaluated each time.
    pub(super) fn start_for(&mut self) -> Step {
        let step = self.pop()?;
        let limit = self.pop()?;
        let first = self.pop()?;
        let variable = Variable(self.stack.pop_byte()?);
        let next = self.repeating.take();
        // Not wrapped, so that a loop up to the largest integer ends.
        let value = next.map_or(first.into(), |_| {
            i64::from(self.variable(variable)) + i64::from(step)
        });
        self.set_variable(variable, self.bits.wrap(value));
        let goes_on = if step < 0 {
            value >= limit.into()
        } else {
            value <= limit.into()
        };
        self.memory.set_int(
            variable.loop_cell(),
            if goes_on { self.statement.packed() } else { 0 },
        );
        let end = match goes_on {
            true => Some(self.here()),
            false => next.or_else(|| self.memory.end_of_loop(self.here(), variable)),
        };
        let end = end.ok_or(Fault::ForWithoutNext(variable.letter()))?;
        self.land(self.memory.next_statement(end))
    }

    pub(super) fn end_for(&mut self) -> Step {
        let variable = Variable(self.stack.pop_byte()?);
        match self.memory.int(variable.loop_cell()) {
            0 => Err(Fault::NextWithoutFor(variable.letter()).into()),
            packed => {
                self.repeating = Some(self.here());
                self.land(Some(Position::unpacked(packed)))
            }
        }
    }

    fn land(&mut self, statement: Option<Position>) -> Step {
        let landing = Landing(statement);
        self.landing = Some(landing);
        Ok(self.stack.push(landing.line())?)
    }
}
