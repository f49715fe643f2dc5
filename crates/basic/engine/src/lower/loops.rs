//! FOR and NEXT, over the same state in memory that the interpreter keeps.

use super::places::names_of;
use super::values::{Lowered, Reference};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::interpret::{loop_home, reading_of};
use crate::profiler::Origin;
use hotline_ir::{Binary, BlockId, Cell, Condition, Operand, Type as IrType};
use hotline_runtime::storage::layout::for_loop;
use hotline_runtime::{Type, Value};
use hotline_syntax::{Expression, For, LoopId, Scalar, StatementId, StatementKind};

/// How a loop counts.
#[derive(Clone, Copy)]
struct Counting {
    variable: Reference,
    ty: Scalar,
    /// The lower half of the loop's state while it runs.
    state: i64,
}

impl Counting {
    fn in_variable(variable: Reference) -> Lower<Self> {
        match variable.ty {
            Type::Int => Ok(Self {
                variable,
                ty: Scalar::Int,
                state: for_loop::OVER_INT,
            }),
            Type::Float => Ok(Self {
                variable,
                ty: Scalar::Float,
                state: for_loop::OVER_FLOAT,
            }),
            _ => Err(Unsupported::Fails),
        }
    }
}

impl Lowering<'_> {
    fn loop_cell(&self, id: LoopId, offset: u32) -> Cell {
        self.cell_at(loop_home(self.runtime, self.now.shape, id), offset)
    }

    fn set_loop(&mut self, id: LoopId, offset: u32, value: impl Into<Operand>) {
        let cell = self.loop_cell(id, offset);
        self.call.has_had_effects |= matches!(cell, Cell::Global(_));
        self.ir.write(cell, value);
    }

    pub(super) fn close_loops(&mut self, loops: &[LoopId]) {
        for &id in loops {
            self.set_loop(id, for_loop::STATE, for_loop::IDLE);
        }
    }

    /// Whether a loop counts in an element or a member. Its state then holds the address of that.
    fn counts_in_memory(&self, header: &For) -> bool {
        let reading = reading_of(self.runtime, self.now.shape, &header.variable);
        reading.indices.is_some() || !reading.members.is_empty()
    }

    /// How a running loop counts. An element or a member is where it was at the FOR.
    fn running(&mut self, header: &For, state: Operand) -> Lower<Counting> {
        if !self.counts_in_memory(header) {
            return Counting::in_variable(self.writable_place(&header.variable)?);
        }
        let reading = reading_of(self.runtime, self.now.shape, &header.variable);
        let binding = self.runtime.lookup(self.now.shape, reading.name);
        let mut ty = binding.ok_or(Unsupported::Unbound)?.kind.ty;
        for member in &reading.members {
            let Type::Structure(id) = ty else {
                return Err(Unsupported::Fails);
            };
            let layout = self.runtime.structures().member(id, member.name);
            ty = layout.ok_or(Unsupported::Fails)?.ty;
        }
        let address = self.ir.binary(Binary::ShiftRightLogical, state, 32);
        Counting::in_variable(Reference::in_memory(ty, address))
    }

    /// The state word that a loop has while it runs.
    fn state_of(&mut self, header: &For, counting: &Counting) -> Operand {
        if !self.counts_in_memory(header) {
            return Operand::Int(counting.state);
        }
        let address = self.address_of(&counting.variable);
        let upper_half = self.ir.binary(Binary::ShiftLeft, address, 32);
        self.ir.binary(Binary::Or, upper_half, counting.state)
    }

    fn number_as(&mut self, expression: &Expression, ty: Scalar) -> Lower<Operand> {
        match self.expression_as(expression, ty)? {
            Lowered::Int(number) | Lowered::Float(number, _) => Ok(number),
            _ => Err(Unsupported::Fails),
        }
    }

    pub(super) fn start_for(&mut self, header: &For) -> Lower<()> {
        let counting = Counting::in_variable(self.writable_place(&header.variable)?)?;
        let Counting { variable, ty, .. } = counting;
        let state = self.state_of(header, &counting);
        let start = self.number_as(&header.start, ty)?;
        let could_retry = self.now.can_retry;
        self.store_number(&variable, start);
        // Storing a constant again would do no harm, unless an index depends on it.
        self.now.can_retry |=
            could_retry && !self.counts_in_memory(header) && self.constant(&header.start).is_some();
        let limit = self.number_as(&header.limit, ty)?;
        let step = header
            .step
            .as_ref()
            .map_or(Ok(one(ty)), |step| self.number_as(step, ty))?;
        self.close_loops(&header.replaces);
        self.set_loop(header.id, for_loop::LIMIT, limit);
        self.set_loop(header.id, for_loop::STEP, step);
        self.set_loop(header.id, for_loop::STATE, state);
        // A FUNCTION in the limit may have changed the variable.
        let value = self.load_number(&variable);
        let over = self.ir.block();
        let body = self.way_to(self.now.at.next());
        self.branch_if_past([value, limit, step], over, body);
        self.ir.switch_to(over);
        self.close_loops(&[header.id]);
        self.go_to(header.exit);
        Ok(())
    }

    fn branch_if_past(&mut self, [value, limit, step]: [Operand; 3], over: BlockId, body: BlockId) {
        let zero = if self.ir.type_of(step) == IrType::Int {
            Operand::Int(0)
        } else {
            Operand::Float(0.0)
        };
        let past = |is_down| {
            if is_down {
                Condition::Less
            } else {
                Condition::Greater
            }
        };
        if let Some(is_down) = Condition::Less.fold(step, zero) {
            return self.ir.branch(past(is_down), value, limit, over, body);
        }
        let down = self.ir.block();
        let up = self.ir.block();
        self.ir.branch(Condition::Less, step, zero, down, up);
        for (block, is_down) in [(up, false), (down, true)] {
            self.ir.switch_to(block);
            self.ir.branch(past(is_down), value, limit, over, body);
        }
    }

    /// Goes back to the loop's body, or else goes on.
    ///
    /// The optimiser unrolls a loop only if nothing stands between its test and its back edge. So a
    /// profile counts the iteration before the test, and takes that back when the loop ends.
    fn repeat_unless_past(&mut self, numbers: [Operand; 3], body: StatementId) {
        let counter = self.counter(Origin::Statement(self.now.at), body);
        let counts_early = self.for_native;
        let early = if counts_early { counter } else { None };
        let on_back_edge = if counts_early { None } else { counter };
        let over = self.ir.block();
        let again = self.way_counted_by(on_back_edge, body);
        self.count_in_cell(early, 1);
        self.branch_if_past(numbers, over, again);
        self.ir.switch_to(over);
        self.count_in_cell(early, -1);
    }

    /// Lowers NEXT. A retry from the second of several loops is right too, since the interpreter
    /// passes over those that have ended.
    pub(super) fn step_for(&mut self, loops: &[LoopId]) -> Lower<()> {
        if loops.is_empty() || !self.now.can_retry {
            return Err(Unsupported::Because("its loop is often not running"));
        }
        for (position, &id) in loops.iter().enumerate() {
            let at = self.program.loops[id.0 as usize].statement;
            let StatementKind::For(header) = &self.program.statement(at).kind else {
                return Err(Unsupported::Fails);
            };
            for name in names_of(&header.variable) {
                self.assume_binding(name);
            }
            let after = self.ir.block();
            let state = self
                .ir
                .read(IrType::Int, self.loop_cell(id, for_loop::STATE));
            let counting = self.running(header, state)?;
            if position > 0 {
                self.ir
                    .guard(Condition::NotEqual, state, for_loop::IDLE, after);
            }
            let expected = self.state_of(header, &counting);
            self.assume(Condition::Equal, state, expected);
            if self.counts_in_memory(header) {
                self.assume(Condition::Greater, state, i64::from(u32::MAX));
            }
            let limit = self.loop_value(Some(&header.limit), id, for_loop::LIMIT, counting.ty);
            let step = self.loop_value(header.step.as_ref(), id, for_loop::STEP, counting.ty);
            let old = self.load_number(&counting.variable);
            let value = self.ir.binary(Binary::Add, old, step);
            self.store_number(&counting.variable, value);
            self.repeat_unless_past([value, limit, step], at.next());
            self.close_loops(&[id]);
            self.ir.jump(after);
            self.ir.switch_to(after);
        }
        self.go_on();
        Ok(())
    }

    /// The limit or the step of a running loop: a constant if it was written as one.
    fn loop_value(
        &mut self,
        written: Option<&Expression>,
        id: LoopId,
        offset: u32,
        ty: Scalar,
    ) -> Operand {
        let Some(written) = written else {
            return one(ty);
        };
        let constant = self.constant(written);
        match constant.and_then(|value| value.converted(ty).ok()) {
            Some(Value::Int(value)) => Operand::Int(value),
            Some(Value::Float(value)) => Operand::Float(value),
            _ => self
                .ir
                .read(self.ir.type_of(one(ty)), self.loop_cell(id, offset)),
        }
    }
}

fn one(ty: Scalar) -> Operand {
    if ty == Scalar::Int {
        Operand::Int(1)
    } else {
        Operand::Float(1.0)
    }
}
