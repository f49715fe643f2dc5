//! Reads a program from a file, and knows where in the file each line came from.

use crate::error::{Error, Fault, SourceError, invalid_character};
use crate::limits::{MAX_LINE_LENGTH, MAX_LINE_NUMBER};
use std::collections::BTreeMap;

const CTRL_Z: u8 = 0x1A;

/// A program's numbered lines. As at the prompt, a later line replaces one of the same number.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    lines: BTreeMap<u16, ListedLine>,
}

#[derive(Clone, Debug)]
struct ListedLine {
    text: Vec<u8>,
    file_line: usize,
    /// How many bytes of line number and blanks come before the text in the file.
    indent: usize,
}

impl Listing {
    /// Reads a file's lines. It ignores blank lines, a leading NEW or CLEAR and a trailing RUN.
    pub fn parse(source: &[u8]) -> Result<Self, SourceError> {
        let source = hotline_text::decode(source);
        let rows = hotline_text::lines(&source)
            .map(<[u8]>::trim_ascii_end)
            .zip(1..);
        // Ctrl-Z ends the files of old systems, and stays in the middle when two are joined.
        let rows: Vec<_> = rows
            .filter(|(row, _)| !matches!(row, [] | [CTRL_Z]))
            .collect();
        let first = rows
            .iter()
            .take_while(|(row, _)| is_command(row, "NEW") || is_command(row, "CLEAR"))
            .count();
        let ends_with_run = rows.last().is_some_and(|(row, _)| is_command(row, "RUN"));
        let last = rows.len() - usize::from(ends_with_run);
        let mut listing = Self::default();
        for &(row, line) in &rows[first..last] {
            listing.add(row, line).map_err(|message| SourceError {
                line,
                column: 1,
                message,
            })?;
        }
        Ok(listing)
    }

    fn add(&mut self, row: &[u8], file_line: usize) -> Result<(), String> {
        let indent = row
            .iter()
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b' ' | b'\t'))
            .count();
        let (number, text) = row.split_at(indent);
        let digits: String = number
            .iter()
            .copied()
            .filter(u8::is_ascii_digit)
            .map(char::from)
            .collect();
        if digits.is_empty() && text.first().is_some_and(|byte| !byte.is_ascii()) {
            return Err(invalid_character(text));
        }
        if digits.is_empty() {
            return Err("every line of a program needs a line number".into());
        }
        let Ok(number @ 1..=MAX_LINE_NUMBER) = digits.parse::<u16>() else {
            return Err(format!("line numbers run from 1 to {MAX_LINE_NUMBER}"));
        };
        if text.len() > MAX_LINE_LENGTH {
            return Err(Fault::LineTooLong.to_string());
        }
        if text.is_empty() {
            self.lines.remove(&number);
        } else {
            let line = ListedLine {
                text: text.into(),
                file_line,
                indent,
            };
            self.lines.insert(number, line);
        }
        Ok(())
    }

    /// Finds where in the file a running program's error is.
    pub fn locate(&self, error: &Error) -> SourceError {
        let mut located = SourceError {
            line: 1,
            column: 1,
            message: error.to_string(),
        };
        if let Some(line) = error.line.and_then(|number| self.lines.get(&number)) {
            located.line = line.file_line;
            located.column = line.indent + error.offset.min(line.text.len()) + 1;
        }
        located
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = (u16, &[u8])> {
        self.lines
            .iter()
            .map(|(&number, line)| (number, line.text.as_slice()))
    }

    pub(crate) fn file_line(&self, number: u16) -> Option<usize> {
        self.lines.get(&number).map(|line| line.file_line)
    }
}

fn is_command(row: &[u8], command: &str) -> bool {
    row.trim_ascii().eq_ignore_ascii_case(command.as_bytes())
}
