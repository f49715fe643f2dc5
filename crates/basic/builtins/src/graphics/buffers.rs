//! Frame buffers and layers, and waiting for the next frame.

use crate::choices::{choice, choices, word_or_letter};
use hotline_board::FirmwareFault;
use hotline_board::costs::{Cost, Figure, Term};
use hotline_board::{Builds, Change};
use hotline_graphics::colour::BLACK;
use hotline_graphics::{Buffer, Canvas, Depth, Point, Rect, Rgb};
use hotline_runtime::storage::Media;
use hotline_runtime::{
    Arguments, Builtin, Effect, FrameEnd, Request, Result, Returns, Runtime, Value, drawing, fail,
    function, requesting,
};
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("FRAMEBUFFER CREATE", "Makes the buffer F.",
        |runtime, args| create(runtime, args, Buffer::Frame)),
    drawing("FRAMEBUFFER CREATE 2", "Makes the buffer 2.",
        |runtime, args| create(runtime, args, Buffer::SecondFrame)),
    drawing("FRAMEBUFFER LAYER [transparent%]", "Makes the layer L.",
        |runtime, args| create(runtime, args, Buffer::Layer)),
    drawing("FRAMEBUFFER LAYER TOP [transparent%]", "Makes the layer T.",
        |runtime, args| create(runtime, args, Buffer::TopLayer)),
    drawing("FRAMEBUFFER WRITE {N|F|2|L|T}", "Sends drawing to a buffer; N is the screen.", write),
    drawing("FRAMEBUFFER WRITE buffer$", "Sends drawing to the buffer that a string names.", write),
    drawing("FRAMEBUFFER CLOSE [{N|F|2|L|T}]", "Discards a buffer, or all of them.", close),
    drawing("FRAMEBUFFER COPY {N|F|2|L|T}, {N|F|2|L|T}", "Copies one buffer to another.", copy)
        .cost(Cost::of(Term::Framebuffer).draws(Figure::CopyBuffer)),
    requesting("FRAMEBUFFER COPY {N|F|2|L|T}, {N|F|2|L|T}, B",
        "Copies, and on a monitor waits for the next frame.", copy_and_wait)
        .effect(Effect::Waits).drawing()
        .cost(Cost::of(Term::Framebuffer).draws(Figure::CopyInBackground)),
    drawing("FRAMEBUFFER MERGE [transparent%, {B|R|A}, period%]",
        "Puts F on the screen with L, or on a monitor 2, over it; R goes on with L until A.", merge)
        .cost(Cost::of(Term::Framebuffer).draws(Figure::Merge))
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 })
        .affected_by(Change::MergeOnMonitor),
    drawing("BLIT MERGE [transparent%, x%, y%, width%, height%, {B|R|A}, period%]",
        "Merges part of F and L.", merge_part).cost(Cost::ESTIMATE.draws(Figure::MergeArea))
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 4 }),
    requesting("FRAMEBUFFER {WAIT|SYNC}", "Waits for the next of sixty frames a second.", wait)
        .effect(Effect::Waits).drawing(),
    function("GETSCANLINE", Returns::Int, "The row that the screen is drawing.", scan_line)
        .only_on(Builds::WithMonitor).compiled(),
    drawing("REFRESH", "Brings the window up to date.", |runtime, _| {
        runtime.refresh_window(true);
        Ok(())
    }).only_on(Builds::WithPanel),
];

const FRAME_NANOSECONDS: u128 = 1_000_000_000 / 60;

choices! {
    impl Buffer { Screen = "N", Frame = "F", SecondFrame = "2", Layer = "L", TopLayer = "T" }
}
choices! { enum MergeMode { Background = "B", Repeat = "R", Abort = "A" } }

/// Returns the buffer that a word or a string names.
pub(super) fn named(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Buffer> {
    let Some(buffer) = word_or_letter(runtime, args, at) else {
        fail!("Invalid syntax")
    };
    Ok(buffer)
}

/// Whether drawing goes straight to a board's LCD, which has no memory for TILEMAP and RAY to draw
/// in. Without a board they draw on any screen.
pub(super) fn writes_to_board_panel(runtime: &Runtime) -> bool {
    let screen = runtime.screen();
    let display = screen.display.as_ref();
    let is_on_screen = display.is_none_or(|display| display.target() == Buffer::Screen);
    runtime.settings().board.is_some() && screen.mode.number.is_none() && is_on_screen
}

/// Whether the screen is in mode 1, and the firmware refuses what that mode cannot show.
pub(super) fn is_checked_mode_one(runtime: &Runtime) -> bool {
    runtime.screen().mode.depth == Depth::Mono && runtime.firmware().has(Change::ModeOneIsChecked)
}

/// Reads a buffer's transparent colour from the first argument. It is a code if the mode has codes.
fn transparent_colour(runtime: &Runtime, args: &Arguments) -> Result<Rgb> {
    let depth = runtime.screen().mode.buffer_depth();
    Ok(match depth.codes() {
        Some(codes) => depth.colour_of(args.int_in(0, 0, codes as i64 - 1)? as u8),
        None => depth.reduce(args.colour_or(0, BLACK)?),
    })
}

fn create(runtime: &mut Runtime, args: &Arguments, buffer: Buffer) -> Result<()> {
    if buffer == Buffer::TopLayer && is_checked_mode_one(runtime) {
        fail!("Invalid for this screen mode");
    }
    let transparent = transparent_colour(runtime, args)?;
    let mode = runtime.screen().mode;
    runtime.reserve_media(Canvas::bytes_for(mode.width, mode.height))?;
    if runtime.screen_mut().display().buffer(buffer).is_err() {
        runtime.reserve_on_board(Media::Buffer(buffer))?;
    }
    Ok(runtime.screen_mut().display().create(buffer, transparent)?)
}

fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let buffer = named(runtime, args, 0)?;
    Ok(runtime.screen_mut().display().write_to(buffer)?)
}

