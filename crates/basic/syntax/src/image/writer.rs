//! Tokenises source lines into the image.

use super::codes::{self, KeywordMatch};
use super::lexical::{
    is_name_byte, is_name_start, is_space, number_length, run_length, spaces, string_length,
    word_length,
};
use super::{Anchor, FOREIGN, Image, LABEL, LINE, NO_SKIP, NUMBER, WIDE_NUMBER, skip_byte};
use crate::keywords::{EARLY_VARIABLES, NEVER_VARIABLES, POSSIBLE_LABELS};
use crate::limits::{MAX_LINE_LENGTH, MAX_LINE_NUMBER_DIGITS};
use crate::{Dialect, Span};

impl Image {
    /// Adds these lines of `source`.
    pub(crate) fn add_lines(&mut self, source: &[u8], lines: &[Span], dialect: Dialect) {
        let mut writer = Writer::new(self, source, lines, dialect);
        while writer.take_line() {
            writer.write_line(true);
        }
    }

    /// Makes an image of one line, whose spans are offsets in `text`.
    pub(crate) fn of_text(text: &[u8], is_statement: bool, dialect: Dialect) -> Self {
        let mut image = Self::default();
        let lines = [Span {
            start: 0,
            end: text.len() as u32,
        }];
        let mut writer = Writer::new(&mut image, text, &lines, dialect);
        writer.take_line();
        writer.write_line(is_statement);
        image
    }
}

/// Returns each line of a program joined to its continuations, with the source line that it starts
/// at. Control characters become spaces.
pub(crate) fn joined_lines(source: &[u8], lines: &[Span]) -> Vec<(Span, Vec<u8>)> {
    let mut image = Image::default();
    let mut writer = Writer::new(&mut image, source, lines, Dialect::default());
    let mut joined = Vec::new();
    while let Some(&first) = writer.lines.first() {
        writer.take_line();
        // Only writing it tells whether the next line is inside a comment.
        writer.write_line(true);
        joined.push((first, writer.line.clone()));
    }
    joined
}

struct Writer<'a> {
    image: &'a mut Image,
    source: &'a [u8],
    dialect: Dialect,
    /// The lines after the current one.
    lines: &'a [Span],
    /// The current line, joined to its continuations.
    line: Vec<u8>,
    /// The source lines that `line` was joined from.
    pieces: Vec<Piece>,
    /// The offset in `line` of the next byte to write.
    at: usize,
    comment: Option<CommentEnd>,
}

/// Where one source line starts, in the joined line and in the source.
#[derive(Clone, Copy)]
struct Piece {
    line_offset: usize,
    source_offset: u32,
}

/// Where in the source an open `/*` ends.
#[derive(Clone, Copy)]
enum CommentEnd {
    /// The `*/` starts a line, as the board requires. The rest of that statement is ignored.
    StartOfLine(u32),
    Elsewhere(u32),
    Never,
}

impl<'a> Writer<'a> {
    fn new(image: &'a mut Image, source: &'a [u8], lines: &'a [Span], dialect: Dialect) -> Self {
        Self {
            image,
            source,
            dialect,
            lines,
            line: Vec::new(),
            pieces: Vec::new(),
            at: 0,
            comment: None,
        }
    }

    /// Moves to the next line and joins its continuations to it. Returns false if no line is left.
    fn take_line(&mut self) -> bool {
        self.line.clear();
        self.pieces.clear();
        self.at = 0;
        let mut in_string = false;
        while let Some(span) = self.lines.split_off_first() {
            let text = &self.source[span.range()];
            self.pieces.push(Piece {
                line_offset: self.line.len(),
                source_offset: span.start,
            });
            let continued = match self.comment {
                None => continued(text, &mut in_string),
                Some(_) => None,
            };
            let kept = continued.unwrap_or(text);
            let normalise = |&byte: &u8| if is_space(byte) { b' ' } else { byte };
            self.line.extend(kept.iter().map(normalise));
            if continued.is_none() {
                break;
            }
        }
        !self.pieces.is_empty()
    }

    /// Writes the current line. `at_start` says whether a statement starts at the current offset.
    fn write_line(&mut self, mut at_start: bool) {
        let start = self.image.bytes.len();
        self.image.bytes.extend([LINE, NO_SKIP]);
        if at_start && self.comment.is_none() {
            self.write_number();
            self.write_label();
        }
        let mut in_data = false;
        while self.at < self.line.len() {
            match self.line[self.at] {
                _ if self.comment.is_some() => at_start = self.write_comment(),
                b' ' if spaces(self.rest()) == self.rest().len() => break,
                b' ' => self.copy(spaces(self.rest())),
                b':' => {
                    self.replace(1, &[0]);
                    at_start = true;
                    in_data = false;
                }
                _ if at_start => {
                    in_data = self.write_first_word() == Some("Data");
                    at_start = false;
                }
                _ => at_start = matches!(self.write_token(), Some("Then" | "Else")) && !in_data,
            }
        }
        self.replace(0, &[0]);
        self.image.bytes[start + 1] = skip_byte(self.image.bytes.len() - start);
    }

