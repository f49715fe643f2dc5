//! Proves that a loop's counter stays within a string.

use super::expressions::values_of;
use crate::tune::facts::{Facts, scalar_variable};
use hotline_runtime::Inline;
use hotline_syntax::{ExpressionKind, For, Scalar, StatementId, StatementKind, Variable};

/// Whether `at` is inside `For position = 1 To Len(text)`, where nothing changes either variable.
pub(super) fn is_within_string(
    facts: &Facts,
    at: StatementId,
    position: &Variable,
    text: &Variable,
) -> bool {
    if facts.type_of_variable(at, text) != Some(Scalar::Text) || !facts.handlers.is_empty() {
        return false;
    }
    facts.program.loops.iter().any(|entry| {
        let start = entry.statement;
        let StatementKind::For(header) = &facts.program.statement(start).kind else {
            return false;
        };
        (start.next()..header.exit).contains(&at)
            && counts_characters(facts, header, position, text)
            && [position, text]
                .iter()
                .all(|variable| is_kept(facts, start, header, variable))
    })
}

fn counts_characters(facts: &Facts, header: &For, position: &Variable, text: &Variable) -> bool {
    let ExpressionKind::Builtin(limit) = &header.limit.kind else {
        return false;
    };
    let measured = values_of(limit)
        .into_iter()
        .next()
        .and_then(scalar_variable);
    header.variable.name == position.name
        && header.variable.indices.is_none()
        && header.step.is_none()
        && matches!(header.start.kind, ExpressionKind::Int(1..))
        && matches!(facts.entry_of(limit).inline, Some(Inline::Len))
        && measured.is_some_and(|measured| measured.name == text.name)
}

/// Whether a loop's body is entered only from its FOR, and leaves a variable alone.
fn is_kept(facts: &Facts, start: StatementId, header: &For, variable: &Variable) -> bool {
    use StatementKind::{Do, For, If, Inc, Let, Loop, Next, Nothing, Print, Select, Skip};
    let mut body = (start.0 + 1..header.exit.0).map(StatementId);
    let leaves_alone = |at: StatementId| {
        let statement = facts.program.statement(at);
        let mut is_harmless = match &statement.kind {
            Let(target, _) | Inc(target, _) => !facts.may_overlap(at, target, variable),
            For(inner) => !facts.may_overlap(at, &inner.variable, variable),
            Nothing
            | If { .. }
            | Skip { .. }
            | Select(_)
            | Next(_)
            | Do { .. }
            | Loop { .. }
            | Print(_) => true,
            _ => false,
        };
        statement.for_each_child(&mut |child| is_harmless &= facts.changes_no_variable(child));
        is_harmless && !facts.jump_targets.contains(&at)
    };
    !facts.has_computed_jumps && facts.is_stable(start, variable.name) && body.all(leaves_alone)
}
