//! Reads a program from a file, and knows where in the file each line came from.

use crate::error::{Fault, invalid_character};
use crate::text::{HIGHEST_LINE_NUMBER, MAX_LINE_LENGTH};
use crate::{Error, SourceError};
use std::collections::BTreeMap;

/// A program's numbered lines. As at the prompt, a later line replaces one of the same number.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    lines: BTreeMap<u16, Line>,
}

#[derive(Clone, Debug)]
struct Line {
    text: Vec<u8>,
    file_line: usize,
    /// The bytes in front of the text.
    indent: usize,
}

impl Listing {
    /// Ignores blank lines, a leading NEW or CLEAR and a trailing RUN.
    pub fn parse(source: &[u8]) -> Result<Self, SourceError> {
        let source = hotline_text::decode(source);
        let rows = hotline_text::lines(&source)
            .map(<[u8]>::trim_ascii_end)
            .zip(1..);
        // Ctrl-Z ends the files of old systems, and stays in the middle when two are joined.
        let rows: Vec<_> = rows
            .filter(|(row, _)| !matches!(row, [] | [0x1A]))
            .collect();
        let is =
            |row: &[u8], command: &str| row.trim_ascii().eq_ignore_ascii_case(command.as_bytes());
        let first = rows
            .iter()
            .take_while(|(row, _)| is(row, "NEW") || is(row, "CLEAR"))
            .count();
        let last = rows.len() - usize::from(rows.last().is_some_and(|(row, _)| is(row, "RUN")));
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
        let number = digits
            .parse()
            .ok()
            .filter(|number| (1..=HIGHEST_LINE_NUMBER).contains(number));
        let number =
            number.ok_or_else(|| format!("line numbers run from 1 to {HIGHEST_LINE_NUMBER}"))?;
        if text.len() > MAX_LINE_LENGTH {
            return Err(Fault::LineTooLong.to_string());
        }
        match text {
            [] => self.lines.remove(&number),
            _ => self.lines.insert(
                number,
                Line {
                    text: text.into(),
                    file_line,
                    indent,
                },
            ),
        };
        Ok(())
    }

    /// The place in the file of a running program's error.
    pub fn locate(&self, error: &Error) -> SourceError {
        let place = error.line.and_then(|number| self.lines.get(&number));
        let (line, column) = place.map_or((1, 1), |line| {
            (
                line.file_line,
                line.indent + error.offset.min(line.text.len()) + 1,
            )
        });
        SourceError {
            line,
            column,
            message: error.to_string(),
        }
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
