//! Reads a map from a text file: its columns, its rows, and then its tiles, row by row.

use super::MAX_SIDE;
use crate::{Error, Result};

const NO_SIZE: &str = "Tilemap file must start with width and height (1-10000)";

#[derive(Debug, PartialEq, Eq)]
pub struct MapFile {
    pub columns: usize,
    pub cells: Vec<u16>,
}

impl MapFile {
    /// Reads the numbers that the map needs, and ignores whatever follows them. The cells take no
    /// more memory than the file does.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let text = hotline_text::decode(bytes);
        let mut words = hotline_text::lines(&text).flat_map(words_of);
        let columns = side(words.next())?;
        let rows = side(words.next())?;
        let needed = columns * rows;
        let mut cells = Vec::with_capacity(needed.min(text.len() / 2));
        for word in words.take(needed) {
            cells.push(number(word)?.ok_or("Value out of range in tilemap file")?);
        }
        if cells.len() < needed {
            let found = cells.len();
            return Err(Error(format!(
                "Not enough data in tilemap file (need {needed}, found {found})"
            )));
        }
        Ok(Self { columns, cells })
    }
}

/// Splits a line at its commas and spaces, up to any comment.
fn words_of(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let comment = line.iter().position(|byte| matches!(byte, b'\'' | b'#'));
    let code = &line[..comment.unwrap_or(line.len())];
    let words = code.split(|byte| matches!(byte, b' ' | b',' | b'\t' | 0 | 0x1A));
    words.filter(|word| !word.is_empty())
}

/// Returns a word's value, or `None` if that is too large for a tile.
fn number(word: &[u8]) -> Result<Option<u16>> {
    if !word.iter().all(u8::is_ascii_digit) {
        return Err("Invalid character in tilemap file".into());
    }
    Ok(String::from_utf8_lossy(word).parse().ok())
}

fn side(word: Option<&[u8]>) -> Result<usize> {
    match number(word.ok_or(NO_SIZE)?)?.map(usize::from) {
        Some(side @ 1..=MAX_SIDE) => Ok(side),
        _ => Err(NO_SIZE.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_separators_are_skipped() {
        let text = "\u{FEFF}# a cave\r\n3 ,2'size\n1,,2\t3\r004 0 65535# the end\nnot read";
        let map = MapFile::parse(text.as_bytes()).unwrap();
        assert_eq!(map.columns, 3);
        assert_eq!(map.cells, [1, 2, 3, 4, 0, 65535]);
    }

    #[test]
    fn each_fault_has_its_message() {
        for (text, message) in [
            ("", NO_SIZE),
            ("4", NO_SIZE),
            ("0 4", NO_SIZE),
            ("4 10001", NO_SIZE),
            ("99999999999999999999 1", NO_SIZE),
            ("4x4", "Invalid character in tilemap file"),
            ("2 1 5 -5", "Invalid character in tilemap file"),
            ("2 1 5 65536", "Value out of range in tilemap file"),
            (
                "10000 10000 7",
                "Not enough data in tilemap file (need 100000000, found 1)",
            ),
        ] {
            assert_eq!(MapFile::parse(text.as_bytes()), Err(message.into()));
        }
    }
}
