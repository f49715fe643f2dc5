//! Colours, and their reduction to the depth of a buffer.

use std::array;

/// Eight bits each of red, green and blue, with blue lowest.
pub type Rgb = u32;

pub const BLACK: Rgb = 0;
pub const WHITE: Rgb = 0xFF_FFFF;
pub const RED: Rgb = 0xFF_0000;
pub const GREEN: Rgb = 0x00_FF00;

/// The sixteen colours by their code, which has one bit of red, two of green and one of blue.
pub const SIXTEEN: [Rgb; 16] = {
    let mut colours = [0; 16];
    let mut code = 0;
    while code < 16 {
        let green = [0x0000, 0x4000, 0x8000, 0xFF00][code >> 1 & 3];
        colours[code] = ((code as Rgb >> 3) * RED) | green | ((code as Rgb & 1) * 0xFF);
        code += 1;
    }
    colours
};

/// The colour that the Colour Maximite has for a number below 16.
pub fn maximite(number: usize) -> Rgb {
    SIXTEEN[[0, 1, 6, 7, 8, 9, 14, 15, 2, 3, 4, 5, 10, 11, 12, 13][number]]
}

/// Splits a colour into its red, green and blue levels.
pub fn channels(colour: Rgb) -> [u8; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue]
}

pub fn from_channels([red, green, blue]: [u8; 3]) -> Rgb {
    Rgb::from_be_bytes([0, red, green, blue])
}

/// The colour that results when `over` is laid on `under` with an opacity from 0 to 1.
pub fn blend(under: Rgb, over: Rgb, opacity: f64) -> Rgb {
    let under = channels(under).map(f64::from);
    let over = channels(over).map(f64::from);
    from_channels(array::from_fn(|i| {
        (under[i] + (over[i] - under[i]) * opacity).round() as u8
    }))
}

/// How many colours a buffer can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Mono,
    Rgb121,
    Rgb332,
    Rgb555,
    Rgb888,
}

impl Depth {
    /// The colour that reads back after `colour` is written.
    #[inline]
    pub fn reduce(self, colour: Rgb) -> Rgb {
        // A `match` on the depth would compile to an indirect jump, which is slower than this table
        // and two tests. The table is in the order of the variants, with 0 where a mask is not
        // enough.
        const KEPT_BITS: [Rgb; 5] = [0, 0, 0xE0_E0C0, 0xF8_F8F8, WHITE];
        match KEPT_BITS[self as usize] {
            0 if self == Self::Mono => Rgb::from(colour != BLACK) * WHITE,
            0 => SIXTEEN[code121(colour)],
            kept => colour & kept,
        }
    }

    /// The number of palette entries, for the depths that have a palette.
    pub fn codes(self) -> Option<usize> {
        match self {
            Self::Rgb121 => Some(16),
            Self::Rgb332 => Some(256),
            _ => None,
        }
    }

    /// The colour that a buffer stores for a palette code.
    pub fn colour_of(self, code: u8) -> Rgb {
        let wide = Rgb::from(code);
        match self {
            Self::Rgb332 => (wide & 0xE0) << 16 | (wide & 0x1C) << 11 | (wide & 3) << 6,
            _ => SIXTEEN[usize::from(code & 15)],
        }
    }
}

/// A colour's code in a sixteen-colour palette: one bit of red, two of green and one of blue.
#[inline]
pub fn code121(colour: Rgb) -> usize {
    (colour >> 20 & 8 | colour >> 13 & 6 | colour >> 7 & 1) as usize
}

/// A colour's code in a 256-colour palette: three bits of red, three of green and two of blue.
#[inline]
pub fn code332(colour: Rgb) -> usize {
    (colour >> 16 & 0xE0 | colour >> 11 & 0x1C | colour >> 6 & 3) as usize
}
