//! Runs IR functions, as register bytecode or as machine code.
//!
//! A [`Code`] is a table of functions. Whatever IR it is given, what it runs touches only the host's
//! [`Memory`]: IR that breaks the rules gets a panic, an error or a meaningless result.

#![allow(unsafe_code)]

mod bytecode;
mod bytes;
mod code;
mod machine;

pub use code::{Code, Compiled, State, When};

use hotline_ir::FunctionId;
use hotline_memory::{Address, Memory};

/// The language's side of a run.
pub trait Host {
    fn memory(&mut self) -> &mut Memory;

    /// Carries out an `Op::HostCall`.
    fn host_call(&mut self, service: u32, frame: Address, a: i64, b: i64) -> i64;

    /// Stands in for a function that has no code at present.
    fn call(&mut self, function: FunctionId, frame: Address) -> i64;
}

/// Confines an address, or an offset from one, to the memory.
const ADDRESS_MASK: u32 = Memory::SPAN - 1;

const _: () = assert!(hotline_ir::MAX_FILL as usize <= Memory::OVERREACH);

/// Confines a cell's address or offset to the memory, and aligns it.
const CELL_MASK: u32 = ADDRESS_MASK & !7;

/// Whether this machine can run what [`Code::compile`] makes.
pub fn native_available() -> bool {
    machine::is_available()
}

/// Whether this target is meant to have a back end. Tests ask this rather than [`native_available`], so that
/// they fail if it goes missing.
pub const NATIVE_EXPECTED: bool = cfg!(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", unix)
));
