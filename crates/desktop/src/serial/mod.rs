//! Talks to a real board over its serial console.
//!
//! The console is the board's prompt, so a stray line end would run whatever came before it as a
//! command. Text is therefore sent first, its echo is compared, and only then does the line end
//! follow. That also keeps within the board's input buffer, which on a UART has no flow control.
//! Only a program's short lines go faster, in a way that the prompt would erase.

mod autosave;
mod console;
mod error;
mod link;
mod ports;
mod relay;
mod xmodem;

pub use console::{BoardConsole, Identity};
pub use error::{Cause, Outcome, TransferError};
pub use ports::{PortError, find_board};
pub use relay::{BoardError, RunEnd};
