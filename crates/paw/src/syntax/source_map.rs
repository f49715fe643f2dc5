//! The source files of a run, and positions in them.

/// The number of recent files among which a file that is read again is looked for.
const MAX_FILES_SEARCHED: usize = 64;

/// A byte of one of the [`SourceMap`], which are numbered on from one file to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// The position of text that the script computed.
    pub const UNKNOWN: Self = Self(0);

    pub fn after(self, bytes: usize) -> Self {
        if self == Self::UNKNOWN {
            self
        } else {
            Self(self.0.saturating_add(bytes as u32))
        }
    }
}

pub struct SourceFile {
    pub name: String,
    pub text: String,
    pub start: Position,
    line_starts: Vec<usize>,
}

/// A position as a person reads it. Lines and columns count from 1.
pub struct Location<'a> {
    pub file: Option<usize>,
    pub name: &'a str,
    pub line: usize,
    pub column: usize,
}

#[derive(Default)]
pub struct SourceMap {
    pub files: Vec<SourceFile>,
}

impl SourceMap {
    /// Adds a file, and returns the position of its start. A file that is read again unchanged
    /// keeps its position.
    pub fn add(&mut self, name: &str, text: &str) -> Position {
        let mut recent = self.files.iter().rev().take(MAX_FILES_SEARCHED);
        if let Some(known) = recent.find(|file| file.name == name && file.text == text) {
            return known.start;
        }
        let start = self
            .files
            .last()
            .map_or(Position(1), |last| last.start.after(last.text.len() + 1));
        let line_starts = [0]
            .into_iter()
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        self.files.push(SourceFile {
            name: name.into(),
            text: text.into(),
            start,
            line_starts,
        });
        start
    }

    pub fn locate(&self, at: Position) -> Location<'_> {
        let files_started = self.files.partition_point(|file| file.start <= at);
        let Some(index) = files_started.checked_sub(1) else {
            return Location {
                file: None,
                name: "<unknown>",
                line: 1,
                column: 1,
            };
        };
        let file = &self.files[index];
        let offset = file
            .text
            .floor_char_boundary((at.0 - file.start.0) as usize);
        let line = file.line_starts.partition_point(|&start| start <= offset);
        let line_start = file.line_starts[line - 1];
        let column = file.text[line_start..offset].chars().count() + 1;
        Location {
            file: Some(index),
            name: &file.name,
            line,
            column,
        }
    }

    /// Formats a position as `FILE:LINE:COLUMN`.
    pub fn describe(&self, at: Position) -> String {
        let Location {
            name, line, column, ..
        } = self.locate(at);
        format!("{name}:{line}:{column}")
    }

    /// Returns the line of `at` and its neighbours, with `width` characters marked.
    pub fn excerpt(&self, at: Position, width: usize) -> String {
        let Location {
            file: Some(file),
            line,
            column,
            ..
        } = self.locate(at)
        else {
            return String::new();
        };
        let mut out = String::from("\n");
        let numbered_lines = self.files[file].text.split('\n').zip(1..=line + 1);
        for (text, number) in numbered_lines.skip(line.saturating_sub(2)) {
            let pointer = if number == line { '>' } else { ' ' };
            out += &format!("\n  {pointer} {number:3} | {text}");
            if number == line {
                let indent = " ".repeat(column - 1);
                let carets = "^".repeat(width);
                out += &format!("\n        | {indent}{carets}");
            }
        }
        out
    }
}
