//! Runs statements in emulation mode, and follows the OPTIONs that choose a mode.

use super::TraceCache;
use crate::Engine;
use crate::mode::Mode;
use crate::step::{Step, Transfer};
use hotline_runtime::storage::Scope;
use hotline_runtime::{CacheSetting, Cached, Result, Runtime, TuningChange};
use hotline_syntax::{Program, Select, Statement, StatementId, StatementKind, Storage};

impl Engine {
    /// Carries out what an OPTION has just changed.
    #[cold]
    pub(crate) fn retune(&mut self, change: TuningChange) {
        if change == TuningChange::Profiling {
            self.switch_profiling();
        }
        if self.is_dry_run() {
            return;
        }
        let tuning = self.runtime.tuning_mut();
        if let Some(cache) = &mut self.trace_cache {
            match change {
                TuningChange::OptIn => cache.empty_table(),
                // As on the board, the counters outlast the table, and the list of routines does
                // not.
                TuningChange::Cache if cache.table.take().is_some() => {
                    cache.records = Vec::new();
                    cache.hits_in_gosubs.clear();
                    tuning.opted_in.clear();
                }
                _ => {}
            }
        }
        self.choose_mode();
    }

    /// Chooses the mode that the OPTIONs and the board clock call for.
    pub(crate) fn choose_mode(&mut self) {
        if let Some(meter) = &mut self.meter {
            meter.is_running = self.runtime.time().has_board_clock();
        }
        if self.is_dry_run() {
            return;
        }
        let tuning = self.runtime.tuning();
        let is_watched = tuning.is_profiling || tuning.shows_rejections || self.is_costed();
        self.tiers.mode = match tuning.cache {
            CacheSetting::Off => Mode::Off,
            CacheSetting::On(size) if is_watched => {
                let new = || Box::new(TraceCache::new(&self.runtime, size, false));
                let cache = self.trace_cache.get_or_insert_with(new);
                cache.size = size;
                Mode::Emulation
            }
            _ => Mode::Jit,
        };
    }

    /// Runs a statement that has been begun, and those after it for as long as the cache replays
    /// them.
    pub(crate) fn run_emulated(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        mut at: StatementId,
    ) -> Step {
        while let Some(cache) = self.trace_cache.as_deref_mut() {
            if cache.records.len() < program.statements.len() {
                cache
                    .records
                    .resize(program.statements.len(), Default::default());
            }
            let Some(next) = cache.try_replay(&mut self.runtime, program, *scope, at) else {
                break;
            };
            if next <= at && self.runtime.is_interrupt_pending() {
                return Step::Poll(next);
            }
            let is_stepped = self.runtime.trace().is_watching() || self.debugging.is_some();
            if is_stepped || self.runtime.time().has_board_clock() {
                return Step::Run(next);
            }
            self.begin_observed_statement(program, *scope, next);
            at = next;
        }
        self.run_unreplayed(program, scope, at)
    }

    #[inline]
    pub(super) fn run_unreplayed(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Step {
        if let Err(stop) = self.print_debug_line() {
            return Step::Stopped(at, stop);
        }
        let statement = program.statement(at);
        if let StatementKind::Select(select) = &statement.kind {
            let mark = self.runtime.scratch().mark();
            let body = self.select_by_cache(program, *scope, at, select);
            self.runtime.scratch_mut().release(mark);
            return Step::after(at, body.map(Transfer::To));
        }
        let step = self.interpret(program, scope, at);
        if let Some(cache) = &mut self.trace_cache {
            if cache.is_dry_run {
                cache.erasures.observe(&self.runtime);
            }
            if cache.rules.empties_on_declaring && declares(&self.runtime, statement) {
                cache.empty_table();
            }
        }
        step
    }

    #[inline(never)]
    fn select_by_cache(
        &mut self,
        program: &Program,
        scope: Scope,
        at: StatementId,
        select: &Select,
    ) -> Result<StatementId> {
        let selector = self.evaluate(scope, &select.selector)?;
        // A FUNCTION in the selector may have turned the cache off.
        let cache = self
            .trace_cache
            .as_deref_mut()
            .filter(|cache| at.index() < cache.records.len());
        let body =
            cache.and_then(|cache| cache.select(&mut self.runtime, program, at, select, selector));
        self.print_debug_line()?;
        body.map_or_else(|| self.search_cases(scope, select, selector), Ok)
    }

    #[inline]
    fn print_debug_line(&mut self) -> Result<()> {
        match &mut self.trace_cache {
            Some(cache) if cache.debug_line.is_some() => {
                self.runtime.print_lines(cache.debug_line.take())
            }
            _ => Ok(()),
        }
    }
}

/// Whether the guide has the statement invalidate every entry.
fn declares(runtime: &Runtime, statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Declare(Storage::Global, _) | StatementKind::Redim { .. } => true,
        StatementKind::Builtin(call) => {
            runtime.library().get(call.builtin).cached == Cached::Invalidates
        }
        _ => false,
    }
}
