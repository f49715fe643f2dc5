//! FRAME: a screen of coloured characters, with boxes, panels and overlays.

pub(super) mod layout;
pub(super) mod output;
pub(super) mod queries;

use hotline_board::Builds;
use hotline_graphics::text_frame::{PanelMut, TextFrame};
use hotline_graphics::{Point, Rect};
use hotline_runtime::{Arguments, Builtin, Command, Result, Runtime, TextBuffer, command, fault};

const fn in_its_builds(entry: Builtin) -> Builtin {
    entry.only_on(Builds::Rp2350).working_on_any_board()
}

/// A frame also shows on a terminal, so its commands do not give a program a screen.
const fn entry(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    in_its_builds(command(signature, help, run))
}

fn frame(runtime: &mut Runtime) -> Result<&mut TextFrame> {
    let frame = runtime.screen_mut().engines.text_frame.as_deref_mut();
    frame.ok_or_else(|| fault("Frame not created"))
}

/// Reads the first argument, which must be a number that some panel has had.
fn panel_number(runtime: &mut Runtime, args: &Arguments) -> Result<usize> {
    args.number(0, frame(runtime)?.last_panel())
}

/// Returns the panel that the first argument numbers.
fn panel<'a>(runtime: &'a mut Runtime, args: &Arguments) -> Result<PanelMut<'a>> {
    let number = panel_number(runtime, args)?;
    let panel = frame(runtime)?.panel_mut(number);
    panel.ok_or_else(|| fault("Panel not active"))
}

/// Reads a column and a row, which must lie within the size of an area.
fn place_in(area: Rect, args: &Arguments, at: usize) -> Result<Point> {
    let x = args.int_in(at, 0, area.width() - 1)?;
    let y = args.int_in(at + 1, 0, area.height() - 1)?;
    Ok(Point::new(x, y))
}

/// Reads a string. As on the board, it ends at any CHR$(0).
fn text(runtime: &Runtime, args: &Arguments, at: usize) -> TextBuffer {
    let bytes = runtime.bytes(args.text(at)).iter().copied();
    bytes.take_while(|&byte| byte != 0).collect()
}
