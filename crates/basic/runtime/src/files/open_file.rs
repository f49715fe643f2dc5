//! A file that a program has open, buffered both ways.

use super::faults::OnDrive;
use super::{DrivePath, OpenMode, Stream};
use crate::error::numbered_fault;
use crate::{Result, Stop, fail};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};

const MAX_PENDING: usize = 32 << 10;

pub struct OpenFile {
    path: DrivePath,
    mode: OpenMode,
    stream: BufReader<Box<dyn Stream>>,
    /// The bytes that the program has written and the stream has not yet been given.
    pending: Vec<u8>,
    /// The program's position in the file, counted from 0.
    position: u64,
    /// The error that any write gives.
    write_error: Option<Box<Stop>>,
    /// Whether it is a serial port, for which LOC and LOF count the bytes in its buffers.
    pub is_port: bool,
    /// The column of the next character, counted from 1, if the firmware keeps one for each file.
    pub(crate) column: u32,
}

fn wrong_direction(direction: &str) -> Box<Stop> {
    numbered_fault(7, format!("The file is not open for {direction}"))
}

impl OpenFile {
    pub(super) fn new(
        path: DrivePath,
        mode: OpenMode,
        mut stream: Box<dyn Stream>,
    ) -> Result<Self> {
        let starts_at_end = matches!(mode, OpenMode::Append | OpenMode::Random);
        let position = if starts_at_end {
            stream.seek(SeekFrom::End(0)).at(&path)?
        } else {
            0
        };
        let write_error = (mode == OpenMode::Input).then(|| wrong_direction("writing"));
        let stream = BufReader::new(stream);
        Ok(Self {
            path,
            mode,
            stream,
            pending: Vec::new(),
            position,
            write_error,
            is_port: false,
            column: 1,
        })
    }

    /// Makes a serial port with nothing connected to it.
    pub(super) fn port() -> Result<Self> {
        let mut port = Self::new(
            DrivePath::default(),
            OpenMode::Random,
            Box::new(std::io::empty()),
        )?;
        port.is_port = true;
        Ok(port)
    }

    pub(super) fn fail_writes(&mut self, with: Box<Stop>) {
        self.write_error = Some(with);
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if let Some(error) = &self.write_error {
            return Err(error.clone());
        }
        if !self.stream.buffer().is_empty() {
            self.stream
                .seek(SeekFrom::Start(self.position))
                .at(&self.path)?;
        }
        self.pending.extend_from_slice(bytes);
        self.position += bytes.len() as u64;
        if self.pending.len() >= MAX_PENDING {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Writes out the pending bytes. What cannot be written is dropped, so that the error is given
    /// once.
    #[inline]
    pub fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let written = self.stream.get_mut().write_all(&self.pending);
        self.pending.clear();
        if written.is_err() {
            self.position = self.stream.stream_position().unwrap_or(self.position);
        }
        written.at(&self.path)
    }

    fn can_read(&self) -> bool {
        matches!(self.mode, OpenMode::Input | OpenMode::Random)
    }

    /// Returns the next bytes without consuming them. There are none only at the end of the file.
    #[inline]
    fn ahead(&mut self) -> Result<&[u8]> {
        if !self.can_read() {
            return Err(wrong_direction("reading"));
        }
        self.flush()?;
        self.stream.fill_buf().at(&self.path)
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.stream.consume(count);
        self.position += count as u64;
    }

    /// Fills `room` as far as the file goes, and returns the number of bytes read.
    pub fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let mut filled = 0;
        while filled < room.len() {
            let ahead = self.ahead()?;
            let count = ahead.len().min(room.len() - filled);
            if count == 0 {
                break;
            }
            room[filled..filled + count].copy_from_slice(&ahead[..count]);
            self.advance(count);
            filled += count;
        }
        Ok(filled)
    }

    /// Gives `take` the bytes up to the next LF or the end, and steps over them.
    pub fn read_line(&mut self, mut take: impl FnMut(u8) -> Result<()>) -> Result<()> {
        loop {
            let ahead = self.ahead()?;
            let mut used = 0;
            let mut outcome = ahead.is_empty().then_some(Ok(()));
            while outcome.is_none() && used < ahead.len() {
                outcome = if ahead[used] == b'\n' {
                    Some(Ok(()))
                } else {
                    take(ahead[used]).err().map(Err)
                };
                used += 1;
            }
            self.advance(used);
            if let Some(outcome) = outcome {
                return outcome;
            }
        }
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        if self.can_read() {
            Ok(self.ahead()?.is_empty())
        } else {
            Ok(self.position >= self.length()?)
        }
    }

    /// Returns the position in the file, counted from 0.
    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn seek(&mut self, position: u64) -> Result<()> {
        if self.mode == OpenMode::Append {
            fail!("SEEK needs a file that is not open for APPEND");
        }
        self.flush()?;
        self.stream
            .seek_relative(position as i64 - self.position as i64)
            .at(&self.path)?;
        self.position = position;
        Ok(())
    }

    pub fn length(&mut self) -> Result<u64> {
        self.flush()?;
        let read_to = self.position + self.stream.buffer().len() as u64;
        let stream = self.stream.get_mut();
        let length = stream.seek(SeekFrom::End(0)).at(&self.path)?;
        stream.seek(SeekFrom::Start(read_to)).at(&self.path)?;
        Ok(length)
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        // Only a panic leaves anything pending, and then there is nobody to tell of a failure.
        let _ = self.flush();
    }
}
