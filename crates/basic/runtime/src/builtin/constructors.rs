//! The functions that start a row of the table of built-ins.

use super::entry::{Action, Builtin, Command, Function, Requesting};
use super::properties::{Effect, Returns, WhenIdle};

/// A command whose effect is [`Effect::Devices`].
pub const fn command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    Builtin::new(signature, help, Action::Command(run))
}

/// A command whose effect is [`Effect::Rebinds`].
pub const fn rebinding(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).effect(Effect::Rebinds)
}

/// A command that needs the screen.
pub const fn drawing(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).drawing()
}

/// A command that asks the engine for something.
pub const fn requesting(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    Builtin::new(signature, help, Action::Request(run))
}

/// A command that only fails.
pub const fn unsupported(signature: &'static str, run: Command) -> Builtin {
    command(signature, "Is not supported.", run).unsupported()
}

/// A function that changes nothing, although its result changes.
pub const fn gauge(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    function(signature, returns, help, run).when_idle(WhenIdle::Gauge)
}

/// A function whose effect is [`Effect::Devices`].
pub const fn function(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    Builtin::new(signature, help, Action::Function(returns, run))
}

/// A function whose effect is [`Effect::Pure`].
pub const fn pure(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    function(signature, returns, help, run).effect(Effect::Pure)
}

/// A function that gives the integer at an address of the program's memory.
#[macro_export]
macro_rules! stored {
    ($signature:literal, $help:literal, $address:expr) => {
        $crate::pure($signature, $crate::Returns::Int, $help, |runtime, _| {
            Ok(runtime.memory().int($address).into())
        })
        .inline($crate::Inline::Stored($address))
    };
}
