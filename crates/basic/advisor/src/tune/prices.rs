//! What statements take on the board: as they ran, and as they might be written.

use super::facts::{Facts, bytes_of};
use hotline_board::Change;
use hotline_board::costs::{Executor, Item, Term};
use hotline_engine::board_time::{BoardTime, Pricer, Service, StatementTime};
use hotline_syntax::{StatementId, StatementKind, Target};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// About the mean error of the cost model. A change must save this share of what it replaces.
pub(super) const MODEL_ERROR: f64 = 0.07;
/// A change must also save this share of the program's work, or it is not worth an edit.
const MIN_SHARE: f64 = 0.001;

pub(super) struct Prices<'a> {
    facts: &'a Facts<'a>,
    time: &'a BoardTime,
    pricer: RefCell<Pricer<'a>>,
    parsed: RefCell<FxHashMap<(StatementId, String), Vec<StatementId>>>,
    working: Vec<StatementTime>,
    /// The cycles of the whole program, without its waiting.
    pub work: f64,
    /// The work by which a saving is judged, which is less if the program can be compiled.
    scale: f64,
    /// The slots that the table of locals had in the run.
    pub local_slots: u32,
}

/// A faster wait is no shorter.
fn without_waiting(time: &StatementTime) -> StatementTime {
    let executions = time.executions.saturating_sub(time.waiting_executions);
    StatementTime {
        executions,
        rebinds: (time.rebinds as f64 * executions as f64 / time.executions.max(1) as f64) as u64,
        ..time.clone()
    }
}

impl<'a> Prices<'a> {
    pub fn new(facts: &'a Facts<'a>, time: &'a BoardTime) -> Self {
        let mut working: Vec<_> = time.statements.iter().map(without_waiting).collect();
        working.resize(facts.program.statements.len(), StatementTime::default());
        let work = time.statements.iter().map(|time| time.cycles.work()).sum();
        let accelerated = time.statements.iter().map(|time| time.accelerated).sum();
        Self {
            facts,
            time,
            pricer: RefCell::new(Pricer::new(facts.runtime, time)),
            parsed: RefCell::default(),
            working,
            work,
            scale: if facts.can_compile() {
                accelerated
            } else {
                work
            },
            local_slots: facts.runtime.name_slots().0,
        }
    }

    /// Returns a statement's times, without the executions in which it only waited.
    pub fn of(&self, at: StatementId) -> &StatementTime {
        &self.working[at.index()]
    }

    pub fn count(&self, at: StatementId) -> f64 {
        self.of(at).executions as f64
    }

    pub fn weight(&self, term: Term) -> f64 {
        self.time.model.weight(term.into()).cycles
    }

    /// Returns a term's weight in compiled code if the program can be compiled, or else in the
    /// interpreter.
    pub fn best_weight(&self, term: Term) -> f64 {
        if !self.facts.can_compile() {
            return self.weight(term);
        }
        let executor = Executor::CompiledCode;
        self.time.model.weight(Item { term, executor }).cycles
    }

    pub fn microseconds(&self, cycles: f64) -> u64 {
        self.time.duration(cycles.max(0.0)).as_micros() as u64
    }

    /// Whether a saving is certain and large enough, for a change to what takes `before` cycles.
    pub fn is_worthwhile(&self, saving: f64, before: f64) -> bool {
        saving > before * MODEL_ERROR && saving > self.scale * MIN_SHARE
    }

    /// Whether any change to what takes this many cycles could be worthwhile.
    pub fn is_hot(&self, cycles: f64) -> bool {
        cycles > self.scale * MIN_SHARE
    }

    /// Returns how a statement as it is written is dealt with, if the cache or the compiler is open
    /// to it or not.
    pub fn service(&self, at: StatementId, is_admitted: bool) -> Service {
        if is_admitted && self.facts.can_compile() {
            return Service::under_compiler(self.facts.compile_check(at).verdict(at).is_ok());
        }
        let seen = &self.facts.dry_run.statements[at.index()];
        if is_admitted && seen.hits > 0 && seen.hits * 2 >= seen.executions {
            Service::Replayed
        } else if is_admitted && seen.rejection.is_some() {
            Service::Rejected
        } else {
            Service::Interpreted
        }
    }

    /// Returns the cycles of all the executions of a statement as it is written.
    pub fn as_written(&self, at: StatementId, is_admitted: bool, local_slots: u32) -> f64 {
        let time = self.of(at);
        let cycles = if is_admitted {
            time.accelerated
        } else {
            time.interpreted
        };
        if local_slots == self.local_slots {
            return cycles;
        }
        let [new, old] =
            [local_slots, self.local_slots].map(|slots| self.rebinding(at, is_admitted, slots));
        cycles + new - old
    }

    /// Returns the cycles that a statement spends in binding its locals again.
    pub fn rebinding(&self, at: StatementId, is_admitted: bool, local_slots: u32) -> f64 {
        let rebinds = self.of(at).rebinds;
        if rebinds == 0 || self.facts.program.statement(at).routine.is_none() {
            return 0.0;
        }
        let service = self.service(at, is_admitted);
        rebinds as f64 * self.pricer.borrow().rebinding(at, service, local_slots)
    }

    /// Returns the price of one execution of one of the program's statements.
    pub fn once(&self, at: StatementId, service: Service) -> f64 {
        self.pricer.borrow().price(at, service)
    }

    /// Returns the price of one statement of a text that stands at `at`, and that of binding its
    /// locals again.
    pub fn of_text(
        &self,
        at: StatementId,
        text: &str,
        index: usize,
        service: Service,
        local_slots: u32,
    ) -> (f64, f64) {
        let mut pricer = self.pricer.borrow_mut();
        let mut parsed = self.parsed.borrow_mut();
        let statements = parsed
            .entry((at, text.to_owned()))
            .or_insert_with(|| pricer.in_place_of(at, &hotline_text::readable(&bytes_of(text))));
        let Some(&statement) = statements.get(index) else {
            return (0.0, 0.0);
        };
        (
            pricer.price(statement, service),
            pricer.rebinding(statement, service, local_slots),
        )
    }

    /// Returns, for each statement, what one more line just before it would add to the searches
    /// that pass it: those for a label or a line number, and those for the end of a loop.
    pub fn searches_past(&self, caches_jumps: bool) -> Vec<f64> {
        let count = self.facts.program.statements.len();
        let mut changes = vec![0.0; count + 1];
        if self.facts.can_compile() {
            return changes;
        }
        let has_index = self.facts.runtime.firmware().has(Change::Symbols);
        for (at, statement) in self.facts.statements() {
            let mut add = |from: usize, to: StatementId, cycles: f64| {
                changes[from] += cycles;
                changes[(to.index() + 1).clamp(from, count)] -= cycles;
            };
            let runs = self.count(at);
            let scan = runs * self.weight(Term::ScannedStatement);
            match &statement.kind {
                StatementKind::For(header) => add(at.index() + 1, header.exit, scan),
                StatementKind::Do { exit, .. } => add(at.index() + 1, *exit, scan),
                StatementKind::Goto(Target::Known(to))
                | StatementKind::Gosub(Target::Known(to))
                    if !has_index && self.service(at, caches_jumps) != Service::Replayed =>
                {
                    add(0, *to, runs * self.weight(Term::LineBeforeLabel));
                }
                _ => {}
            }
        }
        let mut sum = 0.0;
        for change in &mut changes {
            sum += *change;
            *change = sum;
        }
        changes
    }
}
