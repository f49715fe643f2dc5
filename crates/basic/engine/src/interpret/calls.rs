//! Calls of SUBs and FUNCTIONs.

use super::{Found, Missing, Part};
use crate::Engine;
use crate::passing::{Offered, add_parameter, add_result, result_of};
use crate::step::Step;
use hotline_board::Change;
use hotline_memory::Address;
use hotline_runtime::storage::layout::{self, for_loop, frame};
use hotline_runtime::storage::{Binding, Home, Scope, ShapeId};
use hotline_runtime::{Array, Failure, Place, Result, Value, fail, placed, syntax_fault};
use hotline_syntax::{
    CallText, Callee, FurtherArguments, Parameter, Passed, Passing, RoutineCall, RoutineId,
    RoutineKind, Span, StatementId,
};
use smallvec::SmallVec;

/// An evaluated argument.
#[derive(Clone, Copy)]
enum Given {
    Nothing,
    Value(Value),
    Found(Found),
}

/// Returns the part of an array that starts at one of its elements, which is what that element
/// stands for where an array is wanted. The last dimension shrinks to what is left. If not one
/// whole row is left, the dimension before it shrinks too, since no array may be empty.
fn from_element(mut array: Array, element: Place) -> Array {
    let skipped = (element.address - array.address) / array.stride.max(1);
    let mut row: u32 = array.dimensions().iter().product();
    let left = row - skipped;
    for count in array.counts[..usize::from(array.rank)].iter_mut().rev() {
        row /= *count;
        *count = (left / row).max(1);
        if left >= row {
            break;
        }
    }
    array.address = element.address;
    array
}

impl Engine {
    /// Calls a SUB or a FUNCTION. A SUB gives 0.
    pub(super) fn call_routine(
        &mut self,
        scope: Scope,
        call: &RoutineCall,
        kind: RoutineKind,
    ) -> Result<Value> {
        if let Some(result) = self.recorded_value(Part::Call(call)) {
            // This is all that is left of `run_function`.
            self.runtime.count_down_error_skip();
            return result;
        }
        let outcome = match &call.callee {
            Callee::Known(id) => self.call_with(scope, *id, &call.arguments),
            Callee::Named(name) => {
                let text = self.call_text(scope, name, kind)?;
                self.call_by_text(scope, &text.meaning, &call.arguments)
            }
        };
        outcome.map_err(|stop| placed(stop, call.span))
    }

    /// Makes the call that CALL's string and the arguments after it describe.
    fn call_by_text(&mut self, scope: Scope, text: &CallText, further: &[Passed]) -> Result<Value> {
        match text.further {
            FurtherArguments::Follow if text.arguments.is_empty() => {
                self.call_with(scope, text.routine, further)
            }
            FurtherArguments::Follow => {
                let all = [&text.arguments[..], further].concat();
                self.call_with(scope, text.routine, &all)
            }
            FurtherArguments::Invalid if !further.is_empty() => fail!("Expression syntax"),
            FurtherArguments::Invalid | FurtherArguments::Ignored => {
                self.call_with(scope, text.routine, &text.arguments)
            }
        }
    }

    pub(crate) fn call_without_arguments(
        &mut self,
        scope: Scope,
        routine: RoutineId,
    ) -> Result<()> {
        if let Some((meter, _)) = self.running_meter() {
            meter.expects_handler = true;
        }
        self.call_with(scope, routine, &[]).map(drop)
    }

    fn call_with(&mut self, caller: Scope, id: RoutineId, arguments: &[Passed]) -> Result<Value> {
        let program = self.runtime.program().clone();
        let routine = program.routine(id);
        let parameters = routine.parameters.as_ref().map_err(syntax_fault)?;
        if routine.kind == RoutineKind::CSub {
            return self.call_csub(caller, id, arguments);
        }
        if arguments.len() > parameters.len() {
            fail!("Argument list");
        }
        let mark = self.runtime.scratch().mark();
        // The arguments are all evaluated first, because a FUNCTION among them uses the frame that
        // this call will use.
        let mut given = SmallVec::<[(Given, Span); 6]>::new();
        for (argument, parameter) in arguments.iter().zip(parameters) {
            given.push(self.evaluate_argument(caller, argument, parameter)?);
        }
        given.resize(parameters.len(), (Given::Nothing, Span::default()));
        let frame = self.new_frame(caller, Failure::TooManyCalls)?;
        let mut scope = Scope {
            frame,
            shape: ShapeId::of_routine(id),
        };
        for (parameter, &(given, written)) in parameters.iter().zip(&given) {
            self.bind(&mut scope, parameter, given, written)?;
        }
        self.runtime.scratch_mut().release(mark);
        let (shape, result) = add_result(&mut self.runtime, scope.shape, routine)?;
        let scope = Scope { frame, shape };
        self.runtime.check_open_locals(scope)?;
        self.call_from(caller, |engine| match result {
            Some(result) => engine.run_function(scope, routine.body, result),
            None => engine.run_call(scope, routine.body).map(|()| Value::Int(0)),
        })
    }

    /// Makes a call, and keeps its caller where LIST COLLISIONS finds it.
    #[inline]
    pub(super) fn call_from<T>(&mut self, caller: Scope, call: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(callers) = &mut self.runtime.tuning_mut().callers {
            callers.push(caller.shape);
        }
        let outcome = call(self);
        if let Some(callers) = &mut self.runtime.tuning_mut().callers {
            callers.pop();
        }
        outcome
    }

