//! Takes one call from statement to statement, and deals with errors and interrupts between them.

use crate::Engine;
use crate::call_trace::{add_call, in_interrupt, stopped_at};
use crate::debugger::Event;
use crate::stack::with_stack;
use crate::step::Step;
use hotline_memory::Activity;
use hotline_runtime::storage::Scope;
use hotline_runtime::storage::layout::FUEL;
use hotline_runtime::{Failure, Request, Result, Stop};
use hotline_syntax::{Handler, Program, StatementId};
use std::time::Duration;

impl Engine {
    /// Carries a call through to its return.
    pub(crate) fn drive(&mut self, mut scope: Scope, step: Step) -> Result<()> {
        let mut outcome = with_stack(|| self.take_steps(&mut scope, step)).flatten();
        if let Err(stop) = &mut outcome {
            add_call(stop, &self.runtime, scope.shape);
        }
        self.runtime.leave(scope);
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.end_call(&self.runtime, scope);
        }
        outcome
    }

    fn take_steps(&mut self, scope: &mut Scope, mut step: Step) -> Result<()> {
        let program = self.runtime.program().clone();
        loop {
            step = match step {
                Step::Run(at) if let Some(step) = self.run_compiled(scope, at) => step,
                Step::Run(at) | Step::Interpret(at) if self.is_observed() => {
                    self.run_observed(&program, scope, at)?
                }
                Step::Run(at) | Step::Interpret(at) => {
                    self.begin_statement(&program, at);
                    self.interpret(&program, scope, at)
                }
                Step::Deoptimise(at) => self.take_over(&program, scope, at),
                Step::Poll(at) => {
                    if self.runtime.is_interrupt_pending() {
                        self.handle_interrupts(*scope)
                            .map_err(|stop| stopped_at(stop, program.statement(at).span))?;
                    }
                    Step::Run(at)
                }
                Step::Stopped(at, stop) => {
                    let span = program.statement(at).span;
                    let stop = stopped_at(stop, span);
                    if !self.runtime.swallows(&stop, span) {
                        return Err(stop);
                    }
                    Step::Run(program.after_failure(at))
                }
                Step::Return => return Ok(()),
            }
        }
    }

    /// Does what is due once for each execution of a statement, however that is then carried out.
    #[inline]
    pub(crate) fn begin_statement(&mut self, program: &Program, at: StatementId) {
        self.tiers.statistics.interpreted += 1;
        if program.statement(at).counted {
            self.runtime.count_down_error_skip();
        }
        if self.runtime.time().timing.is_metered() {
            let memory = self.runtime.memory_mut();
            memory.set_int(FUEL, memory.int(FUEL) - 1);
        }
    }

    #[inline]
    pub(crate) fn interpret(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Step {
        let mark = self.runtime.scratch().mark();
        let transfer = self.execute(scope, program.statement(at));
        self.runtime.scratch_mut().release(mark);
        Step::after(at, transfer)
    }

    /// Interprets a statement that compiled code has begun, from as far as it has recorded its
    /// progress.
    pub(crate) fn take_over(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Step {
        let step = self.interpret(program, scope, at);
        self.progress.clear();
        step
    }

    /// Does `work`, and has `--stats` count its time as this kind of work.
    #[inline]
    pub(crate) fn doing<T>(&mut self, activity: Activity, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.runtime.signal().begin(activity);
        let result = work(self);
        self.runtime.signal().resume(outer);
        result
    }

    /// Runs the interrupt that is due, if there is one, and any that are raised meanwhile.
    #[cold]
    pub(crate) fn handle_interrupts(&mut self, scope: Scope) -> Result<()> {
        self.handle_one_interrupt(scope)?;
        while self.runtime.has_raised_interrupt() {
            self.handle_one_interrupt(scope)?;
        }
        Ok(())
    }

    fn handle_one_interrupt(&mut self, scope: Scope) -> Result<()> {
        let Some(handler) = self.runtime.handle_interrupts()? else {
            return Ok(());
        };
        let errors = self.runtime.set_error_state_aside();
        let outcome = match handler {
            Handler::Routine(routine) => self.call_without_arguments(scope, routine),
            Handler::Statement(start) => self.run_handler_at(scope, start),
            Handler::None => Ok(()),
        };
        self.runtime.end_interrupt();
        outcome.map_err(in_interrupt)?;
        self.runtime.restore_error_state(&errors);
        Ok(())
    }

    /// Runs an interrupt handler that starts at a label, as a GOSUB would.
    fn run_handler_at(&mut self, interrupted: Scope, start: StatementId) -> Result<()> {
        let frame = self.new_frame(interrupted, Failure::TooManyGosubs)?;
        self.run_gosub(interrupted, frame, start)
    }

    /// Does what the last built-in has asked for, if it has asked for anything.
    #[inline]
    pub(crate) fn carry_out_request(&mut self, scope: Scope) -> Result<()> {
        match self.request.take() {
            None | Some(Request::Continue) => Ok(()),
            Some(Request::WaitUntil(end)) => self.wait_until(scope, end),
            Some(Request::Poll) => self.handle_interrupts(scope),
            Some(Request::Retune(change)) => {
                self.retune(change);
                Ok(())
            }
            Some(Request::ReadData(request)) => self.hand_over_data(scope, &request),
            Some(Request::End(next_action)) => {
                self.next_action = next_action.map(|action| *action);
                Err(Stop::End.into())
            }
        }
    }

    fn wait_until(&mut self, scope: Scope, end: Duration) -> Result<()> {
        loop {
            self.doing(Activity::Runtime, |engine| engine.runtime.wait_toward(end))?;
            self.tell_debugger(Event::Waiting)?;
            self.handle_interrupts(scope)?;
            if self.runtime.now() >= end {
                return Ok(());
            }
        }
    }
}
