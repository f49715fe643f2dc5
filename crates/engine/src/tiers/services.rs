//! The engine's side of a run of compiled code.

use super::{Exit, Interpreted, Leaving, Request, Site, Slot, Work, status};
use crate::Machine;
use crate::driver::Step;
use crate::interpret::Indices;
use crate::lower::Unsupported;
use hotline_ir::FunctionId;
use hotline_memory::{Address, Memory};
use hotline_runtime::storage::{Binding, Home, Kind, Scope, ShapeId};
use hotline_runtime::*;
use hotline_syntax::Operator;

impl hotline_native::Host for Machine {
    fn memory(&mut self) -> &mut Memory {
        &mut self.runtime.memory
    }

    fn service(&mut self, site: u32, frame: Address, a: i64, b: i64) -> i64 {
        let &Site::Ints { function, has_third, span } = self.tiers.site(site) else {
            return self.serve_site(site, frame);
        };
        let third = has_third.then(|| self.runtime.memory.int(frame));
        match function(&mut self.runtime, a, b, third) {
            Ok(result) => self.runtime.memory.set_int(frame, result),
            Err(stop) => return self.hold(placed(stop, span)),
        }
        status::DONE
    }

    fn call(&mut self, unit: FunctionId, frame: Address) -> i64 {
        let (plan, generation) = (self.tiers.unit(unit).plan, self.runtime.generation);
        let outcome = self.run_unit_of_call(unit, Scope { frame, shape: plan.shape }, plan.start);
        self.status_of(outcome, generation)
    }
}

impl Machine {
    /// Out of line, so that a call with integers does not pay for this function's frame.
    #[inline(never)]
    fn serve_site(&mut self, site: u32, frame: Address) -> i64 {
        match self.tiers.site(site) {
            Site::Ints { .. } => unreachable!("served by the caller"),
            Site::Request(request) => self.serve(&request.clone(), frame),
            &Site::Interpreted(site) => self.interpret_for_code(site, frame),
            &Site::Sample(unit) => {
                (self.tiers.sample(&mut self.runtime, unit) || self.runtime.wants_attention()).into()
            }
            &Site::Exit(exit) => {
                let (step, shape) = self.step_after(exit);
                let outcome = self.drive(Scope { frame, shape }, step);
                self.status_of(outcome, exit.generation)
            }
        }
    }

    fn is_disturbed(&self, generation: u32) -> bool {
        self.runtime.generation != generation || self.runtime.errors.skip > 0
    }

    fn status_of(&mut self, outcome: Result<()>, generation: u32) -> i64 {
        match outcome {
            Ok(()) if self.is_disturbed(generation) => status::DISTURBED,
            Ok(()) => status::DONE,
            Err(stop) => self.hold(stop),
        }
    }

    #[cold]
    fn hold(&mut self, stop: Box<Stop>) -> i64 {
        self.tiers.stopped_by = Some(stop);
        status::STOPPED
    }

