//! Calls of SUBs, FUNCTIONs and GOSUB bodies: direct, or inlined.

use super::places::{At, Bound, Reference};
use super::{Call, Current, Extent, Lower, Lowered, Lowering, MOST_STATEMENTS, Plan, Unsupported};
use crate::analysis::Body;
use crate::passing::{Offered, add_parameter, add_result, result_of};
use crate::tiers::{Leaving, status};
use hotline_ir::{Binary, BlockId, Cell, Condition, Location, Op, Operand, Type as IrType, Writes};
use hotline_runtime::storage::layout::{for_loop, frame};
use hotline_runtime::storage::{Binding, Home, ShapeId};
use hotline_syntax::*;

const MOST_INLINED_STATEMENTS: usize = 24;
/// A larger routine gains less than its copies cost, except in machine code that is still small.
const MOST_STATEMENTS_ALWAYS_INLINED: usize = 8;
const MOST_STATEMENTS_BEFORE_THRIFT: usize = 150;
const DEEPEST_INLINING: usize = 4;
/// How many copies of a routine may be inlined in one another.
const MOST_INLINED_RECURSIONS: usize = 2;
/// Its copies multiply, so only a routine that is little more than its calls is inlined in itself.
const MOST_STATEMENTS_IN_RECURSION: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Inlined {
    /// Where its return leads.
    pub done: BlockId,
    pub is_function: bool,
    /// Whether a failed check in it may retry the calling statement, while it has had no effect.
    pub retries_caller: bool,
}

/// An evaluated argument.
enum Given {
    Nothing,
    Value(Lowered),
    Bound(Bound),
}

/// A call whose frame has been laid out.
struct Prepared {
    plan: Plan,
    /// Where the frame starts in the function's.
    base: u32,
    /// The by-reference parameters, by the offsets of their pointers.
    references: Vec<(u32, Reference)>,
    is_function: bool,
}

