//! Makes one IR function of a whole program: its entries, its exits and the jumps between its
//! statements.

use super::syntax::{Resume, Statement};
use crate::machine::Machine;
use crate::storage::{ENTRY, FUEL, STATEMENTS_LEFT};
use crate::text::Position;
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Function, Location, Operand, Reg, Terminator, Type,
    Width,
};
use hotline_memory::Address;
use std::mem;

/// Why the function has returned. It returns an index into [`Lowered::exits`].
#[derive(Clone, Copy)]
pub enum Exit {
    /// It is time to poll the signal and the limits, and perhaps to change tier. [`ENTRY`] says
    /// where to go on.
    Poll,
    /// The program has run past its last statement.
    End,
    /// The machine is to finish this statement, which has been counted.
    Side(Position, Resume),
}

// The indices of the two exits that every function has.
const POLL: usize = 0;
const END: usize = 1;

pub struct Lowered {
    pub function: Function,
    pub exits: Vec<Exit>,
    /// For each statement, whether the function can start there.
    pub entries: Vec<bool>,
}

/// A block that many statements share, with the register in which each passes it an index.
#[derive(Clone, Copy)]
pub struct Dispatcher {
    pub block: BlockId,
    pub index: Reg,
}

pub struct Lowering<'a, 'io> {
    pub ir: Builder,
    pub machine: &'a Machine<'io>,
    pub statements: &'a [Statement],
    /// The index of the statement being lowered.
    pub index: usize,
    /// Serves computed GOTO and GOSUB. Its index is that of the target statement.
    pub line_dispatcher: Option<Dispatcher>,
    /// Serves RETURN. Its index is into `return_targets`.
    pub return_dispatcher: Option<Dispatcher>,
    /// The block after each GOSUB.
    pub return_targets: Vec<BlockId>,
    /// If this is set, variables stay in memory. When any line can be jumped to, carrying them all
    /// in registers costs far more than it saves.
    has_computed_jump: bool,
    /// The block of each statement, and one more for the program's end.
    blocks: Vec<BlockId>,
    entries: Vec<bool>,
    exits: Vec<Exit>,
    /// The one block that returns, so that variables are written back in one place.
    leave: Dispatcher,
    /// Where the machine goes on after a side exit from the code being lowered.
    resume: Resume,
    /// The side exit to `resume`, once one is needed. It leaves the state as if nothing had been
    /// done since that point.
    side_exit: Option<BlockId>,
}

pub fn lower(machine: &Machine, statements: &[Statement]) -> Lowered {
    let mut ir = Builder::default();
    let mut lowering = Lowering {
        blocks: (0..=statements.len()).map(|_| ir.block()).collect(),
        leave: Dispatcher {
            block: ir.cold_block(),
            index: ir.reg(Type::Int),
        },
        ir,
        machine,
        statements,
        index: 0,
        has_computed_jump: statements.iter().any(Statement::is_computed_jump),
        line_dispatcher: None,
        return_dispatcher: None,
        return_targets: Vec::new(),
        entries: vec![false; statements.len() + 1],
        exits: vec![Exit::Poll, Exit::End],
        resume: statements[0].resume(),
        side_exit: None,
    };
    lowering.allow_entry(0);
    for (index, statement) in statements.iter().enumerate() {
        lowering.index = index;
        lowering.ir.switch_to(lowering.blocks[index]);
        lowering.statement(statement);
    }
    lowering.finish()
}

impl Lowering<'_, '_> {
    fn finish(mut self) -> Lowered {
        let end = self.blocks[self.statements.len()];
        self.ir.switch_to(end);
        self.leave(END);
        if let Some(Dispatcher { block, index }) = self.line_dispatcher {
            let opens_line = |statement: &Statement| statement.start.opens_line;
            let lines: Vec<bool> = self.statements.iter().map(opens_line).collect();
            for (is_entry, opens_line) in self.entries.iter_mut().zip(&lines) {
                *is_entry |= opens_line;
            }
            self.ir.switch_to(block);
            self.poll(index.into());
            self.switch(index.into(), &lines);
        }
        if let Some(Dispatcher { block, index }) = self.return_dispatcher {
            self.ir.switch_to(block);
            let targets = mem::take(&mut self.return_targets);
            self.ir.terminate(Terminator::Switch {
                index: index.into(),
                targets,
                otherwise: end,
            });
        }
        self.ir.switch_to(self.leave.block);
        let exit = self.leave.index.into();
        self.ir.terminate(Terminator::Return(exit));
        self.ir.switch_to(BlockId(0));
        let entry = self.ir.read(Type::Int, Cell::Global(ENTRY));
        let entries = mem::take(&mut self.entries);
        self.switch(entry, &entries);
        Lowered {
            function: self.ir.finish(),
            exits: self.exits,
            entries,
        }
    }

    /// Goes to the statement `index`, which is one of those `possible`.
    fn switch(&mut self, index: Operand, possible: &[bool]) {
        let otherwise = self.blocks[self.statements.len()];
        let target = |(&block, &possible)| if possible { block } else { otherwise };
        let targets = self.blocks.iter().zip(possible).map(target).collect();
        self.ir.terminate(Terminator::Switch {
            index,
            targets,
            otherwise,
        });
    }

    fn leave(&mut self, exit: usize) {
        self.dispatch(self.leave, Operand::Int(exit as i64));
    }

