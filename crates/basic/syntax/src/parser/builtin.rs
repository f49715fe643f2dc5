//! Parses calls of built-in commands and functions, and explains those that match no signature.

use super::matcher::{Capture, Matcher, Mismatch};
use super::{ELEMENT_FOR_ARRAY, INVALID_SYNTAX, Parsed, Parser, UNCLOSED_BRACKET};
use crate::image::{Token, TokenKind};
use crate::signature::{Element, ParameterKind, Pattern};
use crate::{
    Argument, BuiltinCall, Cause, Expression, ExpressionKind, Form, Handler, RoutineKind,
    SyntaxError, keywords,
};

/// The built-ins for which the firmware says "Argument count" when they get too few arguments. For
/// the others, and for too many arguments, it says "Invalid syntax".
#[rustfmt::skip]
const REPORT_ARGUMENT_COUNT: &[&str] = &[
    "@", "ARC", "BOX", "CIRCLE", "COLOR", "COLOUR", "DRAW3D", "ERASE", "FONT", "LCOMPARE", "LEFT$", "LGETBYTE",
    "LGETSTR$", "LINE", "LINSTR", "LLEN", "LMID", "LONGSTRING", "MATH", "PIXEL", "PLAY", "POKE", "RBOX", "RIGHT$",
    "SETTICK", "TEXT", "TRIANGLE",
];

/// The items of MM.INFO for which [`crate::Dialect::reports_text_after_info`] holds.
const INFO_WITH_CHECKED_END: &[&str] = &["BOOT", "FLASH", "FONT"];

impl<'a> Parser<'a> {
    pub(super) fn builtin_function(&mut self, has_brackets: bool) -> Parsed<ExpressionKind> {
        let start = self.at;
        let word = &self.tokens[start];
        if has_brackets && ["Choice", "Eval", "Call"].iter().any(|name| word.is(name)) {
            self.at += 1;
            return self.bracketed(|parser| parser.language_function(start));
        }
        let end = if has_brackets {
            self.after_brackets(start + 1)
        } else {
            Some(start + 1)
        };
        let end = end.ok_or_else(|| self.error(start..self.end, UNCLOSED_BRACKET))?;
        let vocabulary = self.context.vocabulary;
        let patterns = vocabulary.patterns(Form::Function, word.text());
        let call = self.within(start..end, |parser| {
            parser.builtin_call(Form::Function, patterns)
        })?;
        Ok(ExpressionKind::Builtin(Box::new(call)))
    }

    /// Parses the arguments of CHOICE, EVAL or CALL, whose name is the token at `start`.
    fn language_function(&mut self, start: usize) -> Parsed<ExpressionKind> {
        if self.tokens[start].is("Call") {
            return Ok(ExpressionKind::Function(Box::new(self.named_call(start)?)));
        }
        let operands = self.list(Self::complete_expression)?;
        let kind = if self.tokens[start].is("Choice") {
            operands.try_into().map(ExpressionKind::Choice).ok()
        } else {
            let operand: Option<[Expression; 1]> = operands.into_vec().try_into().ok();
            operand.map(|[text]| ExpressionKind::Eval(Box::new(text)))
        };
        kind.ok_or_else(|| {
            self.error(start..self.end + 1, INVALID_SYNTAX)
                .because(Cause::ArgumentCount)
        })
    }

