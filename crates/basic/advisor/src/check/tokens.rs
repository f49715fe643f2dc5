//! Splits the source into tokens, with the comments, colons and spellings that the tree leaves out.

use hotline_syntax::{Scalar, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or a keyword with its suffix, or a dot and a member's name.
    Word,
    Number,
    Text,
    Symbol,
    Colon,
    /// A `'` and the rest of its line.
    Comment,
    /// A REM and the rest of its line.
    Rem,
    /// A `/*`. The next token is its `*/`, if it has one.
    CommentStart,
    CommentEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Tells the lines apart. A line and its continuations are one.
    pub line: u32,
    pub starts_line: bool,
    /// Whether a command may stand here.
    pub starts_statement: bool,
}

pub struct Tokens<'a> {
    source: &'a Source,
    /// The tokens, in the order of their offsets.
    all: Vec<Token>,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Self {
        let mut scanner = Scanner {
            source,
            tokens: Vec::new(),
            line: 0,
            comment_end: None,
        };
        let mut lines = source.lines();
        while let Some(&line) = lines.split_off_first() {
            scanner.scan(line, lines);
        }
        let mut all = scanner.tokens;
        all.sort_by_key(|token| token.span.start);
        Self { source, all }
    }

    pub fn all(&self) -> &[Token] {
        &self.all
    }

    /// Returns the tokens that start at the offset or after it.
    pub fn from(&self, offset: u32) -> &[Token] {
        &self.all[self.all.partition_point(|token| token.span.start < offset)..]
    }

    pub fn before(&self, offset: u32) -> Option<&Token> {
        self.all[..self.all.len() - self.from(offset).len()].last()
    }

    pub fn within(&self, span: Span) -> &[Token] {
        let rest = self.from(span.start);
        &rest[..rest.partition_point(|token| token.span.start < span.end)]
    }

    /// Returns the tokens that follow the span on its line.
    pub fn rest_of_line(&self, span: Span) -> &[Token] {
        let line = self.before(span.end).map(|last| last.line);
        let rest = self.from(span.end);
        &rest[..rest.partition_point(|token| Some(token.line) == line)]
    }

    pub fn line_of(&self, span: Span) -> Option<u32> {
        self.from(span.start).first().map(|token| token.line)
    }

    /// Returns the text of a word, a number or a symbol. That of any other token is empty.
    pub fn word(&self, token: &Token) -> &'a str {
        match token.kind {
            Kind::Word | Kind::Number | Kind::Symbol => {
                str::from_utf8(self.source.text(token.span)).unwrap_or_default()
            }
            _ => "",
        }
    }

    /// Whether the token is this word or symbol, in any case.
    pub fn is(&self, token: &Token, word: &str) -> bool {
        self.word(token).eq_ignore_ascii_case(word)
    }

    /// Gives each token with the number of brackets that are open after it.
    pub fn with_depths<'t>(&self, tokens: &'t [Token]) -> impl Iterator<Item = (&'t Token, i32)> {
        tokens.iter().scan(0, |depth, token| {
            *depth += i32::from(self.is(token, "(")) - i32::from(self.is(token, ")"));
            Some((token, *depth))
        })
    }
}

/// Returns the span from the first token to the last.
pub fn span_of(tokens: &[Token]) -> Option<Span> {
    Some(Span {
        start: tokens.first()?.span.start,
        end: tokens.last()?.span.end,
    })
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
}

struct Scanner<'a> {
    source: &'a Source,
    tokens: Vec<Token>,
    line: u32,
    /// Where the `*/` of an open comment is. It is past the text if there is none.
    comment_end: Option<u32>,
}

