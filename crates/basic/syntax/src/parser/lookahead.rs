//! Finds where an expression or a variable ends without parsing it.
//!
//! Brackets are stepped over whole, so trying many signatures never parses an argument twice.

use super::Parser;
use crate::image::{Token, TokenKind};
use crate::{Form, Operator, Routine, RoutineId, RoutineKind};

/// What a word in an expression stands for.
pub(super) enum Meaning<'a> {
    Variable,
    Function(RoutineId, &'a Routine),
    /// A built-in function. It may be one of the firmware's that Hotline lacks.
    Builtin {
        has_brackets: bool,
    },
}

impl<'a> Parser<'a> {
    pub(super) fn is_open_bracket(&self, at: usize) -> bool {
        matches!(self.kind(at), Some(TokenKind::Open(_)))
    }

    /// Returns the index after the brackets that open at `at`.
    pub(super) fn after_brackets(&self, at: usize) -> Option<usize> {
        match self.kind(at)? {
            TokenKind::Open(Some(close)) if (close as usize) < self.end => Some(close as usize + 1),
            _ => None,
        }
    }

    /// Returns the index of the first wanted token from `at` on that is outside brackets, or else
    /// the end.
    pub(super) fn next_outside_brackets(
        &self,
        mut at: usize,
        wanted: impl Fn(&Token<'_>) -> bool,
    ) -> usize {
        while self.token(at).is_some_and(|token| !wanted(token)) {
            at = self.after_brackets(at).unwrap_or(at + 1);
        }
        at
    }

    pub(super) fn next_comma(&self, at: usize) -> usize {
        self.next_outside_brackets(at, |token| token.kind == TokenKind::Comma)
    }

    pub(super) fn meaning(&self, at: usize) -> Meaning<'a> {
        let word = &self.tokens[at];
        let bracket_follows = self.is_open_bracket(at + 1);
        if bracket_follows {
            // A FUNCTION named `Str` does not hide the firmware's `Str$`.
            if let Some((id, routine)) = self.routine_named(word)
                && routine.kind == RoutineKind::Function
                && (word.kind != TokenKind::Function || routine.suffix == word.suffix())
            {
                return Meaning::Function(id, routine);
            }
            if self.is_declared_array(word) {
                return Meaning::Variable;
            }
        }
        if !bracket_follows && self.is_own_system_name(word) {
            return Meaning::Variable;
        }
        let vocabulary = self.context.vocabulary;
        let patterns = vocabulary.patterns(Form::Function, word.text());
        if bracket_follows && patterns.iter().any(|pattern| pattern.has_brackets()) {
            Meaning::Builtin { has_brackets: true }
        } else if patterns.iter().any(|pattern| !pattern.has_brackets()) {
            Meaning::Builtin {
                has_brackets: false,
            }
        } else if word.kind == TokenKind::Function || self.is_absent_system_name(word) {
            Meaning::Builtin {
                has_brackets: bracket_follows,
            }
        } else {
            Meaning::Variable
        }
    }

    fn is_own_system_name(&self, word: &Token<'_>) -> bool {
        let program = self.context.program;
        let own = &program.own_system_names;
        let name = || program.names.find(word.name());
        !own.is_empty() && name().is_some_and(|name| own.contains(&name))
    }

    pub(super) fn is_declared_array(&self, word: &Token<'_>) -> bool {
        let program = self.context.program;
        program
            .names
            .find(word.name())
            .is_some_and(|name| program.arrays.contains(&(name, word.suffix())))
    }

    /// Returns the index after a word and any brackets and members that follow it.
    pub(super) fn after_word(&self, mut at: usize) -> Option<usize> {
        loop {
            if !self.token(at)?.is_word() {
                return None;
            }
            at = if self.is_open_bracket(at + 1) {
                self.after_brackets(at + 1)?
            } else {
                at + 1
            };
            if self.kind(at) != Some(TokenKind::Dot) {
                return Some(at);
            }
            at += 1;
        }
    }

    pub(super) fn after_variable(&self, at: usize) -> Option<usize> {
        let end = self.after_word(at)?;
        match self.meaning(at) {
            Meaning::Variable => Some(end),
            // Where a variable is wanted, the FUNCTION's name stands for its result.
            Meaning::Function(_, routine) if routine.returns_array => Some(end),
            _ => None,
        }
    }

    /// Returns the index after a variable, if it has a pair of empty brackets.
    pub(super) fn after_whole_array(&self, at: usize) -> Option<usize> {
        let end = self.after_word(at)?;
        let mut part = at;
        while part < end {
            match self.after_brackets(part) {
                Some(after) if after == part + 2 => return self.after_variable(at),
                after => part = after.unwrap_or(part + 1),
            }
        }
        None
    }

    /// Returns the index after an element that may be the first of its array.
    pub(super) fn after_first_element(&self, at: usize) -> Option<usize> {
        let end = self.after_variable(at)?;
        let is_later = matches!(self.kind(at + 2), Some(TokenKind::Int(2..))) && end == at + 4;
        (self.after_brackets(at + 1) == Some(end) && !is_later).then_some(end)
    }

    /// Whether the token at `at`, which follows `operator`, is an operator that makes the board
    /// take the operand between them for 0.
    pub(super) fn lacks_operand(&self, operator: Operator, at: usize) -> bool {
        match self.kind(at) {
            Some(TokenKind::Operator(Operator::Add | Operator::Subtract)) => false,
            Some(TokenKind::Operator(next)) => next.precedence() >= operator.precedence(),
            _ => false,
        }
    }

    /// Returns the index after an expression. With `stop_at_equals`, an `=` ends it.
    pub(super) fn after_expression(&self, mut at: usize, stop_at_equals: bool) -> Option<usize> {
        loop {
            let token = self.token(at)?;
            let is_sign = token.is("-") || token.is("+");
            if is_sign || token.is_reserved("Not") || token.is_reserved("Inv") {
                at += 1;
                continue;
            }
            at = match token.kind {
                TokenKind::Int(_) | TokenKind::Float(_) | TokenKind::Text => at + 1,
                TokenKind::Open(_) => self.after_brackets(at)?,
                _ => self.after_word(at)?,
            };
            loop {
                let Some(TokenKind::Operator(operator)) = self.kind(at) else {
                    return Some(at);
                };
                if stop_at_equals && self.tokens[at].is("=") {
                    return Some(at);
                }
                at += 1;
                if !self.lacks_operand(operator, at) {
                    break;
                }
            }
        }
    }

    /// Whether the statement starts with a variable and `=`.
    pub(super) fn is_assignment(&self) -> bool {
        self.after_word(self.at)
            .and_then(|after| self.token(after))
            .is_some_and(|token| token.is("="))
    }
}
