//! Finds where an expression or a variable ends without parsing it.
//!
//! Brackets are stepped over whole, so trying many signatures never parses an argument twice.

use super::{Form, Kind, Parser, Routine, RoutineId, RoutineKind, Token};

/// What a word in an expression stands for.
pub(super) enum Meaning<'a> {
    Variable,
    Function(RoutineId, &'a Routine),
    /// A function of the language or the vocabulary, or one of the firmware's that neither has.
    Builtin {
        has_brackets: bool,
    },
}

impl<'a> Parser<'a> {
    pub(super) fn opens(&self, at: usize) -> bool {
        matches!(self.kind(at), Some(Kind::Open(_)))
    }

    /// The token after the brackets that open at `at`.
    pub(super) fn after_brackets(&self, at: usize) -> Option<usize> {
        match self.kind(at)? {
            Kind::Open(Some(close)) if (close as usize) < self.end => Some(close as usize + 1),
            _ => None,
        }
    }

    /// The first token from `at` on that is wanted and outside brackets, or else the end.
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
        self.next_outside_brackets(at, |token| token.kind == Kind::Comma)
    }

    pub(super) fn meaning(&self, at: usize) -> Meaning<'a> {
        let word = &self.tokens[at];
        let bracket_follows = self.opens(at + 1);
        if bracket_follows {
            // A FUNCTION `Str` leaves `Str$` to the firmware.
            if let Some((id, routine)) = self.routine_named(word)
                && routine.kind == RoutineKind::Function
                && (word.kind != Kind::Function || routine.suffix == word.suffix())
            {
                return Meaning::Function(id, routine);
            }
            if self.is_declared_array(word) {
                return Meaning::Variable;
            }
        }
        let patterns = self
            .context
            .vocabulary
            .patterns(Form::Function, word.text());
        if bracket_follows && patterns.iter().any(|pattern| pattern.has_brackets()) {
            Meaning::Builtin { has_brackets: true }
        } else if patterns.iter().any(|pattern| !pattern.has_brackets()) {
            Meaning::Builtin {
                has_brackets: false,
            }
        } else if word.kind == Kind::Function {
            Meaning::Builtin {
                has_brackets: bracket_follows,
            }
        } else {
            Meaning::Variable
        }
    }

    pub(super) fn is_declared_array(&self, word: &Token<'_>) -> bool {
        let program = self.context.program;
        program
            .names
            .find(word.name())
            .is_some_and(|name| program.arrays.contains(&(name, word.suffix())))
    }

    /// The end of a word with any brackets and members after it.
    pub(super) fn after_word(&self, mut at: usize) -> Option<usize> {
        loop {
            self.token(at).filter(|token| token.is_word())?;
            at = if self.opens(at + 1) {
                self.after_brackets(at + 1)?
            } else {
                at + 1
            };
            if self.kind(at) != Some(Kind::Dot) {
                return Some(at);
            }
            at += 1;
        }
    }

    pub(super) fn after_variable(&self, at: usize) -> Option<usize> {
        self.after_word(at)
            .filter(|_| matches!(self.meaning(at), Meaning::Variable))
    }

    /// The end of a variable that has empty brackets.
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

    /// The end of an expression, which `=` may be made to end.
    pub(super) fn after_expression(&self, mut at: usize, stop_at_equals: bool) -> Option<usize> {
        loop {
            let token = self.token(at)?;
            at = match token.kind {
                _ if token.is("-")
                    || token.is("+")
                    || token.is_reserved("Not")
                    || token.is_reserved("Inv") =>
                {
                    at += 1;
                    continue;
                }
                Kind::Int(_) | Kind::Float(_) | Kind::Text => at + 1,
                Kind::Open(_) => self.after_brackets(at)?,
                _ => self.after_word(at)?,
            };
            match self.token(at) {
                Some(next)
                    if matches!(next.kind, Kind::Operator(_))
                        && !(stop_at_equals && next.is("=")) =>
                {
                    at += 1
                }
                _ => return Some(at),
            }
        }
    }

    /// Whether the statement is a variable and `=`.
    pub(super) fn is_assignment(&self) -> bool {
        self.after_word(self.at)
            .and_then(|after| self.token(after))
            .is_some_and(|token| token.is("="))
    }
}
