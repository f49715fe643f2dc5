//! Reading lines, and where and how PRINT shows its text.

use crate::*;

pub const BUILTINS: &[Builtin] = &[
    command("LINE INPUT ##file%, &text", "Reads a whole line from a file.", line_from_file),
    command("LINE INPUT &text", "Reads a whole line.", |runtime, args| line_into(runtime, 0, args.place(0)?)),
    command("LINE INPUT prompt$ {,|;} &text", "Shows a prompt and reads a whole line.", prompted_line),
    function("POS", Returns::Int, "The console's column, from 1.", column),
    function("TAB(column%)", Returns::Text, "The spaces that take PRINT to a column.", tab),
    command("CLS [colour%]", "Clears the screen.", clear),
    command("COLOUR foreground% [, background%]", "Sets the colours of text.", colour),
    command("COLOR foreground% [, background%]", "Sets the colours of text.", colour),
    command("OPTION CONSOLE {BOTH|SERIAL|SCREEN|NONE}", "Chooses where PRINT shows its text.", outputs),
    function("MM.INFO(HPOS)", Returns::Int, "The pixels to the left of the text cursor.", |runtime, _| {
        Ok(Value::Int(i64::from(runtime.console.cursor().0) * CELL.0))
    }),
    function("MM.INFO(VPOS)", Returns::Int, "The pixels above the text cursor.", |runtime, _| {
        Ok(Value::Int(i64::from(runtime.console.cursor().1) * CELL.1))
    }),
];

/// The pixels that a terminal's character stands for: those of the first font.
const CELL: (i64, i64) = (8, 12);

fn colour_at(args: &Arguments, at: usize) -> Result<Option<u32>> {
    args.has(at).then(|| Ok(args.int_in(at, 0, 0xFF_FFFF)? as u32)).transpose()
}

fn clear(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.console.clear(colour_at(args, 0)?)
}

fn colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.console.set_colours(colour_at(args, 0)?.unwrap_or(0), colour_at(args, 1)?)
}

fn outputs(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let choices = [Outputs::Both, Outputs::Serial, Outputs::Screen, Outputs::None];
    runtime.console.outputs = choices[usize::from(args.word(0).unwrap_or(0))];
    Ok(())
}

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
