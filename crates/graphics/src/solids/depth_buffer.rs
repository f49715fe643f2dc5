//! Hidden-line removal, by a depth buffer.

use super::vector::{cross, minus};
use crate::shapes::{edges, line_pixels, polygon_spans};
use crate::{Canvas, Point, Rect, Rgb, Stroke};

/// A vertex as it appears on the screen.
#[derive(Clone, Copy)]
pub(super) struct Projected {
    pub point: Point,
    /// The inverse of the vertex's depth.
    pub nearness: f64,
}

/// A face's corners on the screen.
pub(super) type Outline = Vec<Projected>;

pub(super) fn points(outline: &Outline) -> Vec<Point> {
    outline.iter().map(|corner| corner.point).collect()
}

pub(super) struct DepthBuffer {
    screen: Rect,
    /// The nearness of the nearest face at each pixel, row by row.
    nearest: Vec<f64>,
}

impl DepthBuffer {
    pub fn new(screen: Rect, outlines: &[Outline]) -> Self {
        let mut nearest = vec![0.0; (screen.right * screen.bottom) as usize];
        for outline in outlines {
            // Nearness is linear across the screen, so three corners give it for the whole face.
            let [a, b, c] = [0, 1, 2].map(|index| {
                let Projected { point, nearness } = outline[index];
                [point.x as f64, point.y as f64, nearness]
            });
            let normal = cross(minus(b, a), minus(c, a));
            // A face that is seen edge on hides nothing.
            if normal[2] == 0.0 {
                continue;
            }
            polygon_spans(&points(outline), screen, |y, columns| {
                for x in columns {
                    let right = x as f64 - a[0];
                    let down = y as f64 - a[1];
                    let nearness = a[2] - (normal[0] * right + normal[1] * down) / normal[2];
                    let slot = &mut nearest[(y * screen.right + x) as usize];
                    *slot = nearness.max(*slot);
                }
            });
        }
        Self { screen, nearest }
    }

    pub fn draw_visible_edges(&self, canvas: &mut Canvas, outline: &Outline, colour: Rgb) {
        // An edge must not be hidden by the faces that it belongs to.
        const TOLERANCE: f64 = 1.02;
        for (from, to) in edges(outline) {
            let start = from.point;
            let steps_to = |x: i64, y: i64| (x - start.x).abs().max((y - start.y).abs()) as f64;
            let length = steps_to(to.point.x, to.point.y).max(1.0);
            let change = to.nearness - from.nearness;
            canvas.log(|| Stroke::thin_line(start, to.point));
            line_pixels(start, to.point, self.screen, |x, y| {
                let nearness = from.nearness + change * steps_to(x, y) / length;
                let nearest = self.nearest[(y * self.screen.right + x) as usize];
                if nearness * TOLERANCE >= nearest {
                    canvas.set(x, y, colour);
                }
            });
        }
    }
}
