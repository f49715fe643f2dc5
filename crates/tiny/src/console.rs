//! A program's input and output.

use crate::error::Stop;
use crate::limits::MAX_LINE_LENGTH;
use hotline_host::{Console as HostConsole, Received};
use hotline_memory::Signal;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

/// The bit of the signal that says that the run's time limit is reached.
pub const TIME_UP: u32 = 1 << 16;

/// A comma in PRINT moves to the next multiple of this many columns.
const ZONE_WIDTH: usize = 8;
/// A wait for input polls for Ctrl-C this often.
const READ_TIMEOUT: Duration = Duration::from_millis(50);

/// Wraps the host's console, and tracks the cursor's column and any reason to stop the run.
pub struct Console<'io> {
    host: &'io mut dyn HostConsole,
    signal: Arc<Signal>,
    column: usize,
    /// Why the run must stop. A failed write is kept here and raises the signal, so that printing
    /// itself never has to fail.
    stop: Option<Stop>,
    /// How many times the program has asked for input.
    pub reads: u64,
}

impl<'io> Console<'io> {
    pub fn new(host: &'io mut dyn HostConsole, signal: Arc<Signal>) -> Self {
        Self {
            host,
            signal,
            column: 0,
            stop: None,
            reads: 0,
        }
    }

    pub fn print(&mut self, bytes: &[u8]) {
        for byte in bytes {
            match byte {
                b'\n' | b'\r' => self.column = 0,
                // Control characters and the later bytes of a UTF-8 character take no room.
                b' '..=b'~' | 0xC0.. => self.column += 1,
                _ => {}
            }
        }
        self.attempt(|host| host.write(bytes));
    }

    pub fn print_number(&mut self, number: i32) {
        self.print(number.to_string().as_bytes());
    }

    /// Prints what stands between a string's quotes: `^G` is Ctrl-G, and `^^` is a circumflex.
    pub fn print_quoted(&mut self, mut text: &[u8]) {
        while let Some(at) = text
            .windows(2)
            .position(|pair| matches!(pair, [b'^', b'@'..=b'_']))
        {
            self.print(&text[..at]);
            let escaped = match text[at + 1] {
                b'^' => b'^',
                letter => letter - b'@',
            };
            self.print(&[escaped]);
            text = &text[at + 2..];
        }
        self.print(text);
    }

    pub fn next_zone(&mut self) {
        self.print(&[b' '; ZONE_WIDTH][self.column % ZONE_WIDTH..]);
    }

    /// Starts a new line, unless the cursor is at the start of one.
    pub fn end_open_line(&mut self) {
        if self.column > 0 {
            self.print(b"\n");
        }
    }

    pub fn flush(&mut self) {
        self.attempt(|host| host.flush());
    }

    /// Runs `action` unless the run is already stopping, and records its failure.
    fn attempt(&mut self, action: impl FnOnce(&mut dyn HostConsole) -> io::Result<()>) {
        if self.stop.is_none()
            && let Err(error) = action(self.host)
        {
            self.stop = Some(if error.kind() == ErrorKind::BrokenPipe {
                Stop::OutputClosed
            } else {
                Stop::Io(error)
            });
            self.signal.raise(Signal::EVENT);
        }
    }

    /// Polls the signal, and returns whether there is a reason to stop.
    fn must_stop(&mut self) -> bool {
        let reasons = if self.signal.is_raised() {
            self.signal.take()
        } else {
            0
        };
        if reasons & TIME_UP != 0 {
            self.stop = Some(Stop::Limit);
        } else if reasons & Signal::BREAK != 0 {
            self.stop = Some(Stop::Interrupted);
        }
        self.stop.is_some()
    }

    /// Takes the reason to stop, if the signal gives one or the console has failed.
    pub fn take_stop(&mut self) -> Option<Stop> {
        if self.must_stop() {
            self.stop.take()
        } else {
            None
        }
    }

    /// Waits for a byte. Returns `None` at the end of the input, or if the run must stop, in which
    /// case [`Self::take_stop`] gives the reason.
    pub fn read_byte(&mut self) -> Option<u8> {
        self.reads += 1;
        self.flush();
        self.next_byte()
    }

    /// Waits for a line, and returns `None` as [`Self::read_byte`] does. A line that is too long is
    /// cut to one byte over the limit, so that the caller can tell.
    pub fn read_line(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        let mut next = Some(self.read_byte()?);
        while let Some(byte) = next
            && byte != b'\n'
        {
            if byte != b'\r' && line.len() <= MAX_LINE_LENGTH {
                line.push(byte);
            }
            next = self.next_byte();
        }
        // A terminal has echoed the line's end.
        self.column = 0;
        self.stop.is_none().then_some(line)
    }

    fn next_byte(&mut self) -> Option<u8> {
        while !self.must_stop() {
            match self.host.read(READ_TIMEOUT) {
                Received::Byte(byte) => return Some(byte),
                Received::NothingYet => {}
                Received::Closed => return None,
            }
        }
        None
    }
}
