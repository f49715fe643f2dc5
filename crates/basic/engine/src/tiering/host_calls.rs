//! Answers the host calls that compiled code makes.

use crate::Engine;
use crate::compiled::{Interpreted, Site, Unsupported, status};
use crate::stack::with_stack;
use crate::step::Step;
use hotline_ir::FunctionId;
use hotline_jit::Host;
use hotline_memory::{Activity, Address, Memory};
use hotline_runtime::storage::Scope;
use hotline_runtime::{Result, Stop, placed};
use std::mem::replace;

impl Host for Engine {
    fn memory(&mut self) -> &mut Memory {
        self.runtime.memory_mut()
    }

    fn host_call(&mut self, site: u32, frame: Address, a: i64, b: i64) -> i64 {
        self.doing(Activity::Runtime, |engine| {
            engine.answer_call(site, frame, a, b)
        })
    }

    fn call(&mut self, unit: FunctionId, frame: Address) -> i64 {
        let plan = self.tiers.units[unit].plan;
        let generation = self.runtime.generation();
        let scope = Scope {
            frame,
            shape: plan.shape,
        };
        let outcome =
            self.under_compiled_code(|engine| engine.run_unit_of_call(unit, scope, plan.start));
        self.status_of(outcome, generation)
    }
}

impl Engine {
    /// Answers the commonest host calls itself, and passes the others on.
    #[inline]
    fn answer_call(&mut self, site: u32, frame: Address, a: i64, b: i64) -> i64 {
        let (function, has_third, span) = match self.tiers.tables.site(site) {
            &Site::Ints {
                function,
                has_third,
                span,
            } => (function, has_third, span),
            Site::Random => return self.runtime.random_mut().steps(),
            Site::RuntimeCall(call) => return self.call_runtime(call.clone(), frame),
            _ => return self.answer_rare_call(site, frame, a),
        };
        let third = has_third.then(|| self.runtime.memory().int(frame));
        match function(&mut self.runtime, a, b, third) {
            Ok(result) => self.runtime.memory_mut().set_int(frame, result),
            Err(stop) => return self.hold_stop(placed(stop, span)),
        }
        status::DONE
    }

    /// This is out of line, so that a call with integers does not pay for its stack frame.
    #[inline(never)]
    fn answer_rare_call(&mut self, site: u32, frame: Address, a: i64) -> i64 {
        match self.tiers.tables.site(site) {
            Site::Ints { .. } | Site::Random | Site::RuntimeCall(_) => {
                unreachable!("answered by the caller")
            }
            Site::Exit(_) => unreachable!("an exit is not a host call"),
            Site::FreeArray => {
                self.runtime.free(a as Address);
                status::DONE
            }
            &Site::IsGlobal(name) => self.runtime.globals().find(name).is_some().into(),
            &Site::CacheRegion {
                entry,
                is_for_writing,
            } => {
                self.runtime.cache_region(entry, a, is_for_writing);
                status::DONE
            }
            &Site::CarryOutRequest { shape, generation } => {
                let outcome = self.under_compiled_code(|engine| {
                    with_stack(|| engine.carry_out_request(Scope { frame, shape })).flatten()
                });
                self.status_of(outcome, generation)
            }
            &Site::Catch(raised, span) => {
                let raised = raised.map(|failure| placed(failure.into(), span));
                match raised.or_else(|| self.tiers.stopped_by.take()) {
                    Some(stop) if !self.runtime.swallows(&stop, span) => self.hold_stop(stop),
                    _ => status::DONE,
                }
            }
            &Site::Interpreted(site) => {
                self.under_compiled_code(|engine| engine.interpret_for_code(site, frame))
            }
            &Site::Sample(unit) => {
                let has_machine_code = self.tiers.sample(&mut self.runtime, unit);
                (has_machine_code || self.runtime.is_interrupt_pending()).into()
            }
            Site::HideLocals => {
                self.runtime.hide_locals_from(frame);
                status::DONE
            }
            Site::FinishCall => {
                let &Site::Exit(exit) = self.tiers.tables.site(a as u32) else {
                    unreachable!("a call leaves by an exit")
                };
                let (step, shape) = self.step_after(exit);
                let outcome =
                    self.under_compiled_code(|engine| engine.drive(Scope { frame, shape }, step));
                self.status_of(outcome, exit.generation)
            }
        }
    }

    /// Does work that may discard the code which waits for it. That code will still need its sites.
    #[inline]
    fn under_compiled_code<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.tiers.sites_in_use, self.tiers.tables.sites.len());
        let outcome = self.doing(Activity::Interpreter, work);
        self.tiers.sites_in_use = outer;
        outcome
    }

    fn is_invalidated(&self, generation: u32) -> bool {
        self.runtime.generation() != generation || self.runtime.error_skip() > 0
    }

    fn status_of(&mut self, outcome: Result<()>, generation: u32) -> i64 {
        match outcome {
            Ok(()) if self.is_invalidated(generation) => status::INVALIDATED,
            Ok(()) => status::DONE,
            Err(stop) => self.hold_stop(stop),
        }
    }

    /// Keeps the reason for a stop until the code has left.
    #[cold]
    pub(super) fn hold_stop(&mut self, stop: Box<Stop>) -> i64 {
        self.tiers.stopped_by = Some(stop);
        status::STOPPED
    }

    /// Interprets one statement for compiled code. Gives the number of the statement that comes
    /// next, or -1 if the code must leave.
    fn interpret_for_code(&mut self, site: Interpreted, frame: Address) -> i64 {
        let program = self.runtime.program().clone();
        let mut scope = Scope {
            frame,
            shape: site.shape,
        };
        let step = with_stack(|| self.take_over(&program, &mut scope, site.at));
        let step = match step.unwrap_or_else(|stop| Step::Stopped(site.at, stop)) {
            Step::Stopped(at, stop) if self.runtime.swallows(&stop, program.statement(at).span) => {
                Step::Run(program.after_failure(at))
            }
            step => step,
        };
        self.tiers.note_interpreted(site.at, site.why);
        // Outdated code must leave, or a loop would never get to its next lowering.
        let hot_count = self.tiers.parsed.hot_count();
        let lacks_texts = site.hot_texts.is_some_and(|count| count < hot_count);
        let is_outdated = site.why == Unsupported::Unbound || lacks_texts;
        if is_outdated {
            self.tiers.note_miss(&mut self.runtime, site.unit);
        }
        let is_as_expected = !is_outdated
            && scope.shape == site.shape_after
            && self.runtime.error_skip() == site.skip_after
            && self.runtime.generation() == site.generation;
        let next = match step {
            Step::Run(next) | Step::Poll(next) if is_as_expected => next.0.into(),
            _ => -1,
        };
        self.tiers.diversion = Some((step, scope.shape));
        next
    }
}
