//! Prices statements after a run, and others in their place.

use super::names::GlobalTable;
use super::quotes::rebinding;
use super::statements::Tallier;
use super::{BoardTime, Service};
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{Program, Statement, StatementId, StatementKind, StoredLine};

/// Prices statements by the variables that a run has left. A price is the cycles of one execution.
/// It leaves out the routines that the statement calls, and the work that depends on its data.
pub struct Pricer<'a> {
    runtime: &'a Runtime,
    time: &'a BoardTime,
    /// For each routine, the shape that has the most of its locals.
    shapes: Vec<ShapeId>,
    /// A copy of the program, with the replacements after its end.
    program: Program,
    lines: Vec<StoredLine>,
    globals: GlobalTable,
    /// The statement in whose place each statement of `program` stands.
    places: Vec<StatementId>,
}

impl<'a> Pricer<'a> {
    pub fn new(runtime: &'a Runtime, time: &'a BoardTime) -> Self {
        let program = Program::clone(runtime.program());
        let mut globals = GlobalTable::default();
        globals.update(runtime);
        Self {
            globals,
            runtime,
            time,
            shapes: runtime.shapes().fullest(),
            lines: program.image.stored_lines(),
            places: (0..program.statements.len() as u32)
                .map(StatementId)
                .collect(),
            program,
        }
    }

    /// Parses text as if it stood at `at`, and returns the numbers by which the other methods know
    /// its statements. It may have several lines, and must close the blocks that it opens. Its
    /// first statement is priced as the start of a line.
    pub fn in_place_of(&mut self, at: StatementId, text: &str) -> Vec<StatementId> {
        let vocabulary = &self.runtime.library().vocabulary;
        let first = self.program.append(text.as_bytes(), vocabulary);
        let count = self.program.statements.len();
        self.lines = self.program.image.stored_lines();
        self.places.resize(count, self.places[at.index()]);
        // The last statement only marks the end of the text.
        (first.0..count as u32 - 1).map(StatementId).collect()
    }

    /// Returns a statement of the program or of a replacement.
    pub fn statement(&self, at: StatementId) -> &Statement {
        self.program.statement(at)
    }

    fn tallier(&self, at: StatementId) -> Tallier<'_> {
        let routine = self.statement(self.places[at.index()]).routine;
        let shape = routine.map_or(ShapeId::TOP, |id| self.shapes[id.0 as usize]);
        Tallier::new(
            self.runtime,
            &self.program,
            &self.lines,
            &self.globals,
            shape,
        )
    }

    /// Returns the price of a statement, without any rebinding. That of a SELECT, or of a test that
    /// may fail, is the mean over the ways that it took in the run. A replacement has taken none:
    /// [`Self::price_leading_to`] is for that.
    pub fn price(&self, at: StatementId, service: Service) -> f64 {
        let ways = self.time.statements.get(at.index());
        let ways = ways.map_or(&[][..], |time| &time.ways);
        let total: u64 = ways.iter().map(|(_, count)| count).sum();
        if total == 0 {
            return self.price_leading_to(at, service, at.next());
        }
        let share = |&(to, count): &(StatementId, u64)| {
            self.price_leading_to(at, service, to) * count as f64 / total as f64
        };
        ways.iter().map(share).sum()
    }

    /// Returns the price of an execution after which `to` runs.
    pub fn price_leading_to(&self, at: StatementId, service: Service, to: StatementId) -> f64 {
        if let StatementKind::Finish = self.statement(at).kind {
            return 0.0;
        }
        let mut own = self.tallier(at);
        own.statement(at, service);
        let mut onward = self.tallier(at);
        onward.onward(at, service, to);
        own.tally.cycles(&self.time.model) + onward.tally.cycles(&self.time.model)
    }

    /// Returns what a statement takes besides on its first execution after a call or a return, if
    /// the table of locals has this many slots. `StatementTime::rebinds` counts those executions.
    pub fn rebinding(&self, at: StatementId, service: Service, local_slots: u32) -> f64 {
        let mut tallier = self.tallier(at);
        tallier.statement(at, service);
        rebinding(&self.program, &tallier.locals, local_slots).cycles(&self.time.model)
    }
}
