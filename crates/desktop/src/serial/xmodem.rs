//! Writes a file on a board by XMODEM, in the one form that it takes: blocks of 128 bytes with an
//! 8-bit sum.
//!
//! A board that gives up returns to its prompt, where the next block would be typed as commands.
//! So any text from the board ends the transfer, which no general XMODEM sender would see to.

use super::console::{ANSWER_TIMEOUT, QUIET};
use super::link::{Link, error_in};
use super::{BoardConsole, Cause, Outcome, TransferError};
use std::time::{Duration, Instant};

const SOH: u8 = 0x01;
const EOT: u8 = 0x04;
const ACK: u8 = 0x06;
pub(super) const NAK: u8 = 0x15;
const CAN: u8 = 0x18;
const PADDING: u8 = 0x1A;
const BLOCK_SIZE: usize = 128;

/// The board answers a bad block or the end only after some seconds of silence.
const REPLY_TIMEOUT: Duration = Duration::from_secs(5);
/// A good block is acknowledged at once. After a slower answer, the board may have left.
const SLOW_REPLY: Duration = Duration::from_secs(1);
const MAX_REJECTIONS: usize = 5;
const MAX_SILENCES: usize = 2;
/// More stray bytes than this are a message or an echo, and not noise.
const MAX_STRAY_BYTES: usize = 4;

impl BoardConsole {
    /// Writes a file, and returns its size on the board, which is a whole number of blocks. `name`
    /// is printable ASCII without quotes. `progress` is told how many bytes have been sent.
    pub fn save_file(
        &mut self,
        name: &str,
        contents: &[u8],
        progress: &mut dyn FnMut(usize),
    ) -> Result<usize, TransferError> {
        self.enter(&format!("XMODEM RECEIVE \"{name}\""))?;
        if let Err(cause) = self.wait_for_receiver() {
            let _ = self.link.write(&[CAN; 2]);
            return Err(match cause {
                Cause::Refused(_) => cause.into(),
                // The board empties the file before it asks for the first block.
                _ => cause.leaving(Outcome::Unconfirmed),
            });
        }
        if let Err(cause) = self.send_blocks(contents, progress) {
            let _ = self.link.write(&[CAN; 2]);
            return Err(cause.leaving(Outcome::Incomplete));
        }
        self.send_until_acknowledged(&[EOT])
            .map_err(|cause| cause.leaving(Outcome::Unconfirmed))?;
        let size = contents.len().next_multiple_of(BLOCK_SIZE);
        self.check_size(name, size)?;
        Ok(size)
    }

    /// Ends a transfer that an earlier run has left open.
    pub(super) fn cancel_xmodem(&mut self) -> Result<(), Cause> {
        self.link.forget();
        self.link.write(&[CAN; 2])?;
        let has_left = |link: &Link| error_in(&link.text()).map(|_| ());
        self.link.wait_for(REPLY_TIMEOUT, has_left)?;
        Ok(())
    }

    fn wait_for_receiver(&mut self) -> Result<(), Cause> {
        let is_ready = self.link.wait_for(2 * REPLY_TIMEOUT, |link| {
            let is_ready = link.received.contains(&NAK);
            (is_ready || error_in(&link.text()).is_some()).then_some(is_ready)
        })?;
        if is_ready == Some(true) {
            Ok(())
        } else {
            Err(self.link.diagnose())
        }
    }

    fn send_blocks(
        &mut self,
        contents: &[u8],
        progress: &mut dyn FnMut(usize),
    ) -> Result<(), Cause> {
        for (index, data) in contents.chunks(BLOCK_SIZE).enumerate() {
            progress(index * BLOCK_SIZE);
            let start = Instant::now();
            self.send_until_acknowledged(&block(index + 1, data))?;
            if start.elapsed() > SLOW_REPLY {
                self.link.wait_for_quiet(QUIET)?;
            }
            let after_reply = self.link.received.rsplit(|&byte| byte == ACK).next();
            if after_reply.is_some_and(|stray| stray.len() > MAX_STRAY_BYTES) {
                self.link.wait_for_quiet(QUIET)?;
                return Err(self.link.diagnose());
            }
        }
        progress(contents.len());
        Ok(())
    }

    fn send_until_acknowledged(&mut self, packet: &[u8]) -> Result<(), Cause> {
        let mut silences = 0;
        for _ in 0..MAX_REJECTIONS {
            self.link.forget();
            self.link.write(packet)?;
            let reply = self.link.wait_for(REPLY_TIMEOUT, |link| {
                let mut first_bytes = link.received.iter().take(MAX_STRAY_BYTES);
                let reply = first_bytes.find(|byte| [ACK, NAK, CAN].contains(byte));
                let has_left = link.received.len() > MAX_STRAY_BYTES;
                reply.copied().or(has_left.then_some(CAN))
            })?;
            match reply {
                Some(ACK) => return Ok(()),
                Some(NAK) => {}
                Some(_) => {
                    let has_reason = |link: &Link| error_in(&link.text()).map(|_| ());
                    self.link.wait_for(ANSWER_TIMEOUT, has_reason)?;
                    return Err(self.link.diagnose());
                }
                None => silences += 1,
            }
            if silences == MAX_SILENCES {
                return Err(self.link.diagnose());
            }
        }
        Err(Cause::Noise)
    }

    /// Fails if the board says that the file has another size. Every block has been acknowledged,
    /// so a board that cannot tell is believed.
    fn check_size(&mut self, name: &str, size: usize) -> Result<(), TransferError> {
        let answer = self
            .wait_for_prompt()
            .and_then(|()| self.ask(&format!("MM.Info(FileSize \"{name}\")")));
        match answer.map(|answer| answer.parse::<usize>()) {
            Ok(Ok(stored)) if stored != size => Err(Cause::Noise.leaving(Outcome::Incomplete)),
            _ => Ok(()),
        }
    }
}

/// Frames a block. Its number counts from 1, and only the low byte is sent.
fn block(number: usize, data: &[u8]) -> Vec<u8> {
    let mut payload = data.to_vec();
    payload.resize(BLOCK_SIZE, PADDING);
    let sum = payload.iter().fold(0_u8, |sum, &it| sum.wrapping_add(it));
    let number = number as u8;
    [&[SOH, number, !number], &payload[..], &[sum]].concat()
}
