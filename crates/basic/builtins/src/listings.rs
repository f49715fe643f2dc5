//! Listings of how the board is set up.

use crate::system::device_name;
use hotline_board::{Builds, Firmware};
use hotline_graphics::TextConsole;
use hotline_graphics::images::Format;
use hotline_runtime::devices::pins::Pin;
use hotline_runtime::{Arguments, Builtin, CompileOption, Result, Runtime, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("LIST PINS", "Shows each pin's two names, and what it is set to.", list_pins),
    command("LIST PINS ##file%", "Sends that list to a file.", list_pins)
        .since(Firmware::V7_00).only_on(Builds::NotMinimal),
    command("OPTION LIST", "Shows the firmware, and the lasting options that have been set.",
        list_options),
    command("OPTION LIST ##file%", "Sends that list to a file.", list_options)
        .since(Firmware::V7_00).only_on(Builds::NotMinimal),
];

fn list_pins(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let describe = |pin: Pin| {
        let mode = runtime.pins().states[pin.gp()].mode.name(pin);
        format!("{pin}\t {}\t{mode}", pin.number())
    };
    let lines: Vec<String> = Pin::all().map(describe).collect();
    runtime.write_lines(args.int(0), lines)
}

fn list_options(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let board = runtime.board_state();
    let mut lines = vec![format!(
        "{} MMBasic V{}",
        device_name(runtime),
        runtime.firmware()
    )];
    if let Some(slot) = board.autorun_slot {
        lines.push(format!("OPTION AUTORUN {slot}"));
    } else if board.autorun {
        lines.push("OPTION AUTORUN ON".into());
    }
    match board.compiler.option {
        CompileOption::Off => {}
        CompileOption::On => lines.push("OPTION COMPILE ON".into()),
        CompileOption::Shadow => lines.push("OPTION COMPILE SHADOW".into()),
    }
    let tab = runtime.screen().console.tab;
    if tab != TextConsole::DEFAULT_TAB {
        lines.push(format!("OPTION TAB {tab}"));
    }
    lines.push(format!("OPTION CPUSPEED (KHz) {}", board.kilohertz));
    if let Some((columns, rows)) = runtime.console().stated_size {
        lines.push(format!("OPTION DISPLAY {rows}, {columns}"));
    }
    if board.print_screen_format == Format::Png {
        lines.push("OPTION PRINTSCREEN FORMAT PNG".into());
    }
    if let Some(name) = &board.platform {
        lines.push(format!("OPTION PLATFORM {}", String::from_utf8_lossy(name)));
    }
    runtime.write_lines(args.int(0), lines)
}
