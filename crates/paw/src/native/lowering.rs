//! Lowers scripts and braces to IR, and holds the state that all lowering shares. A method that
//! returns `None` means that the code cannot be compiled.

use super::host_calls::host_call;
use super::scalar::{ReturnCode, cells, tag};
use super::unit::UnitBuilder;
use crate::run::{Environment, Role, Scope, SharedState, Variable};
use crate::syntax::Block;
use crate::value::number::EXACT_LIMIT;
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Operand, Reg, Terminator, Type, Unary, Writes,
};
use std::mem;
use std::rc::Rc;

/// These two limits keep compiling quick, and lowering within the stack.
const MAX_COMMANDS: usize = 200;
pub const MAX_NESTING: usize = 16;
/// The number of unused objects that a loop or a call may leave before they are collected.
const MAX_UNUSED_OBJECTS: usize = 16;

/// A value as two operands. The tag is a constant where the type is known.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub tag: Operand,
    pub number: Operand,
    pub may_be_negative_zero: bool,
}

impl Scalar {
    pub fn integer(number: Operand) -> Self {
        Self {
            tag: tag::INT.into(),
            number,
            may_be_negative_zero: false,
        }
    }
}

/// The block at which each iteration of a loop begins. Of the objects made since the loop began,
/// only those in variables and in the result are live there.
pub struct LoopHeader {
    pub block: BlockId,
    pub first_handle: Operand,
    pub result: Slot,
    /// The block that follows, in which the iteration's work starts.
    pub iteration: BlockId,
}

/// The registers of a variable or of a result.
#[derive(Clone, Copy)]
pub struct Slot {
    tag: Reg,
    number: Reg,
}

impl From<Slot> for Scalar {
    fn from(slot: Slot) -> Self {
        Self {
            tag: slot.tag.into(),
            number: slot.number.into(),
            may_be_negative_zero: true,
        }
    }
}

/// The registers that stand for the frame, or inside a brace for that brace's view of it.
#[derive(Clone)]
pub struct Context {
    pub result: Slot,
    pub status: Reg,
    /// For each open loop, the blocks to which `continue` and `break` jump.
    pub loops: Vec<(BlockId, BlockId)>,
    pub in_brace: bool,
    /// This is set if an odd number of the enclosing commands have `!`.
    pub inverted: bool,
}

pub struct Lowering<'a> {
    pub ir: Builder,
    pub shared: &'a SharedState,
    pub builder: &'a mut UnitBuilder,
    pub environment: &'a Rc<Environment>,
    pub is_root: bool,
    pub context: Context,
    pub scope: Scope,
    /// The number of arguments, which is known for a macro. A loop checks each argument's tag
    /// instead.
    pub argument_count: Option<usize>,
    pub braces_succeeded: Reg,
    /// The block that returns `returned` as the status.
    pub finish: BlockId,
    pub returned: Reg,
    /// The block that abandons the call or iteration, for the bytecode to run again.
    pub side_exit: BlockId,
    pub nesting: usize,
    pub headers: Vec<LoopHeader>,
    pub variables: Vec<(Variable, Slot)>,
    commands: usize,
}

impl<'a> Lowering<'a> {
    /// Starts a function, and returns the block in which its body begins. Block 0 is filled in
    /// last, since it must set up whatever the body turns out to use.
    pub fn new(
        shared: &'a SharedState,
        builder: &'a mut UnitBuilder,
        environment: &'a Rc<Environment>,
        is_root: bool,
    ) -> (Self, BlockId) {
        let mut ir = Builder::default();
        let result = Slot {
            tag: ir.reg(Type::Int),
            number: ir.reg(Type::Float),
        };
        let status = ir.reg(Type::Int);
        let braces_succeeded = ir.reg(Type::Int);
        let returned = ir.reg(Type::Int);
        let start = ir.block();
        let finish = ir.block();
        let side_exit = ir.cold_block();
        ir.switch_to(side_exit);
        ir.terminate(Terminator::Return(ReturnCode::SIDE_EXIT.into()));
        ir.switch_to(start);
        let context = Context {
            result,
            status,
            loops: Vec::new(),
            in_brace: false,
            inverted: false,
        };
        let lowering = Self {
            ir,
            shared,
            builder,
            environment,
            is_root,
            context,
            scope: Scope::Arguments,
            argument_count: None,
            braces_succeeded,
            finish,
            returned,
            side_exit,
            nesting: 0,
            headers: Vec::new(),
            variables: Vec::new(),
            commands: 0,
        };
        (lowering, start)
    }

    pub fn read(&mut self, cell: fn(u32) -> Cell, at: u32) -> Scalar {
        let tag = self.ir.read(Type::Int, cell(at));
        let number = self.ir.read(Type::Float, cell(at + 8));
        Scalar {
            tag,
            number,
            may_be_negative_zero: true,
        }
    }

