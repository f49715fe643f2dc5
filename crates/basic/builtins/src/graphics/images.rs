//! Loading and saving pictures.

use super::modes::reads_shown_colours;
use hotline_board::FirmwareFault;
use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Change, Firmware};
use hotline_graphics::colour::BLACK;
use hotline_graphics::images::{
    Format, Image, dither, encode_bmp, encode_compact_bmp, encode_png, is_interlaced_png, shrink,
};
use hotline_graphics::{Buffer, Canvas, Depth, Point, Rect, Rgb};
use hotline_runtime::{Arguments, Builtin, Result, Runtime, Text, drawing, fail, fault};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("LOAD IMAGE file$ [, x%, y%, dither%, fromx%, fromy%]", "Draws a BMP file.",
        |runtime, args| load(runtime, args, Format::Bmp))
        .cost(Cost::ESTIMATE.draws(Figure::Image))
        .parameters_since(3, Firmware::V6_03),
    drawing("LOAD BMP file$ [, x%, y%, dither%, fromx%, fromy%]", "The same as LOAD IMAGE.",
        |runtime, args| load(runtime, args, Format::Bmp))
        .cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("LOAD JPG file$ [, x%, y%, dither%, fromx%, fromy%, shrink%]", "Draws a JPEG file.",
        |runtime, args| load(runtime, args, Format::Jpeg))
        .cost(Cost::ESTIMATE.draws(Figure::Image))
        .parameters_since(3, Firmware::V6_03),
    drawing("LOAD PNG file$ [, x%, y%, transparent%, cutoff%]",
        "Draws a PNG file; with -1 its clear parts are left out.", load_png)
        .only_on(Builds::Rp2350).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("LOAD PNG file$ [, x%, y%, transparent%, cutoff%, fromx%, fromy%]",
        "Draws a PNG file from one of its pixels on.", load_png)
        .since(Firmware::V7_00).only_on(Builds::Rp2350).cost(Cost::ESTIMATE.draws(Figure::Image)),
    drawing("SAVE PNG file$ [, x%, y%, width%, height%]",
        "Saves the screen, or part of it, as a PNG file.",
        |runtime, args| save(runtime, args, Format::Png))
        .since(Firmware::V7_00).only_on(Builds::Rp2350),
    drawing("SAVE IMAGE file$ [, x%, y%, width%, height%]",
        "Saves the screen, or part of it, as a BMP file.", save_bmp)
        .with_fault(FirmwareFault::EmptyArgument { first: 1, last: 3 }),
    drawing("SAVE COMPRESSED IMAGE file$ [, x%, y%, width%, height%]", "The same as SAVE IMAGE.",
        save_bmp)
        .with_fault(FirmwareFault::EmptyArgument { first: 1, last: 3 }),
];

pub(super) fn decode(runtime: &mut Runtime, name: Text, format: Format) -> Result<Image> {
    let file = runtime.read_file(name, format.extension())?;
    runtime.reserve_media(Image::bytes_to_decode(&file).saturating_add(file.len() as u64))?;
    if runtime.firmware().has(Change::PictureFormatIsChecked) {
        return decode_strictly(&file, format);
    }
    Ok(Image::decode(&file)?)
}

/// Decodes a file only if it has the format that its command reads.
fn decode_strictly(file: &[u8], format: Format) -> Result<Image> {
    const BAD_PNG: &str = "Invalid or damaged PNG file";
    let has_format = Format::of(file) == Some(format);
    match format {
        Format::Bmp if !has_format => fail!("Invalid BMP file"),
        Format::Png if !has_format => fail!("{BAD_PNG}"),
        Format::Png if is_interlaced_png(file) => fail!("Interlaced PNG not supported"),
        Format::Png => Image::decode(file).map_err(|_| fault(BAD_PNG)),
        Format::Bmp | Format::Jpeg => Ok(Image::decode(file)?),
    }
}

/// Reads part of a BMP file. The five arguments from `at` are the file, and the corner and size of
/// the part, which by default is all the rest.
pub(super) fn part_of_bmp(runtime: &mut Runtime, args: &Arguments, at: usize) -> Result<Canvas> {
    let picture = decode(runtime, args.text(at), Format::Bmp)?.opaque();
    part_of(&picture, args, at + 1)
}

/// Cuts out the part of a picture that the four arguments from `at` give.
pub(super) fn part_of(picture: &Canvas, args: &Arguments, at: usize) -> Result<Canvas> {
    let x = args.int(at);
    let y = args.int(at + 1);
    let whole = picture.bounds();
    let rest = |from: i64, side: i64| side.saturating_sub(from);
    let width = args.int_or(at + 2, rest(x, whole.width()));
    let height = args.int_or(at + 3, rest(y, whole.height()));
    let area = Rect::new(x, y, width, height);
    if area.is_empty() || area.intersection(whole) != area {
        fail!("Coordinates");
    }
    Ok(picture.cut(area))
}

fn load(runtime: &mut Runtime, args: &Arguments, format: Format) -> Result<()> {
    let mut picture = decode(runtime, args.text(0), format)?.opaque();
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
    let image = decode(runtime, args.text(0), Format::Png)?;
    let corner = args.point(1);
    let from = args.point(5);
    let canvas = runtime.screen_mut().canvas();
    for (x, y, colour, opacity) in image.pixels() {
        if x < from.x() || y < from.y() {
            continue;
        }
        let shown: Option<Rgb> = if opacity > cutoff {
            Some(colour)
        } else {
            background
        };
        if let Some(colour) = shown {
            canvas.set(corner.x() + x - from.x(), corner.y() + y - from.y(), colour);
        }
    }
    Ok(())
}

/// Returns the buffer that drawing goes to. The screen comes as it is seen, with its layers and its
/// colour map.
pub(super) fn picture_to_save(runtime: &mut Runtime) -> Canvas {
    let is_rgb555 = reads_shown_colours(runtime);
    let display = runtime.screen_mut().display();
    if display.target() != Buffer::Screen {
        return display.view().clone();
    }
    if is_rgb555 {
        return display.picture().reduced(Depth::Rgb555);
    }
    display.picture()
}

/// Makes a PNG file if that is the format, and otherwise a BMP file.
pub(super) fn encode(runtime: &Runtime, picture: &Canvas, format: Format) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Png => encode_png(picture)?,
        _ if runtime.firmware().has(Change::CompactBmp) => encode_compact_bmp(picture)?,
        _ => encode_bmp(picture)?,
    })
}

fn save_bmp(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    save(runtime, args, Format::Bmp)
}

fn save(runtime: &mut Runtime, args: &Arguments, format: Format) -> Result<()> {
    let whole = picture_to_save(runtime);
    let area = if args.has(1) {
        args.require(4)?;
        args.positive_area(1, 3)
    } else {
        whole.bounds()
    };
    let part = whole.cut(area.intersection(whole.bounds()));
    let file = encode(runtime, &part, format)?;
    runtime.replace_file(args.text(0), format.extension(), &file)
}
