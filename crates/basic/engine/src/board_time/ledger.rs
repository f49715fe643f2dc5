//! What a run with the board clock has taken.

use super::Tally;
use hotline_board::costs::CostModel;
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
    pub cycles: Cycles,
    /// How many executions were the first since a call or a return, so that a replay had to bind
    /// its locals again.
    pub rebinds: u64,
    /// In a dry run, its work if the cache were off.
    pub without_cache: f64,
    /// In a dry run, its work if the cache were on and had room for everything. It includes the
    /// rebinding, with the run's table of locals.
    pub with_cache: f64,
    /// Each statement that it has led to, and how often.
    pub ways: Vec<(StatementId, u64)>,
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
    /// Returns how long some cycles take.
    pub fn duration(&self, cycles: f64) -> Duration {
        Duration::from_nanos((cycles * 1e6 / self.kilohertz as f64) as u64)
    }
}
