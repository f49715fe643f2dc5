//! The kinds of screen: an LCD panel, or a monitor in one of five modes.

use crate::{Depth, Result, ensure};

/// The pixels that a monitor is sent. The modes divide them in different ways.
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

    /// The resolution of this width and, if one is given, height.
    pub fn find(width: usize, height: Option<usize>) -> Option<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|size| size.0 == width && height.is_none_or(|h| size.1 == h));
        found.map(|(width, height)| Self { width, height })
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
    /// What a monitor shows when a board starts.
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
        let (depth, divisor, font) = match (number, wide) {
            (1, false) => (Depth::Mono, 1, 1),
            (1, true) => (Depth::Mono, 1, 3),
            (2, _) => (Depth::Rgb121, 2 << usize::from(wide), 7),
            (3, _) => (Depth::Rgb121, 1 << usize::from(wide), 1),
            (4, _) => (Depth::Rgb555, 2, 7),
            _ => (Depth::Rgb332, 2 << usize::from(wide), 7),
        };
        let width = resolution.width / divisor;
        let height = resolution.height / divisor;
        Ok(Self {
            width,
            height,
            depth,
            number: Some(number),
            font,
        })
    }

    /// Off-screen buffers have sixteen colours on a panel, and the screen's on a monitor.
    pub fn buffer_depth(self) -> Depth {
        if self.number.is_some() {
            self.depth
        } else {
            Depth::Rgb121
        }
    }

    /// Whether layers appear over the screen without being merged into it.
    pub(crate) fn shows_layers(self) -> bool {
        self.number.is_some_and(|number| number > 1)
    }
}
