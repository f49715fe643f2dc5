//! Tests what editors use: `fmt`, `lsp`, `dap` and the colouring.

pub mod dap;
mod format;
mod grammar;
mod lsp;
mod peer;
