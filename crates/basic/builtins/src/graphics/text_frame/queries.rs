//! The functions that tell what is in a text frame. Without one, they see an empty frame.

use super::{frame, in_its_builds, place_in};
use hotline_graphics::Rect;
use hotline_graphics::text_frame::{Panel, TextFrame};
use hotline_runtime::{Arguments, Builtin, Function, Result, Returns, Runtime, Value, fail, gauge};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    query("FRAME(WIDTH)", "The frame's columns.", |runtime, _| Ok(bounds(runtime).width().into())),
    query("FRAME(HEIGHT)", "The frame's rows.", |runtime, _| Ok(bounds(runtime).height().into())),
    query("FRAME(PANELS)", "How many panels there are, overlays included.",
        |runtime, _| Ok(count(runtime, TextFrame::panel_count))),
    query("FRAME(OVERLAYS)", "How many overlays there are.",
        |runtime, _| Ok(count(runtime, TextFrame::overlay_count))),
    query("FRAME(ACTIVE panel%)", "1 if there is such a panel.", is_active),
    query("FRAME(VISIBLE panel%)", "1 if an overlay is shown.", is_visible),
    query("FRAME(PW panel%)", "A panel's columns.",
        |runtime, args| Ok(panel(runtime, args)?.area.width().into())),
    query("FRAME(PH panel%)", "A panel's rows.",
        |runtime, args| Ok(panel(runtime, args)?.area.height().into())),
    query("FRAME(PX panel%)", "The column of a panel's cursor.",
        |runtime, args| Ok(panel(runtime, args)?.cursor.x().into())),
    query("FRAME(PY panel%)", "The row of a panel's cursor.",
        |runtime, args| Ok(panel(runtime, args)?.cursor.y().into())),
    query("FRAME(FC panel%)", "The code of a panel's colour.",
        |runtime, args| Ok(Value::Int(panel(runtime, args)?.colours.foreground.into()))),
    query("FRAME(BC panel%)", "The code of a panel's background.",
        |runtime, args| Ok(Value::Int(panel(runtime, args)?.colours.background.into()))),
    query("FRAME(VW panel%)", "The columns of a panel's VBUF, or 0.",
        |runtime, args| Ok(buffer_bounds(runtime, args)?.map_or(0, Rect::width).into())),
    query("FRAME(VH panel%)", "The rows of a panel's VBUF, or 0.",
        |runtime, args| Ok(buffer_bounds(runtime, args)?.map_or(0, Rect::height).into())),
    query("FRAME(SX panel%)", "The first column of a panel's VBUF that shows.",
        |runtime, args| Ok(panel(runtime, args)?.scroll().x().into())),
    query("FRAME(SY panel%)", "The first row of a panel's VBUF that shows.",
        |runtime, args| Ok(panel(runtime, args)?.scroll().y().into())),
    query("FRAME(CELL x%, y%)",
        "A cell's character, plus 256 times its colour and 4096 times its background.", cell),
    query("FRAME(PCELL panel%, x%, y%)", "The same for a cell of a panel.", panel_cell),
];

const fn query(signature: &'static str, help: &'static str, run: Function) -> Builtin {
    in_its_builds(gauge(signature, Returns::Int, help, run))
}

fn existing(runtime: &Runtime) -> Option<&TextFrame> {
    runtime.screen().engines.text_frame.as_deref()
}

fn bounds(runtime: &Runtime) -> Rect {
    existing(runtime).map_or(Rect::new(0, 0, 0, 0), |frame| frame.main.bounds())
}

fn count(runtime: &Runtime, counter: fn(&TextFrame) -> usize) -> Value {
    Value::Int(existing(runtime).map_or(0, counter) as i64)
}

fn panel_number(runtime: &Runtime, args: &Arguments) -> Result<usize> {
    args.number(0, existing(runtime).map_or(0, TextFrame::last_panel))
}

fn panel<'a>(runtime: &'a Runtime, args: &Arguments) -> Result<&'a Panel> {
    let number = panel_number(runtime, args)?;
    match existing(runtime).and_then(|frame| frame.panel(number)) {
        Some(panel) => Ok(panel),
        None => fail!("Panel {number} not active"),
    }
}

fn buffer_bounds(runtime: &Runtime, args: &Arguments) -> Result<Option<Rect>> {
    let buffer = panel(runtime, args)?.buffer.as_ref();
    Ok(buffer.map(|buffer| buffer.grid.bounds()))
}

fn is_active(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let number = panel_number(runtime, args)?;
    Ok(Value::Int(frame(runtime)?.panel(number).is_some().into()))
}

fn is_visible(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let number = panel_number(runtime, args)?;
    match frame(runtime)?.overlay(number) {
        Some(overlay) => Ok(Value::Int(overlay.is_visible().into())),
        None => fail!("Panel {number} is not an overlay"),
    }
}

fn cell(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let at = place_in(bounds(runtime), args, 0)?;
    let cell = frame(runtime)?.main.get(at.x(), at.y());
    Ok(Value::Int(cell.unwrap_or_default().0.into()))
}

fn panel_cell(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let at = place_in(panel(runtime, args)?.page(), args, 1)?;
    Ok(Value::Int(super::panel(runtime, args)?.cell(at).0.into()))
}
