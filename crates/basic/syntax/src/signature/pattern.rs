//! Parses one signature into the elements that the matcher follows.

use crate::{BuiltinId, Scalar};

/// Whether a built-in is used as a statement or in an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Command,
    Function,
}

/// A parsed signature.
pub(crate) struct Pattern {
    pub builtin: BuiltinId,
    pub first_word: &'static str,
    pub elements: Vec<Element>,
    /// For each element, this holds the end of the innermost optional part that contains it.
    pub optional_until: Vec<Option<usize>>,
    /// The number of words and choices that the signature starts with. A bracket may stand among
    /// them, and is not counted.
    pub leading_words: usize,
    /// The number of elements that the leading words take, including any bracket.
    pub leading_elements: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Element {
    Literal(&'static str),
    Comma,
    OptionalHash,
    /// The alternatives, with `|` between them.
    Choice(&'static str),
    Parameter(ParameterKind),
    /// The start of an optional part, which ends before the element with this index.
    Optional(usize),
    /// Any number of repetitions of the parameter with this index.
    Repeat(usize),
}

/// What a parameter accepts. [`crate::Vocabulary`] gives the notation of each kind.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParameterKind {
    Value(Option<Scalar>),
    Array,
    ArrayOrValue(Option<Scalar>),
    Reference,
    /// A reference to a variable that is not written with a `$`.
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
        let Elements {
            elements,
            optional_until,
        } = parse_elements(signature)?;
        let leads = |element: &&Element| match element {
            Element::Literal(text) => text.starts_with(starts_word) || matches!(*text, "(" | "@"),
            other => matches!(other, Element::Choice(_)),
        };
        let leading = elements.iter().take_while(leads);
        let leading_elements = leading.clone().count();
        let leading_words = leading
            .filter(|&&element| element != Element::Literal("("))
            .count();
        let pattern = Self {
            builtin,
            first_word: first_word(signature),
            elements,
            optional_until,
            leading_words,
            leading_elements,
        };
        pattern.check(form)?;
        Ok(pattern)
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
        if form == Form::Function && count(Element::Parameter(ParameterKind::Handler)) > 0 {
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

/// The fields of a [`Pattern`] that have one item for each element.
struct Elements {
    elements: Vec<Element>,
    optional_until: Vec<Option<usize>>,
}

fn parse_elements(signature: &'static str) -> Result<Elements, &'static str> {
    let mut elements = Vec::new();
    // For each element, this holds the start of the innermost optional part that contains it.
    let mut owners = Vec::new();
    // These are the starts of the optional parts whose `]` has not been read yet.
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
    Ok(Elements {
        elements,
        optional_until,
    })
}

/// Parses the element that starts `text`, and returns it with the text after it.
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
                let repeated = repeated.ok_or("... follows no parameter")?;
                (Element::Repeat(repeated), rest)
            }
            None => (Element::Comma, rest),
        },
        "#" => match rest.strip_prefix('#') {
            Some(rest) => (Element::Literal("#"), rest),
            None => (Element::OptionalHash, rest),
        },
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

/// Parses the parameter that starts `text`, if one does, and returns it with the text after it.
fn parameter(text: &'static str) -> Option<(ParameterKind, &'static str)> {
    let name = text
        .strip_prefix(['&', '^', '@', '~', '+', '*'])
        .unwrap_or(text);
    if !name.starts_with(|c: char| c.is_ascii_lowercase()) {
        return None;
    }
    let rest = name.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let scalar = rest.bytes().next().and_then(Scalar::of_suffix);
    let rest = &rest[usize::from(scalar.is_some())..];
    let mark_length = if rest.starts_with("()") {
        2
    } else {
        usize::from(rest.starts_with('?'))
    };
    let (mark, rest) = rest.split_at(mark_length);
    let parameter = match (text.as_bytes()[0], mark) {
        (b'^', _) => ParameterKind::Name,
        (b'@', _) => ParameterKind::Handler,
        (b'~', _) => ParameterKind::WordOrValue(scalar),
        (b'+', _) => ParameterKind::Pin,
        (b'*', _) => ParameterKind::Rest,
        (_, "()") => ParameterKind::Array,
        (b'&', _) if scalar == Some(Scalar::Float) => ParameterKind::NumberReference,
        (b'&', _) => ParameterKind::Reference,
        (_, "?") => ParameterKind::ArrayOrValue(scalar),
        _ => ParameterKind::Value(scalar),
    };
    Some((parameter, rest))
}
