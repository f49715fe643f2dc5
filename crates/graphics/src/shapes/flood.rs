//! Flood fill.

use crate::{Canvas, Point, Rgb};

impl Canvas {
    /// Fills outwards from `start` up to the `boundary` colour or, without one, over the start's colour.
    pub fn flood(&mut self, start: Point, colour: Rgb, boundary: Option<Rgb>) {
        let Some(original) = self.get(start.x, start.y) else {
            return;
        };
        let boundary = boundary.map(|boundary| self.depth().reduce(boundary));
        let inside =
            |&pixel: &Rgb| boundary.map_or(pixel == original, |boundary| pixel != boundary);
        let mut open: Vec<bool> = self.pixels().iter().map(inside).collect();
        let width = self.width();
        let colour = self.depth().reduce(colour);
        let mut pending = vec![start.y as usize * width + start.x as usize];
        while let Some(index) = pending.pop() {
            if open.get(index) != Some(&true) {
                continue;
            }
            open[index] = false;
            self.pixels_mut()[index] = colour;
            pending.extend([index.wrapping_sub(width), index + width]);
            pending.extend((index % width > 0).then(|| index - 1));
            pending.extend((index % width + 1 < width).then_some(index + 1));
        }
    }
}
