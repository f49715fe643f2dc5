//! A program's input and output.

use crate::text::MAX_LINE_LENGTH;
use crate::{Stop, TinyBasic};
use hotline_host::{Console as HostConsole, Received};
use hotline_memory::Signal;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

const ZONE_WIDTH: usize = 8;
/// How soon a wait for input notices Ctrl-C.
const READ_TIMEOUT: Duration = Duration::from_millis(50);

/// What Tiny Basic adds to the host's console: the column, and the reasons to stop.
pub struct Console<'io> {
    host: &'io mut dyn HostConsole,
    signal: Arc<Signal>,
    column: usize,
    /// A failed write is kept here and raises the signal, so that printing itself never has to fail.
    stop: Option<Stop>,
    /// How often input was asked for.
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
            self.print(&[if text[at + 1] == b'^' {
                b'^'
            } else {
                text[at + 1] - b'@'
            }]);
            text = &text[at + 2..];
        }
        self.print(text);
    }

    pub fn next_zone(&mut self) {
        self.print(&[b' '; ZONE_WIDTH][self.column % ZONE_WIDTH..]);
    }

    pub fn end_open_line(&mut self) {
        if self.column > 0 {
            self.print(b"\n");
        }
    }

    pub fn flush(&mut self) {
        self.attempt(|host| host.flush());
    }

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

    fn must_stop(&mut self) -> bool {
        let reasons = if self.signal.is_raised() {
            self.signal.take()
        } else {
            0
        };
        if reasons & TinyBasic::TIME_UP != 0 {
            self.stop = Some(Stop::Limit);
        } else if reasons & Signal::BREAK != 0 {
            self.stop = Some(Stop::Interrupted);
        }
        self.stop.is_some()
    }

    /// Why the run cannot go on, if the signal says so or the console has failed.
    pub fn take_stop(&mut self) -> Option<Stop> {
        self.must_stop().then(|| self.stop.take())?
    }

    /// `None` at the end of the input, and where [`Self::take_stop`] has something to say.
    pub fn read_byte(&mut self) -> Option<u8> {
        self.reads += 1;
        self.flush();
        self.next_byte()
    }

    /// As [`Self::read_byte`]. Of a line that is too long, one byte too many is kept.
    pub fn read_line(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        let mut next = Some(self.read_byte()?);
        while let Some(byte) = next.filter(|&byte| byte != b'\n') {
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
