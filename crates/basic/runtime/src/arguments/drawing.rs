//! The kinds of argument that many drawing commands share.

use crate::{Arguments, Result, fault};
use hotline_graphics::colour::{SIXTEEN, WHITE};
use hotline_graphics::{Mirror, Point, Rect, Rgb};

impl Arguments<'_> {
    /// Reads a point from two arguments.
    pub fn point(&self, at: usize) -> Point {
        Point::new(self.int(at), self.int(at + 1))
    }

    /// Reads a rectangle from four arguments: a corner, a width and a height.
    pub fn area(&self, at: usize) -> Rect {
        Rect::new(
            self.int(at),
            self.int(at + 1),
            self.int(at + 2),
            self.int(at + 3),
        )
    }

    /// Reads a corner at `at` and a size at `size_at`. A negative width or height counts as 0.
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

    /// Reads a colour, where -1 means none.
    #[inline]
    pub fn optional_colour(&self, at: usize, default: Option<Rgb>) -> Result<Option<Rgb>> {
        let default = default.map_or(-1, i64::from);
        let colour = self.int_in_or(at, -1, WHITE.into(), default)?;
        Ok(colour.try_into().ok())
    }

    /// Reads one of the sixteen colours by its code, or none for -1 or when it is left out.
    pub fn coded_colour(&self, at: usize) -> Result<Option<Rgb>> {
        let code = self.int_in_or(at, -1, 15, -1)?;
        Ok(usize::try_from(code).ok().map(|code| SIXTEEN[code]))
    }

    /// Reads the number of something that is counted from 1.
    pub fn number(&self, at: usize, highest: usize) -> Result<usize> {
        Ok(self.int_in(at, 1, highest as i64)? as usize)
    }

    /// Reads three bits: two for mirroring, and one that says whether there is a transparent
    /// colour.
    pub fn orientation(&self, at: usize, default: i64) -> Result<(Mirror, bool)> {
        let bits = self.int_in_or(at, 0, 7, default)?;
        let mirror = Mirror {
            left_right: bits & 1 != 0,
            top_bottom: bits & 2 != 0,
        };
        let has_transparent_colour = bits & 4 != 0;
        Ok((mirror, has_transparent_colour))
    }

    /// Fails if the argument was left out.
    pub fn require(&self, at: usize) -> Result<()> {
        if self.has(at) {
            Ok(())
        } else {
            Err(fault("Argument count"))
        }
    }
}
