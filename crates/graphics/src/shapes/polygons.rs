//! Triangles and other polygons.

use super::rasterise::{outline_pixels, polygon_spans};
use crate::{Canvas, Point, Style};

impl Canvas {
    pub fn polygon(&mut self, corners: &[Point], style: Style) {
        if let Some(fill) = style.fill {
            polygon_spans(corners, self.bounds(), |y, columns| {
                self.fill_span(y, columns, fill)
            });
        }
        outline_pixels(corners, self.bounds(), |x, y| self.set(x, y, style.edge));
    }
}
