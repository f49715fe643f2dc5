//! What a run does while its program only waits for a touch.

use crate::{Result, Runtime, fatal};
use std::time::Duration;

/// How long a run that nothing can touch goes on before it says so.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Waiting {
    /// When the script's last key or touch comes.
    pub script_ends: Duration,
    has_listened: bool,
    /// When to tell the user that no touch can come.
    pub notice_at: Option<Duration>,
    /// The polls of a waiting loop that have come one straight after another.
    polls: u32,
    last_poll: Duration,
}

impl Runtime {
    /// Notes that the program cares about touches.
    pub fn expect_touches(&mut self) {
        let is_first = !std::mem::replace(&mut self.devices.pointer.waiting.has_listened, true);
        let will_be_stopped = self.devices.time.timing.stop_after.is_some();
        if is_first && !will_be_stopped {
            let from = self.now().max(self.devices.pointer.waiting.script_ends);
            self.devices.pointer.waiting.notice_at = Some(from.saturating_add(PATIENCE));
            self.schedule();
        }
    }

    /// Brings the touch and the mouse up to date, for a program that is about to read them.
    pub fn listen_to_pointer(&mut self) {
        self.expect_touches();
        // A handler sees the touch that it was called for, until it waits or loops.
        if !self.state.interrupts.in_handler && self.follow_pointer() {
            self.reschedule_pointer();
        }
    }

    pub(super) fn notice_lack_of_touch(&mut self, now: Duration) {
        let notice_at = &mut self.devices.pointer.waiting.notice_at;
        if notice_at.take_if(|due| *due <= now).is_some() && !self.devices.console.keys.has_window {
            self.notice(
                "the program looks for a touch or a mouse, but has no window; \
                 --keys can script them, and --stop-after ends the run",
            );
        }
    }

    /// Records a poll of a loop that seems only to wait for a touch, and sleeps now and then. The
    /// loop may have work after all, so it still goes round about as fast as on a board.
    pub fn rest_between_polls(&mut self) -> Result<()> {
        const MAX_GAP: Duration = Duration::from_micros(500);
        const POLLS_BEFORE_SLEEP: u32 = 100;
        const POLLS_BETWEEN_SLEEPS: u32 = 10;
        let timing = &self.devices.time.timing;
        if timing.is_virtual || timing.max_statements.is_some() {
            return Ok(());
        }
        let now = self.now();
        let waiting = &mut self.devices.pointer.waiting;
        if now.saturating_sub(waiting.last_poll) > MAX_GAP {
            waiting.polls = 0;
        }
        waiting.polls += 1;
        waiting.last_poll = now;
        if waiting.polls >= POLLS_BEFORE_SLEEP {
            waiting.polls -= POLLS_BETWEEN_SLEEPS;
            self.sleep_briefly()?;
            self.devices.pointer.waiting.last_poll = self.now();
        }
        Ok(())
    }

    /// Waits until a message box may have been answered, or fails if it never can be.
    pub fn wait_for_answer(&mut self) -> Result<()> {
        self.refresh_window(true);
        let pointer = &self.devices.pointer;
        let keys = &self.devices.console.keys;
        let timing = self.devices.time.timing;
        let has_deadline = !pointer.script.is_empty()
            || !pointer.queue.is_empty()
            || keys.next_scripted().is_some()
            || timing.stop_after.is_some();
        if has_deadline || (keys.has_window && !timing.is_virtual) {
            self.wait_toward(Duration::MAX)
        } else if keys.has_window {
            // Virtual time stands still while a person makes up their mind, as it does for INPUT.
            self.sleep_briefly()
        } else {
            Err(fatal(
                "Nothing can answer MSGBOX without a window; --keys can script a click",
            ))
        }
    }
}
