//! Lowers the statements.

use super::host::HostCall;
use super::lower::Lowering;
use super::services::StackTop;
use super::syntax::{Action, Expression, For, If, Kind, Statement};
use crate::limits::MAX_LINE_NUMBER;
use crate::profile::line_count_address;
use crate::storage::{GOSUBS, LINE_TABLE, STATEMENT_COUNT, Variable};
use crate::text::{Position, Scan};
use hotline_ir::{Binary, BlockId, Cell, Condition, Location, Op, Operand, Type, Width, Writes};
use hotline_report::slots;

/// An item of the GOSUB stack is a packed position. From this bit up it holds the number of its
/// compiled GOSUB, counted from 1. The machine leaves 0 there.
const SITE_SHIFT: i64 = 48;

impl Lowering<'_, '_> {
    pub fn statement(&mut self, statement: &Statement) {
        self.count(statement);
        self.resume_at(statement.resume());
        match &statement.kind {
            Kind::Actions(actions) => {
                for (resume, action) in actions {
                    self.resume_at(*resume);
                    self.action(action);
                }
                self.ir.jump(self.block(self.index + 1));
            }
            Kind::If(test) => self.test(test),
            Kind::Goto(target) => self.jump(target, None),
            Kind::Gosub(target) => self.jump(target, Some(statement.end)),
            Kind::Return => self.return_from_gosub(),
            Kind::For(header) => self.enter_loop(statement, header),
            Kind::Next(variable) => self.next(*variable, statement.end),
            Kind::MachineOnly => self.always_exit(),
        }
    }

    fn count(&mut self, statement: &Statement) {
        self.spend_statement();
        if self.machine.profiler.is_some() {
            let line = statement.start.line;
            self.ir.push(Op::Count {
                address: line_count_address(line),
            });
            self.ir.push(Op::Count {
                address: STATEMENT_COUNT,
            });
            self.ir.push(Op::Publish {
                slot: Operand::Int(slots::PLACE as i64),
                value: Operand::Int(line.into()),
            });
        }
    }

    fn host_call(&mut self, call: HostCall, a: impl Into<Operand>, b: impl Into<Operand>) {
        self.ir.host_call(call as u32, a, b, Writes::default());
    }

    fn action(&mut self, action: &Action) {
        match action {
            Action::Assign(variable, value) => {
                let value = self.last_value(value);
                self.write(variable.cell(), value);
            }
            Action::Perform(service) => _ = self.last_value(service),
            Action::PrintNumber(value) => {
                let value = self.last_value(value);
                self.host_call(HostCall::PrintNumber, value, 0);
            }
            Action::PrintString(text) => self.host_call(HostCall::PrintString, i64::from(*text), 0),
            Action::PrintZone => self.host_call(HostCall::PrintZone, 0, 0),
            Action::PrintNewline => self.host_call(HostCall::PrintNewline, 0, 0),
        }
    }

    /// Lowers IF, which skips the rest of its line unless the condition holds.
    fn test(&mut self, test: &If) {
        let a = self.value(&test.left);
        let b = self.value(&test.right);
        let later = &self.statements[self.index + 1..];
        let next_line = self.index + 1 + later.iter().take_while(|it| !it.start.opens_line).count();
        self.ir.guard(test.condition, a, b, self.block(next_line));
        match &test.target {
            Some(target) => self.jump(target, None),
            None => self.ir.jump(self.block(self.index + 1)),
        }
    }

    /// Lowers GOTO, or GOSUB if there is a position to come `back` to.
    fn jump(&mut self, target: &Expression, back: Option<Position>) {
        let number = self.value(target);
        let index = self.find_line(number);
        if let Some(back) = back {
            self.save_return(back, number);
        }
        if let Operand::Int(index) = index {
            let block = self.jump_target(index as usize);
            return self.ir.jump(block);
        }
        let dispatcher = self.dispatcher(self.line_dispatcher);
        self.line_dispatcher = Some(dispatcher);
        self.dispatch(dispatcher, index);
    }

    /// Returns the index of the line's first statement, and takes a side exit if there is no such
    /// line.
    fn find_line(&mut self, number: Operand) -> Operand {
        if let Operand::Int(number) = number {
            let machine = self.machine;
            let line = machine.program.find(&machine.memory, number as i32);
            return match line.and_then(|line| self.index_of(Some(line))) {
                Some(index) => Operand::Int(index as i64),
                None => self.exit_without_value(),
            };
        }
        self.require(Condition::Below, number, i64::from(MAX_LINE_NUMBER) + 1);
        let location = Location::element(i64::from(LINE_TABLE), number, 8);
        let entry = self.ir.load(Type::Int, Width::Word, location);
        self.require(Condition::NotEqual, entry, 0);
        self.ir.binary(Binary::Subtract, entry, 1)
    }

