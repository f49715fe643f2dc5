//! PawScript, in three tiers that all print the same.
//!
//! - `syntax` turns text into commands, and `run` carries them out by substitution. That is all of
//!   the interpret tier (`-O 0`), and with its caches all of the bytecode tier (`-O 1`).
//! - The native tier (`-O 2`) adds two compilers. `bytecode` passes values instead of substituting
//!   them wherever that is sure to mean the same, and `native` makes machine code of what only
//!   calculates.
//! - `library` holds the standard commands, which every tier calls.
//! - [`platform`] is how those commands reach files, programs and time zones.

mod bytecode;
mod host;
mod interpreter;
mod library;
mod native;
mod options;
pub mod platform;
mod run;
mod syntax;
mod value;

pub use host::{Arguments, Data};
pub use interpreter::{Ending, Interpreter, SyntaxError, parse};
pub use library::{Access, Roots};
pub use options::Options;
pub use run::{ScriptConsole, Streams};
pub use syntax::is_complete;
