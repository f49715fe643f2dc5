//! The terminal, window and other hosts that MMBasic programs run on.
