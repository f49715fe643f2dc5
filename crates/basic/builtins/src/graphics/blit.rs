//! Copying blocks of pixels: on the screen, between buffers, and to and from memory.

use super::{buffers, flash, images};
use crate::choices::{choice, choices};
use hotline_board::costs::{Cost, Figure, Term};
use hotline_board::{Change, Video};
use hotline_graphics::colour::{BLACK, SIXTEEN};
use hotline_graphics::{Canvas, Depth, Packing, Patch};
use hotline_runtime::devices::screen::Saved;
use hotline_runtime::storage::Media;
use hotline_runtime::{Arguments, Builtin, Compiled, Result, Runtime, drawing, fail, fault};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("BLIT x%, y%, tox%, toy%, width%, height%", "Copies part of the screen.", copy)
        .cost(Cost::of(Term::Blit).draws(Figure::MoveArea)).compiled(),
    drawing("SPRITE x%, y%, tox%, toy%, width%, height%", "The same as BLIT.", copy)
        .cost(Cost::of(Term::Blit).draws(Figure::MoveArea)),
    drawing("BLIT READ #block%, x%, y%, width%, height%", "Saves part of the screen as a block.",
        read).cost(Cost::ESTIMATE.draws(Figure::ReadBlock)).compiled(),
    drawing("BLIT {LOAD|LOADBMP} #block%, file$ [, x%, y%, width%, height%]",
        "Reads a block from a BMP file.", load),
    drawing("BLIT WRITE #block%, x%, y% [, how%]",
        "Draws a block: 1 and 2 mirror it, and 4 leaves out black.", write)
        .cost(Cost::of(Term::Blit).draws(Figure::WriteBlock)).compiled(),
    drawing("BLIT CLOSE #block%", "Discards a block.",
        |runtime, args| take(runtime, args).map(drop)).compiled(),
    drawing("BLIT {MEMORY|COMPRESSED} address%, x%, y% [, transparent%]",
        "Draws a picture that is packed in memory.", from_memory)
        .cost(Cost::ESTIMATE.draws(Figure::Packed)).compiled_only(Compiled::WithWord("MEMORY")),
    drawing("SPRITE {MEMORY|COMPRESSED} address%, x%, y% [, transparent%]",
        "The same as BLIT MEMORY.", from_memory).cost(Cost::ESTIMATE.draws(Figure::Packed))
        .compiled_only(Compiled::WithWord("MEMORY")),
    drawing("BLIT FRAMEBUFFER {N|F|2|L|T}, {N|F|2|L|T}, x%, y%, tox%, toy%, width%, height% [, \
        transparent%]",
        "Copies part of one buffer to another.", between_buffers)
        .cost(Cost::of(Term::Blit).draws(Figure::CopyArea)).compiled(),
    drawing("SPRITE FRAMEBUFFER {N|F|2|L|T}, {N|F|2|L|T}, x%, y%, tox%, toy%, width%, height% [, \
        transparent%]",
        "The same as BLIT FRAMEBUFFER.", between_buffers)
        .cost(Cost::of(Term::Blit).draws(Figure::CopyArea)),
    drawing("BLIT RESIZE {N|F|2|L|T}, {N|F|2|L|T}, x%, y%, width%, height%, tox%, toy%, towidth%, \
        toheight% [, transparent%]",
        "Copies part of one buffer to another, at a new size.", resize)
        .cost(Cost::ESTIMATE.draws(Figure::Resize)),
    drawing("BLIT FLASH slot%, {N|F|2|L|T}, x%, y%, tox%, toy%, width%, height% [, transparent%]",
        "Copies part of the image in a flash slot.", from_flash)
        .cost(Cost::ESTIMATE.draws(Figure::CopyArea)).compiled(),
    drawing("TRIANGLE SAVE #block%, x1%, y1%, x2%, y2%, x3%, y3%",
        "Saves a triangle of the screen as a block.", save_triangle),
    drawing("TRIANGLE RESTORE #block%", "Puts a saved triangle back and discards it.",
        restore_triangle),
];

const MAX_BLOCKS: usize = 64;

choices! { enum Layout { Plain = "MEMORY", Compressed = "COMPRESSED" } }

fn keep(runtime: &mut Runtime, number: usize, saved: Saved) -> Result<()> {
    if runtime.screen().saved.contains_key(&number) {
        fail!("Buffer in use");
    }
    let bytes = saved.bytes();
    runtime.reserve_media(bytes)?;
    if let Saved::Block(_) = saved {
        runtime.reserve_on_board(Media::Block { bytes })?;
    }
    runtime.screen_mut().saved.insert(number, saved);
    Ok(())
}

fn take(runtime: &mut Runtime, args: &Arguments) -> Result<Saved> {
    runtime
        .screen_mut()
        .saved
        .remove(&args.number(0, MAX_BLOCKS)?)
        .ok_or_else(|| fault("Buffer not in use"))
}

