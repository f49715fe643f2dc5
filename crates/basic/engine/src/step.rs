//! Where a statement leads, and what the driver does next.

use hotline_runtime::{Result, Stop};
use hotline_syntax::StatementId;

/// Where a statement leads.
#[derive(Clone, Copy)]
pub(crate) enum Transfer {
    Next,
    To(StatementId),
    Return,
}

/// What a call does next.
pub(crate) enum Step {
    Run(StatementId),
    /// Run the statement without compiled code.
    Interpret(StatementId),
    /// Interpret a statement that compiled code has begun and cannot finish.
    Deoptimise(StatementId),
    /// Look for interrupts and Ctrl-C, and then run the statement.
    Poll(StatementId),
    /// The statement did not complete.
    Stopped(StatementId, Box<Stop>),
    Return,
}

impl Step {
    #[inline]
    pub fn after(at: StatementId, transfer: Result<Transfer>) -> Self {
        match transfer {
            Ok(Transfer::Next) => Self::Run(at.next()),
            Ok(Transfer::To(to)) if to > at => Self::Run(to),
            Ok(Transfer::To(to)) => Self::Poll(to),
            Ok(Transfer::Return) => Self::Return,
            Err(stop) => Self::Stopped(at, stop),
        }
    }
}
