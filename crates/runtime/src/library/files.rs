//! Opening, reading and closing files.

use crate::Returns::{Int, Text as Str};
use crate::files::{MOST_OPEN, OpenMode};
use crate::*;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("OPEN name$ FOR ~mode AS #file%", "Opens a file for INPUT, OUTPUT, APPEND or RANDOM.", open),
    command("OPEN port$ AS *file", "Would open a serial port, which is not supported.", |runtime, args| {
        refuse_port(runtime.bytes(args.text(0)))?;
        fail!("Invalid COM port")
    }),
    command("CLOSE #file%, ...", "Writes out and closes files.", close),
    command("FLUSH #file%", "Writes out what has been printed to a file.", flush),
    command("SEEK #file%, position%", "Moves to a byte of a file, counting from 1.", seek),
    function("INPUT$(count%, #file%)", Str, "At most so many bytes of a file, or with 0 waiting keys.", bytes),
    function("EOF(#file%)", Int, "Whether a file is at its end, or with 0 whether no key waits.", is_at_end),
    function("LOC(#file%)", Int, "The position in a file, from 1, or with 0 the keys that wait.", position),
    function("LOF(#file%)", Int, "The length of a file.", length),
    command("SAVE DATA file$, address%, size%", "Writes bytes of a variable to a file.", save_data),
    command("LOAD DATA file$, address%", "Reads a whole file into a variable.", load_data).effect(Effect::AnyVariable),
];

fn refuse_port(name: &[u8]) -> Result<()> {
    if matches!(name, [word @ .., b'1'..=b'6', b':'] if word.eq_ignore_ascii_case(b"COM")) {
        fail!("Serial ports (COM{}:) are not supported", char::from(name[3]));
    }
    if name.len() > 5 { refuse_port(&name[..5]) } else { Ok(()) }
}

fn open(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    refuse_port(runtime.bytes(args.text(0)))?;
    let mode = match &runtime.bytes(args.text(1)).to_ascii_uppercase()[..] {
        b"INPUT" => OpenMode::Input,
        b"OUTPUT" => OpenMode::Output,
        b"APPEND" => OpenMode::Append,
        b"RANDOM" => OpenMode::Random,
        _ => fail!("File access mode"),
    };
    runtime.files.open(&runtime.file_name(args.text(0)), mode, args.int(2))
}

fn close(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    (0..args.count()).try_for_each(|at| runtime.files.close(args.int_in(at, 1, MOST_OPEN as i64)?))
}

fn save_data(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let size = args.int_in(2, 1, i32::MAX.into())?;
    let (name, from) = (runtime.file_name(args.text(0)), runtime.readable(args.int(1), size as u64)?);
    runtime.files.replace(&name, runtime.memory.bytes(from, size as usize))
}

fn load_data(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bytes = runtime.files.read(&runtime.file_name(args.text(0)))?;
    let to = runtime.writable(args.int(1), bytes.len() as u64)?;
    runtime.memory.bytes_mut(to, bytes.len()).copy_from_slice(&bytes);
    Ok(())
}

fn flush(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    match args.int(0) {
        0 => runtime.console.flush(),
        number => runtime.files.get(number)?.flush(),
    }
}

fn seek(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.files.get(args.int(0))?.seek(args.int_in(1, 1, i32::MAX.into())? as u64 - 1)
}

fn bytes(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mut room = [0; LONGEST_TEXT];
    let room = &mut room[..args.int_in(0, 1, LONGEST_TEXT as i64)? as usize];
    let count = match args.int(1) {
        0 => runtime.take_keys(room)?,
        number => runtime.files.get(number)?.read(room)?,
    };
    runtime.new_text(&room[..count])
}

fn is_at_end(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::from(match args.int(0) {
        0 => runtime.keys_waiting()? == 0,
        number => runtime.files.get(number)?.is_at_end()?,
    }))
}

fn position(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match args.int(0) {
        0 => runtime.keys_waiting()? as i64,
        number => runtime.files.get(number)?.position() as i64 + 1,
    }))
}

fn length(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match args.int(0) {
        0 => 0,
        number => runtime.files.get(number)?.length()? as i64,
    }))
}
