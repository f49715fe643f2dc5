//! Tiny Basic and its TBIL machine.
