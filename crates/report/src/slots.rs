//! How a profiled program tells the sampler where it is, through [`Signal::published`].
//!
//! A *place* is any number but 0 that the language can turn back into a line, such as a statement's
//! index plus one. The stores are relaxed, and nothing waits for the sampler.
//!
//! - When a line or a block starts, store its place in [`PLACE`]. Both the value and the slot are
//!   constants.
//! - At a call, with `depth` calls open, store the caller's place in [`call(depth)`](call), and
//!   then `depth + 1` in [`DEPTH`].
//! - On the return from that call, store `depth` in `DEPTH`, and the caller's place in `PLACE`.
//! - For time that should count for no line, store 0 in `PLACE`.

use hotline_memory::Signal;

/// The slot for the place that is running.
pub const PLACE: usize = 0;
/// The slot for the number of open calls.
pub const DEPTH: usize = 1;
/// The slot for the place of the outermost call.
pub const FIRST_CALL: usize = 2;
/// The slot that takes the calls that are too deep to have one of their own. It is never read.
pub const OVERFLOW: usize = Signal::PUBLISHED_SLOTS - 1;

/// The slot for the place of a call that is made while `depth` calls are open.
#[inline]
pub fn call(depth: usize) -> usize {
    depth.saturating_add(FIRST_CALL).min(OVERFLOW)
}
