//! Bad input for Hotline. `docs/testing.md` tells how to run it.

pub mod calls;
mod mutator;
pub mod sandbox;
mod targets;

pub use mutator::Mutator;
pub use targets::{TARGETS, Target};
