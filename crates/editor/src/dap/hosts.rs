//! The console and the clock of a debugged program. Both answer requests while they wait.

use super::session::Shared;
use hotline_host::{Console, Received};
use hotline_memory::Signal;
use hotline_runtime::{BasicConsole, Clock};
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;
use std::{io, mem};

/// Output that has no line ends is sent in pieces of about this size.
const MAX_UNSENT: usize = 4096;

pub(super) struct DebugConsole {
    session: Shared,
    unsent: Vec<u8>,
}

impl DebugConsole {
    pub fn new(session: Shared) -> Self {
        Self {
            session,
            unsent: Vec::new(),
        }
    }
}

impl BasicConsole for DebugConsole {}

impl Console for DebugConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.unsent.extend(bytes);
        if bytes.contains(&b'\n') || self.unsent.len() > MAX_UNSENT {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.unsent.is_empty() {
            let text = hotline_text::readable(&mem::take(&mut self.unsent));
            let client = &mut self.session.borrow_mut().client;
            client.output("stdout", &text.replace("\r\n", "\n"));
        }
        Ok(())
    }

    fn read(&mut self, timeout: Duration) -> Received {
        let mut session = self.session.borrow_mut();
        if session.input.is_empty() {
            session.serve(timeout);
        }
        if let Some(byte) = session.input.pop_front() {
            return Received::Byte(byte);
        }
        if session.wants_pause && session.is_in_input {
            session.is_pausing_input = true;
            session.client.signal.raise(Signal::BREAK);
        } else if session.wants_pause {
            // Some other wait for a key cannot be broken off, so the pause comes after it.
            if let Some(request) = session.next_request(timeout) {
                session.answer(&request);
            }
        }
        Received::NothingYet
    }
}

/// A clock that can be stopped. Its copies are one clock.
#[derive(Clone)]
pub(super) struct DebugClock {
    state: Rc<RefCell<State>>,
    session: Shared,
}

struct State {
    real: Box<dyn Clock>,
    /// How far it is behind the real clock.
    lost: Duration,
    /// What it shows while it is stopped.
    stopped_at: Option<Duration>,
    alarm: Option<Duration>,
}

impl DebugClock {
    pub fn new(real: Box<dyn Clock>, session: Shared) -> Self {
        let state = State {
            real,
            lost: Duration::ZERO,
            stopped_at: None,
            alarm: None,
        };
        Self {
            state: Rc::new(RefCell::new(state)),
            session,
        }
    }

    pub fn stop(&self) {
        let now = self.now();
        self.state.borrow_mut().stopped_at = Some(now);
    }

    pub fn resume(&self) {
        let mut state = self.state.borrow_mut();
        if let Some(shown) = state.stopped_at.take() {
            state.lost = state.real.now().saturating_sub(shown);
            state.arm();
        }
    }
}

impl State {
    fn arm(&mut self) {
        let deadline = self.alarm.map(|alarm| alarm.saturating_add(self.lost));
        self.real.set_alarm(deadline);
    }
}

impl Clock for DebugClock {
    fn now(&self) -> Duration {
        let state = self.state.borrow();
        let running = || state.real.now().saturating_sub(state.lost);
        state.stopped_at.unwrap_or_else(running)
    }

    fn date_at_start(&self) -> Option<i64> {
        self.state.borrow().real.date_at_start()
    }

    fn sleep(&mut self, length: Duration) {
        let mut state = self.state.borrow_mut();
        state.real.sleep(length);
        match &mut state.stopped_at {
            // The user has called a routine that waits, and its wait must come to an end.
            Some(shown) => *shown += length,
            None => self.session.borrow_mut().serve(Duration::ZERO),
        }
    }

    fn set_alarm(&mut self, deadline: Option<Duration>) {
        let mut state = self.state.borrow_mut();
        state.alarm = deadline;
        state.arm();
    }
}
