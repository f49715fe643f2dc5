//! How a value is written into a command's text, and what it is when it has been read back.
//!
//! [`write_bare`] is the definition. [`reread`] predicts its outcome, so that a value can skip the
//! round trip through text. For example, the float `2.0` is written as `2`, and so is read back as
//! an integer.

use super::script::KEYWORDS;
use super::{MappedText, Position, scan};
use crate::value::{Value, display, number};

/// A longer block is passed as a value, like a sealed one.
const MAX_PASTED_BLOCK_LENGTH: usize = 500;

/// Where a value comes from. An argument loses its quotes or parentheses on the way; a result does
/// not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Brace,
    Argument,
}

/// Whether the text reads back as one word, and as itself.
fn is_word(text: &str) -> bool {
    let bytes = text.as_bytes();
    let fits = |(at, byte): (usize, &u8)| match byte {
        b'.' => {
            bytes[..at].last().is_some_and(u8::is_ascii_digit)
                && bytes.get(at + 1).is_some_and(u8::is_ascii_digit)
        }
        b',' | b'(' | b')' | b'{' | b'}' | b'[' | b']' | b'"' | b'\'' | b'\\' => false,
        b':' | b';' | b'&' | b'|' | b'~' | b'?' | b'$' => false,
        _ => *byte > b' ',
    };
    let has_wide_space = !text.is_ascii() && text.contains(char::is_whitespace);
    !bytes.is_empty() && bytes.iter().enumerate().all(fits) && !has_wide_space
}

/// Returns the characters of a value that is written as a bare word.
fn word(value: &Value, origin: Origin) -> Option<&str> {
    let text = match value {
        Value::Symbol(text) => text,
        Value::Str(text) | Value::Plain(text) if origin == Origin::Argument => text,
        _ => return None,
    };
    is_word(text).then_some(&**text)
}

/// Whether the value becomes program text that does not simply stand for it: a block in place of
/// `$N`, or a result that is a symbol of more than one plain word, such as an item of `(~a, ~b)`.
#[inline]
pub fn is_pasted(value: &Value, origin: Origin) -> bool {
    match (value, origin) {
        (Value::Block(block), Origin::Argument) => {
            !block.sealed && block.text.len() <= MAX_PASTED_BLOCK_LENGTH
        }
        (Value::Symbol(text), Origin::Brace) => !is_word(text),
        _ => false,
    }
}

/// Writes the value outside quotes.
pub fn write_bare(out: &mut MappedText, value: &Value, origin: Origin, at: Position) {
    if let Some(word) = word(value, origin) {
        return out.write(word, at);
    }
    match value {
        Value::Nil => out.write("nil", at),
        Value::Undefined | Value::False | Value::True | Value::Int(_) | Value::Float(_) => {
            out.write(&value.text(), at)
        }
        Value::Str(text) | Value::Plain(text) => out.write(&format!("\"{}\"", escaped(text)), at),
        Value::Symbol(text) if is_pasted(value, origin) => out.write(text, at),
        Value::Block(block) if is_pasted(value, origin) => {
            if block.text.as_str().contains(['~', '?']) {
                let code = escaped_if(&value.text(), |byte| b"\\'".contains(&byte));
                out.write(&format!("'{code}'"), at);
            } else {
                out.append(&block.text, 0..block.text.len());
            }
        }
        _ => out.write_object(value.clone(), at),
    }
}

/// Returns what the parser makes of the output of [`write_bare`], for a value that is not pasted.
#[inline]
pub fn reread(value: &Value, origin: Origin) -> Value {
    match value {
        Value::Int(integer) => Value::Int(*integer),
        Value::Float(float) => number::reread(float.get()),
        Value::List(list) => Value::List(list.clone()),
        _ => reread_other(value, origin),
    }
}

fn reread_other(value: &Value, origin: Origin) -> Value {
    match (value, word(value, origin)) {
        (Value::Str(text) | Value::Plain(text) | Value::Symbol(text), Some(word)) => {
            Value::of_reserved_word(word).unwrap_or_else(|| Value::Symbol(text.clone()))
        }
        (Value::Plain(text), None) => Value::Str(text.clone()),
        (Value::Undefined, _) => Value::symbol("undefined"),
        _ => value.clone(),
    }
}

