//! Fibers take turns on one thread, in an order that does not depend on the machine's speed.

use super::task::STEPS_PER_TURN;
use super::{Coroutine, Ended, Exit, Pause, Progress, Task};
use crate::library::bubbles::Bubble;
use crate::value::Value;
use crate::value::memory::Charge;
use hotline_host::{Instant, system};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

/// How soon a sleeping run notices Ctrl-C.
const LONGEST_NAP: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Fiber {
    pub id: u64,
    pub finished: Cell<bool>,
    pub result: RefCell<Option<Value>>,
    /// Sent up with `fiber_bubble`, or left at the end.
    pub bubbles: RefCell<Vec<Rc<Bubble>>>,
    /// Where those go that nothing collects.
    orphans: Rc<RefCell<Vec<Rc<Bubble>>>>,
    _charge: Charge,
}

impl Drop for Fiber {
    fn drop(&mut self) {
        self.orphans.borrow_mut().append(self.bubbles.get_mut());
    }
}

pub enum Wait {
    /// Only until the others have had a turn.
    Turn,
    Time(Duration),
    Fiber(Rc<Fiber>),
}

struct Runner {
    fiber: Rc<Fiber>,
    coroutine: Coroutine,
}

/// When a sleep ends by the scheduler's own clock, which counts only sleeps, and then which began first.
type Alarm = (Duration, u64);

#[derive(Default)]
pub struct Scheduler {
    ready: RefCell<VecDeque<Runner>>,
    /// The main task has no runner.
    asleep: RefCell<BTreeMap<Alarm, (Instant, Option<Runner>)>>,
    /// By the number of the fiber that they wait for.
    waiting: RefCell<BTreeMap<u64, Vec<Runner>>>,
    clock: Cell<Duration>,
    alarms_set: Cell<u64>,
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
        self.unfinished
            .take()
            .values()
            .for_each(|fiber| fiber.finished.set(true));
    }

    fn set_alarm(&self, after: Duration, runner: Option<Runner>) {
        self.alarms_set.update(|count| count + 1);
        let alarm = (
            self.clock.get().saturating_add(after),
            self.alarms_set.get(),
        );
        self.asleep
            .borrow_mut()
            .insert(alarm, (Instant::now() + after, runner));
    }

    fn next_alarm(&self) -> Option<Instant> {
        self.asleep
            .borrow()
            .first_key_value()
            .map(|(_, (due, _))| *due)
    }

    /// Wakes the first sleeper if its time has come, and tells whether that was the main task.
    fn ring(&self) -> bool {
        let due = self.next_alarm().is_some_and(|due| due <= Instant::now());
        let Some(((time, _), (_, runner))) =
            due.then(|| self.asleep.borrow_mut().pop_first()).flatten()
        else {
            return false;
        };
        self.clock.set(time);
        runner
            .map(|runner| self.ready.borrow_mut().push_back(runner))
            .is_none()
    }

    fn finish(&self, fiber: &Fiber, mut ended: Ended) {
        fiber.finished.set(true);
        fiber.result.replace(ended.frame.result.take());
        fiber.bubbles.borrow_mut().append(&mut ended.frame.bubbles);
        self.unfinished.borrow_mut().remove(&fiber.id);
        self.ready.borrow_mut().extend(
            self.waiting
                .borrow_mut()
                .remove(&fiber.id)
                .unwrap_or_default(),
        );
    }
}

impl Task<'_> {
    pub fn spawn(&mut self, coroutine: Coroutine) -> Rc<Fiber> {
        let world = &self.world;
        let scheduler = &self.world.scheduler;
        if !scheduler.has_fibers() {
            // Turns are counted from here, so that they do not depend on what native code did before.
            let limit = world
                .options
                .max_steps
                .map_or(u64::MAX, |limit| limit.saturating_add(1));
            world
                .next_check
                .set(limit.min(world.steps.get() + STEPS_PER_TURN));
        }
        scheduler.started.update(|count| count + 1);
        let mut fiber = Fiber::default();
        fiber.id = scheduler.started.get();
        fiber.orphans = scheduler.orphans.clone();
        fiber._charge = Charge::new(512);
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
        let world = self.world.clone();
        if let Wait::Time(time) = wait {
            world.scheduler.set_alarm(*time, None);
        }
        loop {
            self.check_signal()?;
            let turns = world.scheduler.ready.borrow().len();
            (0..turns).try_for_each(|_| self.give_turn())?;
            let over = match wait {
                Wait::Fiber(fiber) if fiber.finished.get() => true,
                _ => world.scheduler.ring() || matches!(wait, Wait::Turn),
            };
            if over {
                return Ok(());
            }
            if world.scheduler.ready.borrow().is_empty() {
                self.nap()?;
            }
        }
    }

    fn give_turn(&mut self) -> Result<(), Exit> {
        let world = self.world.clone();
        let scheduler = &world.scheduler;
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
                scheduler.set_alarm(time, Some(runner))
            }
            Progress::Yield(Pause::Wait(Wait::Fiber(other))) if !other.finished.get() => {
                scheduler
                    .waiting
                    .borrow_mut()
                    .entry(other.id)
                    .or_default()
                    .push(runner);
            }
            Progress::Yield(_) => scheduler.ready.borrow_mut().push_back(runner),
        }
        Ok(())
    }

    /// Nothing can run before the next alarm.
    fn nap(&mut self) -> Result<(), Exit> {
        let Some(due) = self.world.scheduler.next_alarm() else {
            return Err(self.fatal("async", "Deadlock: every fiber is waiting for another"));
        };
        self.world.console.borrow_mut().flush();
        self.check_output()?;
        let remaining = due - Instant::now();
        system::sleep(remaining.min(LONGEST_NAP));
        Ok(())
    }

    /// Under a step limit a sleep counts as steps and takes no time, so that the run is sure to end soon.
    pub fn sleep(&mut self, time: Duration) -> Result<(), Exit> {
        self.step()?;
        self.wait(if self.world.options.max_steps.is_some() {
            Wait::Turn
        } else {
            Wait::Time(time)
        })
    }
}
