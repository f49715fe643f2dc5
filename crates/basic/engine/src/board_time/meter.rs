//! Runs statements and charges them to the board clock.

use super::ledger::{BoardTime, Cycles, StatementTime};
use super::statements::Tallier;
use super::tally::Price;
use super::{Service, Tally};
use crate::Engine;
use crate::step::Step;
use hotline_board::costs::{CostModel, Item, Term};
use hotline_board::name_hash;
use hotline_runtime::storage::{Scope, ShapeId};
use hotline_runtime::{Result, Runtime};
use hotline_syntax::{Name, Program, StatementId, StatementKind, StoredLine};
use rustc_hash::FxHashMap;
use std::mem::{replace, take};
use std::rc::Rc;
use std::time::Duration;

/// What a statement costs in one shape and with one service.
struct Quote {
    price: Price,
    /// What it costs besides when it is the first execution since a call or a return.
    rebinding: Price,
    calls_by_name: bool,
}

pub(crate) struct Meter {
    pub(super) model: CostModel,
    /// Whether the board clock ran when the engine last chose its mode.
    pub is_running: bool,
    /// Whether the next call is that of a handler, which no statement names.
    pub expects_handler: bool,
    total: Cycles,
    /// How often each item has been charged.
    counts: Vec<f64>,
    /// The statements of the first program, once that has started another.
    first_program: Option<Vec<StatementTime>>,
    /// How much of the board clock's waiting has been booked.
    waited: Duration,
    pub(super) program: ProgramMeter,
}

/// What the meter knows of the running program.
#[derive(Default)]
pub(super) struct ProgramMeter {
    pub lines: Vec<StoredLine>,
    statements: Vec<StatementTime>,
    quotes: FxHashMap<(StatementId, ShapeId, Service), Rc<Quote>>,
    onward: FxHashMap<(StatementId, ShapeId, Service, StatementId), Rc<Price>>,
    /// The slots of the table of locals that the quotes were made for.
    local_slots: u32,
    /// How many calls and returns there have been.
    calls: u64,
    /// What `calls` was when each statement last ran.
    calls_at_last_run: Vec<u64>,
    /// The innermost statement that is running.
    running: Option<Running>,
}

#[derive(Clone, Copy)]
struct Running {
    at: StatementId,
    scope: Scope,
    calls_by_name: bool,
}

/// Tallies the binding of locals, each of which is searched for from the start of the table.
pub(super) fn rebinding(program: &Program, locals: &[Name], slots: u32) -> Tally {
    let mut tally = Tally::default();
    for &name in locals {
        let slot = name_hash::hash(&program.names.text(name)) % slots.max(1);
        tally.add(Term::ReboundLocal, 1.0);
        tally.add(Term::ReboundSlot, slot.into());
    }
    tally
}

impl Meter {
    fn new(runtime: &Runtime) -> Box<Self> {
        Box::new(Self {
            model: CostModel::of(runtime.board_or_default()),
            is_running: false,
            expects_handler: false,
            total: Cycles::default(),
            counts: vec![0.0; Item::COUNT],
            first_program: None,
            waited: Duration::ZERO,
            program: ProgramMeter::default(),
        })
    }

    /// Forgets the program, which has started another.
    pub fn leave_program(&mut self) {
        let last = take(&mut self.program);
        self.first_program.get_or_insert(last.statements);
    }

    /// Takes in statements that have been added to the program, and a new table of locals.
    fn fit(&mut self, runtime: &Runtime, program: &Program) {
        let own = &mut self.program;
        let count = program.statements.len();
        if own.statements.len() != count {
            own.statements.resize(count, StatementTime::default());
            own.calls_at_last_run.resize(count, 0);
            own.lines = program.image.stored_lines();
        }
        let (local_slots, _) = runtime.name_slots();
        if replace(&mut own.local_slots, local_slots) != local_slots {
            own.quotes.clear();
        }
    }

    pub(super) fn tallier<'a>(&'a self, runtime: &'a Runtime, shape: ShapeId) -> Tallier<'a> {
        Tallier::new(runtime, runtime.program(), &self.program.lines, shape)
    }

