//! What a program needs from the world outside it.

use crate::Keyboard;
use crate::files::Drives;
use hotline_memory::Signal;
use std::io;
use std::sync::Arc;
use std::time::Duration;

pub struct Hosts {
    /// How other threads get the program's attention.
    pub signal: Arc<Signal>,
    pub console: Box<dyn Console>,
    pub clock: Box<dyn Clock>,
    pub drives: Box<dyn Drives>,
    /// Without one, the screen is drawn in memory alone.
    pub window: Option<Box<dyn crate::Window>>,
}

/// The text that a program prints and the keys that it reads.
pub trait Console {
    /// Lines end with CR LF, as on the board.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;

    /// The next byte of input that is not typed, waiting at most `patience` for it. A host that may get
    /// some later raises [`Signal::EVENT`] when it does.
    fn read(&mut self, patience: Duration) -> Received;

    /// If the input is a terminal, starts pressing its keys on the keyboard and returns true.
    fn listen(&mut self, _keyboard: &Keyboard) -> bool {
        false
    }

    /// Whether the output obeys ANSI sequences.
    fn is_terminal(&self) -> bool {
        false
    }

    /// Its columns and rows, if they are known.
    fn terminal_size(&self) -> Option<(u16, u16)> {
        None
    }

    /// Stops listening, and undoes what the program has done to a terminal.
    fn restore(&mut self) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    Byte(u8),
    NothingYet,
    Closed,
}

pub trait Clock {
    /// The time since the clock was made.
    fn now(&self) -> Duration;

    /// The local date and time when the clock was made, in milliseconds since 1970 began there.
    fn date_at_start(&self) -> Option<i64> {
        None
    }

    /// May return early.
    fn sleep(&mut self, length: Duration);

    /// Raises [`Signal::EVENT`] when [`Self::now`] reaches the deadline, in place of any earlier request.
    fn set_alarm(&mut self, deadline: Option<Duration>);

    /// Without one, the run must be metered, and attends every few statements.
    fn has_alarm(&self) -> bool {
        true
    }
}
