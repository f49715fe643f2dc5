//! The costs of statements that OPTION COMPILE has compiled.
//!
//! Compiled code reads no text, so most statements are tallied as they are for the interpreter,
//! with none to pass over. Only the flow of control works in another way.

use super::Service;
use super::statements::Tallier;
use hotline_board::costs::{Executor, Term};
use hotline_syntax::{Expression, Statement, StatementId, StatementKind};

impl Tallier<'_> {
    pub(super) fn compiled(&mut self, at: StatementId, statement: &Statement) {
        self.executor = Executor::CompiledCode;
        match &statement.kind {
            StatementKind::Nothing => {}
            StatementKind::Skip { .. } => self.count(Term::Exit),
            StatementKind::If { condition, .. } => {
                self.count(Term::If);
                self.compiled_test(Some(condition));
            }
            StatementKind::Do { test, .. } => {
                self.count(Term::Do);
                self.compiled_test(self.written_test(test.as_ref()));
            }
            StatementKind::Loop { test, .. } => {
                self.count(Term::Loop);
                self.compiled_test(self.written_test(test.as_ref()));
            }
            _ => _ = self.action(at, statement, &[]),
        }
        self.locals.clear();
    }

    fn compiled_test(&mut self, condition: Option<&Expression>) {
        if let Some(condition) = condition {
            self.count(Term::Condition);
            self.expression(condition);
        }
    }

    /// Tallies what a compiled statement does because it leads to `to`.
    pub(super) fn compiled_onward(&mut self, at: StatementId, to: StatementId) {
        self.executor = Executor::CompiledCode;
        match &self.program.statement(at).kind {
            StatementKind::Select(select) => {
                self.search_of_cases(at, select, Service::Compiled, to);
            }
            StatementKind::If { .. } if to != at.next() => self.count(Term::Jump),
            _ => {}
        }
    }
}
