//! What compiled code does for the profiler: it counts edges, and publishes where it is.

use super::{Extent, Lowering};
use crate::profiler::{Origin, place_of};
use hotline_ir::{Binary, Cell, Op, Operand, Type};
use hotline_memory::Address;
use hotline_runtime::storage::layout::depth;
use hotline_syntax::StatementId;

impl Lowering<'_> {
    pub(super) fn is_profiled(&self) -> bool {
        self.tiers.profiler.is_some()
    }

    fn times_lines(&self) -> bool {
        self.tiers.profiler.as_ref().is_some_and(|profiler| profiler.times_lines)
    }

    pub(super) fn counter(&mut self, from: Origin, to: StatementId) -> Option<Address> {
        self.tiers.profiler.as_mut()?.counter(self.program, from, to)
    }

    /// Adds one to the counter in memory, which takes no register from the program's own variables.
    pub(super) fn count(&mut self, counter: Option<Address>) {
        if let Some(address) = counter {
            self.ir.push(Op::Count { address });
        }
    }

    /// Every iteration passes a back edge, so its counter is a cell, which can stay in a register.
    pub(super) fn count_back_edge(&mut self, counter: Option<Address>) {
        let Some(address) = counter.filter(|_| self.for_native) else { return self.count(counter) };
        let count = self.ir.read(Type::Int, Cell::Global(address));
        let count = self.ir.binary(Binary::Add, count, 1);
        self.ir.write(Cell::Global(address), count);
    }

    /// Whether this is a copy of a routine, inlined in that routine. To the sampler they are then one.
    fn is_inlined_in_itself(&self) -> bool {
        self.callers.last().is_some_and(|(caller, _)| {
            caller.plan.extent == Extent::Call && caller.plan.start == self.call.plan.start
        })
    }

    /// At the start of the current call.
    pub(super) fn note_call(&mut self) {
        let (start, routine) = (self.call.plan.start, self.runtime.shapes.get(self.call.plan.shape).routine);
        let counter = self.counter(Origin::Call(routine), start);
        self.count(counter);
        if self.is_profiled() && routine.is_some() && !self.times_lines() && !self.is_inlined_in_itself() {
            self.publish(place_of(start));
        }
    }

    pub(super) fn note_return(&mut self) {
        let is_routine = self.runtime.shapes.get(self.now.shape).routine.is_some();
        if self.times_lines() || (self.is_profiled() && is_routine && !self.is_inlined_in_itself()) {
            self.publish(0);
        }
    }

    pub(super) fn note_statement(&mut self) {
        if self.times_lines() {
            self.publish(place_of(self.now.at));
        }
    }

    fn publish(&mut self, place: u32) {
        let mut slot = self.depth;
        if self.call.depth != 0 {
            slot = self.ir.binary(Binary::Add, slot, self.call.depth);
        }
        if self.runtime.settings.limits.open_locals.is_some() {
            slot = self.ir.binary(Binary::And, slot, depth::CALLS);
        }
        self.ir.push(Op::Publish { slot, value: Operand::Int(place.into()) });
    }
}
