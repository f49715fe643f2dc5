//! From plans to IR: functions, scripts and braces. None anywhere means that the code cannot be compiled.

use super::scalar::{Verdict, cells, tag};
use super::services::service;
use super::unit::{Linker, Root};
use crate::run::{Environment, Macro, Role, Scope, Variable, World};
use crate::syntax::Block;
use crate::value::number::EXACT_LIMIT;
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Function, Operand, Reg, Terminator, Type, Unary,
    Writes,
};
use std::mem;
use std::rc::Rc;

/// Keeps compiling quick, and lowering within the stack.
const MAX_COMMANDS: usize = 200;
const MAX_NESTING: usize = 16;
/// The unused objects that a loop or a call may leave about.
const SPARE_OBJECTS: usize = 16;

/// A value, of which the code may know the tag.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub tag: Operand,
    pub number: Operand,
    pub may_be_negative_zero: bool,
}

impl Scalar {
    pub fn whole(number: Operand) -> Self {
        Self {
            tag: tag::INT.into(),
            number,
            may_be_negative_zero: false,
        }
    }
}

/// Where a loop comes round to. Of the objects made since it began, only variables and the result hold any there.
pub struct Head {
    pub block: BlockId,
    pub first_handle: Operand,
    pub result: Slot,
    pub turn: BlockId,
}

/// The registers of something that is assigned.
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
    /// The open loops: where each goes on, and where it ends.
    pub loops: Vec<(BlockId, BlockId)>,
    pub in_brace: bool,
    /// An odd number of the enclosing commands have `!`.
    pub inverted: bool,
}

pub struct Lowering<'a> {
    pub ir: Builder,
    pub world: &'a World,
    pub linker: &'a mut Linker,
    pub environment: &'a Rc<Environment>,
    pub is_root: bool,
    pub context: Context,
    pub scope: Scope,
    /// Known for a macro. A loop finds out from each tag.
    pub argument_count: Option<usize>,
    pub braces_succeeded: Reg,
    /// Returns `returned` as the status.
    pub finish: BlockId,
    pub returned: Reg,
    pub give_up: BlockId,
    pub nesting: usize,
    pub heads: Vec<Head>,
    variables: Vec<(Variable, Slot)>,
    commands: usize,
}

impl<'a> Lowering<'a> {
    /// Leaves block 0, which must first set up whatever the code turns out to use, for the end.
    fn new(
        world: &'a World,
        linker: &'a mut Linker,
        environment: &'a Rc<Environment>,
        is_root: bool,
    ) -> (Self, BlockId) {
        let mut ir = Builder::default();
        let result = Slot {
            tag: ir.reg(Type::Int),
            number: ir.reg(Type::Float),
        };
        let [status, braces_succeeded, returned] = [(); 3].map(|()| ir.reg(Type::Int));
        let start = ir.block();
        let finish = ir.block();
        let give_up = ir.cold_block();
        ir.switch_to(give_up);
        ir.terminate(Terminator::Return(Verdict::GAVE_UP.into()));
        ir.switch_to(start);
        let context = Context {
            result,
            status,
            loops: Vec::new(),
            in_brace: false,
            inverted: false,
        };
        let (variables, argument_count, nesting, heads, commands) = Default::default();
        let scope = Scope::Arguments;
        let lowering = Self {
            ir,
            world,
            linker,
            environment,
            is_root,
            context,
            scope,
            argument_count,
            braces_succeeded,
            finish,
            returned,
            give_up,
            nesting,
            heads,
            variables,
            commands,
        };
        (lowering, start)
    }

