//! One line of execution: the main script, a fiber or a generator.

use super::Stream;
use super::coroutine::Yielder;
use super::{Frame, LogLevel, Remainder, SharedState, Wait};
use crate::Ending;
use crate::syntax::Position;
use crate::value::{Value, memory};
use hotline_memory::Signal;
use hotline_report::wording::printable_lines;
use std::rc::Rc;

/// The number of steps between checks of the limits, which is also a fiber's time slice.
pub const STEPS_PER_TIME_SLICE: u64 = 1000;

/// A command's status, unless it leaves its script.
pub type Outcome = Result<bool, Exit>;

/// Why a script is left before its end.
#[derive(Clone, Copy)]
pub enum Exit {
    Return(bool),
    Break(u16),
    Continue(u16),
    /// `suspend` ran. Each script that it leaves adds its remaining commands to the task.
    Suspend,
    /// The run is over, or this task has been cancelled.
    Halt,
}

/// The result and status of a brace whose command has not run yet.
pub struct Temporary {
    pub value: Value,
    pub succeeded: bool,
}

pub struct Task<'a> {
    pub shared: Rc<SharedState>,
    pub frame: Box<Frame>,
    #[allow(clippy::vec_box, reason = "a call swaps a pointer, not a frame")]
    pub callers: Vec<Box<Frame>>,
    #[allow(clippy::vec_box, reason = "as for `callers`")]
    pub(super) spare_frames: Vec<Box<Frame>>,
    pub spare_arguments: Vec<Vec<Value>>,
    pub temporaries: Vec<Temporary>,
    pub remainders: Vec<Remainder>,
    /// The position of the running command.
    pub at: Position,
    /// The number of open macro calls, loops, includes and blocks that were values.
    pub depth: usize,
    pub is_generator: bool,
    /// This is set while machine code runs a command. If the command has anything to report, the
    /// code takes a side exit and the bytecode runs it again.
    pub is_speculating: bool,
    pub(super) yielder: Option<&'a Yielder>,
    /// Below this address the machine stack is nearly used up.
    pub(super) stack_limit: usize,
}

impl Task<'_> {
    pub fn new(shared: Rc<SharedState>, frame: Box<Frame>) -> Self {
        Self {
            shared,
            frame,
            callers: Vec::new(),
            spare_frames: Vec::new(),
            spare_arguments: Vec::new(),
            temporaries: Vec::new(),
            remainders: Vec::new(),
            at: Position::UNKNOWN,
            depth: 0,
            is_generator: false,
            is_speculating: false,
            yielder: None,
            stack_limit: usize::MAX,
        }
    }

    /// Sets the result. The word `undefined` takes it away.
    #[inline]
    pub fn set_result(&mut self, value: Value) {
        self.frame.result = (!value.is_word_undefined()).then_some(value);
    }

    /// Counts a call or a loop iteration. Whatever could go on for ever passes through here.
    #[inline]
    pub fn step(&mut self) -> Result<(), Exit> {
        let shared = &*self.shared;
        shared.steps.update(|steps| steps + 1);
        if shared.steps.get() < shared.next_check.get() && !shared.options.signal.is_raised() {
            return Ok(());
        }
        self.handle_interrupts()
    }

    #[cold]
    fn handle_interrupts(&mut self) -> Result<(), Exit> {
        self.check_signal()?;
        let steps = self.shared.steps.get();
        let limit = self.shared.options.max_steps.unwrap_or(u64::MAX);
        if steps < self.shared.next_check.get() {
            return Ok(());
        }
        if steps > limit {
            return Err(self.halt(Ending::StepLimit));
        }
        let slice_end = steps + STEPS_PER_TIME_SLICE;
        self.shared
            .next_check
            .set(slice_end.min(limit.saturating_add(1)));
        self.reserve(0)?;
        self.shared.console.borrow_mut().flush_if_stale();
        self.check_output()?;
        if self.shared.scheduler.has_fibers() {
            self.wait(Wait::Reschedule)
        } else {
            Ok(())
        }
    }

    pub fn check_signal(&self) -> Result<(), Exit> {
        let signal = &self.shared.options.signal;
        if signal.is_raised() && signal.take() & Signal::BREAK != 0 {
            Err(self.halt(Ending::Interrupted))
        } else {
            Ok(())
        }
    }

    pub fn check_output(&self) -> Result<(), Exit> {
        let output_error = self.shared.console.borrow_mut().take_output_error();
        match output_error {
            Some(ending) => Err(self.halt(ending)),
            None => Ok(()),
        }
    }

    /// Ends the run unless `bytes` more may be held.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Exit> {
        if memory::has_room(bytes) {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    #[cold]
    pub(super) fn out_of_memory(&mut self) -> Exit {
        let limit = self.shared.options.max_memory;
        let message = format!("Out of memory: the limit is {limit} bytes");
        self.fatal("memory", &message)
    }

    pub fn halt(&self, ending: Ending) -> Exit {
        self.shared.ending.borrow_mut().get_or_insert(ending);
        Exit::Halt
    }

    /// Reports an error that the run cannot survive.
    #[cold]
    pub fn fatal(&mut self, category: &str, message: &str) -> Exit {
        if self.is_speculating {
            return Exit::Halt;
        }
        let text = self.describe(LogLevel::Fatal, &[category], message, Some(self.at))
            + &self.macro_chain();
        self.shared
            .console
            .borrow_mut()
            .write(Stream::Errors, &(printable_lines(&text) + "\n"));
        self.halt(Ending::Fatal(message.to_owned()))
    }

    /// Runs `inner` one level deeper.
    #[inline]
    pub fn nested<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Result<T, Exit>,
    ) -> Result<T, Exit> {
        if self.depth >= self.shared.options.max_depth {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let outcome = inner(self);
        self.depth -= 1;
        outcome
    }

    #[cold]
    fn too_deep(&mut self) -> Exit {
        let limit = self.shared.options.max_depth;
        self.fatal(
            "macro",
            &format!("Recursion too deep: more than {limit} calls, loops and blocks are open"),
        )
    }
}
