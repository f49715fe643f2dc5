//! Regular expressions, in the board's dialect. Matching takes time in proportion to the text.

use crate::state::State;
use hotline_runtime::{Place, Result, Runtime, Text, Value, fault};
use regex::bytes::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The patterns that have been compiled.
#[derive(Default)]
pub struct Patterns {
    compiled: FxHashMap<Box<[u8]>, Regex>,
}

impl Patterns {
    const MAX_KEPT: usize = 64;
    const LARGEST_COMPILED: usize = 1 << 18;

    fn get(&mut self, pattern: &[u8]) -> Result<&Regex> {
        if !self.compiled.contains_key(pattern) {
            let mut builder = RegexBuilder::new(&translate(pattern));
            builder
                .unicode(false)
                .dot_matches_new_line(true)
                .size_limit(Self::LARGEST_COMPILED);
            let regex = builder
                .build()
                .map_err(|_| fault("Invalid regular expression"))?;
            if self.compiled.len() == Self::MAX_KEPT {
                self.compiled.clear();
            }
            self.compiled.insert(pattern.into(), regex);
        }
        Ok(&self.compiled[pattern])
    }

    /// The first match in the text.
    pub fn find(&mut self, pattern: &[u8], text: &[u8]) -> Result<Option<Range<usize>>> {
        Ok(self.get(pattern)?.find(text).map(|found| found.range()))
    }
}

/// Where a pattern first matches in the bytes at `within`, after the first `skipped`, counting from
/// 1, or 0. The length of the match goes in `size`.
pub fn search(
    runtime: &mut Runtime,
    pattern: Text,
    within: Range<u32>,
    skipped: usize,
    size: Place,
) -> Result<Value> {
    let (state, memory) = runtime.builtin_state_and_memory::<State>();
    let pattern = memory.bytes(pattern.address, pattern.length.into());
    let found = match memory.bytes(within.start, within.len()).get(skipped..) {
        Some(text) => state.patterns.find(pattern, text)?,
        None => None,
    };
    runtime.store(size, found.as_ref().map_or(0, |found| found.len() as i64))?;
    Ok(found
        .map_or(0, |found| (skipped + found.start + 1) as i64)
        .into())
}

fn literal(byte: u8) -> String {
    format!("\\x{byte:02X}")
}

/// The same pattern in the notation of the `regex` crate, which gives more characters a meaning.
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

/// What follows a backslash. Only the letters in `special`, and `x`, do not stand for themselves.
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

/// What follows a `[`. One that is never closed is left for the compiler to refuse.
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

/// What follows a `{`, if that is `n}`, `n,}`, `,m}` or `n,m}`.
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
