//! Ending a run, and raising and handling errors.

use hotline_board::Firmware;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::storage::layout;
use hotline_runtime::{
    Arguments, Builtin, CallDetail, ErrorPolicy, Inline, NextAction, OnError, Request, Result,
    Returns, Role, Runtime, Value, command, fault, pure, rebinding, requesting, stored,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    requesting("END NOEND", "Ends the program without calling SUB MM.END.",
        |_, _| Ok(Request::end_with(NextAction::Nothing))),
    requesting("END [command$]",
        "Ends the program, and then calls SUB MM.END or else obeys the command.", end),
    command("ERROR [message$]", "Raises an error.",
        |runtime, args| Err(fault(runtime.string(args.text(0)))))
        .role(Role::RaisesError),
    command("ON ERROR ABORT", "Makes an error end the program.", abort)
        .inline(Inline::OnError(OnError::Abort)),
    command("ON ERROR IGNORE", "Goes on with the next statement after an error.", ignore)
        .inline(Inline::OnError(OnError::Ignore)),
    rebinding("ON ERROR SKIP [count%]", "Ignores errors in the next statements.", skip)
        .inline(Inline::OnError(OnError::Skip)).cost(Cost::of(Term::OnErrorSkip)),
    rebinding("ON ERROR RESTART", "Makes an error start the program again.", restart),
    command("ON ERROR CLEAR", "Resets MM.ERRNO, MM.ERRMSG$ and MM.ERRLINE.", clear)
        .inline(Inline::OnError(OnError::Clear)),
    stored!("MM.ERRNO", "The number of the last ignored error, or 0.", layout::ERROR_NUMBER)
        .compiled(),
    pure("MM.ERRMSG$", Returns::Text, "The message of the last ignored error.", last_message),
    pure("MM.ERRLINE", Returns::Int, "The line of the last ignored error, or 0.",
        |runtime, _| Ok(Value::Int(runtime.last_error_line().into())))
        .since(Firmware::V7_00).role(Role::ShowsProgram).compiled(),
    stored!("MM.INFO(ERRNO)", "The same as MM.ERRNO.", layout::ERROR_NUMBER),
    pure("MM.INFO(ERRMSG)", Returns::Text, "The same as MM.ERRMSG$.", last_message),
    pure("MM.INFO(LINE)", Returns::Text, "The number of this line in its file.",
        |runtime, args| runtime.snapshot(args.text(0).into()))
        .with_detail(CallDetail::Line).role(Role::ShowsProgram),
];

fn end(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    if !args.has(0) {
        return Ok(Request::End(None));
    }
    let command = runtime.bytes(args.text(0)).to_vec();
    Ok(Request::end_with(NextAction::Command(command)))
}

fn last_message(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.snapshot(runtime.last_error_message().into())
}

fn restart(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_error_policy(ErrorPolicy::Abort);
    runtime.lifecycle_mut().restarts_on_error = true;
    clear(runtime, args)
}

fn abort(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.set_error_policy(ErrorPolicy::Abort);
    runtime.lifecycle_mut().restarts_on_error = false;
    Ok(())
}

fn ignore(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.set_error_policy(ErrorPolicy::Ignore);
    clear(runtime, args)
}

fn skip(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let statements = args.int_in_or(0, 1, 10_000, 1)? as u32;
    runtime.set_error_policy(ErrorPolicy::Abort);
    runtime.set_error_skip(statements + 1);
    clear(runtime, args)
}

fn clear(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.set_last_error(0, b"");
    Ok(())
}
