//! A rectangle of pixels: a frame buffer, a sprite or a picture.

use std::ops::Range;

use crate::colour::BLACK;
use crate::pixels::Pixels;
use crate::{Depth, Point, Rect, Rgb, Stroke};

/// A rectangle of pixels at one colour depth.
///
/// Whatever the depth, each pixel is held as the [`Rgb`] colour that reads back from it. Copying to
/// a buffer that is at least as deep is therefore a plain copy of memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Canvas {
    width: usize,
    height: usize,
    depth: Depth,
    pixels: Pixels,
    /// What has been drawn, while a log is kept.
    strokes: Option<Vec<Stroke>>,
}

/// What scrolling puts in the area that the picture moves out of.
#[derive(Clone, Copy)]
pub enum Vacated {
    /// The pixels that left at the opposite edge come back in.
    Wrapped,
    Unchanged,
    Filled(Rgb),
}

impl Default for Canvas {
    fn default() -> Self {
        Self::new(0, 0, Depth::Rgb888)
    }
}

impl Canvas {
    /// No canvas is made wider or higher than this at a program's request.
    pub const MAX_SIDE: usize = 4096;

    pub fn new(width: usize, height: usize, depth: Depth) -> Self {
        Self {
            width,
            height,
            depth,
            pixels: Pixels::filled(BLACK, width * height),
            strokes: None,
        }
    }

    /// Makes a canvas from `colours`, row by row. If they run out, the remaining pixels are black.
    pub fn from_colours(
        width: usize,
        height: usize,
        depth: Depth,
        colours: impl Iterator<Item = Rgb>,
    ) -> Self {
        let mut canvas = Self::new(width, height, depth);
        for (pixel, colour) in canvas.pixels.iter_mut().zip(colours) {
            *pixel = depth.reduce(colour);
        }
        canvas
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn depth(&self) -> Depth {
        self.depth
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        Rect {
            left: 0,
            top: 0,
            right: self.width as i64,
            bottom: self.height as i64,
        }
    }

    pub fn pixels(&self) -> &[Rgb] {
        &self.pixels
    }

    /// The memory that a canvas of this size takes.
    pub fn bytes_for(width: usize, height: usize) -> u64 {
        (width as u64)
            .saturating_mul(height as u64)
            .saturating_mul(size_of::<Rgb>() as u64)
    }

    pub fn bytes(&self) -> u64 {
        Self::bytes_for(self.width, self.height)
    }

    pub(crate) fn pixels_mut(&mut self) -> &mut [Rgb] {
        &mut self.pixels
    }

    #[inline]
    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let inside = (x as u64) < self.width as u64 && (y as u64) < self.height as u64;
        inside.then(|| y as usize * self.width + x as usize)
    }

    #[inline]
    pub fn get(&self, x: i64, y: i64) -> Option<Rgb> {
        self.index(x, y).map(|index| self.pixels[index])
    }

    #[inline]
    pub fn set(&mut self, x: i64, y: i64, colour: Rgb) {
        if let Some(index) = self.index(x, y) {
            self.pixels[index] = self.depth.reduce(colour);
        }
    }

    /// Returns part of a row. The part must lie inside the canvas.
    #[inline]
    pub(crate) fn row(&self, y: i64, columns: Range<i64>) -> &[Rgb] {
        &self.pixels[y as usize * self.width..][columns.start as usize..columns.end as usize]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, y: i64, columns: Range<i64>) -> &mut [Rgb] {
        &mut self.pixels[y as usize * self.width..][columns.start as usize..columns.end as usize]
    }

    /// Starts a log of the lines, polygons and floods that are drawn, and of what turtles and
    /// solids draw.
    pub fn start_log(&mut self) {
        self.strokes = Some(Vec::new());
    }

    /// Ends the log, and returns it.
    pub fn take_log(&mut self) -> Vec<Stroke> {
        self.strokes.take().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn has_log(&self) -> bool {
        self.strokes.is_some()
    }

    /// Adds a stroke to the log, if one is kept.
    #[inline]
    pub fn log(&mut self, stroke: impl FnOnce() -> Stroke) {
        if let Some(strokes) = &mut self.strokes {
            strokes.push(stroke());
        }
    }

    pub fn clear(&mut self, colour: Rgb) {
        self.pixels.fill(self.depth.reduce(colour));
    }

    #[inline]
    pub fn fill(&mut self, area: Rect, colour: Rgb) {
        let area = area.intersection(self.bounds());
        let colour = self.depth.reduce(colour);
        for y in area.rows() {
            self.row_mut(y, area.columns()).fill(colour);
        }
    }

    #[inline]
    pub(crate) fn fill_span(&mut self, y: i64, columns: Range<i64>, colour: Rgb) {
        let span = Rect {
            left: columns.start,
            top: y,
            right: columns.end,
            bottom: y + 1,
        };
        self.fill(span, colour);
    }

    /// Moves the whole picture right and down by `by`.
    pub fn scroll(&mut self, by: Point, vacated: Vacated) {
        if self.pixels.is_empty() {
            return;
        }
        let bounds = self.bounds();
        match vacated {
            Vacated::Wrapped => {
                let down = by.y.rem_euclid(bounds.bottom) as usize;
                let right = by.x.rem_euclid(bounds.right) as usize;
                self.pixels.rotate_right(down * self.width);
                for row in self.pixels.chunks_mut(self.width) {
                    row.rotate_right(right);
                }
            }
            // Printing scrolls straight up, which has a fast path.
            Vacated::Filled(colour) if by.x == 0 && by.y < 0 => {
                let rows = by.y.saturating_neg().min(bounds.bottom) as usize;
                self.pixels
                    .shift_in(self.depth.reduce(colour), rows * self.width);
            }
            Vacated::Filled(colour) => {
                self.copy_within(bounds, by);
                self.fill_between(bounds, bounds.placed_at(by), colour);
            }
            Vacated::Unchanged => self.copy_within(bounds, by),
        }
    }

    /// Fills the part of `outer` that is not in `inner`.
    pub(crate) fn fill_between(&mut self, outer: Rect, inner: Rect, colour: Rgb) {
        let inner = inner.intersection(outer);
        if inner.is_empty() {
            return self.fill(outer, colour);
        }
        let above = Rect {
            bottom: inner.top,
            ..outer
        };
        let below = Rect {
            top: inner.bottom,
            ..outer
        };
        let left = Rect {
            left: outer.left,
            right: inner.left,
            ..inner
        };
        let right = Rect {
            left: inner.right,
            right: outer.right,
            ..inner
        };
        self.fill(above, colour);
        self.fill(below, colour);
        self.fill(left, colour);
        self.fill(right, colour);
    }
}
