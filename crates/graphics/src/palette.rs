//! The colour map between a monitor's buffers and what it shows.

use std::array;

use crate::colour::{WHITE, channels, code121, code332, from_channels, maximite};
use crate::{Depth, Rgb};

pub struct Palette {
    depth: Depth,
    shown: [Rgb; 256],
    /// The colours that [`Self::apply`] will show.
    prepared: [Rgb; 256],
}

impl Palette {
    pub(crate) fn new(depth: Depth) -> Self {
        let shown = array::from_fn(|code| standard(depth, code));
        Self {
            depth,
            shown,
            prepared: shown,
        }
    }

    pub fn prepare(&mut self, code: u8, colour: Rgb) {
        self.prepared[usize::from(code)] = colour & WHITE;
    }

    pub fn apply(&mut self) {
        self.shown = self.prepared;
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.depth);
    }

    pub fn use_maximite_colours(&mut self) {
        for code in 0..16 {
            self.prepared[code] = maximite(code);
        }
        self.apply();
    }

    /// Shows sixteen greys. With 256 codes it shows eight ramps of 32 steps, of which the first and
    /// the last are grey.
    pub fn use_greys(&mut self) {
        const RAMPS: [Rgb; 8] = [
            0x01_0101, 0x00_0001, 0x00_0100, 0x00_0101, 0x01_0000, 0x01_0001, 0x01_0100, 0x01_0101,
        ];
        let steps = if self.depth == Depth::Rgb332 { 32 } else { 16 };
        self.prepared = array::from_fn(|code| {
            let level = code % steps * 255 / (steps - 1);
            RAMPS[code / 32] * level as Rgb
        });
        self.apply();
    }

    /// Turns stored colours into shown ones.
    pub(crate) fn translate(&self, pixels: &mut [Rgb]) {
        match self.depth {
            Depth::Rgb121 => {
                for pixel in pixels {
                    *pixel = self.shown[code121(*pixel)];
                }
            }
            Depth::Rgb332 => {
                for pixel in pixels {
                    *pixel = self.shown[code332(*pixel)];
                }
            }
            Depth::Rgb555 => {
                // Each level's top bits are repeated in its low ones, so that 31 shows as 255.
                for pixel in pixels {
                    *pixel |= *pixel >> 5 & 0x07_0707;
                }
            }
            Depth::Mono | Depth::Rgb888 => {}
        }
    }
}

/// The colour that a code shows until a program changes the palette.
fn standard(depth: Depth, code: usize) -> Rgb {
    let stored = depth.colour_of(code as u8);
    if depth != Depth::Rgb332 {
        return stored;
    }
    let [red, green, blue] = channels(stored).map(u32::from);
    let levels = [red * 255 / 0xE0, green * 255 / 0xE0, blue * 255 / 0xC0];
    from_channels(levels.map(|level| level as u8))
}
