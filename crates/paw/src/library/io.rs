//! The commands that read and write text, on the console, a channel or a file.

use super::{Builtin, Call, Fallback, Reply, command, error};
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

/// Returns the file or channel to use, and the other arguments. It is the one that the first
/// argument is or names, or else the object `default`.
pub fn port<'a>(task: &Task, call: &'a Call, default: &str) -> (Option<Value>, &'a [Value]) {
    let is_port = |value: &Value| matches!(value, Value::Channel(_) | Value::File(_));
    let first = call.args.first().map(|first| task.frame.resolve(first));
    match first.filter(is_port) {
        Some(port) => (Some(port), &call.args[1..]),
        None => (task.frame.object(default), call.args),
    }
}

pub fn send(task: &mut Task, port: Option<&Value>, text: &str) -> Reply {
    match port {
        Some(Value::File(file)) => file.write(text.as_bytes())?,
        Some(Value::Channel(channel)) => drop(channel.send_text(task, text)?),
        _ => task.shared.console.borrow_mut().write(Stream::Output, text),
    }
    task.check_output()?;
    Ok(true)
}

fn write(task: &mut Task, call: &Call, between: &str, end: &str) -> Reply {
    let (port, values) = port(task, call, "#out");
    let mut text = String::with_capacity(64);
    for (index, value) in values.iter().enumerate() {
        if index > 0 {
            text += between;
        }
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
    /// Reads a line from the console, or returns `None` at the end of the input.
    pub fn read_line(&mut self) -> Result<Option<String>, Exit> {
        if self.edits_lines() {
            return self.read_line_of_keys();
        }
        let mut searched = 0;
        self.await_input(|console| {
            let typed = &mut console.typed;
            let mut unsearched = typed.range(searched.min(typed.len())..);
            let length = match unsearched.position(|&byte| byte == b'\n') {
                Some(at) => Some(searched + at + 1),
                None if console.input_ended && !typed.is_empty() => Some(typed.len()),
                None => None,
            };
            searched = typed.len();
            let line: Vec<u8> = typed.drain(..length?).collect();
            Some(without_line_end(&line))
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
    let code = match u32::try_from(call.int(0)?) {
        Ok(code) if code <= u32::from(char::MAX) => code,
        _ => {
            let message = format!("{} is not a Unicode code point", call.text(0));
            return Err(error("io", message));
        }
    };
    let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
    task.give(character.to_string())
}

fn ord(task: &mut Task, call: &Call) -> Reply {
    let text = call.args.first().and_then(Value::as_text);
    match text.and_then(|text| text.chars().next()) {
        Some(first) => task.give(i64::from(u32::from(first))),
        None => task.fail_with(0_i64),
    }
}