    pub fn root(
        world: &'a World,
        linker: &'a mut Linker,
        root: &Root,
        environment: &'a Rc<Environment>,
    ) -> Option<Function> {
        let (mut lowering, start) = Self::new(world, linker, environment, true);
        let keep = lowering.ir.block();
        let next = match *root {
            Root::Call(callee, arguments) => return lowering.macro_body(start, callee, arguments),
            Root::While(condition, body) => lowering
                .repeat_while(Some(condition), body, Some(keep))
                .map(|()| None)?,
            Root::Count(variable, body) => {
                let range = [cells::NEXT, cells::LAST, cells::STEP]
                    .map(|cell| lowering.ir.read(Type::Float, Cell::Global(cell)));
                Some(lowering.count(range, variable, body, Some(keep))?)
            }
            Root::Visit(_, targets, ordinals, body) => {
                let list = lowering.read(Cell::Global, cells::ITEMS).number;
                let list = lowering.ir.unary(Unary::FloatToInt, list);
                let first = lowering.ir.read(Type::Float, Cell::Global(cells::NEXT));
                Some(lowering.visit((list, first), targets, ordinals, body, Some(keep))?)
            }
        };
        Some(lowering.finish_loop(start, keep, next))
    }

    pub fn callee(
        world: &'a World,
        linker: &'a mut Linker,
        callee: &'a Macro,
        arguments: usize,
    ) -> Option<Function> {
        let (lowering, start) =
            Self::new(world, linker, &callee.definition.get()?.environment, false);
        lowering.macro_body(start, callee, arguments)
    }

    fn macro_body(mut self, start: BlockId, callee: &Macro, arguments: usize) -> Option<Function> {
        self.argument_count = Some((arguments <= cells::MAX_ARGUMENTS).then_some(arguments)?);
        self.step();
        let first_handle = self.next_handle();
        let status = self.script(&callee.definition.get()?.body, Role::Script)?;
        self.end_with(status);
        if self.linker.unit.with_objects {
            self.collect(first_handle, &[self.context.result]);
        }
        self.write(Cell::Frame, cells::RETURNED, self.context.result.into());
        self.ir.terminate(Terminator::Return(self.returned.into()));
        self.begin();
        let unset = Scalar {
            tag: tag::UNSET.into(),
            number: 0.0.into(),
            may_be_negative_zero: false,
        };
        for slot in self.slots() {
            self.assign(slot, unset);
        }
        self.ir.assign(self.context.status, 1);
        self.ir.jump(start);
        Some(self.ir.finish())
    }

    /// Adds what exchanges a loop's variables with the frame: at its start, at each turn and at its end.
    fn finish_loop(mut self, start: BlockId, keep: BlockId, next: Option<Reg>) -> Function {
        self.end_with(Verdict::LOOP_ENDED.into());
        self.keep(None);
        self.ir.terminate(Terminator::Return(self.returned.into()));
        self.ir.switch_to(keep);
        self.keep(next);
        self.begin();
        for (index, slot) in self.slots().into_iter().enumerate() {
            let stored = self.read(Cell::Global, cells::RESULT + 16 * index as u32);
            self.assign(slot, stored);
        }
        for (flag, cell) in self.flags() {
            let stored = self.ir.read(Type::Int, Cell::Global(cell));
            self.ir.assign(flag, stored);
        }
        self.ir.jump(start);
        self.linker.unit.variables = self
            .variables
            .into_iter()
            .map(|(variable, _)| variable)
            .collect();
        self.ir.finish()
    }

    /// Goes on in `finish`.
    fn end_with(&mut self, returned: Operand) {
        self.ir.assign(self.returned, returned);
        self.ir.jump(self.finish);
        self.ir.switch_to(self.finish);
    }

    /// Near the limit on depth it is the bytecode that counts, exactly.
    fn begin(&mut self) {
        self.finish_heads();
        self.ir.switch_to(BlockId(0));
        let left = self.ir.read(Type::Int, Cell::Frame(cells::DEPTH_LEFT));
        self.ir.guard(
            Condition::Greater,
            left,
            MAX_NESTING as i64 + 1,
            self.give_up,
        );
    }

    /// The result, and then the variables.
    fn slots(&self) -> Vec<Slot> {
        [self.context.result]
            .into_iter()
            .chain(self.variables.iter().map(|(_, slot)| *slot))
            .collect()
    }

    fn flags(&self) -> [(Reg, u32); 2] {
        [
            (self.context.status, cells::STATUS),
            (self.braces_succeeded, cells::BRACES_SUCCEEDED),
        ]
    }

