//! Points and rectangles.

use std::ops::Range;

/// The limit on the size of a coordinate, which lets the product of two differences fit in 64 bits.
const MAX_COORDINATE: i64 = 1 << 29;

#[inline]
pub(crate) fn clamp_coordinate(coordinate: i64) -> i64 {
    coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub(crate) x: i64,
    pub(crate) y: i64,
}

impl Point {
    #[inline]
    pub fn new(x: i64, y: i64) -> Self {
        Self {
            x: clamp_coordinate(x),
            y: clamp_coordinate(y),
        }
    }

    #[inline]
    pub fn nearest(x: f64, y: f64) -> Self {
        Self::new(x.round() as i64, y.round() as i64)
    }

    #[inline]
    pub fn x(self) -> i64 {
        self.x
    }

    #[inline]
    pub fn y(self) -> i64 {
        self.y
    }

    #[inline]
    pub(crate) fn moved(self, right: i64, down: i64) -> Self {
        Self::new(self.x + right, self.y + down)
    }

    /// Returns the point with its axes swapped.
    #[inline]
    pub(crate) fn transposed(self) -> Self {
        Self {
            x: self.y,
            y: self.x,
        }
    }
}

/// The pixels from `left` and `top` up to, but not including, `right` and `bottom`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub(crate) left: i64,
    pub(crate) top: i64,
    pub(crate) right: i64,
    pub(crate) bottom: i64,
}

impl Rect {
    /// Makes a rectangle from a corner and a size. A negative width or height reaches left or up
    /// from the corner, which is always included.
    #[inline]
    pub fn new(x: i64, y: i64, width: i64, height: i64) -> Self {
        let extent = |start: i64, length: i64| {
            let end = start.saturating_add(length);
            if length < 0 {
                (clamp_coordinate(end) + 1, clamp_coordinate(start) + 1)
            } else {
                (clamp_coordinate(start), clamp_coordinate(end))
            }
        };
        let (left, right) = extent(x, width);
        let (top, bottom) = extent(y, height);
        Self {
            left,
            top,
            right,
            bottom,
        }
    }

    /// The smallest rectangle that holds all the points. It is empty if there are none.
    pub fn around(points: &[Point]) -> Self {
        let pixels = points.iter().map(|point| Self::new(point.x, point.y, 1, 1));
        pixels.reduce(Self::union).unwrap_or(Self::new(0, 0, 0, 0))
    }

    #[inline]
    pub fn corner(self) -> Point {
        Point::new(self.left, self.top)
    }

    #[inline]
    pub fn width(self) -> i64 {
        (self.right - self.left).max(0)
    }

    #[inline]
    pub fn height(self) -> i64 {
        (self.bottom - self.top).max(0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Returns a rectangle that is larger by `margin` on every side.
    #[inline]
    pub(crate) fn grown(self, margin: i64) -> Self {
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    /// Returns the rectangle with its axes swapped.
    #[inline]
    pub(crate) fn transposed(self) -> Self {
        Self {
            left: self.top,
            top: self.left,
            right: self.bottom,
            bottom: self.right,
        }
    }

    #[inline]
    pub(crate) fn placed_at(self, corner: Point) -> Self {
        Self::new(corner.x, corner.y, self.width(), self.height())
    }

    #[inline]
    pub(crate) fn centre(self) -> Point {
        self.corner().moved(self.width() / 2, self.height() / 2)
    }

    #[inline]
    pub(crate) fn columns(self) -> Range<i64> {
        self.left..self.right
    }

    /// The rows that it covers. A rectangle without columns has no rows either.
    #[inline]
    pub(crate) fn rows(self) -> Range<i64> {
        if self.is_empty() {
            0..0
        } else {
            self.top..self.bottom
        }
    }
}
