//! Reading and writing pins.

use hotline_board::FirmwareFault;
use hotline_runtime::Returns::{Float, Int, Number};
use hotline_runtime::devices::pins::{Edges, Input, Mode, Pin, SUPPLY_VOLTS, Written, pin_at};
use hotline_runtime::{
    Arguments, Builtin, Result, Runtime, Value, command, fail, fault, function, pure,
};
use std::cmp::Reverse;
use std::time::Duration;

/// The analogue converter gives this count at the supply's voltage.
const FULL_SCALE: f64 = 4095.0;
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
    let input = runtime.pins().input(pin);
    let converted = || (input.volts(now) / SUPPLY_VOLTS * FULL_SCALE).round();
    Ok(match runtime.pins().states[pin.gp()].mode {
        Mode::Volts => (converted() * SUPPLY_VOLTS / FULL_SCALE).into(),
        Mode::RawVolts => (converted() as i64).into(),
        Mode::Counter {
            edges,
            since,
            count,
        } => {
            let count = count.wrapping_add(edges.count(input, since, now) as i64);
            runtime.pins_mut().states[pin.gp()].mode = Mode::Counter {
                edges,
                since: now,
                count,
            };
            count.into()
        }
        Mode::Frequency { since, gate } => frequency(input, since, gate, now).into(),
        Mode::Period { since, cycles } => period(input, since, cycles, now).unwrap_or(0.0).into(),
        _ => runtime
            .pins()
            .level(pin, now)
            .ok_or_else(|| pin.is_not("an input"))?
            .into(),
    })
}

/// Measures the frequency in hertz, over the last complete gate time.
fn frequency(input: Input, since: Duration, gate: Duration, now: Duration) -> f64 {
    let into_gate = now.saturating_sub(since).as_nanos() % gate.as_nanos();
    let end = now - Duration::from_nanos(into_gate as u64);
    let start = end.saturating_sub(gate).max(since);
    Edges::Rising.count(input, start, end) as f64 / gate.as_secs_f64()
}

/// Measures the period in milliseconds, as the mean of the last `cycles` cycles.
fn period(input: Input, since: Duration, cycles: u64, now: Duration) -> Option<f64> {
    let rises_by = |time| Edges::Rising.count(input, since, time);
    let time_of_rise = |number| {
        let mut before = since;
        let mut after = now;
        while after - before > Duration::from_nanos(1) {
            let middle = before + (after - before) / 2;
            if rises_by(middle) < number {
                before = middle;
            } else {
                after = middle;
            }
        }
        after
    };
    let last = rises_by(now);
    let first = last.checked_sub(cycles).filter(|&first| first > 0)?;
    Some((time_of_rise(last) - time_of_rise(first)).as_nanos() as f64 / 1e6 / cycles as f64)
}

fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.catch_pins_up();
    match &mut runtime.pins_mut().states[pin.gp()].mode {
        Mode::Off | Mode::Output => runtime.pins_mut().set_latch(now, pin, args.int(1) != 0),
        Mode::Counter { since, count, .. } => {
            *since = now;
            *count = args.int(1);
        }
        _ => return Err(pin.is_not("an output")),
    }
    Ok(())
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
        let length = args.value(at + 1)?.int()?;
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
