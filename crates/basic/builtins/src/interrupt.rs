//! The interrupt that a program raises itself.

use hotline_runtime::{
    Arguments, Builtin, Effect, Latch, Request, Result, Runtime, command, requesting,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    requesting("INTERRUPT", "Runs the chosen handler, once any other handler has ended.", raise)
        .effect(Effect::Waits),
    command("INTERRUPT @handler", "Chooses the handler that INTERRUPT runs; 0 for none.", choose),
];

fn raise(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    runtime.interrupts_mut().software.raise();
    Ok(Request::Poll)
}

fn choose(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.interrupts_mut().software = Latch::new(args.handler(0));
    Ok(())
}
