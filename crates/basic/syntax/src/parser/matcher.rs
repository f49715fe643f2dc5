//! Matches tokens against the signatures of a built-in, with backtracking. It only finds where each
//! argument starts and ends; the arguments are parsed once a signature has matched.

use super::Parser;
use crate::image::{Token, TokenKind};
use crate::signature::{Element, ParameterKind, Pattern};
use crate::{RoutineKind, Scalar, Word};
use std::ops::Range;

/// Where an argument is, and how to read it.
pub(super) enum Capture {
    Omitted,
    Word(Word),
    Value(Range<usize>, Option<Scalar>),
    Variable(Range<usize>),
    FirstElement(Range<usize>),
    Name(usize),
    Handler(usize),
    Raw(Range<usize>),
}

/// The failure that came furthest into the tokens, among all the signatures that were tried.
#[derive(Clone, Copy, Default)]
pub(super) struct Mismatch {
    /// The index of the token that did not match.
    pub at: usize,
    /// The element that the signature wanted there, or `None` if the signature had ended.
    pub wanted: Option<Element>,
    /// Whether all the signature's leading words had matched.
    pub past_leading_words: bool,
    /// The number of leading words that the signature has.
    pub leading_words: usize,
}

pub(super) struct Matcher<'p, 'a> {
    parser: &'p Parser<'a>,
    /// Whether an element may stand for its whole array.
    pub takes_elements: bool,
    pub captures: Vec<Capture>,
    pub mismatch: Mismatch,
}

impl<'p, 'a> Matcher<'p, 'a> {
    pub fn new(parser: &'p Parser<'a>) -> Self {
        Self {
            parser,
            takes_elements: false,
            captures: Vec::new(),
            mismatch: Mismatch::default(),
        }
    }

    /// Whether all the visible tokens match the pattern.
    pub fn matches(&mut self, pattern: &Pattern) -> bool {
        self.attempt(pattern, 0, self.parser.at)
    }

    /// Matches the pattern from `element` on against the tokens from `at` on. If that fails,
    /// `captures` is left as it was.
    fn attempt(&mut self, pattern: &Pattern, element: usize, at: usize) -> bool {
        let count = self.captures.len();
        let matched = self.follow(pattern, element, at);
        if !matched {
            self.captures.truncate(count);
        }
        matched
    }

    /// Does the work of [`Self::attempt`], but may leave arguments in `captures` when it fails.
    fn follow(&mut self, pattern: &Pattern, mut index: usize, mut at: usize) -> bool {
        while let Some(&element) = pattern.elements.get(index) {
            let after = match element {
                Element::Literal(text) => self.literal(text, at),
                Element::OptionalHash => Some(self.literal("#", at).unwrap_or(at)),
                Element::Parameter(_) => self.parameter(pattern, index, at),
                Element::Repeat(parameter) => Some(self.repeats(pattern, parameter, at)),
                Element::Choice(alternatives) => {
                    return self.choice(pattern, index, alternatives, at);
                }
                Element::Optional(end) => {
                    return self.slot(pattern, index + 1, end, at)
                        || self.omit(pattern, index..end, at);
                }
                Element::Comma => match (pattern.optional_until[index], self.literal(",", at)) {
                    (Some(end), after) => {
                        return after
                            .is_some_and(|after| self.slot(pattern, index + 1, end, after))
                            || self.omit(pattern, index..end, at);
                    }
                    (None, after) => after,
                },
            };
            let Some(after) = after else {
                return self.fail(pattern, index, at);
            };
            index += 1;
            at = after;
        }
        // A trailing comma is allowed.
        let end = self.literal(",", at).unwrap_or(at);
        end == self.parser.end || self.fail(pattern, index, at)
    }

