//! Lowers a whole function: the entry and exit code around a macro's body or a loop.

use super::lowering::{Lowering, MAX_NESTING, Scalar, Slot};
use super::scalar::{ReturnCode, cells, tag};
use super::unit::{Root, UnitBuilder};
use crate::run::{Environment, Macro, Role, SharedState};
use hotline_ir::{BlockId, Cell, Condition, Function, Operand, Reg, Terminator, Type, Unary};
use std::mem;
use std::rc::Rc;

impl<'a> Lowering<'a> {
    /// Lowers the macro or the loop that became hot.
    pub fn root(
        shared: &'a SharedState,
        builder: &'a mut UnitBuilder,
        root: &Root,
        environment: &'a Rc<Environment>,
    ) -> Option<Function> {
        let (mut lowering, start) = Self::new(shared, builder, environment, true);
        let checkpoint = lowering.ir.block();
        let next = match *root {
            Root::Call(callee, arguments) => return lowering.macro_body(start, callee, arguments),
            Root::While(condition, body) => {
                lowering.repeat_while(Some(condition), body, Some(checkpoint))?;
                None
            }
            Root::Count(variable, body) => {
                let range = [cells::NEXT, cells::LAST, cells::STEP]
                    .map(|cell| lowering.ir.read(Type::Float, Cell::Global(cell)));
                Some(lowering.count(range, variable, body, Some(checkpoint))?)
            }
            Root::Visit(_, targets, counters, body) => {
                let list = lowering.read(Cell::Global, cells::ITEMS).number;
                let list = lowering.ir.unary(Unary::FloatToInt, list);
                let first = lowering.ir.read(Type::Float, Cell::Global(cells::NEXT));
                Some(lowering.visit(list, first, targets, counters, body, Some(checkpoint))?)
            }
        };
        Some(lowering.finish_loop(start, checkpoint, next))
    }

    /// Lowers a macro that the unit calls.
    pub fn callee(
        shared: &'a SharedState,
        builder: &'a mut UnitBuilder,
        callee: &'a Macro,
        arguments: usize,
    ) -> Option<Function> {
        let environment = &callee.definition.get()?.environment;
        let (lowering, start) = Self::new(shared, builder, environment, false);
        lowering.macro_body(start, callee, arguments)
    }

    fn macro_body(mut self, start: BlockId, callee: &Macro, arguments: usize) -> Option<Function> {
        if arguments > cells::MAX_ARGUMENTS {
            return None;
        }
        self.argument_count = Some(arguments);
        self.step();
        let first_handle = self.next_handle();
        let status = self.script(&callee.definition.get()?.body, Role::Script)?;
        self.end_with(status);
        if self.builder.unit.with_objects {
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

    /// Adds the code that loads a loop's variables at its start, and saves them before each
    /// iteration and at its end.
    fn finish_loop(mut self, start: BlockId, checkpoint: BlockId, next: Option<Reg>) -> Function {
        self.end_with(ReturnCode::LOOP_ENDED.into());
        self.save_state(None);
        self.ir.terminate(Terminator::Return(self.returned.into()));
        self.ir.switch_to(checkpoint);
        self.save_state(next);
        self.begin();
        for (index, slot) in self.slots().into_iter().enumerate() {
            let stored = self.read(Cell::Global, cells::saved_slot(index));
            self.assign(slot, stored);
        }
        for (flag, cell) in self.flags() {
            let stored = self.ir.read(Type::Int, Cell::Global(cell));
            self.ir.assign(flag, stored);
        }
        self.ir.jump(start);
        self.builder.unit.variables = self
            .variables
            .into_iter()
            .map(|(variable, _)| variable)
            .collect();
        self.ir.finish()
    }

    /// Sets the value to return, and continues in the block `finish`.
    fn end_with(&mut self, returned: Operand) {
        self.ir.assign(self.returned, returned);
        self.ir.jump(self.finish);
        self.ir.switch_to(self.finish);
    }

    /// Starts the entry block. Near the limit on depth it takes a side exit, so that the bytecode
    /// counts the depth exactly.
    fn begin(&mut self) {
        self.finish_headers();
        self.ir.switch_to(BlockId(0));
        let left = self.ir.read(Type::Int, Cell::Frame(cells::DEPTH_LEFT));
        let needed = MAX_NESTING as i64 + 1;
        self.ir
            .guard(Condition::Greater, left, needed, self.side_exit);
    }

    /// Returns the slot of the result, and then those of the variables.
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

    /// Saves the loop's state in the workspace, where the frame finds it after a side exit or the
    /// loop's end.
    fn save_state(&mut self, next: Option<Reg>) {
        for (index, slot) in self.slots().into_iter().enumerate() {
            self.write(Cell::Global, cells::saved_slot(index), slot.into());
        }
        for (flag, cell) in self.flags() {
            self.ir.write(Cell::Global(cell), flag);
        }
        if let Some(next) = next {
            self.ir.write(Cell::Global(cells::NEXT), next);
        }
        if self.shared.options.max_steps.is_some() {
            let left = self.ir.read(Type::Int, Cell::Global(cells::STEPS_LEFT));
            self.ir.write(Cell::Global(cells::STEPS_SAVED), left);
        }
    }

    /// Fills in the headers of the loops, now that every variable is known.
    fn finish_headers(&mut self) {
        for header in mem::take(&mut self.headers) {
            self.ir.switch_to(header.block);
            if self.builder.unit.with_objects {
                let mut slots = self.slots();
                slots[0] = header.result;
                self.collect(header.first_handle, &slots);
            }
            self.ir.jump(header.iteration);
        }
    }
}
