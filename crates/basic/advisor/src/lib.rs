//! Checks and formats MMBasic programs, finds their symbols, and tunes and lists them for a board.

pub mod check;
pub mod format;
pub mod line_cost;
pub mod listing;
pub mod symbols;
pub mod tune;
pub mod words;