impl Scanner<'_> {
    fn scan(&mut self, line: Span, later_lines: &[Span]) {
        let mut at = line.start;
        while at < line.end {
            let rest = Span { start: at, ..line };
            let text = self.source.text(rest);
            if let Some(end) = self.comment_end {
                if !(at..line.end).contains(&end) {
                    break;
                }
                self.comment_end = None;
                at = self.push(Kind::CommentEnd, end, 2);
            } else if text == b"_" {
                return;
            } else if text[0] <= b' ' {
                at += 1;
            } else if self.is_at_statement() && text.starts_with(b"/*") {
                at = self.push(Kind::CommentStart, at, 2);
                self.comment_end =
                    Some(self.find_comment_end(Span { start: at, ..line }, later_lines));
            } else {
                let (kind, length) = measure(text, self.is_at_statement());
                at = self.push(kind, at, length);
                if kind == Kind::Text && text[..length].ends_with(b" _") {
                    // The string goes on in the next line.
                    return;
                }
            }
        }
        self.line += 1;
    }

    fn last_of_line(&self) -> Option<&Token> {
        self.tokens.last().filter(|last| last.line == self.line)
    }

    fn is_at_statement(&self) -> bool {
        self.last_of_line().is_none_or(|last| match last.kind {
            Kind::Colon | Kind::CommentEnd => true,
            Kind::Number => last.starts_line,
            Kind::Word => {
                let word = self.source.text(last.span);
                word.eq_ignore_ascii_case(b"Then") || word.eq_ignore_ascii_case(b"Else")
            }
            _ => false,
        })
    }

    /// Adds a token, and returns the offset after it.
    fn push(&mut self, kind: Kind, start: u32, length: usize) -> u32 {
        let end = start + length as u32;
        self.tokens.push(Token {
            kind,
            span: Span { start, end },
            line: self.line,
            starts_line: self.last_of_line().is_none(),
            starts_statement: self.is_at_statement(),
        });
        end
    }

    /// Finds the `*/` that Hotline takes: one on the same line, else one that starts a line before
    /// the next comment, else the first.
    fn find_comment_end(&self, rest: Span, later_lines: &[Span]) -> u32 {
        let find = |text: &[u8], pair: &[u8]| text.windows(2).position(|other| other == pair);
        let end_in =
            |span: Span| find(self.source.text(span), b"*/").map(|at| span.start + at as u32);
        if let Some(end) = end_in(rest) {
            return end;
        }
        let mut first = None;
        for &line in later_lines {
            let text = self.source.text(line);
            if text.trim_ascii_start().starts_with(b"*/") {
                first = end_in(line);
                break;
            }
            first = first.or(end_in(line));
            let mut outside_strings = text.split(|&byte| byte == b'"').step_by(2);
            if first.is_some() && outside_strings.any(|code| find(code, b"/*").is_some()) {
                break;
            }
        }
        first.unwrap_or(u32::MAX)
    }
}

/// Returns the kind and the length of the token that starts `text`.
fn measure(text: &[u8], starts_statement: bool) -> (Kind, usize) {
    let run = |from: usize, belongs: fn(u8) -> bool| {
        from + text[from..]
            .iter()
            .take_while(|&&byte| belongs(byte))
            .count()
    };
    match text {
        [b'\'', ..] => (Kind::Comment, text.len()),
        [b':', ..] => (Kind::Colon, 1),
        [b'"', ..] => (Kind::Text, text.len().min(run(1, |byte| byte != b'"') + 1)),
        [b'&', b'H' | b'h' | b'O' | b'o' | b'B' | b'b', ..] => {
            (Kind::Number, run(2, |byte| byte.is_ascii_hexdigit()))
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let digits = run(0, |byte| byte.is_ascii_digit() || byte == b'.');
            let length = match text[digits..] {
                [b'E' | b'e', b'+' | b'-' | b'0'..=b'9', ..] => {
                    run(digits + 2, |byte| byte.is_ascii_digit())
                }
                _ => digits,
            };
            (Kind::Number, length)
        }
        [first, ..] if is_name_byte(*first) => {
            let name = run(0, is_name_byte);
            if starts_statement && text[..name].eq_ignore_ascii_case(b"Rem") {
                return (Kind::Rem, text.len());
            }
            let suffix = text.get(name).copied().and_then(Scalar::of_suffix);
            (Kind::Word, name + usize::from(suffix.is_some()))
        }
        [b'<' | b'>', b'<' | b'>' | b'=', ..] | [b'=', b'<' | b'>', ..] => (Kind::Symbol, 2),
        _ => (Kind::Symbol, 1),
    }
}
