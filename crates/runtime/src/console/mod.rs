//! The console, and the channels that PRINT and INPUT name with `#`.

use crate::{Console, Failure, Received, Result, Runtime, Stop, TextBuffer, Time, fail, fatal};
use std::io;

const TAB_ZONE: u32 = 14;

pub struct ConsoleState {
    host: Box<dyn Console>,
    /// Where the next character goes, from 1. PRINT moves it as it gathers its items, for TAB and POS.
    pub column: u32,
    /// The last line ended with CR, so that an LF now belongs to it.
    after_return: bool,
}

impl ConsoleState {
    pub fn new(host: Box<dyn Console>) -> Self {
        Self { host, column: 1, after_return: false }
    }

    pub fn advance_column(&mut self, bytes: &[u8]) {
        self.column = bytes.iter().fold(self.column, |column, byte| match byte {
            b'\r' | b'\n' => 1,
            b'\t' => ((column - 1) / TAB_ZONE * TAB_ZONE).saturating_add(TAB_ZONE + 1),
            _ => column.saturating_add(1),
        });
    }

    pub fn flush(&mut self) -> Result<()> {
        self.host.flush().map_err(output_failed)
    }
}

fn output_failed(why: io::Error) -> Box<Stop> {
    if why.kind() == io::ErrorKind::BrokenPipe {
        Stop::OutputClosed.into()
    } else {
        fatal(format!("Cannot write the output: {why}"))
    }
}

impl Runtime {
    /// Writes to the console, and moves the column.
    pub fn print(&mut self, bytes: &[u8]) -> Result<()> {
        self.console.advance_column(bytes);
        self.write_to(0, bytes)
    }

    /// Writes to a file, or with 0 to the console, without moving the column.
    pub fn write_to(&mut self, channel: i64, bytes: &[u8]) -> Result<()> {
        if channel != 0 {
            fail!("File number is not open");
        }
        self.console.host.write(bytes).map_err(output_failed)
    }

    /// The next line of a file, or with 0 of the console, without its end.
    pub fn read_line(&mut self, channel: i64) -> Result<TextBuffer> {
        if channel != 0 {
            fail!("File number is not open");
        }
        self.console.flush()?;
        let mut line = TextBuffer::new();
        loop {
            let byte = match self.console.host.read(Time::NAP) {
                Received::Byte(byte) => byte,
                Received::NothingYet => {
                    self.check_break()?;
                    self.keep_time()?;
                    continue;
                }
                Received::Closed if line.is_empty() => return Err(fatal("End of input")),
                Received::Closed => break,
            };
            let after_return = std::mem::replace(&mut self.console.after_return, byte == b'\r');
            match byte {
                b'\n' if after_return => {}
                b'\r' | b'\n' => break,
                _ => line.try_push(byte).map_err(|_| Failure::StringTooLong)?,
            }
        }
        self.console.column = 1;
        Ok(line)
    }
}
