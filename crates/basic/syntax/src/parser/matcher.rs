//! Matches tokens against the signatures of a built-in, by their shape alone.

use super::{Kind, Parser, Range, Scalar, Token};
use crate::Word;
use crate::signature::{Element, Parameter, Pattern};

/// Where an argument is, and how to read it.
pub(super) enum Found {
    Omitted,
    Word(Word),
    Value(Range<usize>, Option<Scalar>),
    Variable(Range<usize>),
    Name(usize),
    Handler(usize),
    Raw(Range<usize>),
}

/// The furthest that any signature got.
#[derive(Clone, Copy, Default)]
pub(super) struct Mismatch {
    pub at: usize,
    /// What the signature has there; `None` at its end.
    pub wanted: Option<Element>,
    /// Whether all the signature's leading words had matched.
    pub past_leading_words: bool,
    pub leading_words: usize,
}

pub(super) struct Matcher<'p, 'a> {
    parser: &'p Parser<'a>,
    pub found: Vec<Found>,
    pub mismatch: Mismatch,
}

impl<'p, 'a> Matcher<'p, 'a> {
    pub fn new(parser: &'p Parser<'a>) -> Self {
        Self {
            parser,
            found: Vec::new(),
            mismatch: Mismatch::default(),
        }
    }

    /// Whether all the tokens in sight match.
    pub fn matches(&mut self, pattern: &Pattern) -> bool {
        self.attempt(pattern, 0, self.parser.at)
    }