    fn keep(&mut self, next: Option<Reg>) {
        for (index, slot) in self.slots().into_iter().enumerate() {
            self.write(Cell::Global, cells::RESULT + 16 * index as u32, slot.into());
        }
        for (register, cell) in self
            .flags()
            .into_iter()
            .chain(next.map(|next| (next, cells::NEXT)))
        {
            self.ir.write(Cell::Global(cell), register);
        }
        if self.world.options.max_steps.is_some() {
            let left = self.ir.read(Type::Int, Cell::Global(cells::STEPS_LEFT));
            self.ir.write(Cell::Global(cells::STEPS_KEPT), left);
        }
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
        if let Some((_, slot)) = self
            .variables
            .iter()
            .find(|(known, _)| known.name == variable.name)
        {
            return Some(*slot);
        }
        let slot = (self.variables.len() < cells::MAX_VARIABLES).then(|| self.slot())?;
        self.variables.push((variable.clone(), slot));
        Some(slot)
    }

    /// Gives up unless the value's tag is below `bound`.
    pub fn require(&mut self, value: Scalar, bound: i64) -> Scalar {
        self.ir
            .guard(Condition::Less, value.tag, bound, self.give_up);
        value
    }

    /// Gives up on a number that may not be the integer that it seems.
    pub fn require_exact(&mut self, number: Operand) {
        let size = self.ir.unary(Unary::Abs, number);
        self.ir
            .guard(Condition::Less, size, EXACT_LIMIT, self.give_up);
    }

    /// What `Task::step` does.
    pub fn step(&mut self) {
        self.ir.poll(self.give_up);
        if self.world.options.max_steps.is_some() {
            let left = self.ir.read(Type::Int, Cell::Global(cells::STEPS_LEFT));
            self.ir.guard(Condition::Greater, left, 0, self.give_up);
            let left = self.ir.binary(Binary::Subtract, left, 1);
            self.ir.write(Cell::Global(cells::STEPS_LEFT), left);
        }
    }

    pub fn go_on_at(&mut self, block: BlockId) {
        self.ir.jump(block);
        self.ir.switch_to(block);
    }

    /// Gives the script's status.
    pub fn script(&mut self, block: &Block, role: Role) -> Option<Operand> {
        let script = block
            .script()
            .as_ref()
            .ok()
            .filter(|_| self.nesting < MAX_NESTING)?;
        self.commands =
            Some(self.commands + script.commands.len()).filter(|&total| total <= MAX_COMMANDS)?;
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
            after.into_iter().for_each(|after| self.go_on_at(after));
        }
        self.nesting -= 1;
        Some(status.into())
    }

    /// Gives the brace's result and status.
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

    /// Lets go of the objects made since `first` that `slots` do not hold, once there are some.
    fn collect(&mut self, first: Operand, slots: &[Slot]) {
        let next = self.next_handle();
        let after = self.ir.block();
        let made = self.ir.binary(Binary::Subtract, next, first);
        self.ir.guard(
            Condition::Greater,
            made,
            (slots.len() + SPARE_OBJECTS) as i64,
            after,
        );
        for (index, &slot) in slots.iter().enumerate() {
            self.write(Cell::Global, cells::input(index), slot.into());
        }
        let writes = Writes {
            all_globals: true,
            ..Writes::default()
        };
        self.ir
            .host_call(service::COLLECT, first, slots.len() as i64, writes);
        for (index, slot) in slots.iter().enumerate() {
            let number = self
                .ir
                .read(Type::Float, Cell::Global(cells::input(index) + 8));
            self.ir.assign(slot.number, number);
        }
        self.go_on_at(after);
    }

    /// Fills in the heads of the loops, now that every variable is known.
    fn finish_heads(&mut self) {
        for Head {
            block,
            first_handle,
            result,
            turn,
        } in mem::take(&mut self.heads)
        {
            self.ir.switch_to(block);
            if self.linker.unit.with_objects {
                let mut slots = self.slots();
                slots[0] = result;
                self.collect(first_handle, &slots);
            }
            self.ir.jump(turn);
        }
    }
}
