//! The size of the screen, and a monitor's modes and colour map.

use crate::choices::{choice, choices};
use hotline_board::costs::{Cost, Term};
use hotline_board::{Board, Builds, Change};
use hotline_graphics::{Depth, Mode, Palette, Resolution};
use hotline_runtime::storage::layout;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Role, Runtime, Value, command, drawing, fail, fault,
    function, stored,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("MODE mode%", "Clears the screen and makes it a monitor in a mode from 1 to 5.", mode)
        .only_on(Builds::WithScreenModes).working_on_any_board().role(Role::SetsMode),
    drawing("OPTION DEFAULT MODE mode%", "The same as MODE.", mode).only_on(Builds::WithMonitor),
    drawing("RESOLUTION *resolution",
        "Sets the monitor's pixels, such as 800x600, and starts mode 1.", |runtime, args| {
            resolution(runtime, args)?;
            runtime.set_screen_mode(Mode::monitor(runtime.screen().resolution, 1)?)
        }).only_on(Builds::Hdmi),
    drawing("MAP(code%) = colour%", "Prepares the colour that a code shows as after MAP SET.",
        prepare_colour)
        .only_on(Builds::WithScreenModes),
    drawing("MAP {SET|RESET|MAXIMITE|GREYSCALE|GRAYSCALE}",
        "Shows the prepared colours, or a standard set.", change_map)
        .only_on(Builds::WithScreenModes),
    function("MAP(code%)", Returns::Int, "The colour that draws with a code.", colour_for_code)
        .only_on(Builds::WithScreenModes).compiled(),
    stored!("MM.HRES", "The width of the screen in pixels.", layout::SCREEN_WIDTH)
        .cost(Cost::of(Term::ScreenSize)).compiled(),
    stored!("MM.VRES", "The height of the screen in pixels.", layout::SCREEN_HEIGHT)
        .cost(Cost::of(Term::ScreenSize)).compiled(),
    stored!("MM.INFO(HRES)", "The width of the screen in pixels.", layout::SCREEN_WIDTH),
    stored!("MM.INFO(VRES)", "The height of the screen in pixels.", layout::SCREEN_HEIGHT),
    command("OPTION RESOLUTION *resolution",
        "Sets the monitor's pixels, such as 800x600, for the next MODE.", resolution)
        .only_on(Builds::WithMonitor),
];

fn mode(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, 5)? as u8;
    runtime.set_screen_mode(Mode::monitor(runtime.screen().resolution, number)?)
}

/// The monitor's signal is timed by the processor's clock, so each resolution sets that too. Where
/// there is a choice of rates, one may follow a comma.
fn resolution(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = runtime.string(args.text(0));
    let (size, speed) = text.split_once(',').unwrap_or((&text, ""));
    let mut sides = size.split(['x', 'X']).map(|side| side.trim().parse().ok());
    let width = sides.next().flatten();
    let height = sides.next().flatten();
    let found = width.and_then(|width| Resolution::find(width, height));
    let resolution = found.ok_or_else(|| fault("Invalid resolution"))?;
    let full = Mode::monitor(resolution, 1)?;
    let rates = Board::monitor_kilohertz(full.width, full.height);
    let kilohertz = match speed.trim().parse() {
        Ok(rate) if rates.contains(&rate) => rate,
        Ok(_) if rates.len() > 1 => fail!("Invalid speed"),
        _ => rates[0],
    };
    runtime.screen_mut().resolution = resolution;
    runtime.board_state_mut().kilohertz = kilohertz;
    Ok(())
}

fn code(runtime: &Runtime, args: &Arguments) -> Result<(Depth, u8)> {
    let depth = runtime.screen().mode.buffer_depth();
    let Some(codes) = depth.codes() else {
        fail!("Invalid for this screen mode")
    };
    Ok((depth, args.int_in(0, 0, codes as i64 - 1)? as u8))
}

fn colour_for_code(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let (depth, code) = code(runtime, args)?;
    Ok(i64::from(depth.colour_of(code)).into())
}

fn prepare_colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (_, code) = code(runtime, args)?;
    let palette = runtime.screen_mut().display().palette()?;
    palette.prepare(code, args.colour_or(1, 0)?);
    Ok(())
}

choices! {
    enum MapChange {
        Set = "SET",
        Reset = "RESET",
        Maximite = "MAXIMITE",
        Greyscale = "GREYSCALE" | "GRAYSCALE",
    }
}

fn change_map(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let change = match choice(args, 0) {
        Some(MapChange::Set) => Palette::apply,
        Some(MapChange::Reset) => Palette::reset,
        Some(MapChange::Maximite) => Palette::use_maximite_colours,
        Some(MapChange::Greyscale) | None => Palette::use_greys,
    };
    if !ignores_map(runtime) {
        change(runtime.screen_mut().display().palette()?);
    }
    Ok(())
}

/// Whether mode 5's codes go through the map, and reach the monitor as colours of 15 bits.
fn maps_to_rgb555(runtime: &Runtime) -> bool {
    let board = runtime.settings().board;
    runtime.screen().mode.maps_to_rgb555() && !board.is_some_and(Board::has_reduced_hdmi)
}

fn ignores_map(runtime: &Runtime) -> bool {
    runtime.screen().mode.depth == Depth::Rgb332
        && !maps_to_rgb555(runtime)
        && runtime.firmware().has(Change::ModeFiveMayIgnoreMap)
}

/// Whether a pixel is read as the colour of 15 bits that the monitor shows, and not as it is stored.
pub(super) fn reads_shown_colours(runtime: &Runtime) -> bool {
    maps_to_rgb555(runtime) && runtime.firmware().has(Change::PixelGivesShownColour)
}
