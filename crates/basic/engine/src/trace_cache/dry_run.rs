//! A run against a cache that has room for everything, which shows what a real one would need.

use super::candidates::owner_of_slot;
use super::{Hazard, SlotUse, TraceCache};
use crate::Engine;
use crate::mode::Mode;
use hotline_board::CacheSize;
use hotline_runtime::{ProgramState, Runtime};
use hotline_syntax::{Program, StatementId};

/// This makes the table so sparse that no statement goes without a slot.
const SLOTS_PER_STATEMENT: usize = 8;

pub struct DryRun<'a> {
    /// The runtime, as the program left it.
    pub runtime: &'a Runtime,
    /// What was seen of each statement.
    pub statements: Vec<Observed>,
}

#[derive(Clone, Debug, Default)]
pub struct Observed {
    pub executions: u64,
    /// How many executions were replayed from its entry.
    pub hits: u64,
    /// How many executions were tested by a fast condition, which needs no entry.
    pub fast_hits: u64,
    /// Why it was not replayed, if it is of a kind that can be.
    pub rejection: Option<String>,
    pub hazards: Vec<Hazard>,
    /// The statement whose entry it uses: itself, or for a LOOP perhaps its DO.
    pub owner: Option<StatementId>,
    pub slot_use: Option<SlotUse>,
}

/// The subject of a dry run, after it has started another program.
pub(crate) struct FirstProgram {
    pub state: ProgramState,
    pub statements: Vec<Observed>,
}

impl Engine {
    /// Makes the run that is about to start a dry run. The program's own cache OPTIONs then change
    /// nothing.
    pub fn start_dry_run(&mut self) {
        let slots =
            (self.runtime.program().statements.len() * SLOTS_PER_STATEMENT).next_power_of_two();
        let size = CacheSize {
            slots: (slots as u32).max(*CacheSize::SLOTS.end()),
            ..CacheSize::DEFAULT
        };
        self.trace_cache = Some(Box::new(TraceCache::new(&self.runtime, size, true)));
        self.tiers.mode = Mode::Emulation;
        self.count_whole_run();
    }

    pub(crate) fn is_dry_run(&self) -> bool {
        self.trace_cache
            .as_ref()
            .is_some_and(|cache| cache.is_dry_run)
    }

    /// What was seen of the run's first program, if a dry run was started. Call it once, after the
    /// run.
    pub fn dry_run(&mut self) -> Option<DryRun<'_>> {
        let statements = match self.first_program.take() {
            Some(first) => {
                self.runtime.restore_program(first.state);
                first.statements
            }
            None => self.observed_statements()?,
        };
        Some(DryRun {
            runtime: &self.runtime,
            statements,
        })
    }

    /// What has been seen of each statement, if this program is the subject of a dry run.
    pub(crate) fn observed_statements(&mut self) -> Option<Vec<Observed>> {
        if !self.is_dry_run() {
            return None;
        }
        let executions = self.tiers.profiler.as_mut()?.executions(&mut self.runtime);
        let cache = self.trace_cache.as_ref()?;
        let program = self.runtime.program();
        let statements = executions.into_iter().zip((0..).map(StatementId));
        let observed = statements.map(|(executions, at)| cache.observed(program, at, executions));
        Some(observed.collect())
    }
}

impl TraceCache {
    fn observed(&self, program: &Program, at: StatementId, executions: u64) -> Observed {
        let Some(record) = self.records.get(at.index()) else {
            return Observed {
                executions,
                ..Observed::default()
            };
        };
        let owner = owner_of_slot(program, at);
        let owners_rejection = self.records[owner.index()].rejection.as_ref();
        Observed {
            executions,
            hits: record.hits,
            fast_hits: record.fast_hits,
            rejection: record.rejection.as_ref().or(owners_rejection).cloned(),
            hazards: record.hazards.0.clone(),
            owner: Some(owner),
            slot_use: record.slot_use,
        }
    }
}
