//! What a run with the board clock has taken.

use super::Tally;
use super::call_tree::NodeId;
use super::waiting::Conduct;
use hotline_board::costs::CostModel;
use hotline_runtime::Runtime;
use hotline_runtime::storage::Scope;
use hotline_syntax::StatementId;
use std::ops::AddAssign;
use std::time::Duration;

/// Cycles of the board's processor, by what they went on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cycles {
    pub calculation: f64,
    pub drawing: f64,
    /// The time in PAUSE and INPUT, and in loops that only wait for TIMER, a key or an interrupt.
    pub waiting: f64,
    /// How many of the cycles of work rest on estimates.
    pub estimated: f64,
}

impl Cycles {
    pub fn work(&self) -> f64 {
        self.calculation + self.drawing
    }

    pub fn total(&self) -> f64 {
        self.work() + self.waiting
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            calculation: self.calculation * factor,
            drawing: self.drawing * factor,
            waiting: self.waiting * factor,
            estimated: self.estimated * factor,
        }
    }
}

impl AddAssign for Cycles {
    fn add_assign(&mut self, other: Self) {
        self.calculation += other.calculation;
        self.drawing += other.drawing;
        self.waiting += other.waiting;
        self.estimated += other.estimated;
    }
}

/// What all the executions of a statement have taken, without the routines that they called.
#[derive(Clone, Debug, Default)]
pub struct StatementTime {
    pub executions: u64,
    /// How many of them were in a pass of a loop that only waited. Making those faster saves no
    /// time, and they count in neither `interpreted` nor `accelerated`.
    pub waiting_executions: u64,
    pub cycles: Cycles,
    /// How many executions were the first since a call or a return, so that a replay had to bind
    /// its locals again.
    pub rebinds: u64,
    /// In a dry run, how many executions OPTION COMPILE would have had code for.
    pub compiled_executions: u64,
    /// In a dry run, its work in the interpreter alone.
    pub interpreted: f64,
    /// In a dry run, its work under OPTION COMPILE, or if the cache were on and had room for
    /// everything. It includes the cache's rebinding, with the run's table of locals.
    pub accelerated: f64,
    /// Each statement that it has led to, and how often.
    pub ways: Vec<(StatementId, u64)>,
}

impl StatementTime {
    pub(super) fn count(&mut self, rebinds: bool, to: Option<StatementId>) {
        self.executions += 1;
        self.rebinds += u64::from(rebinds);
        match self.ways.iter_mut().find(|(known, _)| Some(*known) == to) {
            Some((_, count)) => *count += 1,
            None => self.ways.extend(to.map(|to| (to, 1))),
        }
    }

    /// Returns it without the rounding errors that moving work to waiting leaves below zero.
    pub(super) fn settled(&self) -> Self {
        let mut time = self.clone();
        time.cycles.calculation = time.cycles.calculation.max(0.0);
        time.cycles.estimated = time.cycles.estimated.max(0.0);
        time.interpreted = time.interpreted.max(0.0);
        time.accelerated = time.accelerated.max(0.0);
        time
    }
}

/// One execution of a statement, and what it has taken.
#[derive(Clone, Copy)]
pub(super) struct Execution {
    pub at: StatementId,
    pub scope: Scope,
    pub node: NodeId,
    /// Where the quiet spell stood when it began.
    pub position: u64,
    pub conduct: Conduct,
    pub calls_by_name: bool,
    /// Whether it has made a call, so that its locals count as outer ones.
    pub has_called: bool,
    /// Whether it is the first since a call or a return.
    pub rebinds: bool,
    pub cycles: Cycles,
    pub interpreted: f64,
    pub accelerated: f64,
}

impl Execution {
    /// Returns what to book so that its work, which has been booked, becomes waiting.
    pub fn correction_to_waiting(&self) -> Self {
        Self {
            cycles: Cycles {
                waiting: self.cycles.work(),
                ..self.cycles.times(-1.0)
            },
            interpreted: -self.interpreted,
            accelerated: -self.accelerated,
            ..*self
        }
    }
}

/// What a run has taken on the board.
#[derive(Clone, Debug)]
pub struct BoardTime {
    pub model: CostModel,
    /// The speed of the processor at the end of the run.
    pub kilohertz: i64,
    /// The whole run, with the programs that it led to.
    pub total: Cycles,
    /// The statements of the run's first program.
    pub statements: Vec<StatementTime>,
    /// All that was charged, term by term.
    pub tally: Tally,
}

impl BoardTime {
    /// Returns the time of a run that has taken none yet, by which statements can still be priced.
    pub(crate) fn before_run(runtime: &Runtime) -> Self {
        Self {
            model: CostModel::of(runtime.board_or_default(), runtime.firmware()),
            kilohertz: runtime.board_state().kilohertz,
            total: Cycles::default(),
            statements: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// Returns how long some cycles take.
    pub fn duration(&self, cycles: f64) -> Duration {
        Duration::from_nanos((cycles * 1e6 / self.kilohertz as f64) as u64)
    }
}
