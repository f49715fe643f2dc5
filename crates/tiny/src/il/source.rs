//! Reads one line of IL source, in Pittman's syntax or in zpekic's.

use super::CAPACITY;
use super::opcode::{BC, BE, BN, BV, J, JS, LAST, LB, LN, MNEMONICS, PC, SA, SX};

#[derive(Default)]
pub struct ParsedLine<'a> {
    pub label: Option<&'a str>,
    pub content: Content<'a>,
}

#[derive(Default)]
pub enum Content<'a> {
    #[default]
    Nothing,
    Origin(usize),
    Instruction(Instruction<'a>),
    /// A line that holds only the number 0 ends the file.
    EndOfFile,
}

pub struct Instruction<'a> {
    /// The encoded instruction, with the bits of its target still to be filled in.
    pub code: Vec<u8>,
    /// A label, or `*` for an error stop.
    pub target: Option<&'a str>,
    /// The message of its error stop, if it has one.
    pub message: String,
}

pub struct ParseError<'a> {
    pub message: String,
    /// The slice of the line that the message is about.
    pub part: &'a str,
}

/// Returns `line` without the `0011 80BD;` that a listing puts in front.
pub fn without_listing_columns(line: &str) -> &str {
    let Some((columns, rest)) = line.split_once(';') else {
        return line;
    };
    let is_hex_or_space = |byte: u8| byte.is_ascii_hexdigit() || byte == b' ';
    if columns.find(' ') == Some(4) && columns.bytes().all(is_hex_or_space) {
        rest.strip_prefix(' ').unwrap_or(rest)
    } else {
        line
    }
}

