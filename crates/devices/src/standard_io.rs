//! The console on standard input and output.

use hotline_runtime::{Console, Received};
use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

pub struct StandardIo {
    output: BufWriter<Stdout>,
    is_terminal: bool,
    /// From a thread that the first read starts, so that a wait for input can be interrupted.
    input: Option<Receiver<Vec<u8>>>,
    unread: std::vec::IntoIter<u8>,
}

impl Default for StandardIo {
    fn default() -> Self {
        let (is_terminal, output) = (io::stdout().is_terminal(), BufWriter::new(io::stdout()));
        Self { output, is_terminal, input: None, unread: Default::default() }
    }
}

impl Console for StandardIo {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            return self.output.write_all(bytes).and_then(|()| self.output.flush());
        }
        bytes.split_inclusive(|&byte| byte == b'\n').try_for_each(|line| match line.strip_suffix(b"\r\n") {
            Some(text) => self.output.write_all(text).and_then(|()| self.output.write_all(b"\n")),
            None => self.output.write_all(line),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn read(&mut self, patience: Duration) -> Received {
        if self.unread.len() == 0 {
            match self.input.get_or_insert_with(start_reading).recv_timeout(patience) {
                Ok(bytes) => self.unread = bytes.into_iter(),
                Err(RecvTimeoutError::Timeout) => return Received::NothingYet,
                Err(RecvTimeoutError::Disconnected) => return Received::Closed,
            }
        }
        self.unread.next().map_or(Received::NothingYet, Received::Byte)
    }
}

fn start_reading() -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = [0; 8192];
        while let Ok(count @ 1..) = io::stdin().read(&mut buffer)
            && sender.send(buffer[..count].to_vec()).is_ok()
        {}
    });
    receiver
}
