//! A model of OPTION COMPILE, the compiler of firmware 7.00 on the RP2350.
//!
//! It follows the firmware's notes, and makes no code. `rules` tells whether a statement is
//! compiled or left as text, and `reasons` says why. `stream` follows a run, since a statement is
//! also text when it makes a variable. Its counts are those of MM.INFO(COMPILE) and of the `[PERF]`
//! report, and the board clock prices each execution by what it says.

mod reasons;
mod rules;
mod stream;

pub use reasons::TextReason;
pub use rules::CompileCheck;
pub(crate) use stream::Stream;
