//! Loading and saving pictures.

use hotline_board::Builds;
use hotline_board::FirmwareFault;
use hotline_board::costs::{Cost, Figure};
use hotline_graphics::colour::BLACK;
use hotline_graphics::images::{Image, dither, encode_bmp, shrink};
use hotline_graphics::{Buffer, Canvas, Point, Rect, Rgb};
use hotline_runtime::{Arguments, Builtin, Result, Runtime, Text, drawing, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("LOAD IMAGE file$ [, x%, y%, dither%, fromx%, fromy%]", "Draws a BMP file.",
        |runtime, args| load(runtime, args, "bmp")).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("LOAD BMP file$ [, x%, y%, dither%, fromx%, fromy%]", "The same as LOAD IMAGE.",
        |runtime, args| load(runtime, args, "bmp")).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("LOAD JPG file$ [, x%, y%, dither%, fromx%, fromy%, shrink%]", "Draws a JPEG file.",
        |runtime, args| load(runtime, args, "jpg")).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("LOAD PNG file$ [, x%, y%, transparent%, cutoff%]",
        "Draws a PNG file; with -1 its clear parts are left out.", load_png)
        .only_on(Builds::Rp2350).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("SAVE IMAGE file$ [, x%, y%, width%, height%]",
        "Saves the screen, or part of it, as a BMP file.", save)
        .with_fault(FirmwareFault::EmptyArgument { first: 1, last: 3 }),
    drawing("SAVE COMPRESSED IMAGE file$ [, x%, y%, width%, height%]", "The same as SAVE IMAGE.",
        save)
        .with_fault(FirmwareFault::EmptyArgument { first: 1, last: 3 }),
];

pub(super) fn decode(runtime: &mut Runtime, name: Text, extension: &str) -> Result<Image> {
    let file = runtime.read_file(name, extension)?;
    runtime.reserve_media(Image::bytes_to_decode(&file).saturating_add(file.len() as u64))?;
    Ok(Image::decode(&file)?)
}

/// Reads part of a BMP file. The five arguments from `at` are the file, and the corner and size of
/// the part, which by default is all the rest.
pub(super) fn part_of_bmp(runtime: &mut Runtime, args: &Arguments, at: usize) -> Result<Canvas> {
    let picture = decode(runtime, args.text(at), "bmp")?.opaque();
    let x = args.int(at + 1);
    let y = args.int(at + 2);
    let whole = picture.bounds();
    let rest = |from: i64, side: i64| side.saturating_sub(from);
    let width = args.int_or(at + 3, rest(x, whole.width()));
    let height = args.int_or(at + 4, rest(y, whole.height()));
    let area = Rect::new(x, y, width, height);
    if area.is_empty() || area.intersection(whole) != area {
        fail!("Coordinates");
    }
    Ok(picture.cut(area))
}

fn load(runtime: &mut Runtime, args: &Arguments, extension: &str) -> Result<()> {
    let mut picture = decode(runtime, args.text(0), extension)?.opaque();
    let mut corner = args.point(4);
    let factor = args.int_in_or(6, 1, 8, 1)?;
    if factor > 1 {
        picture = shrink(&picture, corner, factor as usize);
        // Only a negative corner still matters after shrinking: it makes a margin.
        corner = Point::new(corner.x().min(0) / factor, corner.y().min(0) / factor);
    }
    let canvas = runtime.screen_mut().canvas();
    if args.int_in_or(3, -1, 7, -1)? >= 0 {
        dither(&mut picture, canvas.depth());
    }
    let from = Rect::new(
        corner.x(),
        corner.y(),
        picture.width() as i64,
        picture.height() as i64,
    );
    canvas.blit(&picture, from, args.point(1), None);
    Ok(())
}

fn load_png(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let background = if args.has(3) {
        args.coded_colour(3)?
    } else {
        Some(BLACK)
    };
    let cutoff = args.int_in_or(4, 1, 254, 20)? as u8;
    let image = decode(runtime, args.text(0), "png")?;
    let corner = args.point(1);
    let canvas = runtime.screen_mut().canvas();
    for (x, y, colour, opacity) in image.pixels() {
        let shown: Option<Rgb> = if opacity > cutoff {
            Some(colour)
        } else {
            background
        };
        if let Some(colour) = shown {
            canvas.set(corner.x() + x, corner.y() + y, colour);
        }
    }
    Ok(())
}

/// The screen is saved as it is seen, with its layers and its colour map.
fn save(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let display = runtime.screen_mut().display();
    let whole = if display.target() == Buffer::Screen {
        display.picture()
    } else {
        display.view().clone()
    };
    let area = if args.has(1) {
        args.require(4)?;
        args.positive_area(1, 3)
    } else {
        whole.bounds()
    };
    let file = encode_bmp(&whole.cut(area.intersection(whole.bounds())))?;
    runtime.replace_file(args.text(0), "bmp", &file)
}
