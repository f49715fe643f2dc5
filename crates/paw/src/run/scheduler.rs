//! Schedules fibers on one thread, in an order that does not depend on the computer's speed.

use super::task::STEPS_PER_TIME_SLICE;
use super::{Coroutine, Ended, Exit, Pause, Progress, Task};
use crate::library::bubbles::Bubble;
use crate::value::Value;
use crate::value::memory::Charge;
use hotline_host::{Instant, system};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

/// The thread wakes this often, so that a sleeping run notices Ctrl-C.
const MAX_SLEEP: Duration = Duration::from_millis(20);

/// The approximate bytes that a fiber holds before it starts.
const FIBER_COST: usize = 512;

#[derive(Default)]
pub struct Fiber {
    pub id: u64,
    pub finished: Cell<bool>,
    pub result: RefCell<Option<Value>>,
    /// The bubbles that the fiber sent up with `fiber_bubble`, or left at its end.
    pub bubbles: RefCell<Vec<Rc<Bubble>>>,
    /// The list to which its bubbles go if nothing collects them.
    orphans: Rc<RefCell<Vec<Rc<Bubble>>>>,
    _charge: Charge,
}

impl Drop for Fiber {
    fn drop(&mut self) {
        self.orphans.borrow_mut().append(self.bubbles.get_mut());
    }
}

/// What a task waits for.
pub enum Wait {
    /// The task waits only until the other fibers have each had a time slice.
    Reschedule,
    Time(Duration),
    Fiber(Rc<Fiber>),
}

struct Runner {
    fiber: Rc<Fiber>,
    coroutine: Coroutine,
}

/// The order in which sleepers wake.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WakeOrder {
    /// When the sleep ends by the scheduler's own clock, which counts only sleeps.
    time: Duration,
    /// Of the sleeps that end together, the one that began first ends first.
    sequence: u64,
}

struct Sleeper {
    due: Instant,
    /// The main task has no runner.
    runner: Option<Runner>,
}

#[derive(Default)]
pub struct Scheduler {
    ready: RefCell<VecDeque<Runner>>,
    asleep: RefCell<BTreeMap<WakeOrder, Sleeper>>,
    /// The waiting fibers, by the number of the fiber that they wait for.
    waiting: RefCell<BTreeMap<u64, Vec<Runner>>>,
    clock: Cell<Duration>,
    timers_set: Cell<u64>,
    started: Cell<u64>,
    pub unfinished: RefCell<BTreeMap<u64, Rc<Fiber>>>,
    pub current: RefCell<Option<Rc<Fiber>>>,
    pub orphans: Rc<RefCell<Vec<Rc<Bubble>>>>,
}

impl Scheduler {
    #[inline]
    pub fn has_fibers(&self) -> bool {
        !self.unfinished.borrow().is_empty()
    }

    pub fn cancel_all(&self) {
        drop((self.ready.take(), self.asleep.take(), self.waiting.take()));
        for fiber in self.unfinished.take().values() {
            fiber.finished.set(true);
        }
    }

    fn set_timer(&self, after: Duration, runner: Option<Runner>) {
        self.timers_set.update(|count| count + 1);
        let order = WakeOrder {
            time: self.clock.get().saturating_add(after),
            sequence: self.timers_set.get(),
        };
        let due = Instant::now() + after;
        self.asleep
            .borrow_mut()
            .insert(order, Sleeper { due, runner });
    }

    fn next_timer(&self) -> Option<Instant> {
        self.asleep
            .borrow()
            .first_key_value()
            .map(|(_, sleeper)| sleeper.due)
    }

    /// Wakes the first sleeper if its time has come, and tells whether that was the main task.
    fn wake_first_sleeper(&self) -> bool {
        if self.next_timer().is_none_or(|due| due > Instant::now()) {
            return false;
        }
        let Some((order, sleeper)) = self.asleep.borrow_mut().pop_first() else {
            return false;
        };
        self.clock.set(order.time);
        let Some(runner) = sleeper.runner else {
            return true;
        };
        self.ready.borrow_mut().push_back(runner);
        false
    }

    fn finish(&self, fiber: &Fiber, mut ended: Ended) {
        fiber.finished.set(true);
        fiber.result.replace(ended.frame.result.take());
        fiber.bubbles.borrow_mut().append(&mut ended.frame.bubbles);
        self.unfinished.borrow_mut().remove(&fiber.id);
        if let Some(waiters) = self.waiting.borrow_mut().remove(&fiber.id) {
            self.ready.borrow_mut().extend(waiters);
        }
    }
}

