//! Lights, controllers and the like. None is attached, so their built-ins are inert.

use crate::choices::{choice, choices};
use hotline_board::{Builds, Change};
use hotline_runtime::devices::pins::{Mode, Pull, pin_at};
use hotline_runtime::{
    Arg, Arguments, Builtin, Hardware, Result, Returns, Runtime, Value, command, fail, function,
};

const HELP: &str = "Does nothing.";

/// Makes the entry of a command that does nothing, since its hardware is absent.
const fn inert(signature: &'static str, hardware: Hardware) -> Builtin {
    command(signature, HELP, |_, _| Ok(())).inert(hardware)
}

/// Makes the entry of a command that would go on using the variables that it is given.
const fn keeping(signature: &'static str, hardware: Hardware) -> Builtin {
    command(signature, "Only refuses a LOCAL.", check_globals)
        .inert(hardware)
        .only_with(Change::KeptVariableMustBeGlobal)
}

const fn inert_reading(signature: &'static str, hardware: Hardware) -> Builtin {
    function(signature, Returns::Int, "Gives 0.", |_, _| {
        Ok(Value::Int(0))
    })
    .inert(hardware)
}

/// Older firmware has DEVICE before each of these commands. The parser reads BITBANG as DEVICE.
macro_rules! builtins {
    ($($prefix:literal),*; $($others:tt)*) => { &[
        $(
            command(concat!($prefix, "WS2812 ~kind, +pin, count%, colours?"),
                "Only makes the pin an output.", light)
                .inert(Hardware::Ws2812Strip),
            command(concat!($prefix, "WII {OPEN|CLASSIC OPEN|NUNCHUCK OPEN} *handler"),
                "Does nothing, but fails if errors are being caught.", open_wii)
                .inert(Hardware::WiiController),
            inert(concat!($prefix, "WII {CLOSE|CLASSIC CLOSE|NUNCHUCK CLOSE}"),
                Hardware::WiiController),
            inert(concat!($prefix, "GAMEPAD {OPEN|CLOSE|INTERRUPT|HAPTIC|COLOUR|MONITOR|\
                CONFIGURE} *settings"),
                Hardware::Gamepad)
                .only_on(Builds::Usb),
            keeping(concat!($prefix, "KEYPAD map(), &key, *settings"), Hardware::Keypad),
            keeping(concat!($prefix, "KEYPAD &key, *settings"), Hardware::Keypad),
            inert(concat!($prefix, "KEYPAD *settings"), Hardware::Keypad),
            inert(concat!($prefix, "LCD *settings"), Hardware::CharacterDisplay),
        )*
        $($others)*
    ] };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = builtins![
    "", "DEVICE ";
    keeping("IR &device, &key, *handler", Hardware::RemoteControl),
    inert("IR *settings", Hardware::RemoteControl),
    inert("I2CLCD *settings", Hardware::CharacterDisplay),
    inert_reading("DEVICE({WII|CLASSIC|NUNCHUCK|NUNCHUK} *item)", Hardware::WiiController),
    inert_reading("DEVICE(GAMEPAD *item)", Hardware::Gamepad),
    command("BACKLIGHT percent% [, ~frequency]", HELP, |_, args| args.int_in(0, 0, 100).map(drop))
        .inert(Hardware::Backlight).only_on(Builds::WithPanel),
    command("GUI BEEP milliseconds%", HELP, |_, args| args.int_in(0, 0, i32::MAX.into()).map(drop))
        .inert(Hardware::TouchBuzzer).only_on(Builds::WithPanel),
];

fn check_globals(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    for at in 0..args.count() {
        match args.get(at) {
            Arg::Place(place) => runtime.check_global(place.address)?,
            Arg::Array(array) => runtime.check_global(array.address)?,
            _ => {}
        }
    }
    Ok(())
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
    Ok(())
}

choices! { enum WiiController { Classic = "OPEN" | "CLASSIC OPEN", Nunchuck = "NUNCHUCK OPEN" } }

/// A program looks for a controller by catching the board's error. One that does not look runs on.
fn open_wii(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.is_catching_errors() {
        let name = match choice(args, 0) {
            Some(WiiController::Nunchuck) => "Nunchuck",
            Some(WiiController::Classic) | None => "Classic",
        };
        fail!("{name} not connected");
    }
    Ok(())
}
