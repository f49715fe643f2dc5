//! Splits arguments into lexemes: words, strings, blocks and punctuation.

use super::mapped_text::{MARK, Marker};
use super::{Block, HoleRole, Parser, Part, scan};
use crate::run::Variable;
use crate::value::Value;
use std::mem;
use std::ops::Range;
use std::rc::Rc;

pub enum Lexeme {
    Comma,
    Colon,
    Dot,
    Word(String),
    Quoted(Vec<Part>),
    Block(Rc<Block>),
    Object(Value),
    Hole(usize),
}

impl Parser<'_> {
    pub(super) fn lexemes(&mut self, part: Range<usize>) -> Vec<Lexeme> {
        let text = self.text;
        let bytes = &text.bytes()[..part.end];
        let mut at = part.start;
        let mut lexemes = Vec::new();
        while let Some(&byte) = bytes.get(at) {
            let (lexeme, end) = match byte {
                b',' => (Some(Lexeme::Comma), at + 1),
                b'.' => (Some(Lexeme::Dot), at + 1),
                b':' if bytes.get(at + 1) != Some(&b':') => (Some(Lexeme::Colon), at + 1),
                b'"' | b'\'' => {
                    let close = scan::closing_quote(bytes, at).unwrap_or(bytes.len());
                    let parts = self.string(at + 1..close, byte == b'"');
                    (Some(Lexeme::Quoted(parts)), close + 1)
                }
                b'(' => {
                    let close = scan::closing_parenthesis(bytes, at).unwrap_or(bytes.len());
                    (Some(Lexeme::Block(self.block(at + 1..close))), close + 1)
                }
                0 => match text.marker(at) {
                    Some((Marker::Object(object), end)) => {
                        (Some(Lexeme::Object(object.clone())), end)
                    }
                    Some((Marker::Hole(index), end)) => (Some(Lexeme::Hole(index)), end),
                    None => (None, at + 1),
                },
                b')' | b'{' | b'}' => (None, at + 1),
                _ if let Some(length) = scan::space_at(text.as_str(), at) => (None, at + length),
                _ => {
                    let end = word_end(&text.as_str()[..part.end], at);
                    (Some(Lexeme::Word(unescaped(&text.as_str()[at..end]))), end)
                }
            };
            lexemes.extend(lexeme);
            at = end;
        }
        lexemes
    }

    /// Parses the string whose contents are `part`.
    fn string(&mut self, part: Range<usize>, double_quoted: bool) -> Vec<Part> {
        let text = &self.text.as_str()[..part.end];
        let mut parts = Vec::new();
        let mut at = part.start;
        let mut literal = String::new();
        let interpolates = double_quoted && self.evaluates;
        while let Some(character) = text[at..].chars().next() {
            let rest = &text[at + character.len_utf8()..];
            let (inserted, left) = match character {
                '\\' if !rest.is_empty() => {
                    // An escape such as `\x41` could be completed by what fills a hole.
                    self.irregular |= rest.starts_with(['x', 'u', 'U'])
                        && rest.bytes().take(9).any(|byte| byte == 0);
                    (None, escape(rest, &mut literal))
                }
                '~' | '?' if interpolates => self.interpolation(character, rest, &mut literal),
                MARK => match self.text.marker(at) {
                    Some((Marker::Hole(index), end)) => (
                        Some(Part::Hole(self.record_hole(index, HoleRole::Quoted))),
                        text.get(end..).unwrap_or_default(),
                    ),
                    Some((Marker::Object(object), end)) => {
                        literal += &object.text();
                        (None, text.get(end..).unwrap_or_default())
                    }
                    None => (None, rest),
                },
                _ => {
                    literal.push(character);
                    (None, rest)
                }
            };
            if let Some(inserted) = inserted {
                parts.extend([Part::Literal(mem::take(&mut literal)), inserted]);
            }
            at = text.len() - left.len();
        }
        parts.push(Part::Literal(literal));
        parts
    }

    /// Reads the name, if there is one, that follows `~` or `?` in a string.
    fn interpolation<'t>(
        &mut self,
        sigil: char,
        rest: &'t str,
        literal: &mut String,
    ) -> (Option<Part>, &'t str) {
        let after = rest
            .strip_prefix('#')
            .unwrap_or(rest)
            .trim_start_matches(scan::is_name_character);
        self.irregular |= after.starts_with(MARK);
        let name = &rest[..rest.len() - after.len()];
        if name.is_empty() {
            literal.push(sigil);
            return (None, rest);
        }
        let variable = Variable::new(name);
        let part = if sigil == '~' {
            Part::Variable(variable)
        } else {
            Part::Exists(variable)
        };
        (Some(part), after.strip_prefix(';').unwrap_or(after))
    }
}

fn word_end(source: &str, start: usize) -> usize {
    let text = source.as_bytes();
    let is_reference = b"~?".contains(&text[start]);
    let mut at = start;
    while let Some(&byte) = text.get(at) {
        at += match (byte, text.get(at + 1)) {
            (b'\\', Some(1..)) | (b':', Some(b':')) => 2,
            (b'.', Some(b'0'..=b'9')) if !is_reference && text[at - 1].is_ascii_digit() => 1,
            _ if b"\0.,:(){}\"'".contains(&byte) || scan::space_at(source, at).is_some() => break,
            _ => 1,
        };
    }
    at
}

fn unescaped(word: &str) -> String {
    if !word.contains('\\') {
        return word.to_owned();
    }
    let mut out = String::new();
    let mut characters = word.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => out.push(characters.next().unwrap_or('\\')),
            _ => out.push(character),
        }
    }
    out
}

/// Adds what the escape that starts `rest` stands for, and returns the text after it.
fn escape<'t>(rest: &'t str, out: &mut String) -> &'t str {
    let mut characters = rest.chars();
    let letter = characters.next().unwrap_or('\\');
    let after = characters.as_str();
    let digits = match letter {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        '\n' => return after,
        MARK => return rest,
        // `\\?` and `\\~` mean the same as `\?` and `\~`.
        '\\' if after.starts_with(['?', '~']) => return escape(after, out),
        _ => 0,
    };
    let hex = after
        .get(..digits)
        .filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let code = hex.and_then(|hex| u32::from_str_radix(hex, 16).ok());
    if let Some(code @ ..=0x10_FFFF) = code {
        out.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        return &after[digits..];
    }
    out.push(match letter {
        '0' => '\0',
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        other => other,
    });
    after
}
