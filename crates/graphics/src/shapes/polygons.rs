//! Triangles and other polygons.

use super::rasterise::{edges, outline_pixels, polygon_spans};
use crate::{Canvas, Point, Stroke, Style};

impl Canvas {
    pub fn polygon(&mut self, corners: &[Point], style: Style) {
        if let Some(fill) = style.fill {
            self.log(|| Stroke::Interior(corners.to_vec()));
            polygon_spans(corners, self.bounds(), |y, columns| {
                self.fill_span(y, columns, fill)
            });
        }
        if self.has_log() {
            for (from, to) in edges(corners) {
                self.log(|| Stroke::thin_line(from, to));
            }
        }
        outline_pixels(corners, self.bounds(), |x, y| self.set(x, y, style.edge));
    }
}
