//! Loads files and images into the flash slots, which a program can then only read.

use super::images;
use hotline_graphics::colour::{SIXTEEN, code121};
use hotline_graphics::images::Format;
use hotline_graphics::{Canvas, Depth, Rect};
use hotline_runtime::devices::flash::{ERASED, SLOT_SIZE, contents, slot_address};
use hotline_runtime::slots::{Contents, FLASH_SLOTS, Keeping, refuse_library};
use hotline_runtime::{
    Arguments, Builtin, Effect, Place, Result, Returns, Role, Runtime, Type, Value, command, fail,
    gauge,
};
use std::rc::Rc;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("FLASH DISK LOAD slot%, file$ [, {O|OVERWRITE}]", "Copies a file into a flash slot.",
        load_file)
        .effect(Effect::AnyVariable),
    command("FLASH LOAD IMAGE slot%, file$ [, {O|OVERWRITE}]", "Stores a BMP file for BLIT FLASH.",
        load_image)
        .effect(Effect::AnyVariable).role(Role::LoadsImageSlot),
    gauge("MM.INFO(FLASH ADDRESS slot%)", Returns::Int,
        "Where PEEK and BLIT MEMORY find a flash slot.", address)
        .effect(Effect::AnyVariable),
];

/// An image starts with its width and its height. Each row then starts on a new byte.
const IMAGE_HEADER: usize = 8;

/// Returns the width and the height that an image starts with.
pub(crate) fn image_size(bytes: &[u8]) -> Option<(u32, u32)> {
    let (width, rest) = bytes.split_first_chunk()?;
    let height = rest.first_chunk()?;
    Some((u32::from_le_bytes(*width), u32::from_le_bytes(*height)))
}

fn address(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let address = slot_address(runtime, args.number(0, runtime.image_slots())?)?;
    let place = Place {
        address,
        ty: Type::Int,
        constant: true,
    };
    Ok(runtime.expose(place).into())
}

/// Whether a slot must not be loaded without OVERWRITE. Data that an earlier run has left may be
/// replaced, so that a program which loads its files unasked can be run again.
fn is_programmed(contents: &Contents, is_of_this_run: bool) -> bool {
    match contents {
        Contents::Empty => false,
        Contents::Data(bytes) | Contents::Image(bytes) => {
            is_of_this_run && bytes.iter().take(4).any(|&byte| byte != ERASED)
        }
        Contents::Program { .. } | Contents::Library(_) => true,
    }
}

/// Writes bytes to a slot, as data or as an image.
fn program(
    runtime: &mut Runtime,
    slot: usize,
    overwrites: bool,
    bytes: Vec<u8>,
    kind: fn(Rc<[u8]>) -> Contents,
) -> Result<()> {
    let is_of_this_run = runtime.has_filled_slot(slot);
    runtime.change_slot(slot, Keeping::IfPossible, |old| {
        refuse_library(slot, old)?;
        if !overwrites && is_programmed(old, is_of_this_run) {
            fail!("Already programmed");
        }
        if bytes.len() > SLOT_SIZE {
            fail!("File size {} cannot exceed {SLOT_SIZE}", bytes.len());
        }
        Ok(kind(bytes.into()))
    })
}

fn load_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bytes = runtime.read_within_limit(&runtime.file_name(args.text(1)))?;
    let slot = args.number(0, FLASH_SLOTS)?;
    program(runtime, slot, args.has(2), bytes, Contents::Data)
}

fn load_image(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let slot = args.number(0, runtime.image_slots())?;
    refuse_library(slot, &runtime.slot(slot)?)?;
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
    program(runtime, slot, args.has(2), bytes, Contents::Image)
}

pub(super) fn part_of_image(runtime: &mut Runtime, slot: usize, area: Rect) -> Result<Canvas> {
    let (header, rows) = contents(runtime, slot)?.split_at(IMAGE_HEADER);
    let (width, height) = image_size(header).unwrap_or_default();
    let width = i64::from(width);
    let height = i64::from(height);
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