/// Parses a line. Its label is kept even if the rest is wrong, so that one mistake makes one error.
pub fn parse(line: &str) -> (ParsedLine<'_>, Option<ParseError<'_>>) {
    let mut reader = Reader {
        rest: without_listing_columns(line),
    };
    let number = reader.take_while(|c| c.is_ascii_digit());
    if number.parse() == Ok(0) && reader.peek().is_none() {
        let end = ParsedLine {
            label: None,
            content: Content::EndOfFile,
        };
        return (end, None);
    }
    let label = if reader.eat(":") {
        Some(reader.name())
    } else {
        None
    };
    let content = match label {
        Some("") => reader.fail("a colon needs a label after it"),
        _ => reader.content(),
    };
    match content {
        Ok(content) => (ParsedLine { label, content }, None),
        Err(error) => {
            let content = Content::Nothing;
            (ParsedLine { label, content }, Some(error))
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn fail<T>(&self, message: &str) -> Result<T, ParseError<'a>> {
        Err(ParseError {
            message: message.into(),
            part: self.rest,
        })
    }

    /// Skips white space, and returns the next character.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek();
        let found = self
            .rest
            .get(..text.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(text));
        if found {
            self.rest = &self.rest[text.len()..];
        }
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.peek();
        let length = self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn name(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn content(&mut self) -> Result<Content<'a>, ParseError<'a>> {
        if self.eat(".ORG ") || self.eat(".ORG\t") {
            return Ok(Content::Origin(self.number(CAPACITY as u16)?.into()));
        }
        if self.peek().is_none() || self.eat(".") || self.eat("//") {
            return Ok(Content::Nothing);
        }
        let name = self.take_while(|c| !c.is_whitespace() && c != '/');
        let known = MNEMONICS
            .iter()
            .find(|(mnemonic, _)| mnemonic.eq_ignore_ascii_case(name));
        match known {
            Some(&(_, opcode)) => self.instruction(opcode).map(Content::Instruction),
            None => Err(ParseError {
                message: format!("there is no instruction {name:?}"),
                part: name,
            }),
        }
    }

    fn instruction(&mut self, opcode: u8) -> Result<Instruction<'a>, ParseError<'a>> {
        let target = if opcode == SA || opcode >= JS {
            Some(self.target()?)
        } else {
            None
        };
        let mut code = vec![opcode];
        match opcode {
            SX => code[0] += self.number(7)? as u8,
            LB => code.push(self.number(u8::MAX.into())? as u8),
            LN => code.extend(self.number(u16::MAX)?.to_be_bytes()),
            SA | JS | J => code.push(0),
            PC | BC => code.extend(self.string()?),
            _ => {}
        }
        let message = match target {
            Some("*") if self.eat("!") || self.eat("//") && self.eat("!") => {
                self.rest.trim().into()
            }
            Some("*") => default_message(&code),
            _ => String::new(),
        };
        Ok(Instruction {
            code,
            target,
            message,
        })
    }

    fn target(&mut self) -> Result<&'a str, ParseError<'a>> {
        let target = if self.peek() == Some('*') {
            self.take_while(|c| c == '*')
        } else {
            self.name()
        };
        self.rest = self.rest.strip_prefix(',').unwrap_or(self.rest);
        if target.is_empty() {
            self.fail("expected a label")
        } else {
            Ok(target)
        }
    }

    /// Reads a number from 0 to `max`, which may be written as a sum of products of decimal
    /// numbers.
    fn number(&mut self, max: u16) -> Result<u16, ParseError<'a>> {
        self.peek();
        let start = self.rest;
        let value = self
            .sum()
            .and_then(|value| u16::try_from(value).ok())
            .filter(|&value| value <= max);
        value.ok_or_else(|| ParseError {
            message: format!("expected a number from 0 to {max}"),
            part: start,
        })
    }

    fn sum(&mut self) -> Option<i64> {
        let mut sum = self.product()?;
        while let Some(operator) = self.operator(['+', '-']) {
            let term = self.product()?;
            sum = if operator == '+' {
                sum.checked_add(term)
            } else {
                sum.checked_sub(term)
            }?;
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<i64> {
        let mut product = self.digits()?;
        while let Some(operator) = self.operator(['*', '/']) {
            let factor = self.digits()?;
            product = if operator == '*' {
                product.checked_mul(factor)
            } else {
                product.checked_div(factor)
            }?;
        }
        Some(product)
    }

    /// Reads a decimal number. One that runs into a letter, such as `0x1F`, is refused rather than
    /// read as 0 and a comment.
    fn digits(&mut self) -> Option<i64> {
        self.name().parse().ok()
    }

    /// Reads one of `operators`. One that has no digit after it starts a comment instead.
    fn operator(&mut self, operators: [char; 2]) -> Option<char> {
        let operator = self.peek().filter(|c| operators.contains(c))?;
        let after = self.rest[1..].trim_start();
        if !after.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        self.rest = after;
        Some(operator)
    }

    /// Reads a string, which any character may delimit. A `^` makes a control character of the one
    /// before it.
    fn string(&mut self) -> Result<Vec<u8>, ParseError<'a>> {
        let delimiter = match self.peek() {
            Some(first) if first != '^' && !self.rest.starts_with("//") => first,
            _ => return self.fail("expected a string"),
        };
        let Some((text, rest)) = self.rest[delimiter.len_utf8()..].split_once(delimiter) else {
            return self.fail("the string is not closed");
        };
        let mut bytes: Vec<u8> = Vec::new();
        for byte in text.bytes() {
            match bytes.last_mut() {
                Some(last @ 0x40..) if byte == b'^' => *last -= 0x40,
                _ => bytes.push(byte),
            }
        }
        match bytes.last_mut() {
            Some(last) if text.is_ascii() => *last |= LAST,
            _ => return self.fail("a string needs one or more ASCII characters"),
        }
        self.rest = rest;
        Ok(bytes)
    }
}

/// Returns the message of an error stop for which the source gives none.
fn default_message(code: &[u8]) -> String {
    match code[0] {
        BC => {
            let characters = code[1..].iter().map(|byte| char::from(byte & !LAST));
            let word: String = characters.collect();
            format!("expected {word:?}")
        }
        BV => "expected a variable".into(),
        BN => "expected a number".into(),
        BE => "expected the end of the line".into(),
        _ => "syntax error".into(),
    }
}
