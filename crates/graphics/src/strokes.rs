//! A log of the simple shapes that a complex drawing was made of.

use crate::{Point, Rect};

/// One simple shape. Apart from a flood, it has not been clipped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stroke {
    Line {
        from: Point,
        to: Point,
        width: i64,
    },
    Rectangle(Rect),
    /// The inside of the polygon with these corners.
    Interior(Vec<Point>),
    Circle {
        centre: Point,
        radius: i64,
        edge: i64,
        is_filled: bool,
    },
    /// A flood fill, with the number of its horizontal runs and of its pixels.
    Flood {
        runs: usize,
        pixels: usize,
    },
}

impl Stroke {
    pub(crate) fn thin_line(from: Point, to: Point) -> Self {
        Self::Line { from, to, width: 1 }
    }
}
