//! A line of the program, and the ways in which it can be laid out.

use super::facts::Facts;
use super::rewrites::{Room, Subject, keeping_words_apart, keyword};
use hotline_syntax::{Span, Statement, StatementId, StatementKind};

/// A part of the source, and what is to stand in its place.
pub(super) type Replacement = (Span, String);

/// The indent of a block's body.
pub(super) const INDENT: &str = "  ";

pub(super) struct Line {
    /// The whole line, without its line end.
    pub span: Span,
    pub statements: Vec<StatementId>,
    /// Whether it is all on one line of its file, and no `/* */` comment touches it.
    pub is_plain: bool,
    /// The comment that follows its last statement, with the spaces before it.
    pub comment: Option<Span>,
    pub one_line_if: Option<OneLineIf>,
}

/// A one-line IF that means the same as a block.
pub(super) struct OneLineIf {
    pub test: StatementId,
    pub then_part: Vec<StatementId>,
    pub else_part: Option<StatementId>,
    /// What follows the ELSE part runs whichever way the test goes.
    pub rest: Vec<StatementId>,
}

/// Returns the lines that have statements.
pub(super) fn all(facts: &Facts) -> Vec<Line> {
    let source = &facts.program.source;
    let mut groups: Vec<((usize, u32), Vec<StatementId>)> = Vec::new();
    for (at, statement) in facts.statements() {
        let place = source.locate(statement.span);
        match groups.last_mut() {
            _ if matches!(statement.kind, StatementKind::Finish) => {}
            Some((last, statements)) if *last == place => statements.push(at),
            _ => groups.push((place, vec![at])),
        }
    }
    let line = |((file, number), statements): ((usize, u32), _)| {
        let lines = &source.files()[file].lines;
        let index = number as usize - 1;
        let before = index.checked_sub(1).map(|before| lines[before]);
        Line::new(facts, lines[index], before, statements)
    };
    groups.into_iter().map(line).collect()
}

impl Line {
    fn new(facts: &Facts, span: Span, before: Option<Span>, statements: Vec<StatementId>) -> Self {
        let program = facts.program;
        let is_continued = |line: Span| program.source.text(line).trim_ascii_end().ends_with(b"_");
        let text = facts.text(span);
        let ends = statements.iter().map(|&at| program.statement(at).span.end);
        let end = ends.max().unwrap_or(span.end);
        let is_valid =
            |&at: &StatementId| !matches!(program.statement(at).kind, StatementKind::Invalid(_));
        let is_plain = end <= span.end
            && !is_continued(span)
            && !before.is_some_and(is_continued)
            && !text.contains("/*")
            && !text.contains("*/")
            && statements.iter().all(is_valid);
        let tail = Span {
            start: end.min(span.end),
            ..span
        };
        let tail_text = program.source.text(tail).trim_ascii();
        let comment = tail_text.starts_with(b"'").then_some(tail);
        let has_clean_end = tail_text.is_empty() || comment.is_some();
        Self {
            span,
            is_plain,
            comment,
            one_line_if: OneLineIf::of(facts, &statements).filter(|_| has_clean_end),
            statements,
        }
    }

    pub fn first(&self) -> StatementId {
        self.statements[0]
    }

    pub fn last(&self) -> StatementId {
        self.statements[self.statements.len() - 1]
    }

    /// Returns the spaces that would put a new line's text under this line's first statement.
    pub fn indent(&self, facts: &Facts) -> String {
        let end = facts.program.statement(self.first()).span.start;
        let before = facts.text(Span { end, ..self.span });
        let blank = |character| if character == '\t' { '\t' } else { ' ' };
        before.chars().map(blank).collect()
    }

    pub fn room(&self, facts: &Facts, at: StatementId) -> Room {
        let program = facts.program;
        let statement = program.statement(at);
        let has_if = self
            .statements
            .iter()
            .any(|&other| is_if(program.statement(other)));
        Room {
            // Only the first of several would belong to a THEN that has an ELSE, or to the ELSE.
            for_several: !statement.continues
                || (statement.counted && is_if(&program.statements[at.index() - 1])),
            for_if: at == self.last() && !has_if,
        }
    }

    /// Returns the replacements that move the line's comment to a line of its own above it.
    pub fn move_comment(&self, facts: &Facts) -> Vec<Replacement> {
        let Some(comment) = self.comment else {
            return Vec::new();
        };
        let start = Span {
            end: self.span.start,
            ..self.span
        };
        let line = format!(
            "{}{}\n",
            self.indent(facts),
            facts.text(comment).trim_start_matches([' ', '\t'])
        );
        vec![(start, line), (comment, String::new())]
    }

