//! Reads a statement of the image as tokens.

use super::codes::{self, Code};
use super::lexical::{is_name_start, number_length, radix, run_length, string_length, word_length};
use super::{Anchor, FOREIGN, Image};
use crate::keywords::{COMMANDS, CONNECTIVES, FUNCTIONS};
use crate::{Comparison, Operator, Scalar, Span, limits};
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: TokenKind,
    /// A keyword as its table spells it, a string without its quotes, and anything else as written.
    pub bytes: &'a [u8],
    pub span: Span,
    pub image_offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenKind {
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
    /// An opening bracket, with the index of its closing bracket if it has one.
    Open(Option<u32>),
    Close {
        paired: bool,
    },
    Comma,
    Semicolon,
    Hash,
    Dot,
    Invalid(TokenError),
}

/// Why some text is not a valid token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenError {
    Character,
    Number,
    Prefix,
    LongString,
}

impl<'a> Token<'a> {
    /// Returns the token's text, which is empty for a string that is not UTF-8.
    pub fn text(&self) -> &'a str {
        str::from_utf8(self.bytes).unwrap_or_default()
    }

    pub fn is_word(&self) -> bool {
        matches!(
            self.kind,
            TokenKind::Word | TokenKind::Command(_) | TokenKind::Function
        )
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
        matches!(
            self.kind,
            TokenKind::Text | TokenKind::Invalid(TokenError::LongString)
        )
    }

    /// Whether the token is this word or sign, in upper or lower case.
    pub fn is(&self, text: &str) -> bool {
        self.bytes.eq_ignore_ascii_case(text.as_bytes()) && self.kind != TokenKind::Text
    }

    /// Whether it is this connective, and not a name that is spelled the same.
    pub fn is_reserved(&self, word: &str) -> bool {
        self.kind == TokenKind::Reserved && self.bytes == word.as_bytes()
    }

    /// Returns the whole command keyword that the token starts, or else the empty string.
    pub fn command(&self) -> &'static str {
        if let TokenKind::Command(index) = self.kind {
            COMMANDS[usize::from(index)]
        } else {
            ""
        }
    }

    pub fn suffix(&self) -> Option<Scalar> {
        Scalar::of_suffix(*self.bytes.last()?)
    }

    /// Returns a word without its suffix.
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

    /// Returns the index of the anchor that covers an image offset. Statements are mostly read in
    /// order, so the search starts near the last result.
    fn anchor_for(&self, offset: u32) -> usize {
        let last = self.last_anchor.get();
        let (first, candidates) = match self.anchors.get(last..last + 32) {
            Some(near) if (near[0].image..near[31].image).contains(&offset) => (last, near),
            _ => (0, &self.anchors[..]),
        };
        let index = first + candidates.partition_point(|anchor| anchor.image <= offset) - 1;
        self.last_anchor.set(index);
        index
    }
}

struct Reader<'r, 'a> {
    /// The remaining anchors. The first covers the current offset.
    anchors: &'r [Anchor],
    source: &'r [u8],
    tokens: &'r mut Vec<Token<'a>>,
    /// The brackets that are not yet closed.
    open: Vec<usize>,
}

impl<'a> Reader<'_, 'a> {
    /// Reads one token, or all the tokens of one keyword, and returns how many bytes that took.
    fn read_one(&mut self, rest: &'a [u8], image_offset: u32) -> usize {
        let Some((code, length)) = codes::decode(rest) else {
            let PlainToken {
                kind,
                bytes,
                length,
            } = plain_token(rest);
            let span = self.span(image_offset, length);
            self.push(Token {
                kind,
                bytes,
                span,
                image_offset,
            });
            return length;
        };
        let keyword = match code {
            Code::Connective(index) => CONNECTIVES[index],
            Code::Function(index) => FUNCTIONS[index],
            Code::Command(index) => COMMANDS[index],
        };
        let mut kind = match code {
            Code::Connective(_) => connective(keyword),
            Code::Function(_) => TokenKind::Function,
            Code::Command(index) => TokenKind::Command(index as u16),
        };
        let span = self.span(image_offset, length);
        let before_bracket = keyword.as_bytes().strip_suffix(b"(");
        let has_bracket = before_bracket.is_some();
        let words = before_bracket.unwrap_or(keyword.as_bytes());
        let bracket = span.end - u32::from(has_bracket);
        let words_span = Span {
            end: bracket,
            ..span
        };
        for word in words.split(|&byte| byte == b' ') {
            self.push(Token {
                kind,
                bytes: word,
                span: words_span,
                image_offset,
            });
            kind = TokenKind::Word;
        }
        if has_bracket {
            let span = Span {
                start: bracket,
                ..span
            };
            self.push(Token {
                kind: TokenKind::Open(None),
                bytes: b"(",
                span,
                image_offset,
            });
        }
        length
    }

    /// Adds a token, and pairs it with its opening bracket if it is a closing one.
    fn push(&mut self, mut token: Token<'a>) {
        match token.kind {
            TokenKind::Open(_) => self.open.push(self.tokens.len()),
            TokenKind::Close { .. } => {
                if let Some(open) = self.open.pop() {
                    self.tokens[open].kind = TokenKind::Open(Some(self.tokens.len() as u32));
                    token.kind = TokenKind::Close { paired: true };
                }
            }
            _ => {}
        }
        self.tokens.push(token);
    }

    /// Returns the source span of some bytes of the image, without any line continuation or spaces
    /// at its end.
    fn span(&mut self, offset: u32, length: usize) -> Span {
        let start = self.origin(offset);
        let end = self.origin(offset + length as u32);
        let mut text = &self.source[start as usize..end as usize];
        while let Some(shorter) = text.strip_suffix(b"_\n") {
            text = shorter;
        }
        Span {
            start,
            end: start + text.trim_ascii_end().len() as u32,
        }
    }

    /// Maps an image offset to its source offset. The offsets must be given in ascending order.
    fn origin(&mut self, offset: u32) -> u32 {
        while self.anchors.get(1).is_some_and(|next| next.image <= offset) {
            self.anchors = &self.anchors[1..];
        }
        self.anchors[0].source_offset(offset)
    }
}

