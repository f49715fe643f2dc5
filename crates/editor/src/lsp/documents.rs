//! The texts that an editor has open, and the protocol's ways to name a file and a place in it.

use crate::paths::identity;
use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~');

pub(super) struct Document {
    /// The name by which the editor knows it.
    pub uri: Uri,
    pub text: String,
    pub version: i32,
}

impl Document {
    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };
        let start = self.offset_of(range.start);
        let end = self.offset_of(range.end).max(start);
        self.text.replace_range(start..end, &change.text);
    }

    fn offset_of(&self, position: Position) -> usize {
        let mut rest = &self.text[..];
        for _ in 0..position.line {
            let Some(end) = rest.find(['\r', '\n']) else {
                return self.text.len();
            };
            let line_end = if rest[end..].starts_with("\r\n") {
                2
            } else {
                1
            };
            rest = &rest[end + line_end..];
        }
        let line = rest.split(['\r', '\n']).next().unwrap_or_default();
        self.text.len() - rest.len() + offset_of_column(line, position.character)
    }
}

/// Converts a column in UTF-16 units to an offset in a line, or to its end.
pub(super) fn offset_of_column(line: &str, column: u32) -> usize {
    let mut units = 0;
    for (offset, character) in line.char_indices() {
        if units >= column {
            return offset;
        }
        units += character.len_utf16() as u32;
    }
    line.len()
}

/// Returns the column, in UTF-16 units, that follows this start of a line.
pub(super) fn column_after(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// Returns a document's path. One that is no file, such as a new buffer, gets its name for a path.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file://") else {
        return uri.as_str().into();
    };
    let path = percent_decode_str(rest).decode_utf8_lossy();
    let path = match path.strip_prefix('/') {
        // Windows has `file:///C:/folder` and `file://server/share`.
        Some(on_drive) if cfg!(windows) => on_drive.to_owned(),
        None if cfg!(windows) => format!("//{path}"),
        _ => path.trim_start_matches("localhost").to_owned(),
    };
    identity(Path::new(&path))
}

pub(super) fn uri_of(path: &Path) -> Option<Uri> {
    let mut text = path.to_str()?.to_owned();
    if cfg!(windows) {
        text = format!("/{}", text.replace('\\', "/"));
    }
    let encoded = utf8_percent_encode(&text, ESCAPED_IN_PATHS);
    format!("file://{encoded}").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use lsp_types::Range;

    #[test]
    fn an_edit_counts_utf16_units_and_every_kind_of_line_end() {
        let mut document = Document {
            uri: "untitled:1".parse().unwrap(),
            text: "a\r\nb\r😀é=1\nlast".into(),
            version: 0,
        };
        let mut replace = |start: (u32, u32), end: (u32, u32), text: &str| {
            let range = Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1));
            document.apply(TextDocumentContentChangeEvent {
                range: Some(range),
                range_length: None,
                text: text.into(),
            });
        };
        replace((2, 3), (2, 4), ":");
        replace((0, 99), (1, 0), "");
        replace((99, 0), (0, 0), "!");
        assert_eq!(document.text, "ab\r😀é:1\nlast!");
    }

    #[cfg(unix)]
    #[test]
    fn a_path_survives_as_a_uri() {
        let path = Path::new("/no such/é #1?.bas");
        assert_eq!(path_of(&uri_of(path).unwrap()), path);
    }
}
