//! Machine stacks: one for each started generator or fiber, and more as a recursion deepens.

use super::{Exit, Frame, Outcome, SharedState, Task, Wait};
use crate::library::bubbles::Bubble;
use crate::value::Value;
use crate::value::memory::Charge;
use corosensei::CoroutineResult;
use corosensei::stack::{DefaultStack, Stack};
use std::cell::{Cell, RefCell};
use std::mem;
use std::rc::Rc;

/// A stack can be this large because untouched pages cost nothing.
const STACK_SIZE: usize = 2 << 20;
/// The stack space that a script's commands may use without running another script.
const RED_ZONE: usize = 1 << 20;
/// Each stack takes two of the 65,530 mappings that Linux allows a process by default.
const MAX_STACKS: usize = 20_000;
const MAX_SPARE_STACKS: usize = 8;
/// The bytes of its stack that a new coroutine is likely to touch.
const COROUTINE_COST: usize = 16 << 10;

/// A pool of stacks.
#[derive(Default)]
pub struct Stacks {
    spare: RefCell<Vec<DefaultStack>>,
    in_use: Cell<usize>,
}

impl Stacks {
    fn acquire(&self) -> Option<DefaultStack> {
        let spare = self.spare.borrow_mut().pop();
        let stack = match spare {
            Some(stack) => stack,
            None if self.in_use.get() < MAX_STACKS => DefaultStack::new(STACK_SIZE).ok()?,
            None => return None,
        };
        self.in_use.update(|in_use| in_use + 1);
        Some(stack)
    }

    fn release(&self, stack: DefaultStack) {
        self.in_use.update(|in_use| in_use - 1);
        let mut spare = self.spare.borrow_mut();
        if spare.len() < MAX_SPARE_STACKS {
            spare.push(stack);
        }
    }
}

/// Why a coroutine has stopped for now.
pub enum Pause {
    Yield(Value, Vec<Rc<Bubble>>),
    Suspend,
    Wait(Wait),
}

pub struct Ended {
    pub frame: Box<Frame>,
    pub outcome: Outcome,
}

pub type Progress = CoroutineResult<Pause, Ended>;
/// A coroutine is resumed with true to continue it, and with false to cancel it.
pub type Yielder = corosensei::Yielder<bool, Pause>;
type Body = Box<dyn FnOnce(&mut Task) -> Outcome>;

enum State {
    Unstarted(Box<Frame>, Body),
    Started(
        corosensei::Coroutine<bool, Pause, Ended, DefaultStack>,
        Charge,
    ),
    Over,
}

/// A task that can stop and go on. It has no stack until it starts.
pub struct Coroutine {
    shared: Rc<SharedState>,
    state: State,
}

impl Coroutine {
    pub fn new(
        shared: &Rc<SharedState>,
        frame: Box<Frame>,
        body: impl FnOnce(&mut Task) -> Outcome + 'static,
    ) -> Self {
        Self {
            shared: shared.clone(),
            state: State::Unstarted(frame, Box::new(body)),
        }
    }

    pub fn resume(&mut self, resumer: &mut Task) -> Result<Progress, Exit> {
        let (mut running, charge) = match mem::replace(&mut self.state, State::Over) {
            State::Started(running, charge) => (running, charge),
            State::Unstarted(frame, body) => {
                let stack = resumer.acquire_stack()?;
                (self.start(stack, frame, body), Charge::new(COROUTINE_COST))
            }
            State::Over => return Err(Exit::Halt),
        };
        let progress = running.resume(true);
        if running.done() {
            self.shared.stacks.release(running.into_stack());
        } else {
            self.state = State::Started(running, charge);
        }
        resumer.publish_calls();
        Ok(progress)
    }

    fn start(
        &self,
        stack: DefaultStack,
        frame: Box<Frame>,
        body: Body,
    ) -> corosensei::Coroutine<bool, Pause, Ended, DefaultStack> {
        let shared = self.shared.clone();
        let stack_limit = stack.limit().get() + RED_ZONE;
        corosensei::Coroutine::with_stack(stack, move |yielder, _| {
            let mut task = Task {
                yielder: Some(yielder),
                stack_limit,
                ..Task::new(shared, frame)
            };
            task.publish_calls();
            let outcome = body(&mut task);
            Ended {
                frame: task.frame,
                outcome,
            }
        })
    }
}

impl Drop for Coroutine {
    fn drop(&mut self) {
        if let State::Started(mut running, _) = mem::replace(&mut self.state, State::Over) {
            while !running.done() {
                running.resume(false);
            }
            self.shared.stacks.release(running.into_stack());
        }
    }
}

impl Task<'_> {
    #[inline]
    pub fn is_short_of_stack(&self) -> bool {
        let marker = 0_u8;
        (&raw const marker as usize) < self.stack_limit
    }

    fn acquire_stack(&mut self) -> Result<DefaultStack, Exit> {
        let message = "No stack is left: too many generators, fibers or calls are open";
        self.shared
            .stacks
            .acquire()
            .ok_or_else(|| self.fatal("memory", message))
    }

    /// Runs `inner` on a fresh stack, so that a deep recursion cannot overflow this one.
    #[cold]
    pub fn on_new_stack<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Result<T, Exit>,
    ) -> Result<T, Exit> {
        // The used part of the stack that is left behind counts as held, unless that is the host's.
        let is_host_stack = self.stack_limit == usize::MAX;
        let used = if is_host_stack {
            0
        } else {
            STACK_SIZE - RED_ZONE
        };
        let _charge = Charge::new(used);
        self.reserve(0)?;
        let mut stack = self.acquire_stack()?;
        let outer_limit = mem::replace(&mut self.stack_limit, stack.limit().get() + RED_ZONE);
        let outcome = corosensei::on_stack(&mut stack, || inner(self));
        self.stack_limit = outer_limit;
        self.shared.stacks.release(stack);
        outcome
    }

    /// Hands control to whatever resumed this task.
    pub fn pause(&mut self, why: Pause) -> Result<(), Exit> {
        if !self.yielder.is_some_and(|yielder| yielder.suspend(why)) {
            return Err(Exit::Halt);
        }
        self.publish_calls();
        Ok(())
    }
}
