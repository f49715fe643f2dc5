//! TOUCH, CLICK and GUI INTERRUPT.

use super::poll;
use crate::choices::{choice, choices};
use hotline_board::{Builds, Firmware};
use hotline_graphics::Point;
use hotline_runtime::devices::pointer::Swipe;
use hotline_runtime::{
    Arguments, Builtin, Function, Latch, Result, Returns, Runtime, Value, WhenIdle, drawing,
    function,
};
use hotline_syntax::Handler;
use std::mem::take;

const fn reading(signature: &'static str, help: &'static str, run: Function) -> Builtin {
    function(signature, Returns::Int, help, run)
        .when_idle(WhenIdle::PollsPointer)
        .only_on(Builds::WithTouch)
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    reading("TOUCH({X|Y|DOWN|UP})",
        "Where the screen is touched, or -1; and whether it is, or is not.", touch),
    reading("TOUCH({REF|LASTREF|LASTX|LASTY})",
        "The control that is touched; and the control and the place of the last touch.", touch)
        .only_on(Builds::WithGui),
    reading("TOUCH({X2|Y2})", "Gives -1, since a mouse has no second finger.", touch),
    reading("TOUCH({XN|YN} finger%)", "Where a finger is, or -1; or with 0 how many there are.",
        finger)
        .since(Firmware::V6_03),
    reading("TOUCH({TAP|DTAP|HOLD|SWL|SWR|SWU|SWD|SWIPE})",
        "Gives 1 once for each tap, double tap, long press or swipe; SWIPE gives 1 to 4.", gesture)
        .consuming().only_on(Builds::WithGui).since(Firmware::V6_03),
    reading("TOUCH({PINCH|EXPAND|CONTRACT|ROTATE|CW|CCW|TTAP})",
        "Gives 0, since these gestures take two fingers.",
        |runtime, args| poll(runtime, args, 1).map(|()| Value::Int(0)))
        .only_on(Builds::WithGui).since(Firmware::V6_03),
    reading("CLICK({X|Y|DOWN|UP})", "The same as TOUCH.", touch)
        .only_on(Builds::WithClick).since(Firmware::V6_03),
    reading("CLICK({REF|LASTREF|LASTX|LASTY})", "The same as TOUCH.", touch)
        .only_on(Builds::WithGui).since(Firmware::V6_03),
    function("MM.INFO(TOUCH)", Returns::Text,
        "Ready if a window or --keys can touch the screen, and otherwise Disabled.", state),
    drawing("GUI INTERRUPT @down [, @up]",
        "Runs handlers when the screen is touched and when that ends; 0 stops them.", on_touch)
        .only_on(Builds::WithGui),
];

choices! {
    enum Reading {
        X = "X" | "XN", Y = "Y" | "YN", Down = "DOWN", Up = "UP", SecondFinger = "X2" | "Y2",
        Control = "REF", LastControl = "LASTREF", LastX = "LASTX", LastY = "LASTY",
    }
}

fn touch(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    poll(runtime, args, 1)?;
    Ok(Value::Int(read(runtime, args)))
}

fn read(runtime: &mut Runtime, args: &Arguments) -> i64 {
    let touch = runtime.pointer().touch;
    match choice(args, 0) {
        Some(Reading::X) => touch.map_or(-1, Point::x),
        Some(Reading::Y) => touch.map_or(-1, Point::y),
        Some(Reading::Down) => touch.is_some().into(),
        Some(Reading::Up) => touch.is_none().into(),
        Some(Reading::Control) => runtime.gui().touched.into(),
        Some(Reading::LastControl) => runtime.gui().last_touched.into(),
        Some(Reading::LastX) => runtime.gui().last_point.map_or(-1, Point::x),
        Some(Reading::LastY) => runtime.gui().last_point.map_or(-1, Point::y),
        Some(Reading::SecondFinger) | None => -1,
    }
}

fn finger(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    const MAX_FINGERS: i64 = 10;
    let finger = args.int_in(1, 0, MAX_FINGERS)?;
    poll(runtime, args, 2)?;
    Ok(Value::Int(match finger {
        0 => runtime.pointer().touch.is_some().into(),
        1 => read(runtime, args),
        _ => -1,
    }))
}

choices! {
    enum Gesture {
        Tap = "TAP", DoubleTap = "DTAP", Hold = "HOLD", AnySwipe = "SWIPE",
        Left = "SWL", Right = "SWR", Up = "SWU", Down = "SWD",
    }
}

fn gesture(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    poll(runtime, args, 1)?;
    let made = runtime.gestures();
    let mut take_swipe = |wanted: Swipe| made.swipe.take_if(|made| *made == wanted).is_some();
    Ok(Value::Int(match choice(args, 0) {
        Some(Gesture::Left) => take_swipe(Swipe::Left).into(),
        Some(Gesture::Right) => take_swipe(Swipe::Right).into(),
        Some(Gesture::Up) => take_swipe(Swipe::Up).into(),
        Some(Gesture::Down) => take_swipe(Swipe::Down).into(),
        Some(Gesture::Tap) => take(&mut made.has_tapped).into(),
        Some(Gesture::DoubleTap) => take(&mut made.has_double_tapped).into(),
        Some(Gesture::Hold) => take(&mut made.has_held).into(),
        Some(Gesture::AnySwipe) | None => made.swipe.take().map_or(0, |swipe| swipe as i64),
    }))
}

fn state(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let state = if runtime.has_touch_screen() {
        "Ready"
    } else {
        "Disabled"
    };
    runtime.new_text(state)
}

fn on_touch(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let down = args.handler(0);
    let is_on = down != Handler::None;
    let up = if is_on {
        args.handler(1)
    } else {
        Handler::None
    };
    let interrupts = runtime.interrupts_mut();
    interrupts.touch_down = Latch::new(down);
    interrupts.touch_up = Latch::new(up);
    if is_on {
        runtime.expect_touches();
    }
    Ok(())
}
