//! Reading and writing text, on the console, a channel or a file.

use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::run::{Exit, Stream, Task};
use crate::value::{Value, display};

pub static IO: &[Builtin] = &[
    command("write [file | channel], <values...>", 0, |task, call| {
        write(task, call, "", "")
    }),
    command("echo [file | channel], <values...>", 0, |task, call| {
        write(task, call, " ", "\n")
    }),
    command("print [file | channel], <values...>", 0, |task, call| {
        write(task, call, " ", "\n")
    }),
    command("read [file | channel] [eof: true]", 0, read).or(Fallback::Text("")),
    command("read_bytes <file>, [count]", 1, read_bytes),
    command("write_bytes <file>, <bytes>", 2, write_bytes),
    command("rune <code point>", 1, rune)
        .pure()
        .or(Fallback::Text("")),
    command("ord <string>", 0, ord).pure(),
];

/// The file or channel that the first argument is or names, or else the object `default`; and the other arguments.
pub fn port<'a>(task: &Task, call: &'a Call, default: &str) -> (Option<Value>, &'a [Value]) {
    let is_port = |value: &Value| matches!(value, Value::Channel(_) | Value::File(_));
    match call
        .args
        .first()
        .map(|first| task.frame.resolve(first))
        .filter(is_port)
    {
        Some(port) => (Some(port), &call.args[1..]),
        None => (task.frame.object(default), call.args),
    }
}

pub fn send(task: &mut Task, port: Option<&Value>, text: &str) -> Reply {
    match port {
        Some(Value::File(file)) => file.write(text.as_bytes())?,
        Some(Value::Channel(channel)) => drop(channel.send_text(task, text)?),
        _ => task.world.console.borrow_mut().write(Stream::Output, text),
    }
    task.check_output()?;
    Ok(true)
}

fn write(task: &mut Task, call: &Call, between: &str, end: &str) -> Reply {
    let (port, values) = port(task, call, "#out");
    let mut text = String::with_capacity(64);
    for (index, value) in values.iter().enumerate() {
        text += if index > 0 { between } else { "" };
        display::write(&mut text, value);
        task.reserve(text.len())?;
    }
    send(task, port.as_ref(), &(text + end))
}

pub fn without_line_end(line: &[u8]) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line)).into_owned()
}

impl Task<'_> {
    /// None at the end of the input.
    pub fn read_line(&mut self) -> Result<Option<String>, Exit> {
        if self.edits_lines() {
            return self.read_line_of_keys();
        }
        let mut searched = 0;
        self.await_input(|console| {
            let newline = console
                .typed
                .range(searched.min(console.typed.len())..)
                .position(|&byte| byte == b'\n');
            let last =
                (console.input_ended && !console.typed.is_empty()).then_some(console.typed.len());
            let length = newline.map(|at| searched + at + 1).or(last);
            searched = console.typed.len();
            Some(without_line_end(
                &console.typed.drain(..length?).collect::<Vec<_>>(),
            ))
        })
    }
}

fn read(task: &mut Task, call: &Call) -> Reply {
    let text = match port(task, call, "#in").0 {
        Some(Value::Channel(channel)) => Some(channel.receive(task)?.1.text().into_owned()),
        Some(Value::File(file)) if call.flag("eof") => {
            Some(String::from_utf8_lossy(&file.read(task, None)?).into_owned())
        }
        Some(Value::File(file)) => file.read_line(task)?,
        _ => task.read_line()?,
    };
    match text {
        Some(text) => task.give(text),
        None => task.fail_with(""),
    }
}

fn read_bytes(task: &mut Task, call: &Call) -> Reply {
    let count = call
        .args
        .get(1)
        .and_then(Value::to_int)
        .and_then(|count| u64::try_from(count).ok())
        .filter(|&count| count > 0);
    let bytes = call.file(task)?.read(task, count)?;
    task.give(bytes)
}

fn write_bytes(task: &mut Task, call: &Call) -> Reply {
    let Value::Bytes(bytes) = &call.args[1] else {
        return Err(call.wrong_type(1, "bytes"));
    };
    call.file(task)?.write(bytes).map(|()| true)
}

fn rune(task: &mut Task, call: &Call) -> Reply {
    let code = u32::try_from(call.int(0)?)
        .ok()
        .filter(|&code| code <= u32::from(char::MAX));
    let code: Result<_, Stop> = code.ok_or_else(|| {
        error(
            "io",
            format!("{} is not a Unicode code point", call.text(0)),
        )
    });
    task.give(
        char::from_u32(code?)
            .unwrap_or(char::REPLACEMENT_CHARACTER)
            .to_string(),
    )
}

fn ord(task: &mut Task, call: &Call) -> Reply {
    match call
        .args
        .first()
        .and_then(Value::as_text)
        .and_then(|text| text.chars().next())
    {
        Some(first) => task.give(i64::from(u32::from(first))),
        None => task.fail_with(0_i64),
    }
}
