//! Makes one IR function of a whole program: its entries, its exits and the ways between statements.

use super::syntax::{Resume, Statement};
use crate::machine::Machine;
use crate::storage::{ENTRY, FUEL, STATEMENTS_LEFT};
use crate::text::Position;
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Function, Location, Operand, Reg, Terminator, Type,
    Width,
};
use hotline_memory::Address;

/// Why the function has returned. It returns an index into [`Lowered::exits`].
#[derive(Clone, Copy)]
pub enum Exit {
    /// To let the signal and the tiers be looked at. `ENTRY` says where to go on.
    Poll,
    Terminator,
    /// The machine is to finish this statement, which has been counted.
    HandOver(Position, Resume),
}

const POLL: usize = 0;
const END: usize = 1;

pub struct Lowered {
    pub function: Function,
    pub exits: Vec<Exit>,
    /// By statement: whether the function can start there.
    pub entries: Vec<bool>,
}

/// A jump to one of many places, shared by all the statements that need it.
#[derive(Clone, Copy)]
pub struct Dispatcher {
    pub block: BlockId,
    pub index: Reg,
}

pub struct Lowering<'a, 'io> {
    pub ir: Builder,
    pub machine: &'a Machine<'io>,
    pub statements: &'a [Statement],
    /// The statement being lowered.
    pub index: usize,
    /// For computed GOTO and GOSUB, by statement.
    pub line_dispatcher: Option<Dispatcher>,
    /// For RETURN, by the place of the GOSUB in `return_targets`.
    pub return_dispatcher: Option<Dispatcher>,
    pub return_targets: Vec<BlockId>,
    /// Variables stay in memory. Where any line can be jumped to, carrying them all in registers costs
    /// far more than it saves.
    has_computed_jump: bool,
    /// By statement, and one more for the program's end.
    blocks: Vec<BlockId>,
    entries: Vec<bool>,
    exits: Vec<Exit>,
    /// The one block that returns, so that variables are written back in one place.
    leave: Dispatcher,
    resume: Resume,
    /// Gives the work to the machine at `resume`, as if none of it had been done.
    hand_over: Option<BlockId>,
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
        exits: vec![Exit::Poll, Exit::Terminator],
        resume: statements[0].resume(),
        hand_over: None,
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
            self.entries
                .iter_mut()
                .zip(&lines)
                .for_each(|(entry, line)| *entry |= line);
            self.ir.switch_to(block);
            self.poll(index.into());
            self.switch(index.into(), &lines);
        }
        if let Some(Dispatcher { block, index }) = self.return_dispatcher {
            self.ir.switch_to(block);
            let targets = std::mem::take(&mut self.return_targets);
            self.ir.terminate(Terminator::Switch {
                index: index.into(),
                targets,
                otherwise: end,
            });
        }
        self.ir.switch_to(self.leave.block);
        self.ir
            .terminate(Terminator::Return(self.leave.index.into()));
        self.ir.switch_to(BlockId(0));
        let entry = self.ir.read(Type::Int, Cell::Global(ENTRY));
        let entries = std::mem::take(&mut self.entries);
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
        match self.has_computed_jump {
            true => self
                .ir
                .load(Type::Int, Width::Word, Location::at(i64::from(at), 0)),
            false => self.ir.read(Type::Int, Cell::Global(at)),
        }
    }

    pub fn write(&mut self, at: Address, value: impl Into<Operand>) {
        match self.has_computed_jump {
            true => self
                .ir
                .store(Location::at(i64::from(at), 0), Width::Word, value),
            false => self.ir.write(Cell::Global(at), value),
        }
    }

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

    /// Writes `block` with `fill`, and comes back to the current one.
    pub fn aside(&mut self, block: BlockId, fill: impl FnOnce(&mut Self)) -> BlockId {
        let current = self.ir.current();
        self.ir.switch_to(block);
        fill(self);
        self.ir.switch_to(current);
        block
    }

    /// Lets the run be stopped here, and go on later at the statement `entry`.
    fn poll(&mut self, entry: Operand) {
        let interrupted = self.ir.cold_block();
        self.aside(interrupted, |it| {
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

    /// Leaves for a check, which ends the run, if the limit on statements allows no more.
    pub fn spend_statement(&mut self) {
        if self.machine.statement_limit.is_none() {
            return;
        }
        let refused = self.ir.cold_block();
        self.aside(refused, |it| it.leave(POLL));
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

    /// The block for a jump to the statement `target`. Every loop has a backward jump, so those poll.
    pub fn way_to(&mut self, target: usize) -> BlockId {
        if target > self.index {
            return self.blocks[target];
        }
        self.allow_entry(target);
        let way = self.ir.block();
        self.aside(way, |it| {
            it.poll(Operand::Int(target as i64));
            it.ir.jump(it.blocks[target]);
        })
    }

    /// The index of the statement at `position`, or for `None` that of the program's end.
    pub fn index_of(&self, position: Option<Position>) -> Option<usize> {
        let Some(position) = position else {
            return Some(self.statements.len());
        };
        self.statements
            .binary_search_by_key(&position.at, |statement| statement.start.at)
            .ok()
    }

    /// From here on, whatever is unusual has the machine take over at `resume`.
    pub fn resume_at(&mut self, resume: Resume) {
        self.resume = resume;
        self.hand_over = None;
    }

    pub fn hand_over_block(&mut self) -> BlockId {
        let block = self.hand_over.unwrap_or_else(|| {
            self.exits.push(Exit::HandOver(
                self.statements[self.index].start,
                self.resume,
            ));
            let block = self.ir.cold_block();
            self.aside(block, |it| it.leave(it.exits.len() - 1))
        });
        *self.hand_over.insert(block)
    }

    /// Has a later hand-over put `value` back in `cell`.
    pub fn undo_on_hand_over(&mut self, cell: Cell, value: Operand) {
        let undo = self.ir.cold_block();
        let then = self.hand_over_block();
        self.hand_over = Some(self.aside(undo, |it| {
            it.ir.write(cell, value);
            it.ir.jump(then);
        }));
    }

    /// Hands over unless the condition holds.
    pub fn require(&mut self, condition: Condition, a: Operand, b: impl Into<Operand>) {
        let b = b.into();
        if condition.fold(a, b) != Some(true) {
            let otherwise = self.hand_over_block();
            self.ir.guard(condition, a, b, otherwise);
        }
    }

    /// Hands over in any case. What is lowered next is never reached.
    pub fn give_up(&mut self) {
        self.allow_entry(self.index + 1);
        self.require(Condition::Equal, Operand::Int(0), 1);
    }

    /// Gives up in the middle of an expression.
    pub fn no_value(&mut self) -> Operand {
        self.give_up();
        Operand::Int(0)
    }
}
