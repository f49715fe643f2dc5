//! What a format box asks for: a row of fields, each filled by one key.

use std::ops::RangeInclusive;

/// The fields of a format box.
#[derive(Clone)]
pub struct Format {
    /// What is shown before the first field.
    prefix: Vec<u8>,
    fields: Vec<Field>,
}

#[derive(Clone)]
struct Field {
    rule: Rule,
    /// What stands in its place until it is filled.
    placeholder: u8,
    /// What is shown between it and the next.
    separator: Vec<u8>,
}

/// What a field takes. The second digit of a number may depend on the first.
#[derive(Clone, Copy)]
enum Rule {
    UpTo(u8),
    /// The second digit of 01 to 31.
    Day,
    /// The second digit of 01 to 12.
    Month,
    /// The second digit of 00 to 23.
    Hour,
    /// The second digit of 000 to 179.
    Longitude,
    Either(&'static str, &'static str),
}

/// The keys that may be pressed for a field.
pub(super) enum Allowed {
    Digits(RangeInclusive<u8>),
    Either(&'static str, &'static str),
}

impl Rule {
    fn from_letter(letter: u8) -> Option<Self> {
        Some(match letter {
            b'0'..=b'9' => Self::UpTo(letter - b'0'),
            b'D' => Self::Day,
            b'M' => Self::Month,
            b'H' => Self::Hour,
            b'L' => Self::Longitude,
            b'A' => Self::Either("AM", "PM"),
            b'N' => Self::Either("N", "S"),
            b'E' => Self::Either("E", "W"),
            b'+' => Self::Either("+", "-"),
            _ => return None,
        })
    }
}

impl Format {
    /// Reads pairs of a rule's letter and a placeholder, with separators in brackets between them.
    /// The last field may leave its placeholder out.
    pub fn parse(mut text: &[u8]) -> Option<Self> {
        let prefix = take_separator(&mut text)?;
        let mut fields = Vec::new();
        while let Some(&letter) = text.split_off_first() {
            fields.push(Field {
                rule: Rule::from_letter(letter)?,
                placeholder: text.split_off_first().copied().unwrap_or(letter),
                separator: take_separator(&mut text)?,
            });
        }
        (!fields.is_empty()).then_some(Self { prefix, fields })
    }

    /// Returns what may follow these answers, or `None` if every field is filled.
    pub(super) fn allowed_after(&self, answers: &[&str]) -> Option<Allowed> {
        let last = answers.last().copied().unwrap_or_default();
        Some(Allowed::Digits(
            match (self.fields.get(answers.len())?.rule, last) {
                (Rule::Either(first, second), _) => return Some(Allowed::Either(first, second)),
                (Rule::UpTo(highest), _) => 0..=highest,
                (Rule::Day | Rule::Month, "0") => 1..=9,
                (Rule::Day, "3") => 0..=1,
                (Rule::Month, _) => 0..=2,
                (Rule::Day, _) | (Rule::Hour, "0" | "1") | (Rule::Longitude, "0") => 0..=9,
                (Rule::Hour, _) => 0..=3,
                (Rule::Longitude, _) => 0..=7,
            },
        ))
    }

    /// Returns the text that these answers make, and the placeholders for the rest.
    pub(super) fn fill(&self, answers: &[&str]) -> (Vec<u8>, Vec<u8>) {
        let mut typed = self.prefix.clone();
        for (answer, field) in answers.iter().zip(&self.fields) {
            typed.extend(answer.bytes());
            typed.extend(&field.separator);
        }
        let mut wanted = Vec::new();
        for field in &self.fields[answers.len()..] {
            wanted.push(field.placeholder);
            wanted.extend(&field.separator);
        }
        (typed, wanted)
    }
}

/// Takes any text in brackets from the start. Returns `None` if a bracket is not closed.
fn take_separator(text: &mut &[u8]) -> Option<Vec<u8>> {
    let mut separator = Vec::new();
    while let Some(rest) = text.strip_prefix(b"(") {
        let end = rest.iter().position(|&byte| byte == b')')?;
        separator.extend(&rest[..end]);
        *text = &rest[end + 1..];
    }
    Some(separator)
}
