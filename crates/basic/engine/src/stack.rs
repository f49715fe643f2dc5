//! Keeps enough of the host's stack free for a program's calls.

use hotline_memory::{address_space_limit, check_address_space};
use hotline_runtime::Result;
use hotline_runtime::storage::out_of_address_space;

/// Compiled code calls itself to the limit of depth without looking at the host's stack.
const HEADROOM: usize = 64 << 20;
const GROWTH: usize = 256 << 20;
const GROWTH_UNDER_LIMIT: usize = 128 << 20;

#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> Result<T> {
    if stacker::remaining_stack().is_some_and(|remaining| remaining >= HEADROOM) {
        return Ok(work());
    }
    Ok(stacker::grow(growth()?, work))
}

/// `stacker` panics if it cannot map a stack, so the room for one is checked first.
#[cold]
fn growth() -> Result<usize> {
    let size = if address_space_limit().is_some() {
        GROWTH_UNDER_LIMIT
    } else {
        GROWTH
    };
    check_address_space(size).map_err(out_of_address_space)?;
    Ok(size)
}