/// Whether the value, written where a key or a variable's name goes, is read back as its own text.
pub fn is_name(value: &Value, origin: Origin) -> bool {
    match word(value, origin) {
        Some(word) => Value::of_reserved_word(word).is_none(),
        None => matches!(reread(value, origin), Value::Int(_) | Value::Str(_)),
    }
}

/// Adds the characters that the value contributes to a quoted string.
pub fn write_characters(out: &mut String, value: &Value, origin: Origin) {
    match (value, origin) {
        (Value::Nil, Origin::Brace) => out.push_str("nil"),
        (Value::Undefined, Origin::Brace) => out.push_str("<undefined>"),
        _ => display::write(out, value),
    }
}

/// Whether the value stays inside the quotes that it is written in. A list from a brace does not:
/// it is written as it is shown, so its own quotes end the string around it.
pub fn keeps_quotes_closed(value: &Value, origin: Origin) -> bool {
    origin == Origin::Argument || !matches!(value, Value::List(_))
}

/// Writes the value inside quotes.
pub fn write_quoted(out: &mut MappedText, value: &Value, origin: Origin, at: Position) {
    let mut characters = String::new();
    write_characters(&mut characters, value, origin);
    if keeps_quotes_closed(value, origin) {
        characters = escaped(&characters);
    }
    out.write(&characters, at);
}

/// Writes the value of `${...}`: a list's items, a block's code, or a string's characters.
pub fn write_spliced(out: &mut MappedText, value: &Value, quoted: bool, at: Position) {
    let mut text = MappedText::default();
    match value {
        Value::List(list) => write_each(&mut text, &list.items(), at, |out, item| {
            write_bare(out, item, Origin::Brace, at)
        }),
        Value::Block(block) => text.append(&block.text, 0..block.text.len()),
        _ => text.write(&value.text(), at),
    }
    if quoted {
        let mut shown = String::new();
        text.write_shown(&mut shown);
        out.write(&escaped_if(&shown, |byte| b"\\\"".contains(&byte)), at);
    } else {
        out.append(&text, 0..text.len());
    }
}

/// Writes `$*`. Strings keep their quotes as characters.
pub fn write_all(out: &mut MappedText, arguments: &[Value], quoted: bool, at: Position) {
    write_each(out, arguments, at, |out, argument| match argument {
        Value::Str(text) | Value::Plain(text) => {
            let needs_escape = |byte: u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
            let literal = escaped_if(&format!("\"{text}\""), needs_escape);
            out.write(&literal.replace("\\\n", "\\n"), at);
        }
        Value::Block(_) if quoted => out.write(&escaped(&format!("({})", argument.text())), at),
        _ if quoted => write_quoted(out, argument, Origin::Argument, at),
        _ => write_bare(out, argument, Origin::Brace, at),
    });
}

fn write_each(
    out: &mut MappedText,
    values: &[Value],
    at: Position,
    write: impl Fn(&mut MappedText, &Value),
) {
    for (index, value) in values.iter().enumerate() {
        if index > 0 {
            out.write(", ", at);
        }
        write(out, value);
    }
}

/// Whether the argument, pasted into a block, would mean there just what it means in a command: it
/// has no keyword, comment or operator for the block's parser to find.
pub fn is_inert(value: &Value, quoted: bool) -> bool {
    let Some(text) = value.as_text() else {
        let is_scalar = matches!(
            value,
            Value::Nil | Value::False | Value::True | Value::Int(_) | Value::Float(_)
        );
        return is_scalar || !(quoted || is_pasted(value, Origin::Argument));
    };
    let is_plain = |character| scan::is_name_character(character) || " -.,".contains(character);
    let is_keyword = |part| KEYWORDS.iter().any(|(word, _)| *word == part);
    let has_keyword = || is_word(text) && text.split(['-', '.']).any(is_keyword);
    text.chars().all(is_plain) && (quoted || !has_keyword())
}

/// Escapes the text, so that no later substitution or parse can take it for anything but the
/// contents of a string.
fn escaped(text: &str) -> String {
    let text = text.replace('\\', "\\x5C");
    let text = escaped_if(&text, |byte| b"\"'~?{}".contains(&byte));
    text.replace('$', "\\x24")
}

fn escaped_if(text: &str, needs_escape: impl Fn(u8) -> bool) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\0' => out.push_str("\\0"),
            _ if u8::try_from(character).is_ok_and(&needs_escape) => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    out
}
