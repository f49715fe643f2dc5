//! The board clock: a program's clock that advances by what each statement would take on a board.
//!
//! While it runs it is the program's only clock, so TIMER gives the same readings in real and in
//! virtual time. The engine tells it of the work, and the runtime of the waits. In real time a wait
//! takes as long as it says, and a paced run sleeps until its work has taken as long too.

use crate::{Result, Runtime, Time};
use hotline_memory::Signal;
use std::time::Duration;

/// One moment by two clocks, which ties them together.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment {
    pub program: Duration,
    pub host: Duration,
}

impl Moment {
    pub fn program_time(self, host: Duration) -> Duration {
        self.program.saturating_add(host.saturating_sub(self.host))
    }

    pub fn host_time(self, program: Duration) -> Duration {
        self.host
            .saturating_add(program.saturating_sub(self.program))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct BoardClock {
    pub now: Duration,
    /// How much of `now` has been waited.
    waited: Duration,
    is_paced: bool,
    /// Whether it is to run on when the pace is switched off.
    is_kept: bool,
    /// When the program must next poll for interrupts.
    pub next_poll: Option<Duration>,
    /// When a paced run must next be held back.
    next_hold: Duration,
}

/// A host that has fallen further behind than this does not make up for it by a burst.
const MAX_LAG: Duration = Duration::from_millis(50);

impl Time {
    /// Whether the board clock runs, so that the engine must charge each statement.
    #[inline]
    pub fn has_board_clock(&self) -> bool {
        self.board_clock.is_some()
    }

    /// Whether the run is held to the board's speed.
    pub fn has_board_pace(&self) -> bool {
        self.board_clock.is_some_and(|clock| clock.is_paced)
    }

    /// Returns how long the program has waited since the board clock started.
    pub fn board_time_waited(&self) -> Duration {
        self.board_clock
            .map_or(Duration::ZERO, |clock| clock.waited)
    }
}

impl Runtime {
    /// Runs the board clock for the rest of the run, whether or not that is paced.
    pub fn keep_board_clock(&mut self) {
        self.switch_board_clock(self.devices.time.has_board_pace(), true);
    }

    /// Holds the run to the board's speed from its next statement on, or lets it go. The program's
    /// clock goes on from where it is.
    pub fn set_board_pace(&mut self, is_paced: bool) {
        let clock = self.devices.time.board_clock;
        self.switch_board_clock(is_paced, clock.is_some_and(|clock| clock.is_kept));
    }

    /// Sets the board clock to 0 as a run is about to start, so that its readings do not depend on
    /// how long the host took to set that up.
    pub fn zero_board_clock(&mut self) {
        let host = self.host_time();
        let time = &mut self.devices.time;
        if let Some(clock) = &mut time.board_clock {
            let program = Duration::ZERO;
            clock.now = program;
            clock.next_hold = program;
            time.tie = Moment { program, host };
        }
    }

    fn switch_board_clock(&mut self, is_paced: bool, is_kept: bool) {
        let now = self.now();
        let host = self.host_time();
        let time = &mut self.devices.time;
        time.tie = Moment { program: now, host };
        time.board_clock = (is_paced || is_kept).then_some(BoardClock {
            now,
            waited: time.board_time_waited(),
            is_paced,
            is_kept,
            next_poll: None,
            next_hold: now,
        });
        // Compiled code charges nothing, so it must leave at its next poll.
        self.invalidate();
        self.schedule();
        self.signal.raise(Signal::EVENT);
    }

    /// Advances the board clock by some cycles of work, and returns how long they take.
    #[inline]
    pub fn spend_cycles(&mut self, cycles: f64) -> Duration {
        let kilohertz = self.devices.board_state.kilohertz as f64;
        let length = Duration::from_nanos((cycles * 1e6 / kilohertz + 0.5) as u64);
        if let Some(clock) = &mut self.devices.time.board_clock {
            clock.now = clock.now.saturating_add(length);
            if clock.next_poll.take_if(|due| clock.now >= *due).is_some() {
                self.signal.raise(Signal::EVENT);
            }
        }
        length
    }

    /// Sleeps until the work so far has taken as long as on the board, if the run is paced.
    #[inline]
    pub fn keep_board_pace(&mut self) -> Result<()> {
        let time = &mut self.devices.time;
        match &mut time.board_clock {
            Some(clock) if clock.is_paced && clock.now >= clock.next_hold => {
                clock.next_hold = clock.now.saturating_add(Time::PACED_SLICE);
                self.let_host_catch_up()
            }
            _ => Ok(()),
        }
    }

    fn let_host_catch_up(&mut self) -> Result<()> {
        // The window may switch the clock off while the output is flushed.
        while self.devices.time.has_board_clock() && !self.devices.time.timing.is_virtual {
            let program = self.now();
            let due = self.devices.time.tie.host_time(program);
            let host = self.host_time();
            if host >= due {
                if host - due > MAX_LAG {
                    self.devices.time.tie = Moment { program, host };
                }
                break;
            }
            self.check_break()?;
            self.flush_output()?;
            let length = due.saturating_sub(self.host_time());
            self.devices.time.clock.sleep(length.min(Time::MAX_SLEEP));
        }
        Ok(())
    }

    /// Waits until the board clock reads `until`, or less in real time.
    pub(crate) fn wait_by_board_clock(&mut self, until: Duration) -> Result<()> {
        let program = self.now();
        let host = self.host_time();
        let time = &mut self.devices.time;
        let mut length = until.saturating_sub(program);
        if !time.timing.is_virtual {
            length = length.min(Time::MAX_SLEEP);
        }
        // The work of a run that is not paced has taken the host next to no time.
        if !time.has_board_pace() && time.tie.host_time(program) > host {
            time.tie = Moment { program, host };
        }
        self.add_wait(length);
        self.let_host_catch_up()
    }

    /// Lets the host wait for something, and tells the board clock how long that took.
    pub(crate) fn wait_in_host<T>(&mut self, wait: impl FnOnce(&mut Self) -> T) -> T {
        if !self.devices.time.has_board_clock() {
            return wait(self);
        }
        let start = self.host_time();
        let outcome = wait(self);
        self.add_wait(self.host_time().saturating_sub(start));
        outcome
    }

    fn add_wait(&mut self, length: Duration) {
        if let Some(clock) = &mut self.devices.time.board_clock {
            clock.now = clock.now.saturating_add(length);
            clock.waited = clock.waited.saturating_add(length);
        }
    }
}
