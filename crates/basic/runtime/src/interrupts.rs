//! Decides which interrupt runs next. The engine asks on back edges, on calls and while it waits.

use crate::storage::layout;
use crate::{Result, Runtime, Stop};
use hotline_memory::Signal;
use hotline_syntax::Handler;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

#[derive(Default)]
pub struct Interrupts {
    /// SETTICK's timers, and then those of the PID controllers.
    pub ticks: [Option<Tick>; Self::TIMERS + Self::CONTROLLERS],
    /// Whether a handler is running. Interrupts do not nest.
    pub in_handler: bool,
    /// When the software and the hardware watchdog run out.
    pub watchdogs: [Option<Duration>; 2],
    /// The interrupt that the INTERRUPT command raises.
    pub software: Latch,
    /// The two of GUI INTERRUPT.
    pub touch_down: Latch,
    pub touch_up: Latch,
    pub mouse: Latch,
}

impl Interrupts {
    pub const TIMERS: usize = 4;
    pub const CONTROLLERS: usize = 8;

    /// Puts what `replace` gives in the place of each handler. `None` turns that interrupt off.
    pub(crate) fn replace_handlers(&mut self, mut replace: impl FnMut(Handler) -> Option<Handler>) {
        for timer in &mut self.ticks {
            *timer = timer.and_then(|tick| {
                let handler = replace(tick.handler)?;
                Some(Tick { handler, ..tick })
            });
        }
        for latch in [
            &mut self.software,
            &mut self.touch_down,
            &mut self.touch_up,
            &mut self.mouse,
        ] {
            latch.handler = latch.handler.and_then(&mut replace);
            latch.is_raised &= latch.has_handler();
        }
    }
}

/// An interrupt that stays due from when it is raised until its handler starts.
#[derive(Clone, Copy, Default)]
pub struct Latch {
    handler: Option<Handler>,
    is_raised: bool,
}

impl Latch {
    /// Makes one that has not been raised. [`Handler::None`] turns the interrupt off.
    pub fn new(handler: Handler) -> Self {
        Self {
            handler: (handler != Handler::None).then_some(handler),
            is_raised: false,
        }
    }

    pub fn has_handler(&self) -> bool {
        self.handler.is_some()
    }

    pub fn raise(&mut self) {
        self.is_raised = self.has_handler();
    }

    pub fn is_raised(&self) -> bool {
        self.is_raised
    }

    /// Lowers it, and returns its handler if it was raised.
    pub fn take(&mut self) -> Option<Handler> {
        let was_raised = std::mem::take(&mut self.is_raised);
        self.handler.filter(|_| was_raised)
    }
}

#[derive(Clone, Copy)]
pub struct Tick {
    pub handler: Handler,
    pub period: Duration,
    pub due: Duration,
    /// While it is paused, how long it still had to go.
    pub paused_with: Option<Duration>,
}

impl Runtime {
    #[inline]
    pub fn is_interrupt_pending(&self) -> bool {
        self.signal.is_raised() || self.state.memory.int(layout::FUEL) < 0
    }

    pub fn check_break(&self) -> Result<()> {
        if self.signal.pending.load(Relaxed) & Signal::BREAK != 0 {
            self.signal.pending.fetch_and(!Signal::BREAK, Relaxed);
            return Err(Stop::Break.into());
        }
        Ok(())
    }

    /// Handles Ctrl-C, the window, the limits and the keys, and returns the interrupt to run now,
    /// if one is due. The engine calls [`Self::end_interrupt`] when it has run that.
    pub fn handle_interrupts(&mut self) -> Result<Option<Handler>> {
        if self.signal.take() & Signal::BREAK != 0 {
            return Err(Stop::Break.into());
        }
        self.refresh_window(false);
        self.choose_pace();
        self.keep_time()?;
        self.gather_for_interrupts()?;
        self.follow_pointer();
        let handler = if self.state.interrupts.in_handler {
            None
        } else {
            self.take_interrupt()
        };
        self.state.interrupts.in_handler |= handler.is_some();
        self.schedule();
        Ok(handler)
    }

    /// Notes that a handler has ended.
    pub fn end_interrupt(&mut self) {
        self.state.interrupts.in_handler = false;
        self.uncover_pop_up();
        self.follow_pointer();
        self.schedule();
    }

    /// Whether an interrupt has been raised that must run before the program's next statement.
    pub fn has_raised_interrupt(&self) -> bool {
        let all = &self.state.interrupts;
        let latches = [all.software, all.touch_down, all.touch_up, all.mouse];
        !all.in_handler && latches.iter().any(Latch::is_raised)
    }

    /// Takes the first interrupt that is due, in the board's order of priority.
    fn take_interrupt(&mut self) -> Option<Handler> {
        self.devices
            .console
            .keys
            .take_handler()
            .or_else(|| self.take_touch_interrupt())
            .or_else(|| self.state.screen.take_interrupt())
            .or_else(|| self.take_scan_interrupt())
            .or_else(|| self.state.interrupts.mouse.take())
            .or_else(|| self.take_sound_interrupt())
            .or_else(|| self.state.interrupts.software.take())
            .or_else(|| self.take_pin_interrupt())
            .or_else(|| self.take_tick())
    }

    /// Returns when the next of the timed interrupts is due.
    pub(crate) fn next_interrupt_time(&self) -> Option<Duration> {
        if self.state.interrupts.in_handler {
            return None;
        }
        if self.devices.console.keys.due_handler().is_some() || self.has_raised_interrupt() {
            return Some(Duration::ZERO);
        }
        let ticks = self.state.interrupts.ticks.iter().flatten();
        let running = ticks.filter(|tick| tick.paused_with.is_none());
        running
            .map(|tick| tick.due)
            .chain(self.devices.sound.next_due())
            .chain(self.devices.pins.next_due())
            .chain(self.next_button_change())
            .chain(self.devices.console.strokes.next_due())
            .min()
    }

    fn take_tick(&mut self) -> Option<Handler> {
        let now = self.now();
        let mut ticks = self.state.interrupts.ticks.iter_mut().flatten();
        let tick = ticks.find(|tick| tick.paused_with.is_none() && tick.due <= now)?;
        // Missed ticks are dropped, and the timer keeps its phase.
        let into_period = (now - tick.due).as_nanos() % tick.period.as_nanos();
        tick.due = now.saturating_add(tick.period - Duration::from_nanos(into_period as u64));
        Some(tick.handler)
    }
}
