//! The lines that must stay as they are written.

use super::facts::{Facts, is_straight, statement_has};
use crate::check::Report;
use hotline_board::FirmwareFault;
use hotline_runtime::{Inline, OnError};
use hotline_syntax::{Argument, ExpressionKind, Node, Span, StatementId, StatementKind, Target};
use rustc_hash::FxHashSet;

/// A file's index among those of the source, and a line's number in it.
pub(super) type LineId = (usize, u32);

#[derive(Clone, Default)]
pub(super) struct Frozen {
    /// Whether it is every line, because ON ERROR may cover any of them.
    pub is_everything: bool,
    lines: FxHashSet<LineId>,
}

impl Frozen {
    pub fn new(facts: &Facts) -> Self {
        let mut frozen = Self::default();
        for (at, statement) in facts.statements() {
            // What EXECUTE runs is only text until then, and may be an ON ERROR.
            if let StatementKind::Execute(_) = statement.kind {
                let text = facts.text(statement.span).to_ascii_uppercase();
                frozen.is_everything |= text.contains("ERROR");
            }
            let StatementKind::Builtin(call) = &statement.kind else {
                continue;
            };
            let count = match (facts.entry_of(call).inline, call.arguments.first()) {
                (Some(Inline::OnError(OnError::Ignore)), _) => None,
                (Some(Inline::OnError(OnError::Skip)), Some(Argument::Value(count, _))) => {
                    facts.whole_number(at, count)
                }
                (Some(Inline::OnError(OnError::Skip)), _) => Some(1),
                _ => continue,
            };
            frozen.add_covered(facts, at, count);
        }
        frozen
    }

    pub fn add(&mut self, line: LineId) {
        self.lines.insert(line);
    }

    /// Adds the lines that `check` finds fault with, which may do something else on the board than
    /// they do here. Those about the cache are for the rewrites to cure.
    pub fn add_findings(&mut self, facts: &Facts, report: &Report) {
        let files = facts.program.source.files();
        for finding in &report.findings {
            let is_about_cache = matches!(
                finding.fault,
                Some(FirmwareFault::Cached(_) | FirmwareFault::Atan2Precision)
            );
            let file = files
                .iter()
                .position(|file| file.name == finding.position.file);
            if let Some(file) = file.filter(|_| !is_about_cache) {
                self.add((file, finding.position.line));
            }
        }
    }

    pub fn contains(&self, facts: &Facts, span: Span) -> bool {
        self.is_everything || self.has_line_of(facts, span)
    }

    /// Whether there is a reason for this very line.
    pub fn has_line_of(&self, facts: &Facts, span: Span) -> bool {
        self.lines.contains(&facts.program.source.locate(span))
    }

    /// Adds the statements whose errors an ON ERROR may hide. A rewrite could change how many they
    /// are, which of them fails, and where the program goes on.
    fn add_covered(&mut self, facts: &Facts, start: StatementId, count: Option<i64>) {
        let program = facts.program;
        self.add(program.source.locate(program.statement(start).span));
        let mut seen = FxHashSet::default();
        let mut pending = vec![(start.next(), count)];
        while let Some((at, left)) = pending.pop() {
            if self.is_everything || left.is_some_and(|left| left <= 0) || !seen.insert((at, left))
            {
                continue;
            }
            let statement = program.statement(at);
            self.add(program.source.locate(statement.span));
            // A long count is followed as if it had no end, which bounds the search.
            let left = left.filter(|&left| left <= MAX_FOLLOWED_COUNT);
            let left = left.map(|left| left - i64::from(statement.counted));
            match successors(facts, at) {
                Some(successors) => pending.extend(successors.into_iter().map(|next| (next, left))),
                None => self.is_everything = true,
            }
        }
    }
}

const MAX_FOLLOWED_COUNT: i64 = 16;

/// Returns where errors may still be hidden after a statement, or `None` if that cannot be told.
fn successors(facts: &Facts, at: StatementId) -> Option<Vec<StatementId>> {
    let statement = facts.program.statement(at);
    let runs_other_code = statement_has(statement, |node| match node {
        Node::Routine(_) => true,
        Node::Expression(expression) => matches!(expression.kind, ExpressionKind::Eval(_)),
        _ => false,
    });
    let after_failure = facts.program.after_failure(at);
    Some(match &statement.kind {
        _ if runs_other_code => return None,
        StatementKind::Finish => Vec::new(),
        StatementKind::Builtin(call)
            if matches!(
                facts.entry_of(call).inline,
                Some(Inline::OnError(OnError::Abort))
            ) =>
        {
            Vec::new()
        }
        StatementKind::If { otherwise, .. } => vec![at.next(), *otherwise, after_failure],
        StatementKind::Skip { to, .. } | StatementKind::Goto(Target::Known(to)) => vec![*to],
        StatementKind::Invalid(_) => vec![after_failure],
        _ if is_straight(statement) => vec![at.next(), after_failure],
        _ => return None,
    })
}
