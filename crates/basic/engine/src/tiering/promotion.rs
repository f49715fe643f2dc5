//! Decides when a unit is hot enough for bytecode, and when for machine code.

use super::units::{Stage, Unit};
use super::{MAX_BACK_OFF_FOR_BYTECODE, Tiers};
use crate::Tier;
use crate::analysis::Analysis;
use crate::compiled::{Extent, Plan, Unsupported};
use crate::profiler::Profiler;
use hotline_ir::{FunctionId, Terminator};
use hotline_jit::State;
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::StatementId;

/// Lowering a statement costs about as much as interpreting it this many times.
const ENTRIES_BEFORE_BYTECODE: u32 = 12;

/// A statement that starts no loop waits this many times longer, so that its loop is compiled
/// first.
const THRESHOLD_FACTOR_OUTSIDE_LOOPS: u32 = 8;

/// How many statements a unit's bytecode must have run before it is compiled.
const WORK_BEFORE_NATIVE: u64 = 24_000;
/// It must have run this many more for each statement that it has.
const WORK_PER_STATEMENT_BEFORE_NATIVE: u64 = 100;

/// The hottest unit is the likeliest to be sampled next, so a short queue puts the hottest first.
const MAX_COMPILING: usize = 2;

/// An eager run compiles at once until it has been held back this much.
const MAX_EAGER_BACK_OFF: u32 = 8;

/// Code that starts no loop ends at a multiple of this power of two, since any statement may start
/// some.
const STRETCH: u32 = 128;

const MAX_SHAPES_OF_A_STATEMENT: usize = 16;

/// Code that starts no loop stops short of the next one, which has code of its own.
fn end_of_stretch(analysis: &Analysis, start: StatementId) -> StatementId {
    let mut last = start;
    while !last.next().0.is_multiple_of(STRETCH) && !analysis.is_loop_head(last.next()) {
        last = last.next();
    }
    last
}

impl Tiers {
    /// How many of something must be seen before acting on it, with the back-off applied.
    #[inline]
    fn threshold(&self, base: u32) -> u32 {
        // An eager run has seen a few invalidations before it starts to hold back.
        if self.settings.eager {
            self.back_off >> 4
        } else {
            base.saturating_mul(self.back_off)
        }
    }

    /// Bytecode soon pays for itself, so a program that keeps discarding its code goes on getting
    /// that.
    #[inline]
    fn threshold_for_bytecode(&self, base: u32) -> u32 {
        self.threshold(base).min(base * MAX_BACK_OFF_FOR_BYTECODE)
    }

    /// Counts a visit of the driver to a statement, and tells whether the statement is hot.
    #[inline]
    pub(super) fn count_visit(&mut self, at: StatementId) -> bool {
        let threshold = self.threshold_for_bytecode(ENTRIES_BEFORE_BYTECODE);
        let heat = &mut self.profiles[at].heat;
        *heat = heat.saturating_add(1);
        *heat > threshold
    }

    /// The unit to run from a hot statement, if it has code.
    pub(super) fn code_from(
        &mut self,
        runtime: &mut Runtime,
        start: StatementId,
        shape: ShapeId,
    ) -> Option<FunctionId> {
        let profile = &self.profiles[start];
        let id = match profile.units.iter().find(|(known, _)| *known == shape) {
            Some(&(_, id)) => id,
            None if profile.units.len() == MAX_SHAPES_OF_A_STATEMENT => {
                let why = Unsupported::Because("it runs with too many different sets of locals");
                self.note_interpreted(start, why);
                return None;
            }
            None => {
                let heat = profile.heat;
                let analysis = self.analysis(runtime);
                let threshold = self.threshold_for_bytecode(
                    ENTRIES_BEFORE_BYTECODE * THRESHOLD_FACTOR_OUTSIDE_LOOPS,
                );
                if !analysis.is_loop_head(start) && heat <= threshold.max(1) {
                    return None;
                }
                let last = analysis
                    .loop_end(start)
                    .unwrap_or_else(|| end_of_stretch(&analysis, start));
                let extent = Extent::UpTo(last);
                let plan = Plan {
                    start,
                    shape,
                    extent,
                    skip: 0,
                };
                let id = self.units.id_for(plan, &self.code);
                self.profiles[start].units.push((shape, id));
                id
            }
        };
        if matches!(self.units[id].stage, Stage::Bytecode | Stage::Compiling) {
            // Code that leaves before any back edge is never sampled, so each entry counts.
            self.add_work(runtime, id, self.units[id].work_of_a_pass);
        }
        self.make_runnable(runtime, id).then_some(id)
    }

