//! Reading lines, and where and how PRINT shows its text.

use crate::choices::{choice, choices};
use hotline_board::Change;
use hotline_board::costs::{Cost, Figure, Term};
use hotline_graphics::PrintMode;
use hotline_runtime::{
    Arguments, Builtin, FrameEnd, Inline, Move, Outputs, Place, Result, Returns, Runtime, Text,
    Type, Value, command, fail, function, gauge, pure,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("LINE INPUT ##file%, &text", "Reads a whole line from a file.", line_from_file),
    command("LINE INPUT &text", "Reads a whole line.",
        |runtime, args| line_into(runtime, 0, args.place(0)?)),
    command("LINE INPUT prompt$ {,|;} &text", "Shows a prompt and reads a whole line.",
        prompted_line),
    function("POS", Returns::Int, "The console's column, from 1.", column).compiled(),
    function("TAB(column%)", Returns::Text, "The spaces that take PRINT to a column.", tab)
        .inline(Inline::Tab),
    command("CLS [colour%]", "Clears the screen.", clear)
        .cost(Cost::of(Term::Cls).draws(Figure::Clear)),
    command("COLOUR foreground% [, background%]", "Sets the colours of text.", colour).compiled()
        .affected_by(Change::ChainKeepsSettings),
    command("COLOR foreground% [, background%]", "Sets the colours of text.", colour).compiled()
        .affected_by(Change::ChainKeepsSettings),
    command("OPTION CONSOLE {BOTH|SERIAL|SCREEN|NONE}", "Chooses where PRINT shows its text.",
        outputs),
    command("OPTION LCDPANEL NOCONSOLE", "Keeps PRINT off the screen, in later programs too.",
        |runtime, _| {
            runtime.console_mut().is_on_screen = false;
            runtime.screen_mut().clear(None);
            Ok(())
        }),
    command("OPTION LCDPANEL CONSOLE *settings", "Lets PRINT show on the screen.", |runtime, _| {
        runtime.console_mut().is_on_screen = true;
        Ok(())
    }),
    pure("MM.INFO(OPTION CONSOLE)", Returns::Text, "Both if a screen shows it, else Serial.",
        |runtime, _| {
            runtime.new_text(if runtime.has_console_on_screen() {
                "Both"
            } else {
                "Serial"
            })
        }),
    command("OPTION DISPLAY rows% [, columns%]",
        "Sets the size that the terminal is taken to have.", set_size),
    function("MM.WIDTH", Returns::Int, "The columns of text on the screen or the terminal.",
        columns).compiled(),
    function("MM.HEIGHT", Returns::Int, "The rows of text on the screen or the terminal.", rows)
        .compiled(),
    gauge("MM.INFO(OPTION WIDTH)", Returns::Int, "The same as MM.WIDTH.", columns),
    gauge("MM.INFO(OPTION HEIGHT)", Returns::Int, "The same as MM.HEIGHT.", rows),
    function("@(x% [, y%, mode%])", Returns::Text, "In a PRINT, moves the cursor to a pixel.",
        move_cursor).cost(Cost::of(Term::MoveCursor)),
    pure("MM.INFO(HPOS)", Returns::Int, "The pixels to the left of the text cursor.", cursor_x)
        .compiled(),
    pure("MM.INFO(VPOS)", Returns::Int, "The pixels above the text cursor.", cursor_y).compiled(),
    pure("MM.HPOS", Returns::Int, "The same as MM.INFO(HPOS).", cursor_x).compiled(),
    pure("MM.VPOS", Returns::Int, "The same as MM.INFO(VPOS).", cursor_y).compiled(),
    pure("MM.INFO({FCOLOUR|FCOLOR})", Returns::Int, "The colour of text.",
        |runtime, _| Ok(Value::Int(runtime.screen().console.foreground.into()))),
    pure("MM.INFO({BCOLOUR|BCOLOR})", Returns::Int, "The colour behind text.",
        |runtime, _| Ok(Value::Int(runtime.screen().console.background.into()))),
];

fn set_size(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let rows = args.int_in(0, 5, 100)? as u16;
    let columns = args.int_in_or(1, 37, 240, runtime.console().size().0.into())? as u16;
    runtime.console_mut().stated_size = Some((columns, rows));
    Ok(())
}

fn columns(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.text_size().0.into())
}

fn rows(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.text_size().1.into())
}

fn cursor_x(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.cursor().x().into())
}

fn cursor_y(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.cursor().y().into())
}

fn move_cursor(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mode = match args.int_in(2, 0, 7)? {
        1 => PrintMode::Transparent,
        2 => PrintMode::Reversed,
        5 => PrintMode::TransparentReversed,
        _ => PrintMode::Normal,
    };
    runtime.move_in_print(Move {
        x: args.int(0),
        y: args.has(1).then(|| args.int(1)),
        mode,
    });
    Ok(Text::default().into())
}

fn colour_at(args: &Arguments, at: usize) -> Result<Option<u32>> {
    if !args.has(at) {
        return Ok(None);
    }
    Ok(Some(args.int_in(at, 0, 0xFF_FFFF)? as u32))
}

fn clear(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let colour = colour_at(args, 0)?;
    runtime.end_frame(FrameEnd::Show);
    runtime.hide_controls()?;
    runtime.screen_mut().clear(colour);
    runtime.console_mut().clear(colour)
}

fn colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let foreground = colour_at(args, 0)?.unwrap_or(0);
    let background = colour_at(args, 1)?;
    let pen = &mut runtime.screen_mut().console;
    pen.foreground = foreground;
    pen.background = background.unwrap_or(pen.background);
    runtime.console_mut().set_colours(foreground, background)
}

choices! { impl Outputs { Both = "BOTH", Serial = "SERIAL", Screen = "SCREEN", None = "NONE" } }

fn outputs(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.console_mut().outputs = choice(args, 0).unwrap_or(Outputs::Both);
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
    Ok(i64::from(runtime.console().column).into())
}

fn tab(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let column = args.int_in(0, 1, 255)? as u8;
    runtime.way_to_column(column)
}
