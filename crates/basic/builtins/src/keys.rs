//! Reading single keys, and the keys that interrupt or stop a program.

use hotline_board::Change;
use hotline_board::costs::{Cost, Term};
use hotline_memory::Signal;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Role, Runtime, Value, WhenIdle, command, function, gauge,
};
use hotline_syntax::Handler;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("INKEY$", Returns::Text, "The next key that has been pressed, or an empty string.",
        inkey)
        .consuming().when_idle(WhenIdle::PollsForKey).cost(Cost::of(Term::Inkey)).compiled(),
    function("MM.IDLE(test!, until%)", Returns::Float,
        "Gives a loop's test, and lets it sleep if it goes on.", idle)
        .role(Role::IdleTest).hidden(),
    command("ON KEY code%, @handler", "Runs the handler in place of queueing one key; 0 stops it.",
        on_code),
    command("ON KEY @handler", "Runs the handler for as long as a key waits; 0 stops it.", on_any),
    command("OPTION BREAK code%", "Chooses the key that stops the program; 0 for none.", break_key),
    gauge("MM.INFO(OPTION BREAK)", Returns::Int, "The key that stops the program.", |runtime, _| {
        Ok(Value::Int(runtime.console().keys.keyboard.break_key().into()))
    }),
];

/// In a loop that only waits for a key, the engine adds an argument, which no program can write, to
/// let the call sleep.
pub(crate) fn inkey(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mut key = [0];
    let count = runtime.take_keys(&mut key)?;
    if count == 0 && args.has(0) {
        runtime.announce_wait_for_key();
        runtime.idle()?;
    }
    runtime.new_text(&key[..count])
}

fn idle(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let test_is_true = args.float(0) != 0.0;
    let ends_when_true = args.int(1) != 0;
    if test_is_true != ends_when_true {
        runtime.idle()?;
    }
    Ok(args.float(0).into())
}

fn handler(args: &Arguments, at: usize) -> Option<Handler> {
    Some(args.handler(at)).filter(|&handler| handler != Handler::None)
}

fn on_code(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let code = args.int_in(0, 0, 255)? as u8;
    if runtime.firmware().has(Change::OnKeyIgnoresEarlierPresses) {
        runtime.settle_presses()?;
    }
    runtime.console_mut().keys.on_code = match handler(args, 1) {
        Some(handler) if code != 0 => Some((code, handler)),
        _ => None,
    };
    watch_keys(runtime)
}

fn on_any(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.console_mut().keys.on_any = handler(args, 0);
    watch_keys(runtime)
}

fn break_key(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let code = args.int_in(0, 0, 255)? as u8;
    runtime.console().keys.keyboard.set_break_key(code);
    watch_keys(runtime)
}

fn watch_keys(runtime: &mut Runtime) -> Result<()> {
    runtime.listen();
    // Keys may be waiting already.
    runtime.signal().raise(Signal::EVENT);
    Ok(())
}
