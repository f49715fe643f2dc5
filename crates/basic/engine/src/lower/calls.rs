//! Calls of SUBs, FUNCTIONs and GOSUB bodies: their arguments, frames and results.

use super::state::PreparedCall;
use super::values::{At, Bound, Given, Lowered, Reference};
use super::{Lower, Lowering, MAX_COMPILED_SKIP};
use crate::compiled::{Extent, Plan, SideExit, Unsupported, status};
use crate::interpret::{Part, reading_of};
use crate::passing::{Offered, add_parameter, add_result, result_of};
use hotline_ir::{Binary, BlockId, Cell, Condition, Op, Operand, Type as IrType, Writes};
use hotline_runtime::storage::layout::{for_loop, frame};
use hotline_runtime::storage::{Binding, Home, ShapeId};
use hotline_runtime::{Exposure, Type};
use hotline_syntax::{
    Callee, Parameter, Passed, Passing, RoutineCall, RoutineId, RoutineKind, Span, StatementId,
};
use std::mem::replace;

/// An evaluated argument.
enum Actual {
    Nothing,
    Value(Lowered),
    Bound(Bound),
}

impl Lowering<'_> {
    pub(super) fn gosub(&mut self, start: StatementId) -> Lower<()> {
        self.check_callers_are_not_listed()?;
        let plan = self.plan_of_call(start, ShapeId::GOSUB);
        let base = self.temporary(0)?;
        self.enter(PreparedCall {
            plan,
            base,
            references: Vec::new(),
            is_function: false,
            resume: None,
        });
        Ok(())
    }

    fn plan_of_call(&self, start: StatementId, shape: ShapeId) -> Plan {
        Plan {
            start,
            shape,
            extent: Extent::Call,
            skip: self.now.skip,
        }
    }

    fn check_callers_are_not_listed(&self) -> Lower<()> {
        match self.runtime.tuning().callers {
            Some(_) => Err(Unsupported::Because(
                "LIST COLLISIONS must see every open call",
            )),
            None => Ok(()),
        }
    }

    /// Lowers a call of a SUB or a FUNCTION. A SUB gives 0.
    pub(super) fn call_routine(&mut self, call: &RoutineCall, kind: RoutineKind) -> Lower<Lowered> {
        self.check_callers_are_not_listed()?;
        // What is read for a call's arguments has been passed before that call can change it.
        if kind == RoutineKind::Function {
            self.now.later_calls = self.now.later_calls.saturating_sub(1);
        }
        let mark = self.progress_mark();
        let outer_mark = replace(&mut self.now.call_mark, mark);
        let outcome = match &call.callee {
            Callee::Known(id) => self.call_known(*id, call),
            Callee::Named(name) => self.call_by_name(name, call, kind),
        };
        self.now.call_mark = outer_mark;
        outcome
    }

    pub(super) fn call_known(&mut self, id: RoutineId, call: &RoutineCall) -> Lower<Lowered> {
        let routine = self.program.routine(id);
        let parameters = routine
            .parameters
            .as_deref()
            .map_err(|_| Unsupported::Fails)?;
        if routine.kind == RoutineKind::CSub {
            return self.call_csub(id, call);
        }
        if call.arguments.len() > parameters.len() {
            return Err(Unsupported::Fails);
        }
        self.with_error_span(call.span, |lowering| {
            let mut given = Vec::new();
            for (at, parameter) in parameters.iter().enumerate() {
                let argument = call.arguments.get(at).unwrap_or(&Passed::Omitted);
                given.push(lowering.argument(argument, parameter)?);
            }
            lowering.call_with(id, call, parameters, given)
        })
    }

    fn argument(&mut self, argument: &Passed, parameter: &Parameter) -> Lower<Actual> {
        let mark = self.progress_mark();
        let value = match argument {
            Passed::Omitted => return Ok(Actual::Nothing),
            Passed::Value(value) => self.expression(value)?,
            Passed::Variable(variable) => match self.find(variable)? {
                Bound::Place(place) if place.constant || parameter.passing == Passing::ByValue => {
                    let mut value = match self.settled_constant(variable) {
                        Some(value) => self.literal_value(value)?,
                        None => self.load(&place),
                    };
                    let name = reading_of(self.runtime, self.now.shape, variable).name;
                    if self.may_change_later(name) {
                        value = self.snapshot(value)?;
                    }
                    self.complete(mark, Part::Copy(variable), || Given::Value(value.clone()));
                    value
                }
                Bound::Place(_) if parameter.is_array && variable.is_element() => {
                    return Err(Unsupported::Because("an element stands for its array"));
                }
                Bound::Array(array)
                    if array.stride != self.runtime.structures().size_of(array.element) =>
                {
                    return Err(Unsupported::Fails);
                }
                bound => return Ok(Actual::Bound(bound)),
            },
        };
        // Whatever needs a temporary must have it before the frame is placed above them all.
        Ok(Actual::Value(match self.settled(value) {
            Lowered::Text(rope) => Lowered::Text(self.flattened(rope)?.into()),
            value => value,
        }))
    }

    fn call_with(
        &mut self,
        id: RoutineId,
        call: &RoutineCall,
        parameters: &[Parameter],
        given: Vec<Actual>,
    ) -> Lower<Lowered> {
        let routine = self.program.routine(id);
        let mut shape = ShapeId::of_routine(id);
        let mut bindings = Vec::new();
        for (parameter, given) in parameters.iter().zip(&given) {
            let offered = match given {
                Actual::Nothing => Offered::Nothing,
                Actual::Value(value) => Offered::Value(value.ty()),
                Actual::Bound(Bound::Place(place)) => Offered::Variable(place.ty),
                Actual::Bound(Bound::Array(array)) => {
                    Offered::Array(array.element, array.counts.len() as u8)
                }
            };
            let (next, binding) =
                add_parameter(self.runtime, shape, parameter, offered, Span::default())
                    .map_err(|_| Unsupported::Fails)?;
            shape = next;
            bindings.push(binding);
        }
        let (shape, result) =
            add_result(self.runtime, shape, routine).map_err(|_| Unsupported::Fails)?;
        let base = self.temporary(0)?;
        let mut references = Vec::new();
        for (binding, given) in bindings.into_iter().zip(given) {
            references.extend(self.bind(base, shape, binding, given)?);
        }
        let Some(result) = result else {
            let plan = self.plan_of_call(routine.body, shape);
            self.enter(PreparedCall {
                plan,
                base,
                references,
                is_function: false,
                resume: None,
            });
            self.ir.push(Op::Forget { frame_from: base });
            return Ok(Lowered::Int(Operand::Int(0)));
        };
        let suspended = self.suspends_skip().then(|| self.suspend_skip());
        // As in the interpreter's `run_function`, the calling statement has not yet used up its
        // count.
        match self.now.skip {
            0 => {}
            MAX_COMPILED_SKIP.. => {
                return Err(Unsupported::Because(
                    "a long ON ERROR SKIP covers a call in it",
                ));
            }
            skip => self.set_skip(skip + 1),
        }
        let plan = self.plan_of_call(routine.body, shape);
        let may_invalidate = plan.skip > 0 || self.analysis.may_rebind(routine.body);
        let is_resumable = may_invalidate
            || suspended.is_some()
            || (self.for_native && self.body_to_inline(plan.start).is_some());
        let resume = if is_resumable {
            Some(self.resume_after(call, base, result, suspended)?)
        } else {
            None
        };
        self.enter(PreparedCall {
            plan,
            base,
            references,
            is_function: true,
            resume,
        });
        if may_invalidate && let Some(resume) = resume {
            // A name that comes and goes can change without a new generation of code.
            for (address, expected) in self.call.tags.clone() {
                let tag = self.ir.read(IrType::Int, Cell::Global(address));
                self.ir.guard(Condition::Equal, tag, expected, resume);
            }
        }
        if let (Some(skip), Some(resume)) = (suspended, resume) {
            self.resume_skip(skip, resume);
        }
        self.take_result(base, result)
    }

    /// A block that has the interpreter go on with the statement from the return of a FUNCTION.
    /// `suspended` is the count of an ON ERROR SKIP that was suspended for the call.
    fn resume_after(
        &mut self,
        call: &RoutineCall,
        base: u32,
        result: Binding,
        suspended: Option<u32>,
    ) -> Lower<BlockId> {
        self.side_path(|lowering| {
            if let Some(skip) = suspended {
                lowering.resume_skip_to_leave(skip);
            }
            let value = lowering.take_result(base, result)?;
            lowering.complete(lowering.now.call_mark, Part::Call(call), || {
                Given::Value(value)
            });
            lowering.leave_to_resume()
        })
    }

    /// A variable in the frame of a call that the current one makes.
    fn in_frame_at(&self, base: u32, binding: Binding) -> Binding {
        let (Home::Frame(offset) | Home::Pointer(offset) | Home::Fixed(offset)) = binding.home;
        Binding {
            home: Home::Frame(base - self.call.base + offset),
            ..binding
        }
    }

    /// Stores an argument, or returns what a by-reference parameter is to point at.
    fn bind(
        &mut self,
        base: u32,
        shape: ShapeId,
        binding: Binding,
        given: Actual,
    ) -> Lower<Option<(u32, Reference)>> {
        let own = self.in_frame_at(base, binding);
        // Filling in a frame that is not yet in use is no effect.
        let could_retry = self.now.can_retry;
        let had_effects = self.call.has_had_effects;
        match (binding.home, given) {
            (Home::Pointer(offset), Actual::Bound(Bound::Place(place))) => {
                return Ok(Some((offset, place)));
            }
            (Home::Pointer(offset), Actual::Bound(Bound::Array(array))) => {
                return Ok(Some((
                    offset,
                    Reference::in_memory(array.element, array.address),
                )));
            }
            (_, Actual::Bound(Bound::Array(array))) => {
                self.write_descriptor(own.home, array.address, &array.counts);
            }
            (_, Actual::Nothing) if binding.kind.rank > 0 => {
                return Err(Unsupported::Because("it leaves out an array"));
            }
            (_, given) => {
                let place = self.reference(own);
                let value = match given {
                    Actual::Value(value) => Some(value),
                    Actual::Bound(Bound::Place(from)) => Some(self.load(&from)),
                    _ => None,
                };
                if value.is_none() || self.shows_stale_bytes(place.ty, shape) {
                    self.reset(&place, shape);
                }
                if let Some(value) = value {
                    self.store(&place, value)?;
                }
            }
        }
        self.now.can_retry = could_retry;
        self.call.has_had_effects = had_effects;
        Ok(None)
    }

    fn take_result(&mut self, base: u32, result: Binding) -> Lower<Lowered> {
        let place = self.reference(self.in_frame_at(base, result));
        let value = self.load(&place);
        self.ir.push(Op::Forget { frame_from: base });
        let (Home::Frame(offset), Type::Text(_) | Type::Structure(_)) = (result.home, place.ty)
        else {
            return Ok(value);
        };
        // The next call's frame must not lie over it. It stays where it is while there is plenty of
        // room, and otherwise moves down to the start of its own frame.
        let end = offset + self.runtime.structures().size_of(place.ty);
        let in_use = self.now.free - self.runtime.shapes().get(self.now.shape).size;
        if in_use + end > frame::MAX_TEMPORARIES / 2 {
            return self.snapshot(value);
        }
        self.temporary(end).map(|_| value)
    }

    fn enter(&mut self, call: PreparedCall) {
        let depth = self.call.depth + self.runtime.depth_of(self.now.shape);
        self.reach(depth, call.plan.shape);
        // Compiled code returns to its caller's code only once any ON ERROR SKIP has run out.
        self.now.skip = 0;
        match self.body_to_inline(call.plan.start) {
            Some(body) => self.inline(call, depth, body),
            None => self.call_directly(call, depth),
        }
    }

    fn call_directly(&mut self, call: PreparedCall, depth: i64) {
        let PreparedCall {
            plan,
            base,
            references,
            is_function,
            resume,
        } = call;
        let total_depth = self.ir.binary(Binary::Add, self.depth, depth);
        self.ir.write(Cell::Frame(base + frame::DEPTH), total_depth);
        let mut listed = Vec::new();
        for (offset, reference) in references {
            let address = self.address_of(&reference);
            self.ir.write(Cell::Frame(base + offset), address);
            if let At::Cell(cell) = reference.at {
                listed.push(cell);
            }
        }
        listed.sort_unstable();
        // The callee can change a local of these frames only through an address that has been given
        // out.
        let mut shapes = self
            .callers
            .iter()
            .map(|(_, now)| now.shape)
            .chain([self.now.shape]);
        let are_exposed = shapes.any(|shape| self.exposure(shape) == Exposure::Address);
        let frame_from = Some(if are_exposed { 0 } else { base });
        let writes = Writes {
            all_globals: true,
            frame_from,
            listed: listed.into(),
        };
        let function = (self.unit_for)(plan);
        self.note_effect();
        self.publish_call(plan, depth);
        let status = self.ir.define(IrType::Int, |to| Op::Call {
            to,
            function,
            frame: base,
            writes,
        });
        self.withdraw_call(plan, depth);
        if let Some(resume) = resume {
            let unusual = self.cold(|lowering| {
                lowering.check_status(status);
                lowering.ir.jump(resume);
            });
            self.ir
                .guard(Condition::Equal, status, status::DONE, unusual);
        } else if is_function {
            self.check_status(status);
        } else {
            let invalidated = self.exit(SideExit::AfterCall(self.now.at));
            self.ir
                .guard(Condition::Equal, status, status::DONE, invalidated);
        }
    }

    /// Does what a call does to its frame before its first statement.
    pub(super) fn prepare_frame(&mut self) {
        let routine = self.runtime.shapes().get(self.now.shape).routine;
        for slot in 0..routine.map_or(0, |id| self.program.routine(id).loop_count) {
            let state = frame::LOOPS + slot * for_loop::SIZE + for_loop::STATE;
            self.ir.write(self.cell(state), for_loop::IDLE);
        }
        if let Some(result) = result_of(self.runtime, self.now.shape) {
            let place = self.reference(result);
            self.reset(&place, self.now.shape);
        }
    }
}
