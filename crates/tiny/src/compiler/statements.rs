//! Lowers the statements.

use super::host::Call;
use super::lower::Lowering;
use super::syntax::{Action, Expression, For, Kind, Statement};
use crate::profile::line_count_address;
use crate::storage::{GOSUBS, LINE_TABLE, STATEMENT_COUNT};
use crate::text::{HIGHEST_LINE_NUMBER, Position, Scan};
use hotline_ir::{Binary, BlockId, Cell, Condition, Location, Op, Operand, Type, Width, Writes};
use hotline_report::slots;

/// Above the position, an item of the GOSUB stack holds the number of its GOSUB, from 1. The machine
/// leaves 0 there.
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
            Kind::If(a, condition, b, target) => self.test(a, *condition, b, target.as_ref()),
            Kind::Goto(target) => self.jump(target, None),
            Kind::Gosub(target) => self.jump(target, Some(statement.end)),
            Kind::Return => self.return_from_gosub(),
            Kind::For(header) => self.enter_loop(statement, header),
            Kind::Next(variable) => {
                // Where another FOR turns out to have opened the loop, the machine finds it.
                let opener =
                    self.statements[..self.index]
                        .iter()
                        .rev()
                        .find_map(|it| match &it.kind {
                            Kind::For(header) if header.variable == *variable => Some((it, header)),
                            _ => None,
                        });
                match opener {
                    Some((opener, header)) => self.repeat_loop(opener, header, statement.end),
                    None => self.give_up(),
                }
            }
            Kind::ForMachine => self.give_up(),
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

    fn call(&mut self, call: Call, a: impl Into<Operand>, b: impl Into<Operand>) {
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
                self.call(Call::PrintNumber, value, 0);
            }
            Action::PrintString(text) => self.call(Call::PrintString, i64::from(*text), 0),
            Action::PrintZone => self.call(Call::PrintZone, 0, 0),
            Action::PrintNewline => self.call(Call::PrintNewline, 0, 0),
        }
    }

    fn test(
        &mut self,
        a: &Expression,
        condition: Condition,
        b: &Expression,
        target: Option<&Expression>,
    ) {
        let a = self.value(a);
        let b = self.value(b);
        let later = &self.statements[self.index + 1..];
        let next_line = self.index + 1 + later.iter().take_while(|it| !it.start.opens_line).count();
        self.ir.guard(condition, a, b, self.block(next_line));
        match target {
            Some(target) => self.jump(target, None),
            None => self.ir.jump(self.block(self.index + 1)),
        }
    }

    /// GOTO, or with a place to come back to, GOSUB.
    fn jump(&mut self, target: &Expression, back: Option<Position>) {
        let number = self.value(target);
        let index = self.find_line(number);
        if let Some(back) = back {
            self.save_return(back, number);
        }
        if let Operand::Int(index) = index {
            let way = self.way_to(index as usize);
            return self.ir.jump(way);
        }
        let dispatcher = self.dispatcher(self.line_dispatcher);
        self.line_dispatcher = Some(dispatcher);
        self.dispatch(dispatcher, index);
    }

    /// The index of the line's first statement.
    fn find_line(&mut self, number: Operand) -> Operand {
        if let Operand::Int(number) = number {
            let line = self
                .machine
                .program
                .find(&self.machine.memory, number as i32);
            let index = line.and_then(|line| self.index_of(Some(line)));
            return index.map_or_else(|| self.no_value(), |index| Operand::Int(index as i64));
        }
        self.require(Condition::Below, number, i64::from(HIGHEST_LINE_NUMBER) + 1);
        let entry = self.ir.load(
            Type::Int,
            Width::Word,
            Location::element(i64::from(LINE_TABLE), number, 8),
        );
        self.require(Condition::NotEqual, entry, 0);
        self.ir.binary(Binary::Subtract, entry, 1)
    }

    fn save_return(&mut self, back: Position, target: Operand) {
        self.return_targets.push(self.block(self.index + 1));
        self.push(
            GOSUBS,
            Operand::Int(back.packed() | (self.return_targets.len() as i64) << SITE_SHIFT),
        );
        if self.machine.profiler.is_some() {
            self.call(Call::NoteGosub, i64::from(back.line), target);
        }
    }

    fn return_from_gosub(&mut self) {
        let (item, rest) = self.top(GOSUBS);
        let site = self.ir.binary(Binary::ShiftRightLogical, item, SITE_SHIFT);
        self.require(Condition::NotEqual, site, 0);
        self.ir.write(Cell::Global(GOSUBS.depth_cell), rest);
        if self.machine.profiler.is_some() {
            self.call(Call::NoteReturn, 0, 0);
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
            return self.give_up();
        };
        let [first, limit, step] =
            [&header.first, &header.limit, &header.step].map(|part| self.value(part));
        let end = self.machine.memory.end_of_loop(opener.end, header.variable);
        let done = match end.and_then(|end| self.statement_after(end)) {
            Some(after) => self.set_loop(header, first, Some(0), after),
            None => self.hand_over_block(),
        };
        let again = self.set_loop(header, first, Some(opener.start.packed()), body);
        self.compare_with_limit(first, limit, step, again, done);
    }

    /// NEXT, and with it the FOR that the machine would run again.
    fn repeat_loop(&mut self, opener: &Statement, header: &For, end: Position) {
        let Some((body, after)) = self
            .statement_after(opener.end)
            .zip(self.statement_after(end))
        else {
            return self.give_up();
        };
        let open = self.read(header.variable.loop_cell());
        self.require(Condition::Equal, open, opener.start.packed());
        let [_, limit, step] =
            [&header.first, &header.limit, &header.step].map(|part| self.value(part));
        self.count(opener);
        let old = self.read(header.variable.cell());
        let value = self.ir.binary(Binary::Add, old, step);
        let again = self.set_loop(header, value, None, body);
        let done = self.set_loop(header, value, Some(0), after);
        self.compare_with_limit(value, limit, step, again, done);
    }

    /// A block that stores the loop's variable and perhaps its state, then goes to the statement `next`.
    fn set_loop(
        &mut self,
        header: &For,
        value: Operand,
        state: Option<i64>,
        next: usize,
    ) -> BlockId {
        let block = self.ir.block();
        self.aside(block, |it| {
            let value = it.wrap(value);
            it.write(header.variable.cell(), value);
            if let Some(state) = state {
                it.write(header.variable.loop_cell(), state);
            }
            let way = it.way_to(next);
            it.ir.jump(way);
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
