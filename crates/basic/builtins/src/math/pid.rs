//! PID controllers. Each keeps its settings and its state in an array of the program's.

use crate::state::{Controller, state};
use hotline_runtime::{
    Arguments, Builtin, Effect, Exposure, Interrupts, Result, Returns, Runtime, Tick, Value,
    command, fail, fault, function,
};
use hotline_syntax::Handler;
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH PID INIT channel%, settings(), @handler",
        "Sets a controller up from an array of 14 floats.", set_up)
        .exposing(Exposure::Address),
    command("MATH PID START channel%", "Starts calling a controller's handler.", start),
    command("MATH PID STOP channel%", "Stops a controller and forgets it.", stop),
    function("MATH(PID channel%, setpoint!, measurement!)", Returns::Float,
        "A controller's next output.", step)
        .effect(Effect::AnyVariable),
];

const ELEMENTS: usize = 14;
/// This element holds the time between two steps, in seconds. The controller's state follows it.
const PERIOD: usize = 8;

fn channel(args: &Arguments) -> Result<usize> {
    Ok(args.int_in(0, 1, Interrupts::CONTROLLERS as i64)? as usize - 1)
}

fn controller(runtime: &mut Runtime, args: &Arguments) -> Result<Controller> {
    state(runtime).controllers[channel(args)?].ok_or_else(|| fault("Channel not initialised"))
}

fn tick<'a>(runtime: &'a mut Runtime, args: &Arguments) -> Result<&'a mut Option<Tick>> {
    Ok(&mut runtime.interrupts_mut().ticks[Interrupts::TIMERS + channel(args)?])
}

fn set_up(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let channel = channel(args)?;
    let settings = args.vector_of(1, ELEMENTS)?.packed()?;
    runtime.check_global(settings.address(0))?;
    let period = Duration::try_from_secs_f64(settings.get(runtime.memory(), PERIOD)).ok();
    let usable = Duration::from_millis(1)..Duration::from_millis(i32::MAX as u64);
    let Some(period) = period.filter(|period| usable.contains(period)) else {
        fail!("Invalid update rate")
    };
    let addresses: Vec<i64> = settings
        .array
        .places()
        .map(|place| runtime.expose(place))
        .collect();
    runtime
        .writable(addresses[0], 8 * ELEMENTS as u64)
        .map_err(|_| fault("Invalid variable"))?;
    state(runtime).controllers[channel] = Some(Controller {
        address: addresses[0],
        handler: args.handler(2),
        period,
    });
    Ok(())
}

fn start(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let Controller {
        handler, period, ..
    } = controller(runtime, args)?;
    let due = runtime.now().saturating_add(period);
    // Without a handler it counts as running, but never comes due.
    let paused_with = (handler == Handler::None).then_some(period);
    *tick(runtime, args)? = Some(Tick {
        handler,
        period,
        due,
        paused_with,
    });
    runtime.schedule();
    Ok(())
}

fn stop(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    controller(runtime, args)?;
    state(runtime).controllers[channel(args)?] = None;
    *tick(runtime, args)? = None;
    runtime.schedule();
    Ok(())
}

/// Unlike `clamp`, this takes limits that are crossed or are not numbers.
fn limited(value: f64, low: f64, high: f64) -> f64 {
    if value > high { high } else { value.max(low) }
}

fn step(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let controller = controller(runtime, args)?;
    let address = runtime.writable(controller.address, 8 * ELEMENTS as u64)?;
    if tick(runtime, args)?.is_none() {
        fail!("Channel not active");
    }
    let element = |at: usize| address + 8 * at as u32;
    let [
        kp,
        ki,
        kd,
        smoothing,
        low,
        high,
        integral_low,
        integral_high,
        period,
        state @ ..,
    ]: [f64; ELEMENTS] = std::array::from_fn(|at| runtime.memory().float(element(at)));
    let [integral, last_error, derivative, last_measurement, _] = state;
    let measurement = args.float(2);
    let error = args.float(1) - measurement;
    let unlimited_integral = integral + 0.5 * ki * period * (error + last_error);
    let integral = limited(unlimited_integral, integral_low, integral_high);
    let change = 2.0 * kd * (measurement - last_measurement);
    let carried_over = (2.0 * smoothing - period) * derivative;
    let derivative = -(change + carried_over) / (2.0 * smoothing + period);
    let output = limited(kp * error + integral + derivative, low, high);
    let new_state = [integral, error, derivative, measurement, output];
    for (value, at) in new_state.into_iter().zip(PERIOD + 1..) {
        runtime.memory_mut().set_float(element(at), value);
    }
    Ok(output.into())
}
