//! GUI CURSOR and GUI CLICK, with which a program works its own controls.

use hotline_board::{Builds, Firmware};
use hotline_graphics::Point;
use hotline_graphics::cursor::CursorShape;
use hotline_runtime::devices::pins::{Mode, Pull, pin_at};
use hotline_runtime::devices::pointer::{Click, ClickPin, SoftCursor};
use hotline_runtime::{
    Arguments, Builtin, Command, Effect, Request, Requesting, Result, Runtime, drawing, fail,
    requesting,
};
use std::time::Duration;

/// How long GUI CLICK holds the touch, and how long it takes in all.
const CLICK_HOLD: Duration = Duration::from_millis(50);
const CLICK_LENGTH: Duration = Duration::from_millis(130);

const fn cursor_command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run)
        .only_on(Builds::WithCursor)
        .since(Firmware::V6_03)
}

const fn clicking(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    requesting(signature, help, run)
        .effect(Effect::Waits)
        .only_on(Builds::WithGui)
        .since(Firmware::V6_03)
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    cursor_command("GUI CURSOR ON [shape%, x%, y%, colour%]",
        "Shows a cursor: 0 is an arrow, 1 a cross, and 2 the one that was loaded.", turn_on),
    cursor_command("GUI CURSOR OFF", "Removes the cursor.", |runtime, _| change(runtime, |cursor| {
        cursor.is_on = false;
        cursor.follows_mouse = false;
    })),
    cursor_command("GUI CURSOR HIDE", "Hides the cursor.",
        |runtime, _| change(runtime, |cursor| cursor.is_hidden = true)),
    cursor_command("GUI CURSOR SHOW", "Undoes GUI CURSOR HIDE.",
        |runtime, _| change(runtime, |cursor| cursor.is_hidden = false)),
    cursor_command("GUI CURSOR LINK MOUSE", "Has the cursor follow the mouse.",
        |runtime, _| change(runtime, |cursor| cursor.follows_mouse = true)),
    cursor_command("GUI CURSOR UNLINK MOUSE", "Leaves the cursor to the program.",
        |runtime, _| change(runtime, |cursor| cursor.follows_mouse = false)),
    cursor_command("GUI CURSOR COLOUR colour%", "Colours the arrow or the cross.", recolour),
    cursor_command("GUI CURSOR COLOR colour%", "Colours the arrow or the cross.", recolour),
    cursor_command("GUI CURSOR LOAD file$", "Reads the cursor's picture from a file.", load),
    cursor_command("GUI CURSOR x%, y%", "Moves the cursor.", |runtime, args| {
        let position = on_screen(runtime, args, 0)?;
        change(runtime, |cursor| cursor.position = position)
    }),
    clicking("GUI CLICK DOWN", "Touches the screen at the cursor.",
        |runtime, _| set_click(runtime, Click::Down)),
    clicking("GUI CLICK UP", "Lifts that touch.", |runtime, _| set_click(runtime, Click::Up)),
    cursor_command("GUI CLICK PIN OFF", "Frees the pin that clicks.", free_pin)
        .only_on(Builds::WithGui),
    cursor_command("GUI CLICK PIN +pin, INV", "Clicks at the cursor while a pin is high.",
        |runtime, args| wire_pin(runtime, args, true))
        .only_on(Builds::WithGui).since(Firmware::V7_00),
    cursor_command("GUI CLICK PIN +pin", "Clicks at the cursor while a pin is low.",
        |runtime, args| wire_pin(runtime, args, false))
        .only_on(Builds::WithGui),
    clicking("GUI CLICK", "Touches the screen at the cursor for a moment.", click),
    clicking("GUI CLICK x%, y%", "Moves the cursor, and clicks there.", click),
];

fn change(runtime: &mut Runtime, change: impl FnOnce(&mut SoftCursor)) -> Result<()> {
    runtime.change_cursor(change);
    Ok(())
}

fn on_screen(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Point> {
    let mode = runtime.screen().mode;
    let width = mode.width as i64;
    let height = mode.height as i64;
    let x = args.int_in_or(at, 0, width - 1, width / 2)?;
    let y = args.int_in_or(at + 1, 0, height - 1, height / 2)?;
    Ok(Point::new(x, y))
}

fn turn_on(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let cursor = &runtime.screen().cursor;
    let last_shape = if cursor.loaded.is_some() { 2 } else { 1 };
    let shape_number = args.int_in_or(0, 0, last_shape, cursor.shape_number as i64)? as usize;
    let position = on_screen(runtime, args, 1)?;
    let colour = args.colour_or(3, cursor.colour)?;
    change(runtime, |cursor| {
        cursor.is_on = true;
        cursor.is_hidden = false;
        cursor.shape_number = shape_number;
        cursor.position = position;
        cursor.colour = colour;
    })
}

fn recolour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let colour = args.colour_or(0, 0)?;
    change(runtime, |cursor| cursor.colour = colour)
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = runtime.read_file(args.text(0), "spr")?;
    let shape = CursorShape::parse(&text)?;
    change(runtime, |cursor| {
        cursor.loaded = Some(shape);
        cursor.shape_number = 2;
    })
}

fn refuse_in_handler(runtime: &mut Runtime) -> Result<()> {
    if runtime.interrupts_mut().in_handler {
        fail!("GUI CLICK cannot be used in an interrupt");
    }
    Ok(())
}

fn set_click(runtime: &mut Runtime, click: Click) -> Result<Request> {
    refuse_in_handler(runtime)?;
    runtime.change_cursor(|cursor| cursor.click = click);
    Ok(Request::Poll)
}

fn click(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    refuse_in_handler(runtime)?;
    let position = if args.has(0) {
        on_screen(runtime, args, 0)?
    } else {
        runtime.screen().cursor.position
    };
    let now = runtime.now();
    runtime.change_cursor(|cursor| {
        cursor.position = position;
        cursor.click = Click::DownUntil(now.saturating_add(CLICK_HOLD));
    });
    Ok(Request::WaitUntil(now.saturating_add(CLICK_LENGTH)))
}

fn wire_pin(runtime: &mut Runtime, args: &Arguments, level_when_pressed: bool) -> Result<()> {
    if runtime.screen().cursor.click_pin.is_some() {
        fail!("A pin clicks already; GUI CLICK PIN OFF frees it");
    }
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.catch_pins_up();
    let pull = if level_when_pressed {
        Pull::Down
    } else {
        Pull::Up
    };
    runtime.pins_mut().set_mode(now, pin, Mode::Input, pull);
    let wired = ClickPin {
        pin,
        level_when_pressed,
        is_pressed: false,
        next_reading: Some(now),
    };
    change(runtime, |cursor| cursor.click_pin = Some(wired))
}

fn free_pin(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if let Some(wired) = runtime.screen().cursor.click_pin {
        let now = runtime.catch_pins_up();
        runtime
            .pins_mut()
            .set_mode(now, wired.pin, Mode::Off, Pull::Down);
    }
    change(runtime, |cursor| cursor.click_pin = None)
}