    /// Matches from the start of a slot: the elements between two commas of an optional part, which
    /// ends at `end`. The program may leave the slot empty.
    fn slot(&mut self, pattern: &Pattern, index: usize, end: usize, at: usize) -> bool {
        let ends_slot = |&index: &usize| {
            matches!(
                pattern.elements[index],
                Element::Comma | Element::Optional(_) | Element::Repeat(_)
            )
        };
        let next = (index..end).find(ends_slot).unwrap_or(end);
        let is_empty = matches!(
            self.parser.kind(at),
            None | Some(TokenKind::Comma | TokenKind::Close { .. })
        );
        self.attempt(pattern, index, at)
            || is_empty && next > index && self.omit(pattern, index..next, at)
    }

    /// Treats these elements as omitted, and matches the ones after them.
    fn omit(&mut self, pattern: &Pattern, elements: Range<usize>, at: usize) -> bool {
        let count = self.captures.len();
        let omitted = pattern.elements[elements.clone()]
            .iter()
            .filter(|element| element.gives_argument());
        self.captures.extend(omitted.map(|_| Capture::Omitted));
        let matched = self.follow(pattern, elements.end, at);
        if !matched {
            self.captures.truncate(count);
        }
        matched
    }

    fn choice(
        &mut self,
        pattern: &Pattern,
        index: usize,
        alternatives: &'static str,
        at: usize,
    ) -> bool {
        for (number, alternative) in alternatives.split('|').enumerate() {
            let mut words = alternative.split_whitespace();
            if let Some(after) = words.try_fold(at, |at, word| self.literal(word, at)) {
                self.captures.push(Capture::Word(Word {
                    index: number as u8,
                    text: alternative,
                }));
                if self.attempt(pattern, index + 1, after) {
                    return true;
                }
                self.captures.pop();
            }
        }
        self.fail(pattern, index, at)
    }

    /// Matches as many repetitions of a parameter as there are, and returns the index after them.
    fn repeats(&mut self, pattern: &Pattern, parameter: usize, mut at: usize) -> usize {
        while let Some(mut next) = self.literal(",", at) {
            if matches!(
                pattern.elements[parameter - 1],
                Element::OptionalHash | Element::Literal("#")
            ) {
                next = self.literal("#", next).unwrap_or(next);
            }
            at = match self.parameter(pattern, parameter, next) {
                Some(after) => after,
                None if pattern.optional_until[parameter].is_some()
                    && self.literal(",", next).is_some() =>
                {
                    self.captures.push(Capture::Omitted);
                    next
                }
                None => break,
            };
        }
        at
    }

    /// Returns the index after `text`, if the tokens from `at` on spell it. A word such as `3D` is
    /// more than one token, with no space between them.
    fn literal(&self, text: &str, mut at: usize) -> Option<usize> {
        let mut rest = text.as_bytes();
        loop {
            let token = self.parser.token(at)?;
            let (start, after) = rest.split_at_checked(token.bytes.len())?;
            if token.kind == TokenKind::Text || !start.eq_ignore_ascii_case(token.bytes) {
                return None;
            }
            rest = after;
            at += 1;
            if rest.is_empty() {
                return Some(at);
            }
            if self.parser.token(at)?.span.start != token.span.end {
                return None;
            }
        }
    }

