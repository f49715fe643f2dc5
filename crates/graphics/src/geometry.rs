//! Points and rectangles.

use std::ops::Range;

/// Coordinates stop here, so that the product of two differences always fits in 64 bits.
const FAR: i64 = 1 << 29;

#[inline]
pub(crate) fn bounded(coordinate: i64) -> i64 {
    coordinate.clamp(-FAR, FAR)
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
            x: bounded(x),
            y: bounded(y),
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
    /// A negative width or height reaches left or up from the corner, which is always included.
    #[inline]
    pub fn new(x: i64, y: i64, width: i64, height: i64) -> Self {
        let extent = |start: i64, length: i64| {
            let end = start.saturating_add(length);
            if length < 0 {
                (bounded(end) + 1, bounded(start) + 1)
            } else {
                (bounded(start), bounded(end))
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

    /// The smallest rectangle that holds all the points; an empty one for none.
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

    /// Larger by `margin` on every side.
    #[inline]
    pub(crate) fn grown(self, margin: i64) -> Self {
        let Self {
            left,
            top,
            right,
            bottom,
        } = self;
        Self {
            left: left - margin,
            top: top - margin,
            right: right + margin,
            bottom: bottom + margin,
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

    /// No rows when there are no columns.
    #[inline]
    pub(crate) fn rows(self) -> Range<i64> {
        if self.is_empty() {
            0..0
        } else {
            self.top..self.bottom
        }
    }
}
