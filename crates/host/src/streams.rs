//! A console on an embedder's own streams.

use crate::{Console, Input, Received};
use std::io::{self, Write};
use std::time::Duration;

const BATCH_SIZE: usize = 16 << 10;

/// A console that is not a terminal, and passes bytes on unchanged.
pub struct StreamConsole<I, W> {
    pub input: I,
    pub output: W,
}

impl<I: Input, W: Write> Console for StreamConsole<I, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn read(&mut self, timeout: Duration) -> Received {
        self.input.read(timeout)
    }

    fn take_buffered(&mut self) -> Vec<u8> {
        self.input.take_buffered()
    }
}

/// Gathers small writes into batches. Unlike [`io::BufWriter`], it drops a batch that could not be
/// written, so that the output of a failed run does not turn up in the next one.
pub struct BatchedOutput<W> {
    output: W,
    batch: Vec<u8>,
}

impl<W> BatchedOutput<W> {
    pub fn new(output: W) -> Self {
        Self {
            output,
            batch: Vec::new(),
        }
    }
}

impl<W: Write> Write for BatchedOutput<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.batch.extend_from_slice(bytes);
        if self.batch.len() >= BATCH_SIZE {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.batch.is_empty() {
            return Ok(());
        }
        let written = self.output.write_all(&self.batch);
        self.batch.clear();
        written?;
        self.output.flush()
    }
}
