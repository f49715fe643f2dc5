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
    /// Characters, with the number of pixels in each.
    Glyphs {
        count: usize,
        pixels: i64,
    },
    /// A flood fill, with the number of its horizontal runs and of its pixels.
    Flood {
        runs: usize,
        pixels: usize,
    },
    /// The visible part of a tile, and whether a board can copy its bytes as they are.
    Tile {
        area: Rect,
        is_plain_copy: bool,
    },
    /// An area whose every pixel is looked up in a pattern or a picture.
    Textured(Rect),
    /// A ray that has entered this many cells of a maze.
    Ray {
        steps: u32,
    },
    /// A fractal, with the iterations of all its pixels.
    Fractal {
        pixels: u64,
        iterations: u64,
    },
    /// An update of a text frame: how many cells it has compared, and how many it has drawn.
    Cells {
        compared: u64,
        drawn: u64,
    },
}

impl Stroke {
    pub(crate) fn thin_line(from: Point, to: Point) -> Self {
        Self::Line { from, to, width: 1 }
    }
}
