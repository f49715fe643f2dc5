//! What compiled code does for the profiler: it counts edges, and publishes where it is.

use super::Lowering;
use crate::compiled::Plan;
use crate::profiler::{Origin, place_of};
use hotline_ir::{Binary, Cell, Op, Operand, Type};
use hotline_memory::Address;
use hotline_runtime::storage::layout::depth;
use hotline_syntax::StatementId;

impl Lowering<'_> {
    pub(super) fn is_profiled(&self) -> bool {
        self.profiler.is_some()
    }

    fn times_lines(&self) -> bool {
        self.profiler
            .as_ref()
            .is_some_and(|profiler| profiler.times_lines)
    }

    pub(super) fn counter(&mut self, from: Origin, to: StatementId) -> Option<Address> {
        self.profiler.as_mut()?.counter(self.program, from, to)
    }

    /// Adds one to the counter in memory, which takes no register from the program's own variables.
    pub(super) fn count(&mut self, counter: Option<Address>) {
        if let Some(address) = counter {
            self.ir.push(Op::Count { address });
        }
    }

    /// Every iteration passes a back edge, so its counter is a cell, which can stay in a register.
    pub(super) fn count_in_cell(&mut self, counter: Option<Address>, amount: i64) {
        let Some(address) = counter else { return };
        let count = self.ir.read(Type::Int, Cell::Global(address));
        let count = self.ir.binary(Binary::Add, count, amount);
        self.ir.write(Cell::Global(address), count);
    }

    /// Counts the start of the current call.
    pub(super) fn count_call(&mut self) {
        let routine = self.runtime.shapes().get(self.call.plan.shape).routine;
        let counter = self.counter(Origin::Call(routine), self.call.plan.start);
        self.count(counter);
    }

    /// Whether the caller publishes a call that it makes. A routine that calls itself is published
    /// already.
    fn publishes_call(&self, callee: Plan) -> bool {
        let routine = self.runtime.shapes().get(callee.shape).routine;
        let is_another = routine != self.runtime.shapes().get(self.now.shape).routine;
        self.is_profiled() && !self.times_lines() && routine.is_some() && is_another
    }

    /// Publishes a call for the sampler. `depth` is the callee's, beyond the outermost call's.
    pub(super) fn publish_call(&mut self, callee: Plan, depth: i64) {
        if self.publishes_call(callee) {
            self.publish(depth, place_of(callee.start));
        }
    }

    pub(super) fn withdraw_call(&mut self, callee: Plan, depth: i64) {
        if self.publishes_call(callee) {
            self.publish(depth, 0);
        }
    }

    pub(super) fn note_return(&mut self) {
        if self.times_lines() {
            self.publish(self.call.depth, 0);
        }
    }

    pub(super) fn note_statement(&mut self) {
        if self.times_lines() {
            self.publish(self.call.depth, place_of(self.now.at));
        }
    }

    fn publish(&mut self, deeper: i64, place: u32) {
        let mut slot = self.depth;
        if deeper != 0 {
            slot = self.ir.binary(Binary::Add, slot, deeper);
        }
        if self.runtime.settings().limits.open_locals.is_some() {
            slot = self.ir.binary(Binary::And, slot, depth::CALLS);
        }
        self.ir.push(Op::Publish {
            slot,
            value: Operand::Int(place.into()),
        });
    }
}
