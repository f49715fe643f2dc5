//! Reading lines, and the column that PRINT has reached.

use crate::*;

pub const BUILTINS: &[Builtin] = &[
    command("LINE INPUT ##file%, &text", "Reads a whole line from a file.", line_from_file),
    command("LINE INPUT &text", "Reads a whole line.", |runtime, args| line_into(runtime, 0, args.place(0)?)),
    command("LINE INPUT prompt$ {,|;} &text", "Shows a prompt and reads a whole line.", prompted_line),
    function("POS", Returns::Int, "The console's column, from 1.", column),
    function("TAB(column%)", Returns::Text, "The spaces that take PRINT to a column.", tab),
];

fn line_into(runtime: &mut Runtime, channel: i64, place: Place) -> Result<()> {
    place.check_writable()?;
    if !matches!(place.ty, Type::Text(_)) {
        fail!("Invalid variable");
    }
    let line = runtime.read_line(channel)?;
    runtime.store_bytes(place, &line)
}

fn line_from_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    line_into(runtime, args.int(0), args.place(1)?)
}

fn prompted_line(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.print(&runtime.buffer(args.text(0)))?;
    line_into(runtime, 0, args.place(2)?)
}

fn column(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(i64::from(runtime.console.column).into())
}

fn tab(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let wanted = args.int_in(0, 1, 255)? as usize;
    let (line_end, from) = match runtime.console.column as usize {
        column if column > wanted => ("\r\n", 1),
        column => ("", column),
    };
    runtime.new_text(format!("{line_end}{:1$}", "", wanted - from))
}
