//! Parses the operands of jumps, loops and CASE.

use super::{INVALID_SYNTAX, Parsed, Parser};
use crate::image::{Token, TokenKind};
use crate::{
    CaseTest, Cause, For, LoopId, LoopTest, Name, RestorePoint, Scalar, StatementId, StatementKind,
    SyntaxError, Target, limits,
};

impl Parser<'_> {
    /// Looks up a line number or a label, which may be in quotes.
    pub(super) fn look_up_target(&self, token: &Token<'_>) -> Parsed<StatementId> {
        let program = self.context.program;
        let missing = |message| {
            self.error(self.at..self.at, message)
                .because(Cause::MissingLabel)
        };
        let from = self.span(self.at..self.at);
        if let TokenKind::Int(number) = token.kind {
            let line = program.line_from(number, from);
            return line.ok_or_else(|| missing("Line number"));
        }
        let name = program.names.find(token.name());
        match name.and_then(|name| program.label_from(name, from)) {
            Some(labelled) => Ok(labelled),
            None if self.is_too_long(token.name()) => Err(missing("Label too long")),
            None => Err(missing("Cannot find label")),
        }
    }

    fn fixed_target(&mut self) -> Target {
        let target = self
            .look_up_target(&self.tokens[self.at])
            .map_or_else(Target::Missing, Target::Known);
        self.at += 1;
        self.ignore_until(self.end);
        target
    }

    pub fn target(&mut self) -> Parsed<Target> {
        match self.peek() {
            Some(token) if token.looks_like_name() => Ok(self.fixed_target()),
            Some(token) if matches!(token.kind, TokenKind::Int(_)) && self.at + 1 == self.end => {
                Ok(self.fixed_target())
            }
            _ => self.last_expression().map(Target::Computed),
        }
    }

    /// Parses one of the targets of an ON. The board looks only at the one that is chosen.
    fn target_or_gap(&mut self) -> Parsed<Target> {
        if !self.at_end() {
            return self.target();
        }
        let gap = self.at..self.at;
        self.warn(
            gap.clone(),
            "A target is missing, which is an error if it is chosen",
        );
        Ok(Target::Missing(self.error(gap, INVALID_SYNTAX)))
    }

    pub(super) fn on(&mut self) -> Parsed<StatementKind> {
        let Some(jump) = self.find("GoTo").or(self.find("GoSub")) else {
            return self.fail(INVALID_SYNTAX);
        };
        let selector = self.within(self.at..jump, Self::last_expression)?;
        self.at += 1;
        let targets = self.non_empty_list(Self::target_or_gap)?;
        Ok(StatementKind::On {
            selector,
            targets,
            gosub: self.tokens[jump].is("GoSub"),
        })
    }

    pub(super) fn restore_point(&mut self) -> Parsed<RestorePoint> {
        let source = &self.context.program.source;
        match self.kind(self.at) {
            // The library's first line is line 0, and its first statement is statement 0.
            None if source.is_library(self.span(0..self.end)) => {
                Ok(RestorePoint::Fixed(Target::Known(StatementId(0))))
            }
            None => Ok(RestorePoint::Start),
            Some(TokenKind::Int(_) | TokenKind::Text) if self.at + 1 == self.end => {
                Ok(RestorePoint::Fixed(self.fixed_target()))
            }
            _ if self.dialect().restore_prefers_label && self.is_only_a_label() => {
                Ok(RestorePoint::Fixed(self.fixed_target()))
            }
            _ if self.after_variable(self.at) == Some(self.end) => {
                self.variable().map(RestorePoint::Named)
            }
            _ => self.last_expression().map(RestorePoint::Computed),
        }
    }

    fn is_only_a_label(&self) -> bool {
        let word = &self.tokens[self.at];
        self.at + 1 == self.end && word.is_bare_name() && self.look_up_target(word).is_ok()
    }

    /// Parses what follows FOR. The loop's number and its jumps are filled in when its NEXT is
    /// known.
    pub fn for_head(&mut self) -> Parsed<Box<For>> {
        let equals = self.next_outside_brackets(self.at, |token| token.is("="));
        let Some(to) = self.find("To").filter(|&to| equals < to) else {
            return Err(self.error(self.at..self.end, "FOR with misplaced = or TO"));
        };
        let variable = self.within(self.at..equals, Self::only_variable)?;
        if variable.suffix == Some(Scalar::Text) {
            return Err(SyntaxError::new("Invalid variable", variable.span));
        }
        let start = self.within(equals + 1..to, Self::last_expression)?;
        let limit_end = self.find("Step").unwrap_or(self.end);
        let limit = self.within(to + 1..limit_end, Self::last_expression)?;
        let step = self.expression_after("Step", Self::last_expression)?;
        Ok(Box::new(For {
            id: LoopId(0),
            variable,
            start,
            limit,
            step,
            exit: StatementId(0),
            replaces: Box::default(),
        }))
    }

    /// Returns the name of the FOR variable that is next. A NEXT can refer to the loop by this name
    /// even if the rest of the FOR does not parse.
    pub fn loop_name(&self) -> Option<Name> {
        let word = self.peek()?;
        if !word.is_word() || self.is_open_bracket(self.at + 1) {
            return None;
        }
        Some(self.intern(word.name()))
    }

    /// Returns the known names among the remaining tokens.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let words = self.tokens[self.at..self.end]
            .iter()
            .filter(|token| token.is_word());
        words.filter_map(|word| self.context.program.names.find(word.name()))
    }

    /// Parses what follows DO. The board ignores anything before WHILE or UNTIL.
    pub fn do_test(&mut self) -> Parsed<Option<LoopTest>> {
        let keyword = self.find("While").or(self.find("Until"));
        self.ignore_until(keyword.unwrap_or(self.end));
        self.loop_test()
    }

    pub fn loop_test(&mut self) -> Parsed<Option<LoopTest>> {
        let until = self.eat("Until");
        if until || self.eat("While") {
            return Ok(Some(LoopTest {
                condition: self.last_expression()?,
                until,
            }));
        }
        self.expect_no_more().map(|()| None)
    }

    /// Parses the tests of a CASE, up to and including the first that is invalid.
    pub fn case_tests(&mut self) -> Vec<CaseTest> {
        let mut tests = Vec::new();
        let parsed = self.non_empty_list(|parser| {
            tests.push(parser.case_test()?);
            parser.expect_no_more()
        });
        if let Err(error) = parsed {
            tests.push(CaseTest::Invalid(error));
        }
        tests
    }

    fn case_test(&mut self) -> Parsed<CaseTest> {
        let is_operator = |token: &Token<'_>| matches!(token.kind, TokenKind::Operator(_));
        let compares = self
            .peek()
            .is_some_and(|first| is_operator(first) && !first.is("+") && !first.is("-"));
        if !self.eat("Is") && !compares {
            let value = self.expression()?;
            return Ok(if self.eat("To") {
                CaseTest::Range(value, self.expression()?)
            } else {
                CaseTest::Value(value)
            });
        }
        let mut steps = Vec::new();
        while let Some(TokenKind::Operator(operator)) = self.kind(self.at)
            && steps.len() < limits::MAX_NESTING
        {
            self.at += 1;
            let operand = self.right_operand(operator)?;
            steps.push((operator, operand));
        }
        if steps.is_empty() {
            self.fail(INVALID_SYNTAX)
        } else {
            Ok(CaseTest::Is(steps.into()))
        }
    }
}
