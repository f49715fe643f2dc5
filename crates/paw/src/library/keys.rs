//! The commands that read single keys, and the names of those keys.

use super::channels::end_of_input;
use super::{Builtin, Call, Fallback, Reply, command, error};
use crate::run::{Channel, Console, Exit, Port, Stream, Task};
use crate::value::Value;
use std::time::Duration;

pub static IO: &[Builtin] = &[
    command("readkey_init [echo: true]", 0, start),
    command("readkey [channel]", 0, read).or(Fallback::Text("")),
    command("readkey_stop", 0, stop),
];

const ESCAPE: u8 = 27;

pub struct Keyboard {
    echoes: bool,
}

/// Starts reading keys. The result is a channel of lines and a channel of keys.
fn start(task: &mut Task, call: &Call) -> Reply {
    task.shared.library.keyboard.replace(Some(Keyboard {
        echoes: call.flag("echo"),
    }));
    task.shared.console.borrow_mut().set_raw(true);
    let ports = [
        Port::Console {
            reads: true,
            writes: None,
        },
        Port::Keys,
    ];
    task.give(ports.map(|port| Channel::make(&task.shared, port)).to_vec())
}

fn stop(task: &mut Task, _: &Call) -> Reply {
    if task.shared.library.keyboard.take().is_none() {
        return Err(error("io", "readkey_stop needs readkey_init first"));
    }
    task.shared.console.borrow_mut().set_raw(false);
    Ok(true)
}

fn read(task: &mut Task, call: &Call) -> Reply {
    let key = match call.args.first().map(|first| task.frame.resolve(first)) {
        Some(Value::Channel(channel)) => channel.receive(task)?.1.to_text(),
        _ if task.shared.library.keyboard.borrow().is_none() => {
            return Err(error("io", "readkey needs readkey_init first"));
        }
        _ => task.read_key()?.ok_or_else(end_of_input)?.into(),
    };
    task.give(Value::Str(key))
}

impl Task<'_> {
    pub fn keys_waiting(&self) -> usize {
        let mut console = self.shared.console.borrow_mut();
        console.receive(Duration::ZERO);
        let mut rest = &*console.typed.make_contiguous();
        let mut count = 0;
        while let Some((_, length)) = decode(rest) {
            rest = &rest[length..];
            count += 1;
        }
        count
    }

    /// Reads a key, or returns `None` at the end of the input.
    pub fn read_key(&mut self) -> Result<Option<String>, Exit> {
        self.await_input(take_key)
    }

    /// Whether lines are assembled and echoed here, as a terminal would otherwise do.
    pub fn edits_lines(&self) -> bool {
        let keyboard = self.shared.library.keyboard.borrow();
        let echoes = keyboard.as_ref().is_some_and(|keyboard| keyboard.echoes);
        echoes || self.shared.console.borrow().is_raw()
    }

    pub fn read_line_of_keys(&mut self) -> Result<Option<String>, Exit> {
        let mut line = String::new();
        while let Some(key) = self.await_input(take_key)? {
            let ends_line = matches!(&key[..], "Enter" | "^J");
            let shown = match &key[..] {
                _ if ends_line => "\n",
                "Backspace" if line.pop().is_some() => "\x08 \x08",
                _ if key.chars().count() == 1 => {
                    line += &key;
                    &key
                }
                _ => "",
            };
            self.emit("#out", Stream::Output, shown);
            if ends_line {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }
}

fn take_key(console: &mut Console) -> Option<String> {
    let (key, length) = decode(console.typed.make_contiguous())?;
    console.typed.drain(..length);
    Some(key)
}

/// Returns the name of the first key in `bytes`, and how many of them it takes.
fn decode(bytes: &[u8]) -> Option<(String, usize)> {
    if let [ESCAPE, b'[' | b'O', rest @ ..] = bytes
        && let Some(end) = rest
            .iter()
            .position(|byte| !byte.is_ascii_digit() && *byte != b';')
    {
        let name = sequence(&String::from_utf8_lossy(&rest[..end]), rest[end]);
        let length = end + 3;
        let unnamed = || String::from_utf8_lossy(&bytes[..length]).into_owned();
        return Some((name.unwrap_or_else(unnamed), length));
    }
    match bytes {
        [ESCAPE, b' ', ..] => Some(("M-Space".into(), 2)),
        [ESCAPE, rest @ ..] if let Some((name, length)) = single(rest) => {
            Some((format!("M-{name}"), length + 1))
        }
        _ => single(bytes),
    }
}

fn single(bytes: &[u8]) -> Option<(String, usize)> {
    let name = match *bytes.first()? {
        8 | 127 => "Backspace".into(),
        b'\t' => "Tab".into(),
        b'\r' => "Enter".into(),
        ESCAPE => "Escape".into(),
        control @ ..32 => format!("^{}", char::from(control + b'@')),
        first => {
            let length = (first.leading_ones() as usize).clamp(1, bytes.len().min(4));
            let character = String::from_utf8_lossy(&bytes[..length]);
            return Some((character.into_owned(), length));
        }
    };
    Some((name, 1))
}

/// Names the key that a terminal reports as `ESC [ parameters last`.
fn sequence(parameters: &str, last: u8) -> Option<String> {
    let mut numbers = parameters
        .split(';')
        .map(|number| number.parse::<u8>().unwrap_or(1));
    let code = numbers.next()?;
    let held = numbers.next().unwrap_or(1).saturating_sub(1);
    let name = match (last, code) {
        (b'A'..=b'D', _) => ["Up", "Down", "Right", "Left"][usize::from(last - b'A')].into(),
        (b'H', _) => "Home".into(),
        (b'F', _) => "End".into(),
        (b'Z', _) => "S-Tab".into(),
        (b'P'..=b'S', _) => format!("F{}", last - b'O'),
        (b'~', 1..=6) => {
            ["Home", "Insert", "Delete", "End", "PageUp", "PageDown"][usize::from(code - 1)].into()
        }
        (b'~', _) => {
            let codes_from_f5 = [15, 17, 18, 19, 20, 21, 23, 24];
            let index = codes_from_f5.iter().position(|&known| known == code)?;
            format!("F{}", index + 5)
        }
        _ => return None,
    };
    let prefixes = [(1, "S-"), (4, "C-"), (2, "M-")]
        .map(|(bit, prefix)| if held & bit == 0 { "" } else { prefix });
    Some(prefixes.concat() + &name)
}
