//! SAVE CONTEXT and LOAD CONTEXT, which put all the variables aside and bring them back.

use crate::sound::playback::stop;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Arguments, Builtin, Cached, Result, Role, Runtime, fail, rebinding};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    rebinding("SAVE CONTEXT [{CLEAR}]", "Keeps a copy of all variables, and with CLEAR removes them.",
        save)
        .role(Role::SwapsVariables).cached(Cached::Invalidates).cost(Cost::of(Term::FlashWrite)),
    rebinding("LOAD CONTEXT [{KEEP}]",
        "Brings back what SAVE CONTEXT kept. With KEEP it can do so again.", load)
        .role(Role::SwapsVariables).cached(Cached::Invalidates).cost(Cost::of(Term::SlotCopy)),
];

/// A routine's parameters and STATICs would be left without the variables that they stand for.
fn only_in_main_program(args: &Arguments) -> Result<()> {
    if args.scope.shape != ShapeId::TOP {
        fail!("Invalid in a subroutine");
    }
    Ok(())
}

fn save(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let clears = args.has(0);
    if clears {
        only_in_main_program(args)?;
    }
    runtime.save_context()?;
    if clears {
        runtime.clear_variables()?;
        runtime.change_base(0);
    }
    stop(runtime, args)
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    only_in_main_program(args)?;
    runtime.load_context(args.has(0))?;
    stop(runtime, args)
}
