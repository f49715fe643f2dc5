//! Why a transfer failed, and what it has left on the board.

use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Nothing came back.
    Silence,
    /// What came back was not what was sent, or was not a prompt.
    Noise,
    Disconnected,
    /// The user pressed Ctrl-C.
    Interrupted,
    /// The board asks for the number of its OPTION PIN.
    Locked,
    /// The board answered with this error.
    Refused(String),
}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Silence => write!(f, "the board does not answer"),
            Self::Noise => write!(f, "the board's answers are garbled"),
            Self::Disconnected => write!(f, "the board was disconnected"),
            Self::Interrupted => write!(f, "stopped by Ctrl-C"),
            Self::Locked => write!(f, "the board is locked by OPTION PIN"),
            Self::Refused(message) => write!(f, "the board says \"{message}\""),
        }
    }
}

/// The state of the program or the file that was to be replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Unchanged,
    /// The old one is gone, and the new one is not whole.
    Incomplete,
    /// The board was told to replace it, and has not said whether it did.
    Unconfirmed,
}

#[derive(Debug)]
pub struct TransferError {
    pub cause: Cause,
    pub outcome: Outcome,
}

impl Cause {
    pub(super) fn leaving(self, outcome: Outcome) -> TransferError {
        TransferError {
            cause: self,
            outcome,
        }
    }
}

impl From<Cause> for TransferError {
    fn from(cause: Cause) -> Self {
        cause.leaving(Outcome::Unchanged)
    }
}
