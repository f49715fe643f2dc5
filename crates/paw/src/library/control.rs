//! The commands that set and read the status and the result.

use super::Intrinsic;
use super::{Builtin, Call, Fallback, Reply, Stop, command};
use crate::run::{Exit, Task};
use crate::value::{List, Named, Value};

pub static CORE: &[Builtin] = &[
    command("true", 0, |_, _| Ok(true))
        .intrinsic(Intrinsic::True)
        .pure_in_frame(),
    command("false", 0, |_, _| Ok(false))
        .intrinsic(Intrinsic::False)
        .pure_in_frame(),
    command("set_result [value]", 0, |task, call| {
        task.give(call.args.first().cloned().unwrap_or(Value::Nil))
    })
    .intrinsic(Intrinsic::SetResult)
    .pure_in_frame(),
    command("get_result", 0, |task, _| Ok(task.frame.result.is_some()))
        .intrinsic(Intrinsic::GetResult)
        .pure_in_frame(),
    command("get_status", 0, |task, _| task.answer(task.frame.status)).pure_in_frame(),
    command("get_substatus", 0, |task, _| {
        task.answer(task.frame.braces_succeeded)
    })
    .pure_in_frame(),
    command("ret [value]", 0, ret)
        .intrinsic(Intrinsic::Return)
        .pure_in_frame(),
    command("if <value>", 1, test)
        .intrinsic(Intrinsic::If)
        .pure()
        .or(Fallback::False),
    command("stack_trace", 0, |task, _| task.give(task.stack_trace())),
];

fn ret(task: &mut Task, call: &Call) -> Reply {
    match call.args {
        [] => {}
        [result] => task.set_result(result.clone()),
        _ => return Err(Stop::Usage),
    }
    Err(Exit::Return(task.frame.status).into())
}

fn test(task: &mut Task, call: &Call) -> Reply {
    let [value] = call.args else {
        return Err(Stop::Usage);
    };
    if matches!(value, Value::Block(_)) && !call.came_from_variable(0) {
        let advice = "if received a block literal (parentheses) which is always truthy; \
                      did you mean to use braces {command} instead?";
        task.log_warning("command", advice);
    }
    task.answer(match value {
        Value::Str(text) | Value::Plain(text) => {
            !matches!(&*text.trim().to_lowercase(), "" | "0" | "false")
        }
        Value::Symbol(_) | Value::Block(_) => !value.text().is_empty(),
        _ => value.is_truthy(),
    })
}

impl Task<'_> {
    /// Returns a list that describes each open macro call, innermost first.
    pub fn stack_trace(&self) -> List {
        let sources = self.shared.sources.borrow();
        let calls = self.open_calls().map(|(frame, callee)| {
            let call = sources.locate(frame.called_at);
            let definition = sources.locate(callee.defined_at());
            let facts: [(_, Value); 6] = [
                ("macro", Value::Plain(callee.name.clone())),
                ("file", call.name.into()),
                ("line", call.line.into()),
                ("column", call.column.into()),
                ("def_file", definition.name.into()),
                ("def_line", definition.line.into()),
            ];
            Value::List(Named::from_iter(facts).into())
        });
        calls.collect::<Vec<_>>().into()
    }
}
