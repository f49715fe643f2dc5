//! Charges statements to the board clock, and keeps the books.

use super::call_tree::CallTree;
use super::frames::Frames;
use super::ledger::{BoardTime, Cycles, Execution, StatementTime};
use super::names::OuterLocals;
use super::quotes::Quotes;
use super::tally::Price;
use super::waiting::{Conduct, QuietSpell};
use super::{Service, Tally};
use hotline_board::costs::{CostModel, Item, Term};
use hotline_graphics::Point;
use hotline_runtime::Runtime;
use hotline_runtime::storage::Scope;
use hotline_syntax::{RoutineId, StatementId};
use std::mem::{replace, take};
use std::time::Duration;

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
    pub(super) waited: Duration,
    /// Where the board's console would print next, while Hotline has no screen.
    pub(super) cursor: Point,
    /// When the second core will have sent its picture to the LCD.
    pub(super) lcd_is_free_at: Duration,
    pub(super) program: ProgramMeter,
}

/// What the meter knows of the running program.
#[derive(Default)]
pub(super) struct ProgramMeter {
    pub quotes: Quotes,
    pub tree: CallTree,
    pub frames: Frames,
    statements: Vec<StatementTime>,
    quiet: QuietSpell,
    outer_locals: OuterLocals,
    /// How many calls and returns there have been.
    calls: u64,
    /// What `calls` was when each statement last ran.
    calls_at_last_run: Vec<u64>,
    /// The statements that are running, innermost last.
    running: Vec<Execution>,
    /// The routine that has been entered by a call that has not been charged yet.
    unnamed_call: Option<RoutineId>,
}

/// How an execution has ended.
pub(super) struct Outcome {
    pub service: Service,
    /// In a dry run, the service that it had from a cache with room for everything, or from the
    /// compiler.
    pub dry_service: Option<Service>,
    pub to: Option<StatementId>,
    /// Whether it is a NEXT, which counts as it goes back.
    pub is_next: bool,
    pub returns: bool,
}

impl Meter {
    pub(super) fn new(runtime: &Runtime) -> Box<Self> {
        Box::new(Self {
            model: CostModel::of(runtime.board_or_default(), runtime.firmware()),
            is_running: false,
            expects_handler: false,
            total: Cycles::default(),
            counts: vec![0.0; Item::COUNT],
            first_program: None,
            waited: Duration::ZERO,
            cursor: Point::default(),
            lcd_is_free_at: Duration::ZERO,
            program: ProgramMeter::default(),
        })
    }

    /// Forgets the program, which has started another.
    pub fn leave_program(&mut self) {
        let last = take(&mut self.program);
        self.first_program.get_or_insert(last.statements);
    }

    /// Notes the start of a call. The cost of one that its statement does not name, which is that
    /// of CALL or of a handler, is charged with the routine's first statement.
    pub fn begin_call(&mut self, runtime: &Runtime, scope: Scope) {
        let caller = self.program.running.last();
        let is_named_late = caller.is_some_and(|caller| caller.calls_by_name);
        if take(&mut self.expects_handler) || is_named_late {
            self.program.unnamed_call = runtime.shapes().get(scope.shape).routine;
        }
        self.program.calls += 1;
    }

    /// Advances the board clock by a price, and returns that as calculation.
    fn spend(&mut self, runtime: &mut Runtime, price: &Price) -> Cycles {
        for &(item, count) in price.tally.items() {
            self.counts[item.index()] += count;
        }
        runtime.spend_cycles(price.cycles);
        Cycles {
            calculation: price.cycles,
            estimated: price.estimated,
            ..Cycles::default()
        }
    }

    /// Charges the running statement for work that is the same with the cache and without.
    pub(super) fn charge_work(&mut self, runtime: &mut Runtime, tally: Tally) {
        if !tally.items().is_empty() {
            let spent = self.spend(runtime, &tally.priced(&self.model));
            self.add_work(spent);
        }
    }

    /// Charges the running statement for reading or writing pixels, and returns the cycles.
    pub(super) fn charge_pixels(&mut self, runtime: &mut Runtime, tally: Tally) -> f64 {
        let mut spent = self.spend(runtime, &tally.priced(&self.model));
        spent.drawing = take(&mut spent.calculation);
        self.add_work(spent);
        spent.drawing
    }

