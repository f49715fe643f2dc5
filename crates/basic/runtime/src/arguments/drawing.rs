//! The kinds of argument that many drawing commands share.

use crate::{Arguments, Result, fault};
use hotline_graphics::colour::{SIXTEEN, WHITE};
use hotline_graphics::{Mirror, Point, Rect, Rgb};

impl Arguments<'_> {
    /// From two arguments.
    pub fn point(&self, at: usize) -> Point {
        Point::new(self.int(at), self.int(at + 1))
    }

    /// From four arguments: a corner, a width and a height.
    pub fn area(&self, at: usize) -> Rect {
        Rect::new(
            self.int(at),
            self.int(at + 1),
            self.int(at + 2),
            self.int(at + 3),
        )
    }

    /// As `area`, but empty where the width or the height is negative.
    pub fn positive_area(&self, at: usize, size_at: usize) -> Rect {
        Rect::new(
            self.int(at),
            self.int(at + 1),
            self.int(size_at).max(0),
            self.int(size_at + 1).max(0),
        )
    }

    #[inline]
    pub fn colour_or(&self, at: usize, default: Rgb) -> Result<Rgb> {
        Ok(self.int_in_or(at, 0, WHITE.into(), default.into())? as Rgb)
    }

    /// A colour that -1 turns off.
    #[inline]
    pub fn optional_colour(&self, at: usize, default: Option<Rgb>) -> Result<Option<Rgb>> {
        Ok(self
            .int_in_or(at, -1, WHITE.into(), default.map_or(-1, i64::from))?
            .try_into()
            .ok())
    }

    /// One of the sixteen colours by its code, or none for -1 or when it is left out.
    pub fn coded_colour(&self, at: usize) -> Result<Option<Rgb>> {
        Ok(usize::try_from(self.int_in_or(at, -1, 15, -1)?)
            .ok()
            .map(|code| SIXTEEN[code]))
    }

    /// The number of something that is counted from 1.
    pub fn number(&self, at: usize, highest: usize) -> Result<usize> {
        Ok(self.int_in(at, 1, highest as i64)? as usize)
    }

    /// Three bits: two for mirroring, and one that says whether there is a transparent colour.
    pub fn orientation(&self, at: usize, default: i64) -> Result<(Mirror, bool)> {
        let bits = self.int_in_or(at, 0, 7, default)?;
        Ok((
            Mirror {
                left_right: bits & 1 != 0,
                top_bottom: bits & 2 != 0,
            },
            bits & 4 != 0,
        ))
    }

    pub fn require(&self, at: usize) -> Result<()> {
        if self.has(at) {
            Ok(())
        } else {
            Err(fault("Argument count"))
        }
    }
}