    /// Matches from an element and a token on, and leaves `found` as it was if that fails.
    fn attempt(&mut self, pattern: &Pattern, element: usize, at: usize) -> bool {
        let count = self.found.len();
        let matched = self.follow(pattern, element, at);
        if !matched {
            self.found.truncate(count);
        }
        matched
    }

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
                    return self.place(pattern, index + 1, end, at)
                        || self.omit(pattern, index..end, at);
                }
                Element::Comma => match (pattern.optional_until[index], self.literal(",", at)) {
                    (Some(end), after) => {
                        return after
                            .is_some_and(|after| self.place(pattern, index + 1, end, after))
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
        self.literal(",", at).unwrap_or(at) == self.parser.end || self.fail(pattern, index, at)
    }

    /// Matches from the start of a place in an optional part that ends at `end`. The place may be empty.
    fn place(&mut self, pattern: &Pattern, index: usize, end: usize, at: usize) -> bool {
        let ends_place = |&index: &usize| {
            matches!(
                pattern.elements[index],
                Element::Comma | Element::Optional(_) | Element::Repeat(_)
            )
        };
        let next = (index..end).find(ends_place).unwrap_or(end);
        let is_empty = matches!(
            self.parser.kind(at),
            None | Some(Kind::Comma | Kind::Close { .. })
        );
        self.attempt(pattern, index, at)
            || is_empty && next > index && self.omit(pattern, index..next, at)
    }

    /// Matches what follows these elements, which are left out.
    fn omit(&mut self, pattern: &Pattern, elements: Range<usize>, at: usize) -> bool {
        let count = self.found.len();
        let omitted = pattern.elements[elements.clone()]
            .iter()
            .filter(|element| element.gives_argument());
        self.found.extend(omitted.map(|_| Found::Omitted));
        self.follow(pattern, elements.end, at) || {
            self.found.truncate(count);
            false
        }
    }

    fn choice(
        &mut self,
        pattern: &Pattern,
        index: usize,
        alternatives: &'static str,
        at: usize,
    ) -> bool {
        for (number, alternative) in alternatives.split('|').enumerate() {
            if let Some(after) = alternative
                .split_whitespace()
                .try_fold(at, |at, word| self.literal(word, at))
            {
                self.found.push(Found::Word(Word {
                    index: number as u8,
                    text: alternative,
                }));
                if self.attempt(pattern, index + 1, after) {
                    return true;
                }
                self.found.pop();
            }
        }
        self.fail(pattern, index, at)
    }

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
                    self.found.push(Found::Omitted);
                    next
                }
                None => break,
            };
        }
        at
    }

    /// A word such as `3D` is more than one token, with no space between them.
    fn literal(&self, text: &str, mut at: usize) -> Option<usize> {
        let mut rest = text.as_bytes();
        loop {
            let token = self
                .parser
                .token(at)
                .filter(|token| token.kind != Kind::Text)?;
            let (start, after) = rest.split_at_checked(token.bytes.len())?;
            start.eq_ignore_ascii_case(token.bytes).then_some(())?;
            rest = after;
            at += 1;
            if rest.is_empty() {
                return Some(at);
            }
            self.parser
                .token(at)
                .filter(|next| next.span.start == token.span.end)?;
        }
    }

    fn parameter(&mut self, pattern: &Pattern, index: usize, at: usize) -> Option<usize> {
        let parser = self.parser;
        let Element::Parameter(parameter) = pattern.elements[index] else {
            return None;
        };
        let stop_at_equals = pattern.elements.get(index + 1) == Some(&Element::Literal("="));
        let variable = |end: usize| (Found::Variable(at..end), end);
        let value = |scalar| self.value(at, scalar, stop_at_equals);
        let (found, after) = match parameter {
            Parameter::Value(scalar) => {
                value(scalar).filter(|found| parser.after_whole_array(at) != Some(found.1))?
            }
            Parameter::Array => variable(parser.after_whole_array(at)?),
            Parameter::ArrayOrValue(scalar) => parser
                .after_whole_array(at)
                .map(variable)
                .or_else(|| value(scalar))?,
            Parameter::NumberReference if parser.token(at)?.suffix() == Some(Scalar::Text) => {
                return None;
            }
            Parameter::Reference | Parameter::NumberReference => {
                variable(parser.after_variable(at)?)
            }
            Parameter::Name => (Found::Name(at), self.after_name(at)?),
            Parameter::Handler if matches!(parser.kind(at)?, Kind::Int(_)) => {
                (Found::Handler(at), at + 1)
            }
            Parameter::Handler => (Found::Handler(at), self.after_name(at)?),
            Parameter::WordOrValue(_) if self.is_lone_word(at, stop_at_equals) => {
                (Found::Raw(at..at + 1), at + 1)
            }
            Parameter::WordOrValue(scalar) => value(scalar)?,
            Parameter::Pin if is_pin_name(parser.token(at)?) => (Found::Raw(at..at + 1), at + 1),
            Parameter::Pin => value(None)?,
            Parameter::Rest => {
                let end = parser
                    .next_outside_brackets(at, |token| token.kind == Kind::Close { paired: true });
                (Found::Raw(at..end), end)
            }
        };
        self.found.push(found);
        Some(after)
    }

    fn value(
        &self,
        at: usize,
        scalar: Option<Scalar>,
        stop_at_equals: bool,
    ) -> Option<(Found, usize)> {
        let mut end = self.parser.after_expression(at, stop_at_equals)?;
        if self.parser.kind(end) == Some(Kind::Close { paired: false }) {
            end = self.parser.next_comma(end);
        }
        Some((Found::Value(at..end, scalar), end))
    }

    /// The end of a name, and of any `()` after it.
    fn after_name(&self, at: usize) -> Option<usize> {
        self.parser.token(at).filter(|token| token.is_word())?;
        Some(
            self.parser
                .after_brackets(at + 1)
                .filter(|&after| after == at + 3)
                .unwrap_or(at + 1),
        )
    }

    fn is_lone_word(&self, at: usize, stop_at_equals: bool) -> bool {
        self.parser.token(at).is_some_and(Token::is_bare_name)
            && self
                .parser
                .after_expression(at, stop_at_equals)
                .is_none_or(|end| end == at + 1)
    }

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
