//! The one queue of keys, which a script, a terminal, a window and piped input all feed.

use super::{KeyScript, Keyboard};
use crate::{Received, Result, Runtime, Stop, Time};
use hotline_memory::Signal;
use hotline_syntax::Handler;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

/// The board's buffer. Piped input is not read further ahead than this.
const PIPED_AHEAD: usize = 255;
/// Keys that nothing reads must not fill the memory.
const MAX_WAITING: usize = 1 << 20;
/// How long a poll waits for a pipe that may only be slow to start.
const PIPE_GRACE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub code: u8,
    /// Piped input is data: it is neither echoed nor edited.
    pub is_piped: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Unread,
    Terminal,
    /// Bytes may be about to come.
    FlowingPipe,
    QuietPipe,
    ClosedPipe,
}

pub struct Keys {
    pub keyboard: Keyboard,
    pressed: Receiver<u8>,
    script: KeyScript,
    source: Source,
    /// Whether a window may press keys even when the console's input has ended.
    pub(crate) has_window: bool,
    waiting: VecDeque<Key>,
    /// ON KEY handler.
    pub on_any: Option<Handler>,
    /// ON KEY code, handler.
    pub on_code: Option<(u8, Handler)>,
    /// The presses of that key that its handler has yet to be run for.
    code_presses: u32,
}

impl Keys {
    pub(super) fn new(signal: Arc<Signal>, script: KeyScript) -> Self {
        let (keyboard, pressed) = Keyboard::new(signal);
        Self {
            keyboard,
            pressed,
            script,
            source: Source::Unread,
            has_window: false,
            waiting: VecDeque::new(),
            on_any: None,
            on_code: None,
            code_presses: 0,
        }
    }

    /// Undoes what a program has set up. Keys that were typed ahead stay.
    pub(super) fn forget_program(&mut self) {
        self.keyboard.set_break_key(super::key::CONTROL_C);
        self.on_any = None;
        self.on_code = None;
        self.code_presses = 0;
    }

    /// Drops the terminal's unread keys, which a later run at the prompt would not expect.
    pub(super) fn leave_terminal(&mut self) {
        if self.source == Source::Terminal {
            self.source = Source::Unread;
            self.waiting.clear();
            self.pressed.try_iter().for_each(drop);
        }
    }

    fn accept(&mut self, code: u8, is_piped: bool) {
        if self.on_code.is_some_and(|(wanted, _)| wanted == code) {
            self.code_presses = self.code_presses.saturating_add(1);
        } else if self.waiting.len() < MAX_WAITING {
            self.waiting.push_back(Key { code, is_piped });
        }
    }

    /// When the script next presses a key.
    pub(crate) fn next_scripted(&self) -> Option<Duration> {
        self.script.0.front().map(|key| key.0)
    }

    /// The handler that is due, in the board's order.
    pub(crate) fn due_handler(&self) -> Option<Handler> {
        let for_code = self
            .on_code
            .filter(|_| self.code_presses > 0)
            .map(|(_, handler)| handler);
        for_code.or(self.on_any.filter(|_| !self.waiting.is_empty()))
    }

    pub(crate) fn take_handler(&mut self) -> Option<Handler> {
        let handler = self.due_handler();
        self.code_presses = self.code_presses.saturating_sub(1);
        handler
    }

    /// Sleeps until a key is pressed, or for so long.
    pub(super) fn await_press(&mut self, patience: Duration) {
        if let Ok(code) = self.pressed.recv_timeout(patience) {
            self.accept(code, false);
        }
    }
}

impl Runtime {
    /// Starts reading the console's input. A terminal is left as it is until this.
    pub fn listen(&mut self) {
        let host = &mut self.devices.console.host;
        let keys = &mut self.devices.console.keys;
        if keys.source == Source::Unread {
            keys.source = if host.listen(&keys.keyboard) {
                Source::Terminal
            } else {
                Source::FlowingPipe
            };
        }
    }

