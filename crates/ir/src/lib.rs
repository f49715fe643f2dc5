//! The typed intermediate representation that all three languages lower to. It knows no syntax.
//!
//! A [`Function`] is a graph of blocks over mutable, typed registers. It takes one implicit
//! argument, the address of its frame, and returns one integer. All else passes through memory.

mod builder;
mod display;
mod function;
mod operators;
pub mod ssa;
mod verify;
mod visit;

pub use builder::Builder;
pub use function::{
    Block, BlockId, Cell, Function, FunctionId, Location, MAX_FILL, Math, Op, Operand, Reach, Reg,
    Slice, Terminator, Type, Width, Writes,
};
pub use operators::{Binary, Condition, Unary};
