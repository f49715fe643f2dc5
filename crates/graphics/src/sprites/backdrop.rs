//! Measuring how a sprite overlaps the background.

use super::table::Sprites;
use crate::{Canvas, Depth, Point, Rgb};

/// How a sprite overlaps what is drawn under it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Backdrop {
    /// This is 0 for no overlap, 1 if the background is within the sprite's rectangle, and 2 if it
    /// is within the sprite's own outline.
    pub contact: u8,
    /// How far the background reaches in from the left, right, top and bottom: first of the
    /// rectangle, and then of the outline.
    pub reach: [i64; 8],
}

impl Sprites {
    pub fn backdrop(&self, number: usize) -> Backdrop {
        let Some(shown) = self.on_show(number) else {
            return Backdrop::default();
        };
        let Some(covered) = &shown.covered else {
            return Backdrop::default();
        };
        let size = shown.picture.bounds();
        let at = shown.pose.at;
        let mirror = shown.pose.look.mirror;
        let mut picture = Canvas::new(shown.picture.width(), shown.picture.height(), Depth::Rgb121);
        picture.paste_mirrored(&shown.picture, Point::default(), mirror, None);

        let is_solid = |colour: Rgb| Depth::Rgb121.reduce(colour) != self.transparent;
        let own = |x, y| picture.get(x, y).is_some_and(is_solid);
        let under = |x, y| covered.get(at.x + x, at.y + y).is_some_and(is_solid);
        let across = Reach::measure(size.right, size.bottom, own, under);
        let down = Reach::measure(
            size.bottom,
            size.right,
            |y, x| own(x, y),
            |y, x| under(x, y),
        );

        let in_rectangle = across.from_start > 0;
        let in_outline = across.from_first > 0 || down.from_first > 0;
        let across = across.nearer_sides(size.right);
        let down = down.nearer_sides(size.bottom);
        Backdrop {
            contact: u8::from(in_rectangle) + u8::from(in_outline),
            reach: [
                across.from_start,
                across.from_end,
                down.from_start,
                down.from_end,
                across.from_first,
                across.from_last,
                down.from_first,
                down.from_last,
            ],
        }
    }
}

/// How far the background reaches into a sprite, along its rows or along its columns.
#[derive(Default)]
struct Reach {
    /// The furthest reach from the start of a line.
    from_start: i64,
    /// The furthest reach from the end of a line.
    from_end: i64,
    /// The furthest reach from the first of the sprite's own pixels on a line.
    from_first: i64,
    /// The furthest reach from the last of the sprite's own pixels on a line.
    from_last: i64,
}

impl Reach {
    /// Measures `lines` lines of `length` pixels. Given a position and a line, `own` and `under`
    /// tell whether the sprite and the background are solid there.
    fn measure(
        length: i64,
        lines: i64,
        own: impl Fn(i64, i64) -> bool,
        under: impl Fn(i64, i64) -> bool,
    ) -> Self {
        let mut reach = Self::default();
        for line in 0..lines {
            let first = (0..length).find(|&i| own(i, line));
            let last = (0..length).rfind(|&i| own(i, line));
            for i in (0..length).filter(|&i| under(i, line)) {
                reach.from_start = reach.from_start.max(i + 1);
                reach.from_end = reach.from_end.max(length - i);
                if let (Some(first), Some(last)) = (first, last)
                    && (first..=last).contains(&i)
                {
                    reach.from_first = reach.from_first.max(i - first + 1);
                    reach.from_last = reach.from_last.max(last - i + 1);
                }
            }
        }
        reach
    }

    /// Keeps only the sides that the background comes in from, and makes the others 0.
    fn nearer_sides(self, length: i64) -> Self {
        let first = self.from_first;
        let last = self.from_last;
        Self {
            from_start: self.from_start % length,
            from_end: self.from_end % length,
            from_first: if first < last { first } else { 0 },
            from_last: if last < first { last } else { 0 },
        }
    }
}
