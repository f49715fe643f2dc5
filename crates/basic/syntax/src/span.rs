//! Locations in the source, as offsets and as lines and columns.

use std::ops::Range;
use std::rc::Rc;

/// A range of bytes of a [`crate::Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where a span starts, in the form that an error message shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: Rc<str>,
    /// The line number, counting from 1.
    pub line: u32,
    /// The column in characters, counting from 1.
    pub column: u32,
    /// The text of the whole line.
    pub text: String,
    /// The span's part of `text`, in bytes.
    pub marked: Range<usize>,
}
