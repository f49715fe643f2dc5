//! FOR and DO. A running FOR keeps its limit and step in memory, where every tier finds them.

use super::reading_of;
use crate::Engine;
use crate::step::Transfer;
use hotline_memory::Address;
use hotline_runtime::storage::layout::{self, for_loop, frame};
use hotline_runtime::storage::{Home, Scope, ShapeId};
use hotline_runtime::{Place, Result, Runtime, Stop, Type, Value, fail, fault};
use hotline_syntax::{For, LoopId, LoopTest, Scalar, StatementId, StatementKind};

/// Where a loop's state is. A routine's own loops are in its frame, so that it can recurse.
#[inline]
pub(crate) fn loop_home(runtime: &Runtime, shape: ShapeId, id: LoopId) -> Home {
    let entry = runtime.program().loops[id.0 as usize];
    match runtime.shapes().get(shape).routine {
        called @ Some(_) if called == runtime.program().statement(entry.statement).routine => {
            Home::Frame(frame::LOOPS + entry.slot * for_loop::SIZE)
        }
        _ => Home::Fixed(layout::LOOPS.start + id.0 * for_loop::SIZE),
    }
}

#[inline]
fn is_past<T: PartialOrd + Default>(value: T, limit: T, step: T) -> bool {
    if step < T::default() {
        value < limit
    } else {
        value > limit
    }
}

impl Engine {
    #[inline]
    fn loop_address(&self, scope: Scope, id: LoopId) -> Address {
        self.runtime
            .address_of(loop_home(&self.runtime, scope.shape, id), scope.frame)
    }

    #[inline]
    pub(super) fn close_loops(&mut self, scope: Scope, loops: &[LoopId]) {
        for &id in loops {
            let state = self.loop_address(scope, id) + for_loop::STATE;
            self.runtime.memory_mut().set_int(state, for_loop::IDLE);
        }
    }

    pub(super) fn start_for(&mut self, scope: Scope, header: &For) -> Result<Transfer> {
        let place = self.place(scope, &header.variable)?;
        place.check_writable()?;
        let (ty, mut state) = match place.ty {
            Type::Int => (Scalar::Int, for_loop::OVER_INT),
            Type::Float => (Scalar::Float, for_loop::OVER_FLOAT),
            _ => fail!("Invalid variable"),
        };
        let reading = reading_of(&self.runtime, scope.shape, &header.variable);
        if reading.indices.is_some() || !reading.members.is_empty() {
            state |= i64::from(place.address) << 32;
        }
        let start = self.evaluate_as(scope, &header.start, ty)?;
        if !self.progress.is_pending() {
            self.runtime.store(place, start)?;
        }
        let limit = self.evaluate_as(scope, &header.limit, ty)?;
        let step = match &header.step {
            Some(step) => self.evaluate_as(scope, step, ty)?,
            None => Value::Int(1),
        };
        self.close_loops(scope, &header.replaces);
        let record = self.loop_address(scope, header.id);
        let field = |offset| Place {
            address: record + offset,
            ..place
        };
        self.runtime.store(field(for_loop::LIMIT), limit)?;
        self.runtime.store(field(for_loop::STEP), step)?;
        let is_over = self.is_over(record, place);
        if is_over {
            state = for_loop::IDLE;
        }
        let memory = self.runtime.memory_mut();
        memory.set_int(record + for_loop::STATE, state);
        Ok(if is_over {
            Transfer::To(header.exit)
        } else {
            Transfer::Next
        })
    }

    #[inline]
    fn is_over(&self, record: Address, variable: Place) -> bool {
        let memory = self.runtime.memory();
        let addresses = [
            variable.address,
            record + for_loop::LIMIT,
            record + for_loop::STEP,
        ];
        if variable.ty == Type::Int {
            let [value, limit, step] = addresses.map(|address| memory.int(address));
            is_past(value, limit, step)
        } else {
            let [value, limit, step] = addresses.map(|address| memory.float(address));
            is_past(value, limit, step)
        }
    }

    pub(super) fn step_for(&mut self, scope: Scope, loops: &[LoopId]) -> Result<Transfer> {
        let mut has_stepped = false;
        for &id in loops {
            let record = self.loop_address(scope, id);
            let state = self.runtime.memory().int(record + for_loop::STATE);
            if state == for_loop::IDLE {
                continue;
            }
            has_stepped = true;
            let header = self.runtime.program().loops[id.0 as usize].statement;
            let variable = self.loop_variable(scope, header, state)?;
            let memory = self.runtime.memory_mut();
            let step = record + for_loop::STEP;
            if variable.ty == Type::Int {
                let value = memory.int(variable.address).wrapping_add(memory.int(step));
                memory.set_int(variable.address, value);
            } else {
                let value = memory.float(variable.address) + memory.float(step);
                memory.set_float(variable.address, value);
            }
            if !self.is_over(record, variable) {
                return Ok(Transfer::To(header.next()));
            }
            self.runtime
                .memory_mut()
                .set_int(record + for_loop::STATE, for_loop::IDLE);
        }
        if has_stepped {
            Ok(Transfer::Next)
        } else {
            Err(no_matching_for())
        }
    }

    /// An element or a member is where it was at the FOR. A plain variable is looked up again.
    #[inline]
    fn loop_variable(&self, scope: Scope, header: StatementId, state: i64) -> Result<Place> {
        let ty = if state & for_loop::OVER_INT != 0 {
            Type::Int
        } else {
            Type::Float
        };
        if let address @ 1.. = (state >> 32) as Address {
            return Ok(Place {
                address,
                ty,
                constant: false,
            });
        }
        let StatementKind::For(header) = &self.runtime.program().statement(header).kind else {
            return Err(no_matching_for());
        };
        let binding = self.runtime.lookup(scope.shape, header.variable.name);
        let binding = binding
            .filter(|found| found.kind.ty == ty && found.kind.rank == 0 && !found.kind.constant)
            .ok_or_else(no_matching_for)?;
        Ok(self.runtime.place_of(binding, scope.frame))
    }

    /// Whether a DO loop's body is to run.
    #[inline]
    pub(super) fn should_iterate(&mut self, scope: Scope, test: &Option<LoopTest>) -> Result<bool> {
        match test {
            Some(test) => Ok(self.is_true(scope, &test.condition)? != test.until),
            None => Ok(true),
        }
    }
}

fn no_matching_for() -> Box<Stop> {
    fault("Cannot find a matching FOR")
}