    /// Charges the running statement for drawing. `shows` says that a frame is complete.
    pub(super) fn charge_drawing(&mut self, runtime: &mut Runtime, tally: Tally, shows: bool) {
        let cycles = self.charge_pixels(runtime, tally);
        let own = &mut self.program;
        own.frames.drawings += u64::from(cycles > 0.0 || shows);
        if shows && let Some(execution) = own.running.last() {
            own.frames.note_end(execution.at, true, runtime.now());
        }
    }

    /// Makes the charges of a CSUB that the running statement has called. They are that
    /// statement's, but the tree of calls has them under the CSUB's heading.
    pub(super) fn charge_callee(
        &mut self,
        runtime: &mut Runtime,
        heading: StatementId,
        charge: impl FnOnce(&mut Self, &mut Runtime),
    ) {
        let before = self.program.running.last().map(|caller| caller.cycles);
        charge(self, runtime);
        let own = &mut self.program;
        let (Some(caller), Some(before)) = (own.running.last_mut(), before) else {
            return;
        };
        caller.conduct = Conduct::Works;
        let mut spent = caller.cycles;
        spent += before.times(-1.0);
        let kilohertz = runtime.board_state().kilohertz;
        let callee = own.tree.node(Some(caller.node), heading);
        own.tree.book(callee, spent, kilohertz);
        own.tree.book(caller.node, spent.times(-1.0), kilohertz);
    }

    fn add_work(&mut self, spent: Cycles) {
        if let Some(execution) = self.program.running.last_mut() {
            execution.cycles += spent;
            execution.interpreted += spent.work();
            execution.accelerated += spent.work();
        }
    }

    /// Adds what the board clock has waited to the running statement.
    fn take_in_waiting(&mut self, runtime: &Runtime) {
        let waited = runtime.time().board_time_waited();
        if let Some(execution) = self.program.running.last_mut()
            && waited != self.waited
        {
            let length = waited.saturating_sub(replace(&mut self.waited, waited));
            let kilohertz = runtime.board_state().kilohertz as f64;
            execution.cycles.waiting += length.as_secs_f64() * 1e3 * kilohertz;
        }
    }

    /// Charges the start of a statement.
    pub(super) fn begin(
        &mut self,
        runtime: &mut Runtime,
        at: StatementId,
        scope: Scope,
        service: Service,
    ) {
        self.take_in_waiting(runtime);
        let own = &mut self.program;
        let count = runtime.program().statements.len();
        own.statements.resize_with(count, Default::default);
        own.calls_at_last_run.resize(count, 0);
        let quote = own
            .quotes
            .quote(runtime, &self.model, at, scope.shape, service);
        let caller = own.running.last_mut();
        let node = own.tree.node(caller.as_ref().map(|caller| caller.node), at);
        if let Some(caller) = caller
            && !replace(&mut caller.has_called, true)
        {
            own.outer_locals.add(runtime, caller.scope.shape);
        }
        let rebinds = replace(&mut own.calls_at_last_run[at.index()], own.calls) != own.calls;
        let mut execution = Execution {
            at,
            scope,
            node,
            position: own.quiet.position(),
            conduct: quote.conduct,
            calls_by_name: quote.calls_by_name,
            has_called: false,
            rebinds,
            cycles: Cycles::default(),
            interpreted: 0.0,
            accelerated: 0.0,
        };
        let mut probes = Tally::default();
        probes.add(
            Term::OuterLocal,
            own.outer_locals.passed(&quote.names).into(),
        );
        execution.cycles += self.spend(runtime, &quote.price);
        execution.cycles += self.spend(runtime, &probes.priced(&self.model));
        if rebinds {
            execution.cycles += self.spend(runtime, &quote.rebinding);
        }
        self.program.running.push(execution);
        if let Some(routine) = self.program.unnamed_call.take() {
            let mut tallier = self.program.quotes.tallier(runtime, scope.shape);
            tallier.entry_by_name(routine);
            let tally = tallier.tally;
            self.charge_work(runtime, tally);
        }
    }