    fn quote(
        &mut self,
        runtime: &Runtime,
        at: StatementId,
        shape: ShapeId,
        service: Service,
    ) -> Rc<Quote> {
        let key = (at, shape, service);
        if let Some(quote) = self.program.quotes.get(&key) {
            return Rc::clone(quote);
        }
        let mut tallier = self.tallier(runtime, shape);
        tallier.statement(at, service);
        let rebinding = rebinding(tallier.program, &tallier.locals, self.program.local_slots);
        let quote = Rc::new(Quote {
            price: tallier.tally.priced(&self.model),
            rebinding: rebinding.priced(&self.model),
            calls_by_name: tallier.calls_by_name,
        });
        self.program.quotes.insert(key, Rc::clone(&quote));
        quote
    }

    fn onward(
        &mut self,
        runtime: &Runtime,
        Running { at, scope, .. }: Running,
        service: Service,
        to: StatementId,
    ) -> Rc<Price> {
        let key = (at, scope.shape, service, to);
        if let Some(price) = self.program.onward.get(&key) {
            return Rc::clone(price);
        }
        let mut tallier = self.tallier(runtime, scope.shape);
        tallier.onward(at, service, to);
        let price = Rc::new(tallier.tally.priced(&self.model));
        self.program.onward.insert(key, Rc::clone(&price));
        price
    }

    /// Charges a price to the running statement.
    fn charge(&mut self, runtime: &mut Runtime, price: &Price) {
        for &(item, count) in price.tally.items() {
            self.counts[item.index()] += count;
        }
        runtime.spend_cycles(price.cycles);
        self.book(Cycles {
            calculation: price.cycles,
            estimated: price.estimated,
            ..Cycles::default()
        });
    }

    /// Charges work that depends on data, which is the same with the cache and without.
    pub(super) fn charge_work(&mut self, runtime: &mut Runtime, tally: Tally) {
        let price = tally.priced(&self.model);
        self.charge(runtime, &price);
        if let Some(running) = self.program.running {
            let time = &mut self.program.statements[running.at.index()];
            time.without_cache += price.cycles;
            time.with_cache += price.cycles;
        }
    }

    fn book(&mut self, cycles: Cycles) {
        self.total += cycles;
        if let Some(running) = self.program.running {
            self.program.statements[running.at.index()].cycles += cycles;
        }
    }

    /// Books what the board clock has waited to the running statement.
    fn book_waiting(&mut self, runtime: &Runtime) {
        let waited = runtime.time().board_time_waited();
        let length = waited.saturating_sub(replace(&mut self.waited, waited));
        if !length.is_zero() {
            let kilohertz = runtime.board_state().kilohertz as f64;
            self.book(Cycles {
                waiting: length.as_secs_f64() * 1e3 * kilohertz,
                ..Cycles::default()
            });
        }
    }

    /// Charges the start of a statement, and returns whether it had to bind its locals again.
    fn begin(
        &mut self,
        runtime: &mut Runtime,
        at: StatementId,
        scope: Scope,
        service: Service,
    ) -> bool {
        let quote = self.quote(runtime, at, scope.shape, service);
        let own = &mut self.program;
        own.running = Some(Running {
            at,
            scope,
            calls_by_name: quote.calls_by_name,
        });
        let rebinds = replace(&mut own.calls_at_last_run[at.index()], own.calls) != own.calls;
        let time = &mut own.statements[at.index()];
        time.executions += 1;
        time.rebinds += u64::from(rebinds);
        self.charge(runtime, &quote.price);
        if rebinds {
            self.charge(runtime, &quote.rebinding);
        }
        rebinds
    }

    fn lead_to(&mut self, runtime: &mut Runtime, service: Service, to: StatementId) {
        let Some(running) = self.program.running else {
            return;
        };
        let price = self.onward(runtime, running, service, to);
        self.charge(runtime, &price);
        let ways = &mut self.program.statements[running.at.index()].ways;
        match ways.iter_mut().find(|(known, _)| *known == to) {
            Some((_, count)) => *count += 1,
            None => ways.push((to, 1)),
        }
    }

    /// Books what the running statement would have taken with the cache off, and with the service
    /// that a dry run's cache gave it.
    fn compare(
        &mut self,
        runtime: &Runtime,
        served: Service,
        rebinds: bool,
        to: Option<StatementId>,
    ) {
        let Some(running) = self.program.running else {
            return;
        };
        let [without_cache, with_cache] = [Service::Interpreted, served].map(|service| {
            let quote = self.quote(runtime, running.at, running.scope.shape, service);
            let onward = to.map_or(0.0, |to| self.onward(runtime, running, service, to).cycles);
            quote.price.cycles + f64::from(rebinds) * quote.rebinding.cycles + onward
        });
        let time = &mut self.program.statements[running.at.index()];
        time.without_cache += without_cache;
        time.with_cache += with_cache;
    }

