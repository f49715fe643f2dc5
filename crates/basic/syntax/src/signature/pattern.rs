//! Parses one signature into the elements that the matcher follows.

use crate::{BuiltinId, Form, Scalar};

pub(crate) struct Pattern {
    pub builtin: BuiltinId,
    pub first_word: &'static str,
    pub elements: Vec<Element>,
    /// For each element, where the innermost optional part that holds it ends.
    pub optional_until: Vec<Option<usize>>,
    /// How many words and choices come before anything else, apart from a bracket.
    pub leading_words: usize,
    /// How many elements those take.
    pub leading_elements: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Element {
    Literal(&'static str),
    Comma,
    OptionalHash,
    /// The alternatives, with `|` between them.
    Choice(&'static str),
    Parameter(Parameter),
    /// Starts an optional part, which ends before the element with this index.
    Optional(usize),
    /// Any more of the parameter with this index.
    Repeat(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    Value(Option<Scalar>),
    Array,
    ArrayOrValue(Option<Scalar>),
    Reference,
    /// One that is not written with a `$`.
    NumberReference,
    Name,
    Handler,
    WordOrValue(Option<Scalar>),
    Pin,
    Rest,
}

impl Element {
    pub fn gives_argument(self) -> bool {
        matches!(self, Self::Choice(_) | Self::Parameter(_))
    }
}

impl Pattern {
    pub fn parse(
        builtin: BuiltinId,
        form: Form,
        signature: &'static str,
    ) -> Result<Self, &'static str> {
        let (elements, optional_until) = elements(signature)?;
        let leads = |element: &&Element| match element {
            Element::Literal(text) => text.starts_with(starts_word) || matches!(*text, "(" | "@"),
            other => matches!(other, Element::Choice(_)),
        };
        let leading = elements.iter().take_while(leads);
        let pattern = Self {
            builtin,
            first_word: first_word(signature),
            leading_words: leading
                .clone()
                .filter(|&&element| element != Element::Literal("("))
                .count(),
            leading_elements: leading.count(),
            elements,
            optional_until,
        };
        pattern.check(form).map(|()| pattern)
    }

    pub fn has_brackets(&self) -> bool {
        self.elements.get(1) == Some(&Element::Literal("("))
    }

    fn check(&self, form: Form) -> Result<(), &'static str> {
        let count = |element| {
            self.elements
                .iter()
                .filter(|&&other| other == element)
                .count()
        };
        if self.leading_words == 0 || self.elements[0] != Element::Literal(self.first_word) {
            return Err("it must start with a word in capitals");
        }
        if count(Element::Literal("(")) != count(Element::Literal(")")) {
            return Err("its round brackets do not pair");
        }
        let bracketed = self.has_brackets() && self.elements.last() == Some(&Element::Literal(")"));
        if form == Form::Function && self.elements.len() > 1 && !bracketed {
            return Err("a function is one word, with or without brackets after it");
        }
        if form == Form::Function && count(Element::Parameter(Parameter::Handler)) > 0 {
            return Err("only a command can take a handler");
        }
        Ok(())
    }
}

fn starts_word(character: char) -> bool {
    character.is_ascii_uppercase() || character.is_ascii_digit()
}

pub(super) fn first_word(signature: &'static str) -> &'static str {
    let length = signature
        .bytes()
        .position(|byte| b" (),;=[]{}#".contains(&byte));
    &signature[..length.unwrap_or(signature.len())]
}

pub(super) fn title(signature: &'static str) -> &'static str {
    let mut length = first_word(signature).len();
    loop {
        let rest = signature[length..].trim_start_matches([' ', '(']);
        if !rest.starts_with(starts_word) {
            return &signature[..length];
        }
        length = signature.len() - rest.len() + first_word(rest).len();
    }
}

fn elements(signature: &'static str) -> Result<(Vec<Element>, Vec<Option<usize>>), &'static str> {
    let mut elements = Vec::new();
    let mut owners = Vec::new();
    let mut open = Vec::new();
    let mut rest = signature.trim_start();
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix(']') {
            let start = open.pop().ok_or("a ] has no [")?;
            elements[start] = Element::Optional(elements.len());
            rest = after.trim_start();
            continue;
        }
        let (element, after) = element(rest, &elements)?;
        owners.push(open.last().copied());
        if let Element::Optional(_) = element {
            open.push(elements.len());
        }
        elements.push(element);
        rest = after.trim_start();
    }
    if !open.is_empty() {
        return Err("a [ has no ]");
    }
    let end_of = |owner: Option<usize>| match elements[owner?] {
        Element::Optional(end) => Some(end),
        _ => None,
    };
    let optional_until = owners.into_iter().map(end_of).collect();
    Ok((elements, optional_until))
}

fn element(
    text: &'static str,
    before: &[Element],
) -> Result<(Element, &'static str), &'static str> {
    let (first, rest) = text.split_at_checked(1).ok_or("it must be ASCII")?;
    if let Some((parameter, rest)) = parameter(text) {
        return Ok((Element::Parameter(parameter), rest));
    }
    Ok(match first {
        "[" => (Element::Optional(0), rest),
        "," => match rest.trim_start().strip_prefix("...") {
            Some(rest) => {
                let repeated = before
                    .iter()
                    .rposition(|element| matches!(element, Element::Parameter(_)));
                (
                    Element::Repeat(repeated.ok_or("... follows no parameter")?),
                    rest,
                )
            }
            None => (Element::Comma, rest),
        },
        "#" => rest
            .strip_prefix('#')
            .map_or((Element::OptionalHash, rest), |rest| {
                (Element::Literal("#"), rest)
            }),
        "{" => {
            let (alternatives, rest) = rest.split_once('}').ok_or("a { has no }")?;
            if alternatives.contains(|c: char| c.is_ascii_lowercase() || "{[]".contains(c)) {
                return Err("alternatives can hold only words in capitals and signs");
            }
            (Element::Choice(alternatives), rest)
        }
        "(" | ")" | ";" | "=" | "@" | "-" => (Element::Literal(first), rest),
        _ => {
            let word = first_word(text);
            if !word.starts_with(starts_word)
                || word.contains(|c: char| c.is_ascii_lowercase() || c == '|')
            {
                return Err("something in it is neither a word in capitals nor a parameter");
            }
            (Element::Literal(word), &text[word.len()..])
        }
    })
}

fn parameter(text: &'static str) -> Option<(Parameter, &'static str)> {
    let name = text
        .strip_prefix(['&', '^', '@', '~', '+', '*'])
        .unwrap_or(text);
    if !name.starts_with(|c: char| c.is_ascii_lowercase()) {
        return None;
    }
    let rest = name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let scalar = rest.bytes().next().and_then(Scalar::of_suffix);
    let rest = &rest[usize::from(scalar.is_some())..];
    let (mark, rest) = rest.split_at(if rest.starts_with("()") {
        2
    } else {
        rest.starts_with('?').into()
    });
    let parameter = match (text.as_bytes()[0], mark) {
        (b'^', _) => Parameter::Name,
        (b'@', _) => Parameter::Handler,
        (b'~', _) => Parameter::WordOrValue(scalar),
        (b'+', _) => Parameter::Pin,
        (b'*', _) => Parameter::Rest,
        (_, "()") => Parameter::Array,
        (b'&', _) if scalar == Some(Scalar::Float) => Parameter::NumberReference,
        (b'&', _) => Parameter::Reference,
        (_, "?") => Parameter::ArrayOrValue(scalar),
        _ => Parameter::Value(scalar),
    };
    Some((parameter, rest))
}
