//! The drawing primitives, as methods of a canvas.

mod flood;
mod lines;
mod polygons;
mod round;

pub(crate) use lines::line_pixels;
pub(crate) use polygons::{edges, outline_pixels, polygon_spans};
pub(crate) use round::disc_spans;

use crate::{Canvas, Rect, Rgb};

/// How a closed shape is coloured.
#[derive(Clone, Copy)]
pub struct Style {
    pub edge: Rgb,
    pub fill: Option<Rgb>,
}

impl Canvas {
    /// A box whose sides are `thickness` pixels thick, inside `area`.
    pub fn draw_box(&mut self, area: Rect, thickness: i64, style: Style) {
        // As on the board, a box one pixel wide or high has no sides and is all fill.
        let thickness = thickness
            .min(area.width() - 1)
            .min(area.height() - 1)
            .max(0);
        let inside = area.grown(-thickness);
        if thickness > 0 {
            self.fill_between(area, inside, style.edge);
        }
        if let Some(fill) = style.fill {
            self.fill(inside, fill);
        }
    }
}
