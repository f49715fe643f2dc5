//! A run against a cache that has room for everything, which shows what a real one would need.

use super::candidates::owner_of_slot;
use super::{Hazard, SlotUse, TraceCache};
use crate::Engine;
use crate::board_time::{BoardTime, StatementTime};
use crate::mode::Mode;
use hotline_board::CacheSize;
use hotline_runtime::{ProgramState, Runtime};
use hotline_syntax::{Program, StatementId, StatementKind};
use std::mem::take;
use std::rc::Rc;

/// This makes the table so sparse that no statement goes without a slot.
const SLOTS_PER_STATEMENT: usize = 8;
/// Each program that is kept holds its memory, and a program can write new ones without end.
const MAX_EARLIER_PROGRAMS: usize = 32;

pub struct DryRun<'a> {
    /// The runtime, as the program left it.
    pub runtime: &'a Runtime,
    /// What was seen of each statement.
    pub statements: Vec<Observed>,
    pub needs: Needs,
    /// What its statements have taken, if the run has had the board clock.
    pub time: Option<BoardTime>,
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

/// What a program has needed, in all the times that it was started.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    /// The most bytes of the board's heap in arrays, and in pictures and sounds.
    pub heap_bytes: u32,
    /// The most locals at once.
    pub open_locals: u32,
    /// See [`hotline_runtime::Tuning::has_compared_extremes`].
    pub has_compared_extremes: bool,
    /// Whether it has started with the variables of another program.
    pub is_chained: bool,
}

/// What was seen of one program.
pub(crate) struct Observations {
    program: Rc<Program>,
    statements: Vec<Observed>,
    needs: Needs,
    time: Option<BoardTime>,
}

/// A program of a dry run that has started another.
pub(crate) struct EarlierProgram {
    /// What its busiest run has left.
    state: ProgramState,
    most_executions: u64,
    observations: Observations,
}

impl Observed {
    fn absorb(&mut self, other: Self) {
        self.executions += other.executions;
        self.hits += other.hits;
        self.fast_hits += other.fast_hits;
        self.rejection = self.rejection.take().or(other.rejection);
        self.owner = self.owner.or(other.owner);
        self.slot_use = self.slot_use.or(other.slot_use);
        for hazard in other.hazards {
            if !self.hazards.contains(&hazard) {
                self.hazards.push(hazard);
            }
        }
    }
}

fn absorb_times(times: &mut Vec<StatementTime>, others: Vec<StatementTime>) {
    times.resize(times.len().max(others.len()), StatementTime::default());
    for (time, other) in times.iter_mut().zip(others) {
        time.executions += other.executions;
        time.waiting_executions += other.waiting_executions;
        time.cycles += other.cycles;
        time.rebinds += other.rebinds;
        time.compiled_executions += other.compiled_executions;
        time.interpreted += other.interpreted;
        time.accelerated += other.accelerated;
        for (to, count) in other.ways {
            match time.ways.iter_mut().find(|(known, _)| *known == to) {
                Some((_, sum)) => *sum += count,
                None => time.ways.push((to, count)),
            }
        }
    }
}

impl Observations {
    fn executions(&self) -> u64 {
        self.statements.iter().map(|seen| seen.executions).sum()
    }

    fn is_of_same_program(&self, other: &Self) -> bool {
        self.program.image.bytes() == other.program.image.bytes()
    }

