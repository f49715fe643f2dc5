//! Checks MMBasic programs and tunes them for a board.
