//! Straight lines and curves.

use std::ops::Range;

use super::Style;
use crate::colour::blend;
use crate::{Canvas, Point, Rect, Rgb};

/// Visits the pixels of a thin line that lie in `clip`. Those before it are skipped in one step.
#[inline]
pub(crate) fn line_pixels(from: Point, to: Point, clip: Rect, mut visit: impl FnMut(i64, i64)) {
    if (to.x - from.x).abs() >= (to.y - from.y).abs() {
        walk(
            (from.x, from.y),
            (to.x, to.y),
            clip.columns(),
            clip.rows(),
            visit,
        );
    } else {
        walk(
            (from.y, from.x),
            (to.y, to.x),
            clip.rows(),
            clip.columns(),
            |y, x| visit(x, y),
        );
    }
}

/// Steps along the first axis, the longer one, to the nearest pixel on the second.
#[inline]
fn walk(
    from: (i64, i64),
    to: (i64, i64),
    along: Range<i64>,
    across: Range<i64>,
    mut visit: impl FnMut(i64, i64),
) {
    let run = (to.0 - from.0).abs();
    let rise = (to.1 - from.1).abs();
    let forward = if to.0 < from.0 { -1 } else { 1 };
    let sideways = (to.1 - from.1).signum();
    let (entry, exit) = if forward > 0 {
        (along.start, along.end - 1)
    } else {
        (along.end - 1, along.start)
    };
    let first = ((entry - from.0) * forward).max(0);
    let last = ((exit - from.0) * forward).min(run);
    if first > last {
        return;
    }
    let progress = 2 * first * rise + run;
    let whole = (2 * run).max(1);
    let mut side = from.1 + progress / whole * sideways;
    let mut remainder = progress % whole;
    for step in first..last + 1 {
        if across.contains(&side) {
            visit(from.0 + step * forward, side);
        }
        remainder += 2 * rise;
        if remainder >= whole {
            remainder -= whole;
            side += sideways;
        }
    }
}

impl Canvas {
    pub fn thin_line(&mut self, from: Point, to: Point, colour: Rgb) {
        line_pixels(from, to, self.bounds(), |x, y| self.set(x, y, colour));
    }

    /// A positive width grows to one side (down or right for a level or upright line), and a negative
    /// one to both.
    pub fn line(&mut self, from: Point, to: Point, width: i64, colour: Rgb) {
        let width = crate::geometry::bounded(width);
        let span = Rect::around(&[from, to]);
        match width {
            0 => {}
            1.. if from.y == to.y => self.fill(
                Rect {
                    bottom: span.top + width,
                    ..span
                },
                colour,
            ),
            1.. if from.x == to.x => self.fill(
                Rect {
                    right: span.left + width,
                    ..span
                },
                colour,
            ),
            1 | -1 => self.thin_line(from, to, colour),
            2.. => self.band(from, to, [0.0, width as f64], colour),
            _ => self.band(from, to, [width as f64 / 2.0, width as f64 / -2.0], colour),
        }
    }

    /// Fills between two lines that run at the given distances beside the one named.
    fn band(&mut self, from: Point, to: Point, [near, far]: [f64; 2], colour: Rgb) {
        let run = (to.x - from.x) as f64;
        let rise = (to.y - from.y) as f64;
        let length = run.hypot(rise).max(1.0);
        let beside = |end: Point, distance: f64| {
            Point::nearest(
                end.x as f64 - rise / length * distance,
                end.y as f64 + run / length * distance,
            )
        };
        let corners = [
            beside(from, near),
            beside(to, near),
            beside(to, far),
            beside(from, far),
        ];
        self.polygon(
            &corners,
            Style {
                edge: colour,
                fill: Some(colour),
            },
        );
    }

    /// An anti-aliased line, centred on its ends: each pixel is blended by how much of it is covered.
    pub fn smooth_line(&mut self, from: [f64; 2], to: [f64; 2], width: f64, colour: Rgb) {
        let major = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let minor = 1 - major;
        let slope = if from == to {
            0.0
        } else {
            (to[minor] - from[minor]) / (to[major] - from[major])
        };
        let reach = width * slope.hypot(1.0) / 2.0;
        let size = [self.width(), self.height()];
        let visible = |low: f64, high: f64, axis: usize| {
            (low.round() as i64).max(0)..=(high.round() as i64).min(size[axis] as i64 - 1)
        };
        for along in visible(
            from[major].min(to[major]),
            from[major].max(to[major]),
            major,
        ) {
            let middle = from[minor] + slope * (along as f64 - from[major]);
            for across in visible(middle - reach, middle + reach, minor) {
                let covered = (reach + 0.5 - (across as f64 - middle).abs()).clamp(0.0, 1.0);
                let (x, y) = if major == 0 {
                    (along, across)
                } else {
                    (across, along)
                };
                if let Some(under) = self.get(x, y) {
                    self.set(x, y, blend(under, colour, covered));
                }
            }
        }
    }

    pub fn polyline(&mut self, points: &[Point], width: i64, colour: Rgb) {
        for pair in points.windows(2) {
            self.line(pair[0], pair[1], width, colour);
        }
    }

    /// The Bézier curve with these control points.
    pub fn bezier(&mut self, controls: &[Point], width: i64, colour: Rgb) {
        if controls.is_empty() {
            return;
        }
        let extent = Rect::around(controls);
        let pieces = ((extent.width() + extent.height()) / 4).clamp(8, 256);
        let points: Vec<Point> = (0..=pieces)
            .map(|i| point_on_curve(controls, i as f64 / pieces as f64))
            .collect();
        self.polyline(&points, width, colour);
    }
}

fn point_on_curve(controls: &[Point], progress: f64) -> Point {
    let mut points: Vec<[f64; 2]> = controls
        .iter()
        .map(|point| [point.x as f64, point.y as f64])
        .collect();
    for remaining in (1..points.len()).rev() {
        for i in 0..remaining {
            points[i] = [0, 1]
                .map(|axis| points[i][axis] + (points[i + 1][axis] - points[i][axis]) * progress);
        }
    }
    Point::nearest(points[0][0], points[0][1])
}
