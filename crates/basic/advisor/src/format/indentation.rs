//! Follows the blocks of a program from line to line. It goes by keywords alone, so a block that
//! lacks its end upsets no more than the rest of its routine.

use crate::check::tokens::Kind;
use crate::words::Words;
use hotline_syntax::limits::MAX_LINE_NUMBER_DIGITS;
use std::ops::Range;

/// No line is long enough for more levels than this.
const MAX_LEVEL: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Indent {
    Level(usize),
    /// The line's number stands at the margin, and its code is indented after that.
    AfterNumber(usize),
    Kept,
}

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Routine,
    If,
    For,
    Do,
    While,
    Select,
    Case,
    Type,
    /// A CSUB or a font.
    Words,
}

/// The blocks that are open, the innermost last.
#[derive(Default)]
pub(super) struct Blocks {
    open: Vec<Block>,
    /// How many of them were open before a one-line IF, which cannot close those.
    protected: usize,
}

impl Blocks {
    /// Takes in a line, given by its tokens, and returns how to indent it.
    pub fn indent_of(&mut self, words: &Words, line: Range<usize>) -> Indent {
        let tokens = words.tokens.all();
        let has_number = is_line_number(words, line.start);
        let first = line.start + usize::from(has_number);
        let mut level = self.open.len();
        let mut in_short_if = false;
        self.protected = 0;
        for index in first..line.end {
            let Some(command) = words.words[index].command else {
                continue;
            };
            let length = tokens[index..line.end]
                .iter()
                .take_while(|token| token.kind != Kind::Colon && token.kind != Kind::Comment)
                .count();
            let statement = index..index + length;
            let opens = match command {
                "If" if words.is(statement.end - 1, "Then") => Some(Block::If),
                "If" => {
                    in_short_if = true;
                    self.protected = self.open.len();
                    None
                }
                "Else" | "ElseIf" | "Else If" if in_short_if => None,
                _ => self.close_for(command, words, statement),
            };
            if index == first {
                level = self.open.len();
            }
            if self.open.len() < MAX_LEVEL {
                self.open.extend(opens);
            }
        }
        if first < line.end && words.is_label(first) {
            level = 0;
        }
        match tokens[line.start].kind {
            Kind::CommentStart | Kind::CommentEnd => Indent::Kept,
            _ if has_number => Indent::AfterNumber(level),
            _ => Indent::Level(level),
        }
    }

    /// Closes the blocks that a statement ends, and returns the one that it starts.
    fn close_for(
        &mut self,
        command: &str,
        words: &Words,
        statement: Range<usize>,
    ) -> Option<Block> {
        let ends = match command {
            "Sub" | "Function" => {
                self.open.clear();
                return Some(Block::Routine);
            }
            "For" => return Some(Block::For),
            "Do" => return Some(Block::Do),
            "While" => return Some(Block::While),
            "Select Case" => return Some(Block::Select),
            "Type" => return Some(Block::Type),
            "CSub" | "DefineFont" => return Some(Block::Words),
            "Else" | "ElseIf" | "Else If" => return self.close(Block::If).then_some(Block::If),
            "Case" | "Case Else" => {
                if !self.close(Block::Select) {
                    return None;
                }
                self.open.push(Block::Select);
                return Some(Block::Case);
            }
            "Next" => {
                for _ in statement.filter(|&index| words.is(index, ",")) {
                    self.close(Block::For);
                }
                Block::For
            }
            "End Sub" | "End Function" => Block::Routine,
            "EndIf" | "End If" => Block::If,
            "Loop" => Block::Do,
            "Wend" => Block::While,
            "End Select" => Block::Select,
            "End Type" => Block::Type,
            "End CSub" | "End DefineFont" => Block::Words,
            _ => return None,
        };
        self.close(ends);
        None
    }

    /// Closes the innermost block of a kind, and all that are inside it. Returns whether there is
    /// one.
    fn close(&mut self, block: Block) -> bool {
        let found = self.open.iter().rposition(|&open| open == block);
        let Some(depth) = found.filter(|&depth| depth >= self.protected) else {
            return false;
        };
        self.open.truncate(depth);
        true
    }
}

/// Whether a line's first token is its number, and not the start of a word of a CSUB or a font.
fn is_line_number(words: &Words, index: usize) -> bool {
    let tokens = words.tokens.all();
    let digits = words.text(index);
    let next = tokens.get(index + 1);
    let touches = next.is_some_and(|next| next.span.start == tokens[index].span.end);
    let letters = words
        .text(index + 1)
        .bytes()
        .take_while(u8::is_ascii_hexdigit);
    let length = digits.len() + if touches { letters.count() } else { 0 };
    tokens[index].kind == Kind::Number
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && length <= MAX_LINE_NUMBER_DIGITS
}
