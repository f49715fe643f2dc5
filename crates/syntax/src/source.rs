//! A program's text: decoded, with its included files, and addressed by offsets.

use std::path::Path;
use std::rc::Rc;

/// A range of bytes of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// Where a span starts, for a person.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: Rc<str>,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    /// The whole line.
    pub text: String,
    /// The span's part of `text`, in bytes.
    pub marked: std::ops::Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Source {}

impl Source {
    /// Decodes a file's bytes. `include` is given the path of each `#Include`, joined to the folder of the
    /// file that has it, and returns that file's bytes or why not.
    pub fn decode(
        _path: &Path,
        _bytes: &[u8],
        _include: &mut dyn FnMut(&Path) -> Result<Vec<u8>, String>,
    ) -> Self {
        todo!()
    }

    pub fn text(&self, _span: Span) -> &[u8] {
        todo!()
    }

    pub fn position(&self, _span: Span) -> Position {
        todo!()
    }
}
