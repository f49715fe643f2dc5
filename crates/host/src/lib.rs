//! What the three languages share: the console, the tiers, random numbers, and the [`system`] that
//! gives them a clock and threads.

mod console;
mod input;
mod random;
mod streams;
pub mod system;
mod tier;

pub use console::{Console, Received};
pub use input::{BackgroundInput, DirectInput, Input};
pub use random::SplitMix64;
pub use streams::{BatchedOutput, StreamConsole};
pub use system::Instant;
pub use tier::{Tier, Tiering};