    pub fn write(&mut self, cell: fn(u32) -> Cell, at: u32, value: Scalar) {
        self.ir.write(cell(at), value.tag);
        self.ir.write(cell(at + 8), value.number);
    }

    pub fn assign(&mut self, slot: Slot, value: Scalar) {
        self.ir.assign(slot.tag, value.tag);
        self.ir.assign(slot.number, value.number);
    }

    pub fn slot(&mut self) -> Slot {
        Slot {
            tag: self.ir.reg(Type::Int),
            number: self.ir.reg(Type::Float),
        }
    }

    pub fn variable(&mut self, variable: &Variable) -> Option<Slot> {
        let mut known = self.variables.iter();
        if let Some((_, slot)) = known.find(|(known, _)| known.name == variable.name) {
            return Some(*slot);
        }
        if self.variables.len() >= cells::MAX_VARIABLES {
            return None;
        }
        let slot = self.slot();
        self.variables.push((variable.clone(), slot));
        Some(slot)
    }

    /// Takes a side exit unless the value's tag is below `bound`.
    pub fn require(&mut self, value: Scalar, bound: i64) -> Scalar {
        self.ir
            .guard(Condition::Less, value.tag, bound, self.side_exit);
        value
    }

    /// Takes a side exit if the number is too large to be sure that it is an exact integer.
    pub fn require_exact(&mut self, number: Operand) {
        let size = self.ir.unary(Unary::Abs, number);
        self.ir
            .guard(Condition::Less, size, EXACT_LIMIT, self.side_exit);
    }

    /// Counts a step and polls for an interrupt, as `Task::step` does.
    pub fn step(&mut self) {
        self.ir.poll(self.side_exit);
        if self.shared.options.max_steps.is_some() {
            let left = self.ir.read(Type::Int, Cell::Global(cells::STEPS_LEFT));
            self.ir.guard(Condition::Greater, left, 0, self.side_exit);
            let left = self.ir.binary(Binary::Subtract, left, 1);
            self.ir.write(Cell::Global(cells::STEPS_LEFT), left);
        }
    }

    pub fn continue_at(&mut self, block: BlockId) {
        self.ir.jump(block);
        self.ir.switch_to(block);
    }

    /// Lowers a block's commands, and returns the status of the last.
    pub fn script(&mut self, block: &Block, role: Role) -> Option<Operand> {
        let script = block.script().as_ref().ok()?;
        self.commands += script.commands.len();
        if self.nesting >= MAX_NESTING || self.commands > MAX_COMMANDS {
            return None;
        }
        self.nesting += 1;
        let status = self.ir.reg(Type::Int);
        self.ir.assign(status, 1);
        for command in &script.commands {
            let after = command.needs.map(|needed| {
                let after = self.ir.block();
                self.ir
                    .guard(Condition::Equal, status, i64::from(needed), after);
                after
            });
            self.context.inverted ^= command.inverted;
            let outcome = self.command(command)?;
            self.context.inverted ^= command.inverted;
            let outcome = if command.inverted {
                self.ir.binary(Binary::Xor, outcome, 1)
            } else {
                outcome
            };
            self.ir.assign(status, outcome);
            if role.records_status(script) {
                self.ir.assign(self.context.status, outcome);
            }
            if let Some(after) = after {
                self.continue_at(after);
            }
        }
        self.nesting -= 1;
        Some(status.into())
    }

    /// Lowers a brace, and returns its result and status.
    pub fn brace(&mut self, body: &Block) -> Option<(Scalar, Operand)> {
        let inner = Context {
            result: self.slot(),
            status: self.ir.reg(Type::Int),
            loops: Vec::new(),
            in_brace: true,
            inverted: false,
        };
        self.assign(inner.result, self.context.result.into());
        self.ir.assign(inner.status, self.context.status);
        let outer = mem::replace(&mut self.context, inner);
        let status = self.script(body, Role::Script)?;
        let result = mem::replace(&mut self.context, outer).result;
        Some((self.require(result.into(), tag::UNSET), status))
    }

    /// Frees the objects from the handle `first` on that `slots` do not hold, once there are enough
    /// of them.
    pub fn collect(&mut self, first: Operand, slots: &[Slot]) {
        let next = self.next_handle();
        let after = self.ir.block();
        let made = self.ir.binary(Binary::Subtract, next, first);
        let threshold = (slots.len() + MAX_UNUSED_OBJECTS) as i64;
        self.ir.guard(Condition::Greater, made, threshold, after);
        for (index, &slot) in slots.iter().enumerate() {
            self.write(Cell::Global, cells::input(index), slot.into());
        }
        let writes = Writes {
            all_globals: true,
            ..Writes::default()
        };
        self.ir
            .host_call(host_call::COLLECT, first, slots.len() as i64, writes);
        for (index, slot) in slots.iter().enumerate() {
            let number = self
                .ir
                .read(Type::Float, Cell::Global(cells::input(index) + 8));
            self.ir.assign(slot.number, number);
        }
        self.continue_at(after);
    }
}
