//! Fuzz targets and generators of bad input. `docs/testing.md` tells how to run them.

pub mod calls;
mod mutator;
pub mod sandbox;
mod targets;

pub use mutator::Mutator;
pub use targets::{TARGETS, Target};
