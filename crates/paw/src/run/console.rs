//! Standard input, output and error.

use super::{Exit, Task, Wait};
use crate::Ending;
use crossterm::terminal;
use hotline_memory::Signal;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

const BUFFER_SIZE: usize = 16 << 10;
const LONGEST_UNFLUSHED: Duration = Duration::from_millis(50);
const CTRL_C: u8 = 3;

/// Where a script's input comes from and its output goes.
pub struct Streams {
    pub input: Box<dyn Read + Send>,
    pub output: Box<dyn Write>,
    pub errors: Box<dyn Write>,
    /// The input is the process's terminal, whose mode `readkey_init` may change.
    pub input_is_terminal: bool,
    pub output_is_terminal: bool,
}

impl Streams {
    /// The process's own.
    pub fn standard() -> Self {
        Self {
            input_is_terminal: io::stdin().is_terminal(),
            output_is_terminal: io::stdout().is_terminal(),
            ..Self::new(io::stdin(), io::stdout(), io::stderr())
        }
    }

    /// None of them counts as a terminal.
    pub fn new(
        input: impl Read + Send + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        let input = Box::new(input);
        let output = Box::new(output);
        let errors = Box::new(errors);
        Self {
            input,
            output,
            errors,
            input_is_terminal: false,
            output_is_terminal: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Errors,
}

/// A thread that reads when it is asked to, so that fibers run and Ctrl-C works while a script waits.
struct Reader {
    requests: Sender<()>,
    chunks: Receiver<Vec<u8>>,
    asked: bool,
}

pub struct Console {
    streams: Streams,
    signal: Arc<Signal>,
    unwritten: String,
    flushed_at: Instant,
    fault: Option<io::Error>,
    reader: Option<Reader>,
    pub typed: VecDeque<u8>,
    pub input_ended: bool,
    raw: Arc<AtomicBool>,
}

impl Console {
    pub fn new(streams: Streams, signal: Arc<Signal>) -> Self {
        let (unwritten, fault, reader, typed, input_ended, raw) = Default::default();
        Self {
            streams,
            signal,
            unwritten,
            flushed_at: Instant::now(),
            fault,
            reader,
            typed,
            input_ended,
            raw,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.streams.output_is_terminal
    }

    pub fn is_raw(&self) -> bool {
        self.raw.load(Relaxed)
    }

    pub fn write(&mut self, stream: Stream, text: &str) {
        if stream == Stream::Errors {
            self.flush();
            self.streams.errors.write_all(text.as_bytes()).ok();
            return;
        }
        self.unwritten += text;
        if self.unwritten.len() >= BUFFER_SIZE || self.is_terminal() {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if !self.unwritten.is_empty() {
            let written = self.streams.output.write_all(self.unwritten.as_bytes());
            self.fault = self
                .fault
                .take()
                .or(written.and_then(|()| self.streams.output.flush()).err());
            self.unwritten.clear();
            self.flushed_at = Instant::now();
        }
    }

    pub fn flush_if_stale(&mut self) {
        if !self.unwritten.is_empty() && self.flushed_at.elapsed() > LONGEST_UNFLUSHED {
            self.flush();
        }
    }

    /// How the run must end, if output has failed.
    pub fn take_fault(&mut self) -> Option<Ending> {
        let fault = self.fault.take()?;
        if fault.kind() == ErrorKind::BrokenPipe {
            return Some(Ending::OutputClosed);
        }
        let message = format!("Cannot write the output: {fault}");
        self.write(Stream::Errors, &format!("[PawScript:io ERROR] {message}\n"));
        Some(Ending::Fatal(message))
    }

    /// In raw mode keys arrive as they are pressed, and unechoed.
    pub fn set_raw(&mut self, raw: bool) {
        if self.streams.input_is_terminal && self.raw.swap(raw, Relaxed) != raw {
            if raw {
                enable_raw_input()
            } else {
                terminal::disable_raw_mode()
            }
            .ok();
        }
        if self.is_raw() {
            self.receive(Duration::ZERO);
        }
    }

    /// Adds to `typed` whatever arrives within `patience`.
    pub fn receive(&mut self, patience: Duration) {
        let reader = self.reader.get_or_insert_with(|| {
            let input = std::mem::replace(&mut self.streams.input, Box::new(io::empty()));
            Reader::start(input, self.raw.clone(), self.signal.clone())
        });
        if !std::mem::replace(&mut reader.asked, true) {
            reader.requests.send(()).ok();
        }
        match reader.chunks.recv_timeout(patience) {
            Ok(chunk) => {
                self.typed.extend(chunk);
                reader.asked = false;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => self.input_ended = true,
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.set_raw(false);
    }
}

/// Raw mode for the keys alone. Raw output would make a staircase of the lines.
fn enable_raw_input() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    #[cfg(unix)]
    {
        use rustix::termios::{OptionalActions, OutputModes, tcgetattr, tcsetattr};
        let mut modes = tcgetattr(io::stdin())?;
        modes.output_modes |= OutputModes::OPOST;
        tcsetattr(io::stdin(), OptionalActions::Now, &modes)?;
    }
    Ok(())
}

impl Reader {
    fn start(mut input: Box<dyn Read + Send>, raw: Arc<AtomicBool>, signal: Arc<Signal>) -> Self {
        let (requests, asked) = mpsc::channel();
        let (deliver, chunks) = mpsc::channel();
        let read = move || {
            let mut buffer = vec![0; BUFFER_SIZE];
            // A raw terminal sends Ctrl-C as a byte, so it is read all the time.
            while raw.load(Relaxed) || asked.recv().is_ok() {
                let chunk = match input.read(&mut buffer) {
                    Ok(length @ 1..) => &buffer[..length],
                    Err(error) if error.kind() == ErrorKind::Interrupted => &[],
                    _ => return,
                };
                asked.try_iter().for_each(drop);
                if raw.load(Relaxed) && chunk.contains(&CTRL_C) {
                    signal.raise(Signal::BREAK);
                }
                if deliver.send(chunk.to_vec()).is_err() {
                    return;
                }
            }
        };
        // Without a thread both channels are closed, which reads as the end of the input.
        thread::Builder::new().name("input".into()).spawn(read).ok();
        Self {
            requests,
            chunks,
            asked: false,
        }
    }
}

impl Task<'_> {
    /// Waits until `take` finds what it wants in the input. None at the end of the input.
    pub fn await_input<T>(
        &mut self,
        mut take: impl FnMut(&mut Console) -> Option<T>,
    ) -> Result<Option<T>, Exit> {
        loop {
            self.check_signal()?;
            let has_fibers = self.world.scheduler.has_fibers();
            let mut console = self.world.console.borrow_mut();
            let found = take(&mut console);
            if found.is_some() || console.input_ended {
                return Ok(found);
            }
            console.flush();
            console.receive(Duration::from_millis(if has_fibers { 1 } else { 20 }));
            let waiting = console.typed.len();
            drop(console);
            self.reserve(waiting)?;
            if has_fibers {
                self.wait(Wait::Turn)?;
            }
        }
    }
}
