//! Downgrades to warnings the errors that a working program may have on purpose.

use super::call_graph::for_each_call;
use super::flow::{numbered, successors};
use super::{Checker, Code, Severity};
use hotline_board::FirmwareFault;
use hotline_runtime::{Builtin, Inline, OnError};
use hotline_syntax::{Argument, BuiltinCall, ExpressionKind, Span, StatementKind};
use std::ops::RangeInclusive;

fn is_on_error_skip(entry: &Builtin) -> bool {
    matches!(entry.inline, Some(Inline::OnError(OnError::Skip)))
}

/// Returns how many statements an ON ERROR SKIP covers, if the text shows that.
fn skip_count(call: &BuiltinCall) -> Option<i64> {
    match call.arguments.first() {
        Some(Argument::Value(value, _)) => match value.kind {
            ExpressionKind::Int(count) => Some(count),
            _ => None,
        },
        _ => Some(1),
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
        self.downgrade(
            self.unused_library_statements(),
            "the program does not call this routine of the library",
        );
        let mut elsewhere = self.statements_for_other_machines();
        elsewhere.sort_by_key(|span| span.start);
        // The firmware needs the keywords that end blocks even in a branch that it does not take.
        self.notes.retain(|note| {
            let matters_anywhere = !matches!(note.code, Code::FirmwareVersion | Code::Upgrade)
                && matches!(note.fault, None | Some(FirmwareFault::KeywordsRunTogether));
            matters_anywhere || !covers(&elsewhere, note.span)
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

    fn statements_under_skip(&self) -> Vec<Span> {
        let mut covered = Vec::new();
        // How many statements after this one are covered. It is below zero if this one is not.
        let mut left: i64 = -1;
        for statement in &self.program.statements {
            left = left.saturating_sub(statement.counted.into());
            if left >= 0 {
                covered.push(statement.span);
            }
            if let Some(call) = self.call_of(statement, is_on_error_skip) {
                left = skip_count(call).unwrap_or(1);
            }
        }
        covered
    }

    /// Returns the lines in which one statement more or less may change what an ON ERROR SKIP covers.
    /// That is all of them if a count is unknown, or can outlast a jump or a call.
    pub(super) fn lines_counted_by_skips(&self) -> Vec<RangeInclusive<u32>> {
        let everywhere = vec![0..=u32::MAX];
        let mut counted = Vec::new();
        let mut left: i64 = 0;
        let mut last_line = 0;
        for (at, statement) in numbered(self.program) {
            let line = self.tokens.line_of(statement.span).unwrap_or(u32::MAX);
            if left > 0 {
                counted.push(last_line.min(line)..=last_line.max(line));
                left -= i64::from(statement.counted);
                let mut leaves = left > 0 && successors(self.program, at) != [at.next()];
                for_each_call(statement, |_, _| leaves = true);
                if leaves {
                    return everywhere;
                }
            }
            if let Some(call) = self.call_of(statement, is_on_error_skip) {
                let Some(count) = skip_count(call) else {
                    return everywhere;
                };
                left = count;
            }
            last_line = line;
        }
        counted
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
