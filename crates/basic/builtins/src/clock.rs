//! TIMER, PAUSE, SETTICK and WATCHDOG.

use crate::choices::{choice, choices};
use crate::state::{Beat, state};
use hotline_board::Change;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::{
    Arguments, Builtin, Effect, FrameEnd, Interrupts, Request, Result, Returns, Runtime, Tick,
    Value, command, fail, gauge, requesting,
};
use hotline_syntax::Handler;
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    gauge("TIMER", Returns::Float, "Milliseconds since the run began or TIMER was set.", timer)
        .cost(Cost::of(Term::Timer)).compiled(),
    command("TIMER = milliseconds!", "Sets the value that TIMER counts on from.", set_timer),
    requesting("PAUSE milliseconds!", "Waits, while interrupts go on.", pause)
        .effect(Effect::Waits).cost(Cost::of(Term::Pause)),
    command("SYNC", "Waits for the next beat, while interrupts wait too.", await_beat),
    command("SYNC period% [, {U|M|S}]", "Starts a beat in microseconds, milliseconds or seconds.",
        set_beat),
    command("SETTICK {PAUSE|RESUME}, @handler [, timer%]", "Holds a timer, or lets it go on.",
        hold_tick),
    command("SETTICK period%, @handler [, timer%]", "Runs the handler every period; 0 stops it.",
        set_tick),
    command("WATCHDOG OFF", "Stops the watchdog.", |runtime, _| {
        set_watchdog(runtime, SOFTWARE, None)
    }),
    command("WATCHDOG HW OFF", "Stops the second watchdog.",
        |runtime, _| set_watchdog(runtime, HARDWARE, None)),
    command("WATCHDOG HW milliseconds%", "Sets a second watchdog, for at most 8331 ms.",
        |runtime, args| set_watchdog(runtime, HARDWARE, Some(args.int_in(0, 1, 8331)?))),
    command("WATCHDOG milliseconds%", "Stops the program unless it is set again in time.",
        |runtime, args| set_watchdog(runtime, SOFTWARE, Some(args.int_in(0, 1, i32::MAX.into())?))),
];

/// A board has two watchdogs. These are their indices in [`Interrupts::watchdogs`].
const SOFTWARE: usize = 0;
const HARDWARE: usize = 1;

fn milliseconds(runtime: &Runtime) -> f64 {
    runtime.now().as_micros() as f64 / 1000.0
}

fn timer(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.end_frame(FrameEnd::Poll);
    Ok((milliseconds(runtime) - runtime.time().timer_origin).into())
}

fn set_timer(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.time_mut().timer_origin = milliseconds(runtime) - args.float(0);
    Ok(())
}

fn pause(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    if args.float(0) > i32::MAX.into() && runtime.firmware().has(Change::PauseHasLimit) {
        fail!("Number out of bounds");
    }
    let Ok(length) = Duration::try_from_secs_f64(args.float(0) / 1000.0) else {
        fail!("Number out of bounds");
    };
    Ok(Request::WaitUntil(runtime.now().saturating_add(length)))
}

choices! { enum TimeUnit { Microseconds = "U", Milliseconds = "M", Seconds = "S" } }

fn set_beat(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let unit = match choice(args, 1) {
        Some(TimeUnit::Microseconds) | None => 1,
        Some(TimeUnit::Milliseconds) => 1000,
        Some(TimeUnit::Seconds) => 1_000_000,
    };
    let count = args.int_in(0, 0, i64::MAX)? as u64;
    let period = Duration::from_micros(count.saturating_mul(unit));
    let due = runtime.now().saturating_add(period);
    state(runtime).beat = (!period.is_zero()).then_some(Beat { period, due });
    Ok(())
}

fn await_beat(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let Some(Beat { period, due }) = state(runtime).beat else {
        fail!("sync not initialised")
    };
    state(runtime).beat = Some(Beat {
        period,
        due: due.saturating_add(period),
    });
    runtime.hold_until(due)
}

fn set_watchdog(runtime: &mut Runtime, which: usize, milliseconds: Option<i64>) -> Result<()> {
    let timeout = milliseconds.map(|length| Duration::from_millis(length as u64));
    let deadline = timeout.map(|timeout| runtime.now().saturating_add(timeout));
    let old = std::mem::replace(&mut runtime.interrupts_mut().watchdogs[which], deadline);
    // Programs put the watchdog off often, and an alarm that comes too soon does no harm.
    if old.is_none() || deadline < old {
        runtime.schedule();
    }
    Ok(())
}

fn tick_number(args: &Arguments) -> Result<usize> {
    Ok(args.int_in_or(2, 1, Interrupts::TIMERS as i64, 1)? as usize - 1)
}

fn set_tick(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let period = Duration::from_millis(args.int_in(0, 0, i32::MAX.into())? as u64);
    let handler = args.handler(1);
    let due = runtime.now().saturating_add(period);
    let is_on = !period.is_zero() && handler != Handler::None;
    runtime.interrupts_mut().ticks[tick_number(args)?] = is_on.then_some(Tick {
        handler,
        period,
        due,
        paused_with: None,
    });
    runtime.schedule();
    Ok(())
}

choices! { enum TickAction { Pause = "PAUSE", Resume = "RESUME" } }

fn hold_tick(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.now();
    if let Some(tick) = &mut runtime.interrupts_mut().ticks[tick_number(args)?] {
        if choice(args, 0) == Some(TickAction::Pause) {
            tick.paused_with.get_or_insert(tick.due.saturating_sub(now));
        } else if let Some(remaining) = tick.paused_with.take() {
            tick.due = now.saturating_add(remaining);
        }
    }
    runtime.schedule();
    Ok(())
}
