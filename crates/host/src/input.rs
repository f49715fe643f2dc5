//! The two ways in which a console reads from a [`Read`]: directly, or on another thread.

use crate::{Received, system};
use std::io::{ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::time::Duration;
use std::{mem, vec};

const CHUNK_SIZE: usize = 16 << 10;
/// A source that has filled a chunk nearly always has more, so a poll waits this long for the next.
/// Otherwise a program could take the end of a chunk for the end of a redirected file.
const NEXT_CHUNK_TIMEOUT: Duration = Duration::from_millis(250);
/// How long to wait before trying again, when the source would block.
const RETRY_INTERVAL: Duration = Duration::from_millis(1);

/// The reading half of a [`Console`](crate::Console).
pub trait Input {
    /// See [`Console::read`](crate::Console::read).
    fn read(&mut self, timeout: Duration) -> Received;

    /// See [`Console::take_buffered`](crate::Console::take_buffered).
    fn take_buffered(&mut self) -> Vec<u8> {
        Vec::new()
    }
}

/// Reads on the program's own thread, so a source that blocks holds the program.
///
/// It takes one byte at a time, which leaves the rest in the source for the next run.
pub struct DirectInput<R>(pub R);

impl<R: Read> Input for DirectInput<R> {
    fn read(&mut self, timeout: Duration) -> Received {
        let mut byte = [0];
        match self.0.read(&mut byte) {
            Ok(1..) => Received::Byte(byte[0]),
            Err(why) if matches!(why.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                system::sleep(timeout.min(RETRY_INTERVAL));
                Received::NothingYet
            }
            Ok(0) | Err(_) => Received::Closed,
        }
    }
}

/// Reads on a thread that the first read starts, so that a wait for input can time out.
///
/// By default the thread reads only when the program has run out of input and asks for more. That
/// leaves the source to others in between, such as the line editor of a prompt.
pub struct BackgroundInput {
    /// The thread's state, which is kept here until the thread starts.
    worker: Option<Worker>,
    requests: Sender<()>,
    chunks: Receiver<Vec<u8>>,
    /// Whether a chunk has been requested and has not come yet.
    is_requested: bool,
    reads_ahead: bool,
    /// Whether the last chunk was full, and no read has waited for the next one yet.
    expects_more: bool,
    unread: vec::IntoIter<u8>,
}

struct Worker {
    source: Box<dyn Read + Send>,
    requests: Receiver<()>,
    chunks: Sender<Vec<u8>>,
    is_continuous: Arc<AtomicBool>,
    on_arrival: Box<dyn Fn() + Send>,
}

impl BackgroundInput {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        let (request_sender, request_receiver) = mpsc::channel();
        let (chunk_sender, chunk_receiver) = mpsc::channel();
        let worker = Worker {
            source: Box::new(source),
            requests: request_receiver,
            chunks: chunk_sender,
            is_continuous: Arc::default(),
            on_arrival: Box::new(|| {}),
        };
        Self {
            worker: Some(worker),
            requests: request_sender,
            chunks: chunk_receiver,
            is_requested: false,
            reads_ahead: false,
            expects_more: false,
            unread: vec::IntoIter::default(),
        }
    }

    /// Makes the thread fetch the next chunk while the program reads the last one. The thread calls
    /// `on_arrival` each time that it has made a chunk available.
    pub fn reading_ahead(mut self, on_arrival: impl Fn() + Send + 'static) -> Self {
        self.reads_ahead = true;
        if let Some(worker) = &mut self.worker {
            worker.on_arrival = Box::new(on_arrival);
        }
        self
    }

    /// Makes the thread go on reading without requests for as long as `flag` is set.
    pub fn continuous_while(mut self, flag: Arc<AtomicBool>) -> Self {
        if let Some(worker) = &mut self.worker {
            worker.is_continuous = flag;
        }
        self
    }

    fn request_chunk(&mut self) {
        if mem::replace(&mut self.is_requested, true) {
            return;
        }
        // A thread that has ended, or could not start, has closed both channels. That reads as the
        // end of the input.
        if let Some(worker) = self.worker.take() {
            system::spawn("input", move || worker.run());
        }
        let _ = self.requests.send(());
    }
}

impl Input for BackgroundInput {
    fn read(&mut self, mut timeout: Duration) -> Received {
        if let Some(byte) = self.unread.next() {
            return Received::Byte(byte);
        }
        self.request_chunk();
        if mem::take(&mut self.expects_more) {
            timeout = timeout.max(NEXT_CHUNK_TIMEOUT);
        }
        // A poll must be cheap, and a timeout of any length reads the clock.
        let received = match self.chunks.try_recv() {
            Ok(chunk) => Ok(chunk),
            Err(TryRecvError::Empty) if timeout.is_zero() => return Received::NothingYet,
            Err(_) => self.chunks.recv_timeout(timeout),
        };
        match received {
            Ok(chunk) => self.unread = chunk.into_iter(),
            Err(RecvTimeoutError::Timeout) => return Received::NothingYet,
            Err(RecvTimeoutError::Disconnected) => return Received::Closed,
        }
        self.is_requested = false;
        if self.reads_ahead {
            self.expects_more = self.unread.len() == CHUNK_SIZE;
            self.request_chunk();
        }
        match self.unread.next() {
            Some(byte) => Received::Byte(byte),
            None => Received::NothingYet,
        }
    }

    fn take_buffered(&mut self) -> Vec<u8> {
        mem::take(&mut self.unread).collect()
    }
}

impl Worker {
    fn run(mut self) {
        let mut buffer = vec![0; CHUNK_SIZE];
        while self.is_continuous.load(Relaxed) || self.requests.recv().is_ok() {
            let length = match self.source.read(&mut buffer) {
                Ok(length @ 1..) => length,
                Err(error) if error.kind() == ErrorKind::Interrupted => 0,
                Ok(0) | Err(_) => return,
            };
            // This chunk answers every request so far.
            while self.requests.try_recv().is_ok() {}
            if self.chunks.send(buffer[..length].to_vec()).is_err() {
                return;
            }
            (self.on_arrival)();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG_ENOUGH: Duration = Duration::from_secs(60);

    #[test]
    fn buffered_bytes_end_with_their_chunk() {
        let mut input = BackgroundInput::new(b"abc".chain(&b"de"[..]));
        assert_eq!(input.read(LONG_ENOUGH), Received::Byte(b'a'));
        assert_eq!(input.take_buffered(), b"bc");
        assert_eq!(input.take_buffered(), b"");
        assert!(!input.is_requested);
        assert_eq!(input.read(LONG_ENOUGH), Received::Byte(b'd'));
        assert_eq!(input.read(LONG_ENOUGH), Received::Byte(b'e'));
        assert_eq!(input.read(LONG_ENOUGH), Received::Closed);
    }

    #[test]
    fn a_poll_finds_no_gap_between_the_chunks_of_a_file() {
        let length = 20 * CHUNK_SIZE + 5;
        let file = std::io::Cursor::new(vec![7; length]);
        let mut input = BackgroundInput::new(file).reading_ahead(|| {});
        assert_eq!(input.read(Duration::from_secs(60)), Received::Byte(7));
        for _ in 1..length {
            assert_eq!(input.read(Duration::ZERO), Received::Byte(7));
        }
    }
}
