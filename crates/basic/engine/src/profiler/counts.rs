//! Counts statements exactly, with few counters.
//!
//! The interpreter counts each statement. Compiled code counts only *edges*, and not even all of
//! those: each statement has one *default successor*, a later statement to which the edge is free.
//! Whatever came to a statement and did not leave it otherwise went that way, so one pass in the
//! order of the text gives every count. The driver records entries into compiled code and exits
//! from it.

use crate::analysis::successors;
use hotline_memory::{Address, Memory};
use hotline_runtime::storage::layout::COUNTERS;
use hotline_syntax::{Program, RoutineId, StatementId};
use rustc_hash::FxHashMap;

/// Where an edge starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Statement(StatementId),
    /// A call of this routine, or with `None` a GOSUB.
    Call(Option<RoutineId>),
}

/// What compiled code counts, and where.
#[derive(Default)]
pub(crate) struct Edges {
    counters: FxHashMap<(Origin, StatementId), Address>,
    /// Each statement's default successor. It is chosen when the statement is first lowered, and
    /// never changed.
    default_successors: FxHashMap<StatementId, Option<StatementId>>,
}

/// What has been counted since some moment. The sums wrap, as an exit may be recorded before its
/// entry.
#[derive(Clone, Default)]
pub(crate) struct Counts {
    /// For each statement, how often the interpreter ran it.
    pub interpreted: Vec<u64>,
    /// For each statement, how often compiled code came to it by an edge that is not a default one.
    arrivals: Vec<u64>,
    /// For each statement, how often compiled code left it other than for its default successor.
    departures: Vec<u64>,
    /// For each routine, how often it was called.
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
        if let Origin::Statement(at) = from {
            let entry = self.default_successors.entry(at);
            let default = *entry.or_insert_with(|| seen.likeliest_successor(program, at));
            if default == Some(to) {
                return None;
            }
        }
        let next =
            (COUNTERS.start as usize + 8 * self.counters.len()).min(COUNTERS.end as usize - 8);
        Some(*self.counters.entry((from, to)).or_insert(next as Address))
    }

    /// Moves what the counters in memory hold into `counts`.
    pub fn flush(&self, memory: &mut Memory, counts: &mut Counts) {
        for (&(from, to), &counter) in &self.counters {
            let count = memory.int(counter) as u64;
            memory.set_int(counter, 0);
            add(&mut counts.arrivals[to.index()], count);
            match from {
                Origin::Statement(at) => add(&mut counts.departures[at.index()], count),
                Origin::Call(Some(routine)) => add(&mut counts.calls[routine.0 as usize], count),
                Origin::Call(None) => {}
            }
        }
    }

    /// How often each statement ran. The counters must have been flushed into `counts`, and no
    /// compiled code may be running.
    pub fn executions(&self, counts: &Counts) -> Vec<u64> {
        let mut compiled = counts.arrivals.clone();
        for at in 0..compiled.len() {
            if let Some(Some(default)) = self.default_successors.get(&StatementId(at as u32)) {
                let went_on = compiled[at].wrapping_sub(counts.departures[at]);
                add(&mut compiled[default.index()], went_on);
            }
        }
        compiled
            .iter()
            .zip(&counts.interpreted)
            .map(|(a, b)| a.wrapping_add(*b))
            .collect()
    }
}

fn add(sum: &mut u64, more: u64) {
    *sum = sum.wrapping_add(more);
}

fn add_each(sums: &mut [u64], more: &[u64]) {
    for (sum, &more) in sums.iter_mut().zip(more) {
        add(sum, more);
    }
}

impl Counts {
    pub fn new(program: &Program) -> Self {
        let mut counts = Self::default();
        counts.fit(program);
        counts
    }

    /// Makes room for what has been added to the program.
    pub fn fit(&mut self, program: &Program) {
        let statements = program.statements.len();
        self.interpreted.resize(statements, 0);
        self.arrivals.resize(statements, 0);
        self.departures.resize(statements, 0);
        self.calls.resize(program.routines.len(), 0);
    }

    pub fn absorb(&mut self, other: &Self) {
        add_each(&mut self.interpreted, &other.interpreted);
        add_each(&mut self.arrivals, &other.arrivals);
        add_each(&mut self.departures, &other.departures);
        add_each(&mut self.calls, &other.calls);
    }

    /// Records that the driver has entered compiled code at this statement.
    pub fn enter_at(&mut self, at: StatementId) {
        add(&mut self.arrivals[at.index()], 1);
    }

    /// Records that compiled code came to this statement, and left without starting it.
    pub fn leave_before(&mut self, at: StatementId) {
        add(&mut self.arrivals[at.index()], 1_u64.wrapping_neg());
    }

    /// Records that compiled code started this statement, and left.
    pub fn leave_during(&mut self, at: StatementId) {
        add(&mut self.departures[at.index()], 1);
    }

    /// The later statement to which the interpreter has mostly gone from this one.
    ///
    /// Where an IF has no ELSE, a counter on the way around its body costs a jump as well. So the
    /// way into the body is chosen only if it is nearly always taken.
    fn likeliest_successor(&self, program: &Program, at: StatementId) -> Option<StatementId> {
        let count = |at: StatementId| self.interpreted[at.index()];
        let forward = || successors(program, at).into_iter().filter(|&to| to > at);
        let nearly_all = count(at) - count(at) / 8;
        forward()
            .find(|&to| count(to) >= nearly_all)
            .or_else(|| forward().max_by_key(|&to| count(to)))
    }
}