    /// How a call goes on after its code has left, and with what shape.
    pub(super) fn step_after(&mut self, exit: Exit) -> (Step, ShapeId) {
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.book_exit(&exit);
        }
        let stop = self.tiers.stopped_by.take();
        let step = match exit.leaving {
            Leaving::Run(at) => Step::Run(at),
            Leaving::Miss(at) => {
                self.tiers.note_miss(&mut self.runtime, exit.unit);
                Step::Run(at)
            }
            Leaving::Interpret(at) => Step::Interpret(at),
            Leaving::Retry(at) => {
                self.tiers.note_retry(&mut self.runtime, exit.unit, at);
                Step::Retry(at)
            }
            Leaving::Attend(at) => Step::Attend(at),
            Leaving::Raise(at, failure, span) => Step::Stopped(at, placed(failure.into(), span)),
            Leaving::AfterCall(at) => stop.map_or(Step::Run(at.next()), |stop| Step::Stopped(at, stop)),
            Leaving::Diverted => return self.tiers.diversion.take().unwrap_or((Step::Return, exit.shape)),
            Leaving::Return => Step::Return,
        };
        (step, exit.shape)
    }

    fn interpret_for_code(&mut self, site: Interpreted, frame: Address) -> i64 {
        let (program, mut scope) = (self.runtime.program.clone(), Scope { frame, shape: site.shape });
        let step = crate::driver::with_stack(|| self.interpret(&program, &mut scope, site.at));
        self.tiers.note_interpreted(site.at, site.why);
        if site.why == Unsupported::UNBOUND {
            self.tiers.note_miss(&mut self.runtime, site.unit);
        }
        let next = match step {
            Step::Run(next) | Step::Attend(next) if scope.shape == site.shape_after => Some(next),
            _ => None,
        };
        self.tiers.diversion = Some((step, scope.shape));
        next.filter(|_| !self.is_disturbed(site.generation)).map_or(-1, |next| next.0.into())
    }

    #[inline]
    fn serve(&mut self, request: &Request, at: Address) -> i64 {
        let (first, mark) = (self.arguments.len(), self.runtime.scratch.mark());
        let mut words = Words { runtime: &self.runtime, at };
        self.arguments.resize(first + request.slots.len(), Arg::Omitted);
        for (argument, slot) in self.arguments[first..].iter_mut().zip(&request.slots) {
            // Written in place: copying an argument that has only just been stored stalls the processor.
            match slot {
                Slot::Fixed(fixed) => *argument = *fixed,
                Slot::Int => *argument = Arg::Value(Value::Int(words.next())),
                _ => *argument = words.argument(slot),
            }
        }
        let status = match self.work(request.work, first) {
            Ok(value) => self.give(request.returns, value, at),
            Err(stop) => self.hold(placed(stop, request.span)),
        };
        self.arguments.truncate(first);
        self.runtime.scratch.release(mark);
        status
    }

    #[inline]
    fn work(&mut self, work: Work, first: usize) -> Result<Value> {
        let scope = Scope { frame: 0, shape: ShapeId::TOP };
        let arguments = Arguments { list: &self.arguments[first..], scope };
        match work {
            Work::Builtin(builtin) => builtin.call(&mut self.runtime, &arguments),
            Work::Power => operators::binary(
                &mut self.runtime,
                Operator::Power,
                arguments.value(0)?,
                arguments.value(1)?,
            ),
            Work::NewArray(element) => {
                let bounds: Indices = (0..arguments.count()).map(|at| arguments.int(at)).collect();
                self.runtime.new_array(element, &bounds).map(|array| Value::Int(array.address.into()))
            }
            Work::FreeArrays => {
                (0..arguments.count()).for_each(|at| self.runtime.free(arguments.int(at) as Address));
                Ok(Value::Int(0))
            }
            Work::Print { ends_line } => {
                let (channel, start) = (arguments.int(0), self.begin_print());
                let gathered =
                    (first + 1..self.arguments.len()).try_for_each(|at| match self.arguments[at] {
                        Arg::Value(value) => self.gather(Some(value)),
                        _ => self.gather(None),
                    });
                self.emit(gathered, start, channel, ends_line).map(|()| Value::Int(0))
            }
        }
    }

    #[inline]
    fn give(&mut self, returns: Option<Returns>, value: Value, at: Address) -> i64 {
        let memory = &mut self.runtime.memory;
        match (returns, value) {
            (None, _) => {}
            (Some(Returns::Int), Value::Int(int)) => memory.set_int(at, int),
            (Some(Returns::Float), Value::Float(float)) => memory.set_float(at, float),
            (Some(Returns::Number), Value::Int(int)) => {
                memory.set_float(at, int as f64);
                memory.set_int(at + 8, int);
            }
            (Some(Returns::Number), Value::Float(float)) => {
                memory.set_float(at, float);
                return 1;
            }
            (Some(Returns::Text), Value::Text(text)) => {
                memory.copy(at, text.address, text.length.into());
                return text.length.into();
            }
            _ => return self.hold(fatal("A built-in gave a result of the wrong type")),
        }
        0
    }
}

/// Reads the arguments that compiled code has stored.
struct Words<'a> {
    runtime: &'a Runtime,
    at: Address,
}

impl Words<'_> {
    #[inline]
    fn next(&mut self) -> i64 {
        self.at += 8;
        self.runtime.memory.int(self.at - 8)
    }

    #[inline]
    fn argument(&mut self, slot: &Slot) -> Arg {
        let float = |bits: i64| Value::Float(f64::from_bits(bits as u64));
        Arg::Value(match *slot {
            Slot::Fixed(arg) => return arg,
            Slot::Int => Value::Int(self.next()),
            Slot::Float => float(self.next()),
            Slot::Either => match [self.next(), self.next(), self.next()] {
                [0, int, _] => Value::Int(int),
                [_, _, bits] => float(bits),
            },
            Slot::Text => Value::Text(Text { address: self.next() as Address, length: self.next() as u8 }),
            Slot::Structure(id) => Value::Structure(id, self.next() as Address),
            Slot::Place { ty, constant } => {
                return Arg::Place(Place { address: self.next() as Address, ty, constant });
            }
            Slot::Array { element, rank } => {
                let binding = Binding {
                    kind: Kind { rank, ..Kind::scalar(element, true) },
                    home: Home::Fixed(self.at),
                };
                self.at += storage::descriptor_size(rank);
                return Arg::Array(self.runtime.array_of(binding, 0));
            }
        })
    }
}