    /// Reads a variable, or the state of its loop.
    pub fn read(&mut self, at: Address) -> Operand {
        if self.has_computed_jump {
            let location = Location::at(i64::from(at), 0);
            self.ir.load(Type::Int, Width::Word, location)
        } else {
            self.ir.read(Type::Int, Cell::Global(at))
        }
    }

    pub fn write(&mut self, at: Address, value: impl Into<Operand>) {
        if self.has_computed_jump {
            let location = Location::at(i64::from(at), 0);
            self.ir.store(location, Width::Word, value);
        } else {
            self.ir.write(Cell::Global(at), value);
        }
    }

    /// Returns `known`, or else makes a new dispatcher.
    pub fn dispatcher(&mut self, known: Option<Dispatcher>) -> Dispatcher {
        known.unwrap_or_else(|| Dispatcher {
            block: self.ir.block(),
            index: self.ir.reg(Type::Int),
        })
    }

    pub fn dispatch(&mut self, dispatcher: Dispatcher, index: Operand) {
        self.ir.assign(dispatcher.index, index);
        self.ir.jump(dispatcher.block);
    }

    /// Writes `block` with `fill`, and then makes the current block current again.
    pub fn fill_block(&mut self, block: BlockId, fill: impl FnOnce(&mut Self)) -> BlockId {
        let current = self.ir.current();
        self.ir.switch_to(block);
        fill(self);
        self.ir.switch_to(current);
        block
    }

    /// Lets the run be stopped here, and go on later at the statement `entry`.
    fn poll(&mut self, entry: Operand) {
        let interrupted = self.ir.cold_block();
        self.fill_block(interrupted, |it| {
            it.ir.write(Cell::Global(ENTRY), entry);
            it.leave(POLL);
        });
        if self.machine.step_limit != u64::MAX {
            let fuel = self.ir.read(Type::Int, Cell::Global(FUEL));
            let left = self.ir.binary(Binary::Subtract, fuel, 1);
            self.ir.write(Cell::Global(FUEL), left);
            self.ir.guard(Condition::Greater, left, 0, interrupted);
        }
        self.ir.poll(interrupted);
    }

    /// Counts a statement against the statement limit. If that allows no more, the code leaves for
    /// a poll, which ends the run.
    pub fn spend_statement(&mut self) {
        if self.machine.statement_limit.is_none() {
            return;
        }
        let refused = self.ir.cold_block();
        self.fill_block(refused, |it| it.leave(POLL));
        let left = self.ir.read(Type::Int, Cell::Global(STATEMENTS_LEFT));
        let left = self.ir.binary(Binary::Subtract, left, 1);
        self.ir.write(Cell::Global(STATEMENTS_LEFT), left);
        self.ir.guard(Condition::Greater, left, -1, refused);
    }

    pub fn allow_entry(&mut self, index: usize) {
        self.entries[index] = true;
    }

    pub fn block(&self, index: usize) -> BlockId {
        self.blocks[index]
    }

    /// Returns the block that a jump to the statement `target` goes to. Every loop has a backward
    /// jump, so those poll.
    pub fn jump_target(&mut self, target: usize) -> BlockId {
        if target > self.index {
            return self.blocks[target];
        }
        self.allow_entry(target);
        let block = self.ir.block();
        self.fill_block(block, |it| {
            it.poll(Operand::Int(target as i64));
            it.ir.jump(it.blocks[target]);
        })
    }

    /// Returns the index of the statement at `position`, or for `None` that of the program's end.
    pub fn index_of(&self, position: Option<Position>) -> Option<usize> {
        let Some(position) = position else {
            return Some(self.statements.len());
        };
        self.statements
            .binary_search_by_key(&position.at, |statement| statement.start.at)
            .ok()
    }

    /// Makes the side exits that follow have the machine go on at `resume`.
    pub fn resume_at(&mut self, resume: Resume) {
        self.resume = resume;
        self.side_exit = None;
    }

    /// Returns the block of the current side exit, which is made on first use.
    pub fn side_exit_block(&mut self) -> BlockId {
        if let Some(block) = self.side_exit {
            return block;
        }
        let statement = self.statements[self.index].start;
        let exit = self.exits.len();
        self.exits.push(Exit::Side(statement, self.resume));
        let block = self.ir.cold_block();
        self.fill_block(block, |it| it.leave(exit));
        self.side_exit = Some(block);
        block
    }

    /// Makes a later side exit put `value` back in `cell`.
    pub fn undo_on_side_exit(&mut self, cell: Cell, value: Operand) {
        let undo = self.ir.cold_block();
        let then = self.side_exit_block();
        self.side_exit = Some(self.fill_block(undo, |it| {
            it.ir.write(cell, value);
            it.ir.jump(then);
        }));
    }

    /// Takes a side exit unless the condition holds.
    pub fn require(&mut self, condition: Condition, a: Operand, b: impl Into<Operand>) {
        let b = b.into();
        if condition.fold(a, b) != Some(true) {
            let otherwise = self.side_exit_block();
            self.ir.guard(condition, a, b, otherwise);
        }
    }

    /// Takes a side exit in any case. What is lowered next is never reached.
    pub fn always_exit(&mut self) {
        self.allow_entry(self.index + 1);
        self.require(Condition::Equal, Operand::Int(0), 1);
    }

    /// Takes a side exit in the middle of an expression, and returns a value that is never used.
    pub fn exit_without_value(&mut self) -> Operand {
        self.always_exit();
        Operand::Int(0)
    }
}
