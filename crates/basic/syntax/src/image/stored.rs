//! The image as a board's interpreter passes over it, byte by byte, which is what takes its time.

use super::Image;
use super::codes::{self, Code};
use super::lexical::{is_name_byte, spaces, string_length};
use crate::keywords::{COMMANDS, FUNCTIONS};

/// One byte of a statement on the board.
#[derive(Clone, Copy, Debug)]
pub struct StoredByte {
    pub kind: ByteKind,
    /// The offset in the source that it comes from.
    pub source: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteKind {
    /// One of the two bytes of a command.
    Command,
    Space,
    /// A bracket that only groups.
    OpenGroup,
    /// The bracket after a name, or a function's code, which stands for its bracket too.
    OpenList,
    Close,
    /// A byte of a string, or one of its quotes.
    Quoted,
    Comment,
    Other,
}

/// The start of one line of the image.
#[derive(Clone, Copy, Debug)]
pub struct StoredLine {
    pub image_offset: u32,
    pub has_number: bool,
    pub has_label: bool,
    /// The spaces before its first statement or its comment.
    pub indent: u32,
}

impl Image {
    pub fn stored_lines(&self) -> Vec<StoredLine> {
        let mut start = 0;
        let mut lines = Vec::new();
        for line in self.lines(0) {
            lines.push(StoredLine {
                image_offset: start as u32,
                has_number: line.number.is_some(),
                has_label: line.label.is_some(),
                indent: spaces(&self.bytes[line.body.clone()]) as u32,
            });
            start = line.body.end;
        }
        lines
    }

    /// Returns the bytes from an offset in a statement to the next colon or the end of the line.
    pub fn stored_statement(&self, image_offset: u32) -> Vec<StoredByte> {
        let start = image_offset as usize;
        let rest = self.bytes.get(start..).unwrap_or_default();
        let text = rest.split(|&byte| byte == 0).next().unwrap_or_default();
        let mut stored = Vec::with_capacity(text.len());
        let mut at = 0;
        while at < text.len() {
            let source = self.source_offset(image_offset + at as u32);
            let mut push = |kind, count| stored.extend(vec![StoredByte { kind, source }; count]);
            if let Some((code, length)) = codes::decode(&text[at..]) {
                match code {
                    Code::Command(index) => {
                        push(ByteKind::Command, 2);
                        push(ByteKind::OpenList, COMMANDS[index].ends_with('(').into());
                    }
                    Code::Function(index) if FUNCTIONS[index].ends_with('(') => {
                        push(ByteKind::OpenList, 1)
                    }
                    Code::Function(_) | Code::Connective(_) => push(ByteKind::Other, 1),
                }
                at += length;
                continue;
            }
            let follows_name = text[..at]
                .last()
                .is_some_and(|&last| is_name_byte(last) || b"%!$".contains(&last));
            let (kind, length) = match text[at] {
                b'\'' => (ByteKind::Comment, text.len() - at),
                b'"' => (ByteKind::Quoted, string_length(&text[at..])),
                b' ' => (ByteKind::Space, 1),
                b'(' if follows_name => (ByteKind::OpenList, 1),
                b'(' => (ByteKind::OpenGroup, 1),
                b')' => (ByteKind::Close, 1),
                _ => (ByteKind::Other, 1),
            };
            push(kind, length);
            at += length;
        }
        stored
    }

    pub(super) fn source_offset(&self, image_offset: u32) -> u32 {
        let anchors = &self.anchors;
        let after = anchors.partition_point(|anchor| anchor.image <= image_offset);
        let anchor = anchors[..after].last();
        anchor.map_or(0, |anchor| anchor.source_offset(image_offset))
    }
}
