//! Replaces a board's program with AUTOSAVE, which leaves the old one alone until the last key.

use super::console::{ANSWER_TIMEOUT, ATTEMPTS, BREAK_KEY, ENTER, QUIET};
use super::link::{Link, error_in};
use super::{BoardConsole, Cause, Outcome, TransferError};
use std::time::Duration;

const SAVE_KEY: u8 = 0x1A;
const BACKSPACE: u8 = 0x08;
/// Half of the smallest input buffer that a board has.
const MAX_UNECHOED: usize = 128;
/// Erasing and writing the flash of the largest program takes some seconds.
const SAVE_TIMEOUT: Duration = Duration::from_secs(15);

impl BoardConsole {
    /// Replaces the program with these lines of printable ASCII, and returns the bytes that it
    /// takes on the board. `progress` is told how many lines have been sent.
    pub fn save_program(
        &mut self,
        lines: &[&[u8]],
        progress: &mut dyn FnMut(usize),
    ) -> Result<usize, TransferError> {
        let mut outcome = Outcome::Unchanged;
        let mut attempt = 1;
        while let Err(cause) = self.type_program(lines, attempt == 1, progress) {
            // Noise can turn a character into the key that saves.
            if saved_size(&self.link.text()).is_some() {
                outcome = Outcome::Incomplete;
            }
            if cause != Cause::Noise || attempt == ATTEMPTS {
                let _ = self.link.write(&[BREAK_KEY]);
                return Err(cause.leaving(outcome));
            }
            attempt += 1;
            self.break_to_prompt()
                .map_err(|cause| cause.leaving(outcome))?;
        }
        self.save().map_err(|cause| {
            let outcome = match cause {
                Cause::Refused(_) => Outcome::Incomplete,
                _ => Outcome::Unconfirmed,
            };
            cause.leaving(outcome)
        })
    }

    /// Unless it `hurries`, no line is ended before its echo has been compared.
    fn type_program(
        &mut self,
        lines: &[&[u8]],
        hurries: bool,
        progress: &mut dyn FnMut(usize),
    ) -> Result<(), Cause> {
        self.enter("AUTOSAVE")?;
        let has_new_line = |link: &Link| link.received.contains(&b'\n').then_some(());
        if self.link.wait_for(ANSWER_TIMEOUT, has_new_line)?.is_none() {
            return Err(self.link.diagnose());
        }
        // AUTOSAVE has no signal that it is ready. If anything is printed, it has not started.
        self.link.wait_for_quiet(QUIET)?;
        if !self.link.text().trim().is_empty() {
            return Err(self.link.diagnose());
        }
        for (done, line) in lines.iter().enumerate() {
            progress(done);
            if hurries && line.len() < MAX_UNECHOED {
                self.type_line_at_once(line)?;
            } else {
                self.type_line_in_pieces(line)?;
            }
        }
        progress(lines.len());
        Ok(())
    }

    /// Over USB, AUTOSAVE holds back the echo of an unfinished line for 100 ms, so this does not
    /// wait for that. AUTOSAVE ignores the backspaces. A board that has dropped to its prompt
    /// erases the line with them, and so does not run it.
    fn type_line_at_once(&mut self, line: &[u8]) -> Result<(), Cause> {
        let backspaces = vec![BACKSPACE; line.len()];
        let keys = [line, &backspaces, &[ENTER]].concat();
        self.exchange(&keys, &[line, b"\r\n"].concat())
    }

    fn type_line_in_pieces(&mut self, line: &[u8]) -> Result<(), Cause> {
        for piece in line.chunks(MAX_UNECHOED) {
            self.exchange(piece, piece)?;
        }
        self.exchange(&[ENTER], b"\r\n")
    }

    /// Sends some bytes, and fails unless exactly `echo` comes back.
    fn exchange(&mut self, bytes: &[u8], echo: &[u8]) -> Result<(), Cause> {
        self.link.forget();
        self.link.write(bytes)?;
        let is_same = self.link.wait_for(ANSWER_TIMEOUT, |link| {
            let is_begun = link.received.len() < echo.len() && echo.starts_with(&link.received);
            (!is_begun).then(|| link.received == echo)
        })?;
        if is_same == Some(true) {
            return Ok(());
        }
        // An error, or the report of a save that noise has set off, may be on its way.
        self.link.wait_for_quiet(QUIET)?;
        if self.link.received != echo && echo.starts_with(&self.link.received) {
            // A byte was lost, or the board is dead, or it is busy saving.
            self.link.write(&[BREAK_KEY])?;
            let before = self.link.received.len();
            let has_more = |link: &Link| (link.received.len() > before).then_some(());
            if self.link.wait_for(ANSWER_TIMEOUT, has_more)?.is_none() {
                return Err(Cause::Silence);
            }
            self.link.wait_for_quiet(QUIET)?;
        }
        // The echo may itself spell an error, so the part that agrees is left out.
        let pairs = self.link.received.iter().zip(echo);
        let agreeing = pairs.take_while(|(got, sent)| got == sent).count();
        self.link.received.drain(..agreeing);
        match self.link.diagnose() {
            Cause::Silence => Err(Cause::Noise),
            cause => Err(cause),
        }
    }

    fn save(&mut self) -> Result<usize, Cause> {
        self.link.forget();
        self.link.write(&[SAVE_KEY])?;
        let reply = self.link.wait_for(SAVE_TIMEOUT, |link| {
            let text = link.text();
            match error_in(&text) {
                Some(message) => Some(Err(Cause::Refused(message.into()))),
                None => saved_size(&text).map(Ok),
            }
        })?;
        let Some(size) = reply.transpose()? else {
            // If the key was lost, this takes the board out of AUTOSAVE.
            let _ = self.link.write(&[BREAK_KEY]);
            return Err(self.link.diagnose());
        };
        // The program is saved, whatever happens from here on.
        let _ = self.wait_for_prompt();
        Ok(size)
    }
}

/// Reads the board's `Saved N bytes`.
fn saved_size(text: &str) -> Option<usize> {
    let (_, rest) = text.rsplit_once("Saved ")?;
    let (size, _) = rest.split_once(" bytes")?;
    size.parse().ok()
}
