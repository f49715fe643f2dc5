//! PawScript, at three levels of optimisation that all print the same.
//!
//! - `syntax` turns text into commands, and `run` carries them out by substitution: level 0, and with its caches level 1.
//! - `bytecode` passes values instead wherever that is sure to be the same, and `native` compiles what only calculates: level 2.
//! - `library` holds the standard commands, which every level calls.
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
