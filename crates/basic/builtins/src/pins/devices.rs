//! Lights, controllers and the like. None is attached, and the first use of each kind says so.

use crate::choices::{choice, choices};
use hotline_board::Builds;
use hotline_runtime::devices::pins::{Mode, Pull, pin_at};
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, function,
};

const HELP: &str = "Acts as if none is attached, and says so once.";

/// Makes the entry of a command or a function that only reports that its device is absent.
macro_rules! absent {
    ($signature:expr, $device:literal) => {
        command($signature, HELP, |runtime, _| {
            report_absent(runtime, $device)
        })
    };
    ($signature:literal gives 0, $device:literal) => {
        function($signature, Returns::Int, HELP, |runtime, _| {
            report_absent(runtime, $device).map(|()| Value::Int(0))
        })
    };
}

/// Older firmware has DEVICE before each of these commands. The parser reads BITBANG as DEVICE.
macro_rules! builtins {
    ($($prefix:literal),*; $($others:tt)*) => { &[
        $(
            command(concat!($prefix, "WS2812 ~kind, +pin, count%, colours?"), HELP, light),
            command(concat!($prefix, "WII {OPEN|CLASSIC OPEN|NUNCHUCK OPEN} *handler"), HELP,
                open_wii),
            absent!(concat!($prefix, "WII {CLOSE|CLASSIC CLOSE|NUNCHUCK CLOSE}"), "Wii controller"),
            absent!(concat!($prefix, "GAMEPAD {OPEN|CLOSE|INTERRUPT|HAPTIC|COLOUR|MONITOR|\
                CONFIGURE} *settings"),
                "gamepad")
                .only_on(Builds::Usb),
            absent!(concat!($prefix, "MOUSE {OPEN|CLOSE|INTERRUPT|SET} *settings"), "mouse"),
            absent!(concat!($prefix, "KEYPAD *settings"), "keypad"),
            absent!(concat!($prefix, "LCD *settings"), "character display"),
        )*
        $($others)*
    ] };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = builtins![
    "", "DEVICE ";
    absent!("IR *settings", "remote control"),
    absent!("I2CLCD *settings", "character display"),
    absent!("DEVICE({WII|CLASSIC|NUNCHUCK|NUNCHUK} *item)" gives 0, "Wii controller"),
    absent!("DEVICE(GAMEPAD *item)" gives 0, "gamepad"),
    absent!("DEVICE(MOUSE *item)" gives 0, "mouse"),
    function("TOUCH({X|Y|X2|Y2})", Returns::Int, HELP, touch).only_on(Builds::WithTouch),
];

fn report_absent(runtime: &mut Runtime, device: &str) -> Result<()> {
    runtime.notice(&format!(
        "no {device} is attached; the program runs on without one"
    ));
    Ok(())
}

fn touch(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    report_absent(runtime, "touch panel")?;
    Ok(Value::Int(-1))
}

fn light(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pin = pin_at(runtime, args, 1)?;
    let now = runtime.catch_pins_up();
    let count = args.int_in(2, 1, 256)? as usize;
    if count > 1 && args.numbers(3)?.count < count {
        fail!("Array too small");
    }
    runtime
        .pins_mut()
        .set_mode(now, pin, Mode::Output, Pull::Down);
    report_absent(runtime, "WS2812 strip")
}

choices! { enum WiiController { Classic = "OPEN" | "CLASSIC OPEN", Nunchuck = "NUNCHUCK OPEN" } }

/// A program looks for a controller by catching the board's error. One that does not look runs on.
fn open_wii(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    report_absent(runtime, "Wii controller")?;
    if runtime.is_catching_errors() {
        let name = match choice(args, 0) {
            Some(WiiController::Nunchuck) => "Nunchuck",
            Some(WiiController::Classic) | None => "Classic",
        };
        fail!("{name} not connected");
    }
    Ok(())
}
