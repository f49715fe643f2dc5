//! One open file that several readers use, each from a position of its own.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use symphonia::core::io::MediaSource;

trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

/// A range of the file's bytes. Positions count from the start of the range.
#[derive(Clone)]
pub struct SharedFile {
    stream: Arc<Mutex<dyn Stream>>,
    range: Range<u64>,
    position: u64,
}

impl SharedFile {
    pub fn new(mut stream: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let length = stream.seek(SeekFrom::End(0))?;
        Ok(Self {
            stream: Arc::new(Mutex::new(stream)),
            range: 0..length,
            position: 0,
        })
    }

    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// Returns a reader for as much of `range` as exists, positioned at the start of the range.
    pub fn part(&self, range: Range<u64>) -> Self {
        let end = self.range.start + range.end.min(self.len());
        let start = self.range.start.saturating_add(range.start).min(end);
        Self {
            stream: self.stream.clone(),
            range: start..end,
            position: 0,
        }
    }

    pub fn read_array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let remaining = self.len().saturating_sub(self.position);
        let wanted = remaining.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        stream.seek(SeekFrom::Start(self.range.start + self.position))?;
        let count = stream.read(&mut buffer[..wanted])?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for SharedFile {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}