    fn evaluate_argument(
        &mut self,
        scope: Scope,
        argument: &Passed,
        parameter: &Parameter,
    ) -> Result<(Given, Span)> {
        Ok(match argument {
            Passed::Omitted => (Given::Nothing, Span::default()),
            Passed::Value(value) => (Given::Value(self.evaluate(scope, value)?), value.span),
            Passed::Variable(variable)
                if let Some(value) = self.recorded_value(Part::Copy(variable)) =>
            {
                (Given::Value(value?), variable.span)
            }
            Passed::Variable(variable) => match self.find(scope, variable, Missing::Create)? {
                Found::Place(place) if place.constant || parameter.passing == Passing::ByValue => {
                    let copy = self.runtime.snapshot(self.runtime.load(place))?;
                    (Given::Value(copy), variable.span)
                }
                Found::Place(place)
                    if parameter.is_array
                        && let Some(array) = self.array_of_element(scope, variable) =>
                {
                    let rest = Found::Array(from_element(array, place));
                    (Given::Found(rest), variable.span)
                }
                Found::Array(array)
                    if array.stride != self.runtime.structures().size_of(array.element) =>
                {
                    fail!("A member of a whole array cannot be passed to a SUB or FUNCTION")
                }
                found => (Given::Found(found), variable.span),
            },
        })
    }

    fn bind(
        &mut self,
        scope: &mut Scope,
        parameter: &Parameter,
        given: Given,
        written: Span,
    ) -> Result<()> {
        let offered = match given {
            Given::Nothing => Offered::Nothing,
            Given::Value(value) => Offered::Value(value.ty()),
            Given::Found(Found::Place(place)) => Offered::Variable(place.ty),
            Given::Found(Found::Array(array)) => Offered::Array(array.element, array.rank),
        };
        let (shape, binding) =
            add_parameter(&mut self.runtime, scope.shape, parameter, offered, written)?;
        scope.shape = shape;
        let (Home::Frame(offset) | Home::Pointer(offset) | Home::Fixed(offset)) = binding.home;
        let own = Place {
            address: scope.frame + offset,
            ty: binding.kind.ty,
            constant: false,
        };
        let is_pointer = matches!(binding.home, Home::Pointer(_));
        match given {
            Given::Found(
                Found::Place(Place { address, .. }) | Found::Array(Array { address, .. }),
            ) if is_pointer => {
                self.runtime
                    .memory_mut()
                    .set_int(own.address, address.into());
            }
            Given::Found(Found::Array(array)) => self.runtime.write_descriptor(own.address, &array),
            Given::Found(Found::Place(place)) => {
                self.runtime.store(own, self.runtime.load(place))?
            }
            Given::Value(value) => {
                self.runtime.reset(own);
                self.runtime.store(own, value)?;
            }
            // An array that is left out has no elements.
            Given::Nothing if parameter.is_array => {
                self.runtime.memory_mut().bytes_mut(own.address, 16).fill(0)
            }
            Given::Nothing => self.runtime.reset(own),
        }
        Ok(())
    }

    fn run_function(&mut self, scope: Scope, body: StatementId, result: Binding) -> Result<Value> {
        // On the board the calling statement has not yet counted against ON ERROR SKIP.
        let skip = self.runtime.error_skip();
        let suspends = skip > 0 && self.runtime.firmware().has(Change::SkipOutlastsFunction);
        if suspends {
            self.runtime.suspend_error_skip();
        } else if skip > 0 {
            self.runtime.set_error_skip(skip + 1);
        }
        self.run_call(scope, body)?;
        if suspends {
            self.runtime.resume_error_skip(skip + 1);
        }
        self.runtime.count_down_error_skip();
        let place = self.runtime.place_of(result, scope.frame);
        self.runtime.snapshot(self.runtime.load(place))
    }

    /// The frame for a call from this scope, with its depth set.
    #[inline]
    pub(crate) fn new_frame(&mut self, caller: Scope, too_deep: Failure) -> Result<Address> {
        let size = self.runtime.shapes().get(caller.shape).size;
        let depth = self.runtime.memory().int(caller.frame + frame::DEPTH)
            + self.runtime.depth_of(caller.shape);
        let calls = depth & layout::depth::CALLS;
        if calls > self.runtime.settings().limits.depth.into()
            && !self.runtime.deepen_calls(calls)?
        {
            return Err(too_deep.into());
        }
        self.runtime
            .memory_mut()
            .set_int(caller.frame + size + frame::DEPTH, depth);
        Ok(caller.frame + size)
    }

    /// Starts a call in the driver.
    pub(crate) fn interpret_call(&mut self, scope: Scope, start: StatementId) -> Result<()> {
        if let Some(routine) = self.runtime.shapes().get(scope.shape).routine {
            let loops = self.runtime.program().routine(routine).loop_count * for_loop::SIZE;
            self.runtime
                .memory_mut()
                .bytes_mut(scope.frame + frame::LOOPS, loops as usize)
                .fill(0);
        }
        if let Some(result) = result_of(&self.runtime, scope.shape) {
            let place = self.runtime.place_of(result, scope.frame);
            self.runtime.reset(place);
        }
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.begin_call(&self.runtime, scope, start);
        }
        if let Some((meter, runtime)) = self.running_meter() {
            meter.begin_call(runtime, scope);
        }
        self.drive(scope, Step::Poll(start))
    }
}
