//! Triangles and other polygons.

use std::ops::Range;

use super::{Style, line_pixels};
use crate::{Canvas, Point, Rect};

/// Each corner with the next, and the last with the first.
pub(crate) fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners
        .iter()
        .copied()
        .zip(corners.iter().copied().cycle().skip(1))
}

pub(crate) fn outline_pixels(corners: &[Point], clip: Rect, mut visit: impl FnMut(i64, i64)) {
    for (from, to) in edges(corners) {
        line_pixels(from, to, clip, &mut visit);
    }
}

/// Visits the runs of pixels in `clip` that are inside a polygon by the even-odd rule.
pub(crate) fn polygon_spans(corners: &[Point], clip: Rect, mut visit: impl FnMut(i64, Range<i64>)) {
    let mut crossings = Vec::new();
    for y in Rect::around(corners).intersection(clip).rows() {
        crossings.clear();
        for (from, to) in edges(corners).filter(|(from, to)| (from.y < y) != (to.y < y)) {
            let (upper, lower) = if from.y < to.y {
                (from, to)
            } else {
                (to, from)
            };
            crossings.push(
                upper.x + ((y - upper.y) * (lower.x - upper.x)).div_euclid(lower.y - upper.y),
            );
        }
        crossings.sort_unstable();
        for pair in crossings.chunks_exact(2) {
            let columns = (pair[0] + 1).max(clip.left)..(pair[1] + 1).min(clip.right);
            if !columns.is_empty() {
                visit(y, columns);
            }
        }
    }
}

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
