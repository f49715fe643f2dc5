//! Searching in strings and long strings, for plain text or for a regular expression.

use crate::state::State;
use hotline_memory::Address;
use hotline_runtime::{Place, Result, Runtime, Text, Value};
use std::ops::Range;

/// Returns the addresses of a string's bytes.
pub fn span_of(text: Text) -> Range<Address> {
    text.address..text.address + u32::from(text.length)
}

/// Returns where `wanted` first occurs from `start` on, or 0. Positions count from 1.
pub fn position(text: &[u8], wanted: &[u8], start: i64) -> i64 {
    let Some((&first, rest)) = wanted.split_first() else {
        return 0;
    };
    let mut candidates = text
        .windows(wanted.len())
        .zip(1..)
        .skip((start - 1).max(0) as usize);
    candidates
        .find(|(here, _)| here[0] == first && here[1..] == *rest)
        .map_or(0, |(_, position)| position)
}

/// Returns where a pattern first matches in the bytes at `within`, counting from 1, or 0. The first
/// `skipped` bytes are not searched. The length of the match is stored in `size`.
pub fn find_pattern_in(
    runtime: &mut Runtime,
    pattern: Text,
    within: Range<Address>,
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
