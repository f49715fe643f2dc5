//! The text that a program prints and the input that it reads.

use std::io;
use std::time::Duration;

/// The console of a program in any of the three languages.
pub trait Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;

    /// Returns the next byte of input, and waits at most `timeout` for it.
    ///
    /// A console that may get input later raises the run's `Signal::EVENT` when it does.
    fn read(&mut self, timeout: Duration) -> Received;

    /// Takes the rest of the bytes that arrived together with the last one that was read. Unlike
    /// [`Self::read`], it never asks for more input.
    fn take_buffered(&mut self) -> Vec<u8> {
        Vec::new()
    }

    /// Whether the output obeys ANSI sequences.
    fn is_terminal(&self) -> bool {
        false
    }

    /// The terminal's columns and rows, if they are known.
    fn terminal_size(&self) -> Option<(u16, u16)> {
        None
    }

    /// Undoes what the program has done to a terminal.
    fn restore(&mut self) {}
}

/// The result of a wait for input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    Byte(u8),
    /// The timeout has passed, but input may still come.
    NothingYet,
    /// The input has ended.
    Closed,
}
