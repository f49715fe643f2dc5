//! The rectangles that controls are laid out in.

use hotline_graphics::{Point, Rect};

/// A rectangle that includes all four of its edges. As on the board, a control that is given a
/// width of 100 is 101 pixels wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub(super) left: i64,
    pub(super) top: i64,
    pub(super) right: i64,
    pub(super) bottom: i64,
}

impl Bounds {
    pub fn new(corner: Point, width: i64, height: i64) -> Self {
        Self {
            left: corner.x(),
            top: corner.y(),
            right: corner.x() + width,
            bottom: corner.y() + height,
        }
    }

    /// Returns the square that holds a circle.
    pub fn around(centre: Point, radius: i64) -> Self {
        Self::new(centre, 0, 0).shrunk(-radius)
    }

    pub(super) fn width(self) -> i64 {
        self.right - self.left
    }

    pub(super) fn height(self) -> i64 {
        self.bottom - self.top
    }

    pub(super) fn corner(self) -> Point {
        Point::new(self.left, self.top)
    }

    pub(super) fn centre(self) -> Point {
        Point::new(self.left + self.width() / 2, self.top + self.height() / 2)
    }

    pub(super) fn contains(self, point: Point) -> bool {
        (self.left..=self.right).contains(&point.x())
            && (self.top..=self.bottom).contains(&point.y())
    }

    pub(super) fn shrunk(self, margin: i64) -> Self {
        Self {
            left: self.left + margin,
            top: self.top + margin,
            right: self.right - margin,
            bottom: self.bottom - margin,
        }
    }

    /// Returns the same rows between other columns.
    pub(super) fn columns(self, left: i64, right: i64) -> Self {
        Self {
            left,
            right,
            ..self
        }
    }

    /// Returns the same columns between other rows.
    pub(super) fn rows(self, top: i64, bottom: i64) -> Self {
        Self {
            top,
            bottom,
            ..self
        }
    }

    /// Returns its pixels, of which there are none if its edges have crossed.
    pub(super) fn pixels(self) -> Rect {
        let width = (self.width() + 1).max(0);
        let height = (self.height() + 1).max(0);
        Rect::new(self.left, self.top, width, height)
    }
}
