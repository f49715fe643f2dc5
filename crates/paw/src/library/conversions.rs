//! Types of values, and conversions between them.

use super::{Builtin, Call, Fallback, Reply, command, error};
use crate::run::Task;
use crate::syntax::Block;
use crate::value::display::Style;
use crate::value::{Value, number};

pub static TYPES: &[Builtin] = &[
    command("infer <value>", 0, |task, call| {
        task.give(call.args.first().map_or("undefined", Value::type_name))
    })
    .pure(),
    command("type <variable name>", 1, type_of_variable)
        .pure_in_frame()
        .or(Fallback::Text("undefined")),
    command(
        "string <value> [pretty: true] [color: true] [utf8: false]",
        1,
        string,
    )
    .pure()
    .or(Fallback::Nil),
    command("float <value>, [default]", 1, float)
        .pure()
        .or(Fallback::Nil),
    command("number <value>, [default]", 1, to_number)
        .pure()
        .or(Fallback::Nil),
    command("bool <value>", 1, |task, call| {
        task.give(call.args[0].is_truthy())
    })
    .pure()
    .or(Fallback::Nil),
    command("symbol <value>, [default]", 1, symbol)
        .pure()
        .or(Fallback::Nil),
    command("block <string | list>", 1, block)
        .pure()
        .or(Fallback::Nil),
];

fn type_of_variable(task: &mut Task, call: &Call) -> Reply {
    match &call.args[0] {
        Value::Channel(_) | Value::Fiber(_) | Value::Macro(_) | Value::Command(_) => {
            task.give("undefined")
        }
        name if let Some(name) = name.as_text() => {
            let value = task.frame.variables.named(name);
            task.give(value.map_or("undefined", Value::type_name))
        }
        _ => Err(error(
            "command",
            "type takes a variable's name; infer takes a value",
        )),
    }
}

fn spelled(value: &Value, style: &Style) -> String {
    let mut out = String::new();
    match value {
        Value::Nil => out += "nil",
        Value::Float(float) => number::write_without_exponent(&mut out, float.get()),
        Value::List(list) => style.write_list(&mut out, list, 0),
        _ => out += &value.text(),
    }
    out
}

fn string(task: &mut Task, call: &Call) -> Reply {
    let text = spelled(&call.args[0], &Style::new(call.named));
    if !matches!(call.args[0], Value::List(_))
        || call.named.get("utf8").is_none_or(Value::is_truthy)
    {
        return task.give(text);
    }
    let ascii = text.chars().map(|character| match u32::from(character) {
        ..=0x7E => character.to_string(),
        code @ ..=0xFFFF => format!("\\u{code:04X}"),
        code => format!("\\U{code:08X}"),
    });
    task.give(ascii.collect::<String>())
}

fn float(task: &mut Task, call: &Call) -> Reply {
    let number = call.args[0].to_number().map(Value::from);
    let default = call.args.get(1).cloned();
    task.give(number.or(default).unwrap_or(Value::Nil))
}

fn to_number(task: &mut Task, call: &Call) -> Reply {
    let number = call.args[0]
        .to_number()
        .map(number::narrowed)
        .or(call.args.get(1).cloned());
    task.give(number.ok_or_else(|| error("type", "Cannot convert to number"))?)
}

fn symbol(task: &mut Task, call: &Call) -> Reply {
    let text = spelled(&call.args[0], &Style::default());
    if text.contains('\0') {
        task.log_error("type", "A symbol cannot hold a null character");
        return task.fail_with(call.args.get(1).cloned().unwrap_or(Value::Nil));
    }
    task.give(Value::symbol(text))
}

fn block(task: &mut Task, call: &Call) -> Reply {
    let code = match &call.args[0] {
        Value::List(lines) => {
            let lines = lines.items();
            let lines: Vec<_> = lines.iter().map(Value::text).collect();
            lines.join("\n").into()
        }
        value if value.as_text().is_some() || matches!(value, Value::Block(_)) => value.text(),
        _ => return Err(call.wrong_type(0, "a string, a block or a list of lines")),
    };
    task.give(Value::Block(Block::of_text(&code, true)))
}
