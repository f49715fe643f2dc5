//! Expressions and variables.

use super::shape::Meaning;
use super::{
    Comparison, EXPRESSION_SYNTAX, Expression, ExpressionKind, INVALID_SYNTAX, Kind, Member,
    Operator, Parsed, Parser, SyntaxError, Token, UnaryOperator, Variable, keywords, limits,
};
use std::mem::take;

const LOOSEST: u8 = 7;

impl Operator {
    /// Lower binds tighter. Operators of one level group from the left, `^` included.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Power => 1,
            Self::Multiply | Self::Divide | Self::IntDivide | Self::Mod => 2,
            Self::Add | Self::Subtract => 3,
            Self::ShiftLeft | Self::ShiftRight => 4,
            Self::Compare(Comparison::Equal) => 6,
            Self::Compare(_) => 5,
            Self::And | Self::Or | Self::Xor => LOOSEST,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.operations(LOOSEST)
    }

    /// An expression that is all the rest.
    pub(super) fn whole_expression(&mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        self.expect_end(EXPRESSION_SYNTAX).map(|()| expression)
    }

    /// An expression as a command reads it on the board, where a comma or `)` ends it unchecked.
    pub fn last_expression(&mut self) -> Parsed<Expression> {
        let expression = self.expression()?;
        if matches!(self.kind(self.at), Some(Kind::Comma | Kind::Close { .. })) {
            self.ignore_until(self.end);
        }
        self.expect_end(EXPRESSION_SYNTAX).map(|()| expression)
    }

    /// An expression whose operators are at this level of precedence or tighter.
    pub(super) fn operations(&mut self, level: u8) -> Parsed<Expression> {
        let start = self.at;
        let tallest = take(&mut self.height);
        let mut left = self.operand()?;
        while let Some(Kind::Operator(operator)) = self.kind(self.at)
            && operator.precedence() <= level
        {
            self.at += 1;
            let right = self.operations(operator.precedence() - 1)?;
            left = self.node(
                start,
                ExpressionKind::Binary(operator, Box::new([left, right])),
            )?;
        }
        self.height = self.height.max(tallest);
        Ok(left)
    }

    /// Makes a node above those made since `height` was cleared.
    fn node(&mut self, start: usize, kind: ExpressionKind) -> Parsed<Expression> {
        self.height += 1;
        if self.height > limits::TREE_HEIGHT {
            return Err(self.too_complex("operators in a chain", limits::TREE_HEIGHT));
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
        if self.nesting > limits::NESTING {
            return Err(self.too_complex("levels of nesting", limits::NESTING));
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
            Kind::Int(value) => self.literal(ExpressionKind::Int(value)),
            Kind::Float(value) => self.literal(ExpressionKind::Float(value)),
            Kind::Text => self.literal(ExpressionKind::Text(token.bytes.into())),
            Kind::Open(None) => return self.fail("No closing bracket"),
            Kind::Open(_) => return self.bracketed(Self::whole_expression),
            _ if token.is_word() => self.word(),
            _ if self.eat("+") => return self.operand(),
            _ if self.eat("-") => self.unary(UnaryOperator::Negate),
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

    fn word(&mut self) -> Parsed<ExpressionKind> {
        match self.meaning(self.at) {
            Meaning::Variable => Ok(ExpressionKind::Variable(Box::new(self.any_variable()?))),
            Meaning::Function(id, routine) => self.function_call(id, routine),
            Meaning::Builtin { has_brackets } => self.builtin_function(has_brackets),
        }
    }

    /// A variable to be changed or passed by reference.
    pub(super) fn variable(&mut self) -> Parsed<Variable> {
        self.check_variable_name()?;
        self.any_variable()
    }

    pub(super) fn check_variable_name(&self) -> Parsed<()> {
        match self.peek() {
            Some(word)
                if word.kind == Kind::Function && !self.opens(self.at + 1)
                    || word.kind == Kind::Reserved =>
            {
                self.fail(&format!(
                    "Variable name: {} is a keyword",
                    keywords::title(word.text())
                ))
            }
            Some(word) if word.is_word() => Ok(()),
            _ => self.fail("Variable name"),
        }
    }

    /// Takes a word that names a variable.
    pub(super) fn variable_name(&mut self) -> Parsed<&'a Token<'a>> {
        let word = &self.tokens[self.at];
        let is_long = |name: &str| name.len() > limits::NAME_LENGTH;
        let has_members = !self.context.program.structures.is_empty();
        if is_long(word.name()) && (!has_members || word.name().split('.').any(is_long)) {
            return self.fail("Variable name too long");
        }
        self.at += 1;
        Ok(word)
    }

    fn any_variable(&mut self) -> Parsed<Variable> {
        let start = self.at;
        let word = self.variable_name()?;
        let has_members = !self.context.program.structures.is_empty();
        let path = if has_members {
            word.name().split_once('.')
        } else {
            None
        };
        if path.is_some() && self.opens(self.at) && self.dotted_nesting == limits::DOTTED_NESTING {
            return Err(self.too_complex("dotted arrays inside each other", limits::DOTTED_NESTING));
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
        let indices = self
            .opens(self.at)
            .then(|| self.bracketed(|parser| parser.list(Self::whole_expression)));
        indices.transpose()
    }

    fn members(&mut self) -> Parsed<Box<[Member]>> {
        let mut members = Vec::new();
        while self.eat_if(|token| token.kind == Kind::Dot).is_some() {
            let Some(word) = self.eat_if(|token| token.is_word()) else {
                return self.fail("Expected member name after '.'");
            };
            let indices = self.indices()?;
            self.add_members(&mut members, word.name(), indices);
        }
        Ok(members.into())
    }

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
