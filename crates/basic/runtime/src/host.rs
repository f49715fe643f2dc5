//! What a program needs from the world outside it.

use crate::Keyboard;
use crate::files::Drives;
pub use hotline_host::{Console, Received};
use hotline_memory::Signal;
use std::sync::Arc;
use std::time::Duration;

pub struct Hosts {
    /// How other threads get the program's attention.
    pub signal: Arc<Signal>,
    pub console: Box<dyn BasicConsole>,
    pub clock: Box<dyn Clock>,
    pub drives: Box<dyn Drives>,
    /// Without one, the screen is drawn in memory alone.
    pub window: Option<Box<dyn crate::Window>>,
}

/// A console as MMBasic uses it. What is written to it has the board's CR LF line ends, and what is read
/// from it is the input that is not typed.
pub trait BasicConsole: Console {
    /// If the input is a terminal, passes its keys to the keyboard until [`Console::restore`], and returns
    /// true.
    fn listen(&mut self, _keyboard: &Keyboard) -> bool {
        false
    }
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
