//! Repairs as data, and their application to the bytes of a file.

use hotline_board::Board;
use hotline_syntax::{Source, Span};
use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

/// The edits that remove one finding. Hotline runs the program as before, and so does the board
/// afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub edits: Vec<Edit>,
}

/// A replacement of a part of one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: Rc<str>,
    /// The line number, counting from 1.
    pub line: u32,
    /// The characters to replace, counting from 1.
    pub columns: Range<u32>,
    /// The same part in bytes of the decoded line, counting from 0.
    pub bytes: Range<usize>,
    /// The new text, in which `\n` stands for the file's own line end.
    pub text: String,
}

impl Repair {
    /// Returns nothing if there are no edits, or if one of them cannot be made safely.
    pub(super) fn new(source: &Source, replacements: &[(Span, String)]) -> Option<Self> {
        let growth = replacements.iter().map(|(_, text)| text.len()).sum();
        let edit = |(span, text): &(Span, String)| Edit::new(source, *span, text, growth);
        let edits: Vec<Edit> = replacements.iter().map(edit).collect::<Option<_>>()?;
        (!edits.is_empty()).then_some(Self { edits })
    }
}

impl Edit {
    /// Returns nothing if the span is in the library or passes the end of its line, or if the line
    /// could become too long for the board.
    fn new(source: &Source, span: Span, text: &str, growth: usize) -> Option<Self> {
        let (file, number) = source.locate(span);
        let line = source.files().get(file)?.lines[number as usize - 1];
        if source.is_library(span)
            || span.end > line.end
            || source.text(line).len() + growth > Board::MAX_LINE_LENGTH
        {
            return None;
        }
        let position = source.position(span);
        let length = position.text[position.marked].chars().count() as u32;
        Some(Self {
            file: position.file,
            line: number,
            columns: position.column..position.column + length,
            bytes: (span.start - line.start) as usize..(span.end - line.start) as usize,
            text: text.to_owned(),
        })
    }
}

/// Makes the edits in a file's bytes, and keeps every other byte. An edit that overlaps an earlier
/// one is left out.
pub(super) fn apply(bytes: &[u8], mut edits: Vec<&Edit>) -> Vec<u8> {
    let text = hotline_text::decode(bytes);
    let encoding = Encoding::of(bytes, matches!(text, Cow::Owned(_)));
    let offset_of = |line: &[u8]| line.as_ptr().addr() - text.as_ptr().addr();
    let line_starts: Vec<usize> = hotline_text::lines(&text).map(offset_of).collect();
    let line_end = line_end_of(&text);
    edits.sort_by_key(|edit| (edit.line, edit.bytes.start, edit.bytes.end));
    // A file that is included twice has each of its findings twice.
    edits.dedup();
    let (mark, mut rest) = bytes.split_at(encoding.mark_length(bytes));
    let mut result = mark.to_vec();
    let mut done = 0;
    for edit in edits {
        let line_start = line_starts[edit.line as usize - 1];
        let start = line_start + edit.bytes.start;
        let end = line_start + edit.bytes.end;
        if start < done {
            continue;
        }
        let kept = encoding.length(&text[done..start]);
        result.extend(&rest[..kept]);
        result.extend(encoding.encode(&edit.text.replace('\n', line_end)));
        rest = &rest[kept + encoding.length(&text[start..end])..];
        done = end;
    }
    result.extend(rest);
    result
}

fn line_end_of(text: &[u8]) -> &'static str {
    let first = text.iter().position(|byte| b"\r\n".contains(byte));
    match text[first.unwrap_or(text.len())..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8 or a code page. The edits are ASCII, which is the same in all of them.
    Bytes,
    Utf16(fn(u16) -> [u8; 2]),
}

impl Encoding {
    fn of(bytes: &[u8], was_converted: bool) -> Self {
        match bytes {
            _ if !was_converted => Self::Bytes,
            [0xFE | 0, ..] => Self::Utf16(u16::to_be_bytes),
            _ => Self::Utf16(u16::to_le_bytes),
        }
    }

    fn mark_length(self, bytes: &[u8]) -> usize {
        let mark = self.encode("\u{feff}");
        if bytes.starts_with(&mark) {
            mark.len()
        } else {
            0
        }
    }

    /// Returns how many bytes of the file a piece of its decoded text comes from.
    fn length(self, decoded: &[u8]) -> usize {
        match self {
            Self::Bytes => decoded.len(),
            Self::Utf16(_) => 2 * String::from_utf8_lossy(decoded).encode_utf16().count(),
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Bytes => text.into(),
            Self::Utf16(to_bytes) => text.encode_utf16().flat_map(to_bytes).collect(),
        }
    }
}
