//! Runs scripts as bytecode, which passes values where substitution would write and reread them.
//! The native tier uses it for whatever is not machine code.

mod compile;
mod direct;
mod plan;
mod vm;

pub use compile::Code;
pub use plan::{Filler, Plan, fits_role};
