//! Builds both forms of IF. A one-line IF is flattened into the list:
//!
//! ```text
//! IF a THEN b : c          If a (else the next line), b, c
//! IF a THEN b ELSE c : d   If a (else c), b, Skip (to d), c, d
//! ```

use super::Builder;
use crate::image::{Token, TokenKind};
use crate::parser::{INVALID_SYNTAX, Parsed, Parser, UNEXPECTED_TEXT};
use crate::prepare::blocks::NO_ENDIF;
use crate::prepare::list;
use crate::{ExpressionKind, StatementId, StatementKind, UnaryOperator};

const NO_THEN: &str = "IF without THEN";

impl Builder<'_> {
    /// Adds an IF whose keyword is at `start`, and any others that it leads to.
    pub(super) fn conditional(&mut self, parser: &mut Parser<'_>, mut start: usize) {
        let mut skips = Vec::new();
        while self.test_and_then(parser, start, &mut skips) {
            start = parser.at;
            if parser.eat_command() != "If" {
                parser.at = start;
                self.branch(parser);
                break;
            }
        }
        let after = self.list.next_id();
        for skip in skips {
            self.list.patch(skip, after);
        }
    }

    /// Adds an IF's test, and its THEN part if it has an ELSE. Returns whether one more part
    /// follows.
    fn test_and_then(
        &mut self,
        parser: &mut Parser<'_>,
        start: usize,
        skips: &mut Vec<StatementId>,
    ) -> bool {
        let is_separator =
            |token: &Token<'_>| token.is_reserved("Then") || token.is_reserved("GoTo");
        let separator =
            (parser.at..parser.end).find(|&at| parser.token(at).is_some_and(is_separator));
        let Some(separator) = separator else {
            self.push(parser, start, Err(parser.error(start..parser.end, NO_THEN)));
            return false;
        };
        let test = self.test(parser, start, separator);
        parser.at = separator;
        parser.eat("Then");
        if parser.at_end() {
            let test = self.allowing_for_no_end(test);
            self.blocks.open_if(test);
            return false;
        }
        if let StatementKind::Invalid(_) = self.list.get(test).kind {
            return false;
        }
        // An ELSE belongs to the nearest IF.
        let is_nested = parser.peek().is_some_and(|first| first.command() == "If");
        let otherwise = if is_nested { None } else { parser.find("Else") };
        let Some(otherwise) = otherwise else {
            self.line_exits.push(test);
            return true;
        };
        if otherwise + 1 == parser.end {
            let error = parser.error(otherwise..otherwise, INVALID_SYNTAX);
            self.list.get(test).kind = StatementKind::Invalid(error);
            return false;
        }
        parser.within(parser.at..otherwise, |parser| self.then_part(parser));
        let skip = parser.within(otherwise..otherwise + 1, |parser| {
            self.push(parser, otherwise, Ok(list::skip()))
        });
        skips.push(skip);
        let after = self.list.next_id();
        for id in test.next().0..after.0 {
            self.list.get(StatementId(id)).counted = false;
        }
        self.list.patch(test, after);
        true
    }

    /// Adds the test that lies between the next token and the THEN or GOTO at `separator`.
    fn test(&mut self, parser: &mut Parser<'_>, start: usize, separator: usize) -> StatementId {
        let condition = parser.within(parser.at..separator, Parser::last_expression);
        let kind = condition.map(|condition| StatementKind::If {
            condition,
            otherwise: StatementId(0),
        });
        let has_then = parser.peek().is_some_and(|token| token.is("Then"));
        parser.within(start..separator + usize::from(has_then), |parser| {
            self.push(parser, start, kind)
        })
    }

    /// The board looks for the end of a block only if its test is false. So the test of a block
    /// that has no end is turned round to jump over a failure, which is returned in its place.
    fn allowing_for_no_end(&mut self, test: StatementId) -> StatementId {
        let Some(failure) = self.push_failed_search(test, NO_ENDIF) else {
            return test;
        };
        if let StatementKind::If {
            condition,
            otherwise,
        } = &mut self.list.get(test).kind
        {
            let operand = Box::new(condition.clone());
            condition.kind = ExpressionKind::Unary(UnaryOperator::Not, operand);
            *otherwise = failure.next();
        }
        failure
    }

    /// Adds what stands between THEN and ELSE, which may not open a loop.
    fn then_part(&mut self, parser: &mut Parser<'_>) {
        let command = parser.peek().map_or("", Token::command);
        if matches!(command, "For" | "Do" | "While") {
            let failure = parser.fail("Invalid inside THEN ... ELSE");
            self.push(parser, parser.at, failure);
        } else {
            self.branch(parser);
        }
    }

    /// Adds what follows THEN or ELSE: a statement, or a jump that the IF makes itself.
    fn branch(&mut self, parser: &mut Parser<'_>) {
        let start = parser.at;
        match parser.peek() {
            Some(first) if first.is_reserved("GoTo") => parser.at += 1,
            Some(first) if matches!(first.kind, TokenKind::Int(_) | TokenKind::Float(_)) => {}
            Some(_) => return self.statement(parser, true),
            None => {}
        }
        let target = parser.target();
        let id = self.push(parser, start, target.map(StatementKind::Goto));
        let jump = self.list.get(id);
        jump.command = "GoTo";
        jump.counted = false;
    }

    /// Adds an ELSE, ELSEIF or ENDIF.
    pub(super) fn block_if_part(&mut self, parser: &mut Parser<'_>, start: usize, command: &str) {
        match command {
            "EndIf" | "End If" => {
                let end = self.push(parser, start, Ok(StatementKind::Nothing));
                self.blocks.close_if(&mut self.list, end);
            }
            "Else" => {
                let kind = parser.expect_no_more().map(|()| list::skip());
                let skip = self.push(parser, start, kind);
                self.blocks.add_else(&mut self.list, skip, None);
            }
            _ => {
                let skip = self.push(parser, start, Ok(list::skip()));
                let test = match final_then(parser, start) {
                    Ok(then) => self.test(parser, start, then),
                    Err(mut error) => {
                        // Older firmware reports the error at the line of the test that led here.
                        if !self.context.vocabulary.dialect.reports_elseif_itself
                            && let Some(last) = self.blocks.last_test()
                        {
                            error.span = self.list.get(last).span;
                        }
                        self.push(parser, start, Err(error))
                    }
                };
                self.list.get(test).counted = false;
                let test = self.allowing_for_no_end(test);
                self.blocks.add_else(&mut self.list, skip, Some(test));
            }
        }
    }
}

/// Finds the THEN of an ELSEIF, after which nothing may follow.
fn final_then(parser: &Parser<'_>, start: usize) -> Parsed<usize> {
    match parser.find("Then") {
        None => Err(parser.error(start..parser.end, NO_THEN)),
        Some(then) if then + 1 < parser.end => {
            Err(parser.error(then + 1..parser.end, UNEXPECTED_TEXT))
        }
        Some(then) => Ok(then),
    }
}
