//! What a built-in can ask the engine to do.

use crate::{NextAction, Result, Runtime, TuningChange};
use std::fmt::{self, Debug, Formatter};
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

#[derive(Clone, Debug)]
pub enum Request {
    /// Go on with the next statement.
    Continue,
    /// Hold the program until this time, with interrupts running.
    WaitUntil(Duration),
    /// Run the interrupts that are due, before the next statement.
    Poll,
    /// Carry out a change to the profiler's or the trace cache's options.
    Retune(TuningChange),
    /// Evaluate some items of DATA, and hand them over.
    ReadData(DataRequest),
    /// End the program, perhaps with something to follow.
    End(Option<Box<NextAction>>),
}

impl Request {
    pub fn end_with(next_action: NextAction) -> Self {
        Self::End(Some(Box::new(next_action)))
    }
}

type Receiver = dyn Fn(&mut Runtime, &[i64]) -> Result<()>;

/// Asks for items of DATA as integers, without moving READ. Only the engine can evaluate them.
#[derive(Clone)]
pub struct DataRequest {
    /// Their positions among the program's items.
    pub items: Range<usize>,
    pub receive: Rc<Receiver>,
}

impl DataRequest {
    pub fn of(
        items: Range<usize>,
        receive: impl Fn(&mut Runtime, &[i64]) -> Result<()> + 'static,
    ) -> Request {
        let receive = Rc::new(receive);
        Request::ReadData(Self { items, receive })
    }
}

impl Debug for DataRequest {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        write!(formatter, "DataRequest({:?})", self.items)
    }
}