    /// Notes the start of a call. One that no statement names is charged here: that of CALL, or of
    /// an interrupt.
    pub fn begin_call(&mut self, runtime: &mut Runtime, scope: Scope, start: StatementId) {
        self.program.calls += 1;
        self.fit(runtime, runtime.program());
        let caller = self.program.running;
        let is_unnamed =
            take(&mut self.expects_handler) || caller.is_some_and(|caller| caller.calls_by_name);
        let routine = runtime.shapes().get(scope.shape).routine;
        if let Some(id) = routine.filter(|_| is_unnamed) {
            let mut tallier = self.tallier(runtime, scope.shape);
            tallier.routine_entry(id);
            let tally = tallier.tally;
            self.program.running = caller.or(Some(Running {
                at: start,
                scope,
                calls_by_name: false,
            }));
            self.charge_work(runtime, tally);
            self.program.running = caller;
        }
    }
}

impl Engine {
    /// Whether statements must be charged to the board clock.
    #[inline]
    pub(crate) fn is_costed(&self) -> bool {
        self.runtime.time().has_board_clock()
    }

    /// Returns the meter, if the board clock runs.
    #[inline]
    pub(crate) fn running_meter(&mut self) -> Option<(&mut Meter, &mut Runtime)> {
        if !self.is_costed() {
            return None;
        }
        Some((self.meter.as_deref_mut()?, &mut self.runtime))
    }

    /// Sets the engine up for the board clock, or for a run without it.
    #[cold]
    pub(crate) fn follow_board_clock(&mut self) {
        let meter = self.meter.get_or_insert_with(|| Meter::new(&self.runtime));
        meter.waited = self.runtime.time().board_time_waited();
        self.choose_mode();
    }

    /// Runs a statement that has been begun, and charges it.
    pub(crate) fn run_costed(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Result<Step> {
        let before = *scope;
        let hits = self.cache_hits(at);
        let replayed_to = self.replay_one(program, before, at);
        let (_, service) = self.services(program, before, at, hits);
        let Some(meter) = &mut self.meter else {
            return Ok(Step::Interpret(at));
        };
        meter.fit(&self.runtime, program);
        meter.book_waiting(&self.runtime);
        let caller = meter.program.running;
        let rebinds = meter.begin(&mut self.runtime, at, before, service);
        let first_data = self.runtime.next_data();
        let step = match replayed_to {
            Some(to) if to > at => Step::Run(to),
            Some(to) => Step::Poll(to),
            None => self.run_after_cache(program, scope, at),
        };
        let to = match step {
            Step::Run(to) | Step::Poll(to) => Some(to),
            _ => None,
        };
        match &program.statement(at).kind {
            StatementKind::Declare(storage, declarations) if to.is_some() => {
                self.charge_new_arrays(*scope, *storage, declarations)
            }
            StatementKind::Read(_) => self.charge_read(program, *scope, first_data),
            _ => {}
        }
        // The cache serves a SELECT only once its selector has been evaluated.
        let (served, service) = self.services(program, before, at, hits);
        let is_dry_run = self.is_dry_run();
        if let Some(meter) = &mut self.meter {
            meter.book_waiting(&self.runtime);
            if let Some(to) = to {
                meter.lead_to(&mut self.runtime, service, to);
            }
            if is_dry_run {
                meter.compare(&self.runtime, served, rebinds, to);
            }
            meter.program.calls += u64::from(matches!(step, Step::Return));
            meter.program.running = caller;
        }
        self.runtime.keep_board_pace()?;
        Ok(step)
    }

    /// Like [`Self::board_time`], with the statements of the program that is running now.
    pub(crate) fn board_time_of_program(&self) -> Option<BoardTime> {
        Some(BoardTime {
            statements: self.meter.as_ref()?.program.statements.clone(),
            ..self.board_time()?
        })
    }

    /// Returns what the run has taken so far, if it has had the board clock.
    pub fn board_time(&self) -> Option<BoardTime> {
        let meter = self.meter.as_ref()?;
        let mut tally = Tally::default();
        for (item, &count) in Item::all().zip(&meter.counts) {
            tally.add(item, count);
        }
        let statements = meter.first_program.as_ref();
        Some(BoardTime {
            model: meter.model.clone(),
            kilohertz: self.runtime.board_state().kilohertz,
            total: meter.total,
            statements: statements.unwrap_or(&meter.program.statements).clone(),
            tally,
        })
    }
}