    /// Returns the signatures of the commands that start with the next word.
    pub(super) fn command_patterns(&self) -> &'a [Pattern] {
        self.context
            .vocabulary
            .patterns(Form::Command, self.tokens[self.at].text())
    }

    pub(super) fn matches_any(&self, patterns: &[Pattern]) -> bool {
        patterns
            .iter()
            .any(|pattern| Matcher::new(self).matches(pattern))
    }

    /// Parses all the visible tokens by the first signature that they match.
    pub(super) fn builtin_call(&mut self, form: Form, patterns: &[Pattern]) -> Parsed<BuiltinCall> {
        let span = self.span(self.at..self.end);
        let mut matcher = Matcher::new(self);
        let mut matched = patterns.iter().find(|pattern| matcher.matches(pattern));
        let mismatch = matcher.mismatch;
        if matched.is_none() {
            // This comes second, so that a signature which takes the element as a value wins.
            matcher.takes_elements = true;
            matched = patterns.iter().find(|pattern| matcher.matches(pattern));
        }
        let Some(pattern) = matched else {
            return match self.absent_builtin(form) {
                Some(error) => Err(error),
                None => self.explain(patterns, mismatch),
            };
        };
        let mut arguments = Vec::with_capacity(matcher.captures.len());
        for capture in matcher.captures {
            arguments.push(self.argument(capture)?);
        }
        Ok(BuiltinCall {
            builtin: pattern.builtin,
            arguments: arguments.into(),
            span,
        })
    }

    fn argument(&mut self, capture: Capture) -> Parsed<Argument> {
        Ok(match capture {
            Capture::Omitted => Argument::Omitted,
            Capture::Word(word) => Argument::Word(word),
            Capture::Value(range, scalar) => {
                Argument::Value(self.within(range, Self::last_expression)?, scalar)
            }
            Capture::Variable(range) => {
                Argument::Variable(self.within(range, Self::only_variable)?)
            }
            Capture::FirstElement(range) => {
                self.warn(range.clone(), ELEMENT_FOR_ARRAY);
                Argument::FirstElement(self.within(range, Self::variable)?)
            }
            Capture::Name(at) => Argument::Name(self.intern(self.tokens[at].name())),
            Capture::Handler(at) => Argument::Handler(self.within(at..at + 1, Self::handler)?),
            Capture::Raw(range) => Argument::Raw(self.source_text(range)),
        })
    }

    fn handler(&mut self) -> Parsed<Handler> {
        let token = &self.tokens[self.at];
        if token.kind == TokenKind::Int(0) {
            return Ok(Handler::None);
        }
        match self.routine_named(token) {
            Some((id, routine)) if routine.kind != RoutineKind::Function => {
                Ok(Handler::Routine(id))
            }
            _ => self.look_up_target(token).map(Handler::Statement),
        }
    }

    /// Returns the error that says why no signature matched.
    fn explain<T>(&mut self, patterns: &[Pattern], mismatch: Mismatch) -> Parsed<T> {
        let start = self.at;
        if self.has_text_after_info(mismatch) {
            self.at = mismatch.at;
            return self.fail("Unexpected text");
        }
        if let Some(end) = self.after_unsupported_words(patterns, mismatch) {
            let words: Vec<&str> = self.tokens[start..end].iter().map(Token::text).collect();
            let mut title = keywords::title(&words.join(" ").replace(" ( ", "("));
            if title.contains('(') {
                title.push(')');
            }
            let unsupported = || SyntaxError::unsupported(&title, self.span(start..end));
            let absent = self.absent_words(&title, start..end);
            return Err(absent.unwrap_or_else(unsupported));
        }
        let is_malformed = |&at: &usize| {
            matches!(
                self.kind(at),
                Some(TokenKind::Invalid(_) | TokenKind::Open(None))
            )
        };
        if let Some(bad) = (start..self.end).find(is_malformed) {
            self.at = bad;
            return self.fail(UNCLOSED_BRACKET);
        }
        self.at = mismatch.at;
        let wrong_count = |message| {
            let error = self.error(start..self.end, message);
            Err(error.because(Cause::ArgumentCount))
        };
        match (self.kind(self.at), mismatch.wanted) {
            _ if !mismatch.past_leading_words => self.fail(INVALID_SYNTAX),
            (
                None | Some(TokenKind::Close { .. }),
                Some(Element::Comma | Element::Parameter(_)),
            ) => {
                let name = &self.tokens[start];
                if REPORT_ARGUMENT_COUNT.iter().any(|word| name.is(word)) {
                    wrong_count("Argument count")
                } else {
                    wrong_count(INVALID_SYNTAX)
                }
            }
            (Some(TokenKind::Comma), None | Some(Element::Literal(")"))) => {
                wrong_count(INVALID_SYNTAX)
            }
            (_, Some(Element::Parameter(ParameterKind::Array))) if self.is_lone_member(start) => {
                let number = self.argument_number(start);
                self.fail(&format!(
                    "Argument {number} must be a member of every element: a().x"
                ))
            }
            (_, Some(Element::Parameter(ParameterKind::Array))) => self.fail("Expected an array"),
            (_, Some(Element::Parameter(ParameterKind::Reference))) => {
                self.fail("Invalid variable")
            }
            _ if self.after_whole_array(self.at).is_some() => self.fail("Array dimensions"),
            _ => self.fail(INVALID_SYNTAX),
        }
    }

    /// Whether the built-in at `start` is MATH, and the next argument is one structure's member,
    /// such as `p(2).x` or `one.x`, for which the firmware has an error of its own.
    fn is_lone_member(&self, start: usize) -> bool {
        let Some(end) = self.after_variable(self.at) else {
            return false;
        };
        let has_dot = |at: usize| self.tokens[at].text().contains('.');
        let after_indices = self.after_brackets(self.at + 1);
        self.context.vocabulary.dialect.reports_lone_member
            && self.tokens[start].is("MATH")
            && !self.context.program.structures.is_empty()
            && (has_dot(self.at) || after_indices.is_some_and(|after| after < end))
    }

    /// Counts the arguments of the built-in at `start`, up to and including the next one.
    fn argument_number(&self, start: usize) -> usize {
        let mut number = 1;
        let mut at = start + 1 + usize::from(self.is_open_bracket(start + 1));
        while at < self.at {
            number += usize::from(self.kind(at) == Some(TokenKind::Comma));
            at = self.after_brackets(at).unwrap_or(at + 1);
        }
        number
    }

    /// Whether an item of MM.INFO is followed by text that the firmware reports as unexpected.
    fn has_text_after_info(&self, mismatch: Mismatch) -> bool {
        let is_one_of = |at, words: &[&str]| {
            self.token(at)
                .is_some_and(|token| words.iter().any(|word| token.is(word)))
        };
        self.context.vocabulary.dialect.reports_text_after_info
            && is_one_of(self.at, &["MM.INFO", "MM.INFO$"])
            && is_one_of(self.at + 2, INFO_WITH_CHECKED_END)
            && !matches!(self.kind(mismatch.at), None | Some(TokenKind::Close { .. }))
    }

    /// If the first words name a keyword or sub-command that has no signature at all, returns the
    /// index after them.
    fn after_unsupported_words(&self, patterns: &[Pattern], mismatch: Mismatch) -> Option<usize> {
        let keyword_end = self.at + self.tokens[self.at].command().split(' ').count();
        if patterns.is_empty() {
            return Some(keyword_end);
        }
        let second = self.at + 1 + usize::from(self.is_open_bracket(self.at + 1));
        let is_word = |at| {
            self.token(at)
                .is_some_and(|token| token.is_word() && token.is_bare_name())
        };
        if !mismatch.past_leading_words {
            let is_setting =
                matches!(mismatch.wanted, Some(Element::Choice(_))) && mismatch.at > second;
            let is_variable = mismatch.at > second && self.after_variable(mismatch.at).is_some();
            let is_unknown = (is_word(mismatch.at) || is_variable) && !is_setting;
            return is_unknown.then_some(mismatch.at + usize::from(is_word(mismatch.at)));
        }
        // A signature with only one leading word fails on an unknown sub-command in one of two
        // ways. Either it expects nothing there, or it takes the word for a variable and then finds
        // no comma.
        let has_sub_commands = patterns.iter().any(|pattern| pattern.leading_words > 1);
        let is_argument = |at| {
            self.after_expression(at, false).is_some() || self.kind(at) == Some(TokenKind::Hash)
        };
        let is_sub_command = match mismatch.wanted {
            _ if mismatch.leading_words > 1 => false,
            None if mismatch.at == second => true,
            None | Some(Element::Comma) => mismatch.at == second + 1 && is_argument(second + 1),
            _ => false,
        };
        (has_sub_commands && is_sub_command && is_word(second)).then_some(second + 1)
    }
}
