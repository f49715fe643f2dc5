//! The keys that are held down, and their PS/2 codes.

use hotline_board::Builds;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Value, WhenIdle, command, function, gauge,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("KEYDOWN(which%)", Returns::Int,
        "How many keys are held (0), one (1 to 6), the modifiers (7) or the locks (8).", key_down)
        .when_idle(WhenIdle::PollsHeldKeys).only_on(Builds::WithKeyDown).compiled(),
    gauge("MM.INFO(PS2)", Returns::Int, "The PS/2 code of the last key press or release.",
        scan_code),
    function("MM.PS2", Returns::Int, "The same as MM.INFO(PS2).", scan_code).compiled(),
    command("ON PS2 @handler",
        "Runs the handler when a key goes down or up; 0 stops it.", on_scan),
];

/// In a loop that only waits for a key, the engine adds a second argument, which no program can
/// write, to let the call sleep.
fn key_down(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let which = args.int_in(0, 0, 8)? as usize;
    let held = runtime.held_keys()?;
    if held.codes[0] == 0 && args.has(1) {
        runtime.announce_wait_for_key();
        runtime.idle()?;
    }
    Ok(Value::Int(match which {
        0 => held.codes.iter().filter(|&&code| code != 0).count() as i64,
        7 => held.modifiers.into(),
        8 => held.locks.into(),
        _ => held.codes[which - 1].into(),
    }))
}

fn scan_code(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(Value::Int(runtime.scan_code().into()))
}

fn on_scan(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_scan_handler(args.handler(0))
}
