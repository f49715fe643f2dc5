//! Both forms of IF. A one-line IF is flattened into the list:
//!
//! ```text
//! IF a THEN b : c          If a (else the next line), b, c
//! IF a THEN b ELSE c : d   If a (else c), b, Skip (to d), c, d
//! ```

use super::builder::Builder;
use super::list;
use crate::image::Kind;
use crate::parser::{INVALID_SYNTAX, Parsed, Parser, UNEXPECTED_TEXT};
use crate::{StatementId, StatementKind};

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
        skips
            .into_iter()
            .for_each(|skip| self.list.point(skip, after));
    }

    /// Adds an IF's test, and its THEN part if it has an ELSE. Returns whether one more part follows.
    fn test_and_then(
        &mut self,
        parser: &mut Parser<'_>,
        start: usize,
        skips: &mut Vec<StatementId>,
    ) -> bool {
        let separator = (parser.at..parser.end).find(|&at| {
            parser
                .token(at)
                .is_some_and(|token| token.is_reserved("Then") || token.is_reserved("GoTo"))
        });
        let Some(separator) = separator else {
            self.push(parser, start, Err(parser.error(start..parser.end, NO_THEN)));
            return false;
        };
        let test = self.test(parser, start, separator);
        parser.at = separator;
        parser.eat("Then");
        if parser.at_end() {
            self.blocks.open_if(test);
            return false;
        }
        if let StatementKind::Invalid(_) = self.list.get(test).kind {
            return false;
        }
        // An ELSE belongs to the nearest IF.
        let is_nested = parser.peek().is_some_and(|first| first.command() == "If");
        let Some(otherwise) = (!is_nested).then(|| parser.find("Else")).flatten() else {
            self.line_exits.push(test);
            return true;
        };
        if otherwise + 1 == parser.end {
            self.list.get(test).kind =
                StatementKind::Invalid(parser.error(otherwise..otherwise, INVALID_SYNTAX));
            return false;
        }
        parser.within(parser.at..otherwise, |parser| self.then_part(parser));
        skips.push(parser.within(otherwise..otherwise + 1, |parser| {
            self.push(parser, otherwise, Ok(list::skip()))
        }));
        let after = self.list.next_id();
        (test.next().0..after.0).for_each(|id| self.list.get(StatementId(id)).counted = false);
        self.list.point(test, after);
        true
    }

    /// Adds the test that lies between the parser's place and the THEN or GOTO at `separator`.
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

    fn then_part(&mut self, parser: &mut Parser<'_>) {
        if parser
            .peek()
            .is_some_and(|first| matches!(first.command(), "For" | "Do" | "While"))
        {
            self.push(
                parser,
                parser.at,
                parser.fail("Invalid inside THEN ... ELSE"),
            );
        } else {
            self.branch(parser);
        }
    }

    /// What follows THEN or ELSE: a statement, or a jump that the IF makes itself.
    fn branch(&mut self, parser: &mut Parser<'_>) {
        let start = parser.at;
        match parser.peek() {
            Some(first) if first.is_reserved("GoTo") => parser.at += 1,
            Some(first) if matches!(first.kind, Kind::Int(_) | Kind::Float(_)) => {}
            Some(_) => return self.statement(parser, true),
            None => {}
        }
        let target = parser.target();
        let id = self.push(parser, start, target.map(StatementKind::Goto));
        let jump = self.list.get(id);
        jump.command = "GoTo";
        jump.counted = false;
    }

    /// ELSE, ELSEIF or ENDIF.
    pub(super) fn block_if_part(&mut self, parser: &mut Parser<'_>, start: usize, command: &str) {
        match command {
            "EndIf" | "End If" => {
                let end = self.push(parser, start, Ok(StatementKind::Nothing));
                self.blocks.close_if(&mut self.list, end);
            }
            "Else" => {
                let skip = self.push(
                    parser,
                    start,
                    parser.expect_end(UNEXPECTED_TEXT).map(|()| list::skip()),
                );
                self.blocks.add_else(&mut self.list, skip, None);
            }
            _ => {
                let skip = self.push(parser, start, Ok(list::skip()));
                let test = match final_then(parser, start) {
                    Ok(then) => self.test(parser, start, then),
                    Err(mut error) => {
                        // The board gives the line of the test that led here.
                        error.span = self
                            .blocks
                            .last_test()
                            .map_or(error.span, |last| self.list.get(last).span);
                        self.push(parser, start, Err(error))
                    }
                };
                self.list.get(test).counted = false;
                self.blocks.add_else(&mut self.list, skip, Some(test));
            }
        }
    }
}

/// The THEN of an ELSEIF, after which nothing may follow.
fn final_then(parser: &Parser<'_>, start: usize) -> Parsed<usize> {
    match parser.find("Then") {
        None => Err(parser.error(start..parser.end, NO_THEN)),
        Some(then) if then + 1 < parser.end => {
            Err(parser.error(then + 1..parser.end, UNEXPECTED_TEXT))
        }
        Some(then) => Ok(then),
    }
}