    /// Counts a call that did not come straight to the unit's code, and tells whether there is
    /// some.
    pub(super) fn has_code_for_call(&mut self, runtime: &mut Runtime, id: FunctionId) -> bool {
        let unit = &mut self.units[id];
        unit.calls = unit.calls.saturating_add(1);
        unit.calls > self.threshold_for_bytecode(ENTRIES_BEFORE_BYTECODE)
            && self.make_runnable(runtime, id)
    }

    #[inline]
    fn make_runnable(&mut self, runtime: &mut Runtime, id: FunctionId) -> bool {
        if self.units[id].stage == Stage::Interpreted
            && !self.profiler.as_deref().is_some_and(Profiler::is_crowded)
        {
            // Bytecode around a native loop would take that loop back to bytecode.
            let is_eager = self.settings.eager && self.threshold(1) < MAX_EAGER_BACK_OFF;
            let goes_native =
                self.wants_native() && (is_eager || self.encloses_native_code(runtime, id));
            self.translate(runtime, id, goes_native);
        }
        self.install_finished(runtime);
        self.units[id].is_runnable
    }

    pub(super) fn wants_native(&self) -> bool {
        self.settings.highest == Tier::Native && hotline_jit::native_available()
    }

    fn encloses_native_code(&mut self, runtime: &Runtime, id: FunctionId) -> bool {
        let analysis = self.analysis(runtime);
        let Plan {
            start,
            shape,
            extent,
            ..
        } = self.units[id].plan;
        let last = match (extent, runtime.shapes().get(shape).routine) {
            (Extent::UpTo(last), _) if last.index() < self.profiles.len() => last,
            (Extent::Call, Some(routine)) => runtime.program().routine(routine).end,
            _ => return false,
        };
        let loops = (start.0..=last.0)
            .map(StatementId)
            .filter(|&at| analysis.is_loop_head(at));
        let mut inner = loops.flat_map(|head| &self.profiles[head].units);
        inner.any(|&(_, inner)| self.units[inner].stage >= Stage::Compiling)
    }

    /// Notes that a unit's bytecode is running, and tells whether it should leave for machine code.
    pub(super) fn sample(&mut self, runtime: &mut Runtime, id: FunctionId) -> bool {
        if self.generation != runtime.generation() {
            return false;
        }
        self.add_work(runtime, id, Terminator::WORK_PER_SAMPLE);
        self.install_finished(runtime);
        self.code.state(id) == State::Native
    }

    /// Counts statements that a unit's bytecode has run, and has it compiled once it is hot.
    fn add_work(&mut self, runtime: &mut Runtime, id: FunctionId, work: u32) {
        let unit = &mut self.units[id];
        let samples_before = unit.work / u64::from(Terminator::WORK_PER_SAMPLE);
        unit.work += u64::from(work);
        if unit.work / u64::from(Terminator::WORK_PER_SAMPLE) == samples_before {
            return;
        }
        let unit = &self.units[id];
        let is_due =
            unit.stage == Stage::Bytecode && unit.compile_error.is_none() && self.is_hot(unit);
        if !is_due || !self.wants_native() {
            return;
        }
        let size = unit.size;
        if self.compiling.len() >= MAX_COMPILING {
            self.units[id].delay = Some("the native compiler was busy with other code");
        } else if self.budget.afford(size) {
            self.translate(runtime, id, true);
        } else {
            self.units[id].delay = Some("the run was too short to pay for more");
        }
    }

    fn is_hot(&self, unit: &Unit) -> bool {
        let base = WORK_BEFORE_NATIVE + WORK_PER_STATEMENT_BEFORE_NATIVE * unit.statements as u64;
        unit.work >= u64::from(self.threshold(1)) * base
    }
}
