//! The OPTIONs of the language itself.

use crate::choices::{Switch, choice, choices};
use hotline_board::{Firmware, FirmwareFault};
use hotline_runtime::storage::Structures;
use hotline_runtime::{
    Arguments, Builtin, Cached, CallDetail, Options, Result, Role, Runtime, command, fail,
    leading_symbols_off, rebinding,
};
use hotline_syntax::Scalar;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    rebinding("OPTION BASE base%", "Sets the lowest index of arrays to 0 or 1.", base)
        .cached(Cached::Invalidates).role(Role::SetsBase),
    rebinding("OPTION EXPLICIT [{ON|OFF}]", "Makes it an error to use a variable undeclared.",
        explicit)
        .cached(Cached::Invalidates).role(Role::Explicit)
        .with_fault(FirmwareFault::OptionStaysOn),
    rebinding("OPTION EXPLICIT ignored%", "The same as OPTION EXPLICIT.", explicit)
        .cached(Cached::Invalidates).role(Role::Explicit),
    rebinding("OPTION DEFAULT {INTEGER|FLOAT|STRING|NONE}",
        "Sets the type of names without a suffix.", default)
        .role(Role::SetsDefaultType),
    rebinding("OPTION ANGLE {RADIANS|DEGREES}", "Sets the unit of trigonometry.", angle),
    rebinding("OPTION ESCAPE [{ON|OFF}]", "Turns on backslash sequences in string literals.",
        escape)
        .with_fault(FirmwareFault::OptionStaysOn),
    command("OPTION SYMBOLS OFF", "At the top of a program, trades a board's speed for memory.",
        symbols_off)
        .since(Firmware::V7_00).with_detail(CallDetail::Line).role(Role::TurnsSymbolsOff),
    command("OPTION PICOMITE *ignored", "Does nothing; it is meant for a Colour Maximite 2.",
        |_, _| Ok(()))
        .since(Firmware::V7_00),
];

choices! { enum DefaultType { Integer = "INTEGER", Float = "FLOAT", String = "STRING", None = "NONE" }
}
choices! { enum AngleUnit { Radians = "RADIANS", Degrees = "DEGREES" } }

fn base(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.globals().has_had_arrays {
        fail!("Must be before DIM or LOCAL");
    }
    let base = args.int_in(0, 0, 1)? as u8;
    if base != runtime.options().base {
        *runtime.structures_mut() = Structures::new(runtime.program(), base);
    }
    runtime.set_options(Options {
        base,
        ..*runtime.options()
    });
    Ok(())
}

fn explicit(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_options(Options {
        explicit: choice(args, 0) != Some(Switch::Off),
        ..*runtime.options()
    });
    Ok(())
}

fn default(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let default_type = match choice(args, 0) {
        Some(DefaultType::Integer) => Some(Scalar::Int),
        Some(DefaultType::Float) => Some(Scalar::Float),
        Some(DefaultType::String) => Some(Scalar::Text),
        Some(DefaultType::None) | None => None,
    };
    runtime.set_options(Options {
        default_type,
        ..*runtime.options()
    });
    Ok(())
}

fn angle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_degrees(choice(args, 0) == Some(AngleUnit::Degrees));
    Ok(())
}

fn escape(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_options(Options {
        escape: choice(args, 0) != Some(Switch::Off),
        ..*runtime.options()
    });
    Ok(())
}

/// The option concerns only a board's memory and speed, so a run has just its place to check.
fn symbols_off(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.lifecycle().is_typed {
        fail!("Invalid at command prompt");
    }
    let program = runtime.program();
    if let Some(call) = leading_symbols_off(program, runtime.library())
        && *CallDetail::Line.text(program, call) == *runtime.bytes(args.text(0))
    {
        return Ok(());
    }
    fail!("Must be at the top of the program")
}
