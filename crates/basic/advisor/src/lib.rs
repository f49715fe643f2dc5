//! Checks MMBasic programs and tunes them for a board.

pub mod check;
pub mod tune;