    /// Matches the parameter at `index`, records its argument, and returns the index after it.
    fn parameter(&mut self, pattern: &Pattern, index: usize, at: usize) -> Option<usize> {
        let parser = self.parser;
        let Element::Parameter(parameter) = pattern.elements[index] else {
            return None;
        };
        let stop_at_equals = pattern.elements.get(index + 1) == Some(&Element::Literal("="));
        let variable = |end: usize| {
            let end = self.past_stray_bracket(end);
            (Capture::Variable(at..end), end)
        };
        let value = |scalar| self.value(at, scalar, stop_at_equals);
        let (capture, after) = match parameter {
            ParameterKind::Value(scalar) => {
                let (capture, after) = value(scalar)?;
                if parser.after_whole_array(at) == Some(after) {
                    return None;
                }
                (capture, after)
            }
            ParameterKind::Array => match parser.after_whole_array(at) {
                Some(end) => variable(end),
                None if self.takes_elements => {
                    let end = parser.after_first_element(at)?;
                    (Capture::FirstElement(at..end), end)
                }
                None => return None,
            },
            ParameterKind::ArrayOrValue(scalar) => parser
                .after_whole_array(at)
                .map(variable)
                .or_else(|| value(scalar))?,
            ParameterKind::NumberReference if parser.token(at)?.suffix() == Some(Scalar::Text) => {
                return None;
            }
            ParameterKind::Reference | ParameterKind::NumberReference => {
                variable(parser.after_variable(at)?)
            }
            ParameterKind::Name => (Capture::Name(at), self.after_name(at)?),
            ParameterKind::Handler if matches!(parser.kind(at)?, TokenKind::Int(_)) => {
                (Capture::Handler(at), at + 1)
            }
            ParameterKind::Handler => (Capture::Handler(at), self.after_name(at)?),
            ParameterKind::WordOrValue(_) if self.is_lone_word(at, stop_at_equals) => {
                (Capture::Raw(at..at + 1), at + 1)
            }
            ParameterKind::WordOrValue(_) if self.names_csub(at) => {
                (Capture::Raw(at..at + 1), parser.after_word(at)?)
            }
            ParameterKind::WordOrValue(scalar) => value(scalar)?,
            ParameterKind::Pin if is_pin_name(parser.token(at)?) => {
                (Capture::Raw(at..at + 1), at + 1)
            }
            ParameterKind::Pin => value(None)?,
            ParameterKind::Rest => {
                let is_close = |token: &Token<'_>| token.kind == TokenKind::Close { paired: true };
                let end = parser.next_outside_brackets(at, is_close);
                (Capture::Raw(at..end), end)
            }
        };
        self.captures.push(capture);
        Some(after)
    }

    fn value(
        &self,
        at: usize,
        scalar: Option<Scalar>,
        stop_at_equals: bool,
    ) -> Option<(Capture, usize)> {
        let end = self.parser.after_expression(at, stop_at_equals)?;
        let end = self.past_stray_bracket(end);
        Some((Capture::Value(at..end, scalar), end))
    }

    /// The board ignores the rest of an argument from a `)` that closes nothing.
    fn past_stray_bracket(&self, end: usize) -> usize {
        if self.parser.kind(end) == Some(TokenKind::Close { paired: false }) {
            self.parser.next_comma(end)
        } else {
            end
        }
    }

    fn names_csub(&self, at: usize) -> bool {
        let word = self.parser.token(at).filter(|word| word.is_bare_name());
        word.and_then(|word| self.parser.routine_named(word))
            .is_some_and(|(_, routine)| routine.kind == RoutineKind::CSub)
    }

    /// Returns the index after a name and any `()` that follows it.
    fn after_name(&self, at: usize) -> Option<usize> {
        if !self.parser.token(at)?.is_word() {
            return None;
        }
        let has_empty_brackets = self.parser.after_brackets(at + 1) == Some(at + 3);
        Some(if has_empty_brackets { at + 3 } else { at + 1 })
    }

    fn is_lone_word(&self, at: usize, stop_at_equals: bool) -> bool {
        self.parser.token(at).is_some_and(Token::is_bare_name)
            && self
                .parser
                .after_expression(at, stop_at_equals)
                .is_none_or(|end| end == at + 1)
    }

    /// Records a mismatch if it is the furthest so far, and returns false.
    fn fail(&mut self, pattern: &Pattern, index: usize, at: usize) -> bool {
        let past_leading_words = index >= pattern.leading_elements;
        if (at, past_leading_words) > (self.mismatch.at, self.mismatch.past_leading_words) {
            let wanted = pattern.elements.get(index).copied();
            let leading_words = pattern.leading_words;
            self.mismatch = Mismatch {
                at,
                wanted,
                past_leading_words,
                leading_words,
            };
        }
        false
    }
}

fn is_pin_name(token: &Token) -> bool {
    matches!(token.bytes, [b'G' | b'g', b'P' | b'p', digits @ ..]
        if token.is_word() && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}
