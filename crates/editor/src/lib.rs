//! What an editor needs for MMBasic: a language server and a debug adapter.
//!
//! Both are thin. The knowledge of programs is the advisor's, and that of runs is the engine's.

pub mod dap;
pub mod lsp;
mod paths;
