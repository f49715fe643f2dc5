//! Applies replacements to a program's text, and to its file as that was saved.

use super::facts::bytes_of;
use super::lines::Replacement;
use hotline_syntax::{Source, Span};
use std::path::Path;

/// The main file of a program, and what is to change in it.
#[derive(Clone, Default)]
pub struct Edits {
    /// The file's lines, each with `\n` after it.
    old: Vec<u8>,
    /// Parts of `old` in order, each with what takes its place.
    replacements: Vec<(Span, Vec<u8>)>,
}

impl Edits {
    /// Returns `None` if two replacements overlap, or one is not in the main file.
    pub(super) fn new(source: &Source, replacements: &[Replacement]) -> Option<Self> {
        let old = text_of_file(source, 0);
        let mut replacements: Vec<_> = replacements
            .iter()
            .map(|(span, text)| (*span, bytes_of(text)))
            .collect();
        replacements.sort_by_key(|(span, _)| (span.start, span.end));
        let are_apart = replacements
            .windows(2)
            .all(|pair| pair[0].0.end <= pair[1].0.start);
        let are_inside = replacements
            .iter()
            .all(|(span, _)| span.end as usize <= old.len());
        (are_apart && are_inside).then_some(Self { old, replacements })
    }

    pub fn is_empty(&self) -> bool {
        self.replacements.is_empty()
    }

    /// Returns the new text, with `\n` for each line end.
    pub(super) fn text(&self) -> Vec<u8> {
        self.with_line_ends(|_| b"\n", b"\n")
    }

    /// `kept_end` gives the line end of each old line by its index, and `new_end` that of new ones.
    fn with_line_ends<'e>(&self, kept_end: impl Fn(usize) -> &'e [u8], new_end: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        let mut line = 0;
        let mut start = 0;
        let end = self.old.len() as u32;
        let last = (Span { start: end, end }, Vec::new());
        for (span, replacement) in self.replacements.iter().chain([&last]) {
            for &byte in &self.old[start..span.start as usize] {
                if byte == b'\n' {
                    text.extend(kept_end(line));
                    line += 1;
                } else {
                    text.push(byte);
                }
            }
            let pieces: Vec<&[u8]> = replacement.split(|&byte| byte == b'\n').collect();
            text.extend(pieces.join(new_end));
            start = span.end as usize;
            line += count_lines(&self.old[span.start as usize..start]);
        }
        text
    }

    /// Returns the file with the edits made, in the encoding and with the line ends that it has.
    /// Returns `None` if it is not the file that the edits are for.
    pub fn apply_to(&self, file: &[u8]) -> Option<Vec<u8>> {
        if self.is_empty() {
            return Some(file.to_vec());
        }
        let text = hotline_text::decode(file);
        let mut ends = Vec::new();
        let mut old = Vec::new();
        let mut rest = &text[..];
        for line in hotline_text::lines(&text) {
            rest = &rest[line.len()..];
            let length = if rest.starts_with(b"\r\n") {
                2
            } else {
                rest.len().min(1)
            };
            ends.push(&rest[..length]);
            rest = &rest[length..];
            old.extend(line);
            old.push(b'\n');
        }
        if old != self.old {
            return None;
        }
        let usual = ends
            .first()
            .copied()
            .filter(|end| !end.is_empty())
            .unwrap_or(b"\n");
        let new = self.with_line_ends(|line| ends[line], usual);
        Some(hotline_text::encode_like(file, &new))
    }

    /// Returns the edits as a unified diff.
    pub(super) fn diff(&self, name: &str) -> String {
        let [old, new] = [&self.old, &self.text()].map(|text| hotline_text::readable(text));
        let diff = similar::TextDiff::from_lines(&old, &new);
        // A program that another has started is named with its drive, which `patch` does not know.
        let name = name.strip_prefix("A:/").unwrap_or(name);
        diff.unified_diff().header(name, name).to_string()
    }

    /// Returns the source of the edited program, which has the same included files and library.
    pub(super) fn source(&self, old: &Source) -> Source {
        let name = old.files().first().map_or("", |file| &file.name);
        let mut source = Source::decode(Path::new(name), &self.text(), &mut |path| {
            let index = old
                .files()
                .iter()
                .position(|file| *file.name == path.to_string_lossy());
            index
                .map(|index| text_of_file(old, index))
                .ok_or_else(String::new)
        });
        source.add_library(old.library().clone());
        source
    }

    /// Returns the number of the old line that a line of the new text comes from.
    pub(super) fn old_line(&self, new_line: u32) -> u32 {
        let mut shift = 0_i64;
        for (span, replacement) in &self.replacements {
            let line = count_lines(&self.old[..span.start as usize]) as i64 + 1;
            let added = count_lines(replacement) as i64;
            if i64::from(new_line) <= line + shift + added {
                return (i64::from(new_line) - shift).min(line) as u32;
            }
            shift += added - count_lines(&self.old[span.start as usize..span.end as usize]) as i64;
        }
        (i64::from(new_line) - shift) as u32
    }
}

fn count_lines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

fn text_of_file(source: &Source, index: usize) -> Vec<u8> {
    let lines = source
        .files()
        .get(index)
        .map_or(&[][..], |file| &file.lines);
    lines
        .iter()
        .flat_map(|&line| [source.text(line), b"\n"].concat())
        .collect()
}