    fn absorb(&mut self, other: Self) {
        for (seen, more) in self.statements.iter_mut().zip(other.statements) {
            seen.absorb(more);
        }
        if let (Some(time), Some(more)) = (&mut self.time, other.time) {
            absorb_times(&mut time.statements, more.statements);
        }
        let needs = &mut self.needs;
        needs.heap_bytes = needs.heap_bytes.max(other.needs.heap_bytes);
        needs.open_locals = needs.open_locals.max(other.needs.open_locals);
        needs.has_compared_extremes |= other.needs.has_compared_extremes;
        needs.is_chained |= other.needs.is_chained;
    }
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
        if self.runtime.firmware().has_trace_cache() {
            self.tiers.mode = Mode::Emulation;
        }
        self.count_whole_run();
    }

    pub(crate) fn is_dry_run(&self) -> bool {
        self.trace_cache
            .as_ref()
            .is_some_and(|cache| cache.is_dry_run)
    }

    /// Keeps what was seen of a program that has just given way to another, and watches that one.
    pub(crate) fn continue_dry_run(&mut self, observations: Observations, state: ProgramState) {
        let executions = observations.executions();
        let has_room = self.earlier_programs.len() < MAX_EARLIER_PROGRAMS;
        let mut earlier = self.earlier_programs.iter_mut();
        match earlier.find(|earlier| earlier.observations.is_of_same_program(&observations)) {
            Some(earlier) => {
                earlier.observations.absorb(observations);
                if executions > earlier.most_executions {
                    earlier.most_executions = executions;
                    earlier.state = state;
                }
            }
            None if has_room => self.earlier_programs.push(EarlierProgram {
                state,
                most_executions: executions,
                observations,
            }),
            None => {}
        }
        self.start_dry_run();
    }

    /// Examines each program of a dry run, in the order in which they first started. Call it once,
    /// after the run.
    pub fn examine_dry_run<T>(&mut self, mut examine: impl FnMut(&DryRun) -> T) -> Vec<T> {
        let mut last = self.observations();
        let mut results = Vec::new();
        let mut examine = |runtime: &Runtime, observations: Observations| {
            results.push(examine(&DryRun {
                runtime,
                statements: observations.statements,
                needs: observations.needs,
                time: observations.time,
            }));
        };
        for mut earlier in take(&mut self.earlier_programs) {
            let again = last.take_if(|last| last.is_of_same_program(&earlier.observations));
            let mut last_is_busiest = false;
            if let Some(again) = again {
                last_is_busiest = again.executions() > earlier.most_executions;
                earlier.observations.absorb(again);
            }
            if last_is_busiest {
                examine(&self.runtime, earlier.observations);
            } else {
                let latest = self.runtime.restore_program(earlier.state);
                examine(&self.runtime, earlier.observations);
                self.runtime.restore_program(latest);
            }
        }
        if let Some(last) = last {
            examine(&self.runtime, last);
        }
        results
    }

    /// What has been seen of this program, if it is the subject of a dry run.
    pub(crate) fn observations(&mut self) -> Option<Observations> {
        if !self.is_dry_run() {
            return None;
        }
        let executions = self.tiers.profiler.as_mut()?.executions(&mut self.runtime);
        let cache = self.trace_cache.as_ref()?;
        let runtime = &self.runtime;
        let program = runtime.program();
        let statements = executions.into_iter().zip((0..).map(StatementId));
        let observed = statements.map(|(executions, at)| cache.observed(program, at, executions));
        Some(Observations {
            program: program.clone(),
            statements: observed.collect(),
            time: self.board_time_of_program(),
            needs: Needs {
                heap_bytes: runtime.heap().peak_bytes() + runtime.peak_board_media_bytes(),
                open_locals: runtime.tuning().peak_open_locals,
                has_compared_extremes: runtime.tuning().has_compared_extremes,
                is_chained: runtime.lifecycle().is_chained,
            },
        })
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
        let mut hazards = record.hazards.clone();
        if let StatementKind::Execute(text) = &program.statement(at).kind {
            hazards.note_if(
                self.executed.mistaken.contains(&text.span),
                Hazard::RepeatedExecute,
            );
        }
        Observed {
            executions,
            hits: record.hits,
            fast_hits: record.fast_hits,
            rejection: record.rejection.as_ref().or(owners_rejection).cloned(),
            hazards: hazards.0,
            owner: Some(owner),
            slot_use: record.slot_use,
        }
    }
}
