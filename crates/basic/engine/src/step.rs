//! Where a statement leads, and what the driver does next.

use hotline_runtime::{Result, Stop};
use hotline_syntax::StatementId;

/// Where a statement leads.
#[derive(Clone, Copy)]
pub(crate) enum Flow {
    Next,
    To(StatementId),
    Return,
}

/// What a call does next.
pub(crate) enum Step {
    Run(StatementId),
    /// Run it without compiled code.
    Interpret(StatementId),
    /// Interpret a statement that compiled code has begun and cannot finish.
    Deoptimise(StatementId),
    /// Run it after a look for interrupts and Ctrl-C.
    Poll(StatementId),
    /// The statement did not complete.
    Stopped(StatementId, Box<Stop>),
    Return,
}

impl Step {
    #[inline]
    pub fn after(at: StatementId, flow: Result<Flow>) -> Self {
        match flow {
            Ok(Flow::Next) => Self::Run(at.next()),
            Ok(Flow::To(to)) if to > at => Self::Run(to),
            Ok(Flow::To(to)) => Self::Poll(to),
            Ok(Flow::Return) => Self::Return,
            Err(stop) => Self::Stopped(at, stop),
        }
    }
}
