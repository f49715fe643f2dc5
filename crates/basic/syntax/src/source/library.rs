//! The library: text that the board keeps apart from the program, and runs before it.
//!
//! Its files come after the program's in the source, so that the main file stays the first. Its
//! lines come before the program's, so that its code outside routines runs into the program.

use super::Source;
use crate::{Span, SyntaxError};
use std::rc::Rc;

/// What the board calls the library in a message.
const LABEL: &str = "[LIBRARY]";

/// The files of a library, in order. With none there is no library.
pub type LibraryText = Rc<[LibraryFile]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LibraryFile {
    /// The name of the file that it was read from. It is empty for what LIBRARY SAVE has added.
    pub name: String,
    pub text: Vec<u8>,
}

impl Source {
    /// Puts a library before the program, which must have none yet.
    pub fn add_library(&mut self, library: LibraryText) {
        debug_assert!(self.library.is_empty());
        let start = self.bytes.len() as u32;
        let first_file = self.files.len();
        let mut lines = Vec::new();
        for file in library.iter() {
            let name = format!("{LABEL} {}", file.name);
            match self.add_file(name.trim_end(), &file.text) {
                Ok(more) => lines.extend(more),
                Err(message) => self.faults.push(SyntaxError::new(message, Span::default())),
            }
        }
        for file in &mut self.files[first_file..] {
            file.is_library = true;
        }
        self.library_bytes = start..self.bytes.len() as u32;
        self.library_line_count = lines.len();
        self.lines.splice(..0, lines);
        self.library = library;
    }

    pub fn library(&self) -> &LibraryText {
        &self.library
    }

    /// Returns the name of the file that one of [`Self::files`] was read from. A library's file has
    /// none if LIBRARY SAVE made it.
    pub fn name_on_disk(&self, file: usize) -> &str {
        let file = &self.files[file];
        match file.name.strip_prefix(LABEL) {
            Some(name) if file.is_library => name.trim_start(),
            _ => &file.name,
        }
    }

    /// Whether a span starts in the library.
    #[inline]
    pub fn is_library(&self, span: Span) -> bool {
        self.library_bytes.contains(&span.start)
    }

    /// Returns [`Self::lines`] in two parts: the library's, and the program's own.
    pub fn library_and_own_lines(&self) -> (&[Span], &[Span]) {
        self.lines.split_at(self.library_line_count)
    }
}
