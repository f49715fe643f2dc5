//! Program text that remembers where each part of it came from, however it is cut and spliced.

use super::Position;
use crate::value::{Value, display, memory};
use std::fmt::Write;
use std::mem;
use std::ops::Range;

/// This character starts and ends a marker. It occurs nowhere else in a mapped text.
pub const MARK: char = '\0';

/// A marker stands in the text for something that has no spelling.
pub enum Marker<'a> {
    Object(&'a Value),
    /// A value that is not known yet.
    Hole(usize),
}

/// Text, with a map from its offsets to positions in the source files.
#[derive(Clone, Default)]
pub struct MappedText {
    text: String,
    /// Each entry starts a run of text: its offset here, and the position in the source that it was
    /// copied from.
    origins: Vec<(usize, Position)>,
    objects: Vec<Value>,
}

impl MappedText {
    pub fn new(text: &str, start: Position) -> Self {
        let mut mapped = Self::default();
        mapped.write(text, start);
        mapped
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn has_objects(&self) -> bool {
        !self.objects.is_empty()
    }

    /// Whether one text can stand for the other, even in the positions of its errors.
    pub fn is_interchangeable(&self, other: &Self) -> bool {
        self.objects.is_empty() && self.text == other.text && self.origins == other.origins
    }

    fn origin_index(&self, offset: usize) -> Option<usize> {
        self.origins
            .partition_point(|&(start, _)| start <= offset)
            .checked_sub(1)
    }

    pub fn position(&self, offset: usize) -> Position {
        self.origin_index(offset)
            .map_or(Position::UNKNOWN, |index| {
                let (start, position) = self.origins[index];
                position.after(offset - start)
            })
    }

    /// Adds text, and maps it to the position `at`.
    pub fn write(&mut self, text: &str, at: Position) {
        self.origins.push((self.len(), at));
        if text.contains(MARK) {
            self.text += &text.replace(MARK, "\u{fffd}");
        } else {
            self.text += text;
        }
    }

    pub fn write_object(&mut self, object: Value, at: Position) {
        self.origins.push((self.len(), at));
        write!(self.text, "{MARK}{}{MARK}", self.objects.len()).ok();
        self.objects.push(object);
    }

    pub fn write_hole(&mut self, index: usize, at: Position) {
        self.origins.push((self.len(), at));
        write!(self.text, "{MARK}h{index}{MARK}").ok();
    }

    /// Returns the marker that starts at `offset`, and the offset of its end.
    pub fn marker(&self, offset: usize) -> Option<(Marker<'_>, usize)> {
        let rest = self.text.get(offset..)?.strip_prefix(MARK)?;
        let (inside, _) = rest.split_once(MARK)?;
        let marker = match inside.strip_prefix('h') {
            Some(index) => Marker::Hole(index.parse().ok()?),
            None => Marker::Object(self.objects.get(inside.parse::<usize>().ok()?)?),
        };
        Some((marker, offset + inside.len() + 2))
    }

    /// Adds a part of another text, with its positions and markers.
    pub fn append(&mut self, from: &Self, mut part: Range<usize>) {
        while let Some(found) = from.text[part.clone()].find(MARK) {
            let at = part.start + found;
            self.copy(from, part.start..at);
            let Some((marker, end)) = from.marker(at).filter(|&(_, end)| end <= part.end) else {
                part.start = at + 1;
                continue;
            };
            match marker {
                Marker::Object(object) => self.write_object(object.clone(), from.position(at)),
                Marker::Hole(index) => self.write_hole(index, from.position(at)),
            }
            part.start = end;
        }
        self.copy(from, part);
    }

    fn copy(&mut self, from: &Self, part: Range<usize>) {
        if part.is_empty() {
            return;
        }
        let base = self.len();
        self.origins.push((base, from.position(part.start)));
        let first_later = from.origin_index(part.start).map_or(0, |index| index + 1);
        let later = &from.origins[first_later..];
        let within = later.iter().take_while(|(start, _)| *start < part.end);
        self.origins
            .extend(within.map(|&(start, position)| (base + start - part.start, position)));
        self.text += &from.text[part];
    }

    pub fn slice(&self, part: Range<usize>) -> Self {
        let mut slice = Self::default();
        slice.append(self, part);
        slice
    }

    /// Returns `part` without the white space at its ends.
    pub fn trim(&self, part: Range<usize>) -> Range<usize> {
        let text = self.text[part.clone()].trim_start();
        let start = part.end - text.len();
        start..start + text.trim_end().len()
    }

    /// Adds the text, with each object as `echo` shows it. Blocks and lists, which could nest, are
    /// only named.
    pub fn write_shown(&self, out: &mut String) {
        let mut done = 0;
        while let Some(at) = self.text[done..].find(MARK).map(|found| done + found) {
            out.push_str(&self.text[done..at]);
            done = at + 1;
            if let Some((Marker::Object(object), end)) = self.marker(at) {
                match object {
                    Value::List(_) | Value::Block(_) => {
                        *out += &format!("<{}>", object.type_name())
                    }
                    _ => display::write(out, object),
                }
                done = end;
            }
        }
        out.push_str(&self.text[done..]);
    }
}

impl Drop for MappedText {
    fn drop(&mut self) {
        if !self.objects.is_empty() {
            memory::release(mem::take(&mut self.objects));
        }
    }
}
