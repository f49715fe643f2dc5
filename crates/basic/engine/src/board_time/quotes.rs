//! The prices that are worked out once for each statement and shape.

use super::ledger::Execution;
use super::names::GlobalTable;
use super::statements::Tallier;
use super::tally::Price;
use super::waiting::Conduct;
use super::{Service, Tally};
use hotline_board::costs::{CostModel, Term};
use hotline_board::name_hash;
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{Name, Program, StatementId, StoredLine};
use rustc_hash::FxHashMap;
use std::mem::replace;
use std::rc::Rc;

/// What a statement costs in one shape and with one service.
pub(super) struct Quote {
    pub price: Price,
    /// What it costs besides when it is the first execution since a call or a return.
    pub rebinding: Price,
    /// Each name that the interpreter looks up or makes.
    pub names: Vec<Name>,
    pub calls_by_name: bool,
    pub conduct: Conduct,
}

#[derive(Default)]
pub(super) struct Quotes {
    lines: Vec<StoredLine>,
    globals: GlobalTable,
    quotes: FxHashMap<(StatementId, ShapeId, Service), Rc<Quote>>,
    onward: FxHashMap<(StatementId, ShapeId, Service, StatementId), Rc<Price>>,
    /// The number of statements that `lines` was made for. The prompt adds more.
    statement_count: usize,
    /// The slots of the table of locals that the quotes were made for.
    local_slots: u32,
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

impl Quotes {
    pub fn tallier<'a>(&'a self, runtime: &'a Runtime, shape: ShapeId) -> Tallier<'a> {
        Tallier::new(
            runtime,
            runtime.program(),
            &self.lines,
            &self.globals,
            shape,
        )
    }

    pub fn quote(
        &mut self,
        runtime: &Runtime,
        model: &CostModel,
        at: StatementId,
        shape: ShapeId,
        service: Service,
    ) -> Rc<Quote> {
        let (local_slots, _) = runtime.name_slots();
        if replace(&mut self.local_slots, local_slots) != local_slots {
            self.quotes.clear();
        }
        let key = (at, shape, service);
        if let Some(quote) = self.quotes.get(&key) {
            return Rc::clone(quote);
        }
        let program = runtime.program();
        let count = program.statements.len();
        if replace(&mut self.statement_count, count) != count {
            self.lines = program.image.stored_lines();
        }
        self.globals.update(runtime);
        let mut tallier = self.tallier(runtime, shape);
        tallier.statement(at, service);
        let quote = Rc::new(Quote {
            rebinding: rebinding(program, &tallier.locals, local_slots).priced(model),
            price: tallier.tally.priced(model),
            names: tallier.names,
            calls_by_name: tallier.calls_by_name,
            conduct: Conduct::of(runtime, program.statement(at)),
        });
        self.quotes.insert(key, Rc::clone(&quote));
        quote
    }

    /// Returns what an execution costs because it leads to `to`.
    pub fn onward(
        &mut self,
        runtime: &Runtime,
        model: &CostModel,
        execution: &Execution,
        service: Service,
        to: StatementId,
    ) -> Rc<Price> {
        let key = (execution.at, execution.scope.shape, service, to);
        if let Some(price) = self.onward.get(&key) {
            return Rc::clone(price);
        }
        let mut tallier = self.tallier(runtime, execution.scope.shape);
        tallier.onward(execution.at, service, to);
        let price = Rc::new(tallier.tally.priced(model));
        self.onward.insert(key, Rc::clone(&price));
        price
    }
}