/// A token that the image stores as text.
struct PlainToken<'a> {
    kind: TokenKind,
    bytes: &'a [u8],
    /// The number of bytes that it takes in the image, including a string's quotes.
    length: usize,
}

fn plain_token(rest: &[u8]) -> PlainToken<'_> {
    let (kind, length) = match rest[0] {
        b'"' => {
            let text = &rest[1..][..run_length(&rest[1..], |byte| byte != b'"')];
            let kind = if text.len() > limits::MAX_STRING_LENGTH {
                TokenKind::Invalid(TokenError::LongString)
            } else {
                TokenKind::Text
            };
            return PlainToken {
                kind,
                bytes: text,
                length: string_length(rest),
            };
        }
        b'(' => (TokenKind::Open(None), 1),
        b')' => (TokenKind::Close { paired: false }, 1),
        b',' => (TokenKind::Comma, 1),
        b';' => (TokenKind::Semicolon, 1),
        b'#' => (TokenKind::Hash, 1),
        FOREIGN => (TokenKind::Invalid(TokenError::Character), 1),
        first if is_name_start(first) => (TokenKind::Word, word_length(rest)),
        first => match number_length(rest) {
            Some(length) => (number(&rest[..length]), length),
            None if first == b'.' => (TokenKind::Dot, 1),
            None if first == b'&' => (TokenKind::Invalid(TokenError::Prefix), 1),
            None => (TokenKind::Invalid(TokenError::Character), 1),
        },
    };
    PlainToken {
        kind,
        bytes: &rest[..length],
        length,
    }
}

/// Parses a numeric literal. An integer that is too large wraps, as on the board.
fn number(text: &[u8]) -> TokenKind {
    let (radix, digits) = radix(text).map_or((10, text), |radix| (radix, &text[2..]));
    let integer = digits.iter().try_fold(0i64, |value, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(value.wrapping_mul(radix.into()).wrapping_add(digit.into()))
    });
    if let Some(integer) = integer {
        return TokenKind::Int(integer);
    }
    let text = str::from_utf8(text).unwrap_or_default();
    let text = with_one_point(text);
    match text.trim_end_matches(['E', 'e', '+', '-']) {
        "." => TokenKind::Float(0.0),
        text => text
            .parse()
            .map_or(TokenKind::Invalid(TokenError::Number), TokenKind::Float),
    }
}

/// Reads a number with several points as the board does. In a short one without an exponent only
/// the last point counts, and any other ends at its second point.
fn with_one_point(number: &str) -> Cow<'_, str> {
    const MAX_SHORT_LENGTH: usize = 17;
    let Some((second, _)) = number.match_indices('.').nth(1) else {
        return number.into();
    };
    let is_short = number.len() <= MAX_SHORT_LENGTH && !number.contains(['E', 'e']);
    match number.rsplit_once('.') {
        Some((whole, fraction)) if is_short => {
            format!("{}.{fraction}", whole.replace('.', "")).into()
        }
        _ => number[..second].into(),
    }
}

fn connective(keyword: &str) -> TokenKind {
    TokenKind::Operator(match keyword {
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
        _ => return TokenKind::Reserved,
    })
}