    fn save_return(&mut self, back: Position, target: Operand) {
        self.return_targets.push(self.block(self.index + 1));
        let site = self.return_targets.len() as i64;
        self.push(GOSUBS, Operand::Int(back.packed() | site << SITE_SHIFT));
        if self.machine.profiler.is_some() {
            self.host_call(HostCall::RecordGosub, i64::from(back.line), target);
        }
    }

    fn return_from_gosub(&mut self) {
        let StackTop { item, depth_below } = self.top(GOSUBS);
        let site = self.ir.binary(Binary::ShiftRightLogical, item, SITE_SHIFT);
        self.require(Condition::NotEqual, site, 0);
        self.ir.write(Cell::Global(GOSUBS.depth_cell), depth_below);
        if self.machine.profiler.is_some() {
            self.host_call(HostCall::RecordReturn, 0, 0);
        }
        let dispatcher = self.dispatcher(self.return_dispatcher);
        let index = self.ir.binary(Binary::Subtract, site, 1);
        self.return_dispatcher = Some(dispatcher);
        self.dispatch(dispatcher, index);
    }

    fn statement_after(&self, end: Position) -> Option<usize> {
        self.index_of(self.machine.memory.next_statement(end))
    }

    fn enter_loop(&mut self, opener: &Statement, header: &For) {
        let Some(body) = self.statement_after(opener.end) else {
            return self.always_exit();
        };
        let first = self.value(&header.first);
        let limit = self.value(&header.limit);
        let step = self.value(&header.step);
        let end = self.machine.memory.end_of_loop(opener.end, header.variable);
        let done = match end.and_then(|end| self.statement_after(end)) {
            Some(after) => self.set_loop(header, first, Some(0), after),
            None => self.side_exit_block(),
        };
        let again = self.set_loop(header, first, Some(opener.start.packed()), body);
        self.compare_with_limit(first, limit, step, again, done);
    }

    /// Lowers a NEXT that ends at `end`, on the guess that the nearest FOR of its variable opened
    /// the loop. If another did, the code takes a side exit and the machine finds it.
    fn next(&mut self, variable: Variable, end: Position) {
        for earlier in self.statements[..self.index].iter().rev() {
            if let Kind::For(header) = &earlier.kind
                && header.variable == variable
            {
                return self.repeat_loop(earlier, header, end);
            }
        }
        self.always_exit();
    }

    /// Lowers NEXT together with the FOR that the machine would run again.
    fn repeat_loop(&mut self, opener: &Statement, header: &For, end: Position) {
        let Some(body) = self.statement_after(opener.end) else {
            return self.always_exit();
        };
        let Some(after) = self.statement_after(end) else {
            return self.always_exit();
        };
        let open = self.read(header.variable.loop_cell());
        self.require(Condition::Equal, open, opener.start.packed());
        // The machine evaluates the first value again too, and that may fail or advance RND.
        self.value(&header.first);
        let limit = self.value(&header.limit);
        let step = self.value(&header.step);
        self.count(opener);
        let old = self.read(header.variable.cell());
        let value = self.ir.binary(Binary::Add, old, step);
        let again = self.set_loop(header, value, None, body);
        let done = self.set_loop(header, value, Some(0), after);
        self.compare_with_limit(value, limit, step, again, done);
    }

    /// Makes a block that stores the loop's variable and any new `state`, and then goes to the
    /// statement `next`.
    fn set_loop(
        &mut self,
        header: &For,
        value: Operand,
        state: Option<i64>,
        next: usize,
    ) -> BlockId {
        let block = self.ir.block();
        self.fill_block(block, |it| {
            let value = it.wrap(value);
            it.write(header.variable.cell(), value);
            if let Some(state) = state {
                it.write(header.variable.loop_cell(), state);
            }
            let block = it.jump_target(next);
            it.ir.jump(block);
        })
    }

    fn compare_with_limit(
        &mut self,
        value: Operand,
        limit: Operand,
        step: Operand,
        again: BlockId,
        done: BlockId,
    ) {
        let downward = self.ir.compare(Condition::Less, step, 0);
        let low = self.ir.select(downward, limit, value);
        let high = self.ir.select(downward, value, limit);
        self.ir
            .branch(Condition::LessOrEqual, low, high, again, done);
    }
}
