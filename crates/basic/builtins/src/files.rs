//! Opening, reading and closing files.

use hotline_runtime::Returns::{Int, Text as Str};
use hotline_runtime::files::{MAX_OPEN, OpenMode};
use hotline_runtime::{
    Arguments, Builtin, Effect, Hardware, MAX_TEXT_LENGTH, Result, Runtime, Value, WhenIdle,
    command, fail, function, unsupported,
};

/// LOF gives this for a serial port: the free bytes of its empty transmit buffer.
const ROOM_TO_SEND: i64 = 256;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("OPEN name$ FOR ~mode AS #file%", "Opens a file for INPUT, OUTPUT, APPEND or RANDOM.",
        open),
    unsupported("OPEN port$ AS GPS *settings", |_, _| fail!("GPS is not supported")),
    command("OPEN port$ AS #file%",
        "Opens a serial port, such as \"COM1:9600\", which has nothing on it.", open_port)
        .inert(Hardware::SerialDevice),
    command("CLOSE #file%, ...", "Writes out and closes files.", close),
    command("FLUSH #file%", "Writes out what has been printed to a file.", flush),
    command("SEEK #file%, position%", "Moves to a byte of a file, counting from 1.", seek),
    function("INPUT$(count%, #file%)", Str,
        "At most so many bytes of a file, or with 0 waiting keys.", bytes)
        .consuming().when_idle(WhenIdle::ReadsNothing),
    function("EOF(#file%)", Int, "Whether a file is at its end, or with 0 whether no key waits.",
        is_at_end)
        .when_idle(WhenIdle::Tells(1)),
    function("LOC(#file%)", Int, "The position in a file, from 1, or with 0 the keys that wait.",
        position)
        .when_idle(WhenIdle::Tells(0)),
    function("LOF(#file%)", Int, "The length of a file.", length),
    command("SAVE DATA file$, address%, size%", "Writes bytes of a variable to a file.", save_data),
    command("LOAD DATA file$, address%", "Reads a whole file into a variable.", load_data)
        .effect(Effect::AnyVariable),
];

fn names_a_port(name: &[u8]) -> bool {
    match name.split_at_checked(3) {
        Some((word, [b'1'..=b'6', b':', ..])) => word.eq_ignore_ascii_case(b"COM"),
        _ => false,
    }
}

fn open_port(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if !names_a_port(runtime.bytes(args.text(0))) {
        fail!("Invalid COM port");
    }
    runtime.files_mut().open_port(args.int(1))?;
    Ok(())
}

fn open(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if names_a_port(runtime.bytes(args.text(0))) {
        fail!("A serial port is opened without FOR");
    }
    let mode = match &runtime.bytes(args.text(1)).to_ascii_uppercase()[..] {
        b"INPUT" => OpenMode::Input,
        b"OUTPUT" => OpenMode::Output,
        b"APPEND" => OpenMode::Append,
        b"RANDOM" => OpenMode::Random,
        _ => fail!("File access mode"),
    };
    let name = runtime.file_name(args.text(0));
    runtime.files_mut().open(&name, mode, args.int(2))
}

fn close(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    for at in 0..args.count() {
        let number = args.int_in(at, 1, MAX_OPEN as i64)?;
        runtime.files_mut().close(number)?;
    }
    Ok(())
}

fn save_data(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let size = args.int_in(2, 1, i32::MAX.into())?;
    let name = runtime.file_name(args.text(0));
    let from = runtime.readable(args.int(1), size as u64)?;
    let (files, memory) = runtime.files_and_memory();
    files.replace(&name, memory.bytes(from, size as usize))
}

fn load_data(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bytes = runtime.read_within_limit(&runtime.file_name(args.text(0)))?;
    let to = runtime.writable(args.int(1), bytes.len() as u64)?;
    runtime
        .memory_mut()
        .bytes_mut(to, bytes.len())
        .copy_from_slice(&bytes);
    Ok(())
}

fn flush(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    match args.int(0) {
        0 => runtime.console_mut().flush(),
        number => runtime.files_mut().get(number)?.flush(),
    }
}

fn seek(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let file = runtime.files_mut().get(args.int(0))?;
    let position = args.int_in(1, 1, i32::MAX.into())?;
    file.seek(position as u64 - 1)
}

fn bytes(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let wanted = args.int_in(0, 1, MAX_TEXT_LENGTH as i64)? as usize;
    let mut buffer = [0; MAX_TEXT_LENGTH];
    let room = &mut buffer[..wanted];
    let count = match args.int(1) {
        0 => runtime.take_keys(room)?,
        number => runtime.files_mut().get(number)?.read(room)?,
    };
    runtime.new_text(&room[..count])
}

fn is_at_end(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::from(match args.int(0) {
        0 => runtime.keys_waiting()? == 0,
        number => runtime.files_mut().get(number)?.is_at_end()?,
    }))
}

fn position(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match args.int(0) {
        0 => runtime.keys_waiting()? as i64,
        number if runtime.files_mut().get(number)?.is_port => 0,
        number => runtime.files_mut().get(number)?.position() as i64 + 1,
    }))
}

fn length(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match args.int(0) {
        0 => 0,
        number if runtime.files_mut().get(number)?.is_port => ROOM_TO_SEND,
        number => runtime.files_mut().get(number)?.length()? as i64,
    }))
}
