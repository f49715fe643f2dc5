//! Reads a statement of the image as tokens.

use super::codes::{self, Code};
use super::lexical::{is_name_start, number_length, radix, run, string_length, word_length};
use super::{FOREIGN, Image};
use crate::keywords::{COMMANDS, CONNECTIVES, FUNCTIONS};
use crate::{Comparison, Operator, Scalar, Span, limits};
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    /// A keyword as its table spells it, a string without its quotes, and anything else as written.
    pub bytes: &'a [u8],
    pub span: Span,
    pub image_offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A name, with its suffix.
    Word,
    /// The first word of a command keyword. Its other words and its bracket follow as tokens.
    Command(u16),
    /// A function keyword. Its bracket follows as a token.
    Function,
    /// A connective that is not a binary operator.
    Reserved,
    Operator(Operator),
    Int(i64),
    Float(f64),
    Text,
    /// With the index of its `Close`.
    Open(Option<u32>),
    Close {
        paired: bool,
    },
    Comma,
    Semicolon,
    Hash,
    Dot,
    Bad(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Character,
    Number,
    Prefix,
    LongString,
}

impl<'a> Token<'a> {
    /// Empty for a string that is not UTF-8.
    pub fn text(&self) -> &'a str {
        str::from_utf8(self.bytes).unwrap_or_default()
    }

    pub fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Command(_) | Kind::Function)
    }

    /// Whether it is spelled like a name, even if it is a keyword.
    pub fn looks_like_name(&self) -> bool {
        self.bytes
            .first()
            .is_some_and(|&first| is_name_start(first))
            && !self.is_string()
    }

    pub fn is_bare_name(&self) -> bool {
        self.looks_like_name() && self.suffix().is_none()
    }

    fn is_string(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Bad(Fault::LongString))
    }

    /// Whether it is this word or sign, in any case.
    pub fn is(&self, text: &str) -> bool {
        self.bytes.eq_ignore_ascii_case(text.as_bytes()) && self.kind != Kind::Text
    }

    /// Whether it is this connective, and not a name that is spelled the same.
    pub fn is_reserved(&self, word: &str) -> bool {
        self.kind == Kind::Reserved && self.bytes == word.as_bytes()
    }

    /// The whole keyword that it starts, or else nothing.
    pub fn command(&self) -> &'static str {
        if let Kind::Command(index) = self.kind {
            COMMANDS[usize::from(index)]
        } else {
            ""
        }
    }

    pub fn suffix(&self) -> Option<Scalar> {
        Scalar::of_suffix(*self.bytes.last()?)
    }

    /// A word without its suffix.
    pub fn name(&self) -> &'a str {
        self.text().trim_end_matches(['%', '!', '$'])
    }
}

impl Image {
    /// Replaces `tokens` with those of a statement, up to any comment.
    pub(crate) fn read<'a>(
        &'a self,
        statement: Range<usize>,
        source: &[u8],
        tokens: &mut Vec<Token<'a>>,
    ) {
        tokens.clear();
        let anchor = self.anchor_for(statement.start as u32);
        let mut reader = Reader {
            anchors: &self.anchors[anchor..],
            source,
            tokens,
            open: Vec::new(),
        };
        let mut at = statement.start;
        while let rest @ [first, ..] = &self.bytes[at..statement.end] {
            at += match first {
                b'\'' => break,
                b' ' => 1,
                _ => reader.read_one(rest, at as u32),
            };
        }
    }

    /// Statements are mostly read in order, so the search starts near the last answer.
    fn anchor_for(&self, offset: u32) -> usize {
        let last = self.last_anchor.get();
        let near = self
            .anchors
            .get(last..last + 32)
            .filter(|near| (near[0].0..near[31].0).contains(&offset));
        let (first, candidates) = near.map_or((0, &self.anchors[..]), |near| (last, near));
        self.last_anchor
            .set(first + candidates.partition_point(|anchor| anchor.0 <= offset) - 1);
        self.last_anchor.get()
    }
}

struct Reader<'r, 'a> {
    /// From the one in force on.
    anchors: &'r [(u32, u32)],
    source: &'r [u8],
    tokens: &'r mut Vec<Token<'a>>,
    /// The brackets that are not yet closed.
    open: Vec<usize>,
}