    fn write_number(&mut self) {
        let indent = spaces(self.rest());
        let text = &self.rest()[indent..];
        let digits = run_length(text, |byte| byte.is_ascii_digit());
        // Eight hexadecimal digits are a word of a CSUB or a font.
        if digits == 0 || run_length(text, |byte| byte.is_ascii_hexdigit()) > MAX_LINE_NUMBER_DIGITS
        {
            return;
        }
        let number = text[..digits]
            .iter()
            .fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        match number.to_be_bytes() {
            [0, 0, high, low] => self.replace(indent + digits, &[NUMBER, high, low]),
            [a, b, c, d] => self.replace(indent + digits, &[WIDE_NUMBER, a, b, c, d]),
        }
    }

    fn write_label(&mut self) {
        let indent = spaces(self.rest());
        let text = &self.rest()[indent..];
        let Ok(length) = u8::try_from(run_length(text, is_name_byte)) else {
            return;
        };
        if text.get(usize::from(length)) == Some(&b':')
            && is_name_start(text[0])
            && codes::command(text).is_none_or(|found| POSSIBLE_LABELS.contains(&found.keyword))
        {
            self.replace(indent, &[LABEL, length]);
            self.copy(length.into());
            self.at += 1;
        }
    }

    /// Writes the first word of a statement, and returns it if it is a keyword. An assignment gets
    /// an implied LET before it.
    fn write_first_word(&mut self) -> Option<&'static str> {
        let command = codes::command(self.rest());
        let Some(found) = command.filter(|found| !self.is_variable(found)) else {
            if !is_name_start(self.line[self.at]) {
                return self.write_token();
            }
            if is_assignment(self.rest())
                && let Some(assignment) = codes::command(b"Let")
            {
                self.write_keyword(&KeywordMatch {
                    length: 0,
                    ..assignment
                });
            }
            self.copy(word_length(self.rest()));
            return None;
        };
        self.write_keyword(&found);
        match found.keyword {
            "Rem" => self.copy_as_comment(self.rest().len()),
            "/*" => self.comment = Some(self.find_comment_end()),
            _ => self.at += usize::from(self.rest().starts_with(b" ")),
        }
        Some(found.keyword)
    }

    /// Whether the command that starts a statement is the name of a variable that is assigned to.
    fn is_variable(&self, command: &KeywordMatch) -> bool {
        let (word, after) = self.rest().split_at(command.length);
        if !after.trim_ascii_start().starts_with(b"=") {
            return false;
        }
        if !self.dialect.commands_as_variables {
            return EARLY_VARIABLES.contains(&command.keyword);
        }
        word.iter().all(|&byte| is_name_byte(byte)) && !NEVER_VARIABLES.contains(&command.keyword)
    }

    /// Writes one token, and returns it if it is a keyword.
    fn write_token(&mut self) -> Option<&'static str> {
        let rest = self.rest();
        if let Some(found) = codes::function_or_connective(rest) {
            self.write_keyword(&found);
            return Some(found.keyword);
        }
        match rest[0] {
            b'\'' => self.copy(rest.len()),
            b'"' => self.copy(string_length(rest)),
            0x80.. => self.replace(run_length(rest, |byte| byte >= 0x80), &[FOREIGN]),
            first if is_name_start(first) => self.copy(word_length(rest)),
            // A member's name is never a keyword.
            b'.' => self.copy(number_length(rest).unwrap_or_else(|| word_length(rest))),
            _ => self.copy(number_length(rest).unwrap_or(1)),
        }
        None
    }

    /// Finds the end of the `/*` comment that has just started. The board ends a comment only at a
    /// line that starts with `*/`. If no such line comes before the next comment, the first `*/`
    /// anywhere ends it.
    fn find_comment_end(&self) -> CommentEnd {
        let find = |text: &[u8], pair: &[u8]| text.windows(2).position(|other| other == pair);
        if let Some(offset) = find(self.rest(), b"*/") {
            return CommentEnd::Elsewhere(self.origin(self.at + offset));
        }
        let mut first = None;
        for line in self.lines {
            let text = &self.source[line.range()];
            let end = find(text, b"*/");
            if end == Some(spaces(text)) {
                return CommentEnd::StartOfLine(line.start + spaces(text) as u32);
            }
            first = first.or(end.map(|offset| line.start + offset as u32));
            let mut outside_strings = text.split(|&byte| byte == b'"').step_by(2);
            if first.is_some() && outside_strings.any(|code| find(code, b"/*").is_some()) {
                break;
            }
        }
        first.map_or(CommentEnd::Never, CommentEnd::Elsewhere)
    }

    /// Writes as much of a `/* */` comment as is on this line. Returns whether a statement may
    /// start next.
    fn write_comment(&mut self) -> bool {
        let end = match self.comment {
            Some(CommentEnd::StartOfLine(end) | CommentEnd::Elsewhere(end)) => Some(end),
            _ => None,
        };
        let starts_statement = matches!(self.comment, Some(CommentEnd::Elsewhere(_)));
        let length = (self.at..self.line.len())
            .take_while(|&at| Some(self.origin(at)) != end)
            .count();
        self.copy_as_comment(length);
        if let Some(found) = codes::command(self.rest()) {
            self.comment = None;
            self.replace(0, &[0]);
            self.write_keyword(&found);
            if starts_statement {
                self.replace(0, &[0]);
            }
        }
        starts_statement
    }

    fn rest(&self) -> &[u8] {
        &self.line[self.at..]
    }

    fn write_keyword(&mut self, found: &KeywordMatch) {
        self.replace(found.length, &[]);
        codes::encode(found.code, &mut self.image.bytes);
    }

    fn copy_as_comment(&mut self, length: usize) {
        self.replace(0, b"'");
        self.copy(length);
    }

    /// Copies the next `length` bytes of the line to the image.
    fn copy(&mut self, length: usize) {
        self.anchor();
        let text = &self.line[self.at..][..length];
        self.image.bytes.extend_from_slice(text);
        self.at += length;
    }

    /// Writes `bytes` to the image in place of the next `length` bytes of the line.
    fn replace(&mut self, length: usize, bytes: &[u8]) {
        self.anchor();
        self.image.bytes.extend_from_slice(bytes);
        self.at += length;
    }

    /// Records where the next byte of the image comes from, unless that follows from the last
    /// record.
    fn anchor(&mut self) {
        let image = self.image.bytes.len() as u32;
        let source = self.origin(self.at);
        let last = self.image.anchors.last();
        if last.is_none_or(|last| last.source_offset(image) != source) {
            self.image.anchors.push(Anchor { image, source });
        }
    }

    /// Maps an offset in the joined line to its source offset.
    fn origin(&self, at: usize) -> u32 {
        let piece = match self.pieces[..] {
            [only] => only,
            _ => {
                let after = self.pieces.partition_point(|piece| piece.line_offset <= at);
                self.pieces[after - 1]
            }
        };
        piece.source_offset + (at - piece.line_offset) as u32
    }
}

