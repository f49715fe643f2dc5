//! Errors that a working program may have on purpose, which become warnings.

use super::{Checker, Code, Severity};
use hotline_syntax::{Argument, Expression, ExpressionKind, Span, StatementKind};

impl Checker<'_> {
    pub(super) fn excuse_expected_errors(&mut self) {
        self.excuse(
            self.statements_under_skip(),
            "ON ERROR SKIP passes over this error",
        );
        self.excuse(
            self.branches_for_other_dialects(),
            "this branch is for MMBasic on another machine",
        );
    }

    fn excuse(&mut self, mut statements: Vec<Span>, help: &str) {
        statements.sort_by_key(|span| span.start);
        for note in &mut self.notes {
            let before =
                &statements[..statements.partition_point(|span| span.start <= note.span.start)];
            let is_covered = before.last().is_some_and(|span| note.span.start < span.end);
            if is_covered && note.severity == Severity::Error && note.code != Code::Definition {
                note.severity = Severity::Warning;
                note.help(help);
            }
        }
    }

    fn statements_under_skip(&self) -> Vec<Span> {
        let mut covered = Vec::new();
        // How many more are covered after the statement in hand; below zero when that one is not.
        let mut left: i64 = -1;
        for statement in &self.program.statements {
            left = left.saturating_sub(statement.counted.into());
            covered.extend((left >= 0).then_some(statement.span));
            if let Some(call) = self.call_of(statement, "ON ERROR SKIP") {
                left = match call.arguments.first() {
                    Some(Argument::Value(
                        Expression {
                            kind: ExpressionKind::Int(count),
                            ..
                        },
                        _,
                    )) => *count,
                    _ => 1,
                };
            }
        }
        covered
    }

    /// What follows another dialect's command in the same branch of an IF.
    fn branches_for_other_dialects(&self) -> Vec<Span> {
        let mut covered = Vec::new();
        let mut covered_until = 0;
        let mut branch_ends = Vec::new();
        for (index, statement) in self.program.statements.iter().enumerate() {
            while branch_ends.pop_if(|end| *end <= index).is_some() {}
            covered.extend((index < covered_until).then_some(statement.span));
            match &statement.kind {
                StatementKind::If { otherwise, .. } => branch_ends.push(otherwise.index()),
                StatementKind::Invalid(error) if self.is_of_other_dialect(error) => {
                    covered_until =
                        covered_until.max(branch_ends.last().copied().unwrap_or_default());
                }
                _ => {}
            }
        }
        covered
    }
}
