//! The program's clock: real, paced or virtual.
//!
//! A metered run takes one off [`layout::FUEL`] for each statement, and polls for interrupts at the
//! first back edge or call after that falls below zero. Every tier does so alike, which makes
//! virtual time repeatable. While the board clock runs, that takes the place of all three.

use crate::board_clock::{BoardClock, Moment};
use crate::storage::layout;
use crate::{Clock, FrameEnd, Result, Runtime, Stop, fatal};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// Whether time is virtual: waits take no real time, and the clock advances with the statements
    /// run.
    pub is_virtual: bool,
    /// The statements a second. This is a maximum in real time, and the rate of the clock in
    /// virtual time.
    pub pace: Option<u64>,
    pub stop_after: Option<Duration>,
    pub max_statements: Option<u64>,
}

impl Timing {
    const VIRTUAL_PACE: u64 = 200_000;

    /// Whether statements must be counted.
    #[inline]
    pub fn is_metered(&self) -> bool {
        self.is_virtual || self.pace.is_some() || self.max_statements.is_some()
    }

    fn statements_per_second(&self) -> u128 {
        self.pace.unwrap_or(Self::VIRTUAL_PACE).max(1).into()
    }

    fn time_for(&self, statements: u64) -> Duration {
        let nanoseconds = u128::from(statements) * 1_000_000_000 / self.statements_per_second();
        Duration::from_nanos(nanoseconds.try_into().unwrap_or(u64::MAX))
    }

    fn statements_in(&self, length: Duration) -> u64 {
        let statements = length
            .as_nanos()
            .saturating_mul(self.statements_per_second())
            / 1_000_000_000;
        statements.try_into().unwrap_or(u64::MAX)
    }
}

pub struct Time {
    pub(crate) clock: Box<dyn Clock>,
    pub timing: Timing,
    pub(crate) board_clock: Option<BoardClock>,
    /// What ties the program's clock to the host's. The two differ once the board clock has run.
    pub(crate) tie: Moment,
    /// The virtual time that has been waited.
    waited: Duration,
    /// The fuel handed out so far.
    granted: i64,
    /// When a paced run may go on.
    paced_until: Duration,
    /// The statements that had run when `paced_until` was worked out.
    paced_statements: u64,
    alarm: Option<Duration>,
    /// The reading of the clock, in milliseconds, at which TIMER is 0.
    pub timer_origin: f64,
    pub calendar: Calendar,
}

impl Time {
    /// The longest sleep between two checks for Ctrl-C.
    pub(crate) const MAX_SLEEP: Duration = Duration::from_millis(10);
    const MAX_FUEL: u64 = 1 << 20;
    const FUEL_WITHOUT_ALARM: u64 = 10_000;
    /// How much of a paced run's work is done between two sleeps.
    pub(crate) const PACED_SLICE: Duration = Duration::from_millis(1);

    pub(crate) fn new(mut clock: Box<dyn Clock>, timing: Timing) -> Self {
        let alarm = if timing.is_virtual {
            None
        } else {
            timing.stop_after
        };
        clock.set_alarm(alarm);
        Self {
            clock,
            timing,
            board_clock: None,
            tie: Moment::default(),
            waited: Duration::ZERO,
            granted: 0,
            paced_until: Duration::ZERO,
            paced_statements: 0,
            alarm,
            timer_origin: 0.0,
            calendar: Calendar::default(),
        }
    }

    /// Returns [`Clock::date_at_start`]. Virtual time has no date, so that a run can be repeated.
    pub fn date_at_start(&self) -> Option<i64> {
        if self.timing.is_virtual {
            None
        } else {
            self.clock.date_at_start()
        }
    }
}

impl Runtime {
    /// Returns the time since the run started, by the program's clock.
    pub fn now(&self) -> Duration {
        match &self.devices.time.board_clock {
            Some(clock) => clock.now,
            None => self.devices.time.tie.program_time(self.host_time()),
        }
    }

    /// Returns the real or virtual time since the run started, which knows nothing of the board.
    pub(crate) fn host_time(&self) -> Duration {
        let time = &self.devices.time;
        if time.timing.is_virtual {
            let worked = time.timing.time_for(self.statements_run());
            time.waited.saturating_add(worked)
        } else {
            time.clock.now()
        }
    }

    /// Returns how many statements have run. Only a metered run counts them.
    pub fn statements_run(&self) -> u64 {
        (self.devices.time.granted - self.state.memory.int(layout::FUEL)) as u64
    }

    /// Whether the run is past [`Timing::max_statements`].
    pub fn has_used_its_statements(&self) -> bool {
        let limit = self.devices.time.timing.max_statements;
        limit.is_some_and(|max| self.statements_run() > max)
    }

