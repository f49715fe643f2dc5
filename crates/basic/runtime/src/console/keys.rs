//! The one queue of keys, which a script, a terminal, a window and piped input all feed.

use super::{KeyScript, Keyboard, key};
use crate::{FrameEnd, Received, Result, Runtime, Stop, Time};
use hotline_memory::Signal;
use hotline_syntax::Handler;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

/// The size of the board's key buffer. Piped input is not read further ahead than this.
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

/// What is known of the console's input.
#[derive(Clone, Copy, PartialEq)]
enum InputState {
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
    input: InputState,
    /// Whether a window may press keys even when the console's input has ended.
    pub(crate) has_window: bool,
    /// Whether the user has been told that the program waits for a key there.
    has_announced: bool,
    waiting: VecDeque<Key>,
    /// The handler that `ON KEY handler` has set, for any key.
    pub on_any: Option<Handler>,
    /// The key and the handler that `ON KEY code, handler` has set.
    pub on_code: Option<(u8, Handler)>,
    /// The presses of that key that its handler has yet to be run for.
    code_presses: u32,
    /// What saves the screen, under OPTION PRINTSCREEN ON.
    pub on_print_screen: Option<fn(&mut Runtime)>,
    /// The presses of Print Screen that have yet to save the screen.
    print_screen_presses: u32,
}

impl Keys {
    pub(super) fn new(signal: Arc<Signal>, script: KeyScript) -> Self {
        let (keyboard, pressed) = Keyboard::new(signal);
        Self {
            keyboard,
            pressed,
            script,
            input: InputState::Unread,
            has_window: false,
            has_announced: false,
            waiting: VecDeque::new(),
            on_any: None,
            on_code: None,
            code_presses: 0,
            on_print_screen: None,
            print_screen_presses: 0,
        }
    }

    /// Gives the left and up arrows their own codes with Shift. Call it before any key is read.
    pub(crate) fn use_selection_keys(&mut self) {
        self.keyboard.has_selection_keys = true;
        self.script.use_selection_keys();
    }

    pub(super) fn replace_handlers(&mut self, mut replace: impl FnMut(Handler) -> Option<Handler>) {
        self.on_any = self.on_any.and_then(&mut replace);
        let on_code = self.on_code;
        self.on_code = on_code.and_then(|(code, old)| Some((code, replace(old)?)));
        if self.on_code.is_none() {
            self.code_presses = 0;
        }
    }

    /// Undoes what a program has set up. Keys that were typed ahead stay.
    pub(super) fn forget_program(&mut self) {
        self.keyboard.set_break_key(key::CONTROL_C);
        self.on_any = None;
        self.on_code = None;
        self.code_presses = 0;
        self.on_print_screen = None;
        self.print_screen_presses = 0;
    }

    /// Drops the terminal's unread keys, which a later run at the prompt would not expect.
    pub(super) fn leave_terminal(&mut self) {
        if self.input == InputState::Terminal {
            self.input = InputState::Unread;
            self.waiting.clear();
            while self.pressed.try_recv().is_ok() {}
        }
    }

    fn accept(&mut self, code: u8, is_piped: bool) {
        let prints_screen = code == key::PRINT_SCREEN || code == key::control(b'\\');
        if prints_screen && !is_piped && self.on_print_screen.is_some() {
            self.print_screen_presses = self.print_screen_presses.saturating_add(1);
        } else if self.on_code.is_some_and(|(wanted, _)| wanted == code) {
            self.code_presses = self.code_presses.saturating_add(1);
        } else if self.waiting.len() < MAX_WAITING {
            self.waiting.push_back(Key { code, is_piped });
        }
    }

    /// Returns the time at which the script next presses a key.
    pub(crate) fn next_scripted(&self) -> Option<Duration> {
        self.script.presses.front().map(|key| key.0)
    }

    /// Returns the handler that is due. As on the board, that of a single key comes first.
    pub(crate) fn due_handler(&self) -> Option<Handler> {
        match self.on_code {
            Some((_, handler)) if self.code_presses > 0 => Some(handler),
            _ if self.waiting.is_empty() => None,
            _ => self.on_any,
        }
    }

    pub(crate) fn take_handler(&mut self) -> Option<Handler> {
        let handler = self.due_handler();
        self.code_presses = self.code_presses.saturating_sub(1);
        handler
    }

    /// Sleeps until a key is pressed or the timeout passes.
    pub(super) fn await_press(&mut self, timeout: Duration) {
        if let Ok(code) = self.pressed.recv_timeout(timeout) {
            self.accept(code, false);
        }
    }
}

impl Runtime {
    /// Starts reading the console's input. A terminal is left as it is until this.
    pub fn listen(&mut self) {
        let host = &mut self.devices.console.host;
        let keys = &mut self.devices.console.keys;
        if keys.input == InputState::Unread {
            keys.input = if host.listen(&keys.keyboard) {
                InputState::Terminal
            } else {
                InputState::FlowingPipe
            };
        }
    }

