//! Reaches a board's prompt, types commands there, and asks questions.

use super::link::{Link, error_in};
use super::{Cause, PortError, ports, xmodem};
use hotline_memory::Signal;
use std::sync::Arc;
use std::time::Duration;

pub(super) const BREAK_KEY: u8 = 0x03;
pub(super) const ENTER: u8 = b'\r';
/// A pause of this length means that the board has finished what it had to say.
pub(super) const QUIET: Duration = Duration::from_millis(150);
/// A board that draws its console on an LCD may have to scroll that before it answers.
pub(super) const ANSWER_TIMEOUT: Duration = Duration::from_secs(2);
/// How often something is tried on a line that garbles it.
pub(super) const ATTEMPTS: usize = 3;

/// What a board says that it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Identity {
    /// Its MM.DEVICE$.
    pub device: String,
    /// Its MM.VER.
    pub version: f64,
    /// Its MM.INFO(PLATFORM), which is empty on most boards.
    pub platform: String,
}

/// The prompt of a board at the other end of a serial line.
pub struct BoardConsole {
    pub(super) link: Link,
}

impl BoardConsole {
    /// Opens a port. A break on `signal` ends whatever is being waited for.
    pub fn open(port: &str, baud_rate: u32, signal: Arc<Signal>) -> Result<Self, PortError> {
        let link = Link::new(ports::open(port, baud_rate)?, signal);
        Ok(Self { link })
    }

    /// Stops the board's program, and asks what board it is.
    pub fn identify(&mut self) -> Result<Identity, Cause> {
        self.break_to_prompt()?;
        let answer = self.ask("MM.Device$;\"|\";MM.Ver")?;
        let (device, version) = answer.split_once('|').ok_or(Cause::Noise)?;
        let platform = match self.ask("MM.Info(Platform)") {
            // Old firmware has no platform.
            Err(Cause::Refused(_)) => String::new(),
            other => other?,
        };
        Ok(Identity {
            device: device.trim().into(),
            version: version.trim().parse().map_err(|_| Cause::Noise)?,
            platform,
        })
    }

    /// Stops a program or a transfer, and discards a command that is half typed.
    pub(super) fn break_to_prompt(&mut self) -> Result<(), Cause> {
        if self.link.received.contains(&xmodem::NAK) {
            // It is waiting for XMODEM, where the break key is mere data.
            self.cancel_xmodem()?;
        }
        self.link.forget();
        self.link.write(&[BREAK_KEY])?;
        self.link.wait_for_quiet(QUIET)?;
        if self.link.text().contains("Enter PIN") {
            return Err(Cause::Locked);
        }
        Ok(())
    }

    /// Types a command, and runs it if it has arrived whole. What then arrives is its output.
    pub(super) fn enter(&mut self, command: &str) -> Result<(), Cause> {
        let mut cause = Cause::Silence;
        for attempt in 0..ATTEMPTS {
            if attempt > 0 {
                self.break_to_prompt()?;
            }
            if self.type_text(command)? {
                self.link.forget();
                return self.link.write(&[ENTER]);
            }
            if !self.link.received.is_empty() {
                cause = Cause::Noise;
            }
        }
        self.link.write(&[BREAK_KEY])?;
        Err(cause)
    }

    /// Types at the prompt, and returns whether the echo agrees. The prompt adds spaces and
    /// control characters where a line wraps, so those are not compared.
    fn type_text(&mut self, text: &str) -> Result<bool, Cause> {
        let visible = |text: &str| -> String {
            let is_visible = |character: &char| *character > ' ';
            text.chars().filter(is_visible).collect()
        };
        let wanted = visible(text);
        self.link.forget();
        self.link.write(text.as_bytes())?;
        let has_echo = |link: &Link| visible(&link.text()).ends_with(&wanted).then_some(());
        Ok(self.link.wait_for(ANSWER_TIMEOUT, has_echo)?.is_some())
    }

    /// Has the board print something, until two answers in a row agree.
    pub(super) fn ask(&mut self, expression: &str) -> Result<String, Cause> {
        let mut last = None;
        for _ in 0..=ATTEMPTS {
            let answer = self.ask_once(expression)?;
            if answer == last
                && let Some(agreed) = answer
            {
                return Ok(agreed);
            }
            last = answer;
        }
        Err(Cause::Noise)
    }

    /// Returns nothing if the answer cannot be made out.
    fn ask_once(&mut self, expression: &str) -> Result<Option<String>, Cause> {
        // The marks are printed from two pieces, so that an echo cannot be taken for the answer.
        self.enter(&format!("Print \"<\"+\"<\";{expression};\">\"+\">\""))?;
        let reply = self.link.wait_for(ANSWER_TIMEOUT, |link| {
            let text = link.text();
            if let Some(message) = error_in(&text) {
                return Some(Err(Cause::Refused(message.into())));
            }
            let (_, rest) = text.split_once("<<")?;
            let (answer, _) = rest.split_once(">>")?;
            Some(Ok(answer.trim().to_owned()))
        })?;
        self.wait_for_prompt()?;
        reply.transpose()
    }

    /// Waits until the board is ready for the next command. SUB MM.PROMPT can give the prompt any
    /// text, so a pause will do as well.
    pub(super) fn wait_for_prompt(&mut self) -> Result<(), Cause> {
        if self.link.text().ends_with("\n> ") {
            return Ok(());
        }
        self.link.wait_for_quiet(QUIET)
    }
}
