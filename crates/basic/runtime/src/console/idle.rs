//! Sleeps in a loop that only waits for a key or an interrupt.

use crate::{Result, Runtime};
use hotline_memory::Signal;
use std::time::Duration;

/// The polls of idle loops that have found nothing, one straight after another.
#[derive(Default)]
pub(super) struct Polls {
    count: u32,
    last: Duration,
}

impl Runtime {
    /// Records a poll of an idle loop that found nothing, and sleeps once there have been many in a
    /// row. A loop that is left again at once is not held up.
    pub fn idle(&mut self) -> Result<()> {
        const MAX_GAP: Duration = Duration::from_micros(500);
        const POLLS_BEFORE_SLEEP: u32 = 100;
        // A limit on statements must come as soon to a waiting loop as to a busy one.
        let timing = &self.devices.time.timing;
        if timing.is_virtual || timing.max_statements.is_some() {
            return Ok(());
        }
        let is_straight_after =
            self.now().saturating_sub(self.devices.console.polls.last) < MAX_GAP;
        let count = if is_straight_after {
            self.devices.console.polls.count.saturating_add(1)
        } else {
            0
        };
        if count >= POLLS_BEFORE_SLEEP {
            self.sleep_briefly()?;
        }
        self.devices.console.polls = Polls {
            count,
            last: self.now(),
        };
        Ok(())
    }

    /// Sleeps between two polls of a loop that only waits.
    pub(crate) fn sleep_briefly(&mut self) -> Result<()> {
        /// The sleep is short, since the loop may also be watching the clock.
        const SLEEP: Duration = Duration::from_millis(1);
        self.flush_output()?;
        let to_interrupt = self
            .next_interrupt_time()
            .map(|due| due.saturating_sub(self.now()));
        let timeout = to_interrupt.map_or(SLEEP, |length| length.min(SLEEP));
        self.wait_in_host(|runtime| runtime.devices.console.keys.await_press(timeout));
        // The clock's own alarm comes from another thread, which may be late.
        self.signal.raise(Signal::EVENT);
        Ok(())
    }
}
