//! Parses expressions, by precedence climbing, and variables.

use super::lookahead::Meaning;
use super::{EXPRESSION_SYNTAX, INVALID_SYNTAX, Parsed, Parser};
use crate::image::{Token, TokenKind};
use crate::{
    Comparison, Expression, ExpressionKind, Member, Operator, Routine, SyntaxError, UnaryOperator,
    Variable, keywords, limits,
};
use std::mem::take;

const LOOSEST_PRECEDENCE: u8 = 7;

impl Operator {
    /// Returns the operator's level of precedence, where a lower level binds tighter. Operators of
    /// one level group from the left, `^` included.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Power => 1,
            Self::Multiply | Self::Divide | Self::IntDivide | Self::Mod => 2,
            Self::Add | Self::Subtract => 3,
            Self::ShiftLeft | Self::ShiftRight => 4,
            Self::Compare(Comparison::Equal) => 6,
            Self::Compare(_) => 5,
            Self::And | Self::Or | Self::Xor => LOOSEST_PRECEDENCE,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.operations(LOOSEST_PRECEDENCE)
    }

    /// If `word` is next, consumes it and parses the expression after it with `parse`.
    pub(super) fn expression_after(
        &mut self,
        word: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Option<Expression>> {
        if self.eat(word) {
            parse(self).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Parses an expression that must take all the remaining tokens.
    pub(super) fn complete_expression(&mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        self.expect_end(EXPRESSION_SYNTAX)?;
        Ok(expression)
    }

    /// Parses a final expression as a command does on the board: a comma or `)` ends it, and the
    /// rest is ignored.
    pub fn last_expression(&mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        if matches!(
            self.kind(self.at),
            Some(TokenKind::Comma | TokenKind::Close { .. })
        ) {
            self.ignore_until(self.end);
        }
        self.expect_end(EXPRESSION_SYNTAX)?;
        Ok(expression)
    }

    /// Parses an expression whose operators are at this level of precedence or tighter.
    pub(super) fn operations(&mut self, level: u8) -> Parsed<Expression> {
        let start = self.at;
        let outer_height = take(&mut self.height);
        let mut left = self.operand()?;
        while let Some(TokenKind::Operator(operator)) = self.kind(self.at)
            && operator.precedence() <= level
        {
            self.at += 1;
            let right = self.right_operand(operator)?;
            let binary = ExpressionKind::Binary(operator, Box::new([left, right]));
            left = self.node(start, binary)?;
        }
        self.height = self.height.max(outer_height);
        Ok(left)
    }

    /// Parses what follows a binary operator. If that is another operator which binds no tighter, as
    /// in `a < > b`, the board reads a 0 between the two.
    pub(super) fn right_operand(&mut self, operator: Operator) -> Parsed<Expression> {
        if !self.lacks_operand(operator, self.at) {
            return self.operations(operator.precedence() - 1);
        }
        let first = self.tokens[self.at - 1].text();
        let second = self.tokens[self.at].text();
        let advice = match (first, second) {
            ("<", ">") | (">", "<") => "write <> for \"not equal\"",
            ("<", "=") => "write <= without a space",
            (">", "=") => "write >= without a space",
            ("=", "=") => "write one = to compare",
            ("*", "*") => "write ^ for a power",
            _ => "an operand is missing",
        };
        let message =
            format!("These are two operators, and are read as {first} 0 {second}: {advice}");
        self.warn(self.at - 1..self.at + 1, message);
        Ok(Expression {
            kind: ExpressionKind::Int(0),
            span: self.span(self.at..self.at),
        })
    }

    /// Makes the parent of the nodes that were made since `height` was cleared.
    fn node(&mut self, start: usize, kind: ExpressionKind) -> Parsed<Expression> {
        self.height += 1;
        if self.height > limits::MAX_TREE_HEIGHT {
            return Err(self.too_complex("operators in a chain", limits::MAX_TREE_HEIGHT));
        }
        Ok(Expression {
            kind,
            span: self.span(start..self.at),
        })
    }

    fn too_complex(&self, what: &str, limit: usize) -> SyntaxError {
        self.error(
            self.at..self.at,
            format!("Expression is too complex: more than {limit} {what}"),
        )
    }

    fn operand(&mut self) -> Parsed<Expression> {
        if self.nesting > limits::MAX_NESTING {
            return Err(self.too_complex("levels of nesting", limits::MAX_NESTING));
        }
        self.nesting += 1;
        let operand = self.nested_operand();
        self.nesting -= 1;
        operand
    }

    fn nested_operand(&mut self) -> Parsed<Expression> {
        let start = self.at;
        let Some(token) = self.peek() else {
            return self.fail(INVALID_SYNTAX);
        };
        let kind = match token.kind {
            TokenKind::Int(value) => self.literal(ExpressionKind::Int(value)),
            TokenKind::Float(value) => {
                if token.bytes.iter().filter(|&&byte| byte == b'.').count() > 1 {
                    let message = format!("This number has a second point, and is read as {value}");
                    self.warn(start..start, message);
                }
                self.literal(ExpressionKind::Float(value))
            }
            TokenKind::Text => self.literal(ExpressionKind::Text(token.bytes.into())),
            TokenKind::Open(None) => return self.fail("No closing bracket"),
            TokenKind::Open(_) => return self.bracketed(Self::complete_expression),
            _ if token.is_word() => self.word(),
            _ if self.eat("+") => return self.operand(),
            _ if self.eat("-") => self.negation(start),
            _ if self.eat("Not") => self.unary(UnaryOperator::Not),
            _ if self.eat("Inv") => self.unary(UnaryOperator::Inv),
            _ => return self.fail(INVALID_SYNTAX),
        };
        self.node(start, kind?)
    }

    fn literal(&mut self, kind: ExpressionKind) -> Parsed<ExpressionKind> {
        self.at += 1;
        Ok(kind)
    }

    fn unary(&mut self, operator: UnaryOperator) -> Parsed<ExpressionKind> {
        Ok(ExpressionKind::Unary(operator, Box::new(self.operand()?)))
    }

    /// Parses what follows the minus sign at `minus`.
    fn negation(&mut self, minus: usize) -> Parsed<ExpressionKind> {
        if !self.dialect().minus_after_power || self.starts_exponent(minus) {
            return self.unary(UnaryOperator::Negate);
        }
        let power = self.operations(Operator::Power.precedence())?;
        Ok(ExpressionKind::Unary(
            UnaryOperator::Negate,
            Box::new(power),
        ))
    }

    /// Whether only prefix operators stand between a `^` and this token. A minus there applies
    /// before any later power, since powers group from the left.
    fn starts_exponent(&self, at: usize) -> bool {
        let is_prefix = |token: &Token<'_>| {
            token.is("-") || token.is("+") || token.is_reserved("Not") || token.is_reserved("Inv")
        };
        let before = self.tokens[..at].iter().rfind(|token| !is_prefix(token));
        before.is_some_and(|token| token.kind == TokenKind::Operator(Operator::Power))
    }

    fn word(&mut self) -> Parsed<ExpressionKind> {
        match self.meaning(self.at) {
            Meaning::Variable => Ok(ExpressionKind::Variable(Box::new(self.any_variable()?))),
            Meaning::Function(_, routine) if routine.returns_array => {
                self.fail(Routine::ONLY_IN_ARRAY_ASSIGNMENT)
            }
            Meaning::Function(id, routine) => self.function_call(id, routine),
            Meaning::Builtin { has_brackets } => self.builtin_function(has_brackets),
        }
    }

    /// Parses a variable that is to be changed or passed by reference.
    pub(super) fn variable(&mut self) -> Parsed<Variable> {
        self.check_variable_name()?;
        self.any_variable()
    }

    pub(super) fn check_variable_name(&self) -> Parsed<()> {
        match self.peek() {
            Some(word)
                if word.kind == TokenKind::Function && !self.is_open_bracket(self.at + 1)
                    || word.kind == TokenKind::Reserved =>
            {
                let title = keywords::title(word.text());
                self.fail(&format!("Variable name: {title} is a keyword"))
            }
            Some(word) if word.is_word() => Ok(()),
            _ => self.fail("Variable name"),
        }
    }

    /// Consumes a word that names a variable.
    pub(super) fn variable_name(&mut self) -> Parsed<&'a Token<'a>> {
        let word = &self.tokens[self.at];
        let is_long = |name: &str| self.is_too_long(name);
        let has_members = !self.context.program.structures.is_empty();
        if is_long(word.name()) && (!has_members || word.name().split('.').any(is_long)) {
            return self.fail("Variable name too long");
        }
        self.at += 1;
        Ok(word)
    }

    /// Parses a variable without checking that its name is free.
    fn any_variable(&mut self) -> Parsed<Variable> {
        let start = self.at;
        let word = self.variable_name()?;
        let has_members = !self.context.program.structures.is_empty();
        let path = if has_members {
            word.name().split_once('.')
        } else {
            None
        };
        if path.is_some()
            && self.is_open_bracket(self.at)
            && self.dotted_nesting == limits::MAX_DOTTED_NESTING
        {
            return Err(self.too_complex(
                "dotted arrays inside each other",
                limits::MAX_DOTTED_NESTING,
            ));
        }
        self.dotted_nesting += usize::from(path.is_some());
        let parts = self
            .indices()
            .and_then(|indices| Ok((indices, self.members()?)));
        self.dotted_nesting -= usize::from(path.is_some());
        let (indices, members) = parts?;
        let name = self.intern(word.name());
        let span = self.span(start..self.at);
        let mut variable = Variable {
            name,
            suffix: word.suffix(),
            indices,
            members,
            as_members: None,
            span,
        };
        variable.as_members =
            path.map(|(first, rest)| self.read_as_members(first, rest, &variable));
        Ok(variable)
    }

    /// Reads the dotted name `first.rest` as a path to a member of the variable `first`.
    fn read_as_members(&self, first: &str, rest: &str, whole: &Variable) -> Box<Variable> {
        let mut members = Vec::new();
        self.add_members(&mut members, rest, whole.indices.clone());
        members.extend_from_slice(&whole.members);
        let name = self.intern(first);
        let members = members.into();
        Box::new(Variable {
            name,
            suffix: None,
            indices: None,
            members,
            as_members: None,
            span: whole.span,
        })
    }

    pub(super) fn indices(&mut self) -> Parsed<Option<Box<[Expression]>>> {
        if !self.is_open_bracket(self.at) {
            return Ok(None);
        }
        let indices = self.bracketed(|parser| parser.list(Self::complete_expression))?;
        Ok(Some(indices))
    }

    fn members(&mut self) -> Parsed<Box<[Member]>> {
        let mut members = Vec::new();
        while self.eat_if(|token| token.kind == TokenKind::Dot).is_some() {
            let Some(word) = self.eat_if(|token| token.is_word()) else {
                return self.fail("Expected member name after '.'");
            };
            let indices = self.indices()?;
            self.add_members(&mut members, word.name(), indices);
        }
        Ok(members.into())
    }

    /// Adds a member for each part of a dotted path. The indices belong to the last.
    fn add_members(
        &self,
        members: &mut Vec<Member>,
        path: &str,
        indices: Option<Box<[Expression]>>,
    ) {
        members.extend(path.split('.').map(|name| Member {
            name: self.intern(name),
            indices: None,
        }));
        if let Some(last) = members.last_mut() {
            last.indices = indices;
        }
    }
}