    /// Queues the keys that the script and the keyboards have pressed by now.
    fn gather_presses(&mut self) -> Result<()> {
        while let Some(time) = self.devices.console.keys.next_scripted()
            && time <= self.now()
        {
            let keys = &mut self.devices.console.keys;
            match keys.script.presses.pop_front() {
                Some((_, code)) if !keys.keyboard.is_break(code) => keys.accept(code, false),
                _ => return Err(Stop::Break.into()),
            }
            // The key may be an interrupt's, and the next one has to be scheduled.
            self.signal.raise(Signal::EVENT);
        }
        while let Ok(code) = self.devices.console.keys.pressed.try_recv() {
            self.devices.console.keys.accept(code, false);
        }
        if let Some(save) = self.devices.console.keys.on_print_screen {
            for _ in 0..std::mem::take(&mut self.devices.console.keys.print_screen_presses) {
                save(self);
            }
        }
        Ok(())
    }

    /// Queues the keys that have been pressed so far, so that a new ON KEY does not see them.
    pub fn settle_presses(&mut self) -> Result<()> {
        self.gather_presses()?;
        self.devices.console.keys.code_presses = 0;
        Ok(())
    }

    fn reads_a_pipe(&self) -> bool {
        let keys = &self.devices.console.keys;
        matches!(keys.input, InputState::FlowingPipe | InputState::QuietPipe)
            && keys.next_scripted().is_none()
    }

    /// Queues one piped byte, if it comes in time.
    fn read_piped(&mut self, timeout: Duration) -> bool {
        let received = self.devices.console.host.read(timeout);
        let keys = &mut self.devices.console.keys;
        keys.input = match received {
            // A repeatable run must not depend on how a writer's bytes are split up.
            Received::Byte(_) if self.devices.time.timing.is_virtual => InputState::FlowingPipe,
            Received::Closed => InputState::ClosedPipe,
            _ => InputState::QuietPipe,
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
            let is_flowing = self.devices.console.keys.input == InputState::FlowingPipe;
            let timeout = if is_flowing {
                PIPE_GRACE
            } else {
                Duration::ZERO
            };
            if !self.reads_a_pipe() || !self.read_piped(timeout) {
                break;
            }
        }
        Ok(())
    }

    /// Queues the keys that may stop or interrupt the program.
    pub(crate) fn gather_for_interrupts(&mut self) -> Result<()> {
        let keys = &self.devices.console.keys;
        let has_handler = keys.on_any.is_some() || keys.on_code.is_some();
        self.gather_keys(if has_handler { PIPED_AHEAD } else { 0 })
    }

    /// Looks for `wanted` keys without waiting for them, and returns how many there are.
    fn poll_keys(&mut self, wanted: usize) -> Result<usize> {
        self.end_frame(FrameEnd::Poll);
        self.listen();
        self.gather_keys(wanted)?;
        if self.devices.console.keys.waiting.is_empty() {
            // The user must see the prompt before pressing a key.
            self.devices.console.flush()?;
        }
        Ok(self.devices.console.keys.waiting.len())
    }

    pub(super) fn has_unread_presses(&mut self) -> Result<bool> {
        self.gather_presses()?;
        Ok(!self.devices.console.keys.waiting.is_empty())
    }

    /// Whether a pipe gives the commands, or has data waiting that must not be taken for a key.
    pub(super) fn is_driven_by_pipe(&mut self) -> Result<bool> {
        self.poll_keys(1)?;
        let keys = &self.devices.console.keys;
        let has_piped_commands =
            self.state.lifecycle.is_typed && keys.input != InputState::Terminal;
        Ok(has_piped_commands || keys.waiting.iter().any(|key| key.is_piped))
    }

    /// Tells the user, once, that the program is waiting for a key in its window.
    pub fn announce_wait_for_key(&mut self) {
        let console = &mut self.devices.console;
        let keys = &mut console.keys;
        // In the middle of a line, the terminal is showing the program's own prompt.
        let shows_prompt = keys.input == InputState::Terminal && console.cell.0 > 0;
        if !keys.has_window || keys.has_announced || shows_prompt || keys.next_scripted().is_some()
        {
            return;
        }
        keys.has_announced = true;
        self.notice("the program is waiting for a key in its window; --keys presses keys for it");
    }

    pub fn keys_waiting(&mut self) -> Result<usize> {
        self.poll_keys(PIPED_AHEAD)
    }

    /// Moves as many waiting keys as fit into `room`, and returns their number.
    pub fn take_keys(&mut self, room: &mut [u8]) -> Result<usize> {
        let count = self.poll_keys(room.len())?.min(room.len());
        let keys = self.devices.console.keys.waiting.drain(..count);
        for (to, key) in room.iter_mut().zip(keys) {
            *to = key.code;
        }
        Ok(count)
    }

    /// Waits for a key, or gives `None` if none can ever come. As on the board, no interrupt runs
    /// meanwhile.
    pub(super) fn next_key(&mut self) -> Result<Option<Key>> {
        self.end_frame(FrameEnd::Show);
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
            self.choose_pace();
            self.follow_pointer();
            self.flush_output()?;
            let keys = &self.devices.console.keys;
            if let Some(time) = keys.next_scripted() {
                self.wait_without_interrupts(time)?;
            } else if self.reads_a_pipe() {
                self.wait_in_host(|runtime| runtime.read_piped(Time::MAX_SLEEP));
            } else if keys.input == InputState::Terminal || keys.has_window {
                self.announce_wait_for_key();
                self.wait_in_host(|runtime| {
                    runtime.devices.console.keys.await_press(Time::MAX_SLEEP)
                });
            } else {
                return Ok(None);
            }
        }
    }
}
