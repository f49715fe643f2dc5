//! The GUI controls, and the touch screen and the mouse that work them.

pub(super) mod creation;
pub(super) mod cursor;
pub(super) mod management;
pub(super) mod mouse;
pub(super) mod touch;

use hotline_board::Builds;
use hotline_board::costs::{Cost, Figure};
use hotline_runtime::devices::gui::MAX_CONTROLS;
use hotline_runtime::{Arguments, Builtin, Command, FrameEnd, Result, Runtime, drawing};

/// Makes the entry of a command that draws controls.
const fn control_command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run)
        .only_on(Builds::WithGui)
        .cost(Cost::ESTIMATE.draws(Figure::Logged))
}

fn control_number(args: &Arguments, at: usize) -> Result<u8> {
    Ok(args.number(at, MAX_CONTROLS)? as u8)
}

/// Brings the touch and the mouse up to date for a built-in with this many parameters. In a loop
/// that only waits, the engine adds one more argument, which no program can write, to let it sleep.
fn poll(runtime: &mut Runtime, args: &Arguments, parameters: usize) -> Result<()> {
    if args.has(parameters) {
        runtime.rest_between_polls()?;
    }
    runtime.end_frame(FrameEnd::Poll);
    runtime.listen_to_pointer();
    Ok(())
}
