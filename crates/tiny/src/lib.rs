//! Tiny Basic, on the TBIL machine that Tom Pittman described and as compiled code.
//!
//! The machine runs an interpreter written in IL, which defines the language. That is the interpret
//! tier. By default a program is also compiled to bytecode and, once it is hot, to native code.
//! Compiled code leaves whatever is unusual to the machine, through a side exit.

mod compiler;
mod console;
mod error;
mod il;
mod limits;
mod listing;
mod machine;
mod options;
mod profile;
mod program;
mod session;
mod storage;
mod text;

pub use error::{Error, SourceError, Stop};
pub use il::{Dispatch, Interpreter};
pub use listing::Listing;
pub use options::{Bits, Mode, Options};
pub use session::TinyBasic;
