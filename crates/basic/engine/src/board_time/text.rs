//! The costs of passing over a program's text.

use super::statements::Tallier;
use super::symbols::with_symbols;
use hotline_board::costs::{Executor, Term};
use hotline_syntax::{ByteKind, Span, Statement, StatementId, StatementKind, StoredByte};

fn opens(byte: &StoredByte) -> bool {
    matches!(byte.kind, ByteKind::OpenGroup | ByteKind::OpenList)
}

/// Returns a statement's bytes after its command and before its comment.
pub(super) fn arguments(bytes: &[StoredByte]) -> &[StoredByte] {
    let commands = bytes.iter().take(2);
    let start = commands
        .take_while(|byte| byte.kind == ByteKind::Command)
        .count();
    let is_code = |byte: &StoredByte| !matches!(byte.kind, ByteKind::Comment | ByteKind::Space);
    let end = bytes.iter().rposition(is_code).map_or(0, |last| last + 1);
    &bytes[start..end.max(start)]
}

/// Returns the bytes that come from a span of the source.
pub(super) fn within(bytes: &[StoredByte], span: Span) -> &[StoredByte] {
    let start = bytes.partition_point(|byte| byte.source < span.start);
    let end = bytes.partition_point(|byte| byte.source < span.end);
    &bytes[start..end.max(start)]
}

/// Returns the bytes between the first opening bracket and its match.
pub(super) fn bracketed(bytes: &[StoredByte]) -> &[StoredByte] {
    let Some(open) = bytes.iter().position(opens) else {
        return &[];
    };
    let inside = &bytes[open + 1..];
    let mut depth = 0;
    for (at, byte) in inside.iter().enumerate() {
        match byte.kind {
            ByteKind::Close if depth == 0 => return &inside[..at],
            ByteKind::Close => depth -= 1,
            _ => depth += u32::from(opens(byte)),
        }
    }
    inside
}

/// Returns the list that follows the name in a SUB's call or in a heading, without its brackets.
pub(super) fn after_name(bytes: &[StoredByte]) -> &[StoredByte] {
    let is_name = |byte: &&StoredByte| byte.kind == ByteKind::Other;
    let is_space = |byte: &&StoredByte| byte.kind == ByteKind::Space;
    let rest = &bytes[bytes.iter().take_while(is_name).count()..];
    let rest = &rest[rest.iter().take_while(is_space).count()..];
    if rest.first().is_some_and(opens) {
        bracketed(rest)
    } else {
        rest
    }
}

impl Tallier<'_> {
    pub(super) fn stored(&self, statement: &Statement) -> Vec<StoredByte> {
        if let StatementKind::Finish = statement.kind {
            return Vec::new();
        }
        let bytes = self.program.image.stored_statement(statement.image_offset);
        if self.stores_symbols {
            with_symbols(&self.program.source, &bytes)
        } else {
            bytes
        }
    }

    /// Returns the number of the line of the image that holds a statement, from 0.
    pub(super) fn line_of(&self, at: StatementId) -> usize {
        let statement = self.program.statement(at);
        if let StatementKind::Finish = statement.kind {
            return self.lines.len();
        }
        let lines = self.lines;
        let after = lines.partition_point(|line| line.image_offset <= statement.image_offset);
        after.saturating_sub(1)
    }

    /// Tallies the cutting of text into arguments.
    pub(super) fn split(&mut self, bytes: &[StoredByte]) {
        let mut depth = 0_u32;
        for byte in bytes {
            if depth > 0 || byte.kind == ByteKind::Quoted {
                self.add_interpreted(Term::SplitInnerByte, 1.0);
            } else if opens(byte) {
                self.add_interpreted(Term::SplitGroup, 1.0);
            } else {
                self.add_interpreted(Term::SplitByte, 1.0);
            }
            depth += u32::from(opens(byte));
            depth = depth.saturating_sub((byte.kind == ByteKind::Close).into());
        }
    }

    /// Tallies the spaces and the brackets of text that is evaluated, which leave no trace in its
    /// tree.
    pub(super) fn punctuation(&mut self, bytes: &[StoredByte]) {
        if !self.reads_text() {
            return;
        }
        let mut open = Vec::new();
        for byte in bytes {
            let lists = open.iter().filter(|&&kind| kind == ByteKind::OpenList);
            self.add(Term::ListByte, lists.count() as f64);
            match byte.kind {
                ByteKind::Space => self.count(Term::Space),
                ByteKind::OpenGroup => {
                    self.count(Term::Bracket);
                    open.push(byte.kind);
                }
                ByteKind::OpenList => open.push(byte.kind),
                ByteKind::Close => _ = open.pop(),
                _ => {}
            }
        }
    }

    /// Tallies the way to a statement from the one before it, or from its label.
    pub(super) fn lead_in(&mut self, at: StatementId) {
        let own = self.line_of(at);
        let first = self.first_line_before(at);
        if first > own || own == self.lines.len() {
            return;
        }
        let start = self.entry_line(at);
        self.empty_lines(start, own);
        self.add_interpreted(Term::Line, 1.0);
        self.add_interpreted(Term::IndentByte, self.lines[own].indent.into());
    }

    /// Returns the line after that of the statement before this one.
    pub(super) fn first_line_before(&self, at: StatementId) -> usize {
        let Some(before) = at.0.checked_sub(1).map(StatementId) else {
            return 0;
        };
        match self.program.statement(before).kind {
            // The statement starts a text that was added to the program.
            StatementKind::Finish => self.line_of(at),
            _ => self.line_of(before) + 1,
        }
    }

    /// Returns the last line before a statement at which a jump to it can land.
    pub(super) fn entry_line(&self, at: StatementId) -> usize {
        let first = self.first_line_before(at);
        let is_target = |&line: &usize| {
            let line = self.lines.get(line);
            line.is_some_and(|line| line.has_label || line.has_number)
        };
        (first..=self.line_of(at)).rfind(is_target).unwrap_or(first)
    }

    pub(super) fn empty_lines(&mut self, start: usize, end: usize) {
        for line in self.lines.get(start..end).unwrap_or_default() {
            self.add_interpreted(Term::EmptyLine, 1.0);
            self.add_interpreted(Term::IndentByte, line.indent.into());
        }
    }

    /// Tallies a search through the statements from `start` up to `end`.
    pub(super) fn scan(&mut self, start: StatementId, end: StatementId) {
        if self.executor == Executor::CompiledCode {
            return;
        }
        for at in (start.0..end.0).map(StatementId) {
            let statement = self.program.statement(at);
            if statement.continues {
                continue;
            }
            let line = self.line_of(at);
            let first = self.first_line_before(at);
            let passed = self.lines.get(first..=line).unwrap_or_default();
            let indents: u32 = passed.iter().map(|line| line.indent).sum();
            let length = self.stored(statement).len();
            self.add_interpreted(Term::ScannedStatement, passed.len().max(1) as f64);
            self.add_interpreted(Term::StatementByte, length as f64);
            self.add_interpreted(Term::IndentByte, indents.into());
        }
    }
}
