//! Register bytecode: quick to make from IR, and run by handlers that jump from one to the next.
//!
//! An instruction is its handler's address followed by 32-bit operands. An operand names a cell, a
//! register or a constant directly. Each result also stays in an accumulator, one for each type,
//! from which the next instructions take it without touching memory.
//!
//! `traces` orders a function's blocks, `translate` picks the instructions, and `encode` writes
//! them. `vm` and `handlers` run them.

#![allow(unsafe_code)]

pub mod bytes;
mod encode;
mod handlers;
mod host;
mod instruction;
mod masks;
mod polling;
mod stack;
mod traces;
mod translate;
mod vm;

pub use host::{FunctionTable, Host};
pub use masks::{ADDRESS_MASK, CELL_MASK};
pub use polling::Polling;
pub use stack::stack_pointer;
pub use vm::Bytecode;
