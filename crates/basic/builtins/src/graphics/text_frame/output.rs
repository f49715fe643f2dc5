//! Shows a text frame and its cursor on the screen and the terminal, and reads keys in it.

use super::layout::{print_in_panel, recoloured};
use super::{entry, frame, in_its_builds, panel, panel_number, text};
use crate::choices::{Switch, choice};
use hotline_board::costs::{Cost, Figure, Term};
use hotline_graphics::text_frame::{Cell, Colours, Overflow};
use hotline_graphics::{Point, Stroke};
use hotline_runtime::{
    Arguments, Builtin, FrameEnd, Result, Returns, Runtime, TextBuffer, Type, Value, WhenIdle,
    fail, fatal, function, key, number_text,
};
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    entry("FRAME WRITE", "Shows what has changed in the frame.", write)
        .cost(Cost::ESTIMATE.draws(Figure::Logged)),
    entry("FRAME CURSOR {ON|OFF}", "Shows or hides the cursor of the panel last printed in.",
        switch_cursor),
    entry("FRAME HIDE panel%", "Takes an overlay away.", hide),
    entry("FRAME INPUT panel%, &variable [, prompt$, colour%]", "Reads a line in a panel.", input)
        .cost(Cost::ESTIMATE.draws(Figure::Logged)),
    entry("FRAME CLOSE", "Discards the frame. Its picture stays.", close),
    in_its_builds(function("FRAME(INKEY)", Returns::Text,
        "The same as INKEY$, but it also makes the frame's cursor blink.", inkey))
        .consuming().when_idle(WhenIdle::PollsForKey).cost(Cost::of(Term::Inkey)),
];

const BLINK: Duration = Duration::from_millis(500);

fn draw_on_screen(runtime: &mut Runtime, cells: &[(Point, Cell)]) {
    let screen = runtime.screen_mut();
    if cells.is_empty() || !screen.is_on() {
        return;
    }
    let lettering = screen.console.lettering.clone();
    let display = screen.display();
    for &(at, cell) in cells {
        display.draw_cell(&lettering, at, cell);
    }
}

/// Inverts one cell of the screen as the cursor, or none.
fn mark(runtime: &mut Runtime, at: Option<Point>) -> Result<()> {
    let cells = frame(runtime)?.mark(at);
    draw_on_screen(runtime, &cells);
    runtime.screen_mut().engines.last_blink = runtime.now();
    Ok(())
}

/// Returns where the screen is to show the cursor, if anywhere.
fn wanted_cursor(runtime: &mut Runtime, number: Option<usize>) -> Result<Option<Point>> {
    let frame = frame(runtime)?;
    let number = number.filter(|_| frame.shows_cursor);
    Ok(number.and_then(|number| frame.cursor_of(number)))
}

/// The work of some updates, which the board clock prices.
#[derive(Default)]
struct Work {
    compared: u64,
    drawn: u64,
}

impl Work {
    fn log(self, runtime: &mut Runtime) {
        let Self { compared, drawn } = self;
        runtime.log_stroke(Stroke::Cells { compared, drawn });
    }
}

/// Shows the cells that have changed, with the cursor in a panel.
fn update(runtime: &mut Runtime, cursor_panel: Option<usize>, work: &mut Work) -> Result<()> {
    if !runtime.screen().is_on() && !runtime.console().is_terminal() {
        runtime.notice("FRAME shows only on a terminal or a screen; --screenshot saves a picture");
    }
    mark(runtime, None)?;
    let bounds = frame(runtime)?.main.bounds();
    let changes = frame(runtime)?.update();
    draw_on_screen(runtime, &changes);
    runtime.send_cells(&changes)?;
    let cursor = wanted_cursor(runtime, cursor_panel)?;
    mark(runtime, cursor)?;
    if frame(runtime)?.shows_cursor {
        runtime.place_terminal_cursor(cursor)?;
    }
    work.compared += (bounds.width() * bounds.height()) as u64;
    work.drawn += changes.len() as u64;
    Ok(())
}

fn write(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let focus = frame(runtime)?.focus;
    let mut work = Work::default();
    update(runtime, focus, &mut work)?;
    work.log(runtime);
    runtime.end_frame(FrameEnd::Show);
    Ok(())
}

fn switch_cursor(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let is_on = choice(args, 0) == Some(Switch::On);
    frame(runtime)?.shows_cursor = is_on;
    if is_on {
        return Ok(());
    }
    mark(runtime, None)?;
    runtime.place_terminal_cursor(None)
}

fn hide(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = panel_number(runtime, args)?;
    let frame = frame(runtime)?;
    let had_cursor = frame.focus == Some(number);
    frame.hide_overlay(number)?;
    if had_cursor {
        mark(runtime, None)?;
    }
    Ok(())
}

fn close(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    mark(runtime, None)?;
    runtime.screen_mut().engines.text_frame = None;
    runtime.reveal_terminal_cursor()
}

/// Only the screen's cursor is made to blink, since a terminal's does so by itself.
fn inkey(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let frame = frame(runtime)?;
    let focus = frame.focus;
    let is_marked = frame.is_marked();
    let shows_cursor = frame.shows_cursor;
    let last_blink = runtime.screen().engines.last_blink;
    if shows_cursor && runtime.now().saturating_sub(last_blink) >= BLINK {
        let cursor = wanted_cursor(runtime, focus)?;
        mark(runtime, cursor.filter(|_| !is_marked))?;
    }
    crate::keys::inkey(runtime, args)
}

fn input(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let prompt = text(runtime, args, 2);
    let colours = recoloured(panel(runtime, args)?.panel.colours, args, 3)?;
    let place = args.place(1)?;
    place.check_writable()?;
    if place.ty.scalar().is_none() {
        fail!("Invalid variable");
    }
    print_in_panel(runtime, args, &prompt, colours, Overflow::Wrap)?;
    let line = edit_line(runtime, args, colours)?;
    match place.ty {
        Type::Int => runtime.store(place, number_text::read_int(&line).0),
        Type::Float => runtime.store(place, number_text::read_float(&line).0),
        _ => runtime.store_bytes(place, &line),
    }
}

/// Reads a line, and shows it as it grows in the panel that the first argument numbers.
fn edit_line(runtime: &mut Runtime, args: &Arguments, colours: Colours) -> Result<TextBuffer> {
    let number = panel_number(runtime, args)?;
    let mut line = TextBuffer::new();
    let mut work = Work::default();
    loop {
        update(runtime, Some(number), &mut work)?;
        // A terminal shows where typing goes even if the frame's cursor is off.
        let cursor = frame(runtime)?.cursor_of(number);
        runtime.place_terminal_cursor(cursor)?;
        match runtime.read_key()? {
            None if line.is_empty() => return Err(fatal("End of input")),
            None | Some(b'\r' | b'\n') => break,
            Some(key::BACKSPACE | key::DELETE) if line.pop().is_some() => {
                panel(runtime, args)?.rub_out(colours);
            }
            Some(character @ b' '..=b'~') if line.try_push(character).is_ok() => {
                panel(runtime, args)?.echo(character, colours);
            }
            Some(_) => {}
        }
    }
    panel(runtime, args)?.new_line();
    update(runtime, Some(number), &mut work)?;
    work.log(runtime);
    Ok(line)
}
