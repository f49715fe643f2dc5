//! Circles, arcs and boxes with round corners. Each is worked out a row at a time, so only the rows
//! on the canvas cost anything.

use std::ops::Range;

use crate::geometry::clamp_coordinate;
use crate::{Canvas, Point, Rect, Rgb, Style};

/// How far a disc reaches sideways at `row` rows from its centre, or -1 if it misses that row.
///
/// The disc is the midpoint algorithm's: a pixel belongs to it if it still would be inside the true
/// circle after moving half a pixel towards the centre along its longer axis.
fn half_width(radius: i64, row: i64) -> i64 {
    let row = row.abs();
    let square = radius * radius;
    if row > radius || radius < 1 {
        return -1;
    }
    let by_side = (1 + (4 * (square - row * row)).isqrt()) / 2;
    if by_side >= row {
        by_side
    } else {
        (square - row * (row - 1) - 1).isqrt()
    }
}

/// The half width of a disc that is stretched sideways by `aspect`.
fn stretched(radius: i64, aspect: f64, row: i64) -> i64 {
    match half_width(radius, row) {
        -1 => -1,
        half => clamp_coordinate((half as f64 * aspect.abs()) as i64),
    }
}

fn rows_within(centre: Point, radius: i64, clip: Rect) -> Range<i64> {
    (centre.y - radius).max(clip.top)..(centre.y + radius + 1).min(clip.bottom)
}

/// Visits the run of pixels in each row of a disc, within `clip`.
pub(crate) fn disc_spans(
    centre: Point,
    radius: i64,
    clip: Rect,
    mut visit: impl FnMut(i64, Range<i64>),
) {
    for y in rows_within(centre, radius, clip) {
        let half = half_width(radius, y - centre.y);
        let left = (centre.x - half).max(clip.left);
        let right = (centre.x + half + 1).min(clip.right);
        visit(y, left..right);
    }
}

impl Canvas {
    /// Draws a circle that is `aspect` times as wide as it is high. Its edge is `thickness` pixels
    /// thick and lies inside `radius`.
    pub fn circle(
        &mut self,
        centre: Point,
        radius: i64,
        thickness: i64,
        aspect: f64,
        style: Style,
    ) {
        let radius = clamp_coordinate(radius);
        let thickness = clamp_coordinate(thickness).max(0);
        let hole = clamp_coordinate(radius - thickness);
        let hole_aspect = ((aspect * radius as f64 - thickness as f64) / hole as f64).max(0.0);
        for y in rows_within(centre, radius, self.bounds()) {
            let row = (y - centre.y).abs();
            let outer = stretched(radius, aspect, row);
            let inner = match thickness {
                0 => outer,
                1 => stretched(radius, aspect, row + 1).min(outer - 1),
                _ => stretched(hole, hole_aspect, row),
            };
            let span = |half: i64| centre.x - half..centre.x + half + 1;
            self.edged_span(y, span(outer), span(inner), style);
        }
    }

    /// Draws one row of a shape: `inner` is its inside, and the rest of `outer` is its edge.
    fn edged_span(&mut self, y: i64, outer: Range<i64>, inner: Range<i64>, style: Style) {
        if inner.is_empty() {
            return self.fill_span(y, outer, style.edge);
        }
        self.fill_span(y, outer.start..inner.start, style.edge);
        self.fill_span(y, inner.end..outer.end, style.edge);
        if let Some(fill) = style.fill {
            self.fill_span(y, inner, fill);
        }
    }

    pub fn rounded_box(&mut self, area: Rect, radius: i64, style: Style) {
        let radius = radius
            .min((area.width() - 1) / 2)
            .min((area.height() - 1) / 2)
            .max(0);
        let inset = |from_edge: i64| match radius - from_edge {
            row @ 1.. => radius - half_width(radius, row),
            _ => 0,
        };
        for y in area.intersection(self.bounds()).rows() {
            let from_edge = (y - area.top).min(area.bottom - 1 - y);
            let outer = inset(from_edge);
            let inner = if from_edge == 0 {
                area.width()
            } else {
                inset(from_edge - 1).max(outer + 1)
            };
            let span = |inset: i64| area.left + inset..area.right - inset;
            self.edged_span(y, span(outer), span(inner), style);
        }
    }

    /// Draws the part of a ring that lies clockwise from one bearing to another. Bearings are in
    /// degrees from straight up.
    pub fn arc(
        &mut self,
        centre: Point,
        [inner, outer]: [i64; 2],
        [from, to]: [i64; 2],
        colour: Rgb,
    ) {
        let inner = clamp_coordinate(inner);
        let outer = clamp_coordinate(outer);
        let from = from.rem_euclid(360);
        let sweep = (to.rem_euclid(360) - from).rem_euclid(360);
        let width = self.width() as i64;
        for y in rows_within(centre, outer, self.bounds()) {
            let down = y - centre.y;
            let [near, far] =
                [inner, outer].map(|radius| (radius * radius - down * down).max(0).isqrt());
            for (left, right) in [(-far, -near), (near, far)] {
                for x in (centre.x + left).max(0)..(centre.x + right + 1).min(width) {
                    let angle = ((x - centre.x) as f64).atan2(-down as f64);
                    let bearing = angle.to_degrees().floor() as i64;
                    let is_centre = x == centre.x && y == centre.y;
                    if (bearing - from).rem_euclid(360) <= sweep || is_centre {
                        self.set(x, y, colour);
                    }
                }
            }
        }
    }
}
