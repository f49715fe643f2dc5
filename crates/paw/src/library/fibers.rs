//! The commands that start fibers and wait for them.

use super::{Builtin, Call, Reply, Stop, command, error};
use crate::run::{Fiber, Task, Wait};
use crate::value::Value;
use std::rc::Rc;

pub static FIBERS: &[Builtin] = &[
    command("fiber <macro>, [arguments...]", 1, spawn),
    command("fiber_wait <fiber>", 1, wait),
    command("fiber_wait_all", 0, wait_for_all),
    command("fiber_count", 0, |task, _| {
        task.give(unfinished(task).len())
    }),
    command("fiber_id", 0, |task, _| {
        task.give(current(task).map_or(0, |fiber| fiber.id as i64))
    }),
    command("fiber_bubble up | <fiber>", 1, pass_bubbles),
];

fn current(task: &Task) -> Option<Rc<Fiber>> {
    task.shared.scheduler.current.borrow().clone()
}

fn unfinished(task: &Task) -> Vec<Rc<Fiber>> {
    let fibers = task.shared.scheduler.unfinished.borrow();
    fibers.values().cloned().collect()
}

fn fiber(call: &Call) -> Result<Rc<Fiber>, Stop> {
    if let Value::Fiber(fiber) = &call.args[0] {
        Ok(fiber.clone())
    } else {
        Err(call.wrong_type(0, "a fiber"))
    }
}

fn spawn(task: &mut Task, call: &Call) -> Reply {
    task.step()?;
    let Some(coroutine) = task.coroutine_of(call, None)? else {
        return Ok(false);
    };
    let fiber = task.spawn(coroutine);
    task.give(Value::Fiber(fiber))
}

fn join(task: &mut Task, fiber: &Rc<Fiber>) -> Reply {
    if !fiber.finished.get() {
        task.wait(Wait::Fiber(fiber.clone()))?;
    }
    task.frame.bubbles.append(&mut fiber.bubbles.borrow_mut());
    Ok(true)
}

fn wait(task: &mut Task, call: &Call) -> Reply {
    let fiber = fiber(call)?;
    join(task, &fiber)?;
    let result = fiber.result.borrow().clone();
    match result {
        None | Some(Value::Nil) => Ok(true),
        Some(result) => task.give(result),
    }
}

fn wait_for_all(task: &mut Task, _: &Call) -> Reply {
    let own = current(task).map(|fiber| fiber.id);
    for fiber in unfinished(task) {
        if Some(fiber.id) != own {
            join(task, &fiber)?;
        }
    }
    Ok(true)
}

fn pass_bubbles(task: &mut Task, call: &Call) -> Reply {
    if call.text(0) == "up" {
        let own = current(task)
            .ok_or_else(|| error("command", "fiber_bubble up works only in a fiber"))?;
        own.bubbles.borrow_mut().append(&mut task.frame.bubbles);
    } else {
        task.frame
            .bubbles
            .append(&mut fiber(call)?.bubbles.borrow_mut());
    }
    Ok(true)
}
