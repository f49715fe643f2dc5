//! Flood fill.

use crate::{Canvas, Point, Rgb, Stroke};

impl Canvas {
    /// Fills outwards from `start` up to the `boundary` colour. Without a boundary, it fills the
    /// connected pixels that have the colour of `start`.
    pub fn flood(&mut self, start: Point, colour: Rgb, boundary: Option<Rgb>) {
        let Some(original) = self.get(start.x, start.y) else {
            return;
        };
        let boundary = boundary.map(|boundary| self.depth().reduce(boundary));
        let inside =
            |&pixel: &Rgb| boundary.map_or(pixel == original, |boundary| pixel != boundary);
        let mut fillable: Vec<bool> = self.pixels().iter().map(inside).collect();
        let before = self.has_log().then(|| fillable.clone());
        let width = self.width();
        let colour = self.depth().reduce(colour);
        let mut pending = vec![start.y as usize * width + start.x as usize];
        while let Some(index) = pending.pop() {
            if fillable.get(index) != Some(&true) {
                continue;
            }
            fillable[index] = false;
            self.pixels_mut()[index] = colour;
            pending.extend([index.wrapping_sub(width), index + width]);
            let column = index % width;
            if column > 0 {
                pending.push(index - 1);
            }
            if column + 1 < width {
                pending.push(index + 1);
            }
        }
        if let Some(before) = before {
            self.log(|| flooded(&before, &fillable, width));
        }
    }
}

/// Measures a flood, given which pixels could be filled before it and after it.
fn flooded(before: &[bool], after: &[bool], width: usize) -> Stroke {
    let is_filled = |index: usize| before[index] && !after[index];
    let starts_run = |&index: &usize| index.is_multiple_of(width) || !is_filled(index - 1);
    let filled = (0..before.len()).filter(|&index| is_filled(index));
    Stroke::Flood {
        runs: filled.clone().filter(starts_run).count(),
        pixels: filled.count(),
    }
}