    /// Charges the end of the running statement, and books all that it has taken.
    pub(super) fn end(&mut self, runtime: &mut Runtime, outcome: Outcome) {
        self.take_in_waiting(runtime);
        let Some(mut execution) = self.program.running.pop() else {
            return;
        };
        let Execution { at, scope, .. } = execution;
        if execution.has_called {
            self.program.outer_locals.remove(runtime, scope.shape);
        }
        if let Some(to) = outcome.to {
            let quotes = &mut self.program.quotes;
            let price = quotes.onward(runtime, &self.model, &execution, outcome.service, to);
            execution.cycles += self.spend(runtime, &price);
        }
        if let Some(service) = outcome.dry_service {
            let to = outcome.to;
            execution.interpreted += self.price(runtime, &execution, Service::Interpreted, to);
            execution.accelerated += self.price(runtime, &execution, service, to);
        }
        self.book(runtime, &execution);
        let own = &mut self.program;
        own.statements[at.index()].count(execution.rebinds, outcome.to);
        let is_compiled = outcome.dry_service == Some(Service::Compiled);
        own.statements[at.index()].compiled_executions += u64::from(is_compiled);
        own.calls += u64::from(outcome.returns);
        own.quiet.add(execution);
        let has_looped_idly = match outcome.to {
            Some(head) if head <= at && outcome.is_next => {
                own.quiet.end();
                false
            }
            Some(head) if head <= at => self.book_waiting_pass(runtime, head, &execution),
            _ => false,
        };
        let has_waited = has_looped_idly || execution.cycles.waiting > 0.0;
        if has_waited || execution.conduct == Conduct::PollsKeys {
            self.program.frames.note_end(at, false, runtime.now());
        }
    }

    /// Returns what an execution would have cost with a service, without its data.
    fn price(
        &mut self,
        runtime: &Runtime,
        execution: &Execution,
        service: Service,
        to: Option<StatementId>,
    ) -> f64 {
        let (own, model) = (&mut self.program, &self.model);
        let shape = execution.scope.shape;
        let quote = own
            .quotes
            .quote(runtime, model, execution.at, shape, service);
        let passed = f64::from(own.outer_locals.passed(&quote.names));
        let mut cycles = quote.price.cycles + passed * model.weight(Term::OuterLocal.into()).cycles;
        if execution.rebinds {
            cycles += quote.rebinding.cycles;
        }
        if let Some(to) = to {
            cycles += own
                .quotes
                .onward(runtime, model, execution, service, to)
                .cycles;
        }
        cycles
    }

    fn book(&mut self, runtime: &Runtime, execution: &Execution) {
        let own = &mut self.program;
        let time = &mut own.statements[execution.at.index()];
        time.cycles += execution.cycles;
        time.interpreted += execution.interpreted;
        time.accelerated += execution.accelerated;
        let kilohertz = runtime.board_state().kilohertz;
        own.tree.book(execution.node, execution.cycles, kilohertz);
        self.total += execution.cycles;
    }

    /// Books the pass that ends with `tail` as waiting, if it has only waited. Returns whether it
    /// has.
    fn book_waiting_pass(
        &mut self,
        runtime: &Runtime,
        head: StatementId,
        tail: &Execution,
    ) -> bool {
        let pass = self.program.quiet.take_waiting_pass(head, tail);
        for execution in &pass {
            self.book(runtime, &execution.correction_to_waiting());
            self.program.statements[execution.at.index()].waiting_executions += 1;
        }
        !pass.is_empty()
    }

    /// Returns the whole run's time, with the statements of its first program.
    pub(super) fn time_of_first_program(&self, runtime: &Runtime) -> BoardTime {
        let statements = self.first_program.as_ref();
        self.time_with(runtime, statements.unwrap_or(&self.program.statements))
    }

    pub(super) fn time_of_running_program(&self, runtime: &Runtime) -> BoardTime {
        self.time_with(runtime, &self.program.statements)
    }

    fn time_with(&self, runtime: &Runtime, statements: &[StatementTime]) -> BoardTime {
        let mut tally = Tally::default();
        for (item, &count) in Item::all().zip(&self.counts) {
            tally.add(item, count);
        }
        BoardTime {
            model: self.model.clone(),
            kilohertz: runtime.board_state().kilohertz,
            total: self.total,
            statements: statements.iter().map(StatementTime::settled).collect(),
            tally,
        }
    }
}
