//! Reads and writes a serial port. Every wait has a deadline, and ends early at Ctrl-C.

use super::Cause;
use hotline_memory::Signal;
use serialport::{ClearBuffer, SerialPort};
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long one read or write may block before Ctrl-C is looked for.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
const WRITE_TIMEOUT: Duration = Duration::from_secs(3);
const ESCAPE: u8 = 0x1B;

pub(super) struct Link {
    port: Box<dyn SerialPort>,
    signal: Arc<Signal>,
    /// What has arrived since the last [`Self::forget`].
    pub received: Vec<u8>,
}

impl Link {
    pub fn new(mut port: Box<dyn SerialPort>, signal: Arc<Signal>) -> Self {
        let _ = port.set_timeout(POLL_INTERVAL);
        Self {
            port,
            signal,
            received: Vec::new(),
        }
    }

    pub fn forget(&mut self) {
        self.received.clear();
    }

    /// Returns what has arrived, without escape sequences.
    pub fn text(&self) -> String {
        without_escapes(&self.received)
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), Cause> {
        let deadline = Instant::now() + WRITE_TIMEOUT;
        while !bytes.is_empty() {
            match self.port.write(bytes) {
                Ok(count @ 1..) => bytes = &bytes[count..],
                Err(error) if !is_timeout(&error) => return Err(Cause::Disconnected),
                _ if Instant::now() > deadline => return Err(Cause::Silence),
                // The board stops reading while its own output is not collected.
                _ => _ = self.read()?,
            }
        }
        Ok(())
    }

    /// Waits briefly for more bytes, and returns whether any came.
    pub fn read(&mut self) -> Result<bool, Cause> {
        if self.signal.take() & Signal::BREAK != 0 {
            return Err(Cause::Interrupted);
        }
        let mut buffer = [0; 1024];
        match self.port.read(&mut buffer) {
            Ok(count @ 1..) => {
                self.received.extend(&buffer[..count]);
                Ok(true)
            }
            Err(error) if is_timeout(&error) => Ok(false),
            _ => Err(Cause::Disconnected),
        }
    }

    /// Reads until `find` sees what it is looking for. Returns nothing if the time runs out.
    pub fn wait_for<T>(
        &mut self,
        timeout: Duration,
        find: impl Fn(&Self) -> Option<T>,
    ) -> Result<Option<T>, Cause> {
        let deadline = Instant::now() + timeout;
        loop {
            let found = find(self);
            if found.is_some() || Instant::now() > deadline {
                return Ok(found);
            }
            self.read()?;
        }
    }

    /// Reads until nothing has come for `gap`, or for ten times as long if the line is never quiet.
    pub fn wait_for_quiet(&mut self, gap: Duration) -> Result<(), Cause> {
        let start = Instant::now();
        let mut last_heard = start;
        while last_heard.elapsed() < gap && start.elapsed() < 10 * gap {
            if self.read()? {
                last_heard = Instant::now();
            }
        }
        Ok(())
    }

    /// Returns why the expected answer has not come, judging by what came instead.
    pub fn diagnose(&self) -> Cause {
        match error_in(&self.text()) {
            Some(message) => Cause::Refused(message.into()),
            None if self.received.is_empty() => Cause::Silence,
            None => Cause::Noise,
        }
    }
}

impl Drop for Link {
    /// Closing a port waits for its output, which a dead board would never take.
    fn drop(&mut self) {
        let deadline = Instant::now() + 10 * POLL_INTERVAL;
        while self.port.bytes_to_write().is_ok_and(|count| count > 0) {
            if Instant::now() > deadline {
                let _ = self.port.clear(ClearBuffer::Output);
                return;
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted
    )
}

/// How the board starts the last line of an error report.
pub(super) const ERROR_PREFIX: &str = "Error : ";

/// Returns the message of the error that the board has reported, once its line is complete.
pub(super) fn error_in(text: &str) -> Option<&str> {
    let (_, rest) = text.rsplit_once(ERROR_PREFIX)?;
    let (message, _) = rest.split_once('\r')?;
    Some(message)
}

/// Removes a terminal's escape sequences, including one that has only begun to arrive. Each other
/// byte becomes one character.
pub(super) fn without_escapes(bytes: &[u8]) -> String {
    let mut text = String::new();
    let mut rest = bytes.iter().copied();
    while let Some(byte) = rest.next() {
        if byte != ESCAPE {
            text.push(byte.into());
        } else if rest.next() == Some(b'[') {
            rest.find(|byte| (b'@'..=b'~').contains(byte));
        }
    }
    text
}