fn copy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let canvas = runtime.screen_mut().canvas();
    let area = args.positive_area(0, 4);
    canvas.copy_within(area, args.point(2));
    if runtime.firmware().has(Change::BlitMovesTiles)
        && let Some(display) = &mut runtime.screen_mut().display
    {
        display.copy_tiles(area, args.point(2));
    }
    Ok(())
}

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_BLOCKS)?;
    let canvas = runtime.screen_mut().display().view();
    let block = canvas.cut(args.positive_area(1, 3).intersection(canvas.bounds()));
    if block.pixels().is_empty() {
        Ok(())
    } else {
        keep(runtime, number, Saved::Block(block))
    }
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let block = images::part_of_bmp(runtime, args, 2)?;
    keep(runtime, args.number(1, MAX_BLOCKS)?, Saved::Block(block))
}

fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_BLOCKS)?;
    let (mirror, leaves_out_black) = args.orientation(3, 0)?;
    runtime.screen_mut().with_canvas(|screen, canvas| {
        let Some(Saved::Block(block)) = screen.saved.get(&number) else {
            fail!("Buffer not in use")
        };
        let transparent = leaves_out_black.then_some(BLACK);
        canvas.paste_mirrored(block, args.point(1), mirror, transparent);
        Ok(())
    })
}

/// Draws a picture that starts with its width and height in 16 bits each. If the top bit of either
/// is set, the pixels are run-length encoded.
fn from_memory(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let address = runtime.readable(args.int(1), 4)?;
    let header = runtime.memory().bytes(address, 4);
    let sides = [0, 2].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
    let has_runs =
        choice(args, 0) == Some(Layout::Compressed) || (sides[0] | sides[1]) & 0x8000 != 0;
    let [width, height] = sides.map(|side| side & 0x7FFF);
    if width.max(height) > Canvas::MAX_SIDE {
        fail!("Invalid dimensions, w={width}, h={height}");
    }
    runtime.reserve_media(Canvas::bytes_for(width, height))?;
    let size = runtime.readable_size(args.int(1)) as usize;
    let bytes = &runtime.memory().bytes(address, size)[4..];
    let packing = if has_runs {
        Packing::Runs
    } else {
        Packing::Nibbles
    };
    let codes = packing.unpack(bytes.iter().copied());
    let colours = codes.map(|code| SIXTEEN[usize::from(code)]);
    let picture = Canvas::from_colours(width, height, Depth::Rgb121, colours);
    let transparent = args.coded_colour(4)?;
    runtime
        .screen_mut()
        .canvas()
        .paste(&picture, args.point(2), transparent);
    Ok(())
}

fn between_buffers(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let from = buffers::named(runtime, args, 0)?;
    let to = buffers::named(runtime, args, 1)?;
    let area = args.positive_area(2, 6);
    let is_vga = runtime
        .settings()
        .board
        .is_some_and(|board| board.video == Video::Vga);
    let checks_source = is_vga && runtime.firmware().has(Change::BlitSourceIsChecked);
    let display = runtime.screen_mut().display();
    if checks_source && !area.is_empty() && area.intersection(display.view().bounds()) != area {
        fail!("Number out of bounds");
    }
    let transparent = args.coded_colour(8)?;
    Ok(display.copy(from, area, to, args.point(4), transparent)?)
}

fn resize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let from = buffers::named(runtime, args, 0)?;
    let to = buffers::named(runtime, args, 1)?;
    let area = args.positive_area(2, 4);
    runtime.reserve_media(Canvas::bytes_to_cut(area))?;
    let display = runtime.screen_mut().display();
    let source = display.buffer(from)?.cut(area);
    let target = display.buffer_mut(to)?;
    target.stretch(&source, args.positive_area(6, 8), args.coded_colour(10)?);
    Ok(())
}

fn from_flash(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if buffers::is_checked_mode_one(runtime) {
        fail!("Not available in mode 1");
    }
    let slot = args.number(0, runtime.image_slots())?;
    let part = flash::part_of_image(runtime, slot, args.positive_area(2, 6))?;
    let to = buffers::named(runtime, args, 1)?;
    let target = runtime.screen_mut().display().buffer_mut(to)?;
    target.paste(&part, args.point(4), args.coded_colour(8)?);
    Ok(())
}

fn save_triangle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let corners = [1, 3, 5].map(|at| args.point(at));
    let patch = Patch::of_polygon(runtime.screen_mut().display().view(), &corners);
    keep(runtime, args.number(0, MAX_BLOCKS)?, Saved::Triangle(patch))
}

fn restore_triangle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    match take(runtime, args)? {
        Saved::Triangle(patch) => patch.restore(runtime.screen_mut().canvas()),
        block => {
            let number = args.number(0, MAX_BLOCKS)?;
            runtime.screen_mut().saved.insert(number, block);
            fail!("Invalid buffer for restore");
        }
    }
    Ok(())
}