    /// Queues the keys that the script and the keyboards have pressed by now.
    fn gather_presses(&mut self) -> Result<()> {
        while self
            .devices
            .console
            .keys
            .next_scripted()
            .is_some_and(|time| time <= self.now())
        {
            let keys = &mut self.devices.console.keys;
            match keys.script.0.pop_front() {
                Some((_, code)) if !keys.keyboard.is_break(code) => keys.accept(code, false),
                _ => return Err(Stop::Break.into()),
            }
            // The key may be an interrupt's, and the next one has to be scheduled.
            self.signal.raise(Signal::EVENT);
        }
        while let Ok(code) = self.devices.console.keys.pressed.try_recv() {
            self.devices.console.keys.accept(code, false);
        }
        Ok(())
    }

    fn reads_a_pipe(&self) -> bool {
        let keys = &self.devices.console.keys;
        matches!(keys.source, Source::FlowingPipe | Source::QuietPipe)
            && keys.next_scripted().is_none()
    }

    /// Queues one piped byte, if it comes in time.
    fn read_piped(&mut self, patience: Duration) -> bool {
        let received = self.devices.console.host.read(patience);
        let keys = &mut self.devices.console.keys;
        keys.source = match received {
            // A repeatable run must not depend on how a writer's bytes are split up.
            Received::Byte(_) if self.devices.time.timing.is_virtual => Source::FlowingPipe,
            Received::Closed => Source::ClosedPipe,
            _ => Source::QuietPipe,
        };
        let Received::Byte(byte) = received else {
            return false;
        };
        keys.accept(byte, true);
        true
    }

    /// Queues what has been pressed, and piped bytes until `wanted` keys wait.
    fn gather_keys(&mut self, wanted: usize) -> Result<()> {
        self.gather_presses()?;
        for _ in self.devices.console.keys.waiting.len()..wanted {
            let is_flowing = self.devices.console.keys.source == Source::FlowingPipe;
            if !self.reads_a_pipe()
                || !self.read_piped(if is_flowing {
                    PIPE_GRACE
                } else {
                    Duration::ZERO
                })
            {
                break;
            }
        }
        Ok(())
    }

    /// Queues the keys that may stop or interrupt the program.
    pub(crate) fn gather_for_interrupts(&mut self) -> Result<()> {
        let keys = &self.devices.console.keys;
        self.gather_keys(if keys.on_any.is_some() || keys.on_code.is_some() {
            PIPED_AHEAD
        } else {
            0
        })
    }

    /// Looks for `wanted` keys without waiting for them, and returns how many there are.
    fn poll_keys(&mut self, wanted: usize) -> Result<usize> {
        self.listen();
        self.gather_keys(wanted)?;
        if self.devices.console.keys.waiting.is_empty() {
            // Whoever is to press a key must see what asks for it.
            self.devices.console.flush()?;
        }
        Ok(self.devices.console.keys.waiting.len())
    }

    pub fn keys_waiting(&mut self) -> Result<usize> {
        self.poll_keys(PIPED_AHEAD)
    }

    /// Fills `room` as far as keys wait, and returns how far that is.
    pub fn take_keys(&mut self, room: &mut [u8]) -> Result<usize> {
        let count = self.poll_keys(room.len())?.min(room.len());
        room.iter_mut()
            .zip(self.devices.console.keys.waiting.drain(..count))
            .for_each(|(to, key)| *to = key.code);
        Ok(count)
    }

    /// Waits for a key, or gives `None` if none can ever come. As on the board, no interrupt runs meanwhile.
    pub(super) fn next_key(&mut self) -> Result<Option<Key>> {
        self.listen();
        loop {
            self.gather_presses()?;
            if let Some(key) = self.devices.console.keys.waiting.pop_front() {
                return Ok(Some(key));
            }
            if self.reads_a_pipe() && self.read_piped(Duration::ZERO) {
                continue;
            }
            self.check_break()?;
            self.keep_time()?;
            self.flush_output()?;
            let keys = &self.devices.console.keys;
            if let Some(time) = keys.next_scripted() {
                self.wait_without_interrupts(time)?;
            } else if self.reads_a_pipe() {
                self.read_piped(Time::NAP);
            } else if keys.source == Source::Terminal || keys.has_window {
                self.devices.console.keys.await_press(Time::NAP);
            } else {
                return Ok(None);
            }
        }
    }
}
