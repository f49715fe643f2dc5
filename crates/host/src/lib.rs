//! What the three languages share: the console, the tiers, random numbers, and the [`system`] that
//! gives them a clock and threads.

mod console;
mod random;
pub mod system;
mod tier;

pub use console::{Console, Received};
pub use random::SplitMix64;
pub use system::Instant;
pub use tier::{Tier, Tiering};
