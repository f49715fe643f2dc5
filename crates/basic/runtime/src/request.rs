//! What a built-in can ask the engine to do.

use crate::{NextAction, TuningChange};
use std::time::Duration;

#[derive(Clone, Debug)]
pub enum Request {
    /// Go on with the next statement.
    Continue,
    /// Hold the program until this time, with interrupts running.
    WaitUntil(Duration),
    /// Carry out a change to the profiler's or the trace cache's options.
    Retune(TuningChange),
    /// End the program, perhaps with something to follow.
    End(Option<Box<NextAction>>),
}

impl Request {
    pub fn end_with(next_action: NextAction) -> Self {
        Self::End(Some(Box::new(next_action)))
    }
}
