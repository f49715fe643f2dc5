//! What the board clock needs to know of the trace cache.

use super::candidates::Candidate;
use super::fast_condition::FastCondition;
use crate::Engine;
use crate::board_time::Service;
use crate::mode::Mode;
use crate::step::Step;
use hotline_runtime::storage::{Scope, ShapeId};
use hotline_runtime::{CacheSetting, Runtime};
use hotline_syntax::{Expression, Program, StatementId};

/// Whether a LOOP tests this condition without the interpreter, even with the cache off.
pub(crate) fn has_fast_condition(runtime: &Runtime, shape: ShapeId, test: &Expression) -> bool {
    FastCondition::of(runtime, shape, test).is_some()
}

impl Engine {
    /// Returns how often a statement has been served from the table, and how often by a fast
    /// condition.
    pub(crate) fn cache_hits(&self, at: StatementId) -> (u64, u64) {
        let cache = self.trace_cache.as_ref();
        let record = cache.and_then(|cache| cache.records.get(at.index()));
        record.map_or((0, 0), |record| (record.hits, record.fast_hits))
    }

    /// Replays a statement if the cache is on and can, and returns where it leads.
    pub(crate) fn replay_one(
        &mut self,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) -> Option<StatementId> {
        if self.tiers.mode != Mode::Emulation {
            return None;
        }
        let cache = self.trace_cache.as_deref_mut()?;
        if cache.records.len() < program.statements.len() {
            let count = program.statements.len();
            cache.records.resize(count, Default::default());
        }
        cache.try_replay(&mut self.runtime, program, scope, at)
    }

    /// Runs a statement that [`Self::replay_one`] has left.
    pub(crate) fn run_after_cache(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Step {
        match self.tiers.mode {
            Mode::Emulation => self.run_unreplayed(program, scope, at),
            Mode::Jit | Mode::Off => self.interpret(program, scope, at),
        }
    }

    /// Returns how the emulated cache has dealt with a statement since it had `hits`, and then how
    /// the cache that the program has asked for would. The two differ only in a dry run.
    pub(crate) fn services(
        &self,
        program: &Program,
        scope: Scope,
        at: StatementId,
        hits: (u64, u64),
    ) -> (Service, Service) {
        let neither = (Service::Interpreted, Service::Interpreted);
        if self.tiers.mode != Mode::Emulation {
            return neither;
        }
        let statement = program.statement(at);
        let Some(candidate) = Candidate::of(&self.runtime, scope.shape, at, statement) else {
            return neither;
        };
        let (table_hits, fast_hits) = self.cache_hits(at);
        let served = if table_hits > hits.0 {
            Service::Replayed
        } else if fast_hits > hits.1 {
            Service::Interpreted
        } else {
            Service::Rejected
        };
        let tuning = self.runtime.tuning();
        let is_opted_in = tuning.opted_in.is_empty()
            || matches!(candidate, Candidate::Jump { .. })
            || (statement.routine).is_some_and(|id| tuning.opted_in.contains(&id));
        match tuning.cache {
            CacheSetting::On(size) if is_opted_in && size.flags & candidate.flags() != 0 => {
                (served, served)
            }
            _ => (served, Service::Interpreted),
        }
    }
}
