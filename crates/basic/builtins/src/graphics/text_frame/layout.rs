//! The commands that compose a text frame in memory.

use super::{entry, frame, panel, panel_number, place_in, text};
use crate::choices::{choice, choices};
use hotline_board::FirmwareFault;
use hotline_graphics::colour::BLACK;
use hotline_graphics::text_frame::{Border, Colours, Grid, Overflow, TextFrame, Weight};
use hotline_graphics::{Point, Rect};
use hotline_runtime::{Arguments, Builtin, Result, Role, Runtime, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    entry("FRAME CREATE", "Makes a frame of characters as large as the screen or the terminal.",
        create),
    entry("FRAME BOX x%, y%, width%, height% [, columns%, rows%, colour%, {SINGLE|DOUBLE}]",
        "Draws a box, and makes each of its parts the next panel.", add_box)
        .role(Role::DrawsFrameBox),
    entry("FRAME PANEL panel%, x%, y%, width%, height%", "Makes a panel without a border.",
        define_panel).role(Role::PlacesFramePanel),
    entry("FRAME TITLE panel%, text$ [, colour%]", "Centres a title in a panel's top border.",
        title),
    entry("FRAME HLINE panel%, row% [, colour%, {SINGLE|DOUBLE}]", "Draws a line across a panel.",
        divide),
    entry("FRAME COLOUR panel%, colour% [, background%]", "Sets a panel's colours.", set_colours),
    entry("FRAME CURSOR panel%, x%, y%", "Moves a panel's cursor.", move_cursor),
    entry("FRAME PRINT panel%, text$ [, colour%, {WRAP|NOWRAP}]",
        "Writes at a panel's cursor; with WRAP the text wraps and scrolls.", print),
    entry("FRAME CLS [panel%]", "Blanks a panel, or the whole frame.", erase)
        .with_fault(FirmwareFault::CommentAsArgument),
    entry("FRAME CLEAR", "Blanks the frame, and discards its panels and overlays.", |runtime, _| {
        frame(runtime)?.reset();
        Ok(())
    }),
    entry("FRAME OVERLAY panel%, width%, height% [, colour%, {SINGLE|DOUBLE}]",
        "Makes a panel that can pop up over the frame.", add_overlay),
    entry("FRAME SHOW panel%, x%, y%", "Puts an overlay on top.", show),
    entry("FRAME DESTROY panel%", "Discards an overlay.", |runtime, args| {
        let number = panel_number(runtime, args)?;
        Ok(frame(runtime)?.remove_overlay(number)?)
    }),
    entry("FRAME VBUF panel%, width%, height%",
        "Gives a panel a larger page, of which it shows a part.", add_buffer),
    entry("FRAME SCROLL panel%, x%, y%", "Chooses the part of that page that shows.", scroll),
    entry("FRAME x%, y%, text$ [, colour%, background%]", "Writes anywhere in the frame.", write_at),
];

const MAX_BUFFER_SIDE: i64 = 10_000;
/// One string can scroll a virtual buffer 255 times, which for a larger one may take seconds.
const MAX_BYTES_SCROLLED_QUICKLY: u64 = 1 << 20;

choices! { impl Weight { Single = "SINGLE", Double = "DOUBLE" } }
choices! { impl Overflow { Wrap = "WRAP", Clip = "NOWRAP" } }

fn create(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if frame(runtime).is_ok() {
        fail!("Frame already exists");
    }
    runtime.prepare_screen_for_frame()?;
    let (columns, rows) = runtime.text_size();
    runtime.reserve_for_engine(TextFrame::bytes_for(columns, rows), 0)?;
    let screen = runtime.screen_mut();
    screen.engines.text_frame = Some(Box::new(TextFrame::new(columns, rows)));
    screen.clear(None);
    runtime.console_mut().clear(None)
}

