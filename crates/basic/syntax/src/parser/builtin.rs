//! Calls of built-in commands and functions.

use super::matcher::{Found, Matcher, Mismatch};
use super::{
    Argument, BuiltinCall, Cause, Expression, ExpressionKind, Form, Handler, INVALID_SYNTAX, Kind,
    Parsed, Parser, RoutineKind, SyntaxError, Token, UNCLOSED_BRACKET, keywords,
};
use crate::signature::{Element, Parameter, Pattern};

/// The built-ins that the firmware fails with "Argument count" when given too few. For the others, and for
/// too many, it says "Invalid syntax".
#[rustfmt::skip]
const COUNT_THEIR_ARGUMENTS: &[&str] = &[
    "@", "ARC", "BOX", "CIRCLE", "COLOR", "COLOUR", "DRAW3D", "ERASE", "FONT", "LCOMPARE", "LEFT$", "LGETBYTE",
    "LGETSTR$", "LINE", "LINSTR", "LLEN", "LMID", "LONGSTRING", "MATH", "PIXEL", "PLAY", "POKE", "RBOX", "RIGHT$",
    "SETTICK", "TEXT", "TRIANGLE",
];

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
        let patterns = self
            .context
            .vocabulary
            .patterns(Form::Function, word.text());
        let call = self.within(start..end, |parser| parser.builtin_call(patterns))?;
        Ok(ExpressionKind::Builtin(Box::new(call)))
    }

    /// The inside of CHOICE, EVAL or CALL.
    fn language_function(&mut self, start: usize) -> Parsed<ExpressionKind> {
        if self.tokens[start].is("Call") {
            return Ok(ExpressionKind::Function(Box::new(self.named_call(start)?)));
        }
        let operands = self.list(Self::whole_expression)?;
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

    /// The signatures of the commands that start with the next word.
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

    /// Parses all the tokens in sight by the first signature that they match.
    pub(super) fn builtin_call(&mut self, patterns: &[Pattern]) -> Parsed<BuiltinCall> {
        let span = self.span(self.at..self.end);
        let mut matcher = Matcher::new(self);
        let Some(pattern) = patterns.iter().find(|pattern| matcher.matches(pattern)) else {
            let mismatch = matcher.mismatch;
            return self.explain(patterns, mismatch);
        };
        let mut arguments = Vec::with_capacity(matcher.found.len());
        for found in matcher.found {
            arguments.push(self.argument(found)?);
        }
        Ok(BuiltinCall {
            builtin: pattern.builtin,
            arguments: arguments.into(),
            span,
        })
    }

    fn argument(&mut self, found: Found) -> Parsed<Argument> {
        Ok(match found {
            Found::Omitted => Argument::Omitted,
            Found::Word(word) => Argument::Word(word),
            Found::Value(range, scalar) => {
                Argument::Value(self.within(range, Self::last_expression)?, scalar)
            }
            Found::Variable(range) => Argument::Variable(self.within(range, Self::variable)?),
            Found::Name(at) => Argument::Name(self.intern(self.tokens[at].name())),
            Found::Handler(at) => Argument::Handler(self.within(at..at + 1, Self::handler)?),
            Found::Raw(range) => Argument::Raw(self.written(range)),
        })
    }

    fn handler(&mut self) -> Parsed<Handler> {
        let token = &self.tokens[self.at];
        if token.kind == Kind::Int(0) {
            return Ok(Handler::None);
        }
        match self.routine_named(token) {
            Some((id, routine)) if routine.kind != RoutineKind::Function => {
                Ok(Handler::Routine(id))
            }
            _ => self.fixed_place(token).map(Handler::Statement),
        }
    }

    /// Says why no signature matched.
    fn explain<T>(&mut self, patterns: &[Pattern], mismatch: Mismatch) -> Parsed<T> {
        let start = self.at;
        if let Some(end) = self.unsupported_words(patterns, mismatch) {
            let words: Vec<&str> = self.tokens[start..end].iter().map(Token::text).collect();
            let mut title = keywords::title(&words.join(" ").replace(" ( ", "("));
            title.extend(title.contains('(').then_some(')'));
            return Err(SyntaxError::unsupported(&title, self.span(start..end)));
        }
        if let Some(bad) = (start..self.end)
            .find(|&at| matches!(self.kind(at), Some(Kind::Bad(_) | Kind::Open(None))))
        {
            self.at = bad;
            return self.fail(UNCLOSED_BRACKET);
        }
        self.at = mismatch.at;
        let wrong_count = |message| {
            Err(self
                .error(start..self.end, message)
                .because(Cause::ArgumentCount))
        };
        match (self.kind(self.at), mismatch.wanted) {
            _ if !mismatch.past_leading_words => self.fail(INVALID_SYNTAX),
            (None | Some(Kind::Close { .. }), Some(Element::Comma | Element::Parameter(_))) => {
                let says_so = COUNT_THEIR_ARGUMENTS
                    .iter()
                    .any(|word| self.tokens[start].is(word));
                wrong_count(if says_so {
                    "Argument count"
                } else {
                    INVALID_SYNTAX
                })
            }
            (Some(Kind::Comma), None | Some(Element::Literal(")"))) => wrong_count(INVALID_SYNTAX),
            (_, Some(Element::Parameter(Parameter::Array))) => self.fail("Expected an array"),
            (_, Some(Element::Parameter(Parameter::Reference))) => self.fail("Invalid variable"),
            _ if self.after_whole_array(self.at).is_some() => self.fail("Array dimensions"),
            _ => self.fail(INVALID_SYNTAX),
        }
    }

    /// The end of the words that name a keyword or sub-command which has no signature at all.
    fn unsupported_words(&self, patterns: &[Pattern], mismatch: Mismatch) -> Option<usize> {
        let keyword_end = self.at + self.tokens[self.at].command().split(' ').count();
        if patterns.is_empty() {
            return Some(keyword_end);
        }
        let second = self.at + 1 + usize::from(self.opens(self.at + 1));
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
        // A signature without a second word has none there, or took it for a variable and met no comma.
        let has_sub_commands = patterns.iter().any(|pattern| pattern.leading_words > 1);
        let is_argument =
            |at| self.after_expression(at, false).is_some() || self.kind(at) == Some(Kind::Hash);
        let is_sub_command = match mismatch.wanted {
            _ if mismatch.leading_words > 1 => false,
            None if mismatch.at == second => true,
            None | Some(Element::Comma) => mismatch.at == second + 1 && is_argument(second + 1),
            _ => false,
        };
        (has_sub_commands && is_sub_command && is_word(second)).then_some(second + 1)
    }
}
