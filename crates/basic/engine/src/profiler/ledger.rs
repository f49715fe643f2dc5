//! Exact counts of statements, from few counters.
//!
//! The interpreter counts each statement. Compiled code counts only *edges*, and not even all of those:
//! each statement has one *usual* way on, to a later statement, that is free. Whatever came to a
//! statement and did not leave it otherwise went that way, so one pass in the order of the text gives
//! every count. Entries into compiled code and exits from it are booked by the driver.

use crate::analysis::successors;
use hotline_memory::{Address, Memory};
use hotline_runtime::storage::layout::COUNTERS;
use hotline_syntax::{Program, RoutineId, StatementId};
use rustc_hash::FxHashMap;

/// Where an edge starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Statement(StatementId),
    /// A call of a routine, or else a GOSUB.
    Call(Option<RoutineId>),
}

/// What compiled code counts, and where.
#[derive(Default)]
pub(crate) struct Edges {
    counters: FxHashMap<(Origin, StatementId), Address>,
    /// Chosen when a statement is first lowered, and never changed.
    usual_ways: FxHashMap<StatementId, Option<StatementId>>,
}

/// What has been counted since some moment. The sums wrap, as an exit may be booked before its entry.
#[derive(Clone, Default)]
pub(crate) struct Counts {
    /// By statement.
    pub interpreted: Vec<u64>,
    /// By statement: how often compiled code came to it other than by a usual way.
    arrivals: Vec<u64>,
    /// By statement: how often compiled code left it other than by its usual way.
    departures: Vec<u64>,
    /// By routine.
    pub calls: Vec<u64>,
}

impl Edges {
    /// Whether so many edges are counted that no more code should be compiled.
    pub fn is_crowded(&self) -> bool {
        self.counters.len() > COUNTERS.len() / 8 / 2
    }

    /// The counter of an edge, or `None` for one that is free.
    pub fn counter(
        &mut self,
        program: &Program,
        seen: &Counts,
        from: Origin,
        to: StatementId,
    ) -> Option<Address> {
        if let Origin::Statement(at) = from
            && *self
                .usual_ways
                .entry(at)
                .or_insert_with(|| seen.likeliest_way(program, at))
                == Some(to)
        {
            return None;
        }
        let next =
            (COUNTERS.start as usize + 8 * self.counters.len()).min(COUNTERS.end as usize - 8);
        Some(*self.counters.entry((from, to)).or_insert(next as Address))
    }

    /// Empties the counters into a ledger.
    pub fn settle(&self, memory: &mut Memory, ledger: &mut Counts) {
        for (&(from, to), &counter) in &self.counters {
            let count = memory.int(counter) as u64;
            memory.set_int(counter, 0);
            add(&mut ledger.arrivals[to.index()], count);
            match from {
                Origin::Statement(at) => add(&mut ledger.departures[at.index()], count),
                Origin::Call(Some(routine)) => add(&mut ledger.calls[routine.0 as usize], count),
                Origin::Call(None) => {}
            }
        }
    }

    /// How often each statement ran, by a settled ledger. No compiled code may be running.
    pub fn executions(&self, ledger: &Counts) -> Vec<u64> {
        let mut compiled = ledger.arrivals.clone();
        for at in 0..compiled.len() {
            if let Some(Some(usual)) = self.usual_ways.get(&StatementId(at as u32)) {
                let went_on = compiled[at].wrapping_sub(ledger.departures[at]);
                add(&mut compiled[usual.index()], went_on);
            }
        }
        compiled
            .iter()
            .zip(&ledger.interpreted)
            .map(|(a, b)| a.wrapping_add(*b))
            .collect()
    }
}

fn add(sum: &mut u64, more: u64) {
    *sum = sum.wrapping_add(more);
}

impl Counts {
    pub fn new(program: &Program) -> Self {
        let mut ledger = Self::default();
        ledger.fit(program);
        ledger
    }

    /// Makes room for what has been added to the program.
    pub fn fit(&mut self, program: &Program) {
        for column in [
            &mut self.interpreted,
            &mut self.arrivals,
            &mut self.departures,
        ] {
            column.resize(program.statements.len(), 0);
        }
        self.calls.resize(program.routines.len(), 0);
    }

    pub fn absorb(&mut self, other: &Self) {
        let ours = [
            &mut self.interpreted,
            &mut self.arrivals,
            &mut self.departures,
            &mut self.calls,
        ];
        for (ours, theirs) in ours.into_iter().zip([
            &other.interpreted,
            &other.arrivals,
            &other.departures,
            &other.calls,
        ]) {
            ours.iter_mut()
                .zip(theirs)
                .for_each(|(sum, more)| add(sum, *more));
        }
    }

    /// The driver has entered compiled code at this statement.
    pub fn enter_at(&mut self, at: StatementId) {
        add(&mut self.arrivals[at.index()], 1);
    }

    /// Compiled code came to this statement, and left without starting it.
    pub fn leave_before(&mut self, at: StatementId) {
        add(&mut self.arrivals[at.index()], 1_u64.wrapping_neg());
    }

    /// Compiled code started this statement, and left.
    pub fn leave_during(&mut self, at: StatementId) {
        add(&mut self.departures[at.index()], 1);
    }

    /// The way forward that the interpreter has mostly taken.
    ///
    /// Where an IF has no ELSE, a counter on the way round its body costs a jump as well. So the way into the
    /// body is chosen only if it is nearly always taken.
    fn likeliest_way(&self, program: &Program, at: StatementId) -> Option<StatementId> {
        let count = |at: StatementId| self.interpreted[at.index()];
        let forward = || successors(program, at).into_iter().filter(|&to| to > at);
        let nearly_all = count(at) - count(at) / 8;
        forward()
            .find(|&to| count(to) >= nearly_all)
            .or_else(|| forward().max_by_key(|&to| count(to)))
    }
}
