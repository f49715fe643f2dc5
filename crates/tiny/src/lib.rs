//! Tiny Basic, on the TBIL machine that Tom Pittman described and as compiled code.
//!
//! The machine runs an interpreter written in IL, which defines the language. By default a program is
//! also compiled, and the compiled code hands whatever is unusual back to the machine.

mod compiler;
mod console;
mod error;
mod il;
mod listing;
mod machine;
mod options;
mod profile;
mod session;
mod storage;
mod text;

pub use error::{Error, SourceError, Stop};
pub use il::Interpreter;
pub use listing::Listing;
pub use options::{Bits, Dispatch, Mode, Options};
pub use session::TinyBasic;
