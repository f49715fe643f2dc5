//! Finding the pixels of thin lines and of polygons, without drawing them.

use std::ops::Range;

use crate::{Point, Rect};

/// Visits the pixels of a thin line that lie in `clip`. The part of the line before `clip` is
/// skipped in one step.
#[inline]
pub(crate) fn line_pixels(from: Point, to: Point, clip: Rect, mut visit: impl FnMut(i64, i64)) {
    if (to.x - from.x).abs() >= (to.y - from.y).abs() {
        walk(from, to, clip, visit);
    } else {
        // A steep line is walked with its axes swapped.
        let clip = clip.transposed();
        walk(from.transposed(), to.transposed(), clip, |y, x| visit(x, y));
    }
}

/// Walks a line that is at least as wide as it is high, by Bresenham's algorithm. It takes the
/// nearest pixel in each column.
#[inline]
fn walk(from: Point, to: Point, clip: Rect, mut visit: impl FnMut(i64, i64)) {
    let run = (to.x - from.x).abs();
    let rise = (to.y - from.y).abs();
    let step_x = if to.x < from.x { -1 } else { 1 };
    let step_y = (to.y - from.y).signum();
    let (entry, exit) = if step_x > 0 {
        (clip.left, clip.right - 1)
    } else {
        (clip.right - 1, clip.left)
    };
    let first = ((entry - from.x) * step_x).max(0);
    let last = ((exit - from.x) * step_x).min(run);
    if first > last {
        return;
    }
    // The height gained is a fraction, doubled above and below so that half a pixel is exact.
    let numerator = 2 * first * rise + run;
    let denominator = (2 * run).max(1);
    let mut y = from.y + numerator / denominator * step_y;
    let mut remainder = numerator % denominator;
    let rows = clip.top..clip.bottom;
    for step in first..last + 1 {
        if rows.contains(&y) {
            visit(from.x + step * step_x, y);
        }
        remainder += 2 * rise;
        if remainder >= denominator {
            remainder -= denominator;
            y += step_y;
        }
    }
}

/// Pairs each corner with the next, and the last with the first.
pub(crate) fn edges<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    let next_corners = corners.iter().copied().cycle().skip(1);
    corners.iter().copied().zip(next_corners)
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
            let run = lower.x - upper.x;
            let rise = lower.y - upper.y;
            crossings.push(upper.x + ((y - upper.y) * run).div_euclid(rise));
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
