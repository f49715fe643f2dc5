//! What a program needs from the world outside it.

pub use hotline_host::{Console, Received};

use crate::files::Drives;
use crate::{Keyboard, Window};
use hotline_memory::Signal;
use std::sync::Arc;
use std::time::Duration;

pub struct Hosts {
    /// The flag through which other threads interrupt the program.
    pub signal: Arc<Signal>,
    pub console: Box<dyn BasicConsole>,
    pub clock: Box<dyn Clock>,
    pub drives: Box<dyn Drives>,
    /// Without a window, the screen is drawn in memory alone.
    pub window: Option<Box<dyn Window>>,
}

/// A console as MMBasic uses it. What is written to it has the board's CR LF line ends, and what is
/// read from it is the input that is not typed.
pub trait BasicConsole: Console {
    /// If the input is a terminal, passes its keys to the keyboard until [`Console::restore`], and
    /// returns true.
    fn listen(&mut self, _keyboard: &Keyboard) -> bool {
        false
    }

    /// Whether the output is a terminal that takes UTF-8.
    fn takes_utf8(&self) -> bool {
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

    /// Sleeps for this long, or less.
    fn sleep(&mut self, length: Duration);

    /// Raises [`Signal::EVENT`] when [`Self::now`] reaches the deadline, in place of any earlier
    /// request.
    fn set_alarm(&mut self, deadline: Option<Duration>);

    /// Whether [`Self::set_alarm`] works. If not, the run must be metered, and polls every few
    /// statements.
    fn has_alarm(&self) -> bool {
        true
    }
}
