//! Runs statements under the board clock, and hands out what they have taken.

use super::call_tree::Stack;
use super::frames::FrameEnd;
use super::meter::{Meter, Outcome};
use super::{BoardTime, Service};
use crate::Engine;
use crate::step::Step;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Result, Runtime};
use hotline_syntax::{Program, StatementId, StatementKind};

impl Meter {
    pub fn firmware(&self) -> &'static str {
        self.model.firmware
    }

    /// Returns the running program's time, by chains of calls.
    pub fn stacks(&self) -> impl Iterator<Item = Stack> {
        self.program.tree.stacks()
    }

    /// Starts the period that OPTION PROFILING covers.
    pub fn mark(&mut self) {
        self.program.tree.mark();
    }

    /// Returns the statement that ends the running program's frames, if it has frames.
    pub fn frame_end(&self) -> Option<(StatementId, FrameEnd)> {
        self.program.frames.best()
    }
}

impl Engine {
    /// Whether statements must be charged to the board clock.
    #[inline]
    pub(crate) fn is_costed(&self) -> bool {
        self.runtime.time().has_board_clock()
    }

    /// Returns the meter, if the board clock runs.
    #[inline]
    pub(crate) fn running_meter(&mut self) -> Option<(&mut Meter, &mut Runtime)> {
        if !self.is_costed() {
            return None;
        }
        Some((self.meter.as_deref_mut()?, &mut self.runtime))
    }

    /// Sets the engine up for the board clock, or for a run without it.
    #[cold]
    pub(crate) fn follow_board_clock(&mut self) {
        let meter = self.meter.get_or_insert_with(|| Meter::new(&self.runtime));
        meter.waited = self.runtime.time().board_time_waited();
        self.choose_mode();
    }

    /// Runs a statement that has been begun, and charges it. `in_stream` is what the board's
    /// compiler does with it, or in a dry run what that would do.
    pub(crate) fn run_costed(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
        in_stream: Option<Service>,
    ) -> Result<Step> {
        let before = *scope;
        let hits = self.cache_hits(at);
        let replayed_to = self.replay_one(program, before, at);
        let services = |engine: &Self| match in_stream {
            Some(service) if engine.is_board_compiled() => (service, service),
            Some(service) => (service, Service::Interpreted),
            None => engine.services(program, before, at, hits),
        };
        let (_, service) = services(self);
        if let Some(meter) = &mut self.meter {
            meter.begin(&mut self.runtime, at, before, service);
        }
        let first_data = self.runtime.next_data();
        let step = match replayed_to {
            Some(to) if to > at => Step::Run(to),
            Some(to) => Step::Poll(to),
            None => self.run_after_cache(program, scope, at),
        };
        let to = match step {
            Step::Run(to) | Step::Poll(to) => Some(to),
            _ => None,
        };
        let kind = &program.statement(at).kind;
        match kind {
            StatementKind::Declare(storage, declarations) if to.is_some() => {
                self.charge_new_arrays(*scope, *storage, declarations)
            }
            StatementKind::Let(target, _) if target.is_whole_array() && to.is_some() => {
                self.charge_array_assignment(*scope, target)
            }
            StatementKind::Read(_) => self.charge_read(program, *scope, first_data),
            _ => {}
        }
        // The cache serves a SELECT only once its selector has been evaluated.
        let (served, service) = services(self);
        let outcome = Outcome {
            service,
            dry_service: self.is_dry_run().then_some(served),
            to,
            is_next: matches!(kind, StatementKind::Next(_)),
            returns: matches!(step, Step::Return),
        };
        if let Some(meter) = &mut self.meter {
            meter.end(&mut self.runtime, outcome);
        }
        self.runtime.keep_board_pace()?;
        Ok(step)
    }

    /// Returns what the run has taken so far, if it has had the board clock.
    pub fn board_time(&self) -> Option<BoardTime> {
        Some(self.meter.as_ref()?.time_of_first_program(&self.runtime))
    }

    /// Like [`Self::board_time`], with the statements of the program that is running now.
    pub(crate) fn board_time_of_program(&self) -> Option<BoardTime> {
        Some(self.meter.as_ref()?.time_of_running_program(&self.runtime))
    }
}
