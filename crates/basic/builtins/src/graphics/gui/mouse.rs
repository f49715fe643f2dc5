//! The mouse's own commands and function.

use super::poll;
use crate::choices::{choice, choices};
use hotline_runtime::{
    Arguments, Builtin, Latch, MouseButton, Result, Returns, Runtime, Value, WhenIdle, command,
    function,
};
use hotline_syntax::Handler;

/// Older firmware has DEVICE before each of these commands.
macro_rules! builtins {
    ($($prefix:literal),*; $($others:tt)*) => { &[
        $(
            command(concat!($prefix, "MOUSE {OPEN|CLOSE} *settings"),
                "Does nothing, since the window's mouse is always there.", |_, _| Ok(())),
            command(concat!($prefix, "MOUSE INTERRUPT ENABLE channel%, @handler"),
                "Runs the handler when a button of the mouse goes down or up.",
                |runtime, args| set_handler(runtime, args, args.handler(1))),
            command(concat!($prefix, "MOUSE INTERRUPT DISABLE channel%"), "Stops that handler.",
                |runtime, args| set_handler(runtime, args, Handler::None)),
            command(concat!($prefix, "MOUSE SET channel%, x%, y% [, wheel%]"),
                "Sets the mouse's position until it next moves, and the wheel's count.", set),
        )*
        $($others)*
    ] };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = builtins![
    "", "DEVICE ";
    function("DEVICE(MOUSE channel%, {X|Y|L|R|M|B|W|D|T})", Returns::Int,
        "The position, buttons, wheel, double click or type of the mouse on channel 2.", read)
        .when_idle(WhenIdle::PollsPointer),
];

/// Whether the channel is the one on which the board always has its first mouse.
fn is_mouse_channel(args: &Arguments) -> Result<bool> {
    Ok(args.int_in(0, 1, 4)? == 2)
}

fn set_handler(runtime: &mut Runtime, args: &Arguments, handler: Handler) -> Result<()> {
    if is_mouse_channel(args)? {
        runtime.interrupts_mut().mouse = Latch::new(handler);
        if handler != Handler::None {
            runtime.expect_touches();
        }
    }
    Ok(())
}

fn set(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    const MAX_WHEEL: i64 = 1_000_000;
    let wheel = runtime.pointer().mouse.wheel;
    let wheel = args.int_in_or(3, -MAX_WHEEL, MAX_WHEEL, wheel)?;
    if is_mouse_channel(args)? {
        runtime.move_mouse(args.point(1));
        runtime.mouse_mut().wheel = wheel;
    }
    Ok(())
}

choices! {
    enum Reading {
        X = "X", Y = "Y", Left = "L", Right = "R", Middle = "M", Buttons = "B", Wheel = "W",
        DoubleClick = "D", Type = "T",
    }
}

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    /// What a mouse that has a wheel says of itself.
    const TYPE_WITH_WHEEL: i64 = 3;
    let has_mouse = is_mouse_channel(args)?;
    poll(runtime, args, 2)?;
    if !has_mouse {
        return Ok(Value::Int(0));
    }
    let now = runtime.now();
    let mouse = runtime.mouse_mut();
    Ok(Value::Int(match choice(args, 1) {
        Some(Reading::X) => mouse.position.x(),
        Some(Reading::Y) => mouse.position.y(),
        Some(Reading::Left) => mouse.is_down(MouseButton::Left).into(),
        Some(Reading::Right) => mouse.is_down(MouseButton::Right).into(),
        Some(Reading::Middle) => mouse.is_down(MouseButton::Middle).into(),
        Some(Reading::Buttons) => mouse.buttons.into(),
        Some(Reading::Wheel) => mouse.wheel,
        Some(Reading::DoubleClick) => mouse.take_double_click(now).into(),
        Some(Reading::Type) | None => TYPE_WITH_WHEEL,
    }))
}
