//! Ending a run, and raising and handling errors.

use crate::*;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("END NOEND", "Ends the program without calling SUB MM.END.", |runtime, _| runtime.end_with(Sequel::Nothing)),
    command("END [command$]", "Ends the program, and then calls SUB MM.END or else obeys the command.", end),
    command("ERROR [message$]", "Raises an error.", |runtime, args| Err(fault(runtime.string(args.text(0))))),
    command("ON ERROR ABORT", "Makes an error end the program.", abort).effect(Effect::Rebinds),
    command("ON ERROR IGNORE", "Goes on with the next statement after an error.", ignore).effect(Effect::Rebinds),
    command("ON ERROR SKIP [count%]", "Ignores errors in the next statements.", skip).effect(Effect::Rebinds),
    command("ON ERROR RESTART", "Makes an error start the program again.", restart).effect(Effect::Rebinds),
    command("ON ERROR CLEAR", "Resets MM.ERRNO and MM.ERRMSG$.", clear),
    pure("MM.ERRNO", Returns::Int, "The number of the last ignored error, or 0.", |runtime, _| {
        Ok(runtime.errors.number.into())
    }),
    pure("MM.ERRMSG$", Returns::Text, "The message of the last ignored error.", |runtime, _| {
        runtime.new_text(runtime.errors.message.clone())
    }),
];

fn end(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.course.sequel = args.has(0).then(|| Sequel::Command(runtime.bytes(args.text(0)).to_vec()));
    Err(Stop::End.into())
}

fn restart(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    (runtime.errors, runtime.course.restarts_on_error) = (ErrorState::default(), true);
    Ok(())
}

fn abort(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.course.restarts_on_error = false;
    (runtime.errors.policy, runtime.errors.skip) = (ErrorPolicy::Abort, 0);
    Ok(())
}

fn ignore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.errors = ErrorState { policy: ErrorPolicy::Ignore, ..ErrorState::default() };
    Ok(())
}

fn skip(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let statements = args.int_in_or(0, 1, 10_000, 1)? as u32;
    runtime.errors = ErrorState { skip: statements + 1, ..ErrorState::default() };
    Ok(())
}

fn clear(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.errors.number = 0;
    runtime.errors.message.clear();
    Ok(())
}
