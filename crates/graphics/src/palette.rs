//! The colour map between a monitor's buffers and what it shows.

use crate::colour::{self, channels, code121, code332, from_channels};
use crate::{Depth, Rgb};

pub struct Palette {
    depth: Depth,
    shown: [Rgb; 256],
    /// What `apply` will show.
    prepared: [Rgb; 256],
}

impl Palette {
    pub(crate) fn new(depth: Depth) -> Self {
        let shown = std::array::from_fn(|code| standard(depth, code));
        Self {
            depth,
            shown,
            prepared: shown,
        }
    }

    pub fn prepare(&mut self, code: u8, colour: Rgb) {
        self.prepared[usize::from(code)] = colour & colour::WHITE;
    }

    pub fn apply(&mut self) {
        self.shown = self.prepared;
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.depth);
    }

    pub fn use_maximite_colours(&mut self) {
        for code in 0..16 {
            self.prepared[code] = colour::maximite(code);
        }
        self.apply();
    }

    /// Sixteen greys or, with 256 codes, eight ramps of 32 steps that begin and end with grey.
    pub fn use_greys(&mut self) {
        const RAMPS: [Rgb; 8] = [
            0x01_0101, 0x00_0001, 0x00_0100, 0x00_0101, 0x01_0000, 0x01_0001, 0x01_0100, 0x01_0101,
        ];
        let steps = if self.depth == Depth::Rgb332 { 32 } else { 16 };
        self.prepared = std::array::from_fn(|code| {
            RAMPS[code / 32] * (code % steps * 255 / (steps - 1)) as Rgb
        });
        self.apply();
    }

    /// Turns stored colours into shown ones.
    pub(crate) fn translate(&self, pixels: &mut [Rgb]) {
        let pixels = pixels.iter_mut();
        match self.depth {
            Depth::Rgb121 => pixels.for_each(|pixel| *pixel = self.shown[code121(*pixel)]),
            Depth::Rgb332 => pixels.for_each(|pixel| *pixel = self.shown[code332(*pixel)]),
            Depth::Rgb555 => pixels.for_each(|pixel| *pixel |= *pixel >> 5 & 0x07_0707),
            Depth::Mono | Depth::Rgb888 => {}
        }
    }
}

fn standard(depth: Depth, code: usize) -> Rgb {
    let stored = depth.colour_of(code as u8);
    if depth != Depth::Rgb332 {
        return stored;
    }
    let [red, green, blue] = channels(stored).map(u32::from);
    from_channels(
        [red * 255 / 0xE0, green * 255 / 0xE0, blue * 255 / 0xC0].map(|level| level as u8),
    )
}
