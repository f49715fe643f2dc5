//! PWM and SERVO.

use hotline_board::FirmwareFault;
use hotline_runtime::devices::pins::pwm::{CHANNELS, Channel, channel_of};
use hotline_runtime::devices::pins::{Mode, Pin, pin_at};
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, gauge, pure,
};

const SERVO_HERTZ: f64 = 50.0;
/// A channel counts to at most this, and its clock is halved until a period fits.
const MAX_COUNT: f64 = 65_535.0;
/// This is about the lowest frequency that a board reaches, at its slowest clock.
const MIN_HERTZ: f64 = 1.0;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PWM SYNC [offset!, ...]",
        "Starts the channels together, each so many percent of a period late.", synchronise)
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 }),
    command("PWM channel%, OFF", "Stops a channel.", stop),
    command("PWM channel%, hertz! [, a!, b!, centred%, deferred%]",
        "Starts a channel, with each output's duty in percent; below 0 inverts it.", start),
    command("SERVO channel%, OFF", "Stops a channel.", stop),
    command("SERVO channel% [, a!, b!]",
        "Starts a channel at 50 Hz, with pulses from 1 ms at 0 to 2 ms at 100.", servo),
    gauge("MM.INFO(PWM COUNT channel%)", Returns::Int,
        "What a channel counts up to in each period.", |runtime, args| {
            Ok((runtime.pins().channels[channel_at(args)?].count as i64 - 1).max(0).into())
        }),
    gauge("MM.INFO(PWM DUTY channel%, output%)", Returns::Int,
        "The count at which output A (0) or B (1) changes.", duty),
    pure("MM.INFO(PWM SLICE +pin)", Returns::Int, "The channel that a pin belongs to.",
        |runtime, args| Ok((channel_of(pin_at(runtime, args, 0)?) as i64).into())),
];

fn channel_at(args: &Arguments) -> Result<usize> {
    Ok(args.int_in(0, 0, CHANNELS as i64 - 1)? as usize)
}

fn duty(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let channel = runtime.pins().channels[channel_at(args)?];
    let percent = channel.percents[args.int_in(1, 0, 1)? as usize].abs();
    Ok(Value::Int((channel.count * percent / 100.0) as i64))
}

/// Changes a channel, given the time in seconds.
fn change(runtime: &mut Runtime, number: usize, change: impl FnOnce(&mut Channel, f64)) {
    let now = runtime.catch_pins_up();
    change(&mut runtime.pins_mut().channels[number], now.as_secs_f64());
    for pin in Pin::all().filter(|&pin| channel_of(pin) == number) {
        runtime.pins_mut().show(now, pin);
    }
}

fn stop(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    change(runtime, channel_at(args)?, |channel, _| {
        *channel = Channel::default()
    });
    Ok(())
}

/// Reads the settings of outputs A and B, of which at least one must be given.
fn settings(args: &Arguments, first: usize, low: f64, high: f64) -> Result<[Option<f64>; 2]> {
    let settings = [first, first + 1].map(|at| args.has(at).then(|| args.float(at)));
    let is_in_range = |setting| (low..=high).contains(setting);
    if settings == [None; 2] || !settings.iter().flatten().all(is_in_range) {
        fail!("Invalid syntax");
    }
    Ok(settings)
}

fn start(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let percents = settings(args, 2, -100.0, 100.0)?;
    let is_centred = args.int_in(4, 0, 1)? == 1;
    let is_deferred = args.int_in(5, 0, 1)? == 1;
    run(
        runtime,
        channel_at(args)?,
        args.float(1),
        percents,
        is_centred,
        is_deferred,
    )
}

fn servo(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let percents = settings(args, 1, -20.0, 120.0)?.map(|position| Some(5.0 + position? / 20.0));
    run(
        runtime,
        channel_at(args)?,
        SERVO_HERTZ,
        percents,
        false,
        false,
    )
}

fn run(
    runtime: &mut Runtime,
    number: usize,
    hertz: f64,
    percents: [Option<f64>; 2],
    is_centred: bool,
    is_deferred: bool,
) -> Result<()> {
    let clock_hertz = runtime.board_state().kilohertz as f64 * 1000.0;
    // A centred channel counts up and then down in each period.
    let sweeps = if is_centred { 2.0 } else { 1.0 };
    let clock_cycles = clock_hertz / hertz / sweeps;
    if !(hertz >= MIN_HERTZ && clock_cycles >= 4.0) {
        fail!("Invalid frequency");
    }
    for output in (0..2).filter(|&output| percents[output].is_some()) {
        let is_given = |pin: Pin| matches!(runtime.pins().states[pin.gp()].mode, Mode::Pwm);
        let has_output = |pin: Pin| channel_of(pin) == number && pin.gp() % 2 == output;
        if !Pin::all().any(|pin| has_output(pin) && is_given(pin)) {
            fail!("Pin not set for PWM");
        }
    }
    change(runtime, number, |channel, now| {
        let period = Some(1.0 / hertz);
        let origin = match channel.origin {
            Some(origin) if channel.period == period => origin,
            _ => now,
        };
        let divider = (clock_cycles / MAX_COUNT).log2().ceil().max(0.0).exp2();
        *channel = Channel {
            period,
            count: (clock_cycles / divider).floor(),
            percents: [0, 1].map(|output| percents[output].unwrap_or(channel.percents[output])),
            is_centred,
            origin: (!is_deferred).then_some(origin),
        };
    });
    Ok(())
}

fn synchronise(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let offsets: [f64; CHANNELS] = std::array::from_fn(|number| args.float_or(number, -1.0));
    let is_valid = |offset: &f64| *offset == -1.0 || (0.0..=100.0).contains(offset);
    if args.count() > CHANNELS || !offsets.iter().all(is_valid) {
        fail!("Invalid syntax");
    }
    let now = runtime.now().as_secs_f64();
    for (number, offset) in offsets.into_iter().enumerate() {
        change(runtime, number, |channel, _| {
            let keeps_phase = offset < 0.0 && channel.origin.is_some();
            if !keeps_phase {
                let start = |period: f64| now + period * offset.max(0.0) / 100.0;
                channel.origin = channel.period.map(start);
            }
        });
    }
    Ok(())
}
