//! Finds the text for which firmware 7.00 refuses a whole program, and which older versions let
//! pass.

use crate::image::{Token, TokenKind};
use crate::limits::MAX_LINE_LENGTH;
use crate::parser::Context;
use crate::{Dialect, Image, Operator, Source, Span, SyntaxError};
use rustc_hash::FxHashSet;

const NOT_AT_START: &str = "/* and */ must be at the start of a line";
const NOT_FOLLOWED_BY_SPACE: &str = "/* and */ must be followed by a space or end of line";
const IN_ROUTINE: &str = "/* cannot be used inside a SUB or FUNCTION";

/// Returns the faults in the lines from the one at this offset of the image on, in the order of
/// the text.
pub(super) fn find(context: Context<'_>, image: &Image, offset: usize) -> Vec<SyntaxError> {
    let dialect = context.vocabulary.dialect;
    let mut search = Search {
        source: &context.program.source,
        image,
        offset,
        dialect,
        faults: Vec::new(),
    };
    if dialect.refuses_long_lines {
        search.long_lines();
    }
    if dialect.refuses_duplicate_labels || dialect.shorter_names {
        search.labels();
    }
    if dialect.strict_block_comments {
        search.block_comments();
    }
    search.faults.sort_by_key(|fault| fault.span.start);
    search.faults
}

struct Search<'a> {
    source: &'a Source,
    image: &'a Image,
    offset: usize,
    dialect: Dialect,
    faults: Vec<SyntaxError>,
}

impl Search<'_> {
    fn refuse(&mut self, span: Span, message: &str) {
        self.faults.push(SyntaxError::new(message, span));
    }

    fn long_lines(&mut self) {
        for line in self.image.lines(self.offset) {
            let span = self.image.source_line(&line, self.source);
            let written = self.source.text(span).trim_ascii_end().len();
            if line.size.max(written) > MAX_LINE_LENGTH {
                self.refuse(span, "Line is too long");
            }
        }
    }

    fn labels(&mut self) {
        let mut seen = FxHashSet::default();
        for line in self.image.lines(self.offset) {
            let Some(label) = line.label else {
                continue;
            };
            let span = self.image.source_line(&line, self.source);
            let is_new = seen.insert(label.to_ascii_uppercase());
            if self.dialect.shorter_names && label.len() > self.dialect.max_name_length() {
                self.refuse(span, "Label too long");
            } else if self.dialect.refuses_duplicate_labels && !is_new {
                self.refuse(span, "Duplicate label");
            }
        }
    }

    fn block_comments(&mut self) {
        let image = self.image;
        let mut is_in_routine = false;
        let mut tokens = Vec::new();
        for line in image.lines(self.offset) {
            for statement in image.statements(&line) {
                let command = image.command(&statement);
                image.read(statement, &self.source.bytes, &mut tokens);
                match command {
                    Some("Sub" | "Function") => is_in_routine = true,
                    Some("End Sub" | "End Function") => is_in_routine = false,
                    Some("/*") => self.comment_mark(tokens[0].span, is_in_routine),
                    Some("*/") => self.comment_mark(tokens[0].span, false),
                    _ => {}
                }
                if let Some(span) = mark_among(&tokens) {
                    self.refuse(span, NOT_AT_START);
                }
            }
        }
    }

    /// Examines a `/*` or a `*/` that starts a statement.
    fn comment_mark(&mut self, span: Span, opens_in_routine: bool) {
        let (before, from) = self.source.bytes.split_at(span.start as usize);
        let mut earlier = before.iter().rev().take_while(|&&byte| byte != b'\n');
        if earlier.any(|&byte| byte > b' ' && !byte.is_ascii_digit()) {
            self.refuse(span, NOT_AT_START);
        } else if from.get(2).is_some_and(|&byte| byte > b' ') {
            self.refuse(span, NOT_FOLLOWED_BY_SPACE);
        } else if opens_in_routine {
            self.refuse(span, IN_ROUTINE);
        }
    }
}

/// Finds a `/*` or a `*/` inside a statement, where it has been read as two operators.
fn mark_among(tokens: &[Token<'_>]) -> Option<Span> {
    const STAR: TokenKind = TokenKind::Operator(Operator::Multiply);
    const SLASH: TokenKind = TokenKind::Operator(Operator::Divide);
    tokens.windows(2).find_map(|pair| {
        let kinds = [pair[0].kind, pair[1].kind];
        let span = Span {
            start: pair[0].span.start,
            end: pair[1].span.end,
        };
        let is_mark = kinds == [SLASH, STAR] || kinds == [STAR, SLASH];
        (is_mark && span.range().len() == 2).then_some(span)
    })
}
