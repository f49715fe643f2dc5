//! Pictures in two colours: glyphs, and what `GUI BITMAP` draws.

use std::iter::repeat_n;

use crate::{Canvas, Point, Rect, Rgb};

/// A grid of dots, stored row by row. Each dot is lit or unlit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    width: i64,
    height: i64,
    dots: Vec<bool>,
}

/// The colours of a bitmap's lit and unlit dots. Without a background, unlit dots are transparent.
#[derive(Clone, Copy)]
pub struct Ink {
    pub foreground: Rgb,
    pub background: Option<Rgb>,
}

impl Bitmap {
    pub(crate) fn from_fn(width: i64, height: i64, dot: impl Fn(i64, i64) -> bool) -> Self {
        Self {
            width,
            height,
            dots: (0..width * height)
                .map(|i| dot(i % width, i / width))
                .collect(),
        }
    }

    /// Reads dots row by row, highest bit first, with no padding between rows.
    ///
    /// The board counts bit positions back from the last dot, which shows when the dots do not fill
    /// a whole number of bytes.
    pub fn unpack(width: u16, height: u16, bytes: &[u8]) -> Self {
        let width = i64::from(width);
        let height = i64::from(height);
        Self::from_fn(width, height, |x, y| {
            let number = y * width + x;
            let bit = (width * height - number - 1) % 8;
            let byte = bytes.get(number as usize / 8);
            byte.is_some_and(|byte| byte >> bit & 1 == 1)
        })
    }

    /// Returns the bytes that [`Self::unpack`] reads.
    pub(crate) fn pack(&self) -> Vec<u8> {
        let count = self.width * self.height;
        let mut bytes = vec![0; (count as usize).div_ceil(8)];
        for number in 0..count {
            let is_set = self.dot(number % self.width, number / self.width);
            bytes[number as usize / 8] |= u8::from(is_set) << ((count - number - 1) % 8);
        }
        bytes
    }

    pub(crate) fn width(&self) -> i64 {
        self.width
    }

    pub(crate) fn height(&self) -> i64 {
        self.height
    }

    /// Whether a dot is lit. A dot outside the bitmap is not.
    pub(crate) fn dot(&self, x: i64, y: i64) -> bool {
        (0..self.width).contains(&x)
            && (0..self.height).contains(&y)
            && self.dots[(y * self.width + x) as usize]
    }

    pub(crate) fn turned_clockwise(&self) -> Self {
        Self::from_fn(self.height, self.width, |x, y| {
            self.dot(y, self.height - 1 - x)
        })
    }

    /// The area that the bitmap covers when it is drawn at `corner`.
    pub(crate) fn area(&self, corner: Point, scale: u8) -> Rect {
        Rect::new(
            corner.x,
            corner.y,
            self.width * i64::from(scale),
            self.height * i64::from(scale),
        )
    }
}

impl Canvas {
    /// Draws a bitmap, with each dot as a square of `scale` by `scale` pixels.
    pub(crate) fn stamp(&mut self, bitmap: &Bitmap, corner: Point, scale: u8, ink: Ink) {
        let visible = bitmap.area(corner, scale).intersection(self.bounds());
        let depth = self.depth();
        let scale = usize::from(scale);
        let colours = [ink.background, Some(ink.foreground)]
            .map(|colour| colour.map(|colour| depth.reduce(colour)));
        let skipped = (visible.left - corner.x) as usize;
        if let (1, [Some(unlit), Some(lit)]) = (scale, colours) {
            // This is the case of ordinary printing, so it has a loop without branches.
            for y in visible.rows() {
                let row_start = ((y - corner.y) * bitmap.width) as usize;
                let dots = &bitmap.dots[row_start + skipped..];
                for (pixel, &dot) in self.row_mut(y, visible.columns()).iter_mut().zip(dots) {
                    *pixel = unlit ^ ((unlit ^ lit) & Rgb::from(dot).wrapping_neg());
                }
            }
            return;
        }
        for y in visible.rows() {
            let row_start = (y - corner.y) as usize / scale * bitmap.width as usize;
            let dots = &bitmap.dots[row_start..];
            let pixels = self.row_mut(y, visible.columns()).iter_mut();
            let paint = |pixel: &mut Rgb, dot: bool| {
                *pixel = colours[usize::from(dot)].unwrap_or(*pixel);
            };
            if scale == 1 {
                for (pixel, &dot) in pixels.zip(&dots[skipped..]) {
                    paint(pixel, dot);
                }
            } else {
                let widened = dots.iter().flat_map(|dot| repeat_n(dot, scale));
                for (pixel, &dot) in pixels.zip(widened.skip(skipped)) {
                    paint(pixel, dot);
                }
            }
        }
    }
}