/// Returns the colours that a new panel starts with.
fn starting_colours(runtime: &Runtime) -> Colours {
    Colours::new(runtime.screen().console.foreground, BLACK)
}

/// Returns `colours` with the foreground that an argument gives, if it is there.
pub(super) fn recoloured(colours: Colours, args: &Arguments, at: usize) -> Result<Colours> {
    if !args.has(at) {
        return Ok(colours);
    }
    Ok(colours.with_foreground(args.colour_or(at, BLACK)?))
}

/// Reads a colour, and the word after it.
fn border(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Border> {
    Ok(Border {
        colours: recoloured(starting_colours(runtime), args, at)?,
        weight: choice(args, at + 1).unwrap_or(Weight::Single),
    })
}

/// Reads the number of a new panel, and makes room for all the panels up to it.
fn new_panel_number(runtime: &mut Runtime, args: &Arguments) -> Result<usize> {
    let frame = frame(runtime)?;
    let bounds = frame.main.bounds();
    let number = args.number(0, (bounds.width() * bounds.height()) as usize)?;
    let added = number.saturating_sub(frame.last_panel());
    runtime.reserve_for_engine(added as u64 * TextFrame::PANEL_BYTES, 0)?;
    Ok(number)
}

/// Returns the frame's bounds, for a command that is to reach as far as a column and a row. If that
/// is too far, the program may be written for a larger screen, so a notice tells how to get one.
fn bounds_to_reach(runtime: &mut Runtime, [x, y]: [i64; 2]) -> Result<Rect> {
    let bounds = frame(runtime)?.main.bounds();
    let columns = bounds.width();
    let rows = bounds.height();
    if x >= columns || y >= rows {
        runtime.notice(&format!(
            "the frame has {columns} columns and {rows} rows; --screen chooses the screen, and mode3 has 80 by 40"
        ));
    }
    Ok(bounds)
}

/// Returns the column and the row just past the area whose corner and size start at an argument.
fn end_of_area(args: &Arguments, at: usize) -> [i64; 2] {
    [at, at + 1].map(|at| args.int(at).saturating_add(args.int(at + 2)))
}

fn add_box(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bounds = bounds_to_reach(runtime, end_of_area(args, 0))?;
    let corner = place_in(bounds, args, 0)?;
    let width = args.int_in(2, 2, bounds.width() - 1 - corner.x())?;
    let height = args.int_in(3, 2, bounds.height() - 1 - corner.y())?;
    let columns = args.int_in_or(4, 1, bounds.width(), 1)?;
    let rows = args.int_in_or(5, 1, bounds.height(), 1)?;
    let border = border(runtime, args, 6)?;
    let colours = starting_colours(runtime);
    runtime.reserve_for_engine((columns * rows) as u64 * TextFrame::PANEL_BYTES, 0)?;
    let span = Rect::new(corner.x(), corner.y(), width, height);
    Ok(frame(runtime)?.add_box(span, [columns, rows], border, colours)?)
}

fn define_panel(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = new_panel_number(runtime, args)?;
    let colours = starting_colours(runtime);
    let last_cell = end_of_area(args, 1).map(|end| end.saturating_sub(1));
    let bounds = bounds_to_reach(runtime, last_cell)?;
    let corner = place_in(bounds, args, 1)?;
    let width = args.int_in(3, 1, bounds.width() - corner.x())?;
    let height = args.int_in(4, 1, bounds.height() - corner.y())?;
    let area = Rect::new(corner.x(), corner.y(), width, height);
    frame(runtime)?.define_panel(number, area, colours);
    Ok(())
}

fn title(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = text(runtime, args, 1);
    let mut target = panel(runtime, args)?;
    let colours = recoloured(target.panel.colours, args, 2)?;
    target.draw_title(&text, colours);
    Ok(())
}

fn divide(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let foreground = runtime.screen().console.foreground;
    let mut target = panel(runtime, args)?;
    let row = args.int_in(1, 0, target.panel.area.height() - 1)?;
    let foreground = args.colour_or(2, foreground)?;
    let colours = target.panel.colours.with_foreground(foreground);
    target.draw_divider(row, choice(args, 3).unwrap_or(Weight::Single), colours);
    Ok(())
}

fn set_colours(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let panel = panel(runtime, args)?.panel;
    let foreground = args.colour_or(1, BLACK)?;
    panel.colours = if args.has(2) {
        Colours::new(foreground, args.colour_or(2, BLACK)?)
    } else {
        panel.colours.with_foreground(foreground)
    };
    Ok(())
}

fn move_cursor(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let panel = panel(runtime, args)?.panel;
    panel.cursor = place_in(panel.page(), args, 1)?;
    Ok(())
}

/// Writes text in the panel that the first argument numbers.
pub(super) fn print_in_panel(
    runtime: &mut Runtime,
    args: &Arguments,
    text: &[u8],
    colours: Colours,
    overflow: Overflow,
) -> Result<()> {
    let is_slow = panel(runtime, args)?.panel.buffer_bytes() > MAX_BYTES_SCROLLED_QUICKLY;
    for &character in text {
        panel(runtime, args)?.print(character, colours, overflow);
        if is_slow {
            runtime.poll_while_drawing()?;
        }
    }
    Ok(())
}

fn print(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = text(runtime, args, 1);
    let number = panel_number(runtime, args)?;
    let colours = recoloured(panel(runtime, args)?.panel.colours, args, 2)?;
    let overflow = choice(args, 3).unwrap_or(Overflow::Clip);
    print_in_panel(runtime, args, &text, colours, overflow)?;
    frame(runtime)?.focus = Some(number);
    Ok(())
}

fn erase(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.has(0) {
        panel(runtime, args)?.clear();
    } else {
        frame(runtime)?.erase();
    }
    Ok(())
}

fn add_overlay(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bounds = frame(runtime)?.main.bounds();
    let width = args.int_in(1, 3, bounds.width())?;
    let height = args.int_in(2, 3, bounds.height())?;
    let border = border(runtime, args, 3)?;
    let colours = starting_colours(runtime);
    let number = new_panel_number(runtime, args)?;
    runtime.reserve_for_engine(Grid::bytes_for(width, height), 0)?;
    Ok(frame(runtime)?.add_overlay(number, [width, height], border, colours)?)
}

fn show(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = panel_number(runtime, args)?;
    let frame = frame(runtime)?;
    let corner = place_in(frame.main.bounds(), args, 1)?;
    Ok(frame.show_overlay(number, corner)?)
}

fn add_buffer(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let replaced = panel(runtime, args)?.panel.buffer_bytes();
    let width = args.int_in(1, 1, MAX_BUFFER_SIDE)?;
    let height = args.int_in(2, 1, MAX_BUFFER_SIDE)?;
    runtime.reserve_for_engine(Grid::bytes_for(width, height), replaced)?;
    panel(runtime, args)?.panel.set_buffer(width, height);
    Ok(())
}

fn scroll(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let panel = panel(runtime, args)?.panel;
    let page = panel.page();
    let Some(buffer) = &mut panel.buffer else {
        fail!("Panel has no virtual buffer")
    };
    let x = args.int_in(1, 0, page.width() - panel.area.width())?;
    let y = args.int_in(2, 0, page.height() - panel.area.height())?;
    buffer.scroll = Point::new(x, y);
    Ok(())
}

fn write_at(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = text(runtime, args, 2);
    let foreground = runtime.screen().console.foreground;
    let bounds = bounds_to_reach(runtime, [args.int(0), args.int(1)])?;
    let at = place_in(bounds, args, 0)?;
    let colours = Colours::new(args.colour_or(3, foreground)?, args.colour_or(4, BLACK)?);
    frame(runtime)?.main.write(at, &text, colours);
    Ok(())
}
