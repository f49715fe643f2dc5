//! Lowers one statement, or has the interpreter run it from inside the compiled code.

use super::control::known;
use super::{Current, Lower, Lowered, Lowering, Unsupported};
use crate::analysis::successors;
use crate::tiers::{Interpreted, Leaving, Site};
use hotline_ir::{Binary, Cell, Condition, Operand, Type as IrType};
use hotline_runtime::storage::layout;
use hotline_runtime::{Effect, Type};
use hotline_syntax::*;

impl Lowering<'_> {
    pub(super) fn statement(&mut self) {
        let statement = self.program.statement(self.now.at);
        self.begin_statement();
        // A block of its own, so that a statement which turns out to be unsupported can be left behind.
        let (head, body) = (self.ir.current(), self.ir.block());
        self.ir.jump(body);
        self.ir.switch_to(body);
        self.survey(statement);
        if let Err(why) = self.translate(statement) {
            self.ir.switch_to(head);
            self.now = Current::new(self.runtime, self.now.at, self.now.first_shape);
            self.interpret(statement, why);
        }
    }

    /// As the driver's `begin_statement`.
    fn begin_statement(&mut self) {
        self.note_statement();
        if self.is_metered() {
            let fuel = self.ir.read(IrType::Int, Cell::Global(layout::FUEL));
            let fuel = self.ir.binary(Binary::Subtract, fuel, 1);
            self.ir.write(Cell::Global(layout::FUEL), fuel);
        }
    }

    /// Finds what the statement's expressions may do, and tests the names that come and go.
    fn survey(&mut self, statement: &Statement) {
        let (mut has_effects, mut writes_variables, mut names) = (false, false, Vec::new());
        statement.visit(&mut |node| match node {
            Node::Expression(Expression { kind: ExpressionKind::Function(_), .. }) => {
                (has_effects, writes_variables) = (true, true);
            }
            Node::Expression(Expression { kind: ExpressionKind::Builtin(call), .. }) => {
                let effect = self.runtime.library.get(call.builtin).effect;
                has_effects |= effect > Effect::Pure;
                writes_variables |= super::builtins::writes_variables(effect, call);
            }
            Node::Builtin(call) => {
                writes_variables |=
                    super::builtins::writes_variables(self.runtime.library.get(call.builtin).effect, call);
            }
            Node::Variable(variable) => names.extend(super::places::names_of(variable)),
            _ => {}
        });
        for name in names {
            self.assume_binding(name);
        }
        self.now.can_retry = !self.tiers.needs_care(self.now.at);
        self.now.has_effects = has_effects;
        self.now.copies_text = writes_variables;
    }

    fn translate(&mut self, statement: &Statement) -> Lower<()> {
        let next = self.now.at.next();
        match &statement.kind {
            StatementKind::Nothing => {}
            StatementKind::Let(variable, value) => self.assign(variable, value)?,
            StatementKind::Inc(variable, amount) => self.increment(variable, amount.as_ref())?,
            StatementKind::Declare(storage, declarations) => {
                self.declare(*storage, declarations, statement.routine)?
            }
            StatementKind::Const(constants) => self.define_constants(constants)?,
            StatementKind::Gosub(target) => self.gosub(known(target)?)?,
            StatementKind::Sub(call) => drop(self.call_routine(call)?),
            StatementKind::Print(print) => self.print(print)?,
            StatementKind::Read(variables) => self.read(variables)?,
            StatementKind::Restore(point) => self.restore(point)?,
            StatementKind::Builtin(call) => drop(self.builtin(call)?),
            StatementKind::If { condition, otherwise } => return self.branch(condition, next, *otherwise),
            StatementKind::Skip { to, closes } => {
                self.close_loops(closes);
                self.go_to(*to);
                return Ok(());
            }
            StatementKind::Goto(target) => return known(target).map(|to| self.go_to(to)),
            StatementKind::On { selector, targets, gosub } => return self.on(selector, targets, *gosub),
            StatementKind::Select(select) => return self.select(select),
            StatementKind::For(header) => return self.start_for(header),
            StatementKind::Next(loops) => return self.step_for(loops),
            StatementKind::Do { test, exit } => return self.loop_test(test, next, *exit),
            StatementKind::Loop { test, body } => return self.loop_test(test, *body, next),
            StatementKind::Return => return self.end_call(false),
            StatementKind::EndFunction => return self.end_call(true),
            StatementKind::Invalid(_) | StatementKind::Finish => return Err(Unsupported::FAILS),
            StatementKind::Redim { .. } | StatementKind::Input(_) | StatementKind::Execute(_) => {
                return Err(Unsupported("this command is always interpreted"));
            }
        }
        self.go_on();
        Ok(())
    }

    /// The service gives the number of the statement that comes next, or less than 0.
    fn interpret(&mut self, statement: &Statement, why: Unsupported) {
        let (at, shape) = (self.now.at, self.now.shape);
        let shape_after = self.shape_after(statement).unwrap_or(shape);
        let generation = self.runtime.generation;
        let site = Interpreted { unit: self.unit, at, shape, shape_after, why, generation };
        let site = self.tiers.add_site(Site::Interpreted(site));
        self.note_effect();
        let next = self.service_in_frame(site);
        self.now.shape = shape_after;
        let mut known_ways = successors(self.program, at);
        known_ways.dedup();
        for to in known_ways {
            let (way, other) = (self.way_to(to), self.ir.block());
            self.ir.branch(Condition::Equal, next, i64::from(to.0), way, other);
            self.ir.switch_to(other);
        }
        let diverted = self.exit(Leaving::Diverted);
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
        let amount = amount.map_or(Ok(Lowered::Int(Operand::Int(1))), |amount| self.expression(amount))?;
        let amount = match (place.ty, amount) {
            (Type::Text(_), Lowered::Text(rope)) => {
                let old = self.load_text(&place);
                let whole = self.join(old, rope);
                return self.extend(&place, whole);
            }
            (Type::Int, amount) => self.int(amount)?,
            (Type::Float, amount) => self.float(amount)?,
            _ => return Err(Unsupported::FAILS),
        };
        let old = self.load_number(&place);
        let sum = self.ir.binary(Binary::Add, old, amount);
        self.store_number(&place, sum);
        Ok(())
    }
}
