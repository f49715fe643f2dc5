//! A run against a cache that has room for everything, which shows what a real one would need.

use super::candidates::owner_of_slot;
use super::{Bounded, Hazard};
use crate::Engine;
use crate::mode::Mode;
use hotline_board::CacheSize;
use hotline_runtime::Runtime;
use hotline_syntax::StatementId;

/// So sparse a table that no statement goes without a slot.
const SLOTS_A_STATEMENT: usize = 8;

pub struct DryRun<'a> {
    /// As the program left it.
    pub runtime: &'a Runtime,
    /// By statement.
    pub statements: Vec<Observed>,
}

#[derive(Clone, Debug, Default)]
pub struct Observed {
    pub executions: u64,
    /// The executions that its entry served.
    pub hits: u64,
    /// The executions that a fast condition served, which needs no entry.
    pub fast_hits: u64,
    /// Why it was not served, if it is of a kind that can be.
    pub rejection: Option<String>,
    pub hazards: Vec<Hazard>,
    /// The statement whose entry it uses: itself, or for a LOOP perhaps its DO.
    pub owner: Option<StatementId>,
    pub slot_use: Option<SlotUse>,
}

/// What a statement asks of the table. A rejected one takes a slot too.
#[derive(Clone, Copy, Debug)]
pub struct SlotUse {
    pub key: u32,
    /// Orders the statements by when they first came to the table.
    pub turn: u64,
    /// Any of these has it served.
    pub flags: u8,
    /// Whether OPTION CACHE SUB can keep it out.
    pub heeds_opt_in: bool,
    /// Of the arena.
    pub bytes: u32,
}

/// The subject of a dry run, after it has started another program.
pub(crate) struct FirstProgram {
    pub state: hotline_runtime::ProgramState,
    pub statements: Vec<Observed>,
}

impl Engine {
    /// Has the run that is about to start surveyed. The program's own cache OPTIONs then change nothing.
    pub fn start_dry_run(&mut self) {
        let slots =
            (self.runtime.program().statements.len() * SLOTS_A_STATEMENT).next_power_of_two();
        let size = CacheSize {
            slots: (slots as u32).max(*CacheSize::SLOTS.end()),
            ..CacheSize::DEFAULT
        };
        self.bounded = Some(Box::new(Bounded::new(&self.runtime, size, true)));
        self.tiers.mode = Mode::Emulation;
        self.count_whole_run();
    }

    pub(crate) fn is_surveying(&self) -> bool {
        self.bounded.as_ref().is_some_and(|cache| cache.is_survey)
    }

    /// What was seen of the run's first program, if a dry run was started. Call it once, after the run.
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
        if !self.is_surveying() {
            return None;
        }
        let executions = self.tiers.profiler.as_mut()?.executions(&mut self.runtime);
        let cache = self.bounded.as_ref()?;
        let program = self.runtime.program();
        let observed =
            executions
                .into_iter()
                .zip((0..).map(StatementId))
                .map(|(executions, at)| {
                    let Some(record) = cache.records.get(at.index()) else {
                        return Observed {
                            executions,
                            ..Observed::default()
                        };
                    };
                    let owner = owner_of_slot(program, at);
                    Observed {
                        executions,
                        hits: record.hits,
                        fast_hits: record.fast_hits,
                        rejection: record
                            .rejection
                            .clone()
                            .or_else(|| cache.records[owner.index()].rejection.clone()),
                        hazards: record.hazards.0.clone(),
                        owner: Some(owner),
                        slot_use: record.slot_use,
                    }
                });
        Some(observed.collect())
    }
}
