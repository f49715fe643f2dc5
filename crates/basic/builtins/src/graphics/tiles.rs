//! The tiles that give colour to a monitor's mode 1.

use hotline_board::{Builds, Change};
use hotline_graphics::Rect;
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, drawing, gauge};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("TILE HEIGHT pixels%", "Sets the height of the tiles of mode 1.", tile_height)
        .only_on(Builds::WithMonitor),
    gauge("MM.INFO(TILE HEIGHT)", Returns::Int, "The height of the tiles of mode 1.", |runtime, _| {
        Ok((runtime.screen_mut().display().tiles()?.height() as i64).into())
    }),
    drawing("TILE RESET", "Gives every tile the current colours.", reset_tiles)
        .only_on(Builds::WithMonitor),
    drawing("TILE x%, y% [, colour%, background%, columns%, rows%]", "Colours tiles of mode 1.",
        paint_tiles)
        .only_on(Builds::WithMonitor),
];

fn tile_height(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let height = args.int_in(0, 8, runtime.screen().mode.height as i64)?;
    Ok(runtime
        .screen_mut()
        .display()
        .set_tile_height(height as usize)?)
}

fn reset_tiles(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let foreground = runtime.screen().console.foreground;
    let background = runtime.screen().console.background;
    let tiles = runtime.screen_mut().display().tiles()?;
    tiles.paint(tiles.bounds(), Some(foreground), Some(background));
    Ok(())
}

fn paint_tiles(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.firmware().has(Change::ModeOneIsChecked) {
        let grid = runtime.screen_mut().display().tiles()?.bounds();
        args.int_in(0, 0, grid.width() - 1)?;
        args.int_in(1, 0, grid.height() - 1)?;
    }
    let area = Rect::new(
        args.int(0),
        args.int(1),
        args.int_or(4, 1).max(0),
        args.int_or(5, 1).max(0),
    );
    runtime.screen_mut().display().tiles()?.paint(
        area,
        args.optional_colour(2, None)?,
        args.optional_colour(3, None)?,
    );
    Ok(())
}
