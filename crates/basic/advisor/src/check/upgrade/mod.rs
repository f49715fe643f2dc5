//! What an upgrade to the version that is being checked for changes in a program that ran before.

mod builtins;
mod commands;

use super::tokens::Kind;
use super::values::Values;
use super::{Checker, Code, Note, Severity};
use hotline_board::{Board, Change, Firmware, REPLACED_MESSAGES, STRICTER_GRAMMAR};
use hotline_syntax::{Expression, ExpressionKind, Node, Operator, Span, UnaryOperator};

impl<'a> Checker<'a> {
    pub(super) fn upgrade(&mut self) {
        if self.library.firmware <= Firmware::default() {
            return;
        }
        for &change in STRICTER_GRAMMAR {
            self.explain_findings_by(change);
        }
        let values = Values::new(self.program, self.library, None);
        for statement in &self.program.statements {
            statement.visit(&mut |node| {
                if let Node::Expression(expression) = node {
                    self.changed_operation(expression, &values);
                }
            });
        }
        self.changed_builtins(&values);
        self.changed_commands();
        self.replaced_messages();
        self.smaller_programs();
    }

    /// Reports a place that a change affects, if the version has the change. It is an error if the
    /// program is sure to stop there.
    fn affected(&mut self, severity: Severity, span: Span, change: Change) -> Option<&mut Note> {
        if !self.library.firmware.has(change) {
            return None;
        }
        let message = format!("Firmware {} {}", change.since(), change.description());
        let note = self.note(severity, Code::Upgrade, span, message);
        note.help = change.remedy().map(String::from);
        Some(note)
    }

    fn changed_operation(&mut self, expression: &'a Expression, values: &Values<'a>) {
        let span = expression.span;
        match &expression.kind {
            // A power that ends before its negation does is in brackets of its own.
            ExpressionKind::Unary(UnaryOperator::Negate, power)
                if power.span.end == span.end && can_lose_sign(power, values) =>
            {
                self.affected(Severity::Warning, span, Change::MinusAfterPower);
            }
            ExpressionKind::Binary(Operator::Subtract, operands) => {
                if let [Some(left), Some(right)] = operands.each_ref().map(|it| values.number(it))
                    && (left - right).is_infinite()
                {
                    self.affected(Severity::Error, span, Change::SubtractionOverflow);
                }
            }
            _ => {}
        }
    }

    fn replaced_messages(&mut self) {
        for token in self.tokens.all().iter().filter(|it| it.kind == Kind::Text) {
            let text = self.words(token.span);
            if REPLACED_MESSAGES.contains(&text.trim_matches('"')) {
                self.affected(Severity::Warning, token.span, Change::SizeInMemoryError);
            }
        }
    }

    /// With a board named, its own limit has been checked.
    fn smaller_programs(&mut self) {
        let now = Board::default_under(self.library.firmware).program_size;
        let lost = now as usize + 1..=Board::DEFAULT.program_size as usize;
        if self.board.is_none() && lost.contains(&self.size_on_board()) {
            self.affected(Severity::Warning, Span::default(), Change::SmallerPrograms);
        }
    }
}

/// Whether this is a power whose result may not have the sign of its base. One with only odd
/// exponents has, so that a minus gives the same before it and after it.
fn can_lose_sign<'a>(mut expression: &'a Expression, values: &Values<'a>) -> bool {
    while let ExpressionKind::Binary(Operator::Power, operands) = &expression.kind {
        let [base, exponent] = &**operands;
        if values
            .number(exponent)
            .is_none_or(|it| it.abs() % 2.0 != 1.0)
        {
            return true;
        }
        if base.span.start != expression.span.start {
            break;
        }
        expression = base;
    }
    false
}
