//! TRACE, which shows the numbers of the lines that run.

use crate::choices::{Switch, choice};
use hotline_runtime::trace::MAX_REMEMBERED_LINES;
use hotline_runtime::{Arguments, Builtin, Effect, Result, Role, Runtime, command, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("TRACE {ON|OFF}", "Shows the number of each line as it starts.", switch)
        .effect(Effect::Rebinds).role(Role::ShowsProgram),
    command("TRACE LIST [count%]", "Shows the numbers of the last lines that ran.", list)
        .effect(Effect::Rebinds).role(Role::ListsLines),
];

fn switch(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.trace_mut().is_on = choice(args, 0) == Some(Switch::On);
    runtime.invalidate();
    Ok(())
}

fn list(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let count = args.int_in_or(
        0,
        0,
        MAX_REMEMBERED_LINES as i64,
        MAX_REMEMBERED_LINES as i64,
    )? as usize;
    let lines = runtime.trace().lines.clone();
    if lines.is_empty() && count > 0 {
        fail!("Lines are remembered only under TRACE ON, or in a program that has a TRACE LIST");
    }
    for &line in lines.iter().skip(lines.len().saturating_sub(count)) {
        runtime.show_line(line)?;
    }
    Ok(())
}