    /// Returns the replacement that writes the line's IF as a block. `text_of` gives each statement
    /// as it is to be written, and for the IF its condition. A comment stays with the test.
    pub fn block_if(
        &self,
        facts: &Facts,
        parts: &OneLineIf,
        keeps_comment: bool,
        text_of: impl Fn(StatementId) -> String,
    ) -> Replacement {
        let indent = self.indent(facts);
        let joined = |statements: &[StatementId]| {
            let texts: Vec<String> = statements
                .iter()
                .map(|&at| as_statement(facts, at, text_of(at)))
                .collect();
            texts.join(" : ")
        };
        let test = facts.program.statement(parts.test);
        let mut span = Span {
            end: facts.program.statement(self.last()).span.end,
            ..test.span
        };
        let mut text = header(facts, test, &text_of(parts.test));
        if let Some(comment) = self.comment.filter(|_| keeps_comment) {
            text += &facts.text(comment);
            span.end = comment.end;
        }
        text += &format!("\n{indent}{INDENT}{}", joined(&parts.then_part));
        if let Some(otherwise) = parts.else_part {
            text += &format!(
                "\n{indent}{}\n{indent}{INDENT}{}",
                keyword(facts, "Else"),
                joined(&[otherwise])
            );
        }
        text += &format!("\n{indent}{}", keyword(facts, "EndIf"));
        if !parts.rest.is_empty() {
            text += &format!("\n{indent}{}", joined(&parts.rest));
        }
        (span, text)
    }
}

/// Returns an IF as far as its THEN, with another condition.
pub(super) fn header(facts: &Facts, test: &Statement, condition: &str) -> String {
    let own = Subject::of(test).map_or(test.span, Subject::span);
    let condition = keeping_words_apart(facts, own, condition.to_owned());
    let before = facts.text(Span {
        end: own.start,
        ..test.span
    });
    let after = facts.text(Span {
        start: own.end,
        ..test.span
    });
    if after.to_ascii_uppercase().ends_with("THEN") {
        format!("{before}{condition}{after}")
    } else {
        format!("{before}{condition}{after} {}", keyword(facts, "Then"))
    }
}

/// Returns a part of a one-line IF as a statement, which a bare line number is not.
fn as_statement(facts: &Facts, at: StatementId, text: String) -> String {
    if is_bare_jump(facts, at) && text.starts_with(|first: char| first.is_ascii_digit()) {
        format!("{} {text}", keyword(facts, "GoTo"))
    } else {
        text
    }
}

/// Whether it is the line number of `THEN 100` or `ELSE 100`.
pub(super) fn is_bare_jump(facts: &Facts, at: StatementId) -> bool {
    let statement = facts.program.statement(at);
    let text = facts.program.source.text(statement.span);
    matches!(statement.kind, StatementKind::Goto(_)) && text.first().is_some_and(u8::is_ascii_digit)
}

fn is_if(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::If { .. })
}

/// Whether a statement does the same inside a one-line IF as at the start of a line of a block.
fn is_movable(facts: &Facts, at: StatementId) -> bool {
    use StatementKind::{
        Builtin, EndFunction, Gosub, Goto, Inc, Let, Print, Read, Restore, Return, Skip, Sub,
    };
    let statement = facts.program.statement(at);
    let text = facts.text(statement.span).to_ascii_uppercase();
    // The firmware misreads a line that starts with these letters, and a SUB that has only one.
    let is_misread =
        text.starts_with("REM") || (text.len() == 1 && matches!(statement.kind, Sub(_)));
    !is_misread
        && match statement.kind {
            Let(..) | Inc(..) | Sub(_) | Builtin(_) | Print(_) | Read(_) | Restore(_)
            | Gosub(_) => true,
            Goto(ref target) => matches!(target, hotline_syntax::Target::Known(_)),
            // Outside a one-line IF, these two would end their routine's text.
            Return | EndFunction => !matches!(statement.command, "End Sub" | "End Function"),
            Skip { .. } => matches!(
                statement.command,
                "Exit" | "Exit Do" | "Exit For" | "Continue"
            ),
            _ => false,
        }
}

impl OneLineIf {
    fn of(facts: &Facts, statements: &[StatementId]) -> Option<Self> {
        let program = facts.program;
        let position = statements
            .iter()
            .position(|&at| is_if(program.statement(at)))?;
        let (before, [test, body @ ..]) = statements.split_at(position) else {
            return None;
        };
        let test = *test;
        let are_movable =
            |statements: &[StatementId]| statements.iter().all(|&at| is_movable(facts, at));
        if program.statement(test).command != "If"
            || !program.statement(*body.first()?).continues
            || !are_movable(before)
        {
            return None;
        }
        let is_else = |at: StatementId| {
            let statement = program.statement(at);
            statement.continues
                && !statement.counted
                && matches!(statement.kind, StatementKind::Skip { .. })
        };
        let parts = match *body {
            [then, skip, otherwise, ref rest @ ..] if is_else(skip) => Self {
                test,
                then_part: vec![then],
                else_part: Some(otherwise),
                rest: rest.to_vec(),
            },
            _ => Self {
                test,
                then_part: body.to_vec(),
                else_part: None,
                rest: Vec::new(),
            },
        };
        let is_safe = are_movable(&parts.then_part)
            && are_movable(parts.else_part.as_slice())
            && are_movable(&parts.rest);
        is_safe.then_some(parts)
    }
}
