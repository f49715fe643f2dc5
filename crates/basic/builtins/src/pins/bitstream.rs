//! BITSTREAM: one or two streams of timed changes.

use super::levels::seconds;
use hotline_runtime::devices::pins::{Mode, Pin, Pull, pin_at};
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command, fail};
use std::time::Duration;

macro_rules! builtins {
    ($($name:literal),*) => { &[$(
        command(
            concat!($name, " +pin, count%, microseconds() \
                [, open%, +pin2, count2%, microseconds2(), open2%, logic%]"),
            "Inverts one or two outputs so many times, waiting after each; \
                logic 1 is AND and 2 is OR.",
            send,
        ),
    )*] };
}

pub const BUILTINS: &[Builtin] = builtins!["BITSTREAM", "DEVICE BITSTREAM"];

struct Stream {
    pin: Pin,
    level: bool,
    /// The time of each change from the start, and last of all the time at which the stream ends.
    times: Vec<Duration>,
}

/// Reads a stream from the four arguments that start at `at`. An open collector starts and ends
/// high.
fn stream(runtime: &mut Runtime, args: &Arguments, at: usize) -> Result<Stream> {
    let pin = pin_at(runtime, args, at)?;
    let now = runtime.catch_pins_up();
    let count = args.int_in(at + 1, 1, 10_000)? as usize;
    let waits = args.numbers(at + 2)?.of_rank(1)?;
    let is_open_collector = args.int_in(at + 3, 0, 1)? == 1;
    if count > waits.count {
        fail!("Array too small");
    }
    if is_open_collector && count % 2 == 1 {
        fail!("Open-collector mode requires even number of transitions");
    }
    let mut times = vec![Duration::ZERO];
    for position in 0..count {
        let wait = seconds(waits.get(runtime.memory(), position) / 1e6)?;
        times.push(times[position].saturating_add(wait));
    }
    match runtime.pins().states[pin.gp()].mode {
        Mode::Output => {}
        Mode::Off => runtime
            .pins_mut()
            .set_mode(now, pin, Mode::Output, Pull::Down),
        _ => return Err(pin.is_not("an output")),
    }
    Ok(Stream {
        pin,
        level: is_open_collector || runtime.pins().states[pin.gp()].latch,
        times,
    })
}

fn send(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut streams = vec![stream(runtime, args, 0)?];
    if args.has(4) {
        streams.push(stream(runtime, args, 4)?);
    }
    let logic = args.int_in(8, 0, 2)?;
    let start = runtime.now();
    let mut changes = Vec::new();
    let mut end = Duration::ZERO;
    for (which, stream) in streams.iter_mut().enumerate() {
        runtime
            .pins_mut()
            .set_latch(start, stream.pin, stream.level);
        end = end.max(stream.times.pop().unwrap_or_default());
        changes.extend(stream.times.iter().map(|&time| (time, which)));
    }
    changes.sort();
    for (time, which) in changes {
        runtime.hold_until(start.saturating_add(time))?;
        streams[which].level ^= true;
        let pin = streams[which].pin;
        let now = runtime.catch_pins_up();
        let mut levels = streams
            .iter()
            .filter(|stream| stream.pin == pin)
            .map(|stream| stream.level);
        match logic {
            0 => runtime.pins_mut().invert(now, pin),
            1 => {
                let level = levels.all(|level| level);
                runtime.pins_mut().set_latch(now, pin, level);
            }
            _ => {
                let level = levels.any(|level| level);
                runtime.pins_mut().set_latch(now, pin, level);
            }
        }
    }
    runtime.hold_until(start.saturating_add(end))
}
