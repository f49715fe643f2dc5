//! Frame buffers as a CSUB sees them, with their pixels packed as on the board.
//!
//! Hotline keeps a whole colour for each pixel, so each byte is packed as it is read, and unpacked
//! as it is written.

use super::map;
use crate::Runtime;
use hotline_graphics::colour::{BLACK, WHITE, code121, code332};
use hotline_graphics::{Buffer, Canvas, Depth, Rgb};
use std::ops::Range;

pub(super) fn covers(address: u32) -> bool {
    locate(address).is_some()
}

/// Returns the buffer that an address lies in, and its offset there.
#[inline]
fn locate(address: u32) -> Option<(Buffer, usize)> {
    let offset = address.checked_sub(map::PIXELS)?;
    let buffer = map::BUFFERS.get((offset / map::BUFFER_SIZE) as usize)?;
    Some((*buffer, (offset % map::BUFFER_SIZE) as usize))
}

impl Runtime {
    /// Returns the address at which a CSUB finds the buffer that drawing goes to.
    pub fn write_buffer_address(&mut self) -> u32 {
        let target = self.screen_mut().display().target();
        address_of(self, target)
    }
}

/// As on the board, a buffer that has not been made stands for the screen, and an LCD panel has the
/// address 0 because its pixels are not in memory.
pub(super) fn address_of(runtime: &mut Runtime, buffer: Buffer) -> u32 {
    let display = runtime.screen_mut().display();
    let buffer = match display.buffer(buffer) {
        Ok(_) => buffer,
        Err(_) => Buffer::Screen,
    };
    if buffer == Buffer::Screen && display.mode().number.is_none() {
        return 0;
    }
    let position = map::BUFFERS.iter().position(|&known| known == buffer);
    position.map_or(0, |at| map::PIXELS + at as u32 * map::BUFFER_SIZE)
}

fn bits_per_pixel(depth: Depth) -> Option<usize> {
    match depth {
        Depth::Mono => Some(1),
        Depth::Rgb121 => Some(4),
        Depth::Rgb332 => Some(8),
        Depth::Rgb555 => Some(16),
        Depth::Rgb888 => None,
    }
}

fn code_of(depth: Depth, colour: Rgb) -> u32 {
    match depth {
        Depth::Mono => u32::from(colour != BLACK),
        Depth::Rgb121 => code121(colour) as u32,
        Depth::Rgb332 => code332(colour) as u32,
        Depth::Rgb555 | Depth::Rgb888 => {
            colour >> 9 & 0x7C00 | colour >> 6 & 0x03E0 | colour >> 3 & 0x001F
        }
    }
}

fn colour_of(depth: Depth, code: u32) -> Rgb {
    match depth {
        Depth::Mono => code * WHITE,
        Depth::Rgb121 | Depth::Rgb332 => depth.colour_of(code as u8),
        Depth::Rgb555 | Depth::Rgb888 => {
            (code & 0x7C00) << 9 | (code & 0x03E0) << 6 | (code & 0x001F) << 3
        }
    }
}

/// The pixels that have bits in one byte. The first has the lowest.
struct Group {
    pixels: Range<usize>,
    bits_per_pixel: usize,
    /// Where the byte is among the bits of the pixels, which is 8 for a wide pixel's upper half.
    shift: usize,
}

impl Group {
    fn at(canvas: &Canvas, offset: usize) -> Option<Self> {
        let bits_per_pixel = bits_per_pixel(canvas.depth())?;
        let first = 8 * offset / bits_per_pixel;
        let end = (8 * offset + 8).div_ceil(bits_per_pixel);
        (end <= canvas.pixels().len()).then_some(Self {
            pixels: first..end,
            bits_per_pixel,
            shift: 8 * offset % bits_per_pixel,
        })
    }

    fn packed(&self, canvas: &Canvas) -> u32 {
        let mut packed = 0;
        for &colour in canvas.pixels()[self.pixels.clone()].iter().rev() {
            packed = packed << self.bits_per_pixel | code_of(canvas.depth(), colour);
        }
        packed
    }
}

pub(super) fn read(runtime: &Runtime, address: u32) -> Option<u8> {
    let (buffer, offset) = locate(address)?;
    let canvas = runtime.screen().display.as_ref()?.buffer(buffer).ok()?;
    let group = Group::at(canvas, offset)?;
    Some((group.packed(canvas) >> group.shift) as u8)
}

pub(super) fn write(runtime: &mut Runtime, address: u32, byte: u8) -> Option<()> {
    let (buffer, offset) = locate(address)?;
    let canvas = runtime.screen_mut().display().buffer_mut(buffer).ok()?;
    let group = Group::at(canvas, offset)?;
    let others = group.packed(canvas) & !(0xFF << group.shift);
    let mut packed = others | u32::from(byte) << group.shift;
    for pixel in group.pixels {
        let colour = colour_of(canvas.depth(), packed & ((1 << group.bits_per_pixel) - 1));
        let x = pixel % canvas.width();
        let y = pixel / canvas.width();
        canvas.set(x as i64, y as i64, colour);
        packed >>= group.bits_per_pixel;
    }
    Some(())
}
