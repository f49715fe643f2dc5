//! Runs a board's program, with the user's terminal as its console.

use super::console::{BREAK_KEY, ENTER};
use super::link::{ERROR_PREFIX, without_escapes};
use super::{BoardConsole, Cause};
use crate::terminal::set_raw_mode;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};
use std::{mem, thread};

/// Ctrl-], as in telnet.
const LEAVE_KEY: u8 = 0x1D;
/// Firmware 6 follows its prompt with this, and so tells it from a program's own `> `.
const MARKED_PROMPT: &[u8] = b"> \x1B[?7h";
/// With no more input to give, a `> ` that stands for this long is taken for the prompt.
const PROMPT_TIMEOUT: Duration = Duration::from_secs(1);
/// No line of an error report is longer.
const MAX_LINE_LENGTH: usize = 512;
/// Input from a file goes no faster than a board's program is likely to read it.
const BYTES_PER_POLL: usize = 16;

/// An error that the board has reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoardError {
    /// The number and the text of the program's line, unless it arose at the prompt or in the
    /// library.
    pub line: Option<(usize, String)>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunEnd {
    /// The board is back at its prompt.
    Finished,
    /// The user has left the terminal, or nothing reads the output any more.
    Left,
}

impl BoardConsole {
    /// Enters a command, and then connects the board to standard input and output. In a terminal
    /// that lasts until the user leaves, and otherwise until the program ends.
    pub fn run(
        &mut self,
        command: &str,
        on_error: &mut dyn FnMut(BoardError),
    ) -> Result<RunEnd, Cause> {
        self.enter(command)?;
        let is_interactive = io::stdin().is_terminal() && set_raw_mode(true).is_ok();
        let end = self.relay(is_interactive, on_error);
        if is_interactive {
            let _ = set_raw_mode(false);
        }
        if io::stdout().is_terminal() {
            // The board's program may have hidden the cursor or chosen colours.
            let _ = show(b"\x1B[0m\x1B[?25h\r\n");
        }
        if end == Err(Cause::Interrupted) {
            let _ = self.link.write(&[BREAK_KEY]);
        }
        end
    }

    fn relay(
        &mut self,
        is_interactive: bool,
        on_error: &mut dyn FnMut(BoardError),
    ) -> Result<RunEnd, Cause> {
        let mut keys = Keys::start(is_interactive);
        let mut output = Output::default();
        let mut last_heard = Instant::now();
        loop {
            if self.link.read()? {
                last_heard = Instant::now();
            }
            let received = mem::take(&mut self.link.received);
            for piece in received.split_inclusive(|&byte| byte == b'\n') {
                if show(piece).is_err() {
                    return Ok(RunEnd::Left);
                }
                if let Some(error) = output.add(piece) {
                    on_error(error);
                }
            }
            let is_idle = keys.has_ended && last_heard.elapsed() > PROMPT_TIMEOUT;
            if !is_interactive && output.is_at_prompt(is_idle) {
                return Ok(RunEnd::Finished);
            }
            match keys.take() {
                Some(typed) => self.link.write(&typed)?,
                None => return Ok(RunEnd::Left),
            }
        }
    }
}

fn show(bytes: &[u8]) -> io::Result<()> {
    io::stdout().write_all(bytes)?;
    io::stdout().flush()
}

/// Standard input, on its way to the board.
struct Keys {
    bytes: Receiver<u8>,
    is_interactive: bool,
    last: u8,
    has_ended: bool,
}

impl Keys {
    fn start(is_interactive: bool) -> Self {
        let (sender, bytes) = mpsc::sync_channel(BYTES_PER_POLL);
        thread::spawn(move || {
            for byte in io::stdin().lock().bytes().map_while(Result::ok) {
                if sender.send(byte).is_err() {
                    break;
                }
            }
        });
        Self {
            bytes,
            is_interactive,
            last: 0,
            has_ended: false,
        }
    }

    /// Returns what has been typed since the last call, or nothing if the user wants to leave.
    fn take(&mut self) -> Option<Vec<u8>> {
        let mut typed = Vec::new();
        while typed.len() < BYTES_PER_POLL {
            let byte = match self.bytes.try_recv() {
                Ok(byte) => byte,
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) if self.is_interactive => return None,
                Err(TryRecvError::Disconnected) => {
                    self.has_ended = true;
                    break;
                }
            };
            match (mem::replace(&mut self.last, byte), byte) {
                (_, LEAVE_KEY) | (BREAK_KEY, BREAK_KEY) if self.is_interactive => return None,
                (ENTER, b'\n') => {}
                (_, b'\n') => typed.push(ENTER),
                _ => typed.push(byte),
            }
        }
        Some(typed)
    }
}

/// Watches what the board prints for its error reports and its prompt.
#[derive(Default)]
struct Output {
    previous_line: String,
    line: Vec<u8>,
    /// Whether an error has been reported, after which a `> ` can only be the prompt.
    has_failed: bool,
}

impl Output {
    /// Adds a line or a part of one, and returns the error report that this completes.
    fn add(&mut self, piece: &[u8]) -> Option<BoardError> {
        self.line.extend(piece);
        if !piece.ends_with(b"\n") {
            let excess = self.line.len().saturating_sub(MAX_LINE_LENGTH);
            self.line.drain(..excess);
            return None;
        }
        let text = without_escapes(&mem::take(&mut self.line));
        let previous = mem::replace(&mut self.previous_line, text.trim().into());
        let message = self.previous_line.strip_prefix(ERROR_PREFIX)?;
        // A program may print such a line itself, but hardly after a line in this form.
        let (place, listed) = previous.rsplit('\r').next()?.split_once("] ")?;
        let place = place.strip_prefix('[')?;
        let line = match place.parse() {
            Ok(number) => Some((number, listed.to_owned())),
            Err(_) if place == "LIBRARY" => None,
            Err(_) => return None,
        };
        self.has_failed = true;
        Some(BoardError {
            line,
            message: message.into(),
        })
    }

    fn is_at_prompt(&self, is_idle: bool) -> bool {
        let may_be_prompt = without_escapes(&self.line).ends_with("> ");
        self.line.ends_with(MARKED_PROMPT) || may_be_prompt && (is_idle || self.has_failed)
    }
}
