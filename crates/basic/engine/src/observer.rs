//! The one hook in the statement loop, for everything that watches a program statement by
//! statement.
//!
//! TRACE, the profiler, the debugger, the board clock, and the models of the board's trace cache and
//! compiler all observe statements. The driver makes one test for them all,
//! [`Engine::is_observed`], and calls [`Engine::run_observed`] only if it holds.
//!
//! Compiled code does not come here. An observer that must see every statement has to keep it from
//! running, as TRACE and emulation mode do. The profiler has its counters compiled in instead.

use crate::Engine;
use crate::mode::Mode;
use crate::step::Step;
use hotline_runtime::Result;
use hotline_runtime::storage::Scope;
use hotline_syntax::{Program, StatementId};

impl Engine {
    /// Whether anything observes the statements that the driver runs.
    #[inline]
    pub(crate) fn is_observed(&self) -> bool {
        let is_traced = self.runtime.trace().is_watching();
        let is_profiled = self.tiers.profiler.is_some();
        let is_emulated = self.tiers.mode == Mode::Emulation;
        let is_debugged = self.debugging.is_some();
        // Unlike `||`, this needs only one branch.
        is_traced | is_profiled | is_emulated | is_debugged | self.counts_each | self.is_costed()
    }

    /// Shows a statement to each observer, and runs it.
    #[inline(never)]
    pub(crate) fn run_observed(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Result<Step> {
        if self.debugging.is_some() {
            return self.run_debugged(program, scope, at);
        }
        self.run_watched(program, scope, at)
    }

    /// Shows a statement to each observer but the debugger, and runs it.
    #[inline]
    pub(crate) fn run_watched(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Result<Step> {
        if self.runtime.trace().is_watching() {
            self.runtime.trace_statement(at)?;
        }
        self.begin_observed_statement(program, *scope, at);
        if self.is_costed() != self.meter.as_ref().is_some_and(|meter| meter.is_running) {
            self.follow_board_clock();
        }
        let in_stream = self.follow_stream(at, scope.shape);
        if self.is_costed() {
            return self.run_costed(program, scope, at, in_stream);
        }
        if self.tiers.mode == Mode::Emulation {
            return Ok(self.run_emulated(program, scope, at));
        }
        Ok(self.interpret(program, scope, at))
    }

    /// Counts a statement for the profiler, and begins it.
    #[inline]
    pub(crate) fn begin_observed_statement(
        &mut self,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) {
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.count_interpreted(&self.runtime, scope, at);
            if self.counts_each {
                profiler.locals.note(&self.runtime, scope);
            }
        }
        self.begin_statement(program, at);
    }
}