fn close(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.has(0) {
        let buffer = named(runtime, args, 0)?;
        // The screen itself cannot be closed.
        if buffer != Buffer::Screen {
            runtime.screen_mut().display().close(buffer);
        }
        return Ok(());
    }
    for buffer in Buffer::OFF_SCREEN {
        runtime.screen_mut().display().close(buffer);
    }
    Ok(())
}

fn copy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let from = named(runtime, args, 0)?;
    let to = named(runtime, args, 1)?;
    runtime.end_frame(FrameEnd::Show);
    let display = runtime.screen_mut().display();
    Ok(display.copy(from, display.view().bounds(), to, Point::default(), None)?)
}

/// On a panel, B asks for the copy to be made in the background instead.
fn copy_and_wait(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    copy(runtime, args)?;
    if runtime.screen().mode.number.is_some() {
        wait(runtime, args)
    } else {
        Ok(Request::Continue)
    }
}

fn merge(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let whole = runtime.screen_mut().display().view().bounds();
    let mode = choice(args, 1);
    if matches!(mode, None | Some(MergeMode::Background)) && merges_second_buffer(runtime) {
        let transparent = transparent_colour(runtime, args)?;
        runtime.end_frame(FrameEnd::Show);
        if mode == Some(MergeMode::Background) {
            runtime.hold_until(next_frame(runtime))?;
        }
        let display = runtime.screen_mut().display();
        return Ok(display.merge_with(Buffer::SecondFrame, whole, transparent)?);
    }
    merge_area(runtime, whole, args.coded_colour(0)?, mode)
}

/// Whether it is buffer 2 that goes over F. Without that change, a monitor's layer comes first.
fn merges_second_buffer(runtime: &Runtime) -> bool {
    let firmware = runtime.firmware();
    let screen = runtime.screen();
    let exists = |buffer| {
        screen
            .display
            .as_ref()
            .is_some_and(|display| display.buffer(buffer).is_ok())
    };
    if screen.mode.number.is_none() || !firmware.allows(Change::MergeOnMonitor) {
        return false;
    }
    firmware.has(Change::MergeOnMonitor) || (exists(Buffer::SecondFrame) && !exists(Buffer::Layer))
}

fn merge_part(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    args.require(4)?;
    let area = args.positive_area(1, 3);
    merge_area(runtime, area, args.coded_colour(0)?, choice(args, 5))
}

fn merge_area(
    runtime: &mut Runtime,
    area: Rect,
    transparent: Option<Rgb>,
    mode: Option<MergeMode>,
) -> Result<()> {
    runtime.end_frame(FrameEnd::Show);
    let display = runtime.screen_mut().display();
    let transparent = transparent.unwrap_or(BLACK);
    match mode {
        Some(MergeMode::Repeat) => display.start_merging(area, transparent)?,
        Some(MergeMode::Abort) => display.stop_merging(),
        Some(MergeMode::Background) | None => display.merge(area, transparent)?,
    }
    Ok(())
}

/// Returns the nanoseconds since the current frame began.
fn into_frame(runtime: &Runtime) -> u128 {
    runtime.now().as_nanos() % FRAME_NANOSECONDS
}

fn next_frame(runtime: &Runtime) -> Duration {
    let remaining = Duration::from_nanos((FRAME_NANOSECONDS - into_frame(runtime)) as u64);
    runtime.now().saturating_add(remaining)
}

fn wait(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    Ok(Request::WaitUntil(next_frame(runtime)))
}

/// A monitor has 525 rows in a frame, of which the last 45 are blank.
fn scan_line(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let rows = if runtime.screen().mode.number.is_some() {
        525
    } else {
        runtime.screen().mode.height
    };
    Ok(((into_frame(runtime) * rows as u128 / FRAME_NANOSECONDS) as i64).into())
}