    /// Makes the program poll for interrupts when the next timed event is due. Call it after
    /// changing when that is.
    pub fn schedule(&mut self) {
        let deadline = self.next_deadline();
        let timing = self.devices.time.timing;
        let time = &mut self.devices.time;
        let alarm = match &mut time.board_clock {
            Some(clock) => {
                clock.next_poll = deadline;
                None
            }
            None => deadline.map(|deadline| time.tie.host_time(deadline)),
        };
        if !timing.is_virtual && alarm != time.alarm {
            time.alarm = alarm;
            time.clock.set_alarm(alarm);
        }
        if !timing.is_metered() {
            return;
        }
        let run = self.statements_run();
        let slice = if timing.is_virtual {
            deadline.map(|deadline| deadline.saturating_sub(self.now()))
        } else {
            timing.pace.map(|_| Time::PACED_SLICE)
        };
        let bounds = [
            slice.map(|slice| timing.statements_in(slice)),
            timing.max_statements.map(|max| max.saturating_sub(run)),
            (!self.devices.time.clock.has_alarm()).then_some(Time::FUEL_WITHOUT_ALARM),
        ];
        let fuel = bounds.into_iter().flatten().fold(Time::MAX_FUEL, u64::min) as i64;
        self.devices.time.granted = run as i64 + fuel;
        self.state.memory.set_int(layout::FUEL, fuel);
    }

    fn next_deadline(&self) -> Option<Duration> {
        let others = [
            self.next_interrupt_time(),
            self.devices.console.keys.next_scripted(),
            self.next_pointer_time(),
            self.next_limit(),
        ];
        others.into_iter().flatten().min()
    }

    fn watchdog_limit(&self) -> Option<Duration> {
        self.state.interrupts.watchdogs.into_iter().flatten().min()
    }

    /// Returns when the run is next to be stopped, whatever it is doing.
    fn next_limit(&self) -> Option<Duration> {
        self.watchdog_limit()
            .into_iter()
            .chain(self.devices.time.timing.stop_after)
            .min()
    }

    /// Ends the run if its time or its statements are used up, and holds a paced run back.
    pub(crate) fn keep_time(&mut self) -> Result<()> {
        let timing = self.devices.time.timing;
        if timing.stop_after.is_some_and(|limit| self.now() >= limit)
            || self.has_used_its_statements()
        {
            return Err(Stop::Limit.into());
        }
        if self
            .watchdog_limit()
            .is_some_and(|limit| self.now() >= limit)
        {
            self.state.lifecycle.watchdog_has_fired = true;
            return Err(fatal("Watchdog timeout"));
        }
        if timing.pace.is_some() && !timing.is_virtual && !self.devices.time.has_board_clock() {
            let run = self.statements_run();
            let now = self.now();
            // Time lost in waiting is not made up for by a burst.
            let time = &mut self.devices.time;
            let from = time.paced_until.max(now.saturating_sub(Time::MAX_SLEEP));
            let until = from + timing.time_for(run - time.paced_statements);
            time.paced_until = until;
            time.paced_statements = run;
            // The window may start the board clock during a sleep, which stands still meanwhile.
            while self.now() < until && !self.devices.time.has_board_clock() {
                self.check_break()?;
                self.sleep_toward(until)?;
            }
        }
        Ok(())
    }

    /// Waits until `end`, or less if something may be due before then.
    pub fn wait_toward(&mut self, end: Duration) -> Result<()> {
        self.end_frame(FrameEnd::Show);
        let deadline = self.next_deadline();
        let until = deadline.map_or(end, |deadline| deadline.min(end));
        self.wait_without_interrupts(until)
    }

    /// Waits until `end`, whatever interrupts fall due. It may return early, so call it in a loop.
    pub(crate) fn wait_without_interrupts(&mut self, end: Duration) -> Result<()> {
        let until = self.next_limit().map_or(end, |limit| limit.min(end));
        if self.devices.time.has_board_clock() {
            return self.wait_by_board_clock(until);
        }
        if self.devices.time.timing.is_virtual {
            let length = until.saturating_sub(self.now());
            self.devices.time.waited = self.devices.time.waited.saturating_add(length);
            return Ok(());
        }
        self.sleep_toward(until)
    }

    fn sleep_toward(&mut self, until: Duration) -> Result<()> {
        self.flush_output()?;
        let length = until.saturating_sub(self.now()).min(Time::MAX_SLEEP);
        self.devices.time.clock.sleep(length);
        Ok(())
    }
}

/// What the program has set of the date and the time of day.
#[derive(Clone, Copy, Default)]
pub struct Calendar {
    /// The milliseconds by which the program has moved the date.
    pub shift: i64,
    pub shows_milliseconds: bool,
}
