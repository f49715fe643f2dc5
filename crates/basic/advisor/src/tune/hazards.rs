//! Which statements the cache must be kept from, because it could change their results.

use super::facts::{Facts, scalar_variable, statement_has};
use crate::check::hazards_in_text;
use hotline_board::{FirmwareFault, Hazard};
use hotline_runtime::{Cached, Type};
use hotline_syntax::{
    Expression, ExpressionKind, Node, Operator, RestorePoint, Scalar, Statement, StatementId,
    StatementKind, Target, UnaryOperator,
};

pub(super) struct Hazards<'a> {
    facts: &'a Facts<'a>,
    /// Whether there are two assignments between a THEN and an ELSE, which could share an entry.
    shares_then_parts: bool,
    /// For each statement that has an entry, whether the run or `check` has found a hazard in it.
    met: Vec<bool>,
}

impl<'a> Hazards<'a> {
    pub fn new(facts: &'a Facts<'a>) -> Self {
        let mut met = vec![false; facts.program.statements.len()];
        for ((at, _), seen) in facts.statements().zip(&facts.dry_run.statements) {
            // A place between THEN and ELSE is judged apart, since a block IF cures it.
            let is_of_its_own = |hazard: &_| *hazard != Hazard::SharedThenPart;
            met[seen.owner.unwrap_or(at).index()] |= seen.hazards.iter().any(is_of_its_own);
        }
        for suspect in hazards_in_text(facts.program, facts.runtime.library()) {
            // Numbers are judged in each way of writing a statement, since a CONST cures them.
            met[suspect.at.index()] |= suspect.hazard != Hazard::LastBit;
        }
        let then_parts = facts
            .statements()
            .filter(|&(at, _)| is_then_part(facts, at));
        Self {
            facts,
            shares_then_parts: then_parts.count() > 1,
            met,
        }
    }

    /// Whether a statement could share an entry for as long as its IF stays on one line.
    pub fn may_share_entry(&self, at: StatementId) -> bool {
        self.shares_then_parts && is_then_part(self.facts, at)
    }

    /// Whether the cache may take a statement that stands at `at`. Of one that never ran the types
    /// are not known, so only what no type could cure counts against it.
    pub fn may_be_cached(&self, at: StatementId, statement: &Statement) -> bool {
        let facts = self.facts;
        let Some(verdict) = facts.cacheability.verdict_in_place_of(at, statement) else {
            return false;
        };
        let is_never_cached = |node: Node| match node {
            Node::Routine(_) => true,
            Node::Builtin(call) => facts.entry_of(call).cached == Cached::No,
            Node::Expression(expression) => matches!(expression.kind, ExpressionKind::Choice(_)),
            Node::Variable(_) => false,
        };
        let is_assignment = matches!(
            statement.kind,
            StatementKind::Let(..) | StatementKind::Inc(..)
        );
        verdict.is_ok()
            || (facts.executions(at) == 0
                && is_assignment
                && !statement_has(statement, is_never_cached))
    }

    /// Whether the cache could change the result of a statement as it is written.
    pub fn is_hazardous(&self, at: StatementId) -> bool {
        let statement = self.facts.program.statement(at);
        match &statement.kind {
            StatementKind::Execute(_)
            | StatementKind::Restore(RestorePoint::Computed(_))
            | StatementKind::Restore(RestorePoint::Fixed(Target::Computed(_)))
            | StatementKind::Goto(Target::Computed(_))
            | StatementKind::Gosub(Target::Computed(_)) => true,
            _ => self.met[at.index()] || self.shows_in_text(at, statement),
        }
    }

    /// Whether the cache could change the result of a statement that is put in another's place.
    pub fn is_hazardous_in_place_of(&self, at: StatementId, statement: &Statement) -> bool {
        let facts = self.facts;
        if !self.may_be_cached(at, statement) {
            return false;
        }
        // If the original was replayed, the run has shown what values its operators meet.
        let seen = &facts.dry_run.statements[at.index()];
        let is_shown_safe = seen.hits > 0 && !self.met[at.index()];
        self.shows_in_text(at, statement)
            || (!is_shown_safe && self.depends_on_values(at, statement))
    }

    fn shows_in_text(&self, at: StatementId, statement: &Statement) -> bool {
        let facts = self.facts;
        let may_be_removed = |node: Node| match node {
            Node::Variable(variable) => {
                facts.removed_unseen.contains(variable.name) && !facts.is_local(at, variable.name)
            }
            _ => false,
        };
        let differs_in_last_bit = |node: Node| match node {
            Node::Expression(expression) => is_misread(facts, expression),
            Node::Builtin(call) => {
                matches!(facts.entry_of(call).fault, Some(FirmwareFault::Cached(_)))
            }
            _ => false,
        };
        facts.cacheability.has_hazard_in_place_of(at, statement)
            || (statement_has(statement, |node| {
                may_be_removed(node) || differs_in_last_bit(node)
            }) && !matches!(statement.kind, StatementKind::Select(_))
                && self.may_be_cached(at, statement))
    }

    /// Whether it has anything that the cache gets wrong for some values.
    fn depends_on_values(&self, at: StatementId, statement: &Statement) -> bool {
        let facts = self.facts;
        let is_int = |expression| facts.type_of(at, expression) == Some(Scalar::Int);
        let is_unsafe_as_a_whole = match &statement.kind {
            StatementKind::Inc(target, Some(step)) => {
                facts.type_of_variable(at, target) != Some(Scalar::Float) && !is_int(step)
            }
            StatementKind::Let(target, _) => {
                let ty = facts.cacheability.storage_type(at, target);
                matches!(ty, Some(Type::Text(capacity)) if capacity < u8::MAX)
            }
            _ => false,
        };
        is_unsafe_as_a_whole
            || statement_has(statement, |node| match node {
                Node::Variable(variable) => !facts.is_stable(at, variable.name),
                Node::Expression(expression) => match &expression.kind {
                    ExpressionKind::Binary(Operator::ShiftRight, _) => true,
                    ExpressionKind::Binary(Operator::Power, operands) => {
                        facts.type_of(at, expression) != Some(Scalar::Float)
                            || scalar_variable(&operands[0]).is_none()
                    }
                    ExpressionKind::Unary(UnaryOperator::Not, operand) => {
                        facts.type_of(at, operand) != Some(Scalar::Int)
                    }
                    _ => false,
                },
                _ => false,
            })
    }
}

/// Whether an expression is a number that the cache reads with another last bit.
pub(super) fn is_misread(facts: &Facts, literal: &Expression) -> bool {
    let ExpressionKind::Float(value) = literal.kind else {
        return false;
    };
    facts.misread_numbers.contains(&value.to_bits())
}

fn is_then_part(facts: &Facts, at: StatementId) -> bool {
    let kind = &facts.program.statement(at).kind;
    matches!(kind, StatementKind::Let(..) | StatementKind::Inc(..))
        && facts.cacheability.is_before_else(at)
}
