//! Lowers one statement, or has the interpreter run it from inside the compiled code.

use super::control::known;
use super::state::{CurrentStatement, Version};
use super::values::Lowered;
use super::{Lower, Lowering};
use crate::analysis::successors;
use crate::compiled::{Interpreted, SideExit, Site, Unsupported};
use hotline_ir::{Binary, Cell, Condition, Operand, Type as IrType};
use hotline_runtime::Type;
use hotline_runtime::storage::layout;
use hotline_syntax::{Expression, Node, RoutineKind, Statement, StatementKind, Variable};

impl Lowering<'_> {
    pub(super) fn statement(&mut self, version: Version) {
        let statement = self.program.statement(version.at);
        self.now = CurrentStatement::new(self.runtime, version);
        self.call.completed.clear();
        self.call.tags.clear();
        self.begin_statement();
        let outcome = self.attempt(|lowering| {
            lowering.scan(statement);
            lowering.translate(statement)
        });
        if let Err(why) = outcome {
            self.now = CurrentStatement {
                is_dynamic: self.now.is_dynamic,
                ..CurrentStatement::new(self.runtime, version)
            };
            self.interpret(why);
        }
    }

    /// If `work` turns out to be unsupported, this leaves its code unreachable and the current
    /// block open.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Lower<T>) -> Lower<T> {
        let head = self.ir.current();
        let body = self.ir.continuation();
        self.ir.jump(body);
        self.ir.switch_to(body);
        let outcome = work(self);
        if outcome.is_err() {
            self.ir.switch_to(head);
        }
        outcome
    }

    /// Does what the driver's `begin_statement` does.
    fn begin_statement(&mut self) {
        self.note_statement();
        if self.is_metered() {
            let fuel = self.ir.read(IrType::Int, Cell::Global(layout::FUEL));
            let fuel = self.ir.binary(Binary::Subtract, fuel, 1);
            self.ir.write(Cell::Global(layout::FUEL), fuel);
        }
    }

    pub(super) fn translate(&mut self, statement: &Statement) -> Lower<()> {
        let next = self.now.at.next();
        match &statement.kind {
            StatementKind::Nothing => {}
            StatementKind::Let(array, source) if array.is_whole_array() => {
                self.assign_array(array, source)?
            }
            StatementKind::Let(variable, value) => self.assign(variable, value)?,
            StatementKind::Inc(variable, amount) => self.increment(variable, amount.as_ref())?,
            StatementKind::Declare(storage, declarations) => {
                self.declare(*storage, declarations, statement.routine)?
            }
            StatementKind::Const(constants) => self.define_constants(constants)?,
            StatementKind::Gosub(target) => self.gosub(known(target)?)?,
            StatementKind::Sub(call) => drop(self.call_routine(call, RoutineKind::Sub)?),
            StatementKind::Print(print) => self.print(print)?,
            StatementKind::Read(variables) => self.read(variables)?,
            StatementKind::Restore(point) => self.restore(point)?,
            StatementKind::Builtin(call) => drop(self.builtin(call)?),
            StatementKind::If {
                condition,
                otherwise,
            } => return self.branch(condition, next, *otherwise),
            StatementKind::Skip { to, closes } => {
                self.close_loops(closes);
                self.go_to(*to);
                return Ok(());
            }
            StatementKind::Goto(target) => return known(target).map(|to| self.go_to(to)),
            StatementKind::On {
                selector,
                targets,
                gosub,
            } => return self.on(selector, targets, *gosub),
            StatementKind::Select(select) => return self.select(select),
            StatementKind::For(header) => return self.start_for(header),
            StatementKind::Next(loops) => return self.step_for(loops),
            StatementKind::Do { test, exit } => return self.loop_test(test, next, *exit),
            StatementKind::Loop { test, body } => return self.loop_test(test, *body, next),
            StatementKind::Return => return self.end_call(false),
            StatementKind::EndFunction => return self.end_call(true),
            StatementKind::Invalid(_) | StatementKind::Finish => return Err(Unsupported::Fails),
            StatementKind::Execute(text) => return self.execute(text),
            StatementKind::Redim { .. } | StatementKind::Input(_) => {
                return Err(Unsupported::Because("this command is always interpreted"));
            }
        }
        self.go_on();
        Ok(())
    }

    /// Ends the current block by having the interpreter run the statement, or what is left of it.
    pub(super) fn interpret(&mut self, why: Unsupported) {
        let at = self.now.at;
        let statement = self.program.statement(at);
        let shape_after = self.shape_after(statement).unwrap_or(self.now.shape);
        // The statements of a call nearly always use up an ON ERROR SKIP.
        let mut has_calls = matches!(
            statement.kind,
            StatementKind::Gosub(_) | StatementKind::Sub(_)
        );
        if !self.suspends_skip() {
            statement.visit(&mut |node| has_calls |= matches!(node, Node::Routine(_)));
        }
        let site = Interpreted {
            unit: self.unit,
            at,
            shape: self.now.shape,
            shape_after,
            skip_after: if has_calls { 0 } else { self.now.skip },
            why,
            hot_texts: self.now.is_dynamic.then(|| self.parsed.hot_count()),
            generation: self.runtime.generation(),
        };
        let number = self.tables.add_site(Site::Interpreted(site));
        self.note_effect();
        let next = self.host_call_in_frame(number, Operand::Int(0));
        let mut known_ways = successors(self.program, at);
        if self.catches_errors() && !matches!(statement.kind, StatementKind::Finish) {
            known_ways.push(self.program.after_failure(at));
        }
        known_ways.dedup();
        self.now.shape = shape_after;
        self.now.skip = site.skip_after;
        for to in known_ways {
            let way = self.way_to(to);
            let other = self.ir.continuation();
            self.ir
                .branch(Condition::Equal, next, i64::from(to.0), way, other);
            self.ir.switch_to(other);
        }
        let diverted = self.exit(SideExit::Diverted);
        self.ir.jump(diverted);
    }

    fn assign(&mut self, variable: &Variable, value: &Expression) -> Lower<()> {
        let place = self.writable_place(variable)?;
        match self.expression(value)? {
            Lowered::Text(rope) if rope.starts_with(variable) => self.extend(&place, rope),
            value => self.store(&place, value),
        }
    }

    fn increment(&mut self, variable: &Variable, amount: Option<&Expression>) -> Lower<()> {
        let place = self.writable_place(variable)?;
        let amount = amount.map_or(Ok(Lowered::Int(Operand::Int(1))), |amount| {
            self.expression(amount)
        })?;
        let amount = match (place.ty, amount) {
            (Type::Text(_), Lowered::Text(rope)) => {
                let old = self.load_text(&place);
                let whole = self.join(old, rope);
                return self.extend(&place, whole);
            }
            (Type::Int, amount) => self.int(amount)?,
            (Type::Float, amount) => self.float(amount)?,
            _ => return Err(Unsupported::Fails),
        };
        let old = self.load_number(&place);
        let sum = if place.ty == Type::Float {
            self.incremented(old, amount)
        } else {
            self.ir.binary(Binary::Add, old, amount)
        };
        self.store_number(&place, sum);
        Ok(())
    }
}
