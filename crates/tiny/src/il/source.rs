//! Reads one line of IL source, in Pittman's syntax or in zpekic's.

use super::opcode::{BC, BE, BN, BV, J, JS, LAST, LB, LN, MNEMONICS, PC, SA, SX};

#[derive(Default)]
pub struct Line<'a> {
    pub label: Option<&'a str>,
    pub content: Content<'a>,
}

#[derive(Default)]
pub enum Content<'a> {
    #[default]
    Nothing,
    Origin(usize),
    Instruction(Instruction<'a>),
    /// The line number 0.
    EndOfFile,
}

pub struct Instruction<'a> {
    /// Complete, but for the bits of a target.
    pub code: Vec<u8>,
    /// A label, or `*` for an error stop.
    pub target: Option<&'a str>,
    /// What its error stop says.
    pub message: String,
}

/// A message, and the part of the line that it is about.
pub type CliError<'a> = (String, &'a str);

/// `line` without the `0011 80BD;` that a listing puts in front.
pub fn without_listing_columns(line: &str) -> &str {
    let is_listed = |(columns, _): &(&str, &str)| {
        columns.find(' ') == Some(4)
            && columns
                .bytes()
                .all(|byte| byte.is_ascii_hexdigit() || byte == b' ')
    };
    line.split_once(';')
        .filter(is_listed)
        .map_or(line, |(_, rest)| rest.strip_prefix(' ').unwrap_or(rest))
}

/// The label is kept even where the rest is wrong, so that one mistake makes one error.
pub fn parse(line: &str) -> (Line<'_>, Option<CliError<'_>>) {
    let mut reader = Reader {
        rest: without_listing_columns(line),
    };
    let number = reader.take_while(|c| c.is_ascii_digit());
    if number.parse() == Ok(0) && reader.peek().is_none() {
        return (
            Line {
                label: None,
                content: Content::EndOfFile,
            },
            None,
        );
    }
    let label = reader.eat(":").then(|| reader.name());
    let content = match label {
        Some("") => reader.complain("a colon needs a label after it"),
        _ => reader.content(),
    };
    match content {
        Ok(content) => (Line { label, content }, None),
        Err(error) => (
            Line {
                label,
                ..Line::default()
            },
            Some(error),
        ),
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn complain<T>(&self, message: &str) -> Result<T, CliError<'a>> {
        Err((message.into(), self.rest))
    }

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
        let taken;
        (taken, self.rest) = self
            .rest
            .split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn name(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn content(&mut self) -> Result<Content<'a>, CliError<'a>> {
        if self.eat(".ORG ") || self.eat(".ORG\t") {
            return Ok(Content::Origin(self.number(super::CAPACITY as u16)?.into()));
        }
        if self.peek().is_none() || self.eat(".") || self.eat("//") {
            return Ok(Content::Nothing);
        }
        let name = self.take_while(|c| !c.is_whitespace() && c != '/');
        match MNEMONICS
            .iter()
            .find(|(mnemonic, _)| mnemonic.eq_ignore_ascii_case(name))
        {
            Some(&(_, opcode)) => self.instruction(opcode).map(Content::Instruction),
            None => Err((format!("there is no instruction {name:?}"), name)),
        }
    }

    fn instruction(&mut self, opcode: u8) -> Result<Instruction<'a>, CliError<'a>> {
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
            Some("*") => usual_message(&code),
            _ => String::new(),
        };
        Ok(Instruction {
            code,
            target,
            message,
        })
    }

    fn target(&mut self) -> Result<&'a str, CliError<'a>> {
        let target = if self.peek() == Some('*') {
            self.take_while(|c| c == '*')
        } else {
            self.name()
        };
        self.rest = self.rest.strip_prefix(',').unwrap_or(self.rest);
        if target.is_empty() {
            self.complain("expected a label")
        } else {
            Ok(target)
        }
    }

    /// A sum of products of decimal numbers.
    fn number(&mut self, highest: u16) -> Result<u16, CliError<'a>> {
        self.peek();
        let start = self.rest;
        let value = self
            .sum()
            .and_then(|value| u16::try_from(value).ok())
            .filter(|&value| value <= highest);
        value.ok_or_else(|| (format!("expected a number from 0 to {highest}"), start))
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

    /// A number that runs into a letter, such as `0x1F`, is refused rather than read as 0 and a comment.
    fn digits(&mut self) -> Option<i64> {
        self.name().parse().ok()
    }

    /// Without a digit after it, the sign starts a comment.
    fn operator(&mut self, operators: [char; 2]) -> Option<char> {
        let operator = self.peek().filter(|c| operators.contains(c))?;
        let after = self.rest[1..].trim_start();
        after.starts_with(|c: char| c.is_ascii_digit()).then(|| {
            self.rest = after;
            operator
        })
    }

    /// Between two of any delimiter. A `^` makes a control character of the one before it.
    fn string(&mut self) -> Result<Vec<u8>, CliError<'a>> {
        let Some(delimiter) = self
            .peek()
            .filter(|&c| c != '^' && !self.rest.starts_with("//"))
        else {
            return self.complain("expected a string");
        };
        let Some((text, rest)) = self.rest[delimiter.len_utf8()..].split_once(delimiter) else {
            return self.complain("the string is not closed");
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
            _ => return self.complain("a string needs one or more ASCII characters"),
        }
        self.rest = rest;
        Ok(bytes)
    }
}

fn usual_message(code: &[u8]) -> String {
    match code[0] {
        BC => format!(
            "expected {:?}",
            code[1..]
                .iter()
                .map(|byte| char::from(byte & !LAST))
                .collect::<String>()
        ),
        BV => "expected a variable".into(),
        BN => "expected a number".into(),
        BE => "expected the end of the line".into(),
        _ => "syntax error".into(),
    }
}