impl Task<'_> {
    pub fn spawn(&mut self, coroutine: Coroutine) -> Rc<Fiber> {
        let shared = &self.shared;
        let scheduler = &self.shared.scheduler;
        if !scheduler.has_fibers() {
            // Time slices are counted from here, so that they do not depend on what native code did
            // before.
            let limit = shared
                .options
                .max_steps
                .map_or(u64::MAX, |limit| limit.saturating_add(1));
            let slice_end = shared.steps.get() + STEPS_PER_TIME_SLICE;
            shared.next_check.set(limit.min(slice_end));
        }
        scheduler.started.update(|count| count + 1);
        let mut fiber = Fiber::default();
        fiber.id = scheduler.started.get();
        fiber.orphans = scheduler.orphans.clone();
        fiber._charge = Charge::new(FIBER_COST);
        let fiber = Rc::new(fiber);
        scheduler
            .unfinished
            .borrow_mut()
            .insert(fiber.id, fiber.clone());
        scheduler.ready.borrow_mut().push_back(Runner {
            fiber: fiber.clone(),
            coroutine,
        });
        fiber
    }

    /// Lets the other fibers run. A generator passes the wait on to the task that resumed it.
    pub fn wait(&mut self, wait: Wait) -> Result<(), Exit> {
        if self.yielder.is_some() {
            self.pause(Pause::Wait(wait))
        } else {
            self.schedule(&wait)
        }
    }

    fn schedule(&mut self, wait: &Wait) -> Result<(), Exit> {
        let shared = self.shared.clone();
        if let Wait::Time(time) = wait {
            shared.scheduler.set_timer(*time, None);
        }
        loop {
            self.check_signal()?;
            let ready_count = shared.scheduler.ready.borrow().len();
            for _ in 0..ready_count {
                self.run_next_fiber()?;
            }
            let over = match wait {
                Wait::Fiber(fiber) if fiber.finished.get() => true,
                _ => shared.scheduler.wake_first_sleeper() || matches!(wait, Wait::Reschedule),
            };
            if over {
                return Ok(());
            }
            if shared.scheduler.ready.borrow().is_empty() {
                self.sleep_until_next_timer()?;
            }
        }
    }

    fn run_next_fiber(&mut self) -> Result<(), Exit> {
        let shared = self.shared.clone();
        let scheduler = &shared.scheduler;
        let Some(mut runner) = scheduler.ready.borrow_mut().pop_front() else {
            return Ok(());
        };
        scheduler.current.replace(Some(runner.fiber.clone()));
        let progress = runner.coroutine.resume(self);
        scheduler.current.take();
        match progress? {
            Progress::Return(Ended {
                outcome: Err(Exit::Halt),
                ..
            }) => return Err(Exit::Halt),
            Progress::Return(ended) => scheduler.finish(&runner.fiber, ended),
            Progress::Yield(Pause::Wait(Wait::Time(time))) => {
                scheduler.set_timer(time, Some(runner))
            }
            Progress::Yield(Pause::Wait(Wait::Fiber(other))) if !other.finished.get() => {
                let mut waiting = scheduler.waiting.borrow_mut();
                waiting.entry(other.id).or_default().push(runner);
            }
            Progress::Yield(_) => scheduler.ready.borrow_mut().push_back(runner),
        }
        Ok(())
    }

    /// Puts the thread to sleep, since nothing can run before the next timer is due.
    fn sleep_until_next_timer(&mut self) -> Result<(), Exit> {
        let Some(due) = self.shared.scheduler.next_timer() else {
            return Err(self.fatal("async", "Deadlock: every fiber is waiting for another"));
        };
        self.shared.console.borrow_mut().flush();
        self.check_output()?;
        let remaining = due - Instant::now();
        system::sleep(remaining.min(MAX_SLEEP));
        Ok(())
    }

    /// Under a step limit a sleep counts as steps and takes no time, so that the run is sure to end
    /// soon.
    pub fn sleep(&mut self, time: Duration) -> Result<(), Exit> {
        self.step()?;
        let wait = match self.shared.options.max_steps {
            Some(_) => Wait::Reschedule,
            None => Wait::Time(time),
        };
        self.wait(wait)
    }
}
