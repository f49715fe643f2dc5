//! The instructions that choose the next BASIC statement.

use super::{EntryPoints, Halt, Machine, Step};
use crate::error::Fault;
use crate::storage::{GOSUBS, INPUT, PUSHES, STATEMENTS_LEFT, Variable};
use crate::text::{CR, Position, Scan};

/// The statement at which a loop goes on, or `None` for the end of the program.
///
/// FS and FE push only a line number for the GO that follows. This carries the exact statement
/// along with it, so that a loop may start or end in the middle of a line.
#[derive(Clone, Copy)]
pub struct LoopTarget(Option<Position>);

impl LoopTarget {
    /// Returns the line's number, or 0 past the end of the program.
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
        self.loop_target = None;
        self.cache.forget_miss();
        // A repeated FOR is the second half of its NEXT, which the machine has begun.
        if self.entry_points.include(self.pointer) && self.repeating.is_none() {
            return Err(Halt::EntryPoint);
        }
        if !self.count_statement() {
            return Err(Halt::Poll);
        }
        Ok(())
    }

    /// Counts a statement, and returns whether it may run. If not, the next poll ends the run.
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
        self.pc = self.statement_start.ok_or(Fault::NoStatementStart)?;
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
        if let Some(loop_target) = self.loop_target.take()
            && loop_target.line() == number
        {
            return self.go_to(loop_target.0);
        }
        let Some(line) = self.program.find(&self.memory, number) else {
            return Err(Fault::NoSuchLine(number).into());
        };
        if self.line == 0 {
            self.cache.clear();
            // The rest of the command is not input for the program.
            self.saved_pointer = self.memory.find(INPUT, CR);
        }
        self.go_to(Some(line))
    }

    pub(super) fn execute_program(&mut self) -> Step {
        self.statement_start = Some(self.pc);
        if self.line == 0 {
            if self.program.is_poked() {
                self.program.index(&mut self.memory);
                self.text_changed();
            }
            self.reset_run();
            self.cache.clear();
        }
        let Some(first) = self.program.first_line(&self.memory) else {
            return Err(Fault::NoProgram.into());
        };
        self.go_to(Some(first))
    }

    /// Ends the program.
    pub fn stop(&mut self) -> Halt {
        self.reset_run();
        Halt::Restart
    }

    /// Drops whatever points into the old text.
    pub fn text_changed(&mut self) {
        self.reset_run();
        self.entry_points = EntryPoints::Uncompiled;
    }

    /// Empties the GOSUB and PUSH stacks, and closes every loop.
    fn reset_run(&mut self) {
        GOSUBS.clear(&mut self.memory);
        PUSHES.clear(&mut self.memory);
        self.close_loops(|_| true);
    }

    /// Closes each open loop whose FOR is at a position that `chosen` accepts.
    pub(super) fn close_loops(&mut self, chosen: impl Fn(Position) -> bool) {
        for name in (0..=u8::MAX).step_by(2) {
            let cell = Variable(name).loop_cell();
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
            self.record_call(self.line, target as u16);
        }
        Ok(())
    }

    pub(super) fn restore_return(&mut self) -> Result<(), Fault> {
        let packed = GOSUBS.pop(&mut self.memory);
        let caller = Position::unpacked(packed.ok_or(Fault::ReturnWithoutGosub)?);
        self.line = caller.line;
        self.pointer = caller.at;
        self.record_return();
        Ok(())
    }

    /// Tells the profiler, if there is one, of a GOSUB from the line `from` to the line `to`.
    pub fn record_call(&mut self, from: u16, to: u16) {
        if let Some(profiler) = &mut self.profiler {
            profiler.record_call(&self.memory, from, to);
        }
    }

    /// Tells the profiler, if there is one, of a RETURN.
    pub fn record_return(&mut self) {
        if let Some(profiler) = &mut self.profiler {
            profiler.record_return(&self.memory);
        }
    }

    /// Runs FS. NEXT comes back to its FOR, so this runs for each iteration, and the limit and the
    /// step are evaluated each time.
    pub(super) fn start_for(&mut self) -> Step {
        let step = self.pop()?;
        let limit = self.pop()?;
        let first = self.pop()?;
        let variable = Variable(self.stack.pop_byte()?);
        let end_of_next = self.repeating.take();
        // The value is compared before it wraps, so that a loop up to the largest integer ends.
        let value = if end_of_next.is_some() {
            i64::from(self.variable(variable)) + i64::from(step)
        } else {
            first.into()
        };
        self.set_variable(variable, self.bits.wrap(value));
        let goes_on = if step < 0 {
            value >= limit.into()
        } else {
            value <= limit.into()
        };
        let state = if goes_on { self.statement.packed() } else { 0 };
        self.memory.set_int(variable.loop_cell(), state);
        let end = if goes_on {
            Some(self.here())
        } else {
            end_of_next.or_else(|| self.memory.end_of_loop(self.here(), variable))
        };
        let end = end.ok_or(Fault::ForWithoutNext(variable.letter()))?;
        self.set_loop_target(self.memory.next_statement(end))
    }

    /// Runs FE, which sends the program back to the variable's FOR.
    pub(super) fn end_for(&mut self) -> Step {
        let variable = Variable(self.stack.pop_byte()?);
        match self.memory.int(variable.loop_cell()) {
            0 => Err(Fault::NextWithoutFor(variable.letter()).into()),
            packed => {
                self.repeating = Some(self.here());
                self.set_loop_target(Some(Position::unpacked(packed)))
            }
        }
    }

    /// Prepares for the GO that follows to go to `statement`.
    fn set_loop_target(&mut self, statement: Option<Position>) -> Step {
        let loop_target = LoopTarget(statement);
        self.loop_target = Some(loop_target);
        Ok(self.stack.push(loop_target.line())?)
    }
}
