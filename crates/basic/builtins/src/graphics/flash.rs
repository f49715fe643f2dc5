//! Loads files and images into the flash slots, which a program can then only read.

use super::images;
use hotline_graphics::colour::{SIXTEEN, code121};
use hotline_graphics::images::Format;
use hotline_graphics::{Canvas, Depth, Rect};
use hotline_runtime::devices::flash::{ERASED, SLOT_SIZE, SLOTS, contents, slot_address};
use hotline_runtime::{
    Arguments, Builtin, Effect, Place, Result, Returns, Runtime, Type, Value, command, fail, gauge,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("FLASH DISK LOAD slot%, file$ [, {O|OVERWRITE}]", "Copies a file into a flash slot.",
        load_file)
        .effect(Effect::AnyVariable),
    command("FLASH LOAD IMAGE slot%, file$ [, {O|OVERWRITE}]", "Stores a BMP file for BLIT FLASH.",
        load_image)
        .effect(Effect::AnyVariable),
    command("FLASH ERASE ALL", "Empties the flash slots.", erase_all),
    command("FLASH ERASE slot%", "Empties a flash slot.",
        |runtime, args| erase(runtime, args.number(0, SLOTS)?)),
    gauge("MM.INFO(FLASH ADDRESS slot%)", Returns::Int,
        "Where PEEK and BLIT MEMORY find a flash slot.", address)
        .effect(Effect::AnyVariable),
];

/// An image starts with its width and its height. Each row then starts on a new byte.
const IMAGE_HEADER: usize = 8;

fn erase(runtime: &mut Runtime, slot: usize) -> Result<()> {
    contents(runtime, slot)?.fill(ERASED);
    Ok(())
}

fn erase_all(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    for slot in 1..=SLOTS {
        erase(runtime, slot)?;
    }
    Ok(())
}

fn address(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let address = slot_address(runtime, args.number(0, SLOTS)?)?;
    let place = Place {
        address,
        ty: Type::Int,
        constant: true,
    };
    Ok(runtime.expose(place).into())
}

/// Writes bytes to the slot that the first argument names.
fn program(runtime: &mut Runtime, args: &Arguments, bytes: &[u8]) -> Result<()> {
    let contents = contents(runtime, args.number(0, SLOTS)?)?;
    if !args.has(2) && contents[..4] != [ERASED; 4] {
        fail!("Already programmed");
    }
    if bytes.len() > SLOT_SIZE {
        fail!("File size {} cannot exceed {SLOT_SIZE}", bytes.len());
    }
    contents.fill(ERASED);
    contents[..bytes.len()].copy_from_slice(bytes);
    Ok(())
}

fn load_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bytes = runtime.read_within_limit(&runtime.file_name(args.text(1)))?;
    program(runtime, args, &bytes)
}

fn load_image(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let picture = images::decode(runtime, args.text(1), Format::Bmp)?.opaque();
    let mut bytes = [picture.width(), picture.height()]
        .map(|side| (side as u32).to_le_bytes())
        .concat();
    for row in picture.pixels().chunks(picture.width().max(1)) {
        for pair in row.chunks(2) {
            // The left pixel goes in the low half of the byte.
            let byte = pair
                .iter()
                .rfold(0, |byte, &pixel| byte << 4 | code121(pixel) as u8);
            bytes.push(byte);
        }
    }
    program(runtime, args, &bytes)
}

pub(super) fn part_of_image(runtime: &mut Runtime, slot: usize, area: Rect) -> Result<Canvas> {
    let (header, rows) = contents(runtime, slot)?.split_at(IMAGE_HEADER);
    let side_at = |at: usize| u32::from_le_bytes(std::array::from_fn(|i| header[at + i]));
    let width = i64::from(side_at(0));
    let height = i64::from(side_at(4));
    let stride = (width + 1) / 2;
    if stride.saturating_mul(height) > rows.len() as i64 {
        fail!("Invalid Image");
    }
    if !area.is_empty() && area.intersection(Rect::new(0, 0, width, height)) != area {
        fail!("Number out of bounds");
    }
    let left = area.corner().x();
    let top = area.corner().y();
    let places =
        (top..top + area.height()).flat_map(|y| (left..left + area.width()).map(move |x| (x, y)));
    let colours = places.map(|(x, y)| {
        let byte = rows[(y * stride + x / 2) as usize];
        let code = byte >> (x % 2 * 4) & 15;
        SIXTEEN[usize::from(code)]
    });
    Ok(Canvas::from_colours(
        area.width() as usize,
        area.height() as usize,
        Depth::Rgb121,
        colours,
    ))
}
