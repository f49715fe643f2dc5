//! Straight lines and curves.

use super::rasterise::line_pixels;
use crate::colour::blend;
use crate::geometry::clamp_coordinate;
use crate::{Canvas, Point, Rect, Rgb, Stroke, Style};

impl Canvas {
    pub fn thin_line(&mut self, from: Point, to: Point, colour: Rgb) {
        self.log(|| Stroke::thin_line(from, to));
        line_pixels(from, to, self.bounds(), |x, y| self.set(x, y, colour));
    }

    /// Draws a line. A positive width grows to one side (down for a horizontal line, and right for
    /// a vertical one), and a negative width grows to both sides.
    pub fn line(&mut self, from: Point, to: Point, width: i64, colour: Rgb) {
        let width = clamp_coordinate(width);
        let span = Rect::around(&[from, to]);
        match width {
            0 => {}
            1.. if from.y == to.y => {
                let bottom = span.top + width;
                self.log(|| Stroke::Line { from, to, width });
                self.fill(Rect { bottom, ..span }, colour);
            }
            1.. if from.x == to.x => {
                let right = span.left + width;
                self.log(|| Stroke::Line { from, to, width });
                self.fill(Rect { right, ..span }, colour);
            }
            1 | -1 => self.thin_line(from, to, colour),
            2.. => self.band(from, to, [0.0, width as f64], colour),
            _ => self.band(from, to, [width as f64 / 2.0, width as f64 / -2.0], colour),
        }
    }

    /// Fills between two lines that run parallel to the given one, at the distances `near` and
    /// `far`.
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
        self.polygon(&corners, Style::solid(colour));
    }

    /// Draws an anti-aliased line that is centred on its ends. Each pixel is blended by how much of
    /// it the line covers.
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
        let start = from[major].min(to[major]);
        let end = from[major].max(to[major]);
        for along in visible(start, end, major) {
            let middle = from[minor] + slope * (along as f64 - from[major]);
            for across in visible(middle - reach, middle + reach, minor) {
                let distance = (across as f64 - middle).abs();
                let covered = (reach + 0.5 - distance).clamp(0.0, 1.0);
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

    /// Draws the Bézier curve that has these control points.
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

/// The point at `progress`, from 0 to 1, along a Bézier curve, by de Casteljau's algorithm.
fn point_on_curve(controls: &[Point], progress: f64) -> Point {
    let mut points: Vec<[f64; 2]> = controls
        .iter()
        .map(|point| [point.x as f64, point.y as f64])
        .collect();
    for remaining in (1..points.len()).rev() {
        for i in 0..remaining {
            let from = points[i];
            let to = points[i + 1];
            points[i] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * progress);
        }
    }
    let [x, y] = points[0];
    Point::nearest(x, y)
}
