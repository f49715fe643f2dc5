//! Hotline's table of functions, and its compiler from IR to machine code.
//!
//! A [`Code`] holds each function as bytecode, as machine code, or not at all. Whatever IR it is
//! given, what it runs touches only the host's memory: IR that breaks the rules gets a panic, an
//! error or a meaningless result.
//!
//! # The calling convention
//!
//! **Frames and cells.** A function takes one argument, the address of its *frame* in the host's
//! memory, and returns one integer. Parameters, locals and globals are *cells*: 8-byte scalars at
//! an offset from the frame or at a fixed address. A caller writes the arguments to cells above its
//! own, and says where among them the callee's frame starts. Machine code may keep a cell in a
//! register, but memory is up to date at every call, and each call lists the cells that it may
//! change. So there is nothing to convert when the interpreter, bytecode and machine code call one
//! another.
//!
//! **Calls.** Rust enters a function through [`Code::run`], and bytecode takes the same way through
//! the table for each call that it makes. Machine code is a C function of the memory's base and the
//! frame's address. It calls through the callee's *slot*, whose address is built into it. The slot
//! points at the callee's machine code if there is any, and otherwise at a trampoline that goes
//! back to the table. Installing or retiring code changes only the slot, and no caller is patched.
//!
//! **Host calls.** For all that the IR cannot do, code calls [`Host::host_call`] with a number that
//! says what to do, an address in its frame and two integers. Machine code does so through a second
//! trampoline. The host may run, define, compile or retire any function from inside the call.
//!
//! Suppose that `f0` and `f1` are machine code, `f2` is bytecode, and Rust runs `f0` with its frame
//! at 1000:
//!
//! ```text
//! IR                          frame   the processor's stack, oldest first
//!                                     Code::run
//!                                     Trampolines::run         starts an activation
//! f0: Write frame[48], 7      1000    f0's machine code        stores 7 at 1048
//!     Call f1 at 32
//! f1: Read frame[16]          1032    f1's machine code        loads 7 from 1048
//!     Call f2 at 24                   table_trampoline         ends the activation's frames
//! f2: a host call             1056    Code::dispatch, and the bytecode's handlers
//!                                     Host::host_call
//! ```
//!
//! **Panics.** An *activation* is a stretch of the stack that holds only machine code, here `f0`
//! and `f1`. That code has no unwind tables and nothing to drop. If the host call panics, the panic
//! unwinds through the bytecode as usual, and the trampoline catches it. The trampoline leaves it
//! in the activation and jumps straight back to `Trampolines::run`, which resumes the panic.
//!
//! **Retired code.** If the host call retires `f1`, its slot points at the trampoline from then on,
//! but the call in progress must still return into the old code. So the activations are searched
//! for return addresses, and code that has one is kept. The search is repeated whenever more
//! machine code is retired, and when the outermost activation ends. Bytecode needs no search, since
//! each of its runs holds a reference count.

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

/// Whether this target is meant to have a back end. Tests ask this rather than
/// [`native_available`], so that they fail if it goes missing.
pub const NATIVE_EXPECTED: bool = cfg!(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", unix)
));