/// If a line is continued with `_`, returns the part to join to the next line. The board also drops
/// the space before the `_`, so that a line can be broken inside a word. Hotline keeps that space
/// after a keyword.
fn continued<'t>(line: &'t [u8], in_string: &mut bool) -> Option<&'t [u8]> {
    let text = line.strip_suffix(b"_")?;
    if has_comment(text, in_string) {
        return None;
    }
    let Some(joined) = text.strip_suffix(b" ") else {
        let is_continued = !is_name_byte(*text.last()?) && !*in_string;
        return is_continued.then_some(text);
    };
    let word = joined
        .rsplit(|&byte| !is_name_byte(byte))
        .next()
        .unwrap_or_default();
    let is_keyword = codes::function_or_connective(word)
        .or_else(|| codes::command(word))
        .is_some();
    Some(if is_keyword && !*in_string {
        text
    } else {
        joined
    })
}

/// Whether a line has a comment. It also updates `in_string` as it passes over quotes. A comment
/// that ends with ` _` is not continued, because it may be a drawing and would swallow the next
/// line.
fn has_comment(text: &[u8], in_string: &mut bool) -> bool {
    let starts_comment = |text: &[u8]| {
        let text = &text[run_length(text, |byte| is_space(byte) || byte.is_ascii_digit())..];
        codes::command(text).is_some_and(|found| matches!(found.keyword, "Rem" | "/*"))
    };
    if !*in_string && starts_comment(text) {
        return true;
    }
    for (at, &byte) in text.iter().enumerate() {
        *in_string ^= byte == b'"';
        if !*in_string && (byte == b'\'' || byte == b':' && starts_comment(&text[at + 1..])) {
            return true;
        }
    }
    false
}

/// Whether the text is a name, any brackets and members, and `=`.
fn is_assignment(text: &[u8]) -> bool {
    let text = &text[..text.len().min(MAX_LINE_LENGTH)];
    let mut at = word_length(text);
    let mut depth = 0;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' if depth > 0 => at += string_length(&text[at..]) - 1,
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b':' => return false,
            _ if depth > 0 || byte == b' ' => {}
            b'.' => at += word_length(&text[at..]) - 1,
            _ => return byte == b'=',
        }
        at += 1;
    }
    false
}
