//! What compiled code does for the profiler: it counts edges, and publishes where it is.

use super::Lowering;
use crate::profiler::{Origin, place_of};
use hotline_ir::{Binary, Cell, Op, Operand, Type};
use hotline_memory::Address;
use hotline_report::slots;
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

    pub(super) fn count(&mut self, counter: Option<Address>) {
        match counter {
            // As a cell it can stay in a register through a loop.
            Some(address) if self.for_native => {
                let count = self.ir.read(Type::Int, Cell::Global(address));
                let count = self.ir.binary(Binary::Add, count, 1);
                self.ir.write(Cell::Global(address), count);
            }
            Some(address) => self.ir.push(Op::Count { address }),
            None => {}
        }
    }

    /// At the start of the current call.
    pub(super) fn note_call(&mut self) {
        let (start, routine) = (self.call.plan.start, self.runtime.shapes.get(self.call.plan.shape).routine);
        let counter = self.counter(Origin::Call(routine), start);
        self.count(counter);
        if self.is_profiled() && routine.is_some() && !self.times_lines() {
            self.publish(place_of(start));
        }
    }

    pub(super) fn note_return(&mut self) {
        let is_routine = self.runtime.shapes.get(self.now.shape).routine.is_some();
        if self.times_lines() || (self.is_profiled() && is_routine) {
            self.publish(0);
        }
    }

    pub(super) fn note_statement(&mut self) {
        if self.times_lines() {
            self.publish(place_of(self.now.at));
        }
    }

    /// The slot of the outermost call.
    pub(super) fn first_slot(&mut self) -> Operand {
        if !self.is_profiled() {
            return Operand::Int(0);
        }
        let has_locals = self.runtime.settings.limits.open_locals.is_some();
        let calls =
            if has_locals { self.ir.binary(Binary::And, self.depth, depth::CALLS) } else { self.depth };
        self.ir.binary(Binary::Add, calls, slots::FIRST_CALL as i64)
    }

    fn publish(&mut self, place: u32) {
        let slot = match self.call.depth & depth::CALLS {
            0 => self.slot,
            deeper => self.ir.binary(Binary::Add, self.slot, deeper),
        };
        self.ir.push(Op::Publish { slot, value: Operand::Int(place.into()) });
    }
}
