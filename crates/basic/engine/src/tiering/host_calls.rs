//! The engine's side of a run of compiled code.

use crate::Engine;
use crate::compiled::{Interpreted, Site, Unsupported, status};
use crate::stack::with_stack;
use crate::step::Step;
use hotline_ir::FunctionId;
use hotline_memory::{Activity, Address, Memory};
use hotline_runtime::storage::Scope;
use hotline_runtime::{Result, Stop, placed};

impl hotline_jit::Host for Engine {
    fn memory(&mut self) -> &mut Memory {
        self.runtime.memory_mut()
    }

    fn host_call(&mut self, site: u32, frame: Address, a: i64, b: i64) -> i64 {
        self.doing(Activity::Runtime, |engine| {
            engine.serve_common_site(site, frame, a, b)
        })
    }

    fn call(&mut self, unit: FunctionId, frame: Address) -> i64 {
        let plan = self.tiers.units[unit].plan;
        let generation = self.runtime.generation();
        let scope = Scope {
            frame,
            shape: plan.shape,
        };
        let outcome = self.beneath_code(|engine| engine.run_unit_of_call(unit, scope, plan.start));
        self.status_of(outcome, generation)
    }
}

impl Engine {
    #[inline]
    fn serve_common_site(&mut self, site: u32, frame: Address, a: i64, b: i64) -> i64 {
        let (function, has_third, span) = match self.tiers.tables.site(site) {
            &Site::Ints {
                function,
                has_third,
                span,
            } => (function, has_third, span),
            Site::Random => return self.runtime.random_mut().steps(),
            Site::RuntimeCall(request) => return self.serve(request.clone(), frame),
            _ => return self.serve_site(site, frame, a),
        };
        let third = has_third.then(|| self.runtime.memory().int(frame));
        match function(&mut self.runtime, a, b, third) {
            Ok(result) => self.runtime.memory_mut().set_int(frame, result),
            Err(stop) => return self.hold(placed(stop, span)),
        }
        status::DONE
    }

    /// Out of line, so that a call with integers does not pay for this function's frame.
    #[inline(never)]
    fn serve_site(&mut self, site: u32, frame: Address, a: i64) -> i64 {
        match self.tiers.tables.site(site) {
            Site::Ints { .. } | Site::Random | Site::RuntimeCall(_) => {
                unreachable!("served by the caller")
            }
            Site::Exit(_) => unreachable!("an exit is not a service"),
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
                let outcome = self.beneath_code(|engine| {
                    with_stack(|| engine.carry_out_request(Scope { frame, shape })).flatten()
                });
                self.status_of(outcome, generation)
            }
            &Site::Catch(raised) => {
                let raised = raised.map(|(failure, span)| placed(failure.into(), span));
                match raised.or_else(|| self.tiers.stopped_by.take()) {
                    Some(stop) if !self.runtime.swallows(&stop) => self.hold(stop),
                    _ => status::DONE,
                }
            }
            &Site::Interpreted(site) => {
                self.beneath_code(|engine| engine.interpret_for_code(site, frame))
            }
            &Site::Sample(unit) => (self.tiers.sample(&mut self.runtime, unit)
                || self.runtime.is_interrupt_pending())
            .into(),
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
                    self.beneath_code(|engine| engine.drive(Scope { frame, shape }, step));
                self.status_of(outcome, exit.generation)
            }
        }
    }

    /// Does work that may discard the code which waits for it. That code will still need its sites.
    #[inline]
    fn beneath_code<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.tiers.sites_in_use, self.tiers.tables.sites.len());
        let outcome = self.doing(Activity::Interpreter, work);
        self.tiers.sites_in_use = outer;
        outcome
    }

    fn is_disturbed(&self, generation: u32) -> bool {
        self.runtime.generation() != generation || self.runtime.error_skip() > 0
    }

    fn status_of(&mut self, outcome: Result<()>, generation: u32) -> i64 {
        match outcome {
            Ok(()) if self.is_disturbed(generation) => status::INVALIDATED,
            Ok(()) => status::DONE,
            Err(stop) => self.hold(stop),
        }
    }

    #[cold]
    pub(super) fn hold(&mut self, stop: Box<Stop>) -> i64 {
        self.tiers.stopped_by = Some(stop);
        status::STOPPED
    }

    /// Gives the number of the statement that comes next, or -1 if the code must leave.
    fn interpret_for_code(&mut self, site: Interpreted, frame: Address) -> i64 {
        let program = self.runtime.program().clone();
        let mut scope = Scope {
            frame,
            shape: site.shape,
        };
        let step = with_stack(|| self.take_over(&program, &mut scope, site.at));
        let step = match step.unwrap_or_else(|stop| Step::Stopped(site.at, stop)) {
            Step::Stopped(at, stop) if self.runtime.swallows(&stop) => {
                Step::Run(program.after_failure(at))
            }
            step => step,
        };
        self.tiers.note_interpreted(site.at, site.why);
        // The code leaves then, or a loop would never get to its next lowering.
        let is_outdated = site.why == Unsupported::Unbound
            || site
                .hot_texts
                .is_some_and(|count| count < self.tiers.parsed.hot_count());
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
