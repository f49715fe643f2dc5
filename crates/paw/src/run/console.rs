//! Standard input, output and error.

use super::{Exit, Task, Wait};
use crate::Ending;
use hotline_host::{BackgroundInput, BatchedOutput, Input, Instant, Received, StreamConsole};
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::mem;
use std::time::Duration;

const MAX_UNFLUSHED_TIME: Duration = Duration::from_millis(50);

/// A console with the terminal modes that PawScript uses. By default it has none of them.
///
/// It should buffer its output unless that is a terminal, and should not block beyond a read's
/// timeout, so that fibers run and Ctrl-C works while a script waits.
pub trait ScriptConsole: hotline_host::Console {
    /// Enters or leaves raw mode, in which keys arrive unechoed as they are pressed. It returns
    /// whether the input is now raw.
    fn set_raw(&mut self, _raw: bool) -> bool {
        false
    }

    /// Returns the terminal's columns and rows, by any means that there is of finding them.
    fn measure_terminal(&self) -> Option<(u16, u16)> {
        self.terminal_size()
    }
}

impl<I: Input, W: Write> ScriptConsole for StreamConsole<I, W> {}

/// Where a script's input comes from and its output goes.
pub struct Streams {
    pub console: Box<dyn ScriptConsole>,
    pub errors: Box<dyn Write>,
}

impl Streams {
    /// Uses an embedder's streams, none of which counts as a terminal.
    pub fn new(
        input: impl Read + Send + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        let console = StreamConsole {
            input: BackgroundInput::new(input),
            output: BatchedOutput::new(output),
        };
        Self {
            console: Box::new(console),
            errors: Box::new(errors),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Errors,
}

/// What PawScript adds to the host's console: an error stream that stays in order with the output,
/// and input that has arrived but that no command has taken yet.
pub struct Console {
    streams: Streams,
    has_unflushed: bool,
    flushed_at: Instant,
    /// The first failure of the output, until the run is told of it.
    output_error: Option<io::Error>,
    /// The input that has arrived, and that no command has taken yet.
    pub typed: VecDeque<u8>,
    pub input_ended: bool,
    is_raw: bool,
}

impl Console {
    pub fn new(streams: Streams) -> Self {
        Self {
            streams,
            has_unflushed: false,
            flushed_at: Instant::now(),
            output_error: None,
            typed: VecDeque::new(),
            input_ended: false,
            is_raw: false,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.streams.console.is_terminal()
    }

    pub fn terminal_size(&self) -> Option<(u16, u16)> {
        self.streams.console.measure_terminal()
    }

    pub fn is_raw(&self) -> bool {
        self.is_raw
    }

    pub fn write(&mut self, stream: Stream, text: &str) {
        if stream == Stream::Errors {
            self.flush();
            self.streams.errors.write_all(text.as_bytes()).ok();
            return;
        }
        match self.streams.console.write(text.as_bytes()) {
            Ok(()) => self.has_unflushed = true,
            Err(output_error) => self.note_output_error(output_error),
        }
    }

    pub fn flush(&mut self) {
        if mem::take(&mut self.has_unflushed) {
            if let Err(output_error) = self.streams.console.flush() {
                self.note_output_error(output_error);
            }
            self.flushed_at = Instant::now();
        }
    }

    pub fn flush_if_stale(&mut self) {
        if self.has_unflushed && self.flushed_at.elapsed() > MAX_UNFLUSHED_TIME {
            self.flush();
        }
    }

    fn note_output_error(&mut self, output_error: io::Error) {
        // Another flush would fail too, and the fault would be reported twice.
        self.has_unflushed = false;
        self.output_error.get_or_insert(output_error);
    }

    /// Returns how the run must end, if the output has failed.
    pub fn take_output_error(&mut self) -> Option<Ending> {
        let output_error = self.output_error.take()?;
        if output_error.kind() == ErrorKind::BrokenPipe {
            return Some(Ending::OutputClosed);
        }
        let message = format!("Cannot write the output: {output_error}");
        self.write(Stream::Errors, &format!("[PawScript:io ERROR] {message}\n"));
        Some(Ending::Fatal(message))
    }

    /// See [`ScriptConsole::set_raw`].
    pub fn set_raw(&mut self, raw: bool) {
        self.is_raw = self.streams.console.set_raw(raw);
        if self.is_raw {
            // A raw terminal sends Ctrl-C as a byte, so reading must start now.
            self.receive(Duration::ZERO);
        }
    }

    /// Adds to `typed` whatever arrives within `timeout`.
    pub fn receive(&mut self, timeout: Duration) {
        let console = &mut self.streams.console;
        match console.read(timeout) {
            Received::Byte(byte) => {
                self.typed.push_back(byte);
                self.typed.extend(console.take_buffered());
            }
            Received::NothingYet => {}
            Received::Closed => self.input_ended = true,
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.set_raw(false);
    }
}

impl Task<'_> {
    /// Waits until `take` finds what it wants in the input. It returns `None` at the end of the
    /// input.
    pub fn await_input<T>(
        &mut self,
        mut take: impl FnMut(&mut Console) -> Option<T>,
    ) -> Result<Option<T>, Exit> {
        loop {
            self.check_signal()?;
            let has_fibers = self.shared.scheduler.has_fibers();
            let mut console = self.shared.console.borrow_mut();
            let found = take(&mut console);
            if found.is_some() || console.input_ended {
                return Ok(found);
            }
            console.flush();
            let timeout = Duration::from_millis(if has_fibers { 1 } else { 20 });
            console.receive(timeout);
            let waiting = console.typed.len();
            drop(console);
            self.reserve(waiting)?;
            if has_fibers {
                self.wait(Wait::Reschedule)?;
            }
        }
    }
}
