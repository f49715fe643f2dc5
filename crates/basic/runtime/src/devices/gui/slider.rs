//! A slider: a square thumb on a groove, with its maximum at the right or at the top.

use super::pen::{DIM, shade};
use super::{Bounds, Control, Pen, Range};
use hotline_graphics::Point;

/// Measures a slider along its groove, from the edge where its minimum is.
struct Groove(Bounds);

impl Groove {
    fn is_level(&self) -> bool {
        self.0.width() >= self.0.height()
    }

    fn thumb_size(&self) -> i64 {
        self.0.width().min(self.0.height())
    }

    /// Returns where the thumb's centre is at the minimum, and how far it can go from there.
    fn travel(&self) -> (i64, i64) {
        let start = self.thumb_size() / 2;
        let length = self.0.width().max(self.0.height());
        (start, (length - 2 * start).max(1))
    }

    fn distance_to(&self, point: Point) -> i64 {
        if self.is_level() {
            point.x() - self.0.left
        } else {
            self.0.bottom - point.y()
        }
    }

    /// Returns the stretch between two distances, with a margin on both its long sides.
    fn stretch(&self, from: i64, to: i64, margin: i64) -> Bounds {
        let bounds = self.0;
        let narrowed = bounds.shrunk(margin);
        if self.is_level() {
            narrowed.columns(bounds.left + from, bounds.left + to)
        } else {
            narrowed.rows(bounds.bottom - to, bounds.bottom - from)
        }
    }
}

/// Returns the value that a touch at this point asks for.
pub(super) fn value_at(bounds: Bounds, range: Range, point: Point) -> f64 {
    let groove = Groove(bounds);
    let (start, length) = groove.travel();
    let fraction = (groove.distance_to(point) - start).clamp(0, length) as f64 / length as f64;
    let mut above_min = fraction * (range.max - range.min);
    if range.step > 0.0 {
        above_min = (above_min / range.step).round() * range.step;
    }
    range.limit(range.min + above_min)
}

pub(super) fn paint(pen: &mut Pen, control: &Control, range: Range) {
    let groove = Groove(control.bounds);
    let colour = control.ink.foreground;
    let size = groove.thumb_size();
    let (start, length) = groove.travel();
    let thumb = start + (range.fraction(control.value) * length as f64).round() as i64;
    let margin = size / 2 - size / 8;
    let background = control.ink.background.unwrap_or(pen.background());
    pen.fill(control.bounds, Some(background));
    let whole = groove.stretch(start - size / 4, start + length + size / 4, margin);
    let dim = shade(colour, DIM);
    pen.rounded(whole, size / 8, dim, Some(dim));
    let passed = groove.stretch(start - size / 4, thumb, margin);
    pen.rounded(passed, size / 8, colour, Some(colour));
    let thumb = groove.stretch(thumb - start, thumb + start, 0);
    pen.rounded(thumb, size / 3, shade(colour, 80), Some(colour));
}
