//! What sound and pins share: notices, short waits, and the start and end of a run.

use crate::{Result, Runtime, fatal};
use std::mem::swap;
use std::time::Duration;

/// Tells the user what a program is going without.
#[derive(Default)]
pub struct Notices {
    pub show: Option<fn(&str)>,
    shown: Vec<String>,
}

impl Runtime {
    /// Each notice is shown once.
    pub(crate) fn notice(&mut self, text: &str) {
        if let Some(show) = self
            .notices
            .show
            .filter(|_| !self.notices.shown.iter().any(|it| it == text))
        {
            self.notices.shown.push(text.into());
            show(text);
        }
    }

    /// Waits with no interrupts, as the board does while it times a signal.
    pub(crate) fn hold_until(&mut self, end: Duration) -> Result<()> {
        /// A sleep would overshoot a shorter wait many times over.
        const SHORTEST_SLEEP: Duration = Duration::from_micros(100);
        while let Some(left) = end.checked_sub(self.now()).filter(|left| !left.is_zero()) {
            self.check_break()?;
            self.keep_time()?;
            if self.time.timing.is_virtual || left > SHORTEST_SLEEP {
                self.wait_without_interrupts(end)?;
            }
        }
        self.schedule();
        Ok(())
    }

    /// Turns their interrupts off, and brings their recordings up to date.
    pub(crate) fn rest_peripherals(&mut self) -> Result<()> {
        self.rest_sound()
            .and(self.rest_pins())
            .map_err(|why| fatal(why.to_string()))
    }

    /// Gives the sound and the pins to the next program, silent and off.
    pub(crate) fn hand_peripherals_to(&mut self, next: &mut Self) {
        self.reset_sound();
        self.reset_pins();
        swap(&mut self.sound, &mut next.sound);
        swap(&mut self.pins, &mut next.pins);
        swap(&mut self.notices, &mut next.notices);
    }
}
