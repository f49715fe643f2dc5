//! String literals under OPTION ESCAPE.

use crate::{Result, Runtime, fail};
use std::borrow::Cow;

impl Runtime {
    /// Returns the string that a literal stands for.
    pub fn literal<'a>(&self, written: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        if self.state.options.escape && written.contains(&b'\\') {
            unescape(written).map(Cow::Owned)
        } else {
            Ok(Cow::Borrowed(written))
        }
    }
}

fn unescape(mut rest: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let (byte, used) = match rest {
            [b'\\', after @ ..] if !after.is_empty() => escaped(after)?,
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[used..];
    }
    Ok(bytes)
}

/// Parses the text after a backslash. Returns the byte, and the length of the sequence with its
/// backslash.
fn escaped(after: &[u8]) -> Result<(u8, usize)> {
    let number = |digits: Option<&[u8]>, radix| {
        digits?.iter().try_fold(0, |sum, &digit| {
            Some(sum * radix + char::from(digit).to_digit(radix)?)
        })
    };
    let code = if after[0] == b'&' {
        number(after.get(1..3), 16)
    } else {
        number(after.get(..3), 10)
    };
    let letter = match (code, after[0]) {
        (Some(0), _) => fail!("Illegal escape sequence, use CHR$(0) for the Null character"),
        (Some(code), _) => return Ok((code as u8, 4)),
        (_, b'a') => 7,
        (_, b'b') => 8,
        (_, b'e') => 27,
        (_, b'f') => 12,
        (_, b'n') => b'\n',
        (_, b'q') => b'"',
        (_, b'r') => b'\r',
        (_, b't') => b'\t',
        (_, b'v') => 11,
        (_, other) => other,
    };
    Ok((letter, 2))
}
