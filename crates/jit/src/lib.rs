//! Runs IR functions, as register bytecode or as machine code.
//!
//! A [`Code`] is a table of functions. Whatever IR it is given, what it runs touches only the host's
//! memory: IR that breaks the rules gets a panic, an error or a meaningless result.

#![allow(unsafe_code)]

mod arithmetic;
mod code;
mod compiler;
mod constants;
mod dump;
mod emit;
mod executable;
mod memory;
mod placement;
mod stack;
mod trampolines;
mod worker;

pub use code::{Code, Compiled, State, When};
pub use compiler::native_available;
pub use hotline_bytecode::Host;

const X86: bool = cfg!(target_arch = "x86_64");

/// Whether this target is meant to have a back end. Tests ask this rather than [`native_available`], so that
/// they fail if it goes missing.
pub const NATIVE_EXPECTED: bool = cfg!(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", unix)
));