impl Lowering<'_> {
    pub(super) fn gosub(&mut self, start: StatementId) -> Lower<()> {
        self.check_callers_are_not_listed()?;
        let plan = Plan { start, shape: ShapeId::GOSUB, extent: Extent::Call };
        let base = self.temporary(0)?;
        self.enter(Prepared { plan, base, references: Vec::new(), is_function: false });
        Ok(())
    }

    fn check_callers_are_not_listed(&self) -> Lower<()> {
        match self.runtime.tuning.callers {
            Some(_) => Err(Unsupported("LIST COLLISIONS must see every open call")),
            None => Ok(()),
        }
    }

    /// A SUB gives 0.
    pub(super) fn call_routine(&mut self, call: &RoutineCall) -> Lower<Lowered> {
        let Callee::Known(id) = call.callee else { return Err(Unsupported("it calls by name")) };
        self.check_callers_are_not_listed()?;
        let routine = self.program.routine(id);
        let parameters = routine.parameters.as_deref().map_err(|_| Unsupported::FAILS)?;
        match routine.kind {
            RoutineKind::CSub => return Err(Unsupported::FAILS),
            RoutineKind::Function if self.analysis.may_rebind(routine.body) => {
                return Err(Unsupported("a FUNCTION that it calls may erase variables or change options"));
            }
            _ => {}
        }
        self.blaming(call.span, |lowering| {
            let mut given = Vec::new();
            for (at, parameter) in parameters.iter().enumerate() {
                given.push(lowering.argument(call.arguments.get(at).unwrap_or(&Passed::Omitted), parameter)?);
            }
            lowering.call_with(id, parameters, given)
        })
    }

    fn argument(&mut self, argument: &Passed, parameter: &Parameter) -> Lower<Given> {
        let value = match argument {
            Passed::Omitted => return Ok(Given::Nothing),
            Passed::Value(value) => self.expression(value)?,
            Passed::Variable(variable) => match self.find(variable)? {
                Bound::Place(place) if place.constant || parameter.passing == Passing::ByValue => {
                    let value = match self.settled_constant(variable) {
                        Some(value) => self.literal_value(value)?,
                        None => self.load(&place),
                    };
                    if self.now.copies_text { self.snapshot(value)? } else { value }
                }
                bound => return Ok(Given::Bound(bound)),
            },
        };
        // Whatever needs a temporary must have it before the frame is placed above them all.
        Ok(Given::Value(match self.settled(value) {
            Lowered::Text(rope) => Lowered::Text(self.flattened(rope)?.into()),
            value => value,
        }))
    }

    fn call_with(&mut self, id: RoutineId, parameters: &[Parameter], given: Vec<Given>) -> Lower<Lowered> {
        let routine = self.program.routine(id);
        let (mut shape, mut bindings) = (ShapeId::of_routine(id), Vec::new());
        for (parameter, given) in parameters.iter().zip(&given) {
            let offered = match given {
                Given::Nothing => Offered::Nothing,
                Given::Value(value) => Offered::Value(value.ty()),
                Given::Bound(Bound::Place(place)) => Offered::Variable(place.ty),
                Given::Bound(Bound::Array(array)) => Offered::Array(array.element, array.counts.len() as u8),
            };
            let (next, binding) = add_parameter(self.runtime, shape, parameter, offered, Span::default())
                .map_err(|_| Unsupported::FAILS)?;
            shape = next;
            bindings.push(binding);
        }
        let (shape, result) = add_result(self.runtime, shape, routine).map_err(|_| Unsupported::FAILS)?;
        let (base, mut references) = (self.temporary(0)?, Vec::new());
        for (binding, given) in bindings.into_iter().zip(given) {
            references.extend(self.bind(base, binding, given)?);
        }
        let plan = Plan { start: routine.body, shape, extent: Extent::Call };
        self.enter(Prepared { plan, base, references, is_function: result.is_some() });
        let value = result.map(|result| self.take_result(base, result)).transpose()?;
        self.ir.push(Op::Forget { frame_from: base });
        Ok(value.unwrap_or(Lowered::Int(Operand::Int(0))))
    }

    /// A variable in the frame of a call that the current one makes.
    fn in_frame_at(&self, base: u32, binding: Binding) -> Binding {
        let (Home::Frame(offset) | Home::Pointer(offset) | Home::Fixed(offset)) = binding.home;
        Binding { home: Home::Frame(base - self.call.base + offset), ..binding }
    }

    /// Stores an argument, or returns what a by-reference parameter is to point at.
    fn bind(&mut self, base: u32, binding: Binding, given: Given) -> Lower<Option<(u32, Reference)>> {
        let own = self.in_frame_at(base, binding);
        // Filling in a frame that is not yet in use is no effect.
        let before = (self.now.can_retry, self.call.has_had_effects);
        match (binding.home, given) {
            (Home::Pointer(offset), Given::Bound(Bound::Place(place))) => return Ok(Some((offset, place))),
            (Home::Pointer(offset), Given::Bound(Bound::Array(array))) => {
                let at = At::Memory(Location::at(array.address, 0));
                return Ok(Some((offset, Reference { ty: array.element, constant: false, at })));
            }
            (_, Given::Bound(Bound::Array(array))) => {
                self.write_descriptor(own.home, array.address, &array.counts);
            }
            (_, Given::Nothing) if binding.kind.rank > 0 => {
                return Err(Unsupported("it leaves out an array"));
            }
            (_, given) => {
                let place = self.reference(own);
                let value = match given {
                    Given::Value(value) => Some(value),
                    Given::Bound(Bound::Place(from)) => Some(self.load(&from)),
                    _ => None,
                };
                match value {
                    Some(value) => self.store(&place, value)?,
                    None => self.reset(&place),
                }
            }
        }
        (self.now.can_retry, self.call.has_had_effects) = before;
        Ok(None)
    }

    fn take_result(&mut self, base: u32, result: Binding) -> Lower<Lowered> {
        let place = self.reference(self.in_frame_at(base, result));
        let value = self.load(&place);
        if place.ty.is_number() {
            return Ok(value);
        }
        // The next call's frame would lie over it. It moves down to the start of its own.
        self.ir.push(Op::Forget { frame_from: base });
        self.snapshot(value)
    }

    fn enter(&mut self, call: Prepared) {
        let depth = self.call.depth + self.runtime.depth_of(self.now.shape);
        self.reach(depth, call.plan.shape);
        match self.body_to_inline(call.plan.start) {
            Some(body) => self.inline(call, depth, body),
            None => self.call_directly(call, depth),
        }
    }

    fn body_to_inline(&self, start: StatementId) -> Option<Body> {
        let calls = || self.callers.iter().map(|(call, _)| call).chain([&self.call]);
        let is_wanted = self.tiers.has_run(start)
            && self.statements < MOST_STATEMENTS / 3
            && self.callers.len() < DEEPEST_INLINING
            && calls().filter(|call| call.plan.start == start).count() <= MOST_INLINED_RECURSIONS;
        let is_generous = self.for_native && self.statements < MOST_STATEMENTS_BEFORE_THRIFT;
        let most = if is_generous { MOST_INLINED_STATEMENTS } else { MOST_STATEMENTS_ALWAYS_INLINED };
        let body = is_wanted.then(|| Body::at(self.program, start, most))??;
        let is_recursion = calls().any(|call| call.plan.start == start);
        let is_worth_copies = !body.has_loops && body.statements <= MOST_STATEMENTS_IN_RECURSION;
        (is_worth_copies || !is_recursion).then_some(body)
    }

    fn call_directly(&mut self, Prepared { plan, base, references, is_function }: Prepared, depth: i64) {
        let depth = self.ir.binary(Binary::Add, self.depth, depth);
        self.ir.write(Cell::Frame(base + frame::DEPTH), depth);
        let mut listed = Vec::new();
        for (offset, reference) in references {
            let address = self.address_of(&reference);
            self.ir.write(Cell::Frame(base + offset), address);
            listed.extend(if let At::Cell(cell) = reference.at { Some(cell) } else { None });
        }
        listed.sort_unstable();
        let frame_from = Some(if self.analysis.exposes_variables { 0 } else { base });
        let writes = Writes { all_globals: true, frame_from, listed: listed.into() };
        let function = self.tiers.unit_for(plan);
        self.note_effect();
        let status = self.ir.define(IrType::Int, |to| Op::Call { to, function, frame: base, writes });
        if is_function {
            self.check_status(status);
        } else {
            let disturbed = self.exit(Leaving::AfterCall(self.now.at));
            self.ir.guard(Condition::Equal, status, status::DONE, disturbed);
        }
    }

    fn inline(&mut self, Prepared { plan, base, references, is_function }: Prepared, depth: i64, body: Body) {
        let retries_caller =
            self.now.can_retry && !body.has_loops && !self.is_metered() && !self.is_profiled();
        let done = self.ir.block();
        let inlined = Some(Inlined { done, is_function, retries_caller });
        let callee = Call { references, inlined, ..Call::new(plan, base, depth) };
        let start = Current::new(self.runtime, plan.start, plan.shape);
        self.callers
            .push((std::mem::replace(&mut self.call, callee), std::mem::replace(&mut self.now, start)));
        self.prepare_frame();
        self.note_call();
        if self.is_metered() {
            self.poll(plan.start);
        }
        let first = self.include(plan.start, plan.shape);
        self.ir.jump(first);
        self.lower_waiting();
        let has_had_effects = self.call.has_had_effects || !retries_caller;
        if let Some(caller) = self.callers.pop() {
            (self.call, self.now) = caller;
        }
        if has_had_effects {
            self.note_effect();
        }
        self.ir.switch_to(done);
    }

    /// What a call does to its frame before its first statement.
    pub(super) fn prepare_frame(&mut self) {
        let routine = self.runtime.shapes.get(self.now.shape).routine;
        for slot in 0..routine.map_or(0, |id| self.program.routine(id).loop_count) {
            self.ir.write(self.cell(frame::LOOPS + slot * for_loop::SIZE + for_loop::STATE), for_loop::IDLE);
        }
        if let Some(result) = result_of(self.runtime, self.now.shape) {
            let place = self.reference(result);
            self.reset(&place);
        }
    }
}