impl<'a> Reader<'_, 'a> {
    /// Returns how many bytes it took.
    fn read_one(&mut self, rest: &'a [u8], image_offset: u32) -> usize {
        let Some((code, length)) = codes::decode(rest) else {
            let (kind, bytes, length) = plain_token(rest);
            let span = self.span(image_offset, length);
            self.push(Token {
                kind,
                bytes,
                span,
                image_offset,
            });
            return length;
        };
        let (mut kind, keyword) = match code {
            Code::Connective(index) => (connective(CONNECTIVES[index]), CONNECTIVES[index]),
            Code::Function(index) => (Kind::Function, FUNCTIONS[index]),
            Code::Command(index) => (Kind::Command(index as u16), COMMANDS[index]),
        };
        let span = self.span(image_offset, length);
        let words = keyword.as_bytes().strip_suffix(b"(");
        let bracket = span.end - u32::from(words.is_some());
        for word in words
            .unwrap_or(keyword.as_bytes())
            .split(|&byte| byte == b' ')
        {
            self.push(Token {
                kind,
                bytes: word,
                span: Span {
                    end: bracket,
                    ..span
                },
                image_offset,
            });
            kind = Kind::Word;
        }
        if words.is_some() {
            let span = Span {
                start: bracket,
                ..span
            };
            self.push(Token {
                kind: Kind::Open(None),
                bytes: b"(",
                span,
                image_offset,
            });
        }
        length
    }

    fn push(&mut self, mut token: Token<'a>) {
        match token.kind {
            Kind::Open(_) => self.open.push(self.tokens.len()),
            Kind::Close { .. } => {
                if let Some(open) = self.open.pop() {
                    self.tokens[open].kind = Kind::Open(Some(self.tokens.len() as u32));
                    token.kind = Kind::Close { paired: true };
                }
            }
            _ => {}
        }
        self.tokens.push(token);
    }

    fn span(&mut self, offset: u32, length: usize) -> Span {
        let start = self.origin(offset);
        let mut text = &self.source[start as usize..self.origin(offset + length as u32) as usize];
        while let Some(shorter) = text.strip_suffix(b"_\n") {
            text = shorter;
        }
        Span {
            start,
            end: start + text.trim_ascii_end().len() as u32,
        }
    }

    fn origin(&mut self, offset: u32) -> u32 {
        while self.anchors.get(1).is_some_and(|next| next.0 <= offset) {
            self.anchors = &self.anchors[1..];
        }
        self.anchors[0].1 + (offset - self.anchors[0].0)
    }
}

fn plain_token(rest: &[u8]) -> (Kind, &[u8], usize) {
    let (kind, length) = match rest[0] {
        b'"' => {
            let text = &rest[1..][..run(&rest[1..], |byte| byte != b'"')];
            let kind = if text.len() > limits::STRING_LENGTH {
                Kind::Bad(Fault::LongString)
            } else {
                Kind::Text
            };
            return (kind, text, string_length(rest));
        }
        b'(' => (Kind::Open(None), 1),
        b')' => (Kind::Close { paired: false }, 1),
        b',' => (Kind::Comma, 1),
        b';' => (Kind::Semicolon, 1),
        b'#' => (Kind::Hash, 1),
        FOREIGN => (Kind::Bad(Fault::Character), 1),
        first if is_name_start(first) => (Kind::Word, word_length(rest)),
        first => match number_length(rest) {
            Some(length) => (number(&rest[..length]), length),
            None if first == b'.' => (Kind::Dot, 1),
            None if first == b'&' => (Kind::Bad(Fault::Prefix), 1),
            None => (Kind::Bad(Fault::Character), 1),
        },
    };
    (kind, &rest[..length], length)
}

/// Whole numbers wrap, as on the board.
fn number(text: &[u8]) -> Kind {
    let (radix, digits) = radix(text).map_or((10, text), |radix| (radix, &text[2..]));
    let whole = digits.iter().try_fold(0i64, |value, &digit| {
        Some(
            value
                .wrapping_mul(radix.into())
                .wrapping_add(char::from(digit).to_digit(radix)?.into()),
        )
    });
    if let Some(whole) = whole {
        return Kind::Int(whole);
    }
    match str::from_utf8(text)
        .unwrap_or_default()
        .trim_end_matches(['E', 'e', '+', '-'])
    {
        "." => Kind::Float(0.0),
        text => text.parse().map_or(Kind::Bad(Fault::Number), Kind::Float),
    }
}

fn connective(keyword: &str) -> Kind {
    Kind::Operator(match keyword {
        "^" => Operator::Power,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "\\" => Operator::IntDivide,
        "Mod" => Operator::Mod,
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        "=" => Operator::Compare(Comparison::Equal),
        "<>" => Operator::Compare(Comparison::NotEqual),
        "<" => Operator::Compare(Comparison::Less),
        "<=" => Operator::Compare(Comparison::LessOrEqual),
        ">" => Operator::Compare(Comparison::Greater),
        ">=" => Operator::Compare(Comparison::GreaterOrEqual),
        "And" => Operator::And,
        "Or" => Operator::Or,
        "Xor" => Operator::Xor,
        _ => return Kind::Reserved,
    })
}
