//! Downgrades to warnings the errors that a working program may have on purpose.

use super::{Checker, Code, Severity};
use hotline_board::FirmwareFault;
use hotline_runtime::{Builtin, Inline, OnError};
use hotline_syntax::{Argument, BuiltinCall, ExpressionKind, Span, StatementKind};

fn is_on_error_skip(entry: &Builtin) -> bool {
    matches!(entry.inline, Some(Inline::OnError(OnError::Skip)))
}

/// Returns how many statements an ON ERROR SKIP covers. A count that is not a literal is taken as
/// 1.
fn skip_count(call: &BuiltinCall) -> i64 {
    if let Some(Argument::Value(value, _)) = call.arguments.first()
        && let ExpressionKind::Int(count) = value.kind
    {
        count
    } else {
        1
    }
}

/// Whether `span` starts in one of the statements, which are in the order of their offsets.
fn covers(statements: &[Span], span: Span) -> bool {
    let begun = statements.partition_point(|statement| statement.start <= span.start);
    statements[..begun]
        .last()
        .is_some_and(|statement| span.start < statement.end)
}

impl Checker<'_> {
    pub(super) fn downgrade_expected_errors(&mut self) {
        self.downgrade(
            self.statements_under_skip(),
            "ON ERROR SKIP passes over this error",
        );
        let mut elsewhere = self.statements_for_other_machines();
        elsewhere.sort_by_key(|span| span.start);
        // The firmware needs the keywords that end blocks even in a branch that it does not take.
        self.notes.retain(|note| {
            matches!(note.fault, None | Some(FirmwareFault::KeywordsRunTogether))
                || !covers(&elsewhere, note.span)
        });
        elsewhere.extend(self.branches_for_other_dialects());
        self.downgrade(elsewhere, "this branch is for MMBasic on another machine");
    }

    fn downgrade(&mut self, mut statements: Vec<Span>, help: &str) {
        statements.sort_by_key(|span| span.start);
        for note in &mut self.notes {
            let is_covered = covers(&statements, note.span);
            if is_covered && note.severity == Severity::Error && note.code != Code::Definition {
                note.severity = Severity::Warning;
                note.help(help);
            }
        }
    }

    pub(super) fn statements_under_skip(&self) -> Vec<Span> {
        let mut covered = Vec::new();
        // How many statements after this one are covered. It is below zero if this one is not.
        let mut left: i64 = -1;
        for statement in &self.program.statements {
            left = left.saturating_sub(statement.counted.into());
            if left >= 0 {
                covered.push(statement.span);
            }
            if let Some(call) = self.call_of(statement, is_on_error_skip) {
                left = skip_count(call);
            }
        }
        covered
    }

    /// Returns the statements that follow another dialect's command in the same branch of an IF.
    fn branches_for_other_dialects(&self) -> Vec<Span> {
        let mut covered = Vec::new();
        let mut covered_until = 0;
        let mut branch_ends = Vec::new();
        for (index, statement) in self.program.statements.iter().enumerate() {
            while branch_ends.pop_if(|end| *end <= index).is_some() {}
            if index < covered_until {
                covered.push(statement.span);
            }
            match &statement.kind {
                StatementKind::If { otherwise, .. } => branch_ends.push(otherwise.index()),
                StatementKind::Invalid(error) if self.is_of_other_dialect(error) => {
                    let branch_end = branch_ends.last().copied().unwrap_or_default();
                    covered_until = covered_until.max(branch_end);
                }
                _ => {}
            }
        }
        covered
    }
}
