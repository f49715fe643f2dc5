//! Parses calls of the program's own SUBs and FUNCTIONs.

use super::lookahead::Meaning;
use super::{ELEMENT_FOR_ARRAY, EXPRESSION_SYNTAX, Parsed, Parser};
use crate::image::TokenKind;
use crate::{
    Callee, Cause, Expression, ExpressionKind, Passed, Routine, RoutineCall, RoutineId,
    RoutineKind, StatementKind, SyntaxError,
};

impl Parser<'_> {
    pub(super) fn function_call(
        &mut self,
        id: RoutineId,
        routine: &Routine,
    ) -> Parsed<ExpressionKind> {
        let start = self.at;
        if self.tokens[start].suffix() != routine.suffix {
            return self.fail("Inconsistent type suffix");
        }
        self.at += 1;
        let arguments = self.bracketed(|parser| parser.list(Self::passed))?;
        let call = self.known_call(start, id, routine, arguments)?;
        Ok(ExpressionKind::Function(Box::new(call)))
    }

    pub(super) fn sub_call(&mut self, id: RoutineId, routine: &Routine) -> Parsed<StatementKind> {
        let start = self.at;
        if let Some(suffix) = routine.suffix {
            let suffix = suffix.suffix();
            return self.fail(&format!("Type specification is invalid: {suffix}"));
        }
        if routine.kind == RoutineKind::Function {
            return self.unknown_command();
        }
        if self.tokens[start].suffix().is_some() {
            return self.fail("Type specification");
        }
        self.at += 1;
        let arguments = self.sub_arguments()?;
        let call = self.known_call(start, id, routine, arguments)?;
        Ok(StatementKind::Sub(call))
    }

    /// Parses the arguments of a call of a SUB.
    pub fn sub_arguments(&mut self) -> Parsed<Box<[Passed]>> {
        if self.dialect().refuses_text_after_arguments
            && let Some(after) = self.after_brackets(self.at)
            && after < self.end
        {
            self.at = after;
            self.expect_no_more()?;
        }
        self.argument_list(Self::passed)
    }

    /// Parses a call of a FUNCTION that returns an array, if that is all that is left.
    pub(super) fn array_call(&mut self) -> Parsed<Option<Expression>> {
        let start = self.at;
        if self.after_word(start) != Some(self.end) {
            return Ok(None);
        }
        match self.meaning(start) {
            Meaning::Function(id, routine) if routine.returns_array => {
                let kind = self.function_call(id, routine)?;
                let span = self.span(start..self.at);
                Ok(Some(Expression { kind, span }))
            }
            _ => Ok(None),
        }
    }

    /// Parses the list after a SUB's name. If it starts with a bracket, the board reads only as far
    /// as the matching one.
    pub(super) fn argument_list<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Box<[T]>> {
        if !self.is_open_bracket(self.at) {
            return self.list(item);
        }
        let items = self.bracketed(|parser| parser.list(item))?;
        self.ignore_until(self.end);
        Ok(items)
    }

    /// Parses what follows CALL: a routine's name as a string, then its arguments.
    pub(super) fn named_call(&mut self, start: usize) -> Parsed<RoutineCall> {
        let callee = Callee::Named(self.expression()?);
        if !self.eat(",") {
            self.expect_end(EXPRESSION_SYNTAX)?;
        }
        let is_statement = matches!(self.tokens[start].kind, TokenKind::Command(_));
        let arguments = if is_statement {
            self.sub_arguments()?
        } else {
            self.list(Self::passed)?
        };
        Ok(RoutineCall {
            callee,
            arguments,
            span: self.span(start..self.at),
        })
    }

    fn known_call(
        &mut self,
        start: usize,
        id: RoutineId,
        routine: &Routine,
        arguments: Box<[Passed]>,
    ) -> Parsed<RoutineCall> {
        let too_many = routine
            .parameters
            .as_ref()
            .is_ok_and(|parameters| arguments.len() > parameters.len());
        if too_many && routine.kind != RoutineKind::CSub {
            let error = self.error(start..self.at, "Argument list");
            return Err(error.because(Cause::ArgumentCount));
        }
        let parameters = routine.parameters.as_deref().unwrap_or_default();
        for (argument, parameter) in arguments.iter().zip(parameters) {
            if let Passed::Variable(variable) = argument
                && parameter.is_array
                && variable.is_element()
            {
                let warning = SyntaxError::new(ELEMENT_FOR_ARRAY, variable.span);
                self.warnings.push(warning);
            }
        }
        Ok(RoutineCall {
            callee: Callee::Known(id),
            arguments,
            span: self.span(start..self.at),
        })
    }

    pub fn passed(&mut self) -> Parsed<Passed> {
        let Some(first) = self.peek() else {
            return Ok(Passed::Omitted);
        };
        let value = self.last_expression()?;
        Ok(match value.kind {
            // A variable in brackets is passed by value.
            ExpressionKind::Variable(variable) if first.is_word() => Passed::Variable(*variable),
            _ => Passed::Value(value),
        })
    }
}
