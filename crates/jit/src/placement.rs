//! Chooses where in a cache line a function starts. Cranelift aligns no loops, and a tight loop
//! that straddles two lines can take twice as long.

use crate::X86;
use std::ops::Range;

pub const CACHE_LINE: usize = 64;

/// Finds the loops of up to 256 bytes in x86 code, by their jumps back. A stray match costs nothing
/// but speed.
fn tight_loops(code: &[u8]) -> Vec<Range<usize>> {
    let loop_ending_with = |(bytes, end): (&[u8], usize)| match *bytes {
        // These are a conditional and a plain jump, with a 32-bit distance from -256 to -1.
        [0x0F, 0x80..=0x8F, low, 0xFF, 0xFF, 0xFF] | [_, 0xE9, low, 0xFF, 0xFF, 0xFF] => {
            let length = 256 - usize::from(low);
            Some(end.checked_sub(length)?..end)
        }
        _ => None,
    };
    code.windows(6)
        .zip(6..)
        .filter_map(loop_ending_with)
        .collect()
}

/// The offset, a multiple of `alignment`, at which the fewest loops take a line more than they
/// need. The shorter a loop, the more it counts.
pub fn best_offset(code: &[u8], alignment: usize) -> usize {
    let loops = if X86 { tight_loops(code) } else { Vec::new() };
    let cost = |offset: &usize| {
        let straddles = |body: &&Range<usize>| {
            let start = (offset + body.start) % CACHE_LINE;
            let lines = (start + body.len()).div_ceil(CACHE_LINE);
            lines > body.len().div_ceil(CACHE_LINE)
        };
        loops
            .iter()
            .filter(straddles)
            .map(|body| 4096 / body.len())
            .sum::<usize>()
    };
    (0..CACHE_LINE)
        .step_by(alignment.max(1))
        .min_by_key(cost)
        .unwrap_or_default()
}

#[cfg(all(test, target_arch = "x86_64"))]
#[test]
fn a_loop_is_moved_off_the_end_of_a_line() {
    let mut code = vec![0x90; 70];
    code.extend([0x0F, 0x8C, 240, 0xFF, 0xFF, 0xFF]);
    assert_eq!(best_offset(&code, 1), 4);
    assert_eq!(best_offset(&code, 16), 16);
    assert_eq!(best_offset(&code[4..], 1), 8);
    assert_eq!(best_offset(&code[30..], 1), 0);
}
