//! The kinds of screen: an LCD panel, or a monitor in one of five modes.

use crate::error::ensure;
use crate::{Depth, Result};

/// The size of the picture that a monitor is sent. Each mode divides it by its own factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    width: usize,
    height: usize,
}

impl Resolution {
    const ALL: [(usize, usize); 8] = [
        (640, 480),
        (720, 400),
        (800, 600),
        (800, 480),
        (848, 480),
        (1024, 768),
        (1024, 600),
        (1280, 720),
    ];

    /// Finds the first resolution that has this width and, if one is given, this height.
    pub fn find(width: usize, height: Option<usize>) -> Option<Self> {
        Self::ALL
            .into_iter()
            .map(|(width, height)| Self { width, height })
            .find(|size| size.width == width && height.is_none_or(|height| size.height == height))
    }
}

impl Default for Resolution {
    fn default() -> Self {
        Self {
            width: 640,
            height: 480,
        }
    }
}

/// The size and colours of a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub width: usize,
    pub height: usize,
    pub depth: Depth,
    /// The monitor's mode number; an LCD panel has none.
    pub number: Option<u8>,
    /// The font that text starts in.
    pub font: usize,
}

impl Mode {
    pub const PICOCALC: Self = Self::panel(320, 320);
    /// The mode that a monitor is in when a board starts.
    pub const MONITOR: Self = Self {
        width: 640,
        height: 480,
        depth: Depth::Mono,
        number: Some(1),
        font: 1,
    };

    pub const fn panel(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            depth: Depth::Rgb888,
            number: None,
            font: 1,
        }
    }

    pub fn monitor(resolution: Resolution, number: u8) -> Result<Self> {
        let wide = resolution.width >= 1024;
        ensure(
            (1..=5).contains(&number) && !(wide && number == 4),
            "Mode not available in this resolution",
        )?;
        let mode = |depth, divisor: usize, font| Self {
            width: resolution.width / divisor,
            height: resolution.height / divisor,
            depth,
            number: Some(number),
            font,
        };
        let wide_divisor = if wide { 2 } else { 1 };
        Ok(match number {
            1 if wide => mode(Depth::Mono, 1, 3),
            1 => mode(Depth::Mono, 1, 1),
            2 => mode(Depth::Rgb121, 2 * wide_divisor, 7),
            3 => mode(Depth::Rgb121, wide_divisor, 1),
            4 => mode(Depth::Rgb555, 2, 7),
            _ => mode(Depth::Rgb332, 2 * wide_divisor, 7),
        })
    }

    /// The depth of off-screen buffers: sixteen colours on a panel, and the screen's depth on a
    /// monitor.
    pub fn buffer_depth(self) -> Depth {
        if self.number.is_some() {
            self.depth
        } else {
            Depth::Rgb121
        }
    }

    /// Whether the monitor is sent each of 256 codes as a colour of 15 bits. That is so in mode 5 at
    /// the two lowest resolutions.
    #[inline]
    pub fn maps_to_rgb555(self) -> bool {
        self.depth == Depth::Rgb332 && matches!((self.width, self.height), (320, 240) | (360, 200))
    }

    /// Whether layers appear over the screen without being merged into it.
    pub(crate) fn shows_layers(self) -> bool {
        self.number.is_some_and(|number| number > 1)
    }
}
