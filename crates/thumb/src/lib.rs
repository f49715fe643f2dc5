//! An interpreter of ARMv6-M Thumb code, which is what a Cortex-M0+ runs.
//!
//! A block of [`Code`] is decoded once. A [`Cpu`] then runs it until it jumps out of the block, has
//! used up its cycles, or faults. All memory is reached through a [`Bus`], so the caller decides
//! what an address means, and carries out whatever a jump out of the block stands for.
//!
//! There are no exceptions and no modes: the code runs as a privileged thread on the main stack. An
//! encoding whose effect the architecture leaves unpredictable is treated as undefined.

#![forbid(unsafe_code)]

mod bus;
mod code;
mod cpu;
mod decode;
mod flags;
mod op;
mod run;

pub use bus::Bus;
pub use code::Code;
pub use cpu::{Cpu, Exit, Fault};
