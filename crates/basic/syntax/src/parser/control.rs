//! The parts of jumps, loops and CASE.

use super::{
    CaseTest, Cause, For, INVALID_SYNTAX, Kind, LoopId, LoopTest, Name, Parsed, Parser,
    RestorePoint, Scalar, StatementId, StatementKind, SyntaxError, Target, Token, UNEXPECTED_TEXT,
    limits,
};

impl Parser<'_> {
    /// Where a label, quoted or not, or a line number leads.
    pub(super) fn fixed_place(&self, token: &Token<'_>) -> Parsed<StatementId> {
        let program = self.context.program;
        let (place, message) = match token.kind {
            Kind::Int(number) => (program.line(number), "Line number"),
            _ => (
                program
                    .names
                    .find(token.name())
                    .and_then(|name| program.label(name)),
                "Cannot find label",
            ),
        };
        place.ok_or_else(|| {
            self.error(self.at..self.at, message)
                .because(Cause::MissingPlace)
        })
    }

    fn fixed_target(&mut self) -> Target {
        let target = self
            .fixed_place(&self.tokens[self.at])
            .map_or_else(Target::Missing, Target::Known);
        self.at += 1;
        self.ignore_until(self.end);
        target
    }

    pub fn target(&mut self) -> Parsed<Target> {
        match self.peek() {
            Some(token) if token.looks_like_name() => Ok(self.fixed_target()),
            Some(Token {
                kind: Kind::Int(_), ..
            }) if self.at + 1 == self.end => Ok(self.fixed_target()),
            _ => self.last_expression().map(Target::Computed),
        }
    }

    pub(super) fn on(&mut self) -> Parsed<StatementKind> {
        let Some(jump) = self.find("GoTo").or(self.find("GoSub")) else {
            return self.fail(INVALID_SYNTAX);
        };
        let selector = self.within(self.at..jump, Self::last_expression)?;
        self.at += 1;
        let targets = self.filled_list(Self::target)?;
        Ok(StatementKind::On {
            selector,
            targets,
            gosub: self.tokens[jump].is("GoSub"),
        })
    }

    pub(super) fn restore_point(&mut self) -> Parsed<RestorePoint> {
        match self.kind(self.at) {
            None => Ok(RestorePoint::Start),
            Some(Kind::Int(_) | Kind::Text) if self.at + 1 == self.end => {
                Ok(RestorePoint::Fixed(self.fixed_target()))
            }
            _ if self.after_variable(self.at) == Some(self.end) => {
                self.variable().map(RestorePoint::Named)
            }
            _ => self.last_expression().map(RestorePoint::Computed),
        }
    }

    /// What follows FOR. The loop's number and its jumps are filled in when its NEXT is known.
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
        let limit = self.within(
            to + 1..self.find("Step").unwrap_or(self.end),
            Self::last_expression,
        )?;
        let step = self
            .eat("Step")
            .then(|| self.last_expression())
            .transpose()?;
        let id = LoopId(0);
        let exit = StatementId(0);
        Ok(Box::new(For {
            id,
            variable,
            start,
            limit,
            step,
            exit,
            replaces: Box::default(),
        }))
    }

    /// The name by which a NEXT can call for the FOR whose variable is next, even if it does not parse.
    pub fn loop_name(&self) -> Option<Name> {
        let word = self
            .peek()
            .filter(|word| word.is_word() && !self.opens(self.at + 1))?;
        Some(self.intern(word.name()))
    }

    /// Every name that is left.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        let words = self.tokens[self.at..self.end]
            .iter()
            .filter(|token| token.is_word());
        words.filter_map(|word| self.context.program.names.find(word.name()))
    }

    /// What follows DO, where the board passes over anything before WHILE or UNTIL.
    pub fn do_test(&mut self) -> Parsed<Option<LoopTest>> {
        self.ignore_until(
            self.find("While")
                .or(self.find("Until"))
                .unwrap_or(self.end),
        );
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
        self.expect_end(UNEXPECTED_TEXT).map(|()| None)
    }

    /// The tests of a CASE, as far as the first that does not parse.
    pub fn case_tests(&mut self) -> Vec<CaseTest> {
        let mut tests = Vec::new();
        let parsed = self.filled_list(|parser| {
            tests.push(parser.case_test()?);
            parser.expect_end(UNEXPECTED_TEXT)
        });
        tests.extend(parsed.err().map(CaseTest::Invalid));
        tests
    }

    fn case_test(&mut self) -> Parsed<CaseTest> {
        let is_operator = |token: &Token<'_>| matches!(token.kind, Kind::Operator(_));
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
        while let Some(Kind::Operator(operator)) = self.kind(self.at)
            && steps.len() < limits::NESTING
        {
            self.at += 1;
            steps.push((operator, self.operations(operator.precedence() - 1)?));
        }
        if steps.is_empty() {
            self.fail(INVALID_SYNTAX)
        } else {
            Ok(CaseTest::Is(steps.into()))
        }
    }
}
