//! The console on standard input and output.

use crate::terminal::RawKeys;
use hotline_memory::Signal;
use hotline_report::wording::printable;
use hotline_runtime::{Console, Keyboard, Received};
use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// The usual colours, and a cursor that shows.
const PLAIN: &[u8] = b"\x1b[0m\x1b[?25h";

pub struct StandardIo {
    signal: Arc<Signal>,
    output: BufWriter<Stdout>,
    /// Each poll for a key flushes, and flushing standard output takes a lock.
    has_unflushed: bool,
    is_terminal: bool,
    /// Whether the terminal has been sent an escape sequence.
    is_styled: bool,
    raw_keys: Option<RawKeys>,
    /// From a thread that the first read starts, so that a wait for input can be interrupted.
    input: Option<Receiver<Vec<u8>>>,
    unread: std::vec::IntoIter<u8>,
}

impl StandardIo {
    pub fn new(signal: Arc<Signal>) -> Self {
        Self {
            signal,
            output: BufWriter::with_capacity(32 << 10, io::stdout()),
            is_terminal: io::stdout().is_terminal(),
            has_unflushed: false,
            is_styled: false,
            raw_keys: None,
            input: None,
            unread: Default::default(),
        }
    }
}

impl Default for StandardIo {
    /// For a reader that has no use for being told that input has come.
    fn default() -> Self {
        Self::new(Arc::default())
    }
}

impl hotline_runtime::BasicConsole for StandardIo {
    fn listen(&mut self, keyboard: &Keyboard) -> bool {
        if self.raw_keys.is_none() && io::stdin().is_terminal() {
            self.raw_keys = RawKeys::start(keyboard.clone()).ok();
        }
        self.raw_keys.is_some()
    }
}

impl Console for StandardIo {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            self.is_styled |= bytes.contains(&0x1B);
            return self
                .output
                .write_all(bytes)
                .and_then(|()| self.output.flush());
        }
        self.has_unflushed = true;
        write_with_plain_line_ends(&mut self.output, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.has_unflushed) {
            self.output.flush()
        } else {
            Ok(())
        }
    }

    fn read(&mut self, patience: Duration) -> Received {
        if self.unread.len() == 0 {
            let input = self
                .input
                .get_or_insert_with(|| start_reading(self.signal.clone()));
            // A poll must be cheap, and a timeout of any length reads the clock.
            let received = match input.try_recv() {
                Err(mpsc::TryRecvError::Empty) if patience.is_zero() => {
                    return Received::NothingYet;
                }
                received => received.or_else(|_| input.recv_timeout(patience)),
            };
            match received {
                Ok(bytes) => self.unread = bytes.into_iter(),
                Err(RecvTimeoutError::Timeout) => return Received::NothingYet,
                Err(RecvTimeoutError::Disconnected) => return Received::Closed,
            }
        }
        self.unread
            .next()
            .map_or(Received::NothingYet, Received::Byte)
    }

    fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    fn terminal_size(&self) -> Option<(u16, u16)> {
        let size = self
            .is_terminal
            .then(crossterm::terminal::window_size)?
            .ok()?;
        (size.columns > 0 && size.rows > 0).then_some((size.columns, size.rows))
    }

    fn restore(&mut self) {
        if std::mem::take(&mut self.is_styled) {
            // A terminal that cannot be written to needs no restoring.
            let _ = self
                .output
                .write_all(PLAIN)
                .and_then(|()| self.output.flush());
        }
        self.raw_keys = None;
    }
}

/// A panic comes this way.
impl Drop for StandardIo {
    fn drop(&mut self) {
        self.restore();
    }
}

/// A line for the user, on standard error.
pub fn tell(news: &str) {
    // With standard error closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "hotline: {}", printable(news));
}

/// With LF in place of the board's CR LF.
pub fn write_with_plain_line_ends(
    output: &mut (impl Write + ?Sized),
    bytes: &[u8],
) -> io::Result<()> {
    bytes
        .split_inclusive(|&byte| byte == b'\n')
        .try_for_each(|line| match line.strip_suffix(b"\r\n") {
            Some(text) => output
                .write_all(text)
                .and_then(|()| output.write_all(b"\n")),
            None => output.write_all(line),
        })
}

fn start_reading(signal: Arc<Signal>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = [0; 8192];
        while let Ok(count @ 1..) = io::stdin().read(&mut buffer)
            && sender.send(buffer[..count].to_vec()).is_ok()
        {
            signal.raise(Signal::EVENT);
        }
    });
    receiver
}
