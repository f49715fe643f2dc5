//! Boxes with square corners.

use crate::{Canvas, Rect, Style};

impl Canvas {
    /// Draws a box whose sides are `thickness` pixels thick and lie inside `area`.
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
