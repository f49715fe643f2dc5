//! Regular expressions, in the board's dialect. Matching takes time in proportion to the text.

use hotline_runtime::{Result, fault};
use regex::bytes::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A cache of compiled patterns.
#[derive(Default)]
pub struct Patterns {
    compiled: FxHashMap<Box<[u8]>, Regex>,
}

impl Patterns {
    const MAX_CACHED: usize = 64;
    const MAX_COMPILED_BYTES: usize = 1 << 18;

    fn get(&mut self, pattern: &[u8]) -> Result<&Regex> {
        if !self.compiled.contains_key(pattern) {
            let mut builder = RegexBuilder::new(&translate(pattern));
            builder
                .unicode(false)
                .dot_matches_new_line(true)
                .size_limit(Self::MAX_COMPILED_BYTES);
            let regex = builder
                .build()
                .map_err(|_| fault("Invalid regular expression"))?;
            if self.compiled.len() == Self::MAX_CACHED {
                self.compiled.clear();
            }
            self.compiled.insert(pattern.into(), regex);
        }
        Ok(&self.compiled[pattern])
    }

    /// Returns the first match in the text.
    pub fn find(&mut self, pattern: &[u8], text: &[u8]) -> Result<Option<Range<usize>>> {
        Ok(self.get(pattern)?.find(text).map(|found| found.range()))
    }
}

fn literal(byte: u8) -> String {
    format!("\\x{byte:02X}")
}

/// Translates a pattern into the notation of the `regex` crate, in which more characters are
/// special.
fn translate(mut rest: &[u8]) -> String {
    let mut translated = String::new();
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        translated += &match byte {
            b'\\' => escape(&mut rest, b"dDsSwWbB"),
            b'[' => class(&mut rest),
            b'{' => count(&mut rest).unwrap_or_else(|| literal(byte)),
            b'(' => "(?:".into(),
            b'.' | b'^' | b'$' | b'*' | b'+' | b'?' | b'|' | b')' => char::from(byte).into(),
            _ => literal(byte),
        };
    }
    translated
}

/// Translates what follows a backslash. Every byte but `x` and those in `special` stands for
/// itself.
fn escape(rest: &mut &[u8], special: &[u8]) -> String {
    let (translated, used) = match **rest {
        [b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            (format!("\\x{}{}", char::from(high), char::from(low)), 3)
        }
        [letter, ..] if special.contains(&letter) => (format!("\\{}", char::from(letter)), 1),
        [other, ..] => (literal(other), 1),
        [] => (literal(b'\\'), 0),
    };
    *rest = &rest[used..];
    translated
}

/// Translates what follows a `[`. A class that is never closed is left for the compiler to reject.
fn class(rest: &mut &[u8]) -> String {
    let mut translated = String::from("[");
    if let Some(after) = rest.strip_prefix(b"^") {
        translated.push('^');
        *rest = after;
    }
    let mut can_start_range = false;
    while let Some((&byte, after)) = rest.split_first() {
        *rest = after;
        let item = match byte {
            b']' => return translated + "]",
            b'\\' => escape(rest, b"dDsSwW"),
            b'-' if can_start_range && after.first() != Some(&b']') => "-".into(),
            _ => literal(byte),
        };
        can_start_range = item.starts_with("\\x") && !translated.ends_with('-');
        translated += &item;
    }
    translated
}

/// Translates what follows a `{`, if that is `n}`, `n,}`, `,m}` or `n,m}`.
fn count(rest: &mut &[u8]) -> Option<String> {
    let length = rest
        .iter()
        .position(|byte| !byte.is_ascii_digit() && *byte != b',')?;
    if rest[length] != b'}' || !rest[..length].iter().any(u8::is_ascii_digit) {
        return None;
    }
    let translated = format!("{{0{}", String::from_utf8_lossy(&rest[..=length]));
    *rest = &rest[length + 1..];
    Some(translated)
}
