//! The files of a run, and places in them.

/// A byte of one of the [`Sources`], which are numbered on from one file to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// Text that the program made.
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

/// Lines and columns count from 1.
pub struct Location<'a> {
    pub file: Option<usize>,
    pub name: &'a str,
    pub line: usize,
    pub column: usize,
}

#[derive(Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    /// Where the text starts. A file that is read again unchanged keeps its place.
    pub fn add(&mut self, name: &str, text: &str) -> Position {
        if let Some(known) = self
            .files
            .iter()
            .rev()
            .take(64)
            .find(|file| file.name == name && file.text == text)
        {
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
        let Some(index) = self
            .files
            .partition_point(|file| file.start <= at)
            .checked_sub(1)
        else {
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
        let column = file.text[file.line_starts[line - 1]..offset]
            .chars()
            .count()
            + 1;
        Location {
            file: Some(index),
            name: &file.name,
            line,
            column,
        }
    }

    /// As `FILE:LINE:COLUMN`.
    pub fn describe(&self, at: Position) -> String {
        let Location {
            name, line, column, ..
        } = self.locate(at);
        format!("{name}:{line}:{column}")
    }

    /// The line of `at` and its neighbours, with `width` characters marked.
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
        for (text, number) in self.files[file]
            .text
            .split('\n')
            .zip(1..=line + 1)
            .skip(line.saturating_sub(2))
        {
            out += &format!(
                "\n  {} {number:3} | {text}",
                if number == line { '>' } else { ' ' }
            );
            if number == line {
                out += &format!(
                    "\n        | {}{}",
                    " ".repeat(column - 1),
                    "^".repeat(width)
                );
            }
        }
        out
    }
}
