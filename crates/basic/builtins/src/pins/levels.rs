//! Reading and writing pins.

use hotline_board::FirmwareFault;
use hotline_runtime::Returns::{Float, Int, Number};
use hotline_runtime::devices::pins::{Mode, Pin, Written, pin_at};
use hotline_runtime::{
    Arguments, Builtin, Result, Runtime, Value, command, fail, fault, function, pure,
};
use std::cmp::Reverse;
use std::time::Duration;

/// A shorter pulse holds the program until it ends.
const MIN_BACKGROUND_PULSE: Duration = Duration::from_millis(3);
const MAX_PULSES: usize = 5;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("PIN(TEMP)", Float, "The chip's temperature: 27 degrees.", |_, _| Ok(27.0.into())),
    pure("PIN(BOOTSEL)", Int, "Whether the board's button is held: 0.", |_, _| Ok(Value::Int(0))),
    function("PIN(+pin)", Number, "A pin's level, or what it measures.", read),
    command("PIN(+pin) = level%", "Sets an output, or a counter.", write),
    function("PORT(+first, +count, ...)", Int,
        "The levels of runs of pins, the first in the lowest bit.", read_port),
    command("PORT(+first, +count, ...) = bits%",
        "Sets runs of outputs, the first from the lowest bit.", write_port),
    command("PULSE +pin, milliseconds!", "Inverts an output for a time.", pulse),
    function("PULSIN(+pin, level% [, wait%, longest%])", Int,
        "The microseconds that the next pulse lasts, or -1.", time_pulse)
        .with_fault(FirmwareFault::EmptyArgument { first: 2, last: 2 }),
];

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.catch_pins_up();
    runtime.pins_mut().read(now, pin)
}

fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.catch_pins_up();
    runtime.pins_mut().write(now, pin, args.int(1))
}

/// Returns the pins that the first `count` arguments name, as pairs of a first pin and a length.
/// Returns `None` if any of them is not fit.
fn port(
    runtime: &Runtime,
    args: &Arguments,
    count: usize,
    is_fit: impl Fn(Pin) -> bool,
) -> Result<Option<Vec<Pin>>> {
    let mut pins = Vec::new();
    for at in (0..count).step_by(2) {
        if at + 1 == count {
            fail!("Invalid syntax");
        }
        let length = runtime.int_of(args.value(at + 1)?)?;
        if length < 0 {
            fail!("Invalid syntax");
        }
        let first = Written::of(runtime, args, at)?;
        for offset in 0..length {
            let Some(pin) = first.plus(offset).filter(|&pin| is_fit(pin)) else {
                return Ok(None);
            };
            pins.push(pin);
        }
    }
    Ok(Some(pins))
}

fn read_port(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let now = runtime.catch_pins_up();
    let level = |pin| runtime.pins().level(pin, now);
    let Some(pins) = port(runtime, args, args.count(), |pin| level(pin).is_some())? else {
        fail!("Invalid input pin")
    };
    let append = |bits: i64, &pin: &Pin| bits << 1 | i64::from(level(pin) == Some(true));
    Ok(pins.iter().rfold(0, append).into())
}

fn write_port(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_pins_up();
    let last = args.count() - 1;
    let Some(pins) = port(runtime, args, last, |pin| runtime.pins().is_output(pin))? else {
        fail!("Invalid output pin")
    };
    for (bit, pin) in pins.into_iter().enumerate() {
        let level = args.int(last) >> bit.min(63) & 1 == 1;
        runtime.pins_mut().set_latch(now, pin, level);
    }
    Ok(())
}

fn output_at(runtime: &Runtime, args: &Arguments) -> Result<Pin> {
    let pin = pin_at(runtime, args, 0)?;
    if runtime.pins().is_output(pin) {
        Ok(pin)
    } else {
        Err(pin.is_not("an output"))
    }
}

pub(super) fn seconds(seconds: f64) -> Result<Duration> {
    Duration::try_from_secs_f64(seconds).map_err(|_| fault("Number out of bounds"))
}

fn pulse(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pin = output_at(runtime, args)?;
    let now = runtime.catch_pins_up();
    let length = seconds(args.float(1) / 1000.0)?;
    let end = now.saturating_add(length);
    let pins = runtime.pins_mut();
    let running = pins.pulses.iter().position(|pulse| pulse.1 == pin);
    let is_short = length < MIN_BACKGROUND_PULSE;
    match running {
        Some(running) => pins.pulses[running].0 = end,
        None if length.is_zero() => return Ok(()),
        None if !is_short && pins.pulses.len() >= MAX_PULSES => {
            fail!("Too many concurrent PULSE commands")
        }
        None => {
            pins.invert(now, pin);
            pins.pulses.push((end, pin));
        }
    }
    pins.pulses.sort_by_key(|pulse| Reverse(pulse.0));
    if is_short && running.is_none() {
        runtime.hold_until(end)
    } else {
        Ok(())
    }
}

fn time_pulse(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.now();
    if !matches!(runtime.pins().states[pin.gp()].mode, Mode::Input) {
        return Err(pin.is_not("an input"));
    }
    let wait = args.int_in_or(2, 5, 10_000_000, 100_000)?;
    let max_length = args.int_in_or(3, 5, 10_000_000, wait)?;
    let after = |time: Duration, microseconds| {
        time.saturating_add(Duration::from_micros(microseconds as u64))
    };
    let input = runtime.pins().input(pin);
    let start = input
        .next_edge_to(args.int(1) != 0, now)
        .filter(|&start| start <= after(now, wait));
    let deadline = start.map_or(after(now, wait), |start| after(start, max_length));
    let pulse = start.and_then(|start| {
        let end = input.next_edge(start).filter(|&end| end <= deadline)?;
        Some(start..end)
    });
    runtime.hold_until(pulse.as_ref().map_or(deadline, |pulse| pulse.end))?;
    let microseconds = pulse.map_or(-1, |pulse| (pulse.end - pulse.start).as_micros() as i64);
    Ok(microseconds.into())
}
