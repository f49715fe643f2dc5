//! Saving part of a canvas, to put it back later.

use std::ops::Range;

use crate::shapes::{outline_pixels, polygon_spans};
use crate::{Canvas, Point, Rect, Rgb};

/// Pixels saved from a canvas, with the area that they came from.
pub struct Patch {
    area: Rect,
    pixels: Canvas,
    /// The parts to put back, each as a row and its columns. `None` means the whole area.
    spans: Option<Vec<(i64, Range<i64>)>>,
}

impl Patch {
    pub fn of_area(canvas: &Canvas, area: Rect) -> Self {
        let area = area.intersection(canvas.bounds());
        Self {
            area,
            pixels: canvas.cut(area),
            spans: None,
        }
    }

    /// Saves everything that a filled polygon with these corners covers.
    pub fn of_polygon(canvas: &Canvas, corners: &[Point]) -> Self {
        let mut spans = Vec::new();
        polygon_spans(corners, canvas.bounds(), |y, columns| {
            spans.push((y, columns))
        });
        outline_pixels(corners, canvas.bounds(), |x, y| spans.push((y, x..x + 1)));
        Self {
            spans: Some(spans),
            ..Self::of_area(canvas, Rect::around(corners))
        }
    }

    /// The memory that the patch takes.
    pub fn bytes(&self) -> u64 {
        self.pixels.bytes() + self.spans.as_deref().map_or(0, size_of_val) as u64
    }

    pub fn restore(&self, canvas: &mut Canvas) {
        let Some(spans) = &self.spans else {
            return canvas.paste(&self.pixels, self.area.corner(), None);
        };
        for (y, columns) in spans {
            let x = columns.start;
            let width = columns.end - columns.start;
            let part = Rect::new(x - self.area.left, y - self.area.top, width, 1);
            canvas.blit(&self.pixels, part, Point::new(x, *y), None);
        }
    }

    /// The saved colour at a position on the original canvas.
    pub(crate) fn get(&self, x: i64, y: i64) -> Option<Rgb> {
        self.pixels.get(x - self.area.left, y - self.area.top)
    }
}
